import math

import numpy as np
import pytest

from merikomi.analysis import Estimate, Flag, analyse_press, estimate_member
from merikomi.analysis.estimate.group import group_value, unusually_weak
from merikomi.analysis.estimate.moisture import at_12_pct
from merikomi.calibration import hinoki_profile
from merikomi.calibration.profiles.built_in import published_members
from support.species import press


def spots(count, factor=1.0, plate_mm=10, seed=0):
    rng = np.random.default_rng(seed)
    scales = factor * np.exp(rng.normal(0, 0.04, count))
    return [analyse_press(press(rng, 25 * scale, 3.7 * scale, 2.4, 1.0), plate_mm) for scale in scales]


def estimate(spots, depth_mm=100, **options):
    return estimate_member(spots, depth_mm, hinoki_profile(), **options)


def width(found):
    return math.log(found.E_MPa.high / found.E_MPa.low)


@pytest.mark.parametrize(("name", "E", "sigma_y"), [("H1", 275, 3.58), ("H2", 410, 4.51)])
def test_published_members_in_sample(cli, member_files, name, E, sigma_y):
    result = cli("fit", *member_files[name], "--depth", 100, "--json").json
    for key, truth in (("E_MPa", E), ("sigma_y_MPa", sigma_y)):
        found = Estimate(**result[key])
        assert found.value == pytest.approx(truth, rel=0.2)
        assert found.covers(truth) and found.high / found.value < 1.8
        assert found.low <= result[key.replace("_MPa", "_if_oblique_MPa")]  # their rings are not published
    assert result["origin"] == "rebuilt"
    assert [spot["file"] for spot in result["spots"]] == list(map(str, member_files[name]))


def test_implied_parameters_give_the_curve_numbers_back():
    (spot,) = spots(1)
    found, numbers = estimate([spot]), spot.fit.numbers
    zeta = 1 + 100 / (found.gamma_x_H * 5)
    assert found.E_MPa.value * zeta / 100 == pytest.approx(numbers.stiffness_MPa_per_mm)
    assert zeta * found.sigma_y_MPa.value / found.eta == pytest.approx(numbers.knee_stress_MPa)
    assert found.C / found.eta == pytest.approx(numbers.softening)


def test_spots_tighten_the_interval_but_never_below_the_profiles_error():
    found = [estimate(spots(count)) for count in (1, 3, 10, 30)]
    widths = list(map(width, found))
    assert widths == sorted(widths, reverse=True)
    assert widths[-1] > 2 * 1.645 * found[-1].profile_sd[0] > 0.7
    assert found[0].another_spot_helps and not found[2].another_spot_helps


@pytest.mark.parametrize("member", published_members(), ids=lambda m: f"{m.name}-{m.spots[0].plate_mm:g}")
def test_depth_hardly_matters(member):
    shallow, deep = estimate(member.spots, 100), estimate(member.spots, 400)
    assert deep.E_MPa.value == pytest.approx(shallow.E_MPa.value, rel=0.2)
    assert deep.sigma_y_MPa.value == pytest.approx(shallow.sigma_y_MPa.value, rel=0.2)


@pytest.mark.parametrize(
    ("flag", "arguments", "options"),
    [
        (Flag.OUTSIDE_SPECIES, {}, {"species": "keyaki"}),
        (Flag.OUTSIDE_PLATE, {"plate_mm": 12}, {}),
        (Flag.OUTSIDE_DEPTH, {}, {"depth_mm": 400}),
        (Flag.OUTSIDE_RANGE, {"factor": 6}, {}),
    ],
)
def test_outside_the_profile_is_flagged_and_wider(flag, arguments, options):
    inside, outside = (
        estimate(spots(3), species="ヒノキ", rings="LT"),
        estimate(spots(3, **arguments), rings="LT", **options),
    )
    assert inside.flags == ()
    assert flag in outside.flags and flag in outside.spot_flags[0]
    assert width(outside) > (1.02 if flag == Flag.OUTSIDE_DEPTH else 1.1) * width(
        inside
    )  # depth is calculated for


@pytest.mark.parametrize("factor", [2.0, 0.45])
def test_a_knot_or_decay_is_flagged_and_counts_for_less(factor):
    sound = spots(5)
    found = estimate(sound + spots(1, factor))
    assert [Flag.UNLIKE_NEIGHBOURS in flags for flags in found.spot_flags] == [False] * 5 + [True]
    assert 0 < found.weights[-1] < 0.5
    assert found.E_MPa.value == pytest.approx(estimate(sound).E_MPa.value, rel=0.08)


def test_spots_of_another_plate_are_named_and_not_used():
    found = estimate(spots(2) + spots(1, plate_mm=20))
    assert found.weights == (1, 1, 0) and found.spot_flags[2] == (Flag.MIXED_PLATES,)


def test_a_declined_file_keeps_its_place_and_gives_no_estimate(cli, tmp_path):
    (path := tmp_path / "flat.csv").write_text(
        "load_N,displacement_mm\n" + "".join(f"{i},{i / 2000}\n" for i in range(300))
    )
    run = cli("fit", path, "--depth", 100, "--json")
    assert run.json["E_MPa"] is None and run.json["spots"][0]["flags"] == ["no_yield"]
    assert "did not yield" in run.err


def test_moisture_by_spruce():
    E, sigma_y = Estimate(300, 200, 450), Estimate(4, 3, 5)
    dry = at_12_pct(E, sigma_y, 17, "LR")
    assert (dry[0].value, dry[1].high) == pytest.approx((300 * math.exp(0.18), 5 * math.exp(0.15)))
    assert at_12_pct(E, sigma_y, 60) == at_12_pct(E, sigma_y, 22)
    assert at_12_pct(E, sigma_y, None) == (None, None)


def test_group_values_keep_the_profiles_error():
    def group(values, shared, own=0.0):
        half = 1.645 * math.hypot(shared, own)
        members = [Estimate(v, v * math.exp(-half), v * math.exp(half)) for v in values]
        return group_value(members, [1.645 * shared] * len(values))

    values = [300 * math.exp(z) for z in (-0.1, 0, 0.1)]
    assert group(values, 0).lower_5pct == pytest.approx(300 * math.exp(-3.152 * 0.1), rel=1e-3)
    many = group([300.0] * 400, 0.2)
    assert many.mean.low == pytest.approx(300 * math.exp(-1.645 * 0.2), rel=1e-3)
    assert many.lower_5pct < many.mean.low
    assert group(values[:2], 0.2).lower_5pct is None
    assert group([300.0], 0.3, 0.4).mean.low == pytest.approx(300 * math.exp(-1.645 * 0.5), rel=1e-3)


@pytest.mark.parametrize("count", [1, 2, 3, 10])
def test_a_small_groups_interval_holds_the_mean_of_its_kind(count):
    rng, inside = np.random.default_rng(count), 0
    for _ in range(400):
        values = 300 * np.exp(rng.normal(0, 0.1) + rng.normal(0, 0.25, count))
        inside += group_value([Estimate(v, v / 1.2, v * 1.2) for v in values], [0.1645] * count).mean.covers(
            300
        )
    assert 0.85 < inside / 400 < 0.97


def test_unusually_weak():
    assert unusually_weak([300, 320, 150, 290, 600]) == [False, False, True, False, False]
    assert not any(unusually_weak([300, 301, 280, 299]))
