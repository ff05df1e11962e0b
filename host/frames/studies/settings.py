"""The settings of an assessment that are not in the hall's description, as people type them."""

import math
import unicodedata
from dataclasses import dataclass

import numpy as np

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.one_mass import DAMAGE_DRIFT, Site
from merikomi.analysis.frame.shake import DAMPING, GroundMotion
from merikomi.host.frames.files.fields import unusual

_LIMITS = (1 / 1000, 1 / 5)
_SLIGHT_GAL = 20


@dataclass(frozen=True)
class Settings:
    soil: int = 2
    zone: float = 1.0
    limit_rad: float = 1 / 30
    samples: int = 100
    seed: int = 0
    direction: str = "x"
    damping: float = DAMPING
    step_s: float | None = None
    rare_limit_rad: float = DAMAGE_DRIFT

    @property
    def site(self) -> Site:
        return Site(self.soil, self.zone)


def typed_limit(text: str) -> float:
    """1/15, or the same in rad."""
    above, slash, below = (
        unicodedata.normalize("NFKC", text).lower().removesuffix("rad").replace("⁄", "/").partition("/")
    )
    try:
        limit = float(above) / float(below) if slash else float(above)
    except (ValueError, ZeroDivisionError):
        limit = math.nan
    if not _LIMITS[0] <= limit <= _LIMITS[1]:
        raise MerikomiError(
            msg("the limit is a drift from 1/1000 to 1/5, such as 1/30 or 0.033, not '{text}'", text=text)
        )
    return limit


def questioned(settings: Settings, motion: GroundMotion | None) -> list[str]:
    """A sentence for each that is kinder to the building than is usual."""
    found: list[str] = []
    if settings.limit_rad > 1 / 14.9:
        found.append(msg("The limit of the drift is beyond 1/15, the most that is usual."))
    if settings.rare_limit_rad > 1 / 119:
        found.append(msg("The limit for damage is beyond 1/120, which is the usual one."))
    if settings.zone < 0.7:
        found.append(unusual(msg("Zone factor"), settings.zone, (0.7, 1.2)))
    if motion and settings.damping > 0.05:
        found.append(
            msg("The viscous damping is over 0.05, although joints and walls lose their own energy besides.")
        )
    if motion and (gal := float(np.abs(motion.acceleration[:, :2]).max()) / 10) < _SLIGHT_GAL:
        found.append(
            msg("The record's level peak is only {gal:.3g} gal. Check its unit and its scale.", gal=gal)
        )
    return found
