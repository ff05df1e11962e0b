"""The wood of a nuki that was not pressed, from members whose presses are given by hand."""

import math

import pytest

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.route import Route
from merikomi.host.frames.woods import unpressed
from merikomi.host.frames.woods.across import Wood
from merikomi.host.frames.woods.unpressed import unpressed_wood, with_unsound_core
from merikomi.host.structures.nuki_wood import NukiWood
from merikomi.host.survey.entities import Member
from support.records import record

ROUTE = Route(10, 100, 1, 1)  # E′ is 100 times the stiffness, and σy′ is the crushing stress


@pytest.fixture(autouse=True)
def published(monkeypatch):
    monkeypatch.setattr(unpressed, "published_embedment", lambda: (10, 10))  # 144 and 6.5 MPa


def pressed(size, species="", role="nuki", profile="p #1", by_press=True):
    """E is 100 times `size` and σy is `size`, each with an error of 0.25. A cube's has 0.15 from the profile."""
    one, halves = Estimate.around(size, 0.25), (0.15 * 1.644854,) * 2
    cubes = {"E_MPa": one.scaled(100), "sigma_y_MPa": one, "profile_half": halves}
    embedment = Embedment(one, one, ROUTE) if by_press else None
    return record(Member("N", role=role, species=species), profile=profile, embedment=embedment, **cubes)


def test_a_group_has_the_geometric_mean_and_the_pooled_scatter_of_its_beams():
    wood = unpressed_wood(
        "スギ", [pressed(2, "sugi"), pressed(8, "sugi"), pressed(1, "sugi", "post"), pressed(1, "matsu")]
    )
    spread = 0.61040  # √((2 × 0.28² + 2 ln² 2) / 3)
    assert (*wood.values_MPa, wood.pressed_sd) == pytest.approx((400, 4, 0.25))
    assert wood.own_sd == pytest.approx([math.hypot(spread, 0.25)] * 2, rel=1e-4)
    assert wood.shared[1] == ("group sugi", pytest.approx([spread / math.sqrt(2)] * 2, rel=1e-4))
    assert (wood.source, len(wood.readings), wood.capped, wood.across.route) == ("group", 2, False, ROUTE)
    assert (wood.across.E_MPa.halves, wood.upward) == ((0, 0), pytest.approx((1, 1)))


def test_one_member_of_an_earlier_method_puts_its_group_on_cubes():
    wood = unpressed_wood("", [pressed(2, by_press=False, profile="old"), pressed(4), pressed(8)])
    assert (wood.across.route, wood.pressed_sd) == (None, pytest.approx(0.2))
    assert wood.shared[0] == ("profile p #1", pytest.approx((0.15, 0.15)))


def test_where_all_are_of_an_earlier_method_posts_count_too():
    wood = unpressed_wood("", [pressed(2, by_press=False), pressed(8, role="post", by_press=False)])
    assert wood.values_MPa == pytest.approx((400, 4))
    wood = unpressed_wood("", [pressed(2), pressed(8, role="post", by_press=False)])
    assert wood.values_MPa == pytest.approx((200, 2))


def test_a_group_is_as_sure_as_its_least_sure_member():
    assert unpressed_wood("sugi", [pressed(8, "sugi"), pressed(2)]).across.other_species


@pytest.mark.parametrize(
    ("species", "members", "size", "capped"),
    [
        ("", [(8, "hinoki"), (2, "sugi")], 2, False),
        ("sugi", [(8, "sugi"), (2, "")], 4, False),
        ("sugi", [(2, "sugi"), (8, "")], 2, False),
        ("hinoki", [(8, "")], 8, False),
        ("", [(8, "")], 8, False),
        ("", [(1, "sugi")], 1, False),
        ("", [(1, "hinoki")], 1, False),
        ("", [(1, "keyaki")], 1, True),
        ("sugi", [(1, "")], 1, True),
        ("hinoki", [(1, "hinoki", "post")], 1, True),
    ],
)
def test_where_a_species_is_not_known_the_weakest_reading_counts(species, members, size, capped):
    wood = unpressed_wood(species, [pressed(*each) for each in members])
    assert (wood.values_MPa, wood.capped) == (pytest.approx((100 * size, size)), capped)


def test_posts_say_no_better_than_the_published_hinoki():
    by_press, by_cubes = (unpressed_wood("", [pressed(8, role="post")], each) for each in (False, True))
    assert (by_press.values_MPa, by_press.across.other_face) == (pytest.approx((144, 6.5)), True)
    assert by_cubes.values_MPa == pytest.approx((math.sqrt(275 * 410), math.sqrt(3.58 * 4.51)))  # H1 and H2


def test_a_species_that_was_not_pressed_is_refused():
    with pytest.raises(MerikomiError, match="no member of its species"):
        unpressed_wood("sugi", [pressed(4, "hinoki"), record(Member("B", species="sugi"), E_MPa=None)])


def test_an_unsound_core_leaves_three_tenths_and_may_halve_that():
    wood = with_unsound_core(Wood("N", "group", NukiWood.exactly((300, 4)), (0, 0.3)))
    assert (*wood.values_MPa, *wood.own_sd) == pytest.approx(
        (90, 1.2, 0.42140, 0.51728), rel=1e-4
    )  # ln 2 / 1.645


def test_pressed_hinoki_is_not_held_to_the_published_one():
    wood = unpressed_wood("hinoki", [pressed(8, "hinoki")])
    assert (wood.values_MPa, wood.capped) == (pytest.approx((800, 8)), False)
