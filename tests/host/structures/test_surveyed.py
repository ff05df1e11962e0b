"""Cases that name a member of a survey."""

import math

import pytest

from merikomi.host.survey import Survey
from merikomi.host.survey.entities import Member
from merikomi.host.survey.records import member_records

WOOD = ("--E", 275, "--sigma-y", 3.58, "--gamma-x-h", 3, "--eta", 6.5, "--C", 16)
FROM_SURVEY = {"member": "B1", "E_MPa": "", "sigma_y_MPa": "", "sill_bearing_MPa": "", "rings": ""}


@pytest.fixture
def survey(cli, tmp_path):
    """B1, a sugi beam with one rebuilt press, and C1, never pressed."""
    curve, path = tmp_path / "press.csv", tmp_path / "hall.merikomi"
    lines = cli("curve", *WOOD, "--depth", 100, "--plate", 10, "--to", 1).out.splitlines()
    curve.write_text("\n".join(["# rebuilt", "displacement_mm,load_N", *lines[-1501::10]]))
    details = ("--depth", 100, "--width", 45, "--rings", "LT", "--species", "sugi")
    assert cli("import", path, curve, "--member", "B1", *details).code == 0
    with Survey.open(path, write=True) as opened:
        opened.add_member(Member("C1", 120))
    return path


def record_of(path):
    with Survey.open(path) as opened:
        return member_records(opened)[0]


def test_a_sills_interval_origin_and_flags_reach_the_capacity(one_case, survey):
    record, before = record_of(survey), survey.read_bytes()
    case = one_case("peg-joint", "--survey", survey, **FROM_SURVEY, peg_count=2, shear_planes_total=4)
    sill_N = record.bearing_MPa.scaled(90 * 18 * 2 * 0.05 * 42 / 2)
    peg_N = 2 * 4 * 18**2 * 11.1
    assert sill_N.low < sill_N.value < peg_N < sill_N.high
    below, above = (math.hypot(math.log(end / sill_N.value), 1.645 * 0.12) for end in (sill_N.low, peg_N))
    assert case["capacity_N_interval"] == pytest.approx(
        {
            "value": sill_N.value,
            "low": sill_N.value / math.exp(below),
            "high": sill_N.value * math.exp(above),
        },
        rel=1e-4,
    )
    assert (case["capacity_N"], case["mode"]) == (pytest.approx(sill_N.value), "sill")
    assert (case["member"], case["origin"]) == ("B1", "rebuilt")
    assert {"rebuilt", "outside_species", "not_hinoki", "mode_uncertain"} <= set(case["flags"])
    assert survey.read_bytes() == before


def test_with_a_typed_shape_a_beams_cubes_rings_and_section_reach_the_joint(one_case, survey, tmp_path):
    record = record_of(survey)
    blank = FROM_SURVEY | {"member": "ｂ１", "beam_width_mm": "", "beam_depth_mm": "", "C": 46}
    case = one_case("nuki", "--survey", survey, "--out", tmp_path, "--plot-format", "svg", **blank)
    typed = {"beam_width_mm": 45, "beam_depth_mm": 100, "rings": "LT", "C": 46}
    mean, low, high = (
        one_case(
            "nuki", **typed, E_MPa=getattr(record.E_MPa, end), sigma_y_MPa=getattr(record.sigma_y_MPa, end)
        )
        for end in ("value", "low", "high")
    )
    for key in ("stiffness_Nmm_per_rad", "yield_moment_Nmm", "last_moment_Nmm"):
        assert case[key] == pytest.approx(mean[key])
        assert case[f"{key}_interval"]["low"] < low[key] < high[key] < case[f"{key}_interval"]["high"]
    assert {"section_from_survey", "by_cubes"} <= set(case["flags"]) and case["route"] == "cube"
    for suffix in ("csv", "tcl", "py", "svg"):
        assert "rebuilt" in (tmp_path / f"nuki_1_tangential.{suffix}").read_text(encoding="utf-8")
    assert "depth_differs" in one_case("nuki", "--survey", survey, **FROM_SURVEY)["flags"]


def test_members_that_cannot_be_used_are_refused_together(check, example, survey):
    row = example("nuki")[0]
    rows = [
        row | FROM_SURVEY | {"member": "B9"},
        row | FROM_SURVEY | {"member": "C1"},
        row | {"member": "B1"},
    ]
    unknown, unpressed, both = check("nuki", rows, "--survey", survey).err.splitlines()
    assert "line 2" in unknown and "no member named 'B9'; it has B1, C1" in unknown
    assert "line 3" in unpressed and "no E and σy for member 'C1'" in unpressed
    assert "line 4" in both and "both member 'B1' and E_MPa" in both
    assert "Drop --survey" in check("dowel-splice", example("dowel_splice"), "--survey", survey).err


def test_oblique_rings_typed_for_a_surveyed_member_never_make_its_joint_stronger(one_case, survey):
    own, oblique = (
        one_case("nuki", "--survey", survey, **FROM_SURVEY | {"rings": rings}) for rings in ("", "LTR")
    )
    assert oblique["E_MPa"] / own["E_MPa"] == pytest.approx(153 / 317) and "rings_differ" in oblique["flags"]
    assert oblique["stiffness_Nmm_per_rad"] < 0.8 * own["stiffness_Nmm_per_rad"]
    assert oblique["last_moment_Nmm"] < own["last_moment_Nmm"]


def test_a_sill_is_lowered_by_its_grade_and_not_by_words(cli, one_case, survey):
    def sill(*words):
        assert cli("edit", survey, "--member", "B1", *words).code == 0
        case = one_case("peg-joint", "--survey", survey, **FROM_SURVEY)
        return case["sill_N"], {"damage_recorded", "section_lost"} & set(case["flags"])

    whole_N = record_of(survey).bearing_MPa.value * 90 * 18 * 2 * 0.05 * 42 / 2
    assert sill("--condition", "腐朽あり、蟻害なし") == (pytest.approx(whole_N), {"damage_recorded"})
    assert sill("--decay-grade", "severe") == (pytest.approx(0.4 * whole_N), {"section_lost"})
