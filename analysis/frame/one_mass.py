"""A frame as one mass on one spring, and what an earthquake asks of it, by the limit-strength method (限界耐力計算).

With δ each mass's sway and Q the shear, the frame is one mass Mu = (Σmδ)² / Σmδ² that has moved Σmδ² / Σmδ under
an acceleration Q / Mu. The demand is S₀ Gs Z Fh q, at the secant period.
"""

import math
from dataclasses import dataclass

import numpy as np

from merikomi.analysis.core.curve import Floats

RARE, VERY_RARE = EARTHQUAKES = ("rare", "very_rare")
_RARE_SHARE = 0.2  # of the very rare earthquake's spectrum
DAMAGE_DRIFT = 1 / 120
ONE_MODE_MASS = 0.75  # the least share of the mass that one mode should move; q makes up for less
_VISCOUS, _HYSTERETIC = 0.05, 0.2
_MOST_HYSTERETIC = 0.1  # what Nakaji's frames and walls lost in a repeated cycle


@dataclass(frozen=True)
class Site:
    soil: int = 2
    zone: float = 1.0


@dataclass(frozen=True)
class Point:
    """The frame as one mass on one spring."""

    drift: float  # of the worst storey
    shear_N: float
    displacement_mm: float
    acceleration_m_per_s2: float
    period_s: float
    damping: float
    demand_m_per_s2: float  # of the very rare earthquake, at this period and damping
    rare_demand_m_per_s2: float  # which damping does not reduce
    mass_share: float  # Mu / M
    Gs: float
    Fh: float
    q: float
    undamaged_s: float  # T₀

    def demand(self, earthquake: str) -> float:
        return self.rare_demand_m_per_s2 if earthquake == RARE else self.demand_m_per_s2


def bedrock_spectrum(period_s: float) -> float:
    """S₀ of the very rare earthquake, in m/s²."""
    return min(3.2 + 30 * period_s, 8, 5.12 / period_s)


def amplification(period_s: float, soil: int) -> float:
    """Gs."""
    if soil == 1:
        return min(max(0.864 / period_s, 1.35), 1.5)
    return min(max(1.5 * period_s / 0.64, 1.5), 2.025 if soil == 2 else 2.7)


def reduction(damping: float) -> float:
    """Fh."""
    return 1.5 / (1 + 10 * damping)


def demand(period_s: float, damping: float, site: Site) -> float:
    """The very rare earthquake's spectrum at the surface, in m/s²."""
    return bedrock_spectrum(period_s) * amplification(period_s, site.soil) * site.zone * reduction(damping)


def next_point(
    before: list[Point], drift: float, shear_N: float, masses: Floats, moved: Floats, site: Site
) -> Point:
    """h = 0.05 + 0.2 (1 − T₀ / T), with T₀ the secant period at the drift of first damage."""
    displacement_mm = float(masses @ moved**2 / (masses @ moved))
    effective = float(masses @ moved) / displacement_mm
    period_s = 2 * math.pi * math.sqrt(displacement_mm * effective / shear_N)
    undamaged_s = float(
        np.interp(
            DAMAGE_DRIFT, [*(p.drift for p in before), drift], [*(p.period_s for p in before), period_s]
        )
    )
    damping = _VISCOUS + min(_HYSTERETIC * max(0.0, 1 - undamaged_s / period_s), _MOST_HYSTERETIC)
    share = effective / float(masses.sum())
    q = max(1.0, ONE_MODE_MASS / share)
    return Point(
        drift=drift,
        shear_N=shear_N,
        displacement_mm=displacement_mm,
        acceleration_m_per_s2=shear_N / effective / 1000,
        period_s=period_s,
        damping=damping,
        demand_m_per_s2=q * demand(period_s, damping, site),
        rare_demand_m_per_s2=q * _RARE_SHARE * demand(period_s, _VISCOUS, site),
        mass_share=share,
        Gs=amplification(period_s, site.soil),
        Fh=reduction(damping),
        undamaged_s=undamaged_s,
        q=q,
    )
