"""The curves of joints and walls, from round sizes."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from merikomi.analysis.frame import springs
from merikomi.analysis.joints.nuki import NukiJoint

# A joint that stays elastic. Its grip is 2 × 6e6 × 0.03 / 120 = 3,000 N.
RESPONSE = SimpleNamespace(
    yield_rotation_rad=0.03, friction_Nmm_per_rad=6e6, moments_Nmm=lambda rad: 1e7 * rad
)


def ends(spring):
    return (*spring.points[0], *spring.points[-1])


def test_a_linear_joint_is_hinged_only_without_stiffness():
    stiff, pin = springs.linear_joint(50), springs.linear_joint(0)
    [(rad, Nmm)] = stiff.spring.points
    assert (Nmm / rad, stiff.hinged, pin.hinged) == (50, False, True)


def test_a_nuki_that_runs_on_is_followed_from_a_tenth_of_its_yield_and_never_pulls_out():
    joint = springs.nuki_joint(NukiJoint(30, 120, 150, 0.4), RESPONSE)
    assert ends(joint.spring) == pytest.approx((0.003, 3e4, 0.3, 3e6))
    assert (joint.yield_rad, joint.grip_N, joint.mortise_mm) == (0.03, math.inf, (30, 120))


def test_a_gap_delays_a_nuki_and_one_that_ends_holds_until_half_of_its_post_is_empty():
    joint = springs.nuki_joint(NukiJoint(30, 120, 150, 0.4, 90), RESPONSE, 0.5, gap_mm=3)
    assert ends(joint.spring) == pytest.approx((0.01 + 0.02, 5e4, 0.3 + 0.02, 1.5e6))
    assert (joint.yield_rad, joint.grip_N, joint.hold_mm) == pytest.approx((0.05, 1500, 90 + 75))


@pytest.mark.parametrize(("post_mm", "most_rad"), [(240, 0.2), (120, 0.3)])
def test_a_nuki_fails_when_its_edge_is_crushed_by_a_fifth_or_at_three_tenths_of_a_radian(post_mm, most_rad):
    """At 0.2 rad an edge 120 mm from the middle sinks by 24 mm, which is a fifth of the depth."""
    joint = springs.nuki_joint(NukiJoint(30, 120, post_mm, 0.4), RESPONSE, gap_mm=post_mm / 100)
    assert joint.most_rad == pytest.approx(most_rad + 0.01)


def test_a_tested_joint_yields_at_its_first_point_and_fails_at_its_last():
    joint = springs.tested_joint([(0.01, 10), (0.05, 20), (0.1, 30)])
    assert (joint.yield_rad, joint.most_rad, joint.hinged) == (0.01, 0.1, True)


def test_a_tested_wall_has_its_drifts_over_its_storey():
    wall = springs.tested_wall([(0.01, 500)], 2600)
    assert (wall.points, wall.loop.loss_scale) == (((26, 500),), pytest.approx(2600 / 65))


@pytest.mark.parametrize(
    ("sizes", "N"),
    [
        ((50, 2000, 2000), 0.098 * 50 * 2000),  # in shear
        ((50, 1000, 4000), 3.25 * 0.070 * 50 * 1000**2 / 4000),  # in bending, when slender
        ((50, 2000, 400), 3.25 * 0.070 * 50 * 400),  # and when low
    ],
)
def test_at_1_in_60_a_mud_wall_carries_98_kPa_in_shear_or_70_in_bending(sizes, N):
    for rough, share in (((), 1), ((True,), 0.6)):
        sways_mm, forces_N = np.transpose(springs.mud_wall(*sizes, 4200, *rough).points)
        assert np.interp(4200 / 60, sways_mm, forces_N) == pytest.approx(share * N)


def test_boards_bear_across_two_thirds_of_their_width_once_2_mm_have_closed():
    [point] = springs.board_wall(200, 3000, 0.03, 2000).points
    assert point == pytest.approx((2000 * (0.01 + 0.03), 3000 * (400 / 3) / 2000))


def test_a_tested_joint_crosses_a_slack_on_the_secant_to_a_third_of_its_yield():
    joint = springs.tested_joint([(0.03, 30), (0.1, 40)], 0.02)
    assert (*ends(joint.spring), joint.yield_rad, joint.most_rad) == pytest.approx(
        (0.03, 10, 0.12, 40, 0.05, 0.12)
    )
