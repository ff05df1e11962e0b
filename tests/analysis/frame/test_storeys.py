"""Where a post is divided into storeys."""

from dataclasses import replace
from itertools import pairwise

import pytest

from merikomi.analysis.frame.model import Frame, Member
from merikomi.analysis.frame.storeys import floors, post_runs, storeys
from support.frames import ELASTIC


def post(top, tiers=(), kg=None, bare=()):
    """Its nodes are named by their heights. A beam leaves it at each tier, and `bare` nodes have nothing."""
    heights = sorted({0, top, *tiers, *(kg or ()), *bare})
    nodes = {z: (0, 0, z) for z in heights} | {f"end {z}": (1800, 0, z) for z in tiers}
    ends = [*pairwise(heights), *((z, f"end {z}") for z in tiers)]
    return Frame(nodes, {str(each): Member(each, 150, 150, ELASTIC) for each in ends}, {}, kg or {})


def test_a_post_runs_from_its_foot_up_in_whatever_order_its_pieces_are_given():
    frame = post(3000, [2000], bare=[1000])
    members = {name: replace(m, ends=m.ends[::-1]) for name, m in reversed(frame.members.items())}
    assert post_runs(replace(frame, members=members)) == [[0, 1000, 2000, 3000]]


@pytest.mark.parametrize(
    ("frame", "wanted"),
    [
        (post(3300, [1800]), [(0, 1800), (1800, 3300)]),
        (post(3300, [1799.5]), [(0, 3300)]),
        (post(3299.5, [1800]), [(0, 3299.5)]),
        (post(3300, bare=[1800]), [(0, 3300)]),
        (post(4300, [2700, 2800], {1000: 1}), [(0, 1000), (1000, 2800), (2800, 4300)]),
    ],
)
def test_a_tier_makes_storeys_with_1800_mm_below_it_and_1500_above(frame, wanted):
    assert storeys(frame) == wanted


def test_of_two_close_tiers_either_may_be_the_one_that_divides():
    assert storeys(post(5000, [2000, 2600])) == [(0, 2000), (0, 2600), (2000, 5000), (2600, 5000)]


@pytest.mark.parametrize(
    ("kg", "wanted"),
    [
        ({600: 50, 3000: 950}, [(0, 600), (600, 3000)]),
        ({600: 49.5, 3000: 950.5}, [(0, 3000)]),
        ({600: 30, 900: 30, 3000: 940}, [(0, 600), (600, 900), (900, 3000)]),
        ({600: 30, 900.5: 30, 3000: 940}, [(0, 3000)]),
        ({0: 500, 2900: 500, 3000: 500}, [(0, 2900), (2900, 3000)]),
    ],
)
def test_a_twentieth_of_the_mass_within_300_mm_is_a_floor_and_always_divides(kg, wanted):
    assert storeys(post(3000, kg=kg)) == wanted


def test_a_floor_is_shared_among_the_nodes_that_carry_some_of_it():
    frame = post(3000, [600, 700])
    kg = {600: 30, "end 600": 30, 700: 0, 3000: 940}
    assert floors(replace(frame, masses_kg=kg)) == {600, "end 600", 3000}
