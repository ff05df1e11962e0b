"""Wood: orthotropic elasticity, with a cap on each of the two transverse stresses and the three shears.

    σ = C (ε − εp)        |σi| ≤ cap_i (1 + 2 αi + 20 max(0, αi − 0.5))

αi sums the sizes of εp_i's changes. Each stress flows along itself alone, so crushed wood loses volume as its cells do.
The last term is densification, which the shears lack. Nothing cracks, and the grain itself never yields.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.law import Response, strain_rotation

L, R, T, RT, LT, LR = range(6)  # along the grain, radial, tangential, and their shears
PLASTIC, FLOWED = 0, 1  # a point's history: εp and α, six of each
RING_ANGLES_DEG = {"LR": 0.0, "LTR": 45.0, "LT": 90.0}

DENSE_FROM, DENSE_HARDENING = 0.5, 20.0


@dataclass(frozen=True)
class Wood:
    """In MPa. The defaults are hinoki, and docs/solid.md says where each comes from."""

    E_L: float = 7760
    E_R: float = 605
    E_T: float = 317
    G_RT: float = 43.9
    G_LT: float = 473
    G_LR: float = 497
    cap_R: float = 5.59
    cap_T: float = 5.82
    cap_RT: float = 1.695
    cap_along: float = 7.5  # of both shears along the grain
    hardening: float = 2.0
    nu_LR: float = 0.372
    nu_LT: float = 0.467
    nu_RT: float = 0.435
    foam: bool = False  # it yields on one ellipsoid, and not on the caps: see foam.py

    def compliance(self) -> Floats:
        S = np.diag(1 / np.array([self.E_L, self.E_R, self.E_T, self.G_RT, self.G_LT, self.G_LR]))
        S[L, R] = S[R, L] = -self.nu_LR / self.E_L
        S[L, T] = S[T, L] = -self.nu_LT / self.E_L
        S[R, T] = S[T, R] = -self.nu_RT / self.E_R
        return S

    def cube(self, angle_deg: float) -> tuple[float, float]:
        """E and σy of a free cube, pressed at that angle from the radial direction."""
        c, s = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
        stress = np.array([0, c * c, s * s, abs(c * s), 0, 0])
        on_caps = (stress[R:LT] / [self.cap_R, self.cap_T, self.cap_RT]).max()
        used = math.sqrt(stress**2 @ self.ellipsoid()) if self.foam else float(on_caps)
        return 1 / float(stress @ self.compliance() @ stress), 1 / used

    def ellipsoid(self) -> Floats:
        """The foam's P. Its rolling shear is set by the cube at 45°, as far as an ellipsoid can give that."""
        radial, tangential, along = self.cap_R**-2, self.cap_T**-2, self.cap_along**-2
        rolling = max(self.cap_RT**-2 - radial - tangential, (radial + tangential) / 2)
        return np.array([0, radial, tangential, rolling, along, along])

    def scaled(self, **factors: float) -> "Wood":
        return replace(self, **{name: getattr(self, name) * factor for name, factor in factors.items()})

    def with_cube(self, angle_deg: float, E_MPa: float, sigma_y_MPa: float) -> "Wood":
        """This wood with all its moduli, and all its caps, in the proportion that gives that cube."""
        E, sigma_y = self.cube(angle_deg)
        return self.scaled(
            **dict.fromkeys(("E_L", "E_R", "E_T", "G_RT", "G_LT", "G_LR"), E_MPa / E),
            **dict.fromkeys(("cap_R", "cap_T", "cap_RT", "cap_along"), sigma_y_MPa / sigma_y),
        )


def ring_axes(angle_deg: float) -> Floats:
    """L, R and T for grain along x, with the radial direction turned from z by that angle."""
    c, s = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return np.array([[1, 0, 0], [0, s, c], [0, -c, s]], dtype=float)


@dataclass(frozen=True, eq=False)
class WoodLaw:
    wood: Wood
    axes: Floats  # L, R and T, a row each

    @cached_property
    def _own_stiffness(self) -> Floats:
        return np.asarray(np.linalg.inv(self.wood.compliance()), dtype=float)

    @cached_property
    def _turn(self) -> Floats:
        return strain_rotation(self.axes)

    @cached_property
    def elastic(self) -> Floats:
        return self._turn.T @ self._own_stiffness @ self._turn

    def unstrained(self, sizes_mm: Floats) -> Floats:
        return np.zeros((len(sizes_mm), 2, 6))

    def respond(self, strain: Floats, history: Floats, tangent: bool) -> Response:
        w, turn = self.wood, self._turn
        caps = np.array([math.inf, w.cap_R, w.cap_T, w.cap_RT, w.cap_along, w.cap_along])
        stress = (strain @ turn.T - history[:, PLASTIC]) @ self._own_stiffness
        history, softened = history.copy(), np.zeros((len(strain) * tangent, 6, 6))
        _return_to_caps(self._own_stiffness, caps, w.hardening, turn, stress, history, softened)
        return Response(stress @ turn, history, softened)


@compiled
def _flow(
    size: float, stiffness: float, cap: float, hardening: float, flowed: float, dense: bool
) -> tuple[float, float]:
    """The plastic strain that brings a stress of this size onto its cap, and the cap's slope there."""
    slope = cap * hardening
    flow = (size - cap - slope * flowed) / (stiffness + slope)
    if dense and flowed + max(flow, 0.0) > DENSE_FROM:
        slope += cap * DENSE_HARDENING
        flow = (size - cap * (1 - DENSE_HARDENING * DENSE_FROM) - slope * flowed) / (stiffness + slope)
    return max(flow, 0.0), slope


@compiled
def _return_to_caps(
    C: Floats, caps: Floats, hardening: float, turn: Floats, stress: Floats, history: Floats, softened: Floats
) -> None:
    """From trial stresses, in place. The caps are met in turn until Poisson's coupling of R and T has died out."""
    flows, slopes, tangent, column = np.zeros(6), np.zeros(6), np.zeros((6, 6)), np.zeros(6)
    for point in range(len(stress)):
        flows[:] = 0.0
        for sweep in range(50):
            moved = 0.0
            for i in range(R, RT if sweep else 6):
                trial = stress[point, i] + C[i, i] * flows[i]
                if abs(trial) <= caps[i] and not flows[i]:
                    continue
                flow, slopes[i] = _flow(
                    abs(trial), C[i, i], caps[i], hardening, history[point, FLOWED, i], i < RT
                )
                change = math.copysign(flow, trial) - flows[i]
                flows[i] += change
                moved += abs(change)
                for j in range(6):
                    stress[point, j] -= C[j, i] * change
            if moved < 1e-13:
                break
        if not flows.any():
            continue
        tangent[:] = C
        for i in range(R, 6):
            history[point, PLASTIC, i] += flows[i]
            history[point, FLOWED, i] += abs(flows[i])
            if flows[i] and len(softened):
                # Each cap that flows takes c cᵀ / (c_i + slope) from the tangent, where c is its column.
                column[:] = tangent[i]
                _add_outer(tangent, column, -1 / (column[i] + slopes[i]))
                _add_outer(softened[point], column @ turn, 1 / (column[i] + slopes[i]))


@compiled
def _add_outer(matrix: Floats, vector: Floats, factor: float) -> None:
    for i in range(6):
        for j in range(6):
            matrix[i, j] += factor * vector[i] * vector[j]
