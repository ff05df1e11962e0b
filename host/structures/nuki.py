"""`merikomi check nuki`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from merikomi.analysis.core.errors import MerikomiError, require_positive
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.core.messages import msg, sentences
from merikomi.analysis.estimate.species import ring_direction
from merikomi.analysis.joints.nuki import NukiJoint, NukiResponse, inayama_stiffness, method_sd, nuki_response
from merikomi.analysis.joints.shape import Shape, joint_shape, propagate
from merikomi.calibration.reading import Row
from merikomi.host.structures.backbone import Backbone
from merikomi.host.structures.cases import Kind, Result, number
from merikomi.host.structures.members import Members, wood_across
from merikomi.host.survey.records import MemberRecord

DEFAULT_FRICTION = 0.4
DEFAULT_ROTATION_RAD = 0.1
MAX_ROTATION_RAD = 0.3
_SOLID_STEPS, _SOLID_MARGIN = 20, 1.15
WOOD = ("E_MPa", "sigma_y_MPa")
SHAPE = ("gamma_H", "eta", "C")
# No joint was tested. These are the plate tests behind γH, η and C.
TESTED = {"H/L": (1, 10), "E_MPa": (83, 617), "sigma_y_MPa": (2.44, 5.82), "last edge strain": (0, 0.2)}


def assess(row: Row, members: Members) -> Result:
    result = Result()
    record = members.instead_of(row, WOOD)
    E, sigma_y = _wood(row, record, result)
    joint = _joint(row, record, result)
    rings = ring_direction(row.text("rings")) or (record.member.rings if record else "")
    shape = _shape(row, rings, joint, result)
    last_rad = _last_rotation(row, joint)
    response = nuki_response(joint, E.value, sigma_y.value, shape)
    doubt, inayama = method_sd(joint, shape), inayama_stiffness(joint, E.value)

    def estimate(quantity: Callable[[NukiResponse], float]) -> Estimate:
        return propagate(lambda *wood: quantity(nuki_response(joint, *wood)), E, sigma_y, shape).widened(
            doubt
        )

    def moment(rotation_rad: float) -> Estimate:
        return estimate(lambda one: one.moment_Nmm(rotation_rad))

    for key, heading, value in (
        ("stiffness_Nmm_per_rad", "stiffness_kNm_per_rad", estimate(lambda one: one.stiffness_Nmm_per_rad)),
        ("yield_rotation_rad", "yield_rotation_rad", estimate(lambda one: one.yield_rotation_rad)),
        ("yield_moment_Nmm", "yield_moment_kNm", estimate(lambda one: one.yield_moment_Nmm)),
        ("last_moment_Nmm", "last_moment_kNm", moment(last_rad)),
    ):
        result.cells[heading] = result.add(key, value)
    result.cells |= {"at_rad": last_rad, "inayama_kNm_per_rad": inayama}
    result.add("E_MPa", E, uncertain=record is not None)
    result.add("sigma_y_MPa", sigma_y, uncertain=record is not None)
    result.values |= {
        "last_rotation_rad": last_rad,
        "embedment_stiffness_Nmm_per_rad": response.embedment_Nmm_per_rad,
        "friction_stiffness_Nmm_per_rad": response.friction_Nmm_per_rad,
        "inayama_stiffness_Nmm_per_rad": inayama,
        "method_sd": doubt,
        **{name: None if math.isinf(size) else size for name, size in vars(joint).items()},
        **{name: getattr(shape, name) for name in SHAPE},
    }
    result.backbone = Backbone(response, last_rad, moment)
    result.add_solid = partial(_add_solid, result, joint, rings, (E.value, sigma_y.value), response, last_rad)
    result.flag_untested(
        {
            "H/L": joint.depth_ratio,
            "E_MPa": E.value,
            "sigma_y_MPa": sigma_y.value,
            "last edge strain": last_rad / joint.depth_ratio,
        },
        TESTED,
    )
    if joint.depth_ratio < 0.995 * TESTED["H/L"][0]:
        thick = msg(
            "In so thick a column the beam also bends inside it, which the formula leaves out: the stiffness can be "
            "several times too high. Give the joint no rigid zone, or use --solid."
        )
        result.flags["outside_tested_range"] = sentences(result.flags["outside_tested_range"], thick)
    return result


def _add_solid(
    result: Result,
    joint: NukiJoint,
    rings: str,
    wood_MPa: tuple[float, float],
    response: NukiResponse,
    last_rad: float,
) -> None:
    """Hinoki's other constants are scaled with E and σy. An unknown direction is taken as tangential."""
    from merikomi.analysis.solid.joint import joint_curve  # numba is slow to import
    from merikomi.analysis.solid.timber import Timber
    from merikomi.analysis.solid.wood import RING_ANGLES_DEG, Wood

    angle, section = RING_ANGLES_DEG[rings or "LT"], (joint.beam_width_mm, joint.beam_depth_mm)
    asked = np.geomspace(min(response.yield_rotation_rad, last_rad) / 8, 1.1 * last_rad, _SOLID_STEPS)
    rotations, moments = joint_curve(
        Timber(Wood().with_cube(angle, *wood_MPa), angle),
        section,
        joint.column_width_mm,
        joint.friction,
        asked,
        joint.end_distance_mm,
    )
    shown = np.append(rotations[rotations < last_rad], last_rad)
    result.solid = list(zip(shown.tolist(), np.interp(shown, rotations, moments).tolist(), strict=True))
    stiffness, last = float(moments[1] / rotations[1]), result.solid[-1][1]
    result.values |= {"solid_stiffness_Nmm_per_rad": stiffness, "solid_last_moment_Nmm": last}
    result.cells |= {"solid_kNm_per_rad": stiffness, "solid_moment_kNm": last}
    over = max(response.moment_Nmm(angle) / moment for angle, moment in result.solid[1:])
    if over > _SOLID_MARGIN:
        result.flags["above_solid"] = msg(
            "The formula is up to {share:.0%} above the solid, in which the beam also bends inside the column.",
            share=over - 1,
        )


