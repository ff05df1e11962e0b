"""Which face a member is pressed on, and whether that is the one that a joint loads."""

import math
import re
from collections.abc import Sequence
from statistics import median

from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.sizes import is_beam_by_role, is_nuki
from merikomi.analysis.press.spot import SpotResult
from merikomi.host.survey.entities import Member, name_key
from merikomi.host.survey.grid import place_of

_FLAT = 1.5  # a beam that is no nuki may lie this much wider than deep
# What a spot's face may say, in the order in which it is believed: "側面上部" is a side, and "top, south end" is not.
_SIDE = re.compile(r"側面|見付|(?<!top )(?<!under )(?<!upper )(?<!lower )(?<!bottom )\bsides?\b")
_LOADED = re.compile(r"top|under|upper|lower|bottom|soffit|[上下天底]")
_FACING = re.compile(
    r"north|south|east|west|front|back|left|right|lateral|wide|(?:in|out)side|\b(?:[ns][ew]?|[ew])\b|[側横脇東西南北正前背裏表左右]"
)


def is_beam(member: Member) -> bool:
    """By its role; failing that by its place on the grid; and failing that, unless it is round or square."""
    if (by_role := is_beam_by_role(member.role)) is not None:
        return by_role
    if place := place_of(member):
        return len(place.ends) == 2
    return not member.diameter_mm and member.depth_mm != member.width_mm


def lies_on_its_side(member: Member) -> bool:
    """Its depth is entered in the direction of the press, so one that is wider than deep is pressed from the side."""
    if not (is_beam(member) and member.depth_mm and member.width_mm):
        return False
    return member.width_mm > member.depth_mm * (1 if is_nuki(member.role) else _FLAT)


def names_a_side(member: Member, face: str) -> bool:
    """Whether a spot's face, such as "north" or 南側面, is a side of a beam."""
    text = name_key(face)
    return bool(_SIDE.search(text) or (_FACING.search(text) and not _LOADED.search(text))) and is_beam(member)


def stronger_sides(member: Member, faces: Sequence[str], results: Sequence[SpotResult]) -> set[int]:
    """The places of the spots on a side that would raise what the loaded face has said. They may only lower it."""
    stresses = {
        i: each.fit.window.crushing_stress_MPa
        for i, each in enumerate(results)
        if each.fit and each.fit.window
    }
    sides = {i for i in stresses if names_a_side(member, faces[i])}
    loaded = [stress for i, stress in stresses.items() if i not in sides]
    return {i for i in sides if loaded and stresses[i] >= median(loaded)}


def is_along_depth(member: Member, depth_mm: float) -> bool:
    """Whether the member's presses ran along a joint's depth, which a mortise may have made less than its own."""
    pressed_mm, across_mm = member.depth_mm or 0, member.width_mm
    if math.isclose(pressed_mm, depth_mm, rel_tol=0.1):
        return True
    if across_mm and math.isclose(across_mm, depth_mm, rel_tol=0.1) and across_mm < pressed_mm / 2:
        return False  # it is laid flat
    return pressed_mm > (across_mm if across_mm and across_mm != pressed_mm else depth_mm)


def side_warning(member: Member, face: str) -> str:
    """Before a press that would not be on the loaded face. Otherwise empty."""
    if not (lies_on_its_side(member) or names_a_side(member, face)):
        return ""
    return msg("A press on a beam's side tells little of its joints. Press its top or underside if you can.")


def where_to_press(member: Member) -> list[str]:
    hints: list[str] = []
    if is_beam(member) and not lies_on_its_side(member):
        hints.append(msg("Press the top or the underside."))
    if member.rings in ("LR", ""):
        hints.append(msg("On a flat-sawn face, keep off the dark latewood."))
    return hints
