"""Values from theory, from the literature and from OpenSees. None comes from this solver."""

import math
from dataclasses import replace

import numpy as np
import pytest

from merikomi.analysis import MerikomiError
from merikomi.analysis.frame.elements import section
from merikomi.analysis.frame.limit_strength import capacity
from merikomi.analysis.frame.model import DIRECTIONS, GRAVITY, Frame, Material, Member, Stone, Wall
from merikomi.analysis.frame.modes import modes_of
from merikomi.analysis.frame.one_mass import Site, demand
from merikomi.analysis.frame.push import push_node
from merikomi.analysis.frame.shake import shake
from merikomi.analysis.frame.solver.matrix import NotConverged
from merikomi.analysis.frame.solver.statics import under_gravity
from merikomi.analysis.frame.solver.stepping import Stepper
from merikomi.analysis.frame.solver.structure import SolverFailed
from merikomi.analysis.frame.springs import linear_joint, mud_wall, nuki_joint
from merikomi.analysis.joints.nuki import NukiJoint, nuki_response
from merikomi.analysis.joints.shape import joint_shape
from support.frames import BEAM, COLUMN, ELASTIC, HINOKI, cantilever, chain, first, post, sine


def test_one_pair_of_elements_is_exact_for_a_cantilever_with_shear():
    mm, load = push_node(cantilever(side=200, segments=1), "n1", "z", 0.01, 2).curve[-1]
    assert mm / load == pytest.approx(
        1000**3 / (3 * 9000 * 200**4 / 12) + 1000 / (5 / 6 * 4500 * 200**2), rel=1e-6
    )


def test_the_elastica():
    mm, load = np.array(push_node(cantilever(), "n1", "z", -830, 60).curve).T
    found = np.interp([1, 2, 5, 10], -load * 1000**2 / (9000 * 10**4 / 12), -mm / 1000)
    assert found == pytest.approx([0.30172, 0.49346, 0.71379, 0.81061], rel=0.005)


def test_the_45_degree_bend_of_bathe_and_bolourchi():
    places = [(100 * (1 - math.cos(a)), 100 * math.sin(a), 0) for a in np.linspace(0, math.pi / 4, 9)]
    frame = chain(
        places, 1, 1, Material(1e7, 5e6, 1e9, 1e9, 3, 0), {"n0": DIRECTIONS}, 1, loads_N={"n8": (0, 0, 600)}
    )
    assert under_gravity(frame)[0].displacements()[8] == pytest.approx([-13.6, -23.56, 53.48], rel=0.02)


def test_the_section_under_thrust_and_two_moments():
    row = np.array(section.section_row(BEAM, 1.0, 1.0))
    e, ky, kz = section.strain_under(row, (-10.0, 6.0, 4.0), np.zeros(100))
    assert (-kz, ky, e + (kz - ky) / 2) == pytest.approx((-0.005422, 0.007979, -0.002415), rel=0.005)


def test_song_and_lams_law():
    row = np.array(section.section_row(COLUMN, 1.0, 1.0))
    assert [section.bearable(row, s)[0] for s in (0.00185, 0.0037, 0.01)] == pytest.approx(
        [16.139, 23.15, 17.916], rel=1e-4
    )


@pytest.mark.parametrize(("tension", "kind", "kN"), [(81.8, "rupture", 48.47), (1e4, "crushing", 55.86)])
def test_a_beam_yields_breaks_and_lets_go(tension, kind, kN):
    supports = {"n0": ("x", "y", "z", "rx"), "n2": ("y", "z", "rx")}
    frame = chain(
        [(0, 0, 0), (500, 0, 0), (1000, 0, 0)], 100, 100, replace(BEAM, tension_MPa=tension), supports
    )
    push = push_node(frame, "n1", "z", -25)
    assert first(push, "yield") == pytest.approx((-8.281, -31670), rel=0.005)
    assert first(push, kind)[1] == pytest.approx(-1000 * kN, rel=0.01)
    assert kind == "crushing" or first(push, kind)[0] == pytest.approx(-13.43, rel=0.02)
    assert push.complete and push.curve[-1][0] == pytest.approx(-25) and abs(push.curve[-1][1]) < 100


def test_a_column_loaded_off_both_its_axes():
    places = [(20, 20, 0), (0, 0, 0), (0, 0, 1067), (0, 0, 2134), (20, 20, 2134)]
    frame = chain(places, 39, 89, COLUMN, {"n0": ("x", "y", "z", "rz"), "n4": ("x", "y")})
    stubs = {
        name: replace(frame.members[name], material=ELASTIC, width_mm=150, depth_mm=150, segments=1)
        for name in ("m0", "m3")
    }
    push = push_node(replace(frame, members={**frame.members, **stubs}), "n4", "z", -16, 50)
    assert first(push, "rupture")[1] == pytest.approx(-6320, rel=0.02)


def test_crushed_fibres_unload_elastically_and_keep_their_set():
    row, crushed = np.array(section.section_row(BEAM, 1.0, 1.0)), np.zeros(100)
    assert section.integrate(row, (-0.008, 0.0, 0.0), crushed, True)[0][0] == pytest.approx(-47.5)
    assert section.integrate(row, (-0.006, 0.0, 0.0), crushed, False)[0][0] == pytest.approx(
        -47.5 + 9560 * 0.002
    )


