"""Samples of what is not known about a frame, and what their drifts say."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from merikomi.analysis.frame.limit_strength import LAST_DRIFT, capacity
from merikomi.analysis.frame.model import Frame
from merikomi.analysis.frame.one_mass import Site
from merikomi.analysis.frame.shake import DAMPING, FALLEN_DRIFT, GroundMotion, shake
from merikomi.analysis.frame.solver.structure import CannotStand, SolverFailed, Structure
from merikomi.host.frames.studies.model import Errors, Model
from merikomi.host.frames.studies.verdict import USUAL_LIMIT, feet_off
from merikomi.host.frames.woods.across import GROUP, TYPED, Wood, normal

STANDS, COLLAPSES, FAILED = "stands", "collapses", "solver_failed"
FEWEST = 5  # samples that give an interval
SOURCES = ("timber", "profile", "formula", "weights", "gaps", "friction", "walls")
_STEPS = 24  # of a sample's capacity curve
_SAMPLES_A_SOURCE = 3


@dataclass(frozen=True)
class Study:
    """With no motion, each sample is judged by the limit-strength method in the very rare earthquake."""

    model: Model
    direction: str = "x"
    site: Site = field(default_factory=Site)
    motion: GroundMotion | None = None
    damping: float = DAMPING
    step_s: float | None = None
    seed: int = 0
    limit_rad: float = USUAL_LIMIT
    both_ways: bool = False  # a sample that passes along `direction` is then pushed across it too


@dataclass(frozen=True)
class Sample:
    index: int
    outcome: str
    drift: float | None
    shares: dict[str, float] = field(
        default_factory=dict
    )  # of the work that the nuki joints took in, by wood
    fails: bool = True
    severity: float = (
        1e3  # ranks it even among the collapses: its drift, or more the further it is from standing
    )
    errors: Sequence[float] = ()  # of each of SOURCES


@dataclass(frozen=True)
class Next:
    member: str
    source: str
    work_share: float
    narrowing: float  # the share by which three spots on it would narrow the drift's interval


@dataclass(frozen=True)
class Findings:
    samples: int
    failed: int
    collapse_share: float | None  # of those that the solver finished
    drift: tuple[float | None, ...]  # the 5, 50 and 95 % points; None where that falls among the collapses
    press_next: list[Next]
    share_past: float = 1.0  # that fail, in any way. One that the solver did not finish counts as failing
    doubt: dict[str, float] = field(default_factory=dict)  # each source's share of the variance

    @property
    def has_interval(self) -> bool:
        return self.samples - self.failed >= FEWEST


def run_sample(study: Study, index: int) -> Sample:
    model, scatter = study.model, study.model.scatter
    formula, weights, gaps, friction, walls = shared = [
        normal(study.seed, index, label) for label in SOURCES[2:]
    ]
    errors = Errors(
        formula,
        math.exp(weights * scatter.weights),
        gaps * scatter.gaps_mm,
        math.exp(friction * scatter.friction),
        math.exp(walls * scatter.walls),
    )
    frame = model.frame_with(
        {name: wood.sample(study.seed, index) for name, wood in model.woods.items()}, errors
    )
    try:
        structure, drift, severity, fails = (
            _shaken(study, frame) if study.motion else _pushed(study, frame, study.direction)
        )
        if study.both_ways and not (fails or study.motion):
            across = _pushed(study, frame, "y" if study.direction == "x" else "x")
            structure, drift, severity, fails = (
                across if across[3] or across[2] > severity else (structure, drift, severity, fails)
            )
    except SolverFailed:
        return Sample(index, FAILED, None)
    except CannotStand:
        return Sample(index, COLLAPSES, None, errors=[0.0, 0.0, *shared])
    places = [(name, end) for name, member in frame.members.items() for end in (0, 1) if member.joints[end]]
    work: dict[str, float] = dict.fromkeys(model.woods, 0.0)
    for place, taken in zip(places, structure.spring_work.tolist(), strict=False):
        if nuki := model.nukis.get(place):
            work[nuki.wood] += taken
    shares = {name: taken / (sum(work.values()) or 1.0) for name, taken in work.items()}
    of_woods = sum(
        (share * np.array(model.woods[name].errors(study.seed, index)) for name, share in shares.items()),
        np.zeros(2),
    )
    return Sample(
        index,
        COLLAPSES if drift is None else STANDS,
        drift,
        shares,
        fails,
        severity,
        [*of_woods.tolist(), *shared],
    )


def _pushed(study: Study, frame: Frame, way: str) -> tuple[Structure, float | None, float, bool]:
    """Its drift, its severity, and whether it fails."""
    found = capacity(frame, way, study.site, whole=False, steps=_STEPS)
    drift, reached = (
        found.drift("very_rare"),
        max(p.acceleration_m_per_s2 / p.demand_m_per_s2 for p in found.points),
    )
    return (
        found.push.structure,
        drift,
        drift or 2 * LAST_DRIFT / reached,
        drift is None or drift > study.limit_rad or bool(found.breaks()),
    )


def _shaken(study: Study, frame: Frame) -> tuple[Structure, float | None, float, bool]:
    assert study.motion
    run = shake(frame, study.motion, study.damping, study.step_s, to_the_ground=False)
    if run.collapsed_s is not None:
        return run.structure, None, FALLEN_DRIFT + 1 / run.collapsed_s, True
    broken = any(damage.kind != "yield" for damage, _ in run.events) or bool(feet_off(frame, run))
    return run.structure, run.drift, run.drift, run.drift > study.limit_rad or broken


def findings(model: Model, samples: Sequence[Sample]) -> Findings:
    done = [sample for sample in samples if sample.outcome != FAILED]
    if not done:
        return Findings(len(samples), len(samples), None, (None,) * 3, [])
    drifts = np.sort([sample.drift if sample.drift is not None else 1e30 for sample in done])
    low, middle, high = (
        float(point) if point < 1e3 else None for point in np.quantile(drifts, [0.05, 0.5, 0.95])
    )
    doubt = _doubt(model, done)
    return Findings(
        len(samples),
        len(samples) - len(done),
        sum(sample.outcome == COLLAPSES for sample in done) / len(done),
        (low, middle, high) if len(done) >= FEWEST else (None, middle, None),
        _ranking(model, done, doubt.get("timber", 0.0)),
        sum(sample.fails for sample in samples) / len(samples),
        doubt,
    )


def _doubt(model: Model, samples: Sequence[Sample]) -> dict[str, float]:
    """By regressing the samples' ranks, as normal scores, on their errors. Ranks hold the collapses too."""
    frame, scatter, known = model.frame, model.scatter, [sample for sample in samples if len(sample.errors)]
    walls = any(wall.spring.loop for wall in frame.walls.values())
    acts = [
        True,
        True,
        model.nukis,
        scatter.weights and frame.masses_kg,
        scatter.gaps_mm and model.nukis,
        scatter.friction,
        scatter.walls and walls,
    ]
    errors = np.array([sample.errors for sample in known]).reshape(-1, len(SOURCES))
    used = [
        index for index, each in enumerate(acts) if each and len(known) > 1 and errors[:, index].std() > 1e-9
    ]
    if not used or len(known) < _SAMPLES_A_SOURCE * len(used):
        return {}
    severities = np.array([sample.severity for sample in known])
    below = (np.searchsorted(np.sort(severities), severities, side) for side in ("left", "right"))
    x = (errors[:, used] - errors[:, used].mean(axis=0)) / errors[:, used].std(axis=0)
    squares = np.linalg.lstsq(x, ndtri(sum(below) / 2 / len(known)))[0] ** 2
    return (
        {SOURCES[index]: float(each / squares.sum()) for index, each in zip(used, squares, strict=True)}
        if squares.any()
        else {}
    )


