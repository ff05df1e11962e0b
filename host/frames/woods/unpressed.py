"""The wood of a nuki that was not pressed: like the pressed beams of its species. See docs/press-to-joint.md."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, geometric_mean

import numpy as np

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.interval import Z95, Estimate
from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.group import pooled_sd
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.estimate.species import species_name
from merikomi.calibration.files.origin import least_real
from merikomi.calibration.profiles.built_in import published_embedment
from merikomi.calibration.profiles.published import published_presses
from merikomi.host.frames.woods.across import Pair, Wood, pair, surveyed_wood
from merikomi.host.structures.members import over_an_unsound_core
from merikomi.host.structures.nuki_wood import NukiWood
from merikomi.host.survey.faces import is_beam
from merikomi.host.survey.records import MemberRecord
from merikomi.host.verdicts.result import GROUP

# The pressed species that count as a nuki's own. One that names none is taken for hinoki, as the built-in profile does.
_STANDS_FOR = {"hinoki": ["hinoki", ""], "": ["hinoki", "", "sugi"]}


def unpressed_wood(species: str, records: Sequence[MemberRecord], by_cubes: bool = False) -> Wood:
    """It has no name yet. Where its species, or a pressed member's, is not known, the weakest reading counts."""
    species, pressed = species_name(species), [record for record in records if record.E_MPa]
    alike = [r for r in pressed if not species or species_name(r.member.species) in ("", species)]
    if not alike:
        raise MerikomiError(
            msg(
                "no member of its species has been pressed. Give --survey with one, or type E_MPa and sigma_y_MPa."
            )
        )
    if not any(record.estimate.embedment for record in alike):
        return _like(alike, species, True)  # as results of earlier methods were signed: posts count too
    beams = [record for record in alike if is_beam(record.member)]
    groups = _by_species(beams or alike)
    wood = min(
        (_like(group, species, by_cubes) for group in groups), key=lambda each: math.prod(each.values_MPa)
    )
    is_its_own = any(species_name(r.member.species) in _STANDS_FOR.get(species, [species]) for r in beams)
    return wood if is_its_own else _no_better_than_published(wood)


def with_unsound_core(wood: Wood) -> Wood:
    E, sigma_y = (over_an_unsound_core(each) for each in (wood.across.E_MPa, wood.across.sigma_y_MPa))
    own_sd = pair(np.hypot(wood.own_sd, E.halves[0] / Z95))
    return replace(wood, across=_at(wood.across, (E.value, sigma_y.value)), own_sd=own_sd)


def _by_species(records: Sequence[MemberRecord]) -> list[list[MemberRecord]]:
    """Each species alone, and with the members that name none."""
    named: dict[str, list[MemberRecord]] = {}
    for record in records:
        named.setdefault(species_name(record.member.species), []).append(record)
    unnamed = named.pop("", [])
    groups = [named[name] for name in sorted(named)]
    return [*groups, *(group + unnamed for group in groups if unnamed)] or [unnamed]


def _like(records: Sequence[MemberRecord], species: str, by_cubes: bool) -> Wood:
    """Their geometric mean, with their scatter and the error of that mean."""
    by_cubes = by_cubes or not all(record.estimate.embedment for record in records)
    group = [surveyed_wood(record, by_cubes) for record in records]
    logs = np.log([wood.values_MPa for wood in group])
    spread = np.array([pooled_sd(column.tolist()) for column in logs.T])
    labels = [wood.shared[0][0] for wood in group]
    profile = (max(labels, key=labels.count), pair(np.mean([wood.shared[0][1] for wood in group], axis=0)))
    least_sure = max((wood.across for wood in group), key=lambda each: each.route_sd)
    return Wood(
        "",
        GROUP,
        _at(replace(least_sure, rings=""), pair(np.exp(logs.mean(axis=0)))),
        pair(np.hypot(spread, np.mean([wood.own_sd for wood in group], axis=0))),
        (profile, (f"group {species}", pair(spread / math.sqrt(len(group))))),
        least_real(wood.origin for wood in group),
        fmean(wood.own_sd[1] for wood in group),
        pair(np.mean([wood.upward for wood in group], axis=0)),
        tuple(reading for wood in group for reading in wood.readings),
    )


def _no_better_than_published(wood: Wood) -> Wood:
    """Posts, or beams of no known species, say little of a nuki. They may only lower the published hinoki's."""
    most = Route().wood_MPa(*published_embedment()) if wood.across.route else _published_cubes()
    across = _at(replace(wood.across, other_face=True), pair(np.minimum(wood.values_MPa, most)))
    return replace(wood, across=across, capped=True)


def _published_cubes() -> Pair:
    woods = [press.wood for press in published_presses()]
    return geometric_mean(wood.E_MPa for wood in woods), geometric_mean(wood.sigma_y_MPa for wood in woods)


def _at(wood: NukiWood, values_MPa: Pair) -> NukiWood:
    E, sigma_y = (Estimate.around(value, 0) for value in values_MPa)
    return replace(wood, E_MPa=E, sigma_y_MPa=sigma_y)
