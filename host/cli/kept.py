"""`merikomi kept`."""

import argparse

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import about, msg
from merikomi.host.cli import options
from merikomi.host.cli.output import print_json, tell
from merikomi.host.exports.tables import job_object
from merikomi.host.survey import Survey, job, kept
from merikomi.host.survey.entities import as_text
from merikomi.host.survey.records import member_records
from merikomi.host.verdicts.kept import frame_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_survey(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--hall", action="store_true", help=msg("print the hall's description, as a file"))
    choice.add_argument(
        "--laboratory",
        nargs=3,
        type=as_text,
        metavar=("ID", "E", "SIGMA_Y"),
        help=msg("keep a member's laboratory values"),
    )
    options.add_json(parser)


def run(args: argparse.Namespace) -> None:
    if args.laboratory:
        return _keep_values(args)
    with Survey.open(args.survey) as survey:
        records = member_records(survey)
        whole = job_object(survey, records)
        if args.hall and not whole["hall"]:
            raise MerikomiError(msg("{path} keeps no hall.", path=args.survey))
        if args.hall or args.json:
            return print_json(whole["hall"] if args.hall else whole)
        lines = [frame.shown.headline, frame.warning] if (frame := frame_result(survey, records)) else []
        for joint in job.joint_results(survey, records):
            lines += [joint.shown["lines"][0], joint.warning]
        for line in filter(None, lines):
            tell(line)
        for each in whole["laboratory"]:
            tell(about(each["member"], f"E {each['E_MPa']}, σy {each['sigma_y_MPa']} MPa"))
    return None


def _keep_values(args: argparse.Namespace) -> None:
    from merikomi.calibration.reading.content.quantities import typed_number

    name, *texts = args.laboratory
    values = {key: typed_number(text, key) for key, text in zip(("E_MPa", "sigma_y_MPa"), texts, strict=True)}
    for key, value in values.items():
        if value <= 0:
            raise MerikomiError(msg("{name} must be a number above zero.", name=key))
    with options.existing_survey(args.survey) as survey:
        kept.keep(survey, kept.LABORATORY, values, survey.member(name).uid)
