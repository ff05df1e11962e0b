"""A hall of six posts with round numbers, about which nothing is questioned."""

from merikomi.host.frames.files.source import Source
from merikomi.host.frames.halls.layout import hall_of

NUKI = {"width_mm": 30, "depth_mm": 120}
TOP = NUKI | {"height_mm": 3000, "joint": "through"}


def small_hall(low=(), source=None, records=(), **more):
    """4 m by 3 m, under a roof of 6 m by 5 m. `low` changes the lower of its two tiers."""
    values = {
        "format": "merikomi-hall",
        "version": 3,
        "lines": {"X1": 1000, "X2": 3000, "X3": 5000},
        "cross_lines": {"Y1": 500, "Y2": 3500},
        "tiers": {"low": NUKI | {"height_mm": 1000} | dict(low), "top": TOP},
        "post_mm": 150,
        "feet": "pinned",
        "roof_kN_per_m2": 2,
        "eaves_mm": 1000,
    }
    return hall_of(values | more, source or Source(), records)


def asked(low=(), **more):
    """Each thing that is questioned, once."""
    small_hall(low, source := Source(), **more)
    return [*dict.fromkeys(question.problem for question in source.questions)]


def says(found, *parts):
    return len(found) == len(parts) and all(map(str.__contains__, found, parts))
