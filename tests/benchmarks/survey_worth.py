"""What does the survey buy? Halls whose every nuki is one of the solid's, with no press, with a few, and with all."""

import math
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.solid import each
from merikomi.analysis.frame.limit_strength import capacity
from merikomi.host.frames.studies.findings import findings
from merikomi.host.frames.studies.settings import Settings
from merikomi.host.frames.studies.study import Study, Way, run_sample
from merikomi.host.survey import Survey
from merikomi.host.survey.records import member_records
from support.halls import hall
from support.nukis import ROTATIONS, nukis
from support.pressed_joints import run, unknown_contacts, write_curve

HALLS, SAMPLES, FEW = 24, 30, 3
HALL_SD = 0.25  # assumed: how far the level of one hall's timber lies from another's
PUBLISHED = {"E_MPa": 337, "sigma_y_MPa": 4.84}  # the mean of Ooka et al.'s hinoki cubes
SURE = dict.fromkeys(("weights", "gaps_mm", "friction", "walls"), 0)  # so that only the joints are in doubt
_TIERS = {
    f"T{n}": {"height_mm": mm, "width_mm": 30, "depth_mm": 120}
    for n, mm in enumerate((400, 1100, 1800, 2500), 1)
}
_WALLS = [
    {"position": f"X1~X2-{line}", "from": "T1", "to": "T4", "thickness_mm": 60, "finish": "finished"}
    for line in ("Y1", "Y2")
]
_SETTINGS = Settings(soil=1)
_SITE = _SETTINGS.site
_KINDS = {"nuki alone": {"roof_kN_per_m2": 0.35}, "with mud walls": {"roof_kN_per_m2": 2.0, "walls": _WALLS}}


def _model(kind, **wood):
    return hall(3, 2, tiers=_TIERS, post_mm=120, end_distance_mm=600, scatter=SURE, **_KINDS[kind], **wood)


def _with_true_joints(model, truths):
    """Each joint has its own nuki's solid curve, which goes on along its last slope."""
    members = dict(model.frame.members)
    for (name, end), nuki in model.nukis.items():
        if moments := truths.get(_member_of(name)):
            joints = list(members[name].joints)
            last = moments[-1] + (moments[-1] - moments[-2]) * (0.3 - ROTATIONS[-1]) / (
                ROTATIONS[-1] - ROTATIONS[-2]
            )
            points = tuple(zip([*ROTATIONS[1:], 0.3], nuki.share * np.append(moments[1:], last), strict=True))
            joints[end] = replace(joints[end], spring=replace(joints[end].spring, points=points))
            members[name] = replace(members[name], joints=tuple(joints))
    return replace(model.frame, members=members)


def _member_of(beam):
    """The nuki along x that this bay is part of."""
    bay, tier = beam.split()
    lines = {post.partition("-")[2] for post in bay.split("~")}
    return f"X1~X3-{lines.pop()} {tier}" if len(lines) == 1 else None


def _joints(model, truths):
    """Over the nuki along x, at 1/60: the error of each, and its interval's span and whether that holds."""
    rows = {}
    for (name, _), nuki in model.nukis.items():
        if (member := _member_of(name)) and member not in rows:
            wood = model.woods[nuki.wood]
            value = nuki.response(wood.values_MPa).moment_Nmm(1 / 60)
            drawn = [nuki.response(wood.sample(0, index)).moment_Nmm(1 / 60) for index in range(200)]
            half, error = (
                1.645 * math.hypot(np.log(drawn).std(), nuki.formula_sd),
                math.log(value / truths[member][3]),
            )
            rows[member] = error, math.exp(2 * half), abs(error) <= half
    return list(rows.values())


def _drift(model, truth):
    """Its error, its interval's span, and whether that holds. A collapse counts as a drift of 1/5."""
    study = Study(model, _SETTINGS, pushes=(Way("x", 1),))
    low, _, high = (
        end or 0.2 for end in findings(study, [run_sample(study, n) for n in range(SAMPLES)]).drift
    )
    value = capacity(model.frame, "x", _SITE).drift("very_rare") or 0.2
    return math.log(value / truth), high / low, low <= truth <= high


def one_hall(number):
    """Each nuki is pressed once, behind an unknown contact."""
    rng = np.random.default_rng([5, number])
    usual = [
        nuki for nuki in nukis("trial") if (nuki.joint.beam_width_mm, nuki.joint.column_width_mm) == (30, 120)
    ]
    names = [f"X1~X3-{line} {tier}" for line in ("Y1", "Y2") for tier in _TIERS]
    level, chosen = (
        rng.lognormal(0, HALL_SD),
        [usual[n] for n in rng.choice(len(usual), len(names), replace=False)],
    )
    truths = {name: (level * nuki.moments_Nmm).tolist() for name, nuki in zip(names, chosen, strict=True)}
    with TemporaryDirectory() as folder:
        survey = Path(folder) / "hall.merikomi"
        for name, nuki, contact in zip(names, chosen, unknown_contacts(len(names), number), strict=True):
            file = write_curve(
                Path(folder) / "press.csv", nuki.curve.at_level(level).in_series(contact).curve()
            )
            run(
                "import",
                survey,
                file,
                "--member",
                name,
                "--role",
                "nuki",
                "--depth",
                120,
                "--width",
                30,
                "--rings",
                nuki.rings,
            )
        with Survey.open(survey) as opened:
            records = member_records(opened)
    few = [records[n] for n in rng.choice(len(records), FEW, replace=False)]
    found = {}
    for kind in _KINDS:
        models = {
            "no press": _model(kind, wood=PUBLISHED),
            "a few": _model(kind, records=few),
            "all": _model(kind, records=records),
        }
        truth = capacity(_with_true_joints(models["all"], truths), "x", _SITE).drift("very_rare") or 0.2
        for pressed, model in models.items():
            found[f"drift, {kind}", pressed] = [_drift(model, truth)]
            found["joint", pressed] = _joints(model, truths)
        found[f"true drift, {kind}", ""] = truth
    return found


def survey_worth():
    halls = each(one_hall, [(number,) for number in range(HALLS)])
    for key in sorted(halls[0]):
        if key[0].startswith("true"):
            print(key[0], "1 /", (1 / np.quantile([found[key] for found in halls], [0, 0.5, 1])).round())
            continue
        errors, spans, held = np.concatenate([found[key] for found in halls]).T
        print(
            *key,
            f"mean {math.expm1(errors.mean()):+.0%}, scatter {errors.std():.0%}",
            f"rms {math.sqrt(np.mean(errors**2)):.0%}",
            f"median span {np.median(spans):.1f}, held {held.mean():.0%}",
            sep=" | ",
        )
