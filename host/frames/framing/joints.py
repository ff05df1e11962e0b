"""The joints of a frame's file, and the wood of each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import ring_direction
from merikomi.analysis.frame.model import Joint
from merikomi.analysis.frame.springs import linear_joint, nuki_joint
from merikomi.analysis.joints.nuki import DEFAULT_FRICTION, NukiJoint, NukiResponse, nuki_response
from merikomi.analysis.joints.shape import Shape
from merikomi.host.frames.files.fields import Fields
from merikomi.host.frames.woods.across import TYPED, Pair, Wood, pair, surveyed_wood
from merikomi.host.frames.woods.along import wood_across
from merikomi.host.frames.woods.unpressed import unpressed_wood, with_unsound_core
from merikomi.host.structures.nuki import SHAPE
from merikomi.host.structures.nuki_wood import NukiWood, nuki_wood
from merikomi.host.survey.entities import name_key
from merikomi.host.survey.records import MemberRecord

_SIZES = ("column_width_mm", "beam_width_mm", "beam_depth_mm", "end_distance_mm", "gap_mm", "neck_depth_mm")
_WOOD = ("E_MPa", "sigma_y_MPa", "member", "unsurveyed", "species", "rings")
_USUAL_SHAPE = {"gamma_H": (0.8, 6), "eta": (1, 10), "C": (8, 150)}


@dataclass(frozen=True)
class Nuki:
    sizes: NukiJoint
    shape: Shape
    share: float
    wood: str
    formula_sd: float
    gap_mm: float = 0.0
    neck_mm: tuple[float, float] | None = None
    lowered: Pair = (1.0, 1.0)  # what this joint's face, rings and post make of its wood's E and σy

    def response(self, values_MPa: Pair, friction: float = 1.0) -> NukiResponse:
        sizes = replace(self.sizes, friction=min(1.0, friction * self.sizes.friction))
        E, sigma_y = (value * share for value, share in zip(values_MPa, self.lowered, strict=True))
        return nuki_response(sizes, E, sigma_y, self.shape)

    def joint(
        self, values_MPa: Pair, formula_error: float = 0.0, friction: float = 1.0, more_gap_mm: float = 0.0
    ) -> Joint:
        """`formula_error` is in standard deviations, and `friction` a factor."""
        factor, gap_mm = (
            self.share * math.exp(formula_error * self.formula_sd),
            max(0.0, self.gap_mm + more_gap_mm),
        )
        joint = nuki_joint(self.sizes, self.response(values_MPa, friction), factor, gap_mm)
        return replace(joint, neck_mm=self.neck_mm)


class Joints:
    def __init__(self, given: Mapping[str, Fields], records: Sequence[MemberRecord]) -> None:
        self.given, self._records = given, {name_key(record.member.name): record for record in records}
        self.nukis: dict[tuple[str, int], Nuki] = {}
        self.woods: dict[str, Wood] = {}
        self.names: dict[tuple[str, int], str] = {}
        self._groups: dict[tuple[str, bool], Wood] = {}
        self._made: dict[Nuki, Joint] = {}

    def joint(self, name: str, place: tuple[str, int], width_mm: float, depth_mm: float) -> Joint:
        """`place` is its member and which end, and the sizes are that member's."""
        given, self.names[place] = self.given[name], name
        if "stiffness_Nmm_per_rad" in given:
            given.allow("stiffness_Nmm_per_rad")
            return linear_joint(given.number("stiffness_Nmm_per_rad", 0, 1e16))
        given.allow(*_SIZES, *_WOOD, *SHAPE, "friction", "share")
        sizes = NukiJoint(
            given.number("beam_width_mm", 5, 5000, width_mm, usual=(0, width_mm)),
            given.number("beam_depth_mm", 5, 5000, depth_mm, usual=(0, depth_mm)),
            given.number("column_width_mm", 5, 5000),
            given.number("friction", 0, 1, DEFAULT_FRICTION, usual=(0, 0.7)),
            given.number("end_distance_mm", 0, 1e6, math.inf, usual=(5, 1e6), or_zero=True),
        )
        typed = {key: given.number(key, 0.01, 1000, usual=_USUAL_SHAPE[key]) for key in SHAPE if key in given}
        neck_mm = (sizes.beam_width_mm, given.number("neck_depth_mm", 1, depth_mm, sizes.beam_depth_mm))
        wood, across = self._wood(name, given, sizes.beam_depth_mm)
        wood, shape = self.woods.setdefault(wood.name, wood), replace(across.shape(sizes), **typed)
        nuki = self.nukis[place] = Nuki(
            sizes,
            shape,
            given.number("share", 0.01, 10, 1, usual=(0, 1)),
            wood.name,
            across.method_sd(sizes, shape),
            given.number("gap_mm", 0, 100, 0, usual=(0.1, 15), or_zero=True),
            neck_mm if neck_mm[0] < width_mm or neck_mm[1] < depth_mm else None,
            pair(np.divide(across.in_joint(sizes).values_MPa, wood.values_MPa)),
        )
        if nuki not in self._made:
            self._made[nuki] = nuki.joint(wood.values_MPa)
        return self._made[nuki]

    def _wood(self, name: str, given: Fields, depth_mm: float) -> tuple[Wood, NukiWood]:
        """The wood that is sampled, and the same as this joint loads it."""
        if sum(key in given for key in ("E_MPa", "member", "unsurveyed")) != 1:
            raise given.error(
                msg("give one of stiffness_Nmm_per_rad, E_MPa with sigma_y_MPa, member or unsurveyed.")
            )
        typed, by_cubes = wood_across(given) if "E_MPa" in given else None, any(key in given for key in SHAPE)
        try:
            rings = ring_direction(str(given.get("rings", "")))
            if typed:
                alike = (
                    wood for wood in self.woods.values() if wood.source == TYPED and wood.values_MPa == typed
                )
                across = NukiWood.exactly(typed, rings)
                return next(alike, Wood(f"({name})", TYPED, across)), across
            if "unsurveyed" in given:
                if (group := (str(given.get("species", "")), by_cubes)) not in self._groups:
                    self._groups[group] = unpressed_wood(group[0], list(self._records.values()), by_cubes)
                wood = replace(self._groups[group], name=str(given.get("unsurveyed")))
                if (listed := self._records.get(name_key(wood.name))) and listed.member.has_unsound_core:
                    wood = with_unsound_core(wood)
                return wood, replace(wood.across, rings=rings)
            if (record := self._records.get(name_key(str(given.get("member"))))) is None:
                raise MerikomiError(
                    msg("give --survey with a survey that has the member '{name}'.", name=given.get("member"))
                )
            across = nuki_wood(record, depth_mm, rings, by_cubes)
            return surveyed_wood(record, by_cubes), across
        except MerikomiError as error:
            raise given.error(str(error)) from error
