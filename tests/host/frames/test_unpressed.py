"""What a frame takes from the survey for its nuki, pressed or not."""

import math
from dataclasses import astuple
from itertools import count

import pytest

from merikomi.host.frames.outputs.sheet import _pressed, _unpressed
from merikomi.host.frames.outputs.summaries import basis_of
from merikomi.host.survey import Survey
from merikomi.host.survey.records import member_records
from support.halls import cautions_on as cautions
from support.halls import hall
from support.nukis import nukis
from support.pressed_joints import write_curve

UNPRESSED = "X2-Y1~X2-Y2 T1"
BEAM = ("--role", "nuki", "--depth", 150, "--width", 45, "--species", "hinoki", "--rings", "LR")
POST = ("--role", "柱", "--depth", 150, "--width", 150, "--species", "hinoki", "--rings", "LR")


@pytest.fixture
def surveyed(cli, tmp_path):
    """The model of a hall whose members, each a name, a level and more words, were pressed."""
    numbers = count()

    def model(*members, **more):
        model.survey = tmp_path / f"{next(numbers)}.merikomi"
        for name, level, *words in members:
            press = write_curve(tmp_path / "press.csv", nukis("trial")[0].curve.at_level(level).curve())
            assert cli("import", model.survey, press, "--member", name, *words).code == 0
        with Survey.open(model.survey) as survey:
            return hall(2, 2, (400, 2600), records=member_records(survey), **more)

    return model


def test_a_pressed_nuki_has_the_joint_that_check_gives(surveyed, cli, tmp_path):
    model = surveyed(("T1 X1-Y1~Y2", 1, *BEAM))
    (tmp_path / "a.csv").write_text("member,column_width_mm,end_distance_mm\nT1 X1-Y1~Y2,150,150")
    case = cli("check", "nuki", tmp_path / "a.csv", "--survey", surveyed.survey, "--json").json["cases"][0]
    for beam in ("X1-Y1~X1-Y2 T1", UNPRESSED):
        rotation, moment = model.frame.members[beam].joints[0].spring.points[0]
        assert moment / rotation == pytest.approx(case["stiffness_Nmm_per_rad"], rel=0.01)
        assert model.nukis[beam, 0].formula_sd == pytest.approx(case["method_sd"])


@pytest.mark.parametrize("post_level", [0.3, 3])
def test_it_is_the_geometric_mean_of_the_beams_whatever_the_posts_are(surveyed, post_level):
    model = surveyed(("A", 0.5, *BEAM), ("P", post_level, *POST), ("B", 2, *BEAM))
    alone = surveyed(("A", 1, *BEAM)).woods[UNPRESSED]
    assert model.woods[UNPRESSED].values_MPa == pytest.approx(alone.values_MPa, rel=1e-3)
    assert [row[0] for row in _pressed(model).rows] == ["A", "B"] and _unpressed(model).rows[0][2] == "A, B"


def test_posts_alone_lower_it_from_the_published_hinoki_but_never_raise_it(surveyed):
    weak, strong, stronger = (surveyed(("P", level, *POST)) for level in (0.1, 2, 4))
    values = [model.woods[UNPRESSED].values_MPa for model in (weak, strong, stronger)]
    assert values[1] == values[2] and math.prod(values[0]) < 0.2 * math.prod(values[1])
    assert any("No beam is known" in line for line in cautions(strong))


def test_a_stronger_species_or_a_member_of_no_species_does_not_raise_it(surveyed):
    alone = surveyed(("A", 1, *BEAM)).woods[UNPRESSED].values_MPa
    for species, more in (("keyaki", {}), ("", {"species": "hinoki"})):
        others = surveyed(("A", 1, *BEAM), ("K", 2, *BEAM, "--species", species), **more)
        assert others.woods[UNPRESSED].values_MPa == pytest.approx(alone)


@pytest.mark.parametrize("role", ["床束", "strut", "間柱", "垂木", "斗", "something else"])
def test_nothing_but_a_beam_raises_it(surveyed, role):
    model = surveyed(("A", 1, *BEAM), ("X", 2, *POST, "--role", role))
    assert [reading.member for reading in model.woods[UNPRESSED].readings] == ["A"]


def test_beams_of_no_species_do_not_vouch_for_sugi(surveyed):
    beam = ("A", 3, *BEAM, "--species", "")
    hinoki, sugi = (surveyed(beam, species=name).woods[UNPRESSED] for name in ("hinoki", "sugi"))
    assert sugi.capped and not hinoki.capped and sugi.values_MPa[1] < 0.6 * hinoki.values_MPa[1]


@pytest.mark.parametrize("more", [{}, {"wood": {"E_MPa": 300, "sigma_y_MPa": 4}}])
def test_a_hollow_nuki_is_lowered_although_it_was_not_pressed(surveyed, more):
    surveyed(("A", 1, *BEAM))
    with Survey.open(surveyed.survey, write=True) as survey:
        survey.ensure_member("T1 X1-Y1~Y2", role="nuki", core_test="drilled", core_found="hollow")
        members = hall(2, 2, (400, 2600), records=member_records(survey), **more).frame.members
    hollow, sound = (members[name].joints[0].spring.points[-1][1] for name in ("X1-Y1~X1-Y2 T1", UNPRESSED))
    assert hollow == pytest.approx(0.3 * sound)


def test_the_verdict_says_where_a_sound_core_is_assumed(surveyed):
    assert "assumed in every member" in cautions(hall(2, 2, wood={"E_MPa": 300, "sigma_y_MPa": 4}))[-1]
    drilled = ("--core-test", "drilled", "--core-found")
    model = surveyed(("A", 1, *BEAM), ("B", 1, *BEAM, *drilled, "sound"), ("P", 1, *POST, *drilled, "hollow"))
    basis = basis_of(model)
    assert astuple(basis.cores) == (["A"], ["P"], ["B"]) and [each.member for each in basis.weak] == ["P"]
    assert "unsound in P. The core was found sound in B. A sound core is assumed" in cautions(model)[-1]


def test_a_strong_species_does_not_stand_for_a_nuki_that_names_none(surveyed):
    keyaki = ["keyaki" if word == "hinoki" else word for word in BEAM]
    strong, stronger = (surveyed(("A", level, *keyaki), timber="sugi") for level in (2, 4))
    assert strong.woods[UNPRESSED].values_MPa == stronger.woods[UNPRESSED].values_MPa
    assert "like the pressed keyaki, though the hall is of sugi" in "".join(strong.remarks)
    named = surveyed(("A", 2, *keyaki), timber="sugi", species="keyaki")
    assert named.woods[UNPRESSED].values_MPa[1] > strong.woods[UNPRESSED].values_MPa[1] and not named.remarks
