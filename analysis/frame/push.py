"""Pushing a frame slowly, under control of its displacement."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.core.progress import Progress, quietly
from merikomi.analysis.frame.model import DIRECTIONS, Frame
from merikomi.analysis.frame.solver.matrix import NotConverged
from merikomi.analysis.frame.solver.statics import Control, settle, under_gravity
from merikomi.analysis.frame.solver.structure import Damage, SolverFailed, Structure

STEPS = 100
_LEAST_STEP = 1e-4  # of a usual one
_LEAPS = (4.0, 2.0, 1.0, 0.5)  # in usual steps, over a snap that no short step can follow
_LEAST_SHARE = 0.2  # of the steps, so that a small cycle keeps its shape
_OVERSHOOT = 1.004
_RELEASE = (0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 0.0)


@dataclass
class Push:
    """Displacements count from the state under gravity."""

    structure: Structure
    curve: list[tuple[float, float]] = field(default_factory=lambda: [(0.0, 0.0)])  # mm and N
    events: list[tuple[Damage, float, float]] = field(default_factory=list)
    complete: bool = True  # false where no equilibrium was found after a member broke


def push_node(
    frame: Frame,
    node: str,
    direction: str,
    to_mm: float | Sequence[float],
    steps: int = STEPS,
    progress: Progress = quietly,
) -> Push:
    """To each target in turn. `steps` are for the furthest from the start, and a shorter way gets its share of them."""
    targets = list(to_mm) if isinstance(to_mm, Sequence) else [to_mm]
    furthest = max(targets, key=abs)
    if node not in frame.nodes:
        raise MerikomiError(msg("The frame has no node '{node}'.", node=node))
    if direction in frame.supports.get(node, ()):
        raise MerikomiError(
            msg("Node '{node}' is held in {way}, so it cannot be pushed.", node=node, way=direction)
        )
    structure, damage = under_gravity(frame)
    if not 1e-6 * structure.extent_mm <= abs(furthest) <= 2 * structure.extent_mm:
        raise MerikomiError(
            msg(
                "A push of {to:g} mm is out of scale with a frame of {size:g} mm.",
                to=furthest,
                size=structure.extent_mm,
            )
        )
    pattern = np.zeros(structure.size)
    pattern[6 * list(frame.nodes).index(node) + DIRECTIONS.index(direction)] = 1
    result = Push(structure, events=[(each, 0.0, 0.0) for each in damage])
    for leg, (start, end) in enumerate(pairwise([0.0, *targets])):
        share = max(_LEAST_SHARE, abs((end - start) / furthest) / (2 if leg else 1))
        if result.complete and end != start:
            told = progress if len(targets) == 1 else partial(_of_leg, progress, leg, len(targets))
            push(result, pattern, end, math.ceil(share * steps), progress=told)
    return result


def _of_leg(progress: Progress, leg: int, legs: int, *_: int) -> None:
    progress(leg, legs)


def push(
    result: Push,
    pattern: Floats,
    to_mm: float,
    steps: int,
    enough: Callable[[], bool] = lambda: False,
    progress: Progress = quietly,
) -> None:
    """`pattern` sums to 1. It shares out the load, and weighs the displacement. `enough` is asked after each step."""
    structure, start = result.structure, result.curve[-1][0]
    usual = (to_mm - start) / steps
    advance, rate, leaps = usual / 4, np.zeros(structure.size), list(_LEAPS)
    before = structure.usage(structure.pose), structure.joint_usage(structure.pose)
    while abs(left := to_mm - result.curve[-1][0]) > 1e-9 * abs(to_mm - start):
        (at, load), advance = result.curve[-1], min(advance, left, key=abs)
        progress(int((at - start) / usual), steps)
        least = abs(advance) < _LEAST_STEP * abs(usual) or len(leaps) < len(_LEAPS)
        try:
            loads = structure.mesh.loads + load * pattern
            pose, step, more = settle(structure, loads, rate * advance, Control(pattern, advance))
        except NotConverged:
            if not least:
                advance, rate = advance / 3, rate * (abs(advance) > 0.02 * abs(usual))
                continue
            if leaps:
                advance = leaps.pop() * usual
                continue
            if structure.drag.any():
                result.complete = False
                return
            raise SolverFailed(
                msg(
                    "The solver found no equilibrium beyond {at:.4g} mm. This is not a finding of collapse.",
                    at=at,
                )
            ) from None
        usage = structure.usage(pose)
        was, worst = before[0][:, 1:].max(), usage[:, 1:].max()
        if worst > _OVERSHOOT and was < 1 and not least:
            advance *= float(np.clip((1.001 - was) / (worst - was), 0.1, 0.9))
            continue
        now = usage, structure.joint_usage(pose)
        structure.keep(pose)
        leaps = list(_LEAPS)
        result.curve.append((at + advance, load + more))
        yields = []
        for damage, index in structure.new_yields(usage, pose):
            old, new = (
                each[1][index] if damage.part == "joint" else each[0][index, 0] for each in (before, now)
            )
            yields.append((float(np.clip((1 - old) / (new - old or 1), 0, 1)), damage))
        yields.sort(key=lambda each: each[0])
        result.events += [(damage, at + share * advance, load + share * more) for share, damage in yields]
        rate, advance, before = step / advance, min(2 * advance, usual, key=abs), now
        if enough():
            return
        if broken := structure.break_overloaded(usage):
            result.events += [(damage, *result.curve[-1]) for damage in broken]
            _release(result, pattern)
            rate, before = 0 * rate, (structure.usage(structure.pose), structure.joint_usage(structure.pose))


def _release(result: Push, pattern: Floats) -> None:
    """Let the broken ends go by stages, at the same displacement. One with no equilibrium is passed over."""
    structure, (at, load) = result.structure, result.curve[-1]
    life = structure.mesh.beams.life
    going = (life > 0) & (life < 1)
    for stage in _RELEASE:
        life[going] = stage
        with suppress(NotConverged):
            pose, _, more = settle(
                structure, structure.mesh.loads + load * pattern, 0 * pattern, Control(pattern, 0)
            )
            structure.keep(pose)
            load += more
    result.curve.append((at, load))
