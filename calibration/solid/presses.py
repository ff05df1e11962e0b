"""Pressing the solid, and woods to try it on."""

import numpy as np

from merikomi.analysis.solid.press import Press, Setup
from merikomi.analysis.solid.wood import Wood
from merikomi.calibration.solid.curves import SolidCurve

TRAVELS_MM = (0.015, 0.035, 0.055, 0.075, 0.1, 0.125, 0.15, 0.18, 0.21, 0.25, 0.3, 0.36, 0.43, 0.52, 0.64)

# The sd of each logarithm between woods. The first six are the CVs of Ooka et al.'s cubes; the rest are assumed.
_SCATTER = {"E_R": 0.16, "E_T": 0.21, "G_RT": 0.42, "cap_R": 0.19, "cap_T": 0.1, "cap_RT": 0.2}
_SCATTER |= {"E_L": 0.2, "G_LR": 0.3, "G_LT": 0.3, "cap_along": 0.25, "hardening": 0.4}


def pressed(
    wood: Wood, angle_deg: float, setup: Setup | None = None, travels_mm: tuple[float, ...] = TRAVELS_MM
) -> SolidCurve:
    """On plane rings."""
    return curve_of(Press.of(wood, angle_deg, setup), travels_mm)


def curve_of(press: Press, travels_mm: tuple[float, ...] = TRAVELS_MM) -> SolidCurve:
    """The unloading slope is the chord from 90 to 50 % of the load, as the tester takes it."""
    stresses = press.stresses(travels_mm)
    top, travel = float(stresses[-1]), travels_mm[-1]
    backs, falls = [0.0], [0.0]
    while falls[-1] < 0.5 * top:
        backs.append(0.54 * top * backs[-1] / falls[-1] if falls[-1] else 0.01)
        falls.append(top - press.stress_at(travel - backs[-1]))
    unloading = 0.4 * top / float(np.ptp(np.interp([0.1 * top, 0.5 * top], falls, backs)))
    return SolidCurve(np.append(0, travels_mm), np.append(0, stresses), unloading)


def drawn_wood(rng: np.random.Generator) -> Wood:
    return Wood().scaled(**{name: float(rng.lognormal(0, sd)) for name, sd in _SCATTER.items()})
