"""Made-up halls of any size."""

from dataclasses import replace

import numpy as np

from merikomi.analysis.frame.model import Joint, Spring
from merikomi.analysis.frame.shake import GroundMotion
from merikomi.host.demo.examples import made_up_motion
from merikomi.host.frames.outputs.summaries import basis_of
from merikomi.host.frames.studies.model import model_of
from merikomi.host.verdicts.cautions import cautions
from merikomi.host.verdicts.result import Result, Verdict

# Weak in compression and never breaking, so that much of it yields and a peer without fracture can follow.
DUCTILE = {
    "E_MPa": 8800,
    "G_MPa": 587,
    "compression_MPa": 14,
    "tension_MPa": 1e4,
    "crushing_ratio": 1e3,
    "density_kg_m3": 440,
}


def description(across, along, heights=(400, 1900, 2500, 3100), **more):
    return {
        "format": "merikomi-hall",
        "version": 1,
        "lines": {f"X{i + 1}": 1820 * i for i in range(across)},
        "cross_lines": {f"Y{i + 1}": 1820 * i for i in range(along)},
        "post_mm": 150,
        "tiers": {
            f"T{n}": {"height_mm": mm, "width_mm": 45, "depth_mm": 150} for n, mm in enumerate(heights, 1)
        },
        "end_distance_mm": 150,
        "roof_kN_per_m2": 2.5,
        "eaves_mm": 900,
        "feet": "pinned",
    } | more


def hall(*size, records=(), **more):
    return model_of(description(*size, **more), "hall", records)


def cautions_on(model):
    """Those that need no analysis."""
    return cautions(Result(Verdict(1 / 30, []), basis_of(model)))


def yielding_hall(across, along, loops=True, **more):
    """Nothing in it breaks or pulls out, and its joints have three points. Without `loops` they lose no energy."""
    frame = hall(across, along, timber=DUCTILE, wood={"E_MPa": 300, "sigma_y_MPa": 4}, **more).frame

    def trilinear(joint):
        angles, moments = np.array(joint.spring.points).T
        points = tuple((a, float(np.interp(a, angles, moments))) for a in (angles[0], 0.06, 0.3))
        return Joint(Spring(points, joint.spring.loop if loops else None), joint.yield_rad)

    members = {
        n: replace(m, joints=tuple(j and trilinear(j) for j in m.joints)) for n, m in frame.members.items()
    }
    return replace(frame, members=members)


def quake(seconds, peak_gal):
    x, y = (10 * made_up_motion(seconds, peak_gal * share, seed)[1] for seed, share in ((1, 1), (2, 0.6)))
    return GroundMotion(0.01, np.column_stack([x, y, 0 * x]))
