"""A wood's errors across the grain, and its samples."""

import math
import zlib
from dataclasses import replace

import numpy as np
import pytest

from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.route import Route
from merikomi.host.frames.woods import across
from merikomi.host.frames.woods.across import Wood, normal, surveyed_wood
from merikomi.host.structures.nuki_wood import NukiWood
from merikomi.host.survey.entities import Member
from support.records import record

Z = 1.644854  # standard deviations to either end of a 90 % interval
EXACT = NukiWood.exactly((300, 4))
WOOD = Wood("N", "group", EXACT, (0.1, 0.2), (("profile", (0.3, 0.4)), ("group", (0.2, 0.4))), upward=(2, 3))


def spread(value, down, up):
    return Estimate(value, value * math.exp(-Z * down), value * math.exp(Z * up))


def draw(monkeypatch, deviates):
    monkeypatch.setattr(across, "normal", lambda seed, index, label: deviates[label])


def test_a_deviate_depends_on_the_seed_the_sample_and_the_label_alone():
    wanted = np.random.default_rng([3, 7, zlib.crc32(b"walls")]).standard_normal()
    assert normal(3, 7, "walls") == wanted


def test_a_sample_adds_the_errors_in_logarithms(monkeypatch):
    draw(monkeypatch, {"own N": -2, "profile": -0.5, "group": 0.25})
    assert WOOD.sample(0, 0) == pytest.approx((300 * math.exp(-0.3), 4 * math.exp(-0.5)))
    assert WOOD.errors(0, 0) == pytest.approx((-0.4 + 0.1, -0.2))
    assert WOOD.deviate(0, 0) == pytest.approx(-0.5 / 0.6)  # √(0.2² + 0.4² + 0.4²)


def test_above_its_values_a_wood_has_its_upward_spread(monkeypatch):
    draw(monkeypatch, {"own N": 2, "profile": 0, "group": 0})
    assert WOOD.sample(0, 0) == pytest.approx((300 * math.exp(0.2 * 2), 4 * math.exp(0.4 * 3)))


def test_typed_woods_err_as_one_and_only_if_they_are_given_a_scatter(monkeypatch):
    draw(monkeypatch, {"typed": 2})
    exact = Wood("A", "typed", EXACT)
    assert (exact.sample(0, 0), exact.deviate(0, 0), exact.pressed_sd, exact.capped) == (
        (300, 4),
        0,
        0,
        False,
    )
    assert replace(exact, own_sd=(0.5, 0.5)).sample(0, 0) == pytest.approx((300 * math.e, 4 * math.e))


def pressed(sigma_y=None, **more):
    """At two spots. The profile's share of the errors of E and σy is 0.4 and 0.3."""
    more = {"profile_half": (0.4 * Z, 0.3 * Z), "weights": (1, 1)} | more
    return record(Member("N"), E_MPa=spread(300, 0.5, 0.75), sigma_y_MPa=sigma_y or spread(4, 0.5, 1), **more)


def test_the_interval_of_a_cube_is_parted_into_its_own_error_and_the_profiles():
    wood = surveyed_wood(pressed())
    assert (wood.name, wood.source, wood.values_MPa) == ("N", "surveyed", (300, 4))
    assert wood.shared == (("profile p #1", pytest.approx((0.4, 0.3))),)
    assert (*wood.own_sd, *wood.upward) == pytest.approx((0.3, 0.4, 1.5, 2))
    assert wood.pressed_sd == pytest.approx(0.4 * math.sqrt(2 / 5))  # five spots for two


def test_more_spots_do_not_remove_the_reach_down_for_unknown_rings():
    assert surveyed_wood(pressed(spread(4, 0.5, 0.2))).pressed_sd == pytest.approx(0.4)


def test_the_profile_has_no_more_than_the_whole_interval():
    wood = surveyed_wood(pressed(spread(4, 0.2, 0.2)))
    assert (wood.own_sd[1], wood.shared[0][1][1], wood.pressed_sd) == pytest.approx((0, 0.2, 0))


def test_a_press_shares_nothing_with_the_profile_unless_its_cubes_are_asked_for():
    embedment = Embedment(spread(20, 0.1, 0.1), spread(10, 0.25, 0.25), Route(10, 10, 1, 0.5))
    wood, cube = surveyed_wood(member := pressed(embedment=embedment)), surveyed_wood(member, by_cubes=True)
    assert (*wood.values_MPa, *wood.own_sd, *wood.shared[0][1]) == pytest.approx((200, 5, 0.1, 0.25, 0, 0))
    assert [each.readings[0][:2] for each in (wood, cube)] == [("N", embedment), ("N", None)]
