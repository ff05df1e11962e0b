"""The built-in profile on solid wood that its table has not seen, sitting well and badly."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.real_wood import logs
from benchmarks.solid import estimate, sheared
from merikomi.analysis import Flag, analyse_press, estimate_member
from merikomi.analysis.solid.press import Setup
from merikomi.analysis.solid.wood import RING_ANGLES_DEG
from merikomi.calibration import hinoki_profile
from merikomi.calibration.files.origin import write_curve
from merikomi.calibration.profiles.building import build_profile
from merikomi.calibration.profiles.learn import PairedMember
from merikomi.calibration.solid.presses import TRAVELS_MM, pressed
from merikomi.calibration.solid.table import solid_presses
from merikomi.host.virtual.hand import Hand, VirtualPress
from merikomi.host.virtual.wood import solid_member

WOOD = sheared(1.6).scaled(cap_R=0.8, cap_T=0.9, cap_RT=0.85, E_T=1.2)


@cache
def curve(rings, **setup):
    return pressed(WOOD, RING_ANGLES_DEG[rings], Setup(fineness=0.6, **setup), TRAVELS_MM[:-1])


def change(one, other):
    return np.abs(np.expm1(logs(one) - logs(other)))


@pytest.mark.parametrize("rings", RING_ANGLES_DEG)
def test_any_level_and_contact_with_the_ring_direction_given(rings):
    for level in (0.4, 1, 2):
        E, sigma_y = level * np.array(WOOD.cube(RING_ANGLES_DEG[rings]))
        clean, soft = (estimate(curve(rings).at_level(level).in_series(c), rings) for c in (0, 0.013))
        for found in (clean, soft):
            assert found.sigma_y_MPa.value == pytest.approx(sigma_y, rel=0.3)
            assert found.E_MPa.covers(E) and found.sigma_y_MPa.covers(sigma_y)
        assert change(soft, clean)[1] < 0.1


def test_the_median_error_over_the_shipped_woods():
    errors = [estimate(p.curve, p.rings).sigma_y_MPa.value / p.sigma_y_MPa - 1 for p in solid_presses()]
    assert np.median(np.abs(errors)) < 0.15 and np.abs(errors).max() < 0.42


@pytest.mark.parametrize("lean", ["lean_across_deg", "lean_along_deg"])
def test_a_lean_hardly_moves_sigma_y_and_the_way_back_sees_through_it(lean):
    upright, leaning = estimate(curve("LR"), "LR"), curve("LR", **{lean: 0.7})
    way_in, way_back = (
        change(estimate(leaning, "LR", unloads=unloads), upright) for unloads in (False, True)
    )
    assert way_in[1] < 0.1 and way_back[0] < 0.06 and way_in[0] > 0.15


@pytest.mark.parametrize(("depth", "width"), [(30, 100), (400, 100), (120, 30)])
def test_one_wood_reads_alike_in_any_section(depth, width):
    usual = estimate(curve("LT"), "LT")
    assert (
        change(estimate(curve("LT", depth=depth, width=width), "LT", depth, width_mm=width), usual).max()
        < 0.05
    )


def test_an_unknown_direction_says_what_it_could_cost(cli, tmp_path):
    write_curve(file := tmp_path / "press.csv", curve("LTR").curve(), "simulated")
    unsaid, said = (
        cli("fit", file, "--depth", 100, "--json", *words).json for words in ((), ("--rings", "追柾"))
    )
    assert (unsaid["flags"], said["flags"], said["E_if_oblique_MPa"]) == (["rings_unknown"], [], None)
    for name, share in (("E", 1 / 3), ("sigma_y", 0.44)):  # as the warning words it
        assert unsaid[f"{name}_if_oblique_MPa"] == pytest.approx(said[f"{name}_MPa"]["value"])
        assert said[f"{name}_MPa"]["value"] / unsaid[f"{name}_MPa"]["value"] == pytest.approx(share, rel=0.15)
    assert unsaid["sigma_y_MPa"]["low"] <= said["sigma_y_MPa"]["value"]
    assert "under half" in cli("fit", file, "--depth", 100).out


def test_a_profile_made_on_radial_presses_is_not_taken_in_by_an_oblique_one():
    members = [
        PairedMember(str(n), 100, p.E_MPa, p.sigma_y_MPa, (analyse_press(p.curve.curve(0.5)),), "LR")
        for n, p in enumerate(solid_presses()[::3])
    ]
    own, spots = (
        build_profile(members, "own", "hinoki", "simulated", {})[0],
        [analyse_press(curve("LTR").curve())],
    )
    assert estimate_member(spots, 100, own, rings="LTR").sigma_y_MPa.value == pytest.approx(
        WOOD.cube(45)[1], rel=0.25
    )
    assert Flag.RINGS_UNKNOWN in estimate_member(spots, 100, own).flags
    unsorted = build_profile([replace(m, rings="") for m in members], "own", "hinoki", "simulated", {})[0]
    unknown, oblique = (estimate_member(spots, 100, unsorted, rings=rings) for rings in ("", "LTR"))
    assert Flag.RINGS_UNKNOWN in unknown.flags
    assert unknown.sigma_y_if_oblique_MPa == oblique.sigma_y_MPa.value < 0.6 * unknown.sigma_y_MPa.value


@pytest.mark.parametrize("rings", RING_ANGLES_DEG)
def test_the_virtual_testers_solid_wood_and_lean_act_as_the_solids_do(rings):
    def found(**hand):
        rng = np.random.default_rng(3)
        member = replace(solid_member(rng, 150, rings), spot_scatter=0)
        spot = analyse_press(VirtualPress(*member.spot(rng), Hand(**hand), rng).curve(0.5, rng))
        return member.wood, spot, estimate_member([spot], 150, hinoki_profile(), rings=rings)

    (wood, upright, one), (_, leaning, other) = found(), found(lean_deg=0.7)
    assert one.E_MPa.covers(wood.E_MPa) and one.sigma_y_MPa.covers(wood.sigma_y_MPa)
    assert 0.5 < leaning.fit.window.slope_MPa_per_mm / upright.fit.window.slope_MPa_per_mm < 0.97
    assert change(other, one).max() < 0.1


def test_the_virtual_testers_options(cli, tmp_path):
    def record(options):
        port = f"sim://?speed=max&{options}"
        words = ("--member", options, "--depth", 100, "--presses", 1, "--rings", "LR", "--json")
        return cli("record", tmp_path / "s.merikomi", "--port", port, *words)

    clean, soft = (
        record(o).json["members"][0]["spots"][0] for o in ("solid=LR", "solid=LR&contact=0.02&lean=0.5")
    )
    assert clean["window_slope_MPa_per_mm"] > 50 > 35 > soft["window_slope_MPa_per_mm"]
    assert "add solid=" in record("contact=0.01").err
