"""Nuki on the solid, each pressed and then turned in a post. `python scripts/run.py solid` calculates them again.

The route from a press to a joint is derived on one population, and tried on another that has other woods.
"""

import json
import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from merikomi.analysis.joints.nuki import NukiJoint
from merikomi.analysis.solid.joint import joint_curve
from merikomi.analysis.solid.press import Press, Setup
from merikomi.analysis.solid.timber import Timber
from merikomi.calibration.solid.__main__ import as_text
from merikomi.calibration.solid.curves import SolidCurve
from merikomi.calibration.solid.presses import TRAVELS_MM, drawn_wood

ROTATIONS = np.array([1 / 480, 1 / 240, 1 / 120, 1 / 60, 1 / 30, 1 / 15])
JUDGED = slice(2, 5)  # the rotations at which a frame is usually judged
COUNTS = {"derivation": 64, "trial": 90}

# Factors on hinoki's constants. They are made up, to be unlike it in the ways that other timber is.
FAMILIES = {
    "hinoki": {},
    "weak radially": {"E_R": 1.15, "E_T": 0.9, "cap_R": 0.65, "cap_T": 0.9, "G_RT": 0.7, "cap_RT": 0.8},
    "dense": {"E_L": 1.2, "cap_along": 1.6, "G_RT": 2.5, "cap_RT": 2.5}
    | dict.fromkeys(("E_R", "E_T", "G_LR", "G_LT", "cap_R", "cap_T"), 1.6),
}
_TRIAL_JOINTS = (
    NukiJoint(30, 120, 120, 0.4),
    NukiJoint(30, 120, 120, 0.4),
    NukiJoint(30, 120, 210, 0.4),
    NukiJoint(60, 180, 210, 0.5),
    NukiJoint(21, 105, 105, 0.3),
)
_STEPS = 1 / np.array([480, 240, 160, 120, 85, 60, 42, 30, 21, 14.5])
_SQUARE_DEG = 15  # rings within this of lying along the face, or of meeting it squarely, count as LR or LT


class SolidNuki(NamedTuple):
    timber: Timber
    joint: NukiJoint
    curve: SolidCurve  # in the middle of its loaded face
    side_curve: SolidCurve
    moments_Nmm: np.ndarray  # at ROTATIONS

    @property
    def rings(self):
        """As a surveyor sees them at the section's centre."""
        slant = abs((self.timber.angle_deg + 90) % 180 - 90)
        return "LR" if slant <= _SQUARE_DEG else "LT" if slant >= 90 - _SQUARE_DEG else "LTR"

    @property
    def side_rings(self):
        return {"LR": "LT", "LT": "LR", "LTR": "LTR"}[self.rings]


def drawn(population, number):
    """Every other one is a foam. Its level scatters by 25 %, and its pith is 50 to 220 mm off in any direction."""
    trial = population == "trial"
    rng = np.random.default_rng([4 if trial else 3, number])
    wood = drawn_wood(rng).scaled(**[*FAMILIES.values()][number % len(FAMILIES) if trial else 0])
    wood = replace(wood.with_cube(0, *rng.lognormal(0, 0.25) * np.array(wood.cube(0))), foam=bool(number % 2))
    timber = Timber(wood, rng.uniform(0, 180), rng.uniform(50, 220))
    if trial:
        return timber, _TRIAL_JOINTS[number % len(_TRIAL_JOINTS)]
    depth, depth_ratio = round(rng.uniform(90, 210)), math.exp(rng.uniform(math.log(1.1), math.log(3)))
    return timber, NukiJoint(round(depth / rng.uniform(3, 5)), depth, round(2 * depth / depth_ratio), 0.4)


def moments_Nmm(timber, joint):
    section = joint.beam_width_mm, joint.beam_depth_mm
    curve = joint_curve(timber, section, joint.column_width_mm, joint.friction, _STEPS, joint.end_distance_mm)
    return np.interp(ROTATIONS, *curve)


def calculated(population, number):
    timber, joint = drawn(population, number)
    width, depth = joint.beam_width_mm, joint.beam_depth_mm
    on_its_side = replace(timber, angle_deg=timber.angle_deg + 90)
    return {
        "stress_MPa": Press(timber, Setup(depth, width)).stresses(TRAVELS_MM),
        "side_stress_MPa": Press(on_its_side, Setup(width, depth)).stresses(TRAVELS_MM),
        "moments_Nm": moments_Nmm(timber, joint) / 1000,
    }


@cache
def nukis(population):
    def curve(stresses):
        return SolidCurve(np.append(0, TRAVELS_MM), np.append(0, stresses), stresses[0] / TRAVELS_MM[0])

    return [
        SolidNuki(
            *drawn(population, number),
            curve(row["stress_MPa"]),
            curve(row["side_stress_MPa"]),
            1000 * np.array(row["moments_Nm"]),
        )
        for number, row in enumerate(json.loads(_path(population).read_bytes()))
    ]


def calculate_again(population):
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(calculated, [population] * COUNTS[population], range(COUNTS[population])))
    _path(population).write_text(as_text(rows), encoding="utf-8")


def _path(population):
    return Path(__file__).with_name(f"nukis_{population}.json")


if __name__ == "__main__":
    for name in COUNTS:
        calculate_again(name)
