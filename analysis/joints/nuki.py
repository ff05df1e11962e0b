"""Moment against rotation of a through-beam (nuki) joint, from the EPM.

The beam, B wide and H deep, turns by θ in a column 2L wide and is embedded in two triangles, one on top and
one below. The formula has been compared with solid finite elements, but not with a test of a joint.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.errors import MerikomiError, require_positive
from merikomi.analysis.core.messages import msg
from merikomi.analysis.core.model import spread
from merikomi.analysis.estimate.corrections import RINGS
from merikomi.analysis.joints.shape import Shape, small_specimen_shape, softenings

DEFAULT_FRICTION = 0.4
MAX_ROTATION_RAD = 0.3
# Both directions together must stay within 64 points: builds of OpenSees crash on a material with more.
BACKBONE_STEPS = 31
# The EPM's knee is a corner, and comes too late for a contact that yields from its edge inward. This share, with the
# rounding in `moment_Nmm`, keeps the curve near the solid's or under it. Both were chosen on 25 of the solid's joints.
PLASTIC_SHARE = 0.8
# The rms of ln(solid / formula) from 1/480 to 1/10, for a nuki of 30 × 120 in a 120 mm column in each ring direction.
SOLID_DIFFERENCE = 0.2


@dataclass(frozen=True)
class NukiJoint:
    """`end_distance_mm` is the beam's free length beyond each face of the column."""

    beam_width_mm: float
    beam_depth_mm: float
    column_width_mm: float
    friction: float
    end_distance_mm: float = math.inf

    def __post_init__(self) -> None:
        require_positive(
            beam_width_mm=self.beam_width_mm,
            beam_depth_mm=self.beam_depth_mm,
            column_width_mm=self.column_width_mm,
        )
        if not 0 <= self.friction <= 1:
            raise MerikomiError(
                msg("friction must lie between 0 and 1, not {friction:g}", friction=self.friction)
            )
        if not self.end_distance_mm >= 0:
            raise MerikomiError(
                msg(
                    "end_distance_mm must be zero or more, not {end_distance_mm:g}",
                    end_distance_mm=self.end_distance_mm,
                )
            )

    @property
    def depth_ratio(self) -> float:
        """H/L. The strain at the column's face is θ over this."""
        return 2 * self.beam_depth_mm / self.column_width_mm


@dataclass(frozen=True)
class NukiResponse:
    embedment_Nmm_per_rad: float
    friction_Nmm_per_rad: float
    yield_rotation_rad: float
    shape: Shape

    @property
    def stiffness_Nmm_per_rad(self) -> float:
        return self.embedment_Nmm_per_rad + self.friction_Nmm_per_rad

    @property
    def yield_moment_Nmm(self) -> float:
        return self.moment_Nmm(self.yield_rotation_rad)

    def moment_Nmm(self, rotation_rad: float) -> float:
        """On first loading, in either direction."""
        return math.copysign(float(self.moments_Nmm(np.array(abs(rotation_rad)))), rotation_rad)

    def moments_Nmm(self, rotations_rad: Floats) -> Floats:
        """1/M² = 1/(Kθ)² + 1/Mp², where Mp is 0.8 of the EPM's moment at θ + θy."""
        past = rotations_rad / self.yield_rotation_rad + 1
        plastic = PLASTIC_SHARE * past * self.yield_rotation_rad / softenings(past, self.shape)
        return np.asarray(self.stiffness_Nmm_per_rad * rotations_rad / np.hypot(1, rotations_rad / plastic))

    def backbone_rotations(self, last_rad: float) -> list[float]:
        """Above zero and up to `last_rad`, close enough for straight lines between them."""
        scale = self.yield_rotation_rad / 2  # even steps below this, and growing ones above
        steps = np.linspace(0, math.asinh(last_rad / scale), BACKBONE_STEPS + 1)[1:-1]
        return [*(scale * np.sinh(steps)).tolist(), last_rad]


def nuki_response(joint: NukiJoint, E_MPa: float, sigma_y_MPa: float, shape: Shape) -> NukiResponse:
    """`shape` must be of the joint's scale: see `joint_shape`."""
    require_positive(E_MPa=E_MPa, sigma_y_MPa=sigma_y_MPa)
    B, H, L = joint.beam_width_mm, joint.beam_depth_mm, joint.column_width_mm / 2
    g = spread(shape.gamma_H, H, L, joint.end_distance_mm)
    contact_N_per_rad = E_MPa * B * L**2 / (2 * H) * (1 + 2 * g)
    return NukiResponse(
        embedment_Nmm_per_rad=2 * E_MPa * B * L**3 / (3 * H) * (1 + 3 * g),
        friction_Nmm_per_rad=joint.friction * contact_N_per_rad * H,
        yield_rotation_rad=sigma_y_MPa / E_MPa * H / (shape.eta * L),
        shape=shape,
    )


def inayama_stiffness(joint: NukiJoint, E_MPa: float) -> float:
    """Inayama's stiffness of a through-nuki as wide as its mortise, in N mm/rad: an independent check.

    His surface beyond the face sinks as exp(-3x / 2Z), whatever the wood.
    """
    x, y, Z = joint.column_width_mm / 2, joint.beam_width_mm, joint.beam_depth_mm
    spreading = 1 - 4 * Z / (3 * x) * math.expm1(-3 * joint.end_distance_mm / (2 * Z))
    return x**2 * y * E_MPa / Z * (x * (spreading - 1 / 3) + joint.friction * Z * spreading / 2)


def method_sd(joint: NukiJoint, shape: Shape) -> float:
    """The formula's own doubt, as the sd of a logarithm.

    Two formulas that are each wrong by s differ by s √2. On a short end these two agree for want of anything to
    differ on, not because either was tested there, so the doubt never falls below that of a usual long beam.
    Both rest on one idea of embedment. The solid does not, so its difference stands for the error that they share.
    """
    return math.hypot(max(abs(_log_ratio(joint, shape)), _usual_difference()), SOLID_DIFFERENCE) / math.sqrt(
        2
    )


def _log_ratio(joint: NukiJoint, shape: Shape) -> float:
    return math.log(
        nuki_response(joint, 1.0, 1.0, shape).stiffness_Nmm_per_rad / inayama_stiffness(joint, 1.0)
    )


@cache
def _usual_difference() -> float:
    """The rms over hinoki's ring directions, for a nuki of 30 × 120 in a 120 mm column."""
    joint = NukiJoint(30, 120, 120, 0.4)
    return math.hypot(*(_log_ratio(joint, small_specimen_shape(rings)) for rings in RINGS)) / math.sqrt(
        len(RINGS)
    )
