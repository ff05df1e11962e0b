"""`merikomi check`."""

import argparse
import textwrap
from pathlib import Path

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.core.messages import listed, msg
from merikomi.host.cli import options
from merikomi.host.cli.output import note, print_json, print_table, progress, show
from merikomi.host.language.catalogue import say, tr
from merikomi.host.language.names import named
from merikomi.host.language.spacing import filled
from merikomi.host.structures.export import as_json, write_files
from merikomi.host.structures.kept import SCALES, keep_checks
from merikomi.host.structures.solids import add_solids
from merikomi.host.structures.table import KINDS, Report, check_table
from merikomi.host.survey.records import member_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("file", type=Path, metavar="FILE", help=msg("a CSV or xlsx table, a row a case"))
    parser.add_argument("--survey", type=Path, help=msg("the survey whose members the column 'member' names"))
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help=msg(
            "write the results as CSV; for nuki also each curve as CSV, OpenSees Tcl and Python, and a plot"
        ),
    )
    parser.add_argument(
        "--plot-format", choices=("png", "svg", "pdf"), default="png", help=msg("(default: png)")
    )
    parser.add_argument(
        "--solid", action="store_true", help=msg("also model each case with solid finite elements")
    )
    parser.add_argument(
        "--keep", action="store_true", help=msg("store the checks in the survey, for its report")
    )
    parser.add_argument("--encoding", help=msg("the table's encoding, where it cannot be told"))
    parser.add_argument("--json", action="store_true", help=msg("print one JSON object, in N, mm and MPa"))
    parser.epilog = (
        tr("columns [needed only in some cases; see docs/joints.md]:")
        + "\n"
        + "\n".join(
            textwrap.fill(
                f"{name}: {', '.join(kind.required)} [{', '.join(kind.optional)}]",
                width=100,
                initial_indent="  ",
                subsequent_indent="      ",
            )
            for name, kind in KINDS.items()
        )
    )


def run(args: argparse.Namespace) -> None:
    if args.keep and not args.survey:
        raise MerikomiError(msg("--keep needs --survey."))
    only_kept = args.keep and "member" not in KINDS[args.kind].optional
    report = check_table(args.kind, args.file, None if only_kept else args.survey, args.encoding)
    for remark in report.remarks:
        note(remark)
    if args.solid:
        add_solids(report, progress(msg("Solid model")))
    if args.keep:
        with options.existing_survey(args.survey) as survey:
            keep_checks(survey, report, member_records(survey))
    if args.out:
        for path in write_files(report, args.out, args.file, args.plot_format):
            note(msg("Wrote {path}", path=path))
    if args.json:
        print_json(as_json(report))
    else:
        _print(report)


def _print(report: Report) -> None:
    results = report.results
    surveyed = any(result.member for result in results)
    print_table(
        ["case", *(["member", "origin"] if surveyed else []), *results[0].cells, "warnings"],
        (
            [
                result.case,
                *([result.member, named(result.origin)] if surveyed else []),
                *(_in_unit(heading, cell) for heading, cell in result.cells.items()),
                ", ".join(result.warnings),
            ]
            for result in results
        ),
    )
    warned, quiet = dict[str, list[str]](), dict[str, list[str]]()
    for result in results:
        for flag, text in result.flags.items():
            kind = warned if flag in result.warnings else quiet
            kind.setdefault(f"{flag}: {say(text)}", []).append(show(result.case))
    for cases_by_note in filter(None, (warned, quiet)):
        print()
        if cases_by_note is quiet:
            print(tr("Notes"))
        for text, cases in cases_by_note.items():
            which = msg("every case") if len(cases) == len(results) > 1 else listed(cases)
            print(f"{text} [{say(which)}]")
    print()
    print(filled(say(report.caveat), 110))


def _in_unit(heading: str, cell: object) -> object:
    scale = next((factor for unit, factor in SCALES.items() if heading.endswith(unit)), 1.0)
    if isinstance(cell, Estimate):
        return cell.scaled(scale)
    return cell * scale if isinstance(cell, float) else cell
