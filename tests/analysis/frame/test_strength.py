"""Net sections and what they carry, against values worked by hand."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

from merikomi.analysis.frame.model import Frame, Joint, Material, Member, Spring, Strengths
from merikomi.analysis.frame.strength import Cuts, capacities, mortises, net_section, strengths_of

CLEAR = Material(9000, 600, 30, 90, 3, 400)
GRADED = replace(CLEAR, design=Strengths(20, 15, 25, 3))


@pytest.mark.parametrize(
    ("section", "wanted"),
    [
        ((60, 120, False, Cuts()), (7200, 144_000, 72_000)),  # b h, b h² / 6 and h b² / 6
        ((100, 100, True, Cuts()), (7854, 98_175, 98_175)),  # π d² / 4 and π d³ / 32
        # Two cheeks of 45 × 150: 90 × 150² / 6, and 150 (120³ − 30³) / (6 × 120)
        ((120, 150, False, Cuts(30, 0)), (13_500, 337_500, 354_375)),
        # Four corners: 90 (150³ − 50³) / (6 × 150), and 100 (120³ − 30³) / (6 × 120)
        ((120, 150, False, Cuts(30, 50)), (9000, 325_000, 236_250)),
    ],
)
def test_a_net_section(section, wanted):
    assert net_section(*section) == pytest.approx(wanted, rel=2e-3 if section[2] else 1e-4)


@pytest.mark.parametrize("is_round", [False, True])
def test_a_post_that_is_cut_right_through_keeps_next_to_nothing(is_round):
    assert all(0 < value < 0.01 for value in net_section(100, 100, is_round, Cuts(130, 0)))


def test_clear_wood_ruptures_between_its_two_strengths():
    assert strengths_of(CLEAR) == (30, 90, 60, math.inf)  # 30 (3 × 3 − 1) / (3 + 1)
    assert strengths_of(replace(CLEAR, tension_MPa=20)).bending == 20
    assert strengths_of(GRADED) == (20, 15, 25, 3)


def test_what_a_section_carries():
    beam = Member(("a", "b"), 60, 120, GRADED)
    # The greatest shear stress in a rectangle is 1.5 V / A, so V = 3 × 7200 / 1.5.
    assert capacities(beam) == pytest.approx((144_000, 108_000, 3.6e6, 1.8e6, 14_400, 0), rel=1e-4)
    assert capacities(beam, neck_mm=(30, 60)) == pytest.approx(
        (36_000, 27_000, 450e3, 225e3, 3600, 0), rel=1e-4
    )
    post = capacities(Member(("a", "b"), 100, 100, GRADED, is_round=True))
    assert (post[0], post[5]) == pytest.approx((157_080, 1), rel=2e-3)


def test_clear_wood_is_checked_only_where_it_is_cut():
    beam = Member(("a", "b"), 60, 120, CLEAR)
    assert capacities(beam) == (math.inf, math.inf, math.inf, math.inf, math.inf, 0)
    for cut in (capacities(beam, Cuts(30, 0)), capacities(beam, neck_mm=(30, 120))):
        assert cut[:3] == pytest.approx((108_000, 324_000, 4.32e6), rel=1e-4)  # of 30 × 120


def cuts_of(*beams):
    """In a post that stands off the origin. Each beam has its height, its run in plan, and its mortise."""
    heights = sorted({500, 4000, *(height for height, _, _ in beams)})
    nodes = {str(z): (-3000, 7000, z) for z in heights}
    members = {
        f"post {low}": Member((str(low), str(high)), 150, 150, CLEAR) for low, high in pairwise(heights)
    }
    for n, (z, (dx, dy), mortise) in enumerate(beams):
        nodes[f"end {n}"] = (-3000 + dx, 7000 + dy, z)
        joint = Joint(Spring(((1, 1),)), mortise_mm=mortise)
        members[f"beam {n}"] = Member((str(z), f"end {n}"), 45, 120, CLEAR, joints=(joint, None))
    return mortises(Frame(nodes, members, {}))


X, Y = (1800, 0), (0, -1800)


def test_a_node_has_the_widest_mortise_each_way():
    assert cuts_of((2000, X, (30, 120)), (2000, (-1800, 0), (45, 90))) == {"2000": (45, 0)}
    assert cuts_of((2000, Y, (30, 120)), (3000, X, None)) == {"2000": (0, 30)}


@pytest.mark.parametrize(("height", "overlap"), [(2104, True), (2106, False)])
def test_mortises_count_together_where_they_overlap_in_height(height, overlap):
    """Those of 120 and 90 mm meet when they are 105 mm apart."""
    found = cuts_of((2000, X, (30, 120)), (2000, X, (20, 60)), (height, Y, (45, 90)))
    assert found == {"2000": (30, 45 * overlap), str(height): (30 * overlap, 45)}
