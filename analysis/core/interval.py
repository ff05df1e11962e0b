"""A number with its 90 % interval, and one-sided tolerance limits."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg

Z95 = NormalDist().inv_cdf(0.95)  # standard deviations to either end of a 90 % interval


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, sd: float) -> "Estimate":
        """Of a positive value whose logarithm has that standard deviation."""
        return cls(value, value, value).widened(sd)

    @property
    def halves(self) -> tuple[float, float]:
        """How far the interval of a positive value reaches down and up, in logarithms."""
        return math.log(self.value / self.low), math.log(self.high / self.value)

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor)

    def widened(self, sd: float) -> "Estimate":
        """With an independent error added to a positive value. `sd` is that of its logarithm."""
        return self.reaching(Z95 * sd, Z95 * sd)

    def reaching(self, down: float, up: float) -> "Estimate":
        """With these added to the halves of its interval, in quadrature of logarithms."""
        below, above = map(math.hypot, self.halves, (down, up))
        return Estimate(self.value, self.value * math.exp(-below), self.value * math.exp(above))

    def covers(self, truth: float) -> bool:
        return self.low <= truth <= self.high


def tolerance_factor(count: int) -> float:
    """K in mean - K s: the lower 5 % value at 75 % confidence, from `count` normal observations."""
    from scipy.special import nctdtrit, ndtri

    if count < 2:
        raise MerikomiError(msg("a tolerance limit needs at least two values"))
    root = count**0.5
    return float(nctdtrit(count - 1, ndtri(0.95) * root, 0.75) / root)
