"""Whether the members are still those that a kept result was worked out from."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import astuple, fields, is_dataclass, replace
from typing import Any

from merikomi.analysis.core.flags import Flag
from merikomi.host.survey.entities import Member, name_key
from merikomi.host.survey.records import MemberRecord
from merikomi.host.survey.traits import Trait


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def members_digest(records: Sequence[MemberRecord]) -> str:
    """Of every field of the records, to any depth, but those that are marked NO_INPUT."""
    return digest(sorted(digest(_described(_without_passing_flags(record))) for record in records))


def members_unchanged(stored_digest: str | None, records: Sequence[MemberRecord]) -> bool:
    """The digest may be today's, or one that was stored in a survey of format 3."""
    return stored_digest == members_digest(records) or (
        all(map(_fits_format_3, records)) and stored_digest == _format_3_digest(records)
    )


def _without_passing_flags(record: MemberRecord) -> MemberRecord:
    """A later release flags a result as of an earlier method, though nothing about the member has changed."""
    return replace(record, flags=tuple(sorted(set(record.flags) - {Flag.EARLIER_METHOD})))


def _described(value: Any, typed: bool = False) -> Any:
    """A field at its default is left out, so that adding one makes nothing stale.

    What was not typed has four figures, so that another machine's last digits are no change.
    """
    if is_dataclass(value):
        return {
            each.name: _described(getattr(value, each.name), isinstance(value, Member))
            for each in fields(value)
            if Trait.NO_INPUT not in each.metadata and getattr(value, each.name) != each.default
        }
    if isinstance(value, tuple):
        return [_described(each) for each in value]
    if isinstance(value, int | float):
        return float(value) if typed else f"{round(value, 9) + 0.0:.4g}"
    return value


# What follows is fixed by the digests that are stored in surveys of format 3, and serves nothing else.
_COMPARED = ("name", "position", "role", "depth_mm", "width_mm", "shape", "species", "rings")
_OTHERS = ("moisture_pct", "condition", "notes", "removed")
_SOUND = re.compile(
    r"(?:[-—–○◯〇a]|ok|sound|good|fine|none|no \w+(?: seen)?|健全|良好?|正常|.{0,8}(?:なし|無し|無))[.。]?"
)
_DECAY = re.compile(
    r"腐|朽|蟻|虫[害食喰]|空洞|劣化|折損|decay|\brot(?:ten|ted)?\b|termite|beetle|insect|hollow|fung"
)
_DENIED = re.compile(r"\bno [\w ]+|[^、。,\s]+(?:なし|無し)")


def _fits_format_3(record: MemberRecord) -> bool:
    """It has nothing that the format lacked."""
    newer = _described(record.member).keys() - {*_COMPARED, *_OTHERS}
    return not (newer or record.estimate.embedment)


def _format_3_digest(records: Sequence[MemberRecord]) -> str:
    described = (
        [
            *(str(getattr(record.member, key)) for key in _COMPARED),
            _format_3_damage(record.member),
            *(f"{end:.4g}" for e in (record.E_MPa, record.sigma_y_MPa) if e for end in astuple(e)),
        ]
        for record in records
    )
    return digest(sorted(described))


def _format_3_damage(member: Member) -> str:
    if member.condition.strip() and not _SOUND.fullmatch(name_key(member.condition)):
        return member.condition.strip()
    return member.notes.strip() if _DECAY.search(_DENIED.sub("", name_key(member.notes))) else ""