def test_a_member_breaks_at_its_ultimate_angle():
    push = push_node(cantilever(replace(ELASTIC, ultimate_angle_rad=0.16)), "n1", "z", 200, 20)
    assert first(push, "rupture")[0] == pytest.approx(160, rel=0.02)


def test_a_nuki_follows_its_formula_and_fails_where_the_tests_of_embedment_end():
    sizes = NukiJoint(30, 120, 120, 0.4)
    response, frame = nuki_response(sizes, 300, 4, joint_shape("", 2)), cantilever(side=400)
    joints = (nuki_joint(sizes, response), None)
    frame = replace(frame, members={"m0": replace(frame.members["m0"], joints=joints)})
    push = push_node(frame, "n1", "z", 1000 * math.sin(0.1), 10)
    assert push.curve[-1][1] * 1000 * math.cos(0.1) == pytest.approx(response.moment_Nmm(0.1), rel=0.01)
    events = push_node(frame, "n1", "z", 350, 40).events
    assert [(d.kind, d.part, d.cause) for d, _, _ in events] == [
        ("yield", "joint", ""),
        ("rupture", "joint", "rotation"),
    ]


def test_a_mud_wall_in_a_pinned_bay():
    nodes = {"a": (0, 0, 0), "b": (1980, 0, 0), "c": (1980, 0, 2100), "d": (0, 0, 2100)}
    pin, held = linear_joint(0), ("x", "y", "z", "rx", "rz")
    members = {
        ends: Member(tuple(ends), 400, 400, ELASTIC, 1, (pin, pin) if ends == "dc" else (None, None))
        for ends in ("ad", "bc", "dc")
    }
    walls = {"w": Wall(tuple("abcd"), mud_wall(60, 1980, 1800, 2100))}
    mm, load = push_node(Frame(nodes, members, {"a": held, "b": held}, walls=walls), "d", "x", 49, 10).curve[
        -1
    ]
    assert 1000 * load / mm == pytest.approx(223_296, rel=0.002)


def test_a_post_on_a_stone_rights_itself_until_its_weight_passes_its_edge():
    frame = post(replace(ELASTIC, E_MPa=9e5, G_MPa=4e5), supports={}, stones={"n0": Stone(0.6)})
    mm, load = np.array(push_node(frame, "n1", "x", 100, 25).curve).T
    assert np.interp([20, 50, 100], mm, load) == pytest.approx(
        [4903 * (75 - d) / 2500 for d in (20, 50, 100)], abs=1.5
    )


def test_gravity_lengthens_the_period_as_theory_says():
    P, EI = 8 * GRAVITY, 9000 * 150**4 / 12
    u = 2500 * math.sqrt(P / EI)
    stiffness = P * u / 2500 / (math.tan(u) - u)
    period = modes_of(under_gravity(post(replace(ELASTIC, G_MPa=1e6), 8000))[0])[0].period_s
    assert period == pytest.approx(2 * math.pi * math.sqrt(8 / stiffness), rel=0.005)


@pytest.mark.parametrize("damping", [0, 0.05])
def test_one_mass_in_resonance_follows_the_closed_form(damping):
    frame = post(gravity=False)
    period = modes_of(under_gravity(frame)[0])[0].period_s
    result = shake(frame, sine(20, period, 3, 0.1), damping)
    growth = (1 - math.exp(-6 * math.pi * damping)) / (2 * damping) if damping else 3 * math.pi
    assert result.peaks_mm[1, 0] == pytest.approx(200 * (period / 2 / math.pi) ** 2 * growth, rel=0.015)
    assert abs(result.energy.imbalance) < 0.02 and result.drift == pytest.approx(
        result.peaks_mm[1, 0] / 2500, rel=1e-3
    )


def test_a_broken_post_falls_to_the_ground():
    result = shake(post(HINOKI, 3000, segments=2), sine(900, 1.3, 2), 0.02)
    assert [damage.kind for damage, _ in result.events[:2]] == ["yield", "crushing"]
    assert result.collapsed_s and result.complete and abs(result.structure.pose.places[1, 2]) < 100


def test_a_solver_that_fails_is_never_a_collapse(monkeypatch):
    def fail(*_):
        raise NotConverged

    monkeypatch.setattr(Stepper, "advance", fail)
    with pytest.raises(SolverFailed, match="not a finding of collapse"):
        shake(post(), sine(900, 1, 1), 0.02)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (post(supports={"n0": ("x", "y", "z", "rx", "rz")}), "mechanism: nothing resists node 'n1' in x"),
        (post(supports={"n0": ("x", "y", "z", "rx", "ry")}), "in rz"),
        (post(kg=30_000), "buckles or topples .* node 'n1'"),
        (cantilever(HINOKI, loads_N={"n1": (0, 0, -100)}), "'m0' breaks"),
    ],
)
def test_a_frame_that_cannot_stand_is_named(frame, message):
    with pytest.raises(MerikomiError, match=message):
        under_gravity(frame)


def test_the_limit_strength_method_on_an_elastic_post():
    assert demand(1.09, (1.5 / 0.62 - 1) / 10, Site(2)) == pytest.approx(5.90, abs=0.005)
    frame = post(gravity=False)
    period = modes_of(under_gravity(frame)[0])[0].period_s
    expected = 1000 * 8 * 1.5 * (period / 2 / math.pi) ** 2 / 2500
    found = capacity(frame, "x", Site(2), whole=False)
    assert (found.drift("very_rare"), found.drift("rare")) == pytest.approx(
        (expected, expected / 5), rel=0.01
    )
