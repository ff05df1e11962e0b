"""One sample of a frame, with deviates that are chosen so that each factor is a round number."""

import math
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from merikomi.analysis.frame.model import Frame, Head, Joint, Material, Member, Spring, Stone, Strengths, Wall
from merikomi.analysis.frame.springs import MUD_LOOP
from merikomi.host.frames.studies import drawn
from support.models import model

FACTORS = {"weights": 2, "friction": 3, "walls": 5, "strengths": 7}
DEVIATES = {name: math.log(factor) / 0.25 for name, factor in FACTORS.items()} | {"formula": -1, "gaps": 1.5}
CLEAR = Material(9000, 600, 10, 20, 3, 400)
ELASTIC, TESTED = Spring(((1, 10),)), Spring(((1, 10),), MUD_LOOP)


@pytest.fixture
def sample(monkeypatch):
    """The wood N is drawn at 250 and 3 MPa, which makes it half as strong along its grain."""
    monkeypatch.setattr(drawn, "normal", lambda seed, index, label: DEVIATES[label])
    wood = SimpleNamespace(name="N", sample=lambda *_: (250, 3), deviate=lambda *_: math.log(0.5) / 0.25)

    def of(frame, nukis=None):
        return drawn.drawn_frame(model(frame, nukis, [wood], gaps_mm=2, **dict.fromkeys(FACTORS, 0.25)), 0, 0)

    return of


def beam(material=CLEAR, joints=(None, None)):
    return Frame({}, {"beam": Member(("a", "b"), 30, 120, material, joints=joints)}, {})


def test_weights_friction_and_tested_curves_each_have_their_own_factor(sample):
    walls = {"mud": Wall((), TESTED), "roof": Wall((), ELASTIC)}
    given = {
        "masses_kg": {"a": 10},
        "heads": {"a": Head(100, 1)},
        "stones": {"a": Stone(0.4)},
        "walls": walls,
    }
    found = sample(replace(beam(joints=(Joint(TESTED), Joint(ELASTIC))), **given))
    assert (found.masses_kg["a"], found.heads["a"].load_N) == pytest.approx((20, 200))
    assert found.stones["a"].friction == pytest.approx(1.2)
    for parts in (found.walls.values(), found.members["beam"].joints):
        assert [each.spring.points[0][1] for each in parts] == pytest.approx([50, 10])


def test_a_design_strength_is_the_lower_5_percent_point_and_any_other_the_median(sample):
    assert sample(beam()).members["beam"].material.tension_MPa == pytest.approx(7 * 20)
    graded = sample(beam(replace(CLEAR, design=Strengths(1, 1, 1, 1)))).members["beam"].material
    assert graded.design == pytest.approx([7 * 1.50866] * 4, rel=1e-5)  # exp(1.64485 × 0.25)


@pytest.mark.parametrize("end", [0, 1])
def test_a_nuki_has_its_woods_sample_across_the_grain_and_along_it(sample, end):
    nuki = Mock(wood="N")
    found = sample(beam(), {("beam", end): nuki}).members["beam"]
    nuki.joint.assert_called_once_with((250, 3), -1, pytest.approx(3), 1.5 * 2)
    assert (found.joints[end], found.joints[1 - end]) == (nuki.joint.return_value, None)
    assert found.material.tension_MPa == pytest.approx(0.5 * 20)
