"""What the tester knows of how it stood, and of how far its load cell was calibrated."""

import json
from dataclasses import replace

import pytest

from merikomi.analysis import MerikomiError
from merikomi.calibration.sensors.fitting import Point, fit_line
from merikomi.calibration.sensors.lines import GAUGE_A, SensorCalibration
from merikomi.host.link.limits import NOMINAL
from merikomi.host.link.link import Link


@pytest.fixture
def pressed(cli, dump, tmp_path):
    def press(lean):
        path, port = tmp_path / f"{lean}.merikomi", f"sim://?speed=max&seed=3&lean={lean}"
        assert cli("record", path, "--member", "A", "--depth", 120, "--presses", 1, "--port", port).code == 0
        return path, dump(path)["members"][0]

    return press


def test_a_lean_is_measured_flagged_and_allowed_for(pressed):
    (_, upright), (_, leaning) = pressed(0), pressed(-0.8)
    assert [m["spots"][0]["lean_deg"] for m in (upright, leaning)] == pytest.approx([0, -0.8], abs=0.02)
    assert ["leaning" in m["spots"][0]["flags"] for m in (upright, leaning)] == [False, True]
    narrow, wide = (m["E_MPa"]["high"] / m["E_MPa"]["value"] for m in (upright, leaning))
    assert wide > 1.05 * narrow
    narrow, wide = (m["embedment_stiffness_MPa_per_mm"] for m in (upright, leaning))
    assert wide["high"] / wide["low"] > 1.3 * narrow["high"] / narrow["low"]


def test_a_load_beyond_the_calibration_is_flagged_and_no_level_gives_no_lean(pressed, cli, dump, tmp_path):
    path, before = pressed(0)
    with Link.open("sim://?speed=max&seed=3") as link:
        own = link.read_calibration()
    short = replace(own, load=replace(own.load, high=200.0, bow=0.0), level_mm=None)
    (tmp_path / "sensors.json").write_text(short.to_json(), encoding="utf-8")
    assert cli("reanalyse", path, "--sensors", tmp_path / "sensors.json").code == 0
    (spot,) = dump(path)["members"][0]["spots"]
    assert (
        "load_uncalibrated" in set(spot["flags"]) - set(before["spots"][0]["flags"])
        and spot["lean_deg"] is None
    )


def test_a_level_leaves_the_calibration_readable_by_an_older_program():
    text = replace(NOMINAL, level_mm=0.02).to_json()
    assert json.loads(text) == json.loads(NOMINAL.to_json()) | {"level_mm": 0.02}
    assert SensorCalibration.from_json(text, "").level_mm == 0.02


def test_slack_at_the_first_block_is_refused():
    with pytest.raises(MerikomiError, match="nothing is loose"):
        fit_line([Point(mm, max(0, mm - 0.1), 0) for mm in range(5)], GAUGE_A)


def test_a_refit_of_the_exported_curve_keeps_the_lean(pressed, cli, tmp_path):
    path, member = pressed(0.8)
    cli("export", path, tmp_path / "curves", "--curves")
    again = cli("fit", *(tmp_path / "curves").iterdir(), "--depth", 120, "--json").json
    assert "leaning" in again["spots"][0]["flags"] and again["E_MPa"] == pytest.approx(
        member["E_MPa"], rel=1e-3
    )
