"""One hall has one verdict, however it is described; and nothing that harms it earns a better one."""

import json
import random
from functools import cache

import pytest

from merikomi.analysis.frame.limit_strength import capacity
from merikomi.host.frames.files.source import Source
from merikomi.host.frames.halls.building import framing_of
from merikomi.host.frames.halls.layout import hall_of
from merikomi.host.frames.studies.checks import judged
from merikomi.host.frames.studies.model import model_of
from merikomi.host.frames.studies.settings import Settings
from merikomi.host.frames.studies.study import WAYS
from support.generated import drawn

SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.study) for seed in range(3, 30))]
TURNED = {"x": "y", "y": "x"}


def verdict(values, soil=1):
    settings, frame = Settings(soil=soil, zone=0.8), model_of(values, "hall").frame
    pushes = [capacity(frame, way, settings.site, sense=sense) for way, sense in WAYS]
    return judged(frame, settings, pushes)


def checks(values, soil=1):
    return {(check.direction, check.earthquake): check for check in verdict(values, soil).checks}


@cache
def plain(seed):
    return checks(drawn(seed).described())


def assert_alike(found, wanted):
    for key, check in wanted.items():
        assert found[key].ok == check.ok, key
        assert found[key].severity == pytest.approx(check.severity, rel=0.01), key
        assert found[key].capacity_over_demand == pytest.approx(check.capacity_over_demand, rel=0.01), key


def frame_file(values):
    return json.loads(json.dumps(framing_of(hall_of(values, Source())).as_json()))


@pytest.mark.parametrize("seed", SEEDS)
def test_mirroring_changes_nothing(seed):
    assert_alike(checks(drawn(seed).mirrored().described()), plain(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_turning_only_swaps_the_directions(seed):
    found = checks(drawn(seed).turned().described())
    assert_alike(
        {(TURNED[way], earthquake): check for (way, earthquake), check in found.items()}, plain(seed)
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_renaming_and_reordering_change_nothing(seed):
    def shuffled(items):
        random.Random(seed).shuffle(items := list(items))
        return items

    names = {"low": "足固", "rail": "腰貫", "lintel": "内法", "head": "桁"}
    assert_alike(checks(drawn(seed).described(("にはろい", "一二三四"), names.get, shuffled)), plain(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_a_wall_changes_nothing(seed):
    assert_alike(checks(drawn(seed).split().described()), plain(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_halls_frame_file_is_the_same_frame(seed):
    values = drawn(seed).described()
    assert model_of(frame_file(values), "frame").frame == model_of(values, "hall").frame


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tiny_mass_on_every_tier_changes_nothing(seed):
    values = frame_file(drawn(seed).described())
    masses = {node: 0.01 for node in values["nodes"] if " " in node} | values["masses_kg"]
    assert_alike(checks(values | {"masses_kg": masses}), plain(seed))


@pytest.mark.parametrize(("seed", "direction"), [(3, "y"), (8, "x")])
def test_a_push_goes_on_with_half_the_feet_lifted_or_a_broken_beam_hanging_loose(seed, direction):
    frame = model_of(drawn(seed).mirrored().described(), "hall").frame
    assert capacity(frame, direction, Settings(soil=1, zone=0.8).site).answer()


def improved(found, before, by=0.01):
    return [
        key
        for key, check in before.items()
        if found[key].capacity_over_demand > (1 + by) * check.capacity_over_demand
        or found[key].severity < (1 - by) * check.severity
    ]


def noise(seed):
    """A hall on stones rocks as a block. Its weight rights it, and a softer frame lengthens its period."""
    return 0.05 if drawn(seed).whole["feet"] == "stones" else 0.01


@pytest.mark.parametrize("seed", SEEDS)
def test_softer_ground_improves_nothing(seed):
    assert improved(checks(drawn(seed).described(), soil=2), plain(seed)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_more_weight_improves_nothing_but_a_hall_that_rocks(seed):
    heavier = drawn(seed).described() | {"snow_kN_per_m2": 0.5}
    assert improved(checks(heavier), plain(seed), noise(seed)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_wood_that_is_weaker_than_sound_improves_nothing_but_a_hall_that_rocks(seed):
    sound, weak = (drawn(seed).described() | {"wood": {"E_MPa": 75 * y, "sigma_y_MPa": y}} for y in (3, 1.8))
    assert improved(checks(weak), checks(sound), noise(seed)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_sound_wood_does_better_than_stronger_wood_only_where_that_breaks_something(seed):
    """No strength along the grain is credited beyond its design value, while a stronger joint draws more moment."""
    sound = drawn(seed).described() | {"wood": {"E_MPa": 225, "sigma_y_MPa": 3}}
    if keys := improved(checks(sound), plain(seed), noise(seed)):
        assert all(plain(seed)[key].member for key in keys) or verdict(drawn(seed).described()).breaks, keys
