"""Positions in a hall's description: a crossing, a stretch along a line, or an area."""

from collections.abc import Sequence
from typing import TypeVar

from merikomi.analysis.core.messages import msg, sentences
from merikomi.host.frames.files.fields import Entry
from merikomi.host.frames.files.source import Source
from merikomi.host.frames.halls.parts import Bay, Crossing
from merikomi.host.survey.grid import Place, parse_place

T = TypeVar("T", Bay, Crossing)


def place(source: Source, given: Entry, text: str, key: str) -> Place:
    if found := parse_place(text):
        return found
    raise source.error(
        given, msg("'{text}' is not a position such as い-三, い-一〜三 or X1-Y2.", text=text), key
    )


def covered(source: Source, given: Entry, text: str, things: Sequence[T], key: str) -> list[T]:
    """Those that the position covers, of which there must be one."""
    where = place(source, given, text, key)
    if found := [thing for thing in things if thing.within(where)]:
        return found
    wrong = msg("'{text}' is not on the hall's grid.", text=text)
    stretch = (
        things and isinstance(things[0], Bay) and msg("A beam or a wall needs a stretch, such as い-一〜二.")
    )
    raise source.error(given, sentences(wrong, stretch), key)
