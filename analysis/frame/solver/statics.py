"""Equilibrium without inertia, and the state under gravity from which every analysis starts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.elements.beams import Pose, moved
from merikomi.analysis.frame.model import Frame
from merikomi.analysis.frame.solver.matrix import NotConverged
from merikomi.analysis.frame.solver.search import share_to_take
from merikomi.analysis.frame.solver.structure import CannotStand, Damage, SolverFailed, Structure

_ITERATIONS = 40
_CYCLING, _ESCAPE = 8, 3.0
_TOLERANCE = 1e-4  # of the step's own size
_NEAR = 1e-2  # after a correction of less than this share, the same tangent serves once more
_LEAST_SHARE = 1e-4
_REACH = 0.01  # of the frame's size: the furthest that one correction moves a frame on stones


@dataclass(frozen=True)
class Control:
    """A multiple of `pattern` is added to the loads, such that `pattern` · step = `advance`."""

    pattern: Floats
    advance: float


def settle(
    structure: Structure, loads: Floats, guess: Floats, control: Control | None = None
) -> tuple[Pose, Floats, float]:
    """Newton's method. Returns the pose, the step that led to it and the multiple of the control's pattern."""
    reach = np.where(structure.is_translation, 1, structure.extent_mm / 10)
    step, pose, multiple = guess.copy(), moved(structure.pose, guess), 0.0
    pattern = control.pattern if control else np.zeros(structure.size)

    def lack_after(change: Floats) -> Floats:
        resisting = structure.resist(moved(pose, change)) + structure.drag * (step + change)
        return (loads + multiple * pattern - resisting) * structure.free

    fresh = True
    for iteration in range(_ITERATIONS):
        resisting = structure.resist(pose, tangents=fresh) + structure.drag * step
        lack = (loads + multiple * pattern - resisting) * structure.free
        if fresh:
            solve = structure.factorise(structure.drag).solve
            along = solve(pattern) if control else pattern
        change = solve(lack)
        if control:
            more = float((control.advance - pattern @ (step + change)) / (pattern @ along))
            change, lack, multiple = change + more * along, lack + more * pattern, multiple + more
        size = float(np.abs(change * reach).max())
        if control and structure.frame.stones and size > (most := _REACH * structure.extent_mm):
            # Lifted feet can leave a way to move that nothing resists, until one of them lands.
            share = math.copysign(most / size, change @ lack)
            change, lack = share * change, lack - (1 - share) * more * pattern
            multiple -= (1 - share) * more
        elif not size < 10 * structure.extent_mm:
            break
        # Feet that slide creep in
        tolerance = _TOLERANCE if iteration < _ITERATIONS // 2 else 30 * _TOLERANCE
        whole = float(np.abs((step + change) * reach).max())
        settled = size <= tolerance * whole + 1e-11 * structure.extent_mm
        fresh = not fresh or size > _NEAR * whole or iteration >= _CYCLING
        if control and iteration >= _CYCLING and change @ lack < 0 and not settled:
            change = -_ESCAPE * change  # towards an unstable balance; a stable one lies the other way
        # A slender member's first corrections stretch it, and look like overshoots though they are not.
        if iteration >= (1 if structure.frame.stones else 4) and not settled:
            change = change * share_to_take(partial(_pull, lack_after, change), float(change @ lack))
        pose, step = moved(pose, change), step + change
        if settled:
            structure.resist(pose)
            return pose, step, multiple
    raise NotConverged


def _pull(lack_after: Callable[[Floats], Floats], change: Floats, share: float) -> float:
    return float(change @ lack_after(share * change))


def under_gravity(frame: Frame, ground: bool = False) -> tuple[Structure, list[Damage]]:
    """With its own loads too, and what yields under them."""
    structure = Structure(frame, ground)
    structure.require_no_mechanism()
    done, share, step = 0.0, 1.0, np.zeros(structure.size)
    grips, stuck = structure.mesh.contacts.grips, structure.mesh.contacts.grips.copy()
    damage = []
    while done < 1:
        share = min(share, 1 - done)
        grips[:] = stuck
        try:
            pose, step, _ = settle(structure, (done + share) * structure.mesh.loads, 0 * step)
            if np.abs(step[~structure.is_translation]).max() > 0.3:  # it may have jumped to another branch
                raise NotConverged
        except NotConverged:
            if (share := share / 3) < _LEAST_SHARE:
                raise SolverFailed(
                    msg(
                        "The solver found no equilibrium beyond {done:.0%} of the frame's own loads. Check the "
                        "masses, the loads and the sections near node '{node}'.",
                        done=done,
                        node=structure.moving_most(step)[0],
                    )
                ) from None
            continue
        usage = structure.usage(pose)
        structure.keep(pose)
        damage += [each for each, _ in structure.new_yields(usage, pose)]
        if broken := structure.break_overloaded(usage):
            raise CannotStand(
                msg(
                    "Member '{member}' breaks under the frame's own loads. Check its section and the masses.",
                    member=broken[0].member,
                )
            )
        done, share = min(1.0, done + share + 1e-12), 1.5 * share
    factors = structure.factorise(structure.drag, structure.pose)
    if not factors.is_stable():
        trial = (
            np.random.default_rng(0).normal(size=structure.size) * structure.free * structure.is_translation
        )
        node, way = structure.moving_most(factors.solve(factors.solve(trial) * structure.is_translation))
        raise CannotStand(
            msg(
                "The frame buckles or topples under its own loads, most at node '{node}' in {way}.",
                node=node,
                way=way,
            )
        )
    return structure, damage


class OnceUnderGravity:
    """Called like `under_gravity`. While the frame stays the same, it gives copies of the state that it found."""

    def __init__(self) -> None:
        self._found: tuple[Structure, list[Damage]] | None = None

    def __call__(self, frame: Frame) -> tuple[Structure, list[Damage]]:
        if self._found is None or self._found[0].frame != frame:
            self._found = under_gravity(frame)
        structure, damage = self._found
        return structure.copy(), list(damage)
