"""The survey's members in a hall, found by their positions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from merikomi.analysis.estimate.sizes import is_post
from merikomi.host.frames.halls.parts import Bay, Crossing
from merikomi.host.frames.halls.sections import Section, surveyed
from merikomi.host.survey.entities import Member
from merikomi.host.survey.grid import place_of
from merikomi.host.survey.records import MemberRecord
from merikomi.host.survey.tiers import Sections, tier_of


class Found(NamedTuple):
    record: MemberRecord | None = None
    section: Section = Section()


class Finder:
    """Of several members in one place, one with an unsound core counts, or else that with the most spots.

    The least section that any of them has left counts too.
    """

    def __init__(self, records: Sequence[MemberRecord], tiers: Sections, measured: bool) -> None:
        """Unless `measured`, the survey gives no sizes and no species."""
        places = [(record, place) for record in records if (place := place_of(record.member))]
        self._beams = [(r, place, tier_of(r.member, tiers)) for r, place in places if len(place.ends) == 2]
        self._posts = [
            (r, place) for r, place in places if len(place.ends) == 1 and stands_for_a_post(r.member)
        ]
        self._measured = measured
        self.placed: set[str] = set()

    def beam(self, bay: Bay, tier: str, lies_flat: bool) -> Found:
        """A nuki may have been pressed through its depth or through its width."""
        here = [record for record, place, own in self._beams if own == tier and bay.within(place)]
        if not here:
            return Found()
        member = (record := _best(here)).member
        sides = [member.width_mm, member.depth_mm] if member.width_mm and member.depth_mm else [0.0, 0.0]
        return Found(record, self._section(member, here, sorted(sides, reverse=lies_flat)))

    def post(self, at: Crossing) -> Found:
        """One that is not square is taken by its lesser side."""
        if not (here := [record for record, place in self._posts if at.within(place)]):
            return Found()
        member = (record := _best(here)).member
        side = min(filter(None, (member.depth_mm, member.width_mm)), default=0.0)
        return Found(record, self._section(member, here, [side, side]))

    def lost_beams(self) -> list[str]:
        return [record.member.name for record, _, _ in self._beams if record.member.name not in self.placed]

    def _section(self, member: Member, here: list[MemberRecord], sides: list[float]) -> Section:
        names = tuple(record.member.name for record in here)
        self.placed.update(names)
        left = min((record.member.section_left for record in here if record.member.is_graded), default=0.0)
        section = surveyed(member, left, sides)
        return replace(section if self._measured else Section(left=left, member=member.name), here=names)


def _best(here: list[MemberRecord]) -> MemberRecord:
    return max(here, key=lambda r: (r.member.has_unsound_core, r.estimate.spots_used, r.member.name))


def stands_for_a_post(member: Member) -> bool:
    return not member.role or is_post(member.role)
