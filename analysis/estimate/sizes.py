"""Whether a member's size looks mistyped: centimetres for millimetres, or a digit too few or too many."""

from collections.abc import Sequence
from statistics import median

from merikomi.analysis.estimate.species import folded

_POSTS = "column|post|pillar|柱"
_NUKI = "nuki|貫|ぬき"
_LESSER = "rafter|joist|stud|垂木|棰|根太|間柱"
_BEAMS = "beam|girder|purlin|sill|梁|桁|母屋|棟木|土台|大引"
# Policy: wide enough for a tea house and a great hall. Each holds for either side of the section, in mm.
_ROLES = (
    (_LESSER, (20, 450)),
    (_NUKI, (20, 600)),
    (_POSTS, (60, 1500)),
    (_BEAMS, (60, 1500)),
)
_ANY_MM = (20, 1500)
_LEAST_LONG_SIDE_MM = 45
_MOST_SLENDER = 8  # the long side over the short
_UNLIKE = 4  # times the neighbours' median, either way


def is_implausible(role: str, depth_mm: float | None, width_mm: float | None = None) -> bool:
    sides = [side for side in (depth_mm, width_mm) if side]
    low, high = next((span for names, span in _ROLES if _is_one_of(role, names)), _ANY_MM)
    if len(sides) == 2 and not _LEAST_LONG_SIDE_MM <= max(sides) <= _MOST_SLENDER * min(sides):
        return True
    return any(not low <= side <= high for side in sides)


def is_post(role: str) -> bool:
    return _is_one_of(role, _POSTS) and not folded(role).endswith("間柱")


def is_nuki(role: str) -> bool:
    return _is_one_of(role, _NUKI)


def is_beam_by_role(role: str) -> bool | None:
    """None for a role that does not tell."""
    if _is_one_of(role, f"{_POSTS}|{_LESSER}|strut|brace|block|束|斗|筋違|筋交い|方杖"):
        return False
    return _is_one_of(role, f"{_NUKI}|{_BEAMS}|tie|lintel|足固|足固め|鴨居|横架材") or None


def _is_one_of(role: str, names: str) -> bool:
    return folded(role).endswith((*names.split("|"),))


def unlike_neighbours(sizes_mm: Sequence[float]) -> list[bool]:
    """Which of three or more members of one role are far from their median."""
    if len(sizes_mm) < 3:
        return [False] * len(sizes_mm)
    middle = median(sizes_mm)
    return [not 1 / _UNLIKE < size / middle < _UNLIKE for size in sizes_mm]
