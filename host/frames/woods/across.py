"""What is known of each nuki's E and σy across the grain, and samples of what they may be."""

import math
import zlib
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from merikomi.analysis.core.interval import Z95
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.host.structures.nuki_wood import NukiWood, nuki_wood
from merikomi.host.survey.records import MemberRecord
from merikomi.host.verdicts.result import SURVEYED, TYPED

Pair = tuple[float, float]  # for E and for σy
NONE = (0.0, 0.0)


class Reading(NamedTuple):
    """A pressed member that a wood rests on."""

    member: str
    embedment: Embedment | None  # None where its joints come from its E and σy
    across: NukiWood


@dataclass(frozen=True)
class Wood:
    """Spreads are standard deviations of logarithms."""

    name: str
    source: str  # SURVEYED, GROUP or TYPED
    across: NukiWood
    own_sd: Pair = NONE
    shared: tuple[tuple[str, Pair], ...] = ()  # errors that every wood with the same label has too
    origin: str = TYPED
    pressed_sd: float = 0.0  # σy's own, after three more spots
    upward: Pair = (1.0, 1.0)  # the spreads are those below the values. Above, they are this share of that
    readings: tuple[Reading, ...] = ()
    capped: bool = False  # a group without a pressed beam of its species

    @property
    def values_MPa(self) -> Pair:
        return self.across.values_MPa

    def sample(self, seed: int, index: int) -> Pair:
        """E and σy err together, which gives the widest range of stiffness and strength at once."""
        off = np.sum([normal(seed, index, label) * np.array(sd) for label, sd in self._errors], axis=0)
        return pair(np.exp(np.where(off > 0, off * self.upward, off)) * self.values_MPa)

    def errors(self, seed: int, index: int) -> Pair:
        """In that sample's ln σy: the part that more presses could remove, and the profile's."""
        parts = [normal(seed, index, label) * sd[1] for label, sd in self._errors]
        return parts[0] + sum(parts[2:]), sum(parts[1:2])

    def deviate(self, seed: int, index: int) -> float:
        """How many standard deviations that sample's σy lies above its median."""
        return sum(self.errors(seed, index)) / (math.hypot(*(sd[1] for _, sd in self._errors)) or 1.0)

    @property
    def _errors(self) -> list[tuple[str, Pair]]:
        """Whatever was typed has one error for the whole frame."""
        return [(TYPED if self.source == TYPED else f"own {self.name}", self.own_sd), *self.shared]


@lru_cache(maxsize=4096)
def normal(seed: int, index: int, label: str) -> float:
    """The same whatever else is sampled, and on whichever machine."""
    return float(np.random.default_rng([seed, index, zlib.crc32(label.encode(errors="replace"))]).normal())


def surveyed_wood(record: MemberRecord, by_cubes: bool = False) -> Wood:
    """A route's error is its formula's, so only a cube's E and σy share the profile's."""
    across, estimate = nuki_wood(record, by_cubes=by_cubes), record.estimate
    assert estimate.profile_half
    halves, above = np.log(
        [(e.value / e.low, e.high / e.value) for e in (across.E_MPa, across.sigma_y_MPa)]
    ).T
    shared = np.minimum(NONE if across.route else estimate.profile_half, halves)
    own = np.sqrt(np.square(halves) - shared**2) / Z95
    # No spot tells a ring direction
    scatter = max(0.0, min(above[1], halves[1]) ** 2 - shared[1] ** 2) / Z95**2
    return Wood(
        record.member.name,
        SURVEYED,
        across,
        pair(own),
        ((f"profile {record.profile}", pair(shared / Z95)),),
        record.origin,
        math.sqrt(max(0.0, own[1] ** 2 - scatter * 3 / (estimate.spots_used + 3))),
        pair(above / halves),
        (Reading(record.member.name, estimate.embedment if across.route else None, across),),
    )


def pair(values: np.ndarray) -> Pair:
    return float(values[0]), float(values[1])
