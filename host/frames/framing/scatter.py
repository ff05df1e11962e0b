"""How unsure the user is of what no press measures. Each error is one for the whole building."""

from dataclasses import dataclass, fields

from merikomi.host.frames.files.fields import Fields


@dataclass(frozen=True)
class Scatter:
    """Standard deviations: of a logarithm, or in mm. The defaults are policy, not measurement."""

    weights: float = 0.15
    gaps_mm: float = 1.0  # added to every nuki's gap, which stays at zero or more
    friction: float = 0.25  # in the joints and on the stones
    walls: float = 0.25


def scatter_of(given: Fields) -> Scatter:
    given.allow(*(each.name for each in fields(Scatter)))
    return Scatter(
        **{
            key: given.number(key, 0, 20 if key == "gaps_mm" else 1, usual)
            for key, usual in vars(Scatter()).items()
        }
    )
