"""What the nuki formula is given for its wood: a member's own press, or else a cube's E and σy."""

import math
from dataclasses import dataclass, replace

from merikomi.analysis.core.flags import Flag
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.estimate.species import species_name
from merikomi.analysis.joints.nuki import NukiJoint, method_sd
from merikomi.analysis.joints.pressed import route_shape
from merikomi.analysis.joints.shape import Shape, joint_shape
from merikomi.calibration.profiles.published import table
from merikomi.host.structures.members import no_estimate, with_its_core
from merikomi.host.survey.faces import is_along_depth
from merikomi.host.survey.records import MemberRecord

PRESS, CUBE = "press", "cube"
# On the solid, by `bench route`: how far a press on the side misses the joint, as the sd of a logarithm; and the
# stiffness of a tangential face over that of the radial one beside it.
OTHER_FACE_SD, OFF_RADIAL = 0.25, 0.65
_OTHER_SPECIES_SD = 0.1  # policy: only hinoki has shown the step between plates


@dataclass(frozen=True)
class NukiWood:
    """With a route, the values are its E′ and σy′. Without one they are a cube's, in that ring direction."""

    E_MPa: Estimate
    sigma_y_MPa: Estimate
    rings: str = ""
    route: Route | None = None
    other_face: bool = False  # it was not pressed on the face that the joint loads
    other_species: bool = False  # than the one that the route rests on
    face_factor: float = 1.0  # by which E′ has been lowered for its face

    @classmethod
    def exactly(cls, values_MPa: tuple[float, float], rings: str = "") -> "NukiWood":
        E, sigma_y = (Estimate.around(value, 0) for value in values_MPa)
        return cls(E, sigma_y, rings)

    @property
    def values_MPa(self) -> tuple[float, float]:
        return self.E_MPa.value, self.sigma_y_MPa.value

    @property
    def route_sd(self) -> float:
        allowances = (OTHER_FACE_SD * self.other_face, _OTHER_SPECIES_SD * self.other_species)
        return math.hypot(self.route.sd, *allowances) if self.route else 0.0

    def scaled(self, share: float) -> "NukiWood":
        return replace(self, E_MPa=self.E_MPa.scaled(share), sigma_y_MPa=self.sigma_y_MPa.scaled(share))

    def in_joint(self, joint: NukiJoint) -> "NukiWood":
        factor = self.route.in_post(joint.depth_ratio) if self.route else 1
        return replace(self, E_MPa=self.E_MPa.scaled(factor))

    def shape(self, joint: NukiJoint) -> Shape:
        return route_shape(joint) if self.route else joint_shape(self.rings, joint.depth_ratio)

    def method_sd(self, joint: NukiJoint, shape: Shape) -> float:
        return self.route_sd or method_sd(joint, shape)


def nuki_wood(
    record: MemberRecord, depth_mm: float | None = None, rings: str = "", by_cubes: bool = False
) -> NukiWood:
    """For a joint of that depth, loaded in that ring direction. A result of an earlier method has only its cubes."""
    member, embedment = record.member, record.estimate.embedment
    if by_cubes or not embedment:
        E, sigma_y = (with_its_core(each, member) for each in cubes_across(record, rings))
        return NukiWood(E, sigma_y, rings or member.rings)
    E, sigma_y = (with_its_core(each, member) for each in embedment.wood_MPa())
    other_face = _is_off_face(record, depth_mm) or (bool(rings) and member.rings not in ("", rings))
    may_be_softer = member.rings in ("LR", "") or (member.rings, rings) == ("LT", "LTR")
    factor = OFF_RADIAL if other_face and may_be_softer else 1.0
    other_species = species_name(member.species) not in ("", "hinoki") and (
        not embedment.route.members or Flag.OUTSIDE_SPECIES in record.flags
    )
    return NukiWood(
        E.scaled(factor), sigma_y, member.rings, embedment.route, other_face, other_species, factor
    )


def _is_off_face(record: MemberRecord, depth_mm: float | None) -> bool:
    if depth_mm is None:
        return Flag.SIDE_FACE in record.flags
    return record.says_side or not is_along_depth(record.member, depth_mm)


def cubes_across(record: MemberRecord, rings: str) -> tuple[Estimate, Estimate]:
    """The member's E and σy for a load in that ring direction, which need not be that of its presses.

    They go by hinoki's published cubes, and only ever down.
    """
    E, sigma_y, own, found = record.E_MPa, record.sigma_y_MPa, record.member.rings, record.estimate
    if E is None or sigma_y is None:
        raise no_estimate(record, msg("E and σy"))
    if rings == "LTR" and found.E_if_oblique_MPa and found.sigma_y_if_oblique_MPa:
        return E.scaled(found.E_if_oblique_MPa / E.value), sigma_y.scaled(
            found.sigma_y_if_oblique_MPa / sigma_y.value
        )
    if not rings or rings == own or (not own and rings != "LTR"):
        return E, sigma_y
    cubes = {row["rings"]: row for row in table("hinoki_small_specimens")}
    E_share, stress_share = (
        min(1, float(cubes[rings][key]) / float(cubes[own or "LT"][key])) for key in ("E_MPa", "sigma_y_MPa")
    )
    return E.scaled(E_share), sigma_y.scaled(stress_share)
