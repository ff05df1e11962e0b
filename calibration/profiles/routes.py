"""Calibrating the route from a press to a joint, on tested joints or on a larger plate. See docs/calibration.md."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.corrections import Section
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.member import MemberEstimate, estimate_member
from merikomi.analysis.estimate.profile import Profile
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.joints.nuki import NukiJoint
from merikomi.analysis.joints.pressed import pressed_response
from merikomi.analysis.press.spot import SpotResult

JOINTS, PLATES = "joints", "plates"
LARGER = 1.5  # a plate must be this many times another's side to tell of the step
PUBLISHED_SERIES = 5  # what the published step counts for, in members

_USUAL_JOINT, _USUAL_ROTATIONS = NukiJoint(30, 120, 120, 0.4), (1 / 120, 1 / 60, 1 / 30)
_DOUBTERS = 2  # a gain above 1 is shared with this many members that found none
_TOGETHER = 0.1  # the weight that keeps the two gains alike, where the rotations cannot tell them apart


class Presses(NamedTuple):
    """A member's fitted presses, all made with one plate."""

    name: str
    section: Section
    spots: tuple[SpotResult, ...]


class Point(NamedTuple):
    """On a joint's curve."""

    joint: NukiJoint
    rotation_rad: float
    moment_Nmm: float


@dataclass(frozen=True)
class RouteCheck:
    """`bias` and `rms` are of ln(predicted / measured) moments: before calibrating, and with each member left out."""

    plate_mm: float
    against: str  # JOINTS or PLATES
    members: int
    bias: float
    rms: float
    factor_on_E: float
    factor_on_sigma_y: float
    sd: float  # that the profile gives its joints

    @property
    def text(self) -> str:
        return msg(
            "Joints from the {plate_mm:g} mm plate were calibrated against {what}, on {members} members. They read "
            "{bias:+.0%} before, and are now off by {rms:.0%}. Their interval allows for {sd:.0%}.",
            what=msg("tested joints") if self.against == JOINTS else msg("a larger plate"),
            plate_mm=self.plate_mm,
            members=self.members,
            bias=math.expm1(self.bias),
            rms=self.rms,
            sd=self.sd,
        )


class _Case(NamedTuple):
    embedment: Embedment
    points: Sequence[Point]


def with_routes(
    profile: Profile, pressed: Sequence[Presses], tested: Mapping[str, Sequence[Point]]
) -> tuple[Profile, list[RouteCheck]]:
    """A route for each plate: by two members' tested joints, or else by the largest plate that two share."""
    by_plate: dict[float, dict[str, Embedment]] = {}
    for each in sorted(pressed, key=lambda each: -each.spots[0].plate_mm):
        by_plate.setdefault(each.spots[0].plate_mm, {})[each.name] = embedment_by(profile, each)
    routes, checks = dict[float, Route](), list[RouteCheck]()
    for plate_mm, members in by_plate.items():
        choices = [(JOINTS, tested)] + [
            (PLATES, {name: _foretold(each, route) for name, each in by_plate[larger_mm].items()})
            for larger_mm, route in routes.items()
            if larger_mm >= LARGER * plate_mm
        ]
        routes[plate_mm] = Route(plate_mm)
        for against, known in choices:
            cases = [_Case(each, known[name]) for name, each in members.items() if name in known]
            if len(cases) >= 2:
                routes[plate_mm], check = _calibrated(Route(plate_mm), cases, against)
                checks.append(check)
                break
    if not checks:
        return profile, []
    provenance = {**profile.provenance, "joint_calibration": list(map(asdict, checks))}
    return replace(profile, routes=tuple(routes.values()), provenance=provenance), checks


def estimate_by(profile: Profile, presses: Presses) -> MemberEstimate:
    depth_mm, width_mm, is_round, rings = presses.section
    return estimate_member(presses.spots, depth_mm, profile, "", rings, width_mm, is_round)


