"""Checking a whole table, or one case."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import about, joined, msg, sentences, without_subject
from merikomi.calibration.reading import Row, read_table
from merikomi.host.structures import composite, nuki, peg, splice
from merikomi.host.structures.cases import MEAN_ESTIMATES, SOUND_CORE, Kind, Result
from merikomi.host.structures.members import Members

KINDS: Mapping[str, Kind] = {
    "nuki": nuki.KIND,
    "peg-joint": peg.KIND,
    "dowel-splice": splice.KIND,
    "composite-column": composite.KIND,
}
_FAULTS_SHOWN = 10
_LABELS = ("case", "specimen", "name", "joint", "id", "名称", "試験体", "member")


@dataclass(frozen=True)
class Report:
    kind: str
    caveat: str
    results: list[Result]
    remarks: tuple[str, ...]  # on how the table was read


def check_table(kind: str, path: Path, survey: Path | None = None, encoding: str | None = None) -> Report:
    """Every row's result in the file's order, or one error that lists the bad rows."""
    method = KINDS[kind]
    if survey and "member" not in method.optional:
        raise MerikomiError(
            msg(
                "{kind} uses nothing that a survey measures (E and σy across the grain). Drop --survey.",
                kind=kind,
            )
        )
    spellings = {"member": ["部材", "部材名"]}
    columns = {
        name: [*spellings.get(name, ()), *method.spellings.get(name, ())]
        for name in (*_LABELS, *method.required, *method.optional)
    }
    table = read_table(path, columns, method.required, encoding=encoding)
    rows = table.rows
    members, results, faults = Members(survey), [], []
    for index, row in enumerate(rows, 1):
        label = ""
        try:
            label = next(filter(None, map(row.text, _LABELS)), "")
            result = method.assess(row, members)
        except MerikomiError as error:
            where = (
                row.where if not label else msg("{where} ({case})", where=row.where, case=repr(label[:60]))
            )
            faults.append(about(where, without_subject(str(error), row.where)))
        else:
            result.case, result.where = label or str(index), row.where
            result.given = _given(method, row)
            results.append(result)
    if faults:
        more = (
            [msg("... and {count} more rows.", count=len(faults) - _FAULTS_SHOWN)]
            if len(faults) > _FAULTS_SHOWN
            else []
        )
        raise MerikomiError(joined("\n", [*faults[:_FAULTS_SHOWN], *more]))
    return Report(kind, _caveat(method), results, table.remarks)


def check_case(kind: str, cells: Mapping[str, str | float], members: Members) -> Report:
    """One case from a form, named after its member."""
    row = Row.of(kind, cells)
    try:
        result = KINDS[kind].assess(row, members)
    except MerikomiError as error:
        raise MerikomiError(without_subject(str(error), row.where)) from error
    result.case = result.where = row.text("member")
    result.given = _given(KINDS[kind], row)
    return Report(kind, _caveat(KINDS[kind]), [result], ())


def _caveat(kind: Kind) -> str:
    return sentences(MEAN_ESTIMATES, kind.caveat, SOUND_CORE)


def _given(kind: Kind, row: Row) -> dict[str, str]:
    """Numbers are in their names' units, whatever the column's was."""
    found = {}
    for name in (name for name in (*kind.required, *kind.optional) if row.given(name)):
        try:
            found[name] = f"{row.number(name):g}"
        except MerikomiError:
            found[name] = row.text(name)
    return found
