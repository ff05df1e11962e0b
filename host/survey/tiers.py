"""Which tier a surveyed beam belongs to. The plan and the hall share this."""

from collections.abc import Mapping, Sequence
from typing import Any

from merikomi.host.survey.entities import Member, name_key

Sections = Mapping[str, tuple[float, float]]  # each tier's usual width and depth

_USUAL = ("地貫", "足固", "腰貫", "胴貫", "内法", "飛貫", "頭貫", "桁")  # from the ground up


def tier_of(member: Member, tiers: Sections) -> str | None:
    """The one that its ID, position or role names, or else the only one of its section."""
    words = name_key(f"{member.name} {member.position} {member.role}")
    named = [name for name in tiers if name_key(name) in words]
    longest = [
        name
        for name in named
        if not any(name != other and name_key(name) in name_key(other) for other in named)
    ]
    sized = [name for name, sizes in tiers.items() if {*sizes} == {member.width_mm, member.depth_mm}]
    return next((each[0] for each in (longest, sized, [*tiers]) if len(each) == 1), None)


def known_tiers(members: Sequence[Member], hall: Any) -> Sections:
    """Those of the hall that the survey keeps, finished or not; or else the usual ones that the members name."""
    tiers = ((hall or {}).get("description") or {}).get("tiers")
    if isinstance(tiers, dict) and tiers:
        return {name: (tier.get("width_mm") or 0, tier.get("depth_mm") or 0) for name, tier in tiers.items()}
    words = " ".join(f"{member.name} {member.position} {member.role}" for member in members)
    return {name: (0, 0) for name in _USUAL if name in words}
