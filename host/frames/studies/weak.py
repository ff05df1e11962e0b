"""The members that the survey found weak or decayed. The frame's strengths along the grain know nothing of that."""

from collections.abc import Sequence
from typing import NamedTuple

from merikomi.host.survey.records import MemberRecord


class WeakMember(NamedTuple):
    member: str
    position: str
    read_weak: bool
    condition: str  # the surveyor's words, if they tell of decay or damage


class Cores(NamedTuple):
    """The survey's members, by what is known of their insides."""

    assumed: tuple[str, ...] = ()
    unsound: tuple[str, ...] = ()
    sound: tuple[str, ...] = ()


def weak_members(records: Sequence[MemberRecord]) -> tuple[WeakMember, ...]:
    return tuple(
        WeakMember(r.member.name, r.member.position, r.is_weak, r.member.decay)
        for r in records
        if r.is_weak or r.member.decay
    )


def cores_of(records: Sequence[MemberRecord]) -> Cores:
    members = [record.member for record in records]
    return Cores(
        tuple(member.name for member in members if member.core_is_assumed),
        tuple(member.name for member in members if member.has_unsound_core),
        tuple(m.name for m in members if not (m.core_is_assumed or m.has_unsound_core)),
    )
