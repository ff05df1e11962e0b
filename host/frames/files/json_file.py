"""The bytes of a file that people typed, and the JSON in them."""

import json
from pathlib import Path
from typing import Any

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import about, msg
from merikomi.calibration.reading.content.decoding import decode

MAX_BYTES = 20_000_000
NOT_AN_OBJECT = msg("this must be an object, in curly brackets.")


def limited_bytes(path: Path) -> bytes:
    if path.stat().st_size > MAX_BYTES:
        raise MerikomiError(msg("{path} is over {limit} MB.", path=path, limit=MAX_BYTES // 10**6))
    return path.read_bytes()


def read_json(path: Path) -> dict[str, Any]:
    def unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise MerikomiError(about(path, msg("'{key}' is given twice.", key=key)))
            found[key] = value
        return found

    text, _ = decode(limited_bytes(path), path, None, lambda _: False, exact=True)
    try:
        values = json.loads(text, object_pairs_hook=unrepeated)
    except (json.JSONDecodeError, RecursionError) as error:
        raise MerikomiError(msg("{path} is not JSON: {error}", path=path, error=error)) from error
    if not isinstance(values, dict):
        raise MerikomiError(about(path, NOT_AN_OBJECT))
    return values
