"""What a member's section carries by elastic stresses, net of the mortises that are cut through it."""

import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from merikomi.analysis.frame.model import Frame, Material, Member, Strengths

_CELLS = 120  # along each side


class NetSection(NamedTuple):
    """y runs along the width and z along the depth, so that Z_y is for bending in the plane of the depth."""

    area_mm2: float
    Z_y_mm3: float
    Z_z_mm3: float


class Cuts(NamedTuple):
    """The widths of the slots through a post's middle: that of a beam along its depth, and of one along its width."""

    along_depth_mm: float = 0.0
    along_width_mm: float = 0.0


@lru_cache(maxsize=1024)
def net_section(width_mm: float, depth_mm: float, is_round: bool, cuts: Cuts) -> NetSection:
    """By summing over one quarter."""
    (y, dy), (z, dz) = (
        (cut / 2 + (np.arange(_CELLS) + 0.5) * (step := max(side - cut, 1e-6) / 2 / _CELLS), step)
        for side, cut in ((width_mm, cuts.along_depth_mm), (depth_mm, cuts.along_width_mm))
    )
    areas = 4 * dy * dz * ((np.hypot(y[:, None], z) <= width_mm / 2) | (not is_round)) + 1e-12
    return NetSection(
        float(areas.sum()),
        float((areas * z**2).sum()) * 2 / depth_mm,
        float(y**2 @ areas.sum(axis=1)) * 2 / width_mm,
    )


def mortises(frame: Frame) -> dict[str, Cuts]:
    """At each node of a post that has any. Those of a neighbouring node count too, if they overlap in height."""
    own: dict[str, list[tuple[int, float, float]]] = defaultdict(list)  # 0 along x or 1 along y, width, depth
    for member in frame.members.values():
        (ax, ay, _), (bx, by, _) = (frame.nodes[end] for end in member.ends)
        for end, joint in zip(member.ends, member.joints, strict=True):
            if joint and joint.mortise_mm:
                own[end].append((int(abs(by - ay) > abs(bx - ax)), *joint.mortise_mm))
    found = {}
    near = {node: list(cuts) for node, cuts in own.items()}
    for low, high, _ in frame.posts():
        apart = frame.nodes[high][2] - frame.nodes[low][2]
        for node, other in ((low, high), (high, low)):
            if node in near:
                deepest = max(depth for _, _, depth in own[node])
                near[node] += [cut for cut in own.get(other, ()) if apart < (cut[2] + deepest) / 2]
                found[node] = near[node]
    return {
        node: Cuts(*(max((width for way, width, _ in cuts if way == axis), default=0.0) for axis in (0, 1)))
        for node, cuts in found.items()
    }


def strengths_of(material: Material) -> Strengths:
    """Its own, without design values. A yielding rectangle ruptures at fc (3q − 1) / (q + 1), q = ft / fc."""
    fc, ft = material.compression_MPa, material.tension_MPa
    return material.design or Strengths(
        fc, ft, min(ft, fc * (3 * ft - fc) / (ft + fc)) if ft > fc else ft, math.inf
    )


def capacities(
    member: Member, cuts: Cuts | None = None, neck_mm: tuple[float, float] | None = None
) -> tuple[float, ...]:
    """In the columns of elements/usage.py. A whole section without design values is left to its fibres."""
    if not (member.material.design or cuts or neck_mm):
        return (*[math.inf] * 5, 0)
    is_round = member.is_round and not neck_mm  # a neck is cut square
    net = net_section(*(neck_mm or (member.width_mm, member.depth_mm)), is_round, cuts or Cuts())
    f = strengths_of(member.material)
    return (
        *(f.compression * net.area_mm2, f.tension * net.area_mm2),
        *(f.bending * net.Z_y_mm3, f.bending * net.Z_z_mm3),
        *(f.shear * net.area_mm2 / 1.5, is_round),
    )