def _ranking(model: Model, samples: Sequence[Sample], timber_share: float) -> list[Next]:
    """A joint moves the drift in proportion to the work that it takes in."""
    pressable = [wood for wood in model.woods.values() if wood.source != TYPED]
    worked = [sample for sample in samples if sample.shares]
    if not worked:
        return []
    shares = {
        wood.name: float(np.mean([sample.shares[wood.name] for sample in worked])) for wood in pressable
    }
    groups: defaultdict[str, float] = defaultdict(float)
    for wood in pressable:
        groups[wood.shared[-1][0]] += shares[wood.name]

    def variance_removed(wood: Wood) -> float:
        """From the weighted strength: the member's own, and what it teaches about its group's mean."""
        own = shares[wood.name] ** 2 * max(0.0, wood.own_sd[1] ** 2 - wood.pressed_sd**2)
        label, (_, of_mean) = wood.shared[-1]
        return own + (wood.source == GROUP) * (groups[label] * of_mean) ** 2 / (len(wood.readings) + 1)

    explained = timber_share / (float(np.var([sample.errors[0] for sample in worked])) or math.inf)
    return [
        Next(
            wood.name,
            wood.source,
            shares[wood.name],
            1 - math.sqrt(1 - min(timber_share, explained * variance_removed(wood))),
        )
        for wood in sorted(pressable, key=lambda wood: -variance_removed(wood))
    ]
