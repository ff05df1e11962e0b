"""Capacity curves and checks with round numbers, made without pushing a frame."""

from dataclasses import replace

import numpy as np

from merikomi.analysis.frame.limit_strength import Capacity, State
from merikomi.analysis.frame.one_mass import Point
from merikomi.analysis.frame.push import Push
from merikomi.analysis.frame.solver.structure import Damage
from merikomi.host.verdicts.result import Check

# The drift, the acceleration and the very rare earthquake's demand. They meet at a drift of 0.025.
RISING = ((0.01, 2, 6), (0.02, 4, 5), (0.04, 6, 3), (0.08, 5, 2))
TOO_WEAK = ((0.01, 2, 6), (0.02, 4, 5), (0.04, 3, 5), (0.08, 1, 4))  # at best 0.8 of the demand


def point(drift, acceleration=1, demand=4, period_s=1):
    """Of one tonne, 3 m up. The rare earthquake asks for 0.5 m/s²."""
    shear_N, sway_mm = 1000 * acceleration, 3000 * drift
    return Point(drift, shear_N, sway_mm, acceleration, period_s, 0.05, demand, 0.5, 1, 1.5, 1, 1, 1)


def damage(member, kind="rupture", part="timber", cause="bending"):
    return Damage(kind, member, part, (0, 0, 0), cause)


def curve(rows=RISING, events=(), direction="x", sense=1, storeys=None):
    """Each event follows the drift at which it happens. `storeys` have their shares of the worst one's drift.

    A foot lifts by 100 mm times the drift.
    """
    storeys = storeys or {("foot", "head"): 1}

    def state(drift):
        drifts, happened = drift * np.array([*storeys.values()]), sum(at <= drift for at, _ in events)
        return State(drifts, None, np.array([0, 100 * drift]), None, None, None, happened)

    push = Push(None, events=[(each, 0, 0) for _, each in events])
    points, states = [point(*row) for row in rows], [state(row[0]) for row in rows]
    return Capacity(direction, sense, push, [*storeys], 1000, 3000, state(0), points, states)


def check(drift, earthquake="very_rare", direction="x", **changes):
    """Against a limit of 0.03."""
    ok = drift is not None and drift <= 0.03
    found = Check(direction, earthquake, drift, 0.03, ok, None, None, "drift", None, 1, None, None, {})
    return replace(found, **changes)
