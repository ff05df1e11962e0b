"""Steps in time by the second-order backward difference, which suits freedoms without mass.

v = new · Δu − old · Δu₋₁        a = new · Δv − old · Δv₋₁        (3/2h and 1/2h, for even steps of h)
"""

import math

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.beams import Pose, moved
from merikomi.analysis.frame.solver.matrix import Factors, NotConverged
from merikomi.analysis.frame.solver.search import share_to_take
from merikomi.analysis.frame.solver.structure import Structure

_ITERATIONS = 40
# Friction follows a foot's pressure with this time constant. Following it at once, it chatters with the post's ringing.
_FRICTION_LAG_S = 0.05
_STALE_AFTER = 8  # iterations on one factorisation
_TOLERANCE = 1e-9  # of the energy that gravity's acceleration gives the frame's mass in a tenth of a second
_FALL_MM_PER_S = 981.0
_DRAG_S = 0.2  # turns a broken structure's drag into viscosity


class Stepper:
    """Motion relative to the ground. The stiffness is factorised only when iterations on the old one drag."""

    def __init__(self, structure: Structure, damping_s: tuple[float, float]) -> None:
        """`damping_s` is the dashpots' viscosity over their stiffness: the timber's, and the springs'."""
        self.structure, self._damping_s = structure, damping_s
        self.masses = (structure.mesh.masses + structure.mesh.spins) * structure.free
        self.step, self.velocity, self._gained, self.drag = np.zeros((4, structure.size))
        self.resisting = structure.resist(structure.pose)
        self.iterations = self.factorisations = 0
        self._dt, self._inertia = 0.0, 0.0
        self._factors: Factors | None = None
        self._tolerance = _TOLERANCE * structure.mesh.masses.sum() / 6 * _FALL_MM_PER_S**2
        self._largest_work = 0.0

    @property
    def inertia_forces(self) -> Floats:
        """Mass times the acceleration relative to the ground, over the last step."""
        return self.masses * self._gained / (self._dt or 1)

    def forget_stiffness(self) -> None:
        self._factors = None

    def advance(self, dt: float, loads: Floats) -> Pose:
        """The new pose, which the caller keeps. After `NotConverged` nothing has changed."""
        ratio = dt / (self._dt or dt)
        new, old = (1 + 2 * ratio) / (1 + ratio) / dt, ratio**2 / (1 + ratio) / dt
        inertia = new * new
        if abs(inertia - self._inertia) > 0.3 * inertia:
            self._factors = None
        carried = new * old * self.step + new * self.velocity + old * self._gained
        self.drag = self.structure.drag * _DRAG_S / dt
        self.structure.viscous = self._damping_s[0] / dt, self._damping_s[1] / dt
        self.structure.following = -math.expm1(-dt / _FRICTION_LAG_S)
        diagonal = inertia * self.masses + self.drag
        guess = ratio * self.step
        try:
            pose, step = self._iterate(loads + self.masses * carried, diagonal, guess, inertia)
        except NotConverged:
            self._factors = None
            raise
        velocity = new * step - old * self.step
        self._gained, self.velocity, self.step, self._dt = velocity - self.velocity, velocity, step, dt
        return pose

    def _iterate(self, loads: Floats, diagonal: Floats, step: Floats, inertia: float) -> tuple[Pose, Floats]:
        """BFGS on the factorised stiffness, with a search along any correction that overshoots."""
        structure = self.structure

        pairs, age = list[tuple[Floats, Floats, float]](), 0
        pose = trial = moved(structure.pose, step)
        resisting = structure.resist(pose)
        lack = after = (loads - resisting - diagonal * step) * structure.free

        def pull_at(share: float) -> float:
            nonlocal trial, resisting, after
            trial = moved(pose, share * change)
            resisting = structure.resist(trial)
            after = (loads - resisting - diagonal * (step + share * change)) * structure.free
            return float(change @ after)

        for iteration in range(_ITERATIONS):
            if self._factors is None or age >= (_STALE_AFTER if iteration < 20 else 2):
                self._factors, self._inertia, pairs, age = structure.factorise(diagonal, pose), inertia, [], 0
                self.factorisations += 1
            change = _corrected(self._factors, pairs, lack)
            work, age = float(change @ lack), age + 1
            if not np.isfinite(work):
                break
            self.iterations += 1
            if not iteration:
                self._largest_work = max(self._largest_work, abs(work))
            if abs(work) <= min(self._tolerance, 1e-5 * self._largest_work + 1e-9 * self._tolerance):
                self.resisting = resisting
                return pose, step
            change = change * share_to_take(pull_at, work)
            work, left = float(change @ lack), float(change @ after)
            if work - left > 0.01 * abs(work) and work > 0:
                pairs.append((change, lack - after, 1 / (work - left)))
            else:
                age = _STALE_AFTER
            pose, step, lack = trial, step + change, after
        raise NotConverged


def _corrected(factors: Factors, pairs: list[tuple[Floats, Floats, float]], lack: Floats) -> Floats:
    weights = []
    for move, force, scale in reversed(pairs):
        weights.append(scale * (move @ lack))
        lack = lack - weights[-1] * force
    change = factors.solve(lack)
    for move, force, scale in pairs:
        change += (weights.pop() - scale * (force @ change)) * move
    return change
