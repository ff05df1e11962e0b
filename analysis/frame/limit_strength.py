"""A frame's capacity curve, and where it meets an earthquake's demand. one_mass.py has the method's formulas."""

from dataclasses import dataclass, field, replace

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.elements.springs import DEFORMATION, FORCE
from merikomi.analysis.frame.model import GRAVITY, Frame
from merikomi.analysis.frame.one_mass import Point, Site, next_point
from merikomi.analysis.frame.push import Push, push
from merikomi.analysis.frame.solver.statics import under_gravity
from merikomi.analysis.frame.solver.structure import Damage, SolverFailed
from merikomi.analysis.frame.sway import Sway, overturning

LAST_DRIFT = 1 / 5
_GRIP = 10.0


@dataclass(frozen=True)
class State:
    """What else is known at a point."""

    drifts: Floats  # of each storey, along the push
    lifts_mm: Floats  # of each loose foot
    spring_forces: Floats  # of the joints, and then the walls
    spring_deformations: Floats
    events: int  # how many of the push's had happened
    leaning_Nmm: float  # the weights times their sway


@dataclass(frozen=True)
class Capacity:
    direction: str
    push: Push
    storeys: list[tuple[str, str]]
    mass_kg: float
    lever_mm: float  # the height at which the shear acts
    points: list[Point] = field(default_factory=list)
    states: list[State] = field(default_factory=list)

    def meeting(self, earthquake: str = "very_rare") -> tuple[int, float] | None:
        """The first point that meets the demand, and the share of the way to it from the one before."""
        spare = -self.points[0].demand(earthquake)
        for index, point in enumerate(self.points):
            now = point.acceleration_m_per_s2 - point.demand(earthquake)
            if now >= 0:
                return index, spare / (spare - now)
            spare = now
        return None

    def answer(self, earthquake: str = "very_rare") -> Point | None:
        """None where the curve ends without meeting the demand."""
        if (met := self.meeting(earthquake)) is None:
            return None
        index, share = met
        at_rest = replace(self.points[0], drift=0, shear_N=0, displacement_mm=0, acceleration_m_per_s2=0)
        before, after = (
            np.array([*vars(point).values()]) for point in ([at_rest, *self.points][index : index + 2])
        )
        return Point(*(before + share * (after - before)).tolist())

    def drift(self, earthquake: str) -> float | None:
        answer = self.answer(earthquake)
        return answer.drift if answer else None

    @property
    def state(self) -> State:
        """At the first point that meets the very rare earthquake, or else at the last."""
        met = self.meeting()
        return self.states[met[0] if met else -1]

    def storey_drifts(self) -> Floats:
        worst = self.drift("very_rare") or self.points[-1].drift
        return self.state.drifts * (worst / float(self.state.drifts.max()))

    def breaks(self) -> list[Damage]:
        """Those before the answer, or all where there is none."""
        events = self.push.events[: self.state.events] if self.meeting() else self.push.events
        return [damage for damage, _, _ in events if damage.kind != "yield"]


def capacity(frame: Frame, direction: str, site: Site, whole: bool = True, steps: int = 60) -> Capacity:
    """Loads follow mass times height, the way that the frame leans. Loose feet rock and lift but do not slide.

    Unless `whole`, the curve ends where it meets the very rare earthquake.
    """
    stuck = {name: replace(stone, friction=_GRIP) for name, stone in frame.stones.items()}
    structure, damage = under_gravity(replace(frame, stones=stuck))
    sway, axis = Sway(structure), "xy".index(direction)
    freedoms = slice(axis, 6 * len(sway.rest), 6)
    masses, heights = (
        (structure.mesh.masses * structure.free)[freedoms],
        sway.rest[:, 2] - sway.rest[:, 2].min(),
    )
    if not (sway.storeys and masses @ heights > 0):
        raise MerikomiError(msg("The limit-strength method needs posts, and a mass above their feet."))
    sense = -1 if sway.leans[:, axis].mean() < -1e-4 else 1
    pattern, (arms, couple) = np.zeros(structure.size), overturning(structure, axis)
    pattern[freedoms] = sense * masses * heights / (masses @ heights)
    pattern += couple * (arms @ pattern)
    events = [(each, 0.0, 0.0) for each in damage]
    result = Capacity(
        direction,
        Push(structure, events=events),
        sway.storeys,
        1000 * float(masses.sum()),
        abs(float(pattern[freedoms] @ heights)),
    )

    def enough() -> bool:
        moved, shear_N = sense * (structure.pose.places - sway.rest)[:, axis], result.push.curve[-1][1]
        if shear_N <= 0:
            return bool(result.points)
        drifts, kept = np.abs(sway.drifts()[:, axis]), structure.mesh.springs.kept
        result.points.append(next_point(result.points, float(drifts.max()), shear_N, masses, moved, site))
        leaning_Nmm = frame.gravity * GRAVITY * float(masses @ moved)
        result.states.append(
            State(
                drifts,
                sway.lifts_mm(),
                kept[:, FORCE].copy(),
                kept[:, DEFORMATION].copy(),
                len(events),
                leaning_Nmm,
            )
        )
        last = result.points[-1]
        return last.drift >= LAST_DRIFT or (not whole and last.acceleration_m_per_s2 >= last.demand_m_per_s2)

    try:
        push(result.push, pattern, 1.1 * LAST_DRIFT * result.lever_mm, steps, enough)
    except SolverFailed:
        if not result.points or result.meeting() is None:
            raise
        result.push.complete = False  # only beyond the answer
    if not result.points:
        raise MerikomiError(msg("The frame resists no push along {way}.", way=direction))
    return result
