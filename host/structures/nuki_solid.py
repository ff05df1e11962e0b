"""`merikomi check nuki --solid`."""

import numpy as np

from merikomi.analysis.core.messages import msg
from merikomi.analysis.joints.nuki import NukiJoint, NukiResponse
from merikomi.host.structures.cases import Result
from merikomi.host.structures.nuki_wood import NukiWood

_STEPS, _MARGIN = 20, 1.15


def add_solid(
    result: Result, joint: NukiJoint, wood: NukiWood, response: NukiResponse, last_rad: float
) -> None:
    """Hinoki's other constants are scaled with E and σy. An unknown direction is taken as tangential.

    A route's E′ and σy′ go with radial hinoki's shape, and so are given to a radial solid.
    """
    from merikomi.analysis.solid.joint import joint_curve  # numba is slow to import
    from merikomi.analysis.solid.timber import Timber
    from merikomi.analysis.solid.wood import RING_ANGLES_DEG, Wood

    angle = RING_ANGLES_DEG["LR" if wood.route else wood.rings or "LT"]
    rotations, moments = joint_curve(
        Timber(Wood().with_cube(angle, *wood.values_MPa), angle),
        (joint.beam_width_mm, joint.beam_depth_mm),
        joint.column_width_mm,
        joint.friction,
        np.geomspace(min(response.yield_rotation_rad, last_rad) / 8, 1.1 * last_rad, _STEPS),
        joint.end_distance_mm,
    )
    shown = np.append(rotations[rotations < last_rad], last_rad)
    result.solid = list(zip(shown.tolist(), np.interp(shown, rotations, moments).tolist(), strict=True))
    stiffness, last = float(moments[1] / rotations[1]), result.solid[-1][1]
    result.values |= {"solid_stiffness_Nmm_per_rad": stiffness, "solid_last_moment_Nmm": last}
    result.cells |= {"solid_kNm_per_rad": stiffness, "solid_moment_kNm": last}
    over = max(response.moment_Nmm(angle) / moment for angle, moment in result.solid[1:])
    if over > _MARGIN:
        result.flags["above_solid"] = msg(
            "The formula is up to {share:.0%} above the solid, in which the beam also bends inside the column.",
            share=over - 1,
        )
