"""A result as it is shown, and as a survey keeps it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from pydantic import TypeAdapter

from merikomi.analysis.core.messages import as_stored, from_stored, msg, sentences
from merikomi.analysis.frame.one_mass import DAMAGE_DRIFT
from merikomi.host.survey import Survey, job
from merikomi.host.survey.drawing import Drawing
from merikomi.host.survey.job import KeptResult
from merikomi.host.survey.records import MemberRecord
from merikomi.host.verdicts import words
from merikomi.host.verdicts.cautions import cautions
from merikomi.host.verdicts.details import assumed, details
from merikomi.host.verdicts.objects import result_object
from merikomi.host.verdicts.result import WITHIN, Result, Table
from merikomi.host.verdicts.tables import checks_table, method_tables


@dataclass(frozen=True)
class Shown:
    headline: str
    passes: bool  # every check, that of damage too
    verdict: list[str]  # why, and then what else a reader must not miss
    checks: Table | None
    remarks: list[str]
    details: list[str]
    assumed: list[str]
    tables: list[Table]  # the calculation sheet
    drawings: list[Drawing]  # the lines' drifts, and then the hall


def shown(result: Result) -> Shown:
    verdict, basis = result.verdict, result.basis
    return Shown(
        words.headline(verdict),
        verdict.result == WITHIN and all(check.ok for check in verdict.checks),
        [*words.reasons(verdict), *words.the_rest(verdict, basis.has_walls), *cautions(result)],
        checks_table(result),
        basis.plain_remarks,
        list(details(result)),
        assumed(basis),
        [*result.inputs, *method_tables(result)],
        result.drawings,
    )


def as_kept(result: Result) -> KeptResult[Shown]:
    return KeptResult(result_object(result), shown(result), {})


def keep_result(survey: Survey, result: Result, inputs: dict[str, Any]) -> None:
    """`inputs` are the `job.frame_inputs` from when its analysis began."""
    job.keep_frame(survey, {"result": as_stored(asdict(result))}, inputs)


def frame_result(survey: Survey, records: Sequence[MemberRecord]) -> KeptResult[Shown] | None:
    return job.frame_result(survey, records, _opened)


def _opened(stored: dict[str, Any]) -> tuple[dict[str, Any], Shown]:
    if "result" not in stored:
        return stored["values"], _of_format_3(stored["values"], from_stored(stored["shown"]))
    result = _RESULT.validate_python(from_stored(stored["result"]))
    return result_object(result), shown(result)


_RESULT = TypeAdapter(Result)


def _of_format_3(values: dict[str, Any], worded: dict[str, Any]) -> Shown:
    """That format kept sentences. They stand as they were signed, with the damage check beside them."""
    rare = {way: found["rare_drift_rad"] for way, found in values["limit_strength"].items()}
    failed = {way: drift for way, drift in rare.items() if drift is None or drift > DAMAGE_DRIFT}
    headline, *rest = worded["verdict"]
    earlier = msg(
        "An earlier release worked this out. It pushed in one sense only, took the drift over a post's whole height "
        "and let pinned beams brace the plan, so it may read too well. Run it again."
    )
    return Shown(
        sentences(headline, failed and words.damage_fails(failed, DAMAGE_DRIFT)),
        values["verdict"]["result"] == WITHIN and not failed,
        [earlier, *rest],
        None,
        worded["remarks"],
        worded["details"],
        worded["assumed"],
        [Table(**table) for table in worded["tables"]],
        list(map(Drawing.from_stored, worded["drawings"])),
    )
