"""How a field differs from the rule, declared on the field itself.

The rule is that a merge brings a field in, and that a change to it makes a kept result stale.
"""

from dataclasses import fields
from enum import Enum, auto
from typing import Any


class Trait(Enum):
    DECISIVE = auto()  # members entered apart under one ID that differ in it may be two members
    PROSE = auto()  # where two surveys differ, it holds both texts
    NOT_MERGED = auto()  # each survey keeps its own
    NO_INPUT = auto()  # no joint or frame takes anything from it


def traits(*chosen: Trait) -> dict[Trait, bool]:
    """For a field's `metadata`."""
    return dict.fromkeys(chosen, True)


def names_with(trait: Trait, entity: Any) -> list[str]:
    return [each.name for each in fields(entity) if trait in each.metadata]


def names_without(trait: Trait, entity: Any) -> list[str]:
    return [each.name for each in fields(entity) if trait not in each.metadata]
