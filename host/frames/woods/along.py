"""Timber along the grain, which a press does not measure; and what is plausible across it."""

import math
from typing import Any

from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import species_name
from merikomi.analysis.frame.model import Material, Strengths
from merikomi.host.frames.files.fields import Fields

# The design strengths of ungraded timber, from Notification 1452 of 2000 as a public table quotes it. They are lower
# bounds, and not means.
_SUGI = Strengths(17.7, 13.5, 22.2, 1.8)
# E, the density in kg/m³ and those strengths. E and the density of hinoki, karamatsu and western hemlock are Ito,
# Ohba, Omura and Isobe's; the other E are that table's, and the other densities recalled. Sugi's strengths, the
# lowest, stand in for the last two.
TIMBERS = {
    "sugi": (7000, 380, _SUGI),
    "hinoki": (8800, 440, Strengths(20.7, 16.2, 26.7, 2.1)),
    "matsu": (8000, 520, Strengths(22.2, 17.7, 28.2, 2.4)),
    "keyaki": (8000, 690, Strengths(21.0, 18.0, 29.4, 3.0)),
    "karamatsu": (9800, 500, _SUGI),
    "western hemlock": (10300, 480, _SUGI),
}
_STRONGEST_MPA = 45  # half as much again as the highest design strength in bending
_ALONG_THE_GRAIN_MPA = 3000


def timber_name(given: Fields, key: str, default: str | None = None) -> str:
    return given.one_of(species_name(str(given.get(key, default))), TIMBERS, key)


def timber_object(species: str) -> dict[str, Any]:
    """As a frame's file has it. It stays elastic until a section reaches its design strength."""
    E, density, design = TIMBERS[species]
    return {
        "E_MPa": E,
        "G_MPa": E / 15,
        "compression_MPa": design.bending,
        "tension_MPa": _STRONGEST_MPA,
        "crushing_ratio": 3,
        "density_kg_m3": density,
        "design_MPa": design._asdict(),
    }


def material_of(given: Fields) -> Material:
    """A `species` supplies whatever is not given."""
    given.allow(*(key for key in Material.__dataclass_fields__ if key != "design"), "design_MPa", "species")
    if "species" in given:
        given = given.over(timber_object(timber_name(given, "species")))
    E = given.number("E_MPa", 100, 1e12, usual=(3000, 20_000))
    strength, tension = (given.number(key, 0.1, 1e30) for key in ("compression_MPa", "tension_MPa"))
    design = None
    if "design_MPa" in given:
        values = given.part("design_MPa")
        values.allow(*Strengths._fields)
        design = Strengths(
            *(
                values.number(key, 0.1, 1e4, usual=(1, 5 if key == "shear" else 60))
                for key in Strengths._fields
            )
        )
    elif tension > _STRONGEST_MPA:
        clear = msg(
            "tension_MPa is {value:g}, which only small clear specimens reach. Real members break far sooner: add "
            "the species, or design_MPa.",
            value=tension,
        )
        given.question(clear, "tension_MPa")
    return Material(
        E,
        given.number("G_MPa", E / 1000, 1e15, usual=(E / 40, E / 8)),
        strength,
        tension,
        given.number("crushing_ratio", 1, 1e12),
        given.number("density_kg_m3", 0, 2e4, usual=(250, 1200), or_zero=True),
        given.number("ultimate_angle_rad", 1e-3, 1e3, math.inf),
        given.number("peak_strain", strength / E, 3 * strength / E, 0),
        abs(given.number("softening_MPa", -E, E, 0)),
        design,
    )


def wood_across(given: Fields) -> tuple[float, float]:
    """E and σy across the grain, as typed."""
    E = given.number("E_MPa", 10, 1e5, usual=(40, 1500))
    if E > _ALONG_THE_GRAIN_MPA:
        along = msg(
            "E_MPa is {value:g}, which is a modulus along the grain. Across it, wood has 100 to 1,000.",
            value=E,
        )
        raise given.error(along, "E_MPa")
    return E, given.number("sigma_y_MPa", 0.05, E / 2, usual=(max(0.8, E / 400), min(15, E / 12)))
