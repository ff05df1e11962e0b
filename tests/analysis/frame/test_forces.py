"""Reactions and the forces in sections, against statics."""

import math

import numpy as np
import pytest

from merikomi.analysis.frame.elements.beams import moved
from merikomi.analysis.frame.model import GRAVITY, Stone
from merikomi.analysis.frame.push import push_node
from merikomi.analysis.frame.solver.statics import under_gravity
from support.frames import ELASTIC, cantilever, chain, post


def test_a_beams_supports_share_its_load_by_the_lever_rule_and_take_their_own():
    places, supports = [(0, 0, 0), (500, 0, 0), (2000, 0, 0)], {"n0": ("x", "y", "z", "rx"), "n2": ("y", "z")}
    frame = chain(places, 200, 200, ELASTIC, supports, loads_N={"n1": (0, 40, -400), "n2": (70, 0, -50)})
    assert under_gravity(frame)[0].reactions() == pytest.approx(
        np.array([(-70, -30, 300), (0, 0, 0), (0, -10, 150)]), abs=0.01
    )


def test_a_stone_bears_the_weight_and_the_push_of_a_post_that_rocks():
    push = push_node(post(supports={}, stones={"n0": Stone(0.6)}), "n1", "x", 30, 5)
    assert push.structure.reactions() == pytest.approx(
        np.array([(-push.curve[-1][1], 0, 500 * GRAVITY / 1000), (0, 0, 0)]), abs=0.1
    )


def test_a_cantilevers_sections_carry_the_load_at_its_tip():
    structure, _ = under_gravity(cantilever(side=200, segments=2, loads_N={"n1": (50, 30, -40)}))
    arms = np.array([(1000, 750), (750, 500), (500, 250), (250, 0)])
    expected = np.stack([0 * arms + 50, 0 * arms + math.hypot(30, 40), 40 * arms, 30 * arms], axis=2)
    assert structure.section_forces() == pytest.approx(expected, rel=1e-3, abs=0.01)


def test_a_pose_that_is_only_tried_changes_neither():
    structure, _ = under_gravity(post())
    reactions, forces = structure.reactions(), structure.section_forces()
    structure.resist(moved(structure.pose, 1e-3 * structure.free))
    assert (structure.reactions() == reactions).all() and (structure.section_forces() == forces).all()
