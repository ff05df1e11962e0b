"""Calibrating the route from a press to a joint."""

from dataclasses import replace

import numpy as np
import pytest

from merikomi.analysis.solid.press import Setup
from merikomi.analysis.solid.wood import Wood
from merikomi.calibration import load_profile
from merikomi.calibration.solid.presses import TRAVELS_MM, pressed
from support.nukis import ROTATIONS, nukis
from support.pressed_joints import write_curve

HEADER = "member,species,depth_mm,width_mm,plate_mm,file"


@pytest.fixture
def calibrated(cli, tmp_path):
    """On the solid's nuki, whose joints were tested at these shares of their moments."""
    usual = [nuki for nuki in nukis("trial") if nuki.joint.column_width_mm == 120]

    def run(shares, count=10, header="member,column_width_mm,rotation_rad,moment_kNm", unit=1e-6):
        pairs, joints = [HEADER], [header]
        for n, nuki in enumerate(usual[:count]):
            pairs.append(f"M{n},sugi,120,30,10,{write_curve(tmp_path / f'{n}.csv', nuki.curve.curve()).name}")
            moments = nuki.moments_Nmm[2:5] * shares * unit
            joints += [
                f"m{n},120,1/{1 / at:.0f},{moment:.6g}"
                for at, moment in zip(ROTATIONS[2:5], moments, strict=True)
            ]
        (tmp_path / "PAIRS.csv").write_text("\n".join(pairs))
        (tmp_path / "JOINTS.csv").write_text("\n".join(joints), encoding="utf-8")
        words = ("--joints", tmp_path / "JOINTS.csv", "--out", tmp_path / "own.json", "--json")
        return cli("calibrate", "profile", tmp_path / "PAIRS.csv", *words)

    run.unseen = usual[-1]
    return run


def test_tested_joints_move_the_stiffness_and_the_strength_apart_and_narrow_the_interval(
    calibrated, cli, tmp_path
):
    shares = np.array([0.5, 0.58, 0.68])
    (check,) = calibrated(shares).json["joint_calibration"]
    assert check["against"] == "joints" and check["factor_on_E"] < 0.5 < 0.7 < check["factor_on_sigma_y"]
    assert check["rms"] < 0.13 and check["sd"] < 0.25

    survey, press = (
        tmp_path / "s.merikomi",
        write_curve(tmp_path / "new.csv", calibrated.unseen.curve.curve()),
    )
    cli("import", survey, press, "--member", "N", "--depth", 120, "--width", 30, "--species", "sugi")
    (member,) = cli("reanalyse", survey, "--profile", tmp_path / "own.json", "--json").json["members"]
    assert "outside_species" in member["flags"]  # its E and σy are still hinoki's
    (tmp_path / "a.csv").write_text("member,column_width_mm,max_rotation_rad\nN,120,1/60")
    (case,) = cli("check", "nuki", tmp_path / "a.csv", "--survey", survey, "--json").json["cases"]
    assert case["last_moment_Nmm"] == pytest.approx(shares[1] * calibrated.unseen.moments_Nmm[3], rel=0.2)
    assert "calibrated" in case["flags"] and "simulated_profile" in case["warnings"]
    assert cli("export", survey, tmp_path / "report.pdf").code == 0


def test_two_members_lower_a_joint_all_the_way_but_raise_it_by_half(calibrated):
    same, weak, strong = (calibrated(share, 2).json["joint_calibration"][0] for share in (0.5, 0.25, 4))
    assert weak["factor_on_E"] == pytest.approx(same["factor_on_E"] / 2, rel=1e-3)
    assert (
        strong["factor_on_E"] ** 2 == pytest.approx(8 * same["factor_on_E"], rel=0.01) and strong["sd"] > 0.5
    )


def test_a_moment_in_another_unit_is_converted_if_it_says_so_and_refused_if_not(calibrated):
    plain, named = calibrated(1, 3), calibrated(1, 3, "部材,柱幅,回転角,モーメント (N·m)", 1e-3)
    one, other = (run.json["joint_calibration"][0]["factor_on_E"] for run in (plain, named))
    assert one == pytest.approx(other, rel=1e-4)
    assert "line 2" in (slip := calibrated(1, 3, unit=1e-3)).err and "Check the units" in slip.err
    assert "two or more" in calibrated(1, 1).err


def test_a_larger_plate_that_bears_less_than_the_solid_says_lowers_the_small_plates_joints(cli, tmp_path):
    curves = {
        plate: pressed(Wood(), 0, Setup(plate=plate), tuple(np.multiply(TRAVELS_MM, plate / 10))).curve()
        for plate in (10, 30)
    }
    rows = [HEADER]
    for n, level in enumerate(np.geomspace(0.6, 1.5, 12)):
        for plate, share in ((10, 1), (30, 0.7 * 9)):
            curve = replace(curves[plate], load_N=curves[plate].load_N * level * share)
            rows.append(
                f"M{n},hinoki,100,100,{plate},{write_curve(tmp_path / f'{n}-{plate}.csv', curve).name}"
            )
    (tmp_path / "PAIRS.csv").write_text("\n".join(rows))
    run = cli("calibrate", "profile", tmp_path / "PAIRS.csv", "--out", tmp_path / "own.json")
    assert "calibrated against a larger plate, on 12 members" in run.out
    small, large = (load_profile(tmp_path / "own.json").route_for(plate) for plate in (10, 30))
    assert [small.E_factor / large.E_factor, small.stress_factor / large.stress_factor] == pytest.approx(
        [0.7, 0.7], rel=0.08
    )
    assert small.step_sd == pytest.approx(0.33 / 2**0.5, rel=0.01) and large.members == 0
