"""The survey's members in a hall, found by their positions."""

from collections.abc import Sequence

from merikomi.analysis.estimate.sizes import is_post
from merikomi.host.frames.halls.parts import Bay, Crossing
from merikomi.host.survey.entities import Member
from merikomi.host.survey.grid import place_of
from merikomi.host.survey.records import MemberRecord
from merikomi.host.survey.tiers import Sections, tier_of


class Finder:
    """Of several members in one place, one with an unsound core counts, or else that with the most spots."""

    def __init__(self, records: Sequence[MemberRecord], tiers: Sections) -> None:
        places = [(record, place) for record in records if (place := place_of(record.member))]
        self._beams = [(r, place, tier_of(r.member, tiers)) for r, place in places if len(place.ends) == 2]
        self._posts = [
            (r, place) for r, place in places if len(place.ends) == 1 and stands_for_a_post(r.member)
        ]
        self._used: set[str] = set()

    def beam(self, bay: Bay, tier: str) -> MemberRecord | None:
        return self._best([record for record, place, own in self._beams if own == tier and bay.within(place)])

    def post(self, at: Crossing) -> MemberRecord | None:
        return self._best([record for record, place in self._posts if at.within(place)])

    def lost_beams(self) -> list[str]:
        return [record.member.name for record, _, _ in self._beams if record.member.uid not in self._used]

    def _best(self, found: list[MemberRecord]) -> MemberRecord | None:
        best = max(found, key=lambda r: (r.member.has_unsound_core, r.estimate.spots_used), default=None)
        self._used |= {best.member.uid} if best else set()
        return best


def stands_for_a_post(member: Member) -> bool:
    return not member.role or is_post(member.role)
