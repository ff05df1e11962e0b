"""A hinged joint against the closed forms of beams with pinned ends."""

import math
from dataclasses import replace

import numpy as np
import pytest

from merikomi.analysis.frame.elements.beams import moved
from merikomi.analysis.frame.model import DIRECTIONS, Frame, Joint, Member
from merikomi.analysis.frame.modes import modes_of
from merikomi.analysis.frame.push import push_node
from merikomi.analysis.frame.solver.statics import under_gravity
from merikomi.analysis.frame.solver.structure import Structure
from merikomi.analysis.frame.springs import linear_joint, linear_spring
from support.frames import ELASTIC

SLENDER = replace(ELASTIC, G_MPa=1e6)
PIN, TENON = linear_joint(0), Joint(linear_spring(1e7), hinged=True)
EI_PLAN, EI_DEPTH = 9000 * 120 * 60**3 / 12, 9000 * 60 * 120**3 / 12


def beam(joints, free="", segments=1, material=SLENDER, **more):
    """2000 mm along x, and held but for the far end's `free`."""
    member = Member(("a", "b"), 60, 120, material, segments, joints)
    supports = {"a": DIRECTIONS, "b": tuple(way for way in DIRECTIONS if way != free)}
    return Frame({"a": (0, 0, 0), "b": (2000, 0, 0)}, {"m": member}, supports, gravity=False, **more)


def stiffness(frame, way):
    structure, load = Structure(frame), 6 + DIRECTIONS.index(way)
    return 1 / structure.factorise(structure.drag, structure.pose).solve(np.eye(structure.size)[load])[load]


@pytest.mark.parametrize("segments", [1, 3])
@pytest.mark.parametrize(
    ("joints", "factor"),
    [((linear_joint(1e7),) * 2, 12), ((TENON, None), 3), ((None, PIN), 3), ((TENON, PIN), 0)],
)
def test_a_hinge_carries_no_moment_in_plan_and_no_torque(joints, factor, segments):
    assert stiffness(beam(joints, "y", segments), "y") / (EI_PLAN / 2000**3) == pytest.approx(
        factor, abs=2e-3
    )
    twist = stiffness(beam(joints, "rx", segments), "rx") / stiffness(beam((None, None), "rx"), "rx")
    assert twist == pytest.approx(1 if factor == 12 else 1e-5, rel=1e-3)


def test_a_hinged_joints_spring_still_acts_in_the_plane_of_the_depth():
    mm, load = push_node(beam((TENON, TENON), "z"), "b", "z", 0.1, 2).curve[-1]
    assert mm / load == pytest.approx(2000**3 / (12 * EI_DEPTH) + 2000**2 / (2 * 1e7), rel=1e-3)


def test_between_its_hinges_a_beam_vibrates_as_a_simply_supported_one():
    frame = beam((PIN, PIN), segments=4, material=replace(SLENDER, density_kg_m3=500))
    periods = [mode.period_s for mode in modes_of(under_gravity(frame)[0], 2)]
    assert periods == pytest.approx(
        [2 * 2000**2 / math.pi * math.sqrt(500e-12 * 60 * 120 / EI) for EI in (EI_PLAN, EI_DEPTH)], rel=0.01
    )


def test_a_post_that_only_hinged_beams_keep_from_spinning_is_no_mechanism():
    nodes = {"foot": (0, 0, 0), "head": (0, 0, 2500), "x": (2000, 0, 2500), "y": (0, 2000, 2500)}
    members = {end: Member(("head", end), 60, 120, ELASTIC, 1, (PIN, PIN)) for end in "xy"}
    members["post"] = Member(("foot", "head"), 150, 150, ELASTIC)
    supports = {"foot": ("x", "y", "z"), "x": DIRECTIONS, "y": DIRECTIONS}
    structure, _ = under_gravity(Frame(nodes, members, supports, {"head": 2000}))
    assert structure.displacements()[1, 2] == pytest.approx(-19613 * 2500 / (9000 * 150**2), rel=1e-3)


def test_the_tangent_of_a_swung_and_turned_joint_is_the_slope_of_its_forces():
    structure, rng = Structure(beam((TENON, TENON), "ry", material=ELASTIC)), np.random.default_rng(0)
    bent = np.zeros(structure.size)
    bent[-4:] = 0.01, -0.02, 0.02, 0.01
    pose = moved(structure.pose, bent)
    solve = structure.factorise(structure.drag, pose).solve
    for loads in 1e-3 * rng.normal(size=(3, structure.size)) * structure.free * ~structure.is_translation:
        step = solve(loads)
        change = (structure.resist(moved(pose, step)) - structure.resist(moved(pose, -step))) / 2
        assert change @ step == pytest.approx(loads @ step, rel=0.01)
