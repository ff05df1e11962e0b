"""The frame analysis: its speed beside OpenSeesPy, its growth with size, its convergence, and its ranking."""

import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np

from merikomi.analysis import Estimate
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.member import MemberEstimate
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.frame.shake import shake
from merikomi.host.frames.studies.findings import findings
from merikomi.host.frames.studies.settings import Settings
from merikomi.host.frames.studies.study import Study, Way, run_sample
from merikomi.host.frames.woods.across import normal
from merikomi.host.survey.entities import Member
from merikomi.host.survey.records import MemberRecord
from support.halls import hall, quake, yielding_hall

SURE = {"weights": 0, "gaps_mm": 0, "friction": 0, "walls": 0, "strengths": 0}


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def peaks(run):
    return np.abs(np.array(run.history)[:, 1:]).max(axis=0)


def warm_up():
    shake(yielding_hall(2, 2), quake(0.1, 450), 0.02, 0.01)


def frame():
    """The same work in both: joints without loops, damping on the last step's stiffness, and steps of 10 ms."""
    from peers import opensees

    warm_up()
    for size, seconds in (((3, 2), 8), ((6, 5), 20)):
        model, motion = yielding_hall(*size, loops=False), quake(seconds, 450)
        run, ours = timed(partial(shake, model, motion, 0.02, 0.01))
        parts = [damage.part for damage, _ in run.events]
        print(
            f"{len(model.members)} members: {parts.count('timber')} timbers, {parts.count('joint')} joints yield"
        )
        print(
            f"Merikomi: {ours:.1f} s, drifts {peaks(run)}, imbalance {run.energy.imbalance:.2%}", flush=True
        )
        drifts, theirs = timed(
            partial(opensees.peak_drifts, model, motion, 0.01, 0.02 * run.period_s / math.pi)
        )
        print(f"OpenSeesPy: {theirs:.1f} s, drifts {drifts}: {theirs / ours:.1f} times as long", flush=True)


def assess():
    """The example's default assessment with the demo's survey, as a user runs it, after one run that compiles."""
    with tempfile.TemporaryDirectory() as folder:

        def merikomi(*words):
            start, command = time.monotonic(), [sys.executable, "-m", "merikomi.host.cli.main", *words]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            return time.monotonic() - start

        merikomi("demo", "--headless", "--out", ".")
        merikomi("demo", "--examples", ".")
        for out in "abc":
            print(
                f"{merikomi('frame', 'assess', 'hall.json', '--survey', 'demo.merikomi', '--out', out):.1f} s"
            )


def frame_on_stones():
    warm_up()
    run, seconds = timed(lambda: shake(yielding_hall(6, 5, feet="stones"), quake(20, 450), 0.02, 0.01))
    print(
        f"{seconds:.1f} s, {peaks(run)}, slide {run.slides_mm.max():.0f} mm, imbalance {run.energy.imbalance:.2%}"
    )


def frame_size():
    warm_up()
    for size in ((6, 5), (17, 16)):
        model = yielding_hall(*size)
        run, seconds = timed(lambda model=model: shake(model, quake(2, 450), 0.02, 0.01))
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{len(model.members)} members: {1000 * seconds / len(run.history):.1f} ms a step, {megabytes:.0f} MB"
        )


def convergence():
    for feet in ("pinned", "stones"):
        for step_s, segments in ((0.01, 1), (0.005, 1), (0.0025, 1), (0.00125, 1), (0.005, 4)):
            run = shake(yielding_hall(2, 2, segments=segments, feet=feet), quake(4, 800), 0.02, step_s)
            print(
                f"{feet}, {step_s} s, {segments} segments: drift {run.drift:.5f}, imbalance {run.energy.imbalance:.2%}"
            )


def ranking(samples=60, more=4, draws=4):
    """Each nuki's wood is drawn about a group's mean, and pressing it gives that within 8 %."""
    tiers = {"A": (400, 30, 105), "B": (2000, 60, 210), "C": (2800, 30, 105)}
    sizes = {
        name: dict(zip(("height_mm", "width_mm", "depth_mm"), tier, strict=True))
        for name, tier in tiers.items()
    }
    names = list(hall(3, 2, tiers=sizes, wood={"E_MPa": 300, "sigma_y_MPa": 4}).nukis)
    names = sorted({name for name, _ in names})

    def record(name):
        level = math.exp(0.28 * normal(1, 0, name))
        K, S, E, sigma_y = (Estimate.around(level * value, 0.08) for value in (26, 6, 300, 4))
        estimate = MemberEstimate(
            E, sigma_y, (), (1, 1, 1), (), profile_half=(0, 0), embedment=Embedment(K, S, Route())
        )
        return MemberRecord(
            Member(name, role="nuki", depth_mm=210, rings="LR"), (), estimate, (), "", "simulated"
        )

    def study(pressed):
        model = hall(
            3,
            2,
            tiers=sizes,
            records=[record(name) for name in pressed],
            roof_kN_per_m2=1.0,
            scatter=SURE,
        )
        along_x = Study(model, Settings(soil=1, zone=0.5), pushes=(Way("x", 1),))
        done = [run_sample(along_x, index) for index in range(samples)]
        common = np.array([[normal(0, s.index, "formula"), 1] for s in done])
        logs = np.log([s.drift for s in done])
        rest = logs - common @ np.linalg.lstsq(common, logs)[0]
        return findings(
            along_x, done
        ), f"sd of ln drift {logs.std():.4f}; {rest.std():.4f} beyond the formula's error"

    first = random.Random(0).sample(names, 3)
    found, spread = study(first)
    print(f"{len(names)} nuki, 3 pressed: {spread}", flush=True)
    best = [each.member for each in found.press_next if each.member not in first][:more]
    print(f"{more} more by the ranking: {study(first + best)[1]}", flush=True)
    for seed in range(draws):
        chosen = random.Random(seed).sample([name for name in names if name not in first], more)
        print(f"{more} more at random: {study(first + chosen)[1]}", flush=True)
