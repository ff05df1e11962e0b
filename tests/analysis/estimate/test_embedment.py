"""A member's embedment stiffness and crushing stress."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from merikomi.analysis import Flag, analyse_press, estimate_member
from merikomi.analysis.solid.press import Setup
from merikomi.analysis.solid.wood import Wood
from merikomi.calibration import hinoki_profile
from merikomi.calibration.profiles.built_in import RING_SLANTS
from merikomi.calibration.solid.presses import TRAVELS_MM, pressed
from merikomi.calibration.solid.table import solid_presses


def at_levels(levels, rings="LR", profile=None):
    spots = [analyse_press(solid_presses()[0].curve.at_level(level).curve(0.6)) for level in levels]
    return estimate_member(spots, 100, profile or hinoki_profile(), rings=rings)


@pytest.mark.parametrize(("depth", "width", "plate"), [(120, 30, 10), (60, 150, 10), (210, 90, 30)])
def test_any_section_and_plate_give_what_the_small_plate_reads_on_the_reference_nuki(depth, width, plate):
    reference = pressed(Wood(), 0, Setup(120, 30)).window()
    curve = pressed(
        Wood(), 0, Setup(depth, width, plate=plate), tuple(np.multiply(TRAVELS_MM, plate / 10))
    ).curve()
    spot = analyse_press(replace(curve, load_N=curve.load_N * (plate / 10) ** 2), plate)
    found = estimate_member([spot], depth, hinoki_profile(), rings="LR", width_mm=width)
    assert found.embedment_stiffness_MPa_per_mm.value == pytest.approx(reference.slope_MPa_per_mm, rel=0.04)
    assert 0.94 < found.crushing_stress_MPa.value / reference.crushing_stress_MPa < 1.02


def test_both_follow_the_level_and_narrow_with_spots():
    one, weak, three = at_levels([1]), at_levels([0.3]), at_levels([1, 1, 1])
    for key in ("embedment_stiffness_MPa_per_mm", "crushing_stress_MPa"):
        assert getattr(weak, key).value == pytest.approx(0.3 * getattr(one, key).value, rel=1e-3)
        assert getattr(one, key).low < getattr(three, key).low < getattr(three, key).value


@pytest.mark.parametrize("ratio", [1.31, 1.66, 2.11])
def test_on_a_flat_sawn_face_a_high_spot_counts_for_less_than_a_low_one(ratio):
    high, low = at_levels([1, 1, ratio]), at_levels([1, 1, 1 / ratio])
    assert high.weights[2] < 0.5 * low.weights[2] and high.weights[:2] == low.weights[:2] == (1, 1)
    assert Flag.LATEWOOD in high.spot_flags[2] and Flag.LATEWOOD not in low.spot_flags[2]
    assert high.crushing_stress_MPa.value < 1.06 * at_levels([1]).crushing_stress_MPa.value
    assert at_levels([1, 1, ratio], "LT").weights == pytest.approx(at_levels([1, 1, 1 / ratio], "LT").weights)


def test_of_two_spots_the_higher_gives_way_and_an_earlier_method_knows_nothing_of_it():
    assert at_levels([1, 1.6]).weights[1] < 0.2 and at_levels([1, 1.6], "").weights[1] < 0.2
    earlier = at_levels([1, 1.6], profile=replace(hinoki_profile(), method=3))
    assert earlier.weights == (1, 1) and earlier.embedment is None


def test_the_order_of_the_spots_does_not_matter():
    found = [at_levels(levels).crushing_stress_MPa.low for levels in permutations([0.8, 1, 1.7])]
    assert found == pytest.approx([found[0]] * 6)


@pytest.mark.parametrize(
    ("rings", "nominal", "angles"), [("LR", 0, (0, 15)), ("LT", 90, (75, 90)), ("LTR", 45, (15, 75))]
)
def test_the_slants_are_those_of_the_solids_cubes(rings, nominal, angles):
    woods = Wood(), Wood(foam=True)
    logs = np.log([np.divide(w.cube(a), w.cube(nominal)) for w in woods for a in np.linspace(*angles, 31)])
    expected = np.column_stack([-logs.min(axis=0), logs.max(axis=0)]).ravel()
    assert RING_SLANTS[rings] == pytest.approx(expected, abs=0.015) and math.fsum(expected) > 0.4