def embedment_by(profile: Profile, presses: Presses) -> Embedment:
    """Unknown rings are taken as radial. A survey's safe guess would read low here, and so raise the route."""
    section = presses.section._replace(rings=presses.section.rings or "LR")
    embedment = estimate_by(profile, presses._replace(section=section)).embedment
    assert embedment
    return embedment


def moment_Nmm(embedment: Embedment, route: Route, joint: NukiJoint, rotation_rad: float) -> float:
    stiffness, stress = embedment.stiffness_MPa_per_mm.value, embedment.crushing_stress_MPa.value
    return pressed_response(joint, stiffness, stress, route).moment_Nmm(rotation_rad)


def _foretold(embedment: Embedment, route: Route) -> list[Point]:
    return [
        Point(_USUAL_JOINT, at, moment_Nmm(embedment, route, _USUAL_JOINT, at)) for at in _USUAL_ROTATIONS
    ]


def _calibrated(route: Route, cases: Sequence[_Case], against: str) -> tuple[Route, RouteCheck]:
    """A larger plate is still no joint, so its members never count for more than the published ones do."""
    gains = _gains(route, cases)
    # Each member's errors as linear in the gains, which is near enough for leaving one out.
    lines = [_linearised(route, case, gains) for case in cases]
    squares = []
    for left_out, (offsets, slopes) in enumerate(lines):
        others = _safely(_solved([*lines[:left_out], *lines[left_out + 1 :]]), len(cases) - 1)
        squares.append(float(np.mean((offsets + slopes @ others) ** 2)))
    own, weight = fmean(squares), len(cases) if against == JOINTS else min(len(cases), PUBLISHED_SERIES)
    pooled = (PUBLISHED_SERIES * route.step_sd**2 + weight * own) / (PUBLISHED_SERIES + weight)
    on_E, on_stress = np.exp(_safely(gains, len(cases))).tolist()
    found = replace(route.scaled(on_E, on_stress), step_sd=math.sqrt(max(own, pooled)), members=len(cases))
    bias = fmean(float(_errors(route, case, np.zeros(2)).mean()) for case in cases)
    return found, RouteCheck(
        route.plate_mm, against, len(cases), bias, math.sqrt(own), on_E, on_stress, found.sd
    )


def _gains(route: Route, cases: Sequence[_Case]) -> Floats:
    """On ln E′ and ln σy′: least squares of ln M by Gauss and Newton, with each member counting once."""
    gains = np.zeros(2)
    for _ in range(5):
        gains = _solved([_linearised(route, case, gains) for case in cases])
    return gains


def _solved(lines: Sequence[tuple[Floats, Floats]]) -> Floats:
    normal, pull = _TOGETHER**2 * np.array([[1.0, -1], [-1, 1]]), np.zeros(2)
    for offsets, slopes in lines:
        normal += slopes.T @ slopes / len(offsets)
        pull -= slopes.T @ offsets / len(offsets)
    return np.asarray(np.linalg.solve(normal, pull), dtype=float)


def _safely(gains: Floats, members: int) -> Floats:
    """A few members may lower a joint all the way, but raise it only in part."""
    return np.where(gains > 0, gains * members / (members + _DOUBTERS), gains)


def _linearised(route: Route, case: _Case, gains: Floats) -> tuple[Floats, Floats]:
    """The errors at no gain, and their slopes, as seen from these gains. Doubling E′ and σy′ doubles a moment."""
    here, step = _errors(route, case, gains), 0.01
    by_E = (_errors(route, case, gains + np.array([step, 0])) - here) / step
    slopes = np.column_stack([by_E, 1 - by_E])
    return here - slopes @ gains, slopes


def _errors(route: Route, case: _Case, gains: Floats) -> Floats:
    route = route.scaled(*np.exp(gains).tolist())
    return np.log(
        [moment_Nmm(case.embedment, route, p.joint, p.rotation_rad) / p.moment_Nmm for p in case.points]
    )
