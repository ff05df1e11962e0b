"""The walls of a hall's description, bay by bay."""

from typing import Any

from merikomi.analysis.core.messages import msg
from merikomi.host.frames.files.fields import Fields
from merikomi.host.frames.framing.walls import BOARD_MM, FINISHES, KINDS, MUD_MM, curve_of, is_rough
from merikomi.host.frames.halls.parts import FOOT, Bay, Beam, Panel, Tier
from merikomi.host.frames.halls.positions import covered

KN_PER_M2_MM = {"mud": 0.015, "board": 0.004}  # a wall's usual weight, for each mm of its thickness
_KEYS = (
    "position",
    "from",
    "to",
    "kind",
    "thickness_mm",
    "weight_kN_per_m2",
    "finish",
    "length_mm",
    "height_mm",
)


def walls_of(given: Fields, tiers: list[Tier], bays: list[Bay], beams: list[Beam]) -> list[Panel]:
    heights = {FOOT: {"x": 0.0, "y": 0.0}} | {tier.name: tier.heights for tier in tiers}
    by_name, found = {(beam.bay.name, beam.tier): beam for beam in beams}, dict[str, list[Panel]]()
    for number, wall in enumerate(given.entries("walls")):
        wall.allow(*_KEYS, "board_width_mm", "curve_kN_per_m")
        own = covered(wall, wall.get("position"), bays, "position")
        if len({bay.way for bay in own}) > 1:
            area = msg(
                "'{text}' is an area, so each of its {count} bays gets a wall.",
                text=wall.get("position"),
                count=len(own),
            )
            wall.question(area, "position")
        names = [wall.name(key, heights) for key in ("from", "to")]
        for bay in own:
            if missing := [name for name in names if bay.way not in heights[name]]:
                raise wall.error(
                    msg("the tier {name} does not run along {way}.", name=missing[0], way=bay.way), "from"
                )
            low, high = sorted(names, key=lambda name: heights[name][bay.way])
            span, edges = (
                (heights[low][bay.way], heights[high][bay.way]),
                [by_name.get((bay.name, name)) for name in (low, high)],
            )
            clear_mm = span[1] - span[0] - sum(beam.depth for beam in edges if beam) / 2
            if clear_mm < 100:
                raise wall.error(msg("its two tiers leave no room for it."), "to")
            if bare := [
                name for name, beam in zip((low, high), edges, strict=True) if not beam and name != FOOT
            ]:
                unframed = msg(
                    "a bay of it has no {name} to bear on. A wall without its frame is weaker than this takes it.",
                    name=bare[0],
                )
                wall.question(unframed, "from")
            if any(
                max(span[0], other.heights[0]) < min(span[1], other.heights[1])
                for other in found.get(bay.name, ())
            ):
                raise wall.error(
                    msg("it overlaps another wall in the bay {name}.", name=bay.name), "position"
                )
            found.setdefault(bay.name, []).append(
                Panel(bay, (low, high), span, *_made_of(wall, bay.clear, clear_mm), number)
            )
    return [panel for panels in found.values() for panel in panels]


def _made_of(wall: Fields, length_mm: float, height_mm: float) -> tuple[float, dict[str, Any]]:
    """Its weight, and its keys in a frame's file. The sizes are the clear ones."""
    kind = wall.name("kind", KINDS, KINDS[0])
    thickness_mm = wall.number(
        "thickness_mm", 20 if kind == "mud" else 5, 500, usual=MUD_MM if kind == "mud" else (9, 90)
    )
    usual = KN_PER_M2_MM[kind] * thickness_mm
    weight = wall.number("weight_kN_per_m2", 0, 20, usual, usual=(round(usual / 2, 2), round(3 * usual, 2)))
    length_mm, height_mm = (
        wall.number(key, 100, most + 1, most)
        for key, most in (("length_mm", length_mm), ("height_mm", height_mm))
    )
    if "curve_kN_per_m" in wall:
        return weight, {
            "curve_N": [[drift, force * length_mm] for drift, force in curve_of(wall, "curve_kN_per_m")]
        }
    if kind == "board":
        return weight, {
            "kind": kind,
            "board_width_mm": wall.number("board_width_mm", 50, 1000, BOARD_MM, usual=(90, 450)),
        }
    finish = FINISHES[is_rough(wall, thickness_mm)]
    return weight, {
        "thickness_mm": thickness_mm,
        "finish": finish,
        "length_mm": length_mm,
        "height_mm": height_mm,
    }
