"""The surveyed members that a table's rows may name."""

import math
from collections.abc import Sequence
from pathlib import Path

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.core.messages import both, listed, msg
from merikomi.calibration.reading import Row
from merikomi.host.survey import Survey
from merikomi.host.survey.entities import Member, name_key
from merikomi.host.survey.records import MemberRecord, member_records

# Policy. Over a core at a fifth of its strength, the solid's nuki carry 0.38 or more of what a press foretells.
UNSOUND_CORE = 0.3


class Members:
    """With no survey, a row's `member` is only a label."""

    def __init__(self, survey_path: Path | None = None, records: Sequence[MemberRecord] = ()) -> None:
        """`records` are the survey's, if they are at hand."""
        self._path = survey_path
        if survey_path is not None and not records:
            with Survey.open(survey_path) as survey:
                records = member_records(survey)
        self._records = {name_key(record.member.name): record for record in records}

    def instead_of(self, row: Row, columns: Sequence[str]) -> MemberRecord | None:
        """The member that stands for `columns` in this row, or None where the row gives the numbers."""
        name, typed = row.text("member"), [column for column in columns if row.given(column)]
        wanted = both(columns)
        if not name and not typed:
            raise MerikomiError(
                msg(
                    "give {wanted}, or name a surveyed member in a column 'member' and add --survey",
                    wanted=wanted,
                )
            )
        if not name or (typed and self._path is None):
            return None
        if self._path is None:
            raise MerikomiError(
                msg(
                    "member '{name}' needs its survey: add --survey SURVEY, or give {wanted}",
                    name=name,
                    wanted=wanted,
                )
            )
        if typed:
            raise MerikomiError(
                msg(
                    "both member '{name}' and {typed} are given; empty the one that is not meant",
                    name=name,
                    typed=typed[0],
                )
            )
        return self._find(name)

    def _find(self, name: str) -> MemberRecord:
        if name_key(name) not in self._records:
            names = [record.member.name for record in self._records.values()]
            known = listed([*names[:20], *["..."] * (len(names) > 20)])
            raise MerikomiError(
                msg(
                    "{path} has no member named '{name}'; it has {known}",
                    path=self._path,
                    name=name,
                    known=known or msg("none"),
                )
            )
        return self._records[name_key(name)]


def with_its_core(value: Estimate, member: Member) -> Estimate:
    return over_an_unsound_core(value) if member.has_unsound_core else value


def over_an_unsound_core(value: Estimate) -> Estimate:
    """The interval runs from half of what is taken up to the shell's value."""
    return value.scaled(UNSOUND_CORE).reaching(math.log(2), -math.log(UNSOUND_CORE))


def no_estimate(record: MemberRecord, what: str) -> MerikomiError:
    raised = [*record.flags, *record.spot_flags]
    flags = f" ({', '.join(raised)})" if raised else ""
    return MerikomiError(
        msg(
            "the survey has no {what} for member '{name}'{flags}; press it again, or give the numbers",
            what=what,
            name=record.member.name,
            flags=flags,
        )
    )
