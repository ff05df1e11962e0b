"""A member's spots, gathered into what a profile is conditioned on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.estimate.corrections import STRESS, Section
from merikomi.analysis.estimate.profile import (
    PlateModel,
    Profile,
    covariates,
    earlier_features,
    spot_features,
)
from merikomi.analysis.press.spot import SpotResult, is_short_of_knee

DEPTH_MARGIN = 1.6

_UNLIKE_Z = 3.5
_UNLIKE_LOG = math.log(1.3)
_LATEWOOD_LOG = math.log(1.2)  # policy: two standard deviations of the published spots' crushing stress


@dataclass(frozen=True)
class Evidence:
    centre: Floats  # the spots' mean features
    known: dict[str, float]  # covariates
    scatter: Floats  # the covariance of one spot's features
    weights: Floats  # of the spots
    unlike: list[bool]  # which of them count for less as outliers either way,
    on_latewood: list[bool]  # and which as high on a flat-sawn face

    @property
    def count(self) -> float:
        """How many spots of full weight these are worth."""
        return float(self.weights.sum() ** 2 / (self.weights @ self.weights))

    def mean(self, values: Sequence[float] | Floats) -> Floats:
        """Of something that each spot has."""
        return np.asarray(np.tensordot(self.weights, values, 1) / self.weights.sum())


def gathered(spots: Sequence[SpotResult], section: Section, profile: Profile, model: PlateModel) -> Evidence:
    """From spots that have a fit."""
    # A plate feels less and less of a deeper member, so what a profile learnt of depth stops where its evidence does.
    felt_mm = min(section.depth_mm, DEPTH_MARGIN * model.depth_range_mm[1])
    if profile.corrections:
        x = np.array([spot_features(spot, section, profile.corrections) for spot in spots])
    else:
        x = np.array([earlier_features(spot, felt_mm, profile.method) for spot in spots])
    agreement = _agreement(x, model)
    may_be_flat_sawn = section.rings == "LR" or (not section.rings and model.asks_rings)
    latewood = _off_latewood(x) if profile.method > 3 and may_be_flat_sawn else np.ones(len(x))
    weights = agreement * latewood
    centre = weights @ x / weights.sum()
    scatter = model.spot_covariance * _extra_scatter(x - centre, weights, model)
    for spot in spots:
        if profile.method == 1 and spot.fit and is_short_of_knee(spot.fit):
            scatter = scatter + np.diag(np.square(spot.fit.log_errors)) / len(spots)
    known = covariates(felt_mm, section.rings, spots, model.press_range_mm)
    return Evidence(centre, known, scatter, weights, (agreement < 1).tolist(), (latewood < 1).tolist())


def _off_latewood(x: Floats) -> Floats:
    """A weight a spot. A band of latewood under the plate makes a spot far too strong, and nothing as far too weak."""
    excess = (x[:, STRESS] - median_low(x[:, STRESS])) / _LATEWOOD_LOG
    return np.asarray(1 / np.maximum(excess, 1) ** 2)


def _agreement(x: Floats, model: PlateModel) -> Floats:
    """A weight a spot: 1, or less for one whose stiffness or stress is far from the others'."""
    weights = np.ones(len(x))
    if len(x) < 3:
        return weights
    usual = np.diag(model.spot_covariance)[:2]
    pooled = 2 + model.members * (model.spots_per_member - 1) / 20  # the profile's say against the member's
    for i in range(len(x)):
        others = np.delete(x[:, :2], i, axis=0)
        middle = np.median(others, axis=0)
        seen = (1.48 * np.median(np.abs(others - middle), axis=0)) ** 2
        free = len(others) - 1
        sd = np.sqrt((pooled * usual + free * seen) / (pooled + free) * (1 + 1 / len(others)))
        excess = np.abs(x[i, :2] - middle) / np.maximum(_UNLIKE_Z * sd, _UNLIKE_LOG)
        if excess.max() > 1:
            weights[i] = 0.5 / excess.max() ** 2
    return weights


def _extra_scatter(deviations: Floats, weights: Floats, model: PlateModel) -> float:
    """How much more these spots scatter than the profile's did, beyond what chance often gives."""
    squares = weights @ np.square(deviations[:, :2]) / np.diag(model.spot_covariance)[:2]
    return max(1.0, float((8 + squares.sum()) / (8 + 2 * (len(weights) - 1)) / 1.3))
