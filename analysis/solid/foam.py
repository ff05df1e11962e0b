"""Wood as a crushable foam: the same elasticity, with one ellipsoid for all stresses in place of separate caps.

    σ = C (ε − εp)        q = √(σᵀ P σ) ≤ Y        dεp = dλ P σ / q
    Y = 1 + 2 α + 20 max(0, α − 0.5)        α = λ / √(cap_R cap_T)

P is diagonal, and gives the same cubes at 0°, 45° and 90° as the caps do. Here shear lowers the stress at which wood
crushes, which under the caps it does not.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.law import Response
from merikomi.analysis.solid.wood import DENSE_FROM, DENSE_HARDENING, FLOWED, PLASTIC, WoodLaw


@dataclass(frozen=True, eq=False)
class FoamLaw(WoodLaw):
    """Its history has α in the first place of FLOWED."""

    @cached_property
    def _modes(self) -> tuple[Floats, Floats]:
        """M and Λ, such that with σ = M s, C is M Mᵀ and q² is Σ Λ s²."""
        root = np.linalg.cholesky(self._own_stiffness)
        weights, axes = np.linalg.eigh(root.T @ np.diag(self.wood.ellipsoid()) @ root)
        return root @ axes, np.maximum(weights, 0)

    def respond(self, strain: Floats, history: Floats, tangent: bool) -> Response:
        (modes, weights), history = self._modes, history.copy()
        s = (strain @ self._turn.T - history[:, PLASTIC]) @ modes  # point, mode
        flows = np.flatnonzero(s**2 @ weights > self._size(history[:, FLOWED, 0])[0] ** 2)
        trial, before = s[flows], history[flows, FLOWED, 0]
        flow = self._flow(trial, before)
        size, slope = self._size(before + flow / self._cap)
        kept = 1 / (1 + np.outer(flow / size, weights))
        s[flows] = trial * kept
        history[flows, PLASTIC] += (trial - s[flows]) @ np.linalg.inv(modes)
        history[flows, FLOWED, 0] += flow / self._cap

        to_stress = self._turn.T @ modes
        softened = np.zeros((len(strain) * tangent, 6, 6))
        if tangent:
            # In modes the tangent is D − β D n nᵀ D / (H + β nᵀ D n), with D = `kept` and n = Λ s / Y.
            normal, beta = weights * s[flows] / size[:, None], np.maximum(1 - flow * slope / size, 0)
            share = beta / (slope + beta * (kept * normal**2).sum(axis=1))
            pull = (kept * normal) @ to_stress.T
            softened[flows] = (to_stress * (1 - kept)[:, None]) @ to_stress.T
            softened[flows] += share[:, None, None] * pull[:, :, None] * pull[:, None]
        return Response(s @ to_stress.T, history, softened)

    @property
    def _cap(self) -> float:
        return math.sqrt(self.wood.cap_R * self.wood.cap_T)

    def _size(self, alpha: Floats) -> tuple[Floats, Floats]:
        """Y, and H = dY/dλ."""
        hardening = self.wood.hardening
        size = 1 + hardening * alpha + DENSE_HARDENING * np.maximum(alpha - DENSE_FROM, 0)
        return size, np.where(alpha > DENSE_FROM, hardening + DENSE_HARDENING, hardening) / self._cap

    def _flow(self, trial: Floats, before: Floats) -> Floats:
        """The Δλ at which Σ Λ (s / (Y + Δλ Λ))² is 1, by Newton's method on the inverse of its root."""
        weights, flow = self._modes[1], np.zeros(len(trial))
        for _ in range(50):
            size, slope = self._size(before + flow / self._cap)
            below = size[:, None] + np.outer(flow, weights)
            terms = weights * (trial / below) ** 2
            total = terms.sum(axis=1)
            if np.abs(total - 1).max(initial=0) < 1e-11:
                break
            rate = (terms * (slope[:, None] + weights) / below).sum(axis=1)
            flow = np.maximum(flow + total * (np.sqrt(total) - 1) / rate, 0)
        return flow
