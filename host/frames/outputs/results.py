"""Results as JSON objects, and in words."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from merikomi.analysis.core.messages import joined, listed, msg, sentences
from merikomi.analysis.frame.limit_strength import Capacity, State
from merikomi.analysis.frame.model import Frame
from merikomi.analysis.frame.modes import Mode
from merikomi.analysis.frame.one_mass import EARTHQUAKES
from merikomi.analysis.frame.push import Push
from merikomi.analysis.frame.shake import Shake
from merikomi.calibration.files.origin import MEASURED, least_real
from merikomi.host.frames.framing.scatter import Scatter
from merikomi.host.frames.outputs.verdicts import as_ratio, has_one_mode
from merikomi.host.frames.studies.model import Model
from merikomi.host.frames.studies.study import Findings
from merikomi.host.frames.woods.across import GROUP, SURVEYED, TYPED, Wood
from merikomi.host.language.terms import term
from merikomi.host.structures.nuki_wood import CUBE, PRESS

CAVEAT = msg("A calculation, not a design check. It has not been compared with a test of any whole building.")
_ASSUMED = msg(
    "Assumed, and not measured by a press: the geometry, masses, damping, friction, walls, and the timber's "
    "stiffness and strength along the grain. The factor q, the rare earthquake's lack of reduction and the usual "
    "limits are Merikomi's account of Japanese practice, which has not been checked against the notification."
)
SOURCE_NAMES = {
    "timber": msg("the timber's scatter"),
    "profile": msg("the calibration profile"),
    "formula": msg("the nuki formula"),
    "weights": msg("the weights"),
    "gaps": msg("gaps in the joints"),
    "friction": msg("friction"),
    "walls": msg("the walls"),
}
_REMEDIES = {
    "timber": msg("Pressing more nuki would help most."),
    "profile": msg("A calibration of your own would help most."),
    "formula": msg("Calibrating with a larger plate, or with tested joints, would help most."),
    "weights": msg("Weighing the roof would help most."),
    "gaps": msg("Measuring the joints' gaps would help most."),
    "walls": msg("Testing the walls would help most."),
}


def inputs_object(model: Model) -> dict[str, Any]:
    woods = list(model.woods.values())
    return {
        "caveat": CAVEAT,
        "inputs": {
            "origin": _origin(model),
            **{
                source: [wood.name for wood in woods if wood.source == source]
                for source in (SURVEYED, GROUP, TYPED)
            },
            "assumed": _ASSUMED,
            "scatter": vars(model.scatter),
            "woods": list(map(_wood_object, woods)),
        },
        "remarks": model.remarks,
    }


def _wood_object(wood: Wood) -> dict[str, Any]:
    E, sigma_y = wood.values_MPa
    return {
        "name": wood.name,
        "source": wood.source,
        "route": PRESS if wood.across.route else CUBE,
        "formula_E_MPa": E,
        "formula_sigma_y_MPa": sigma_y,
        "from_members": [reading.member for reading in wood.readings],
    }


def inputs_in_words(model: Model) -> list[str]:
    bays = {beam: model.woods[nuki.wood].source for (beam, _), nuki in model.nukis.items()}
    counts, origin = Counter(bays.values()), _origin(model)
    numbers = {source: counts[source] for source in (SURVEYED, GROUP, TYPED)}
    if any(wood.across.route for wood in model.woods.values()):
        survey = msg(
            "From the survey: the embedment stiffness and crushing stress in the nuki joints. Bays pressed: "
            "{surveyed}; taken to be like the pressed beams of their species: {group}; typed: {typed}.",
            **numbers,
        )
    elif counts[SURVEYED] or counts[GROUP]:
        survey = msg(
            "From the survey: E and σy across the grain in the nuki joints. Bays pressed: {surveyed}; taken to be "
            "like their group: {group}; typed: {typed}.",
            **numbers,
        )
    else:
        survey = msg("Nothing in this frame comes from a survey.")
    unreal = origin not in (MEASURED, TYPED) and msg(
        "The presses are {origin}, not measured on timber.", origin=term(origin)
    )
    return [CAVEAT, sentences(survey, unreal), _ASSUMED]


def _origin(model: Model) -> str:
    origins = [wood.origin for wood in model.woods.values() if wood.source != TYPED]
    return least_real(origins) if origins else TYPED


def modes_object(modes: Sequence[Mode]) -> dict[str, Any]:
    return {
        "periods_s": [mode.period_s for mode in modes],
        "mass_shares": [mode.mass_shares for mode in modes],
    }


def push_object(push: Push) -> dict[str, Any]:
    return {
        "curve": [{"displacement_mm": mm, "load_N": load} for mm, load in push.curve],
        "events": [
            {**asdict(damage), "displacement_mm": mm, "load_N": load} for damage, mm, load in push.events
        ],
        "complete": push.complete,
        "displacement_mm": dict(
            zip(push.structure.frame.nodes, push.structure.displacements().tolist(), strict=False)
        ),
    }


def shake_object(run: Shake) -> dict[str, Any]:
    energy = {f"{key}_Nmm": value for key, value in asdict(run.energy).items() if key != "imbalance"}
    return {
        "peak_displacement_mm": dict(zip(run.structure.frame.nodes, run.peaks_mm.tolist(), strict=True)),
        "collapsed": run.collapsed_s is not None,
        "collapsed_s": run.collapsed_s,
        "peak_drift_rad": run.drift,
        "events": [{**asdict(damage), "time_s": time_s} for damage, time_s in run.events],
        "energy": energy | {"lost_Nmm": run.energy.lost, "imbalance": run.energy.imbalance},
        "step_s": run.step_s,
        "damped_period_s": run.period_s,
        "ended_s": run.history[-1][0],
        "complete": run.complete,
    }


def capacity_object(found: Capacity, frame: Frame) -> dict[str, Any]:
    drifts = {f"{earthquake}_drift_rad": found.drift(earthquake) for earthquake in EARTHQUAKES}
    return drifts | {
        "complete": found.push.complete,
        "one_mode": has_one_mode(found),
        "mass_kg": found.mass_kg,
        "answer": (answer := found.answer()) and asdict(answer),
        "shares_N": shares_N(found, frame),
        "curve": list(map(asdict, found.points)),
        "events": push_object(found.push)["events"],
    }


def shares_N(found: Capacity, frame: Frame) -> dict[str, float]:
    """What each kind of element adds to the shear, at the answer or else at the peak. They sum to it.

    About their feet, the posts' moments balance: Q · lever + Σ W δ = Σ M_joints + Σ V_wall · its height + the rest.
    """
    met, axis = found.meeting(), "xy".index(found.direction)
    index = met[0] if met else max(range(len(found.points)), key=lambda i: found.points[i].shear_N)
    point = found.answer() or found.points[index]

    def along(a: str, b: str) -> float:
        return abs(frame.nodes[a][axis] - frame.nodes[b][axis]) / math.dist(frame.nodes[a], frame.nodes[b])

    joints = [along(*m.ends) for m in frame.members.values() for joint in m.joints if joint]
    walls = [
        along(*w.corners[:2]) * (frame.nodes[w.corners[3]][2] - frame.nodes[w.corners[0]][2])
        for w in frame.walls.values()
    ]

    def moments(state: State) -> np.ndarray:
        each = np.abs(state.spring_forces) * [*joints, *walls]
        return (
            np.array([each[: len(joints)].sum(), each[len(joints) :].sum(), -state.leaning_Nmm])
            / found.lever_mm
        )

    before, after = moments(found.states[index - 1]) if index else np.zeros(3), moments(found.states[index])
    shares = dict(
        zip(
            ("joints", "walls", "gravity"),
            (before + (met[1] if met else 1) * (after - before)).tolist(),
            strict=True,
        )
    )
    return shares | {"rocking": point.shear_N - sum(shares.values())}


def study_object(found: Findings) -> dict[str, Any]:
    return {
        "samples": found.samples,
        "solver_failed": found.failed,
        "collapse_share": found.collapse_share,
        "share_past_limit": found.share_past,
        "has_interval": found.has_interval,
        "drift_rad": dict(zip(("low", "value", "high"), found.drift, strict=True)),
        "doubt_shares": found.doubt,
        "press_next": list(map(asdict, found.press_next)),
    }


def modes_in_words(modes: Sequence[Mode]) -> str:
    return msg("Periods: {periods} s.", periods=listed(f"{mode.period_s:.4g}" for mode in modes))


def capacity_in_words(found: Capacity) -> str:
    return msg(
        "Limit-strength method along {way}, with no foot sliding: drift {rare} in the rare earthquake, "
        "and {very_rare} in the very rare one.",
        way=found.direction,
        rare=as_ratio(found.drift("rare")),
        very_rare=as_ratio(found.drift("very_rare")),
    )


def shake_in_words(run: Shake) -> str:
    kinds = Counter((damage.kind != "yield") for damage, _ in run.events)
    return sentences(
        not run.complete and msg("The solver could not follow the wreck to the ground."),
        msg("Places that yield: {yields}; that break: {breaks}.", yields=kinds[False], breaks=kinds[True]),
        msg("The energy balances to {share:.1%}.", share=abs(run.energy.imbalance)),
    )


def study_in_words(found: Findings, scatter: Scatter) -> list[str]:
    failed = found.failed and msg(
        "The solver failed on {count} samples, which count as failing.", count=found.failed
    )
    if found.collapse_share is None:
        return [sentences(failed)]
    low, middle, high = map(as_ratio, found.drift)
    spread = sentences(
        msg(
            "Over {count} samples, the drift is {middle} (90 % interval {low} to {high}).",
            count=found.samples,
            low=low,
            middle=middle,
            high=high,
        )
        if found.has_interval
        else msg("Samples: {count}, which is too few for an interval.", count=found.samples),
        found.collapse_share and msg("{share:.0%} of them collapse.", share=found.collapse_share),
        failed,
        msg(
            "Beside the wood, they vary by these standard deviations: weights {weights:.0%}, gaps {gaps_mm:g} mm, "
            "friction {friction:.0%} and walls {walls:.0%}.",
            **vars(scatter),
        ),
    )
    shares = sorted(found.doubt.items(), key=lambda each: -each[1])
    doubt = msg(
        "The doubt comes from: {shares}.",
        shares=listed(joined(" ", (SOURCE_NAMES[name], f"{share:.0%}")) for name, share in shares),
    )
    best = [
        f"{each.member} ({each.narrowing:.1%})" for each in found.press_next[:5] if each.narrowing >= 0.0005
    ]
    advice = msg(
        "Press these next, each narrowing that interval by about this much: {names}.", names=listed(best)
    )
    return [
        spread,
        *[sentences(doubt, _REMEDIES.get(shares[0][0])) for _ in shares[:1]],
        *[advice] * bool(best),
    ]
