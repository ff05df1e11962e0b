"""The wood that the nuki formula is given. The member has E 300 and σy 4, and from its press E′ 200 and σy′ 5."""

from dataclasses import astuple

import pytest

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.flags import Flag
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.joints.nuki import NukiJoint
from merikomi.host.structures.nuki_wood import NukiWood, cubes_across, nuki_wood
from merikomi.host.survey.entities import Member
from support.records import record

JOINT = NukiJoint(30, 120, 120, 0.4)  # H/L = 2


def pressed(rings="LR", face="", flags=(), calibrated_on=0, **details):
    route = Route(10, 10, 1, 0.5, flexing=1, solid_sd=0.36, step_sd=0.48, members=calibrated_on)  # sd 0.6
    embedment = Embedment(Estimate(20, 10, 40), Estimate(10, 8, 12.5), route)
    member = Member("N", 120, 30, "nuki", rings=rings, **details)
    return record(member, {"face": face}, flags, embedment=embedment)


# Hinoki's published cubes: E 605, 317 and 153, and σy 5.59, 5.82 and 3.39, for LR, LT and LTR.
@pytest.mark.parametrize(
    ("own", "loaded", "E", "sigma_y"),
    [
        ("LR", "", 300, 4),
        ("LR", "LR", 300, 4),
        ("LR", "LT", 157.19, 4),
        ("LR", "LTR", 75.87, 2.4258),
        ("LT", "LR", 300, 3.8419),
        ("LT", "LTR", 144.79, 2.3299),
        ("LTR", "LR", 300, 4),
        ("", "LR", 300, 4),
        ("", "LTR", 144.79, 2.3299),
    ],
)
def test_cubes_only_go_down_for_another_ring_direction(own, loaded, E, sigma_y):
    for wood in (
        nuki_wood(record(Member("N", rings=own)), rings=loaded),
        nuki_wood(pressed(own), rings=loaded, by_cubes=True),
    ):
        assert wood.values_MPa == pytest.approx((E, sigma_y), rel=1e-4)
        assert (wood.rings, wood.route, wood.route_sd, wood.face_factor) == (loaded or own, None, 0, 1)
        assert not (wood.other_face or wood.other_species)


def test_unknown_rings_take_the_members_own_oblique_values():
    unknown = record(Member("N"), E_if_oblique_MPa=150, sigma_y_if_oblique_MPa=1)
    assert list(map(astuple, cubes_across(unknown, "LTR"))) == [(150, 100, 225), (1, 0.75, 1.25)]
    assert [each.value for each in cubes_across(unknown, "LT")] == [300, 4]


@pytest.mark.parametrize("missing", ["E_MPa", "sigma_y_MPa"])
def test_a_member_without_an_estimate_is_refused(missing):
    with pytest.raises(MerikomiError, match="no E and σy for member 'N'"):
        nuki_wood(record(Member("N"), **{missing: None}))


@pytest.mark.parametrize(
    ("member", "depth_mm", "loaded", "other_face", "E"),
    [
        (pressed(), 120, "", False, 200),
        (pressed(), 120, "LR", False, 200),
        (pressed(""), 120, "LT", False, 200),
        (pressed(), None, "", False, 200),
        (pressed(flags=(Flag.SIDE_FACE,)), None, "", True, 130),
        (pressed(), 30, "", True, 130),
        (pressed("", face="side"), 120, "", True, 130),
        (pressed(), 120, "LT", True, 130),
        (pressed("LT"), 120, "LTR", True, 130),
        (pressed("LT"), 120, "LR", True, 200),
        (pressed("LTR", face="side"), 120, "", True, 200),
    ],
)
def test_a_press_on_another_face_is_less_sure_and_may_be_softer(member, depth_mm, loaded, other_face, E):
    wood = nuki_wood(member, depth_mm, loaded)
    assert wood.values_MPa == pytest.approx((E, 5)) and wood.face_factor == pytest.approx(E / 200)
    assert wood.method_sd(JOINT, wood.shape(JOINT)) == pytest.approx(
        0.65 if other_face else 0.6
    )  # √(0.6² + 0.25²)


@pytest.mark.parametrize(
    ("member", "sd"),
    [
        (pressed(species="ヒノキ"), 0.6),
        (pressed(species="sugi"), 0.60828),  # √(0.6² + 0.1²)
        (pressed(species="sugi", calibrated_on=8), 0.6),
        (pressed(species="sugi", calibrated_on=8, flags=(Flag.OUTSIDE_SPECIES,)), 0.60828),
    ],
)
def test_a_species_that_the_route_has_not_seen_is_less_sure(member, sd):
    assert nuki_wood(member).route_sd == pytest.approx(sd, rel=1e-5)


def test_the_core_lowers_the_wood_and_the_grade_is_left_to_the_caller():
    member = pressed(core_found="hollow", decay_grade="severe")
    assert nuki_wood(member).values_MPa == pytest.approx((60, 1.5))
    assert nuki_wood(member, by_cubes=True).values_MPa == pytest.approx((90, 1.2))
    assert nuki_wood(member).scaled(0.4).values_MPa == pytest.approx((24, 0.6))


def test_only_a_pressed_nuki_gives_inside_the_post_and_is_always_radial():
    wood, typed = nuki_wood(pressed("LT")), NukiWood.exactly((300, 4), "LT")
    assert wood.in_joint(JOINT).values_MPa == pytest.approx((160, 5))  # 200 / (1 + 1 / 2²)
    assert astuple(typed.in_joint(JOINT).E_MPa) == (300, 300, 300)
    assert (wood.shape(JOINT).gamma_H, typed.shape(JOINT).gamma_H) == (2.8, 2.1)
    assert typed.method_sd(JOINT, typed.shape(JOINT)) > 0
