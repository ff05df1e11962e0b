"""`merikomi calibrate profile`."""

import argparse
from pathlib import Path

from merikomi.analysis.core.messages import listed, msg, msg_in
from merikomi.calibration.profiles.pairs import Calibration, calibrate_profile
from merikomi.calibration.profiles.stored import fingerprint
from merikomi.host.cli import options
from merikomi.host.cli.output import note, print_json, print_table, tell
from merikomi.host.cli.read import add_read_options, read_options
from merikomi.host.exports.profile import save_calibration
from merikomi.host.language.names import named
from merikomi.host.survey.entities import as_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "pairs", type=Path, metavar="PAIRS.csv", help=msg("a row a press; see docs/calibration.md")
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=msg("the profile to write"))
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help=msg("default: the profile's name, ending in .png")
    )
    parser.add_argument("--species", type=as_text, default="", help=msg("needed if the table has several"))
    parser.add_argument(
        "--name", type=as_text, default="", help=msg("as results will cite it (default: the species)")
    )
    parser.add_argument(
        "--joints",
        type=Path,
        metavar="JOINTS.csv",
        help=msg("tested nuki joints of the same members, a row a point"),
    )
    options.add_json(parser)
    add_read_options(parser)


def run(args: argparse.Namespace) -> None:
    calibration = calibrate_profile(
        args.pairs, species=args.species, name=args.name, options=read_options(args), joints=args.joints
    )
    plot = args.plot or args.out.with_name(f"{args.out.stem}.png")
    save_calibration(calibration, args.out, plot)
    profile = calibration.profile
    for remark in (*calibration.taken, *calibration.warnings):
        note(remark)
    if calibration.validations:
        note(msg("Wrote {path} and {plot}", path=args.out, plot=plot))
    else:
        note(msg("Wrote {path}", path=args.out))
    if args.json:
        about = {"profile": fingerprint(profile), "species": profile.species, "origin": profile.origin}
        print_json(
            about
            | {
                "cross_validation": calibration.validations,
                "warnings": calibration.warnings,
                "joint_calibration": calibration.routes,
            }
        )
        return
    if calibration.validations:
        _print_validations(calibration)
    for check in calibration.routes:
        tell(check.text)


def _print_validations(calibration: Calibration) -> None:
    profile = calibration.profile
    tell(
        msg(
            "{profile}, from {origin} data. Leaving out one member at a time:",
            profile=fingerprint(profile),
            origin=named(profile.origin),
        )
    )
    rows = (
        [
            f"{model.plate_mm:g}",
            model.members,
            name,
            f"{e.bias:+.1%}",
            f"{e.rms:.1%}",
            f"{e.coverage:.0%}",
            listed(map(named, model.covariates)) or None,
        ]
        for model, check in zip(profile.plates, calibration.validations, strict=True)
        for name, e in (("E", check.E_MPa), ("σy", check.sigma_y_MPa))
    )
    print_table(
        [
            msg("plate, mm"),
            msg_in("count", "members"),
            msg("value"),
            msg("bias"),
            msg("rms error"),
            msg("in the 90 % interval"),
            msg("also uses"),
        ],
        rows,
    )
