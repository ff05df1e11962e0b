"""Which face a member is pressed on, and whether that is the one that a joint loads."""

import math

from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.sizes import is_nuki, is_post
from merikomi.host.survey.entities import Member, name_key
from merikomi.host.survey.grid import place_of

_FLAT = 1.5  # a beam that is no nuki may lie this much wider than deep
_SIDES = "side sides wide north south east west n s e w front back 側 横 脇 北 南 東 西 正 前 背 裏 表"


def is_beam(member: Member) -> bool:
    """By its role; failing that by its place on the grid; and failing that, unless it is round or square."""
    if member.role:
        return not is_post(member.role)
    if place := place_of(member):
        return len(place.ends) == 2
    return not member.diameter_mm and member.depth_mm != member.width_mm


def lies_on_its_side(member: Member) -> bool:
    """Its depth is entered in the direction of the press, so one that is wider than deep is pressed from the side."""
    if not (is_beam(member) and member.depth_mm and member.width_mm):
        return False
    return member.width_mm > member.depth_mm * (1 if is_nuki(member.role) else _FLAT)


def names_a_side(member: Member, face: str) -> bool:
    """Whether a spot's face is only words for a beam's side, such as "north face" or 南側面."""
    words = name_key(face).replace("face", " ").replace("面", " ").replace("側", " 側").split()
    return is_beam(member) and bool(words) and set(words) <= set(_SIDES.split())


def is_along_depth(member: Member, depth_mm: float) -> bool:
    """Whether the member's presses ran along a joint's depth, which a mortise may have made less than its own."""
    pressed_mm, across_mm = member.depth_mm or 0, member.width_mm
    if math.isclose(pressed_mm, depth_mm, rel_tol=0.1):
        return True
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
