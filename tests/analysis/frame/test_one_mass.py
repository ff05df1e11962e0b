"""The limit-strength method's formulas, against values worked by hand."""

from dataclasses import asdict

import numpy as np
import pytest

from merikomi.analysis.frame.one_mass import (
    EARTHQUAKES,
    Site,
    amplification,
    bedrock_spectrum,
    demand,
    next_point,
)
from support.by_hand import point

# Σmδ = 40 and Σmδ² = 600, so one mass of 8/3 t has moved 15 mm, and T = 2π √(40 / Q).
TONNES, MOVED_MM = np.array([2.0, 1.0]), np.array([10.0, 20.0])
BEFORE = [point(1 / 240, period_s=0.4), point(1 / 80, period_s=0.6)]  # 0.5 s at 1/120


def test_the_bedrock_spectrum_rises_is_level_and_falls():
    assert [bedrock_spectrum(period_s) for period_s in (0.1, 0.4, 1.28)] == pytest.approx([6.2, 8, 4])


@pytest.mark.parametrize(
    ("soil", "wanted"),
    [(1, (1.5, 1.44, 1.35, 1.35)), (2, (1.5, 1.5, 1.875, 2.025)), (3, (1.5, 1.5, 1.875, 2.7))],
)
def test_each_soil_amplifies_by_its_own_curve(soil, wanted):
    assert [amplification(period_s, soil) for period_s in (0.3, 0.6, 0.8, 2)] == pytest.approx(wanted)


def test_the_demand_is_the_product_of_its_factors():
    assert demand(1.28, 0.15, Site()) == pytest.approx(4 * 2.025 * 0.6)
    assert demand(1.28, 0.05, Site(soil=3, zone=0.8)) == pytest.approx(4 * 2.7 * 0.8)


def test_two_masses_become_one():
    found = next_point(BEFORE, 1 / 60, 4000, TONNES, MOVED_MM, Site())
    wanted = {"drift": 1 / 60, "shear_N": 4000, "displacement_mm": 15, "acceleration_m_per_s2": 1.5}
    wanted |= {"period_s": 0.62832, "undamaged_s": 0.5, "mass_share": 8 / 9, "q": 1, "Gs": 1.5}
    wanted |= {"damping": 0.090845, "Fh": 0.78598}  # 0.05 + 0.2 (1 − 0.5 / 0.62832), and 1.5 / 1.90845
    wanted |= {"demand_m_per_s2": 9.4317, "rare_demand_m_per_s2": 2.4}  # 8 × 1.5 Fh, and 8 × 1.5 / 5
    assert asdict(found) == pytest.approx(wanted, rel=1e-5)
    assert [found.demand(each) for each in EARTHQUAKES] == pytest.approx([2.4, 9.4317], rel=1e-5)


@pytest.mark.parametrize(
    ("before", "drift", "shear_N", "damping"),
    [
        (BEFORE[:1], 1 / 150, 250, 0.05),  # not yet damaged, however it has softened
        (BEFORE, 1 / 60, 16_000, 0.05),  # stiffer than it was
        (BEFORE, 1 / 60, 250, 0.15),  # T is 5 T₀, for which the formula gives 0.21
    ],
)
def test_the_damping_stays_between_its_bounds(before, drift, shear_N, damping):
    assert next_point(before, drift, shear_N, TONNES, MOVED_MM, Site()).damping == pytest.approx(damping)


def test_a_mode_that_moves_a_quarter_of_the_mass_has_three_times_the_demand():
    found = next_point([], 0.001, 4000, np.array([1.0, 3.0]), np.array([10.0, 0.0]), Site())  # T = 0.31 s
    assert (found.q, found.demand_m_per_s2, found.rare_demand_m_per_s2) == pytest.approx((3, 36, 7.2))
