"""A hall's posts and bays, made without a description."""

from merikomi.host.frames.halls.parts import Bay, Crossing, Post
from merikomi.host.frames.halls.sections import Section
from merikomi.host.survey.grid import parse_place


def post(column, row, is_round=False):
    """Of 150 mm, on a grid of 2 m along x and 3 m along y. The first is X1-Y1."""
    lines = f"X{column}", f"Y{row}"
    at = Crossing(lines, 2000 * (column - 1), 3000 * (row - 1), parse_place("-".join(lines)))
    return Post(at, Section(150, 150, is_round), 225)


def bay(column):
    """Along Y1, from that line to the next."""
    return Bay(post(column, 1), post(column + 1, 1))
