"""`merikomi frame shake`."""

import argparse

from merikomi.host.cli import frame_options
from merikomi.host.cli.output import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    frame_options.add_model(parser)
    frame_options.add_shaking(parser, "+")
    frame_options.add_output(parser)


def run(args: argparse.Namespace) -> None:
    from merikomi.analysis.frame.shake import shake
    from merikomi.host.frames.outputs import results, verdicts
    from merikomi.host.frames.studies.settings import questioned
    from merikomi.host.frames.studies.verdict import judged

    model, record = frame_options.model(args), frame_options.record(args)
    found = shake(model.frame, record.motion, args.damping, args.step, progress=progress())
    if args.out:
        from merikomi.host.frames.folder import write_shake

        write_shake(args.out, found, record.motion)
    model = model.with_remarks(questioned(args.limit, 1.0, args.damping, record.motion))
    verdict, warned = judged(model.frame, args.limit, run=found), verdicts.cautions(model, run=found)
    values = {
        "verdict": verdicts.verdict_object(verdict, model, warned),
        **results.shake_object(found),
        "record": record.taken,
    }
    lines = [
        *verdicts.verdict_in_words(verdict, warned),
        *model.remarks,
        *record.taken,
        results.shake_in_words(found),
    ]
    frame_options.report(args, model, values, lines)