def _wood(row: Row, record: MemberRecord | None, result: Result) -> tuple[Estimate, Estimate]:
    if record is None:
        E, sigma_y = (number(row, name) for name in WOOD)
        require_positive(E_MPa=E, sigma_y_MPa=sigma_y)
        if sigma_y >= E:
            raise MerikomiError(
                msg(
                    "sigma_y_MPa ({sigma_y:g}) must be far below E_MPa ({E:g}); both are in MPa",
                    sigma_y=sigma_y,
                    E=E,
                )
            )
        return Estimate(E, E, E), Estimate(sigma_y, sigma_y, sigma_y)
    rings = ring_direction(row.text("rings"))
    wood = wood_across(record, rings)
    result.take_from(record)
    if wood != (record.E_MPa, record.sigma_y_MPa):
        result.flags["rings_differ"] = msg(
            "This row's ring direction is not that of the member's presses, so E and σy are lowered for it."
        )
    return wood


def _joint(row: Row, record: MemberRecord | None, result: Result) -> NukiJoint:
    joint = NukiJoint(
        beam_width_mm=number(row, "beam_width_mm", record.member.width_mm if record else None),
        beam_depth_mm=number(row, "beam_depth_mm", record.member.depth_mm if record else None),
        column_width_mm=number(row, "column_width_mm"),
        friction=number(row, "friction", DEFAULT_FRICTION),
        end_distance_mm=number(row, "end_distance_mm") if row.given("end_distance_mm") else math.inf,
    )
    if not row.given("friction"):
        result.flags["friction_assumed"] = msg(
            "No friction is given, so {friction} is assumed.", friction=DEFAULT_FRICTION
        )
    if record and not (row.given("beam_width_mm") and row.given("beam_depth_mm")):
        result.flags["section_from_survey"] = msg(
            "The beam is taken as {beam_width_mm:g} wide and {beam_depth_mm:g} mm deep, as if pressed "
            "from above or below and not reduced at the column.",
            beam_width_mm=joint.beam_width_mm,
            beam_depth_mm=joint.beam_depth_mm,
        )
    elif record and not math.isclose(joint.beam_depth_mm, record.member.depth_mm or 0, rel_tol=0.1):
        result.flags["depth_differs"] = msg(
            "The member was pressed through {depth_mm:g} mm, not the beam's depth. If that was another "
            "face, E belongs to another ring direction.",
            depth_mm=record.member.depth_mm,
        )
    return joint


def _shape(row: Row, rings: str, joint: NukiJoint, result: Result) -> Shape:
    typed = {name: number(row, name) for name in SHAPE if row.given(name)}
    if not rings and len(typed) < len(SHAPE):
        pooled = msg("No ring direction is given, so γH, η and C are hinoki's pooled means.")
        result.flags["rings_unknown"] = sentences(result.flags.get("rings_unknown"), pooled)
    return replace(joint_shape(rings, joint.depth_ratio), **typed, **{f"{name}_cv": 0.0 for name in typed})


def _last_rotation(row: Row, joint: NukiJoint) -> float:
    last_rad = number(row, "max_rotation_rad", DEFAULT_ROTATION_RAD)
    if not 0 < last_rad <= MAX_ROTATION_RAD:
        raise MerikomiError(
            msg(
                "max_rotation_rad must be above 0 and at most {limit}, not {last_rad:g}",
                limit=MAX_ROTATION_RAD,
                last_rad=last_rad,
            )
        )
    if last_rad >= joint.depth_ratio:
        raise MerikomiError(
            msg(
                "at {last_rad:g} rad a column {column_width_mm:g} mm wide would cut through a beam "
                "{beam_depth_mm:g} mm deep; check both, or lower max_rotation_rad",
                last_rad=last_rad,
                column_width_mm=joint.column_width_mm,
                beam_depth_mm=joint.beam_depth_mm,
            )
        )
    return last_rad


KIND = Kind(
    caveat=msg(
        "The nuki formula has not been compared with a joint test. It assumes a tight fit and first "
        "loading. Intervals hold the uncertainty of the wood, and the formula's as judged against "
        "Inayama's and against finite elements, but not that of the friction."
    ),
    required=("column_width_mm",),
    optional=(
        *(
            "beam_width_mm",
            "beam_depth_mm",
            "friction",
            "end_distance_mm",
            "max_rotation_rad",
            "rings",
            "member",
        ),
        *WOOD,
        *SHAPE,
    ),
    assess=assess,
    spellings={
        "beam_width_mm": ["B_mm", "beam_width", "貫幅", "貫幅_mm"],
        "beam_depth_mm": ["H_mm", "beam_depth", "貫せい", "貫せい_mm"],
        "column_width_mm": ["column_width", "柱幅", "柱幅_mm"],
        "friction": ["mu", "μ", "friction_coefficient", "摩擦係数"],
        "end_distance_mm": ["end_distance", "余長", "余長_mm"],
        "max_rotation_rad": ["max_rotation"],
        "member": ["beam_member"],
        "E_MPa": ["E"],
        "sigma_y_MPa": ["sigma_y", "σy", "σy_MPa"],
        "gamma_H": ["gamma_x_H", "γH"],
        "eta": ["η"],
    },
)
