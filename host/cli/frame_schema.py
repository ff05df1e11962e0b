"""`merikomi frame schema`."""

import argparse

from merikomi.host.cli.output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", nargs="?", choices=("hall", "frame"), default="hall")


def run(args: argparse.Namespace) -> None:
    from merikomi.host.frames.framing.parts import Framing
    from merikomi.host.frames.halls.description import Description

    schema = (Description if args.kind == "hall" else Framing).model_json_schema()
    print_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **schema})
