"""Points that touch a stone or the ground, and posts' heads that rock.

A point bears with k · its sinking. Sideways it sticks with the same k, and slides once that passes its grip.
"""

import math
from typing import NamedTuple

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.beams import Indices, Pose
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.elements.vectors import add_to, cross, mix, rotation, turned, unit, vector

_YIELDING = 0.998  # sliding has no stiffness along itself, but an iteration needs a little


class Contacts(NamedTuple):
    nodes: Indices
    arms: Floats  # from the node to the point that touches
    levels: Floats
    stiffnesses: Floats
    frictions: Floats
    anchors: Floats  # where it sticks, in x and y
    grips: Floats  # the friction that its pressure of late allows
    gaps: Floats  # at the last step that was kept: its height above its level


class Heads(NamedTuple):
    nodes: Indices
    loads: Floats
    widths: Floats
    beds: Floats


@tight
def resist(contacts: Contacts, pose: Pose, total: Floats, tangents: Floats, follow: float) -> None:
    """Unless `tangents` is empty, also fill it.

    Where `follow` is above zero the step is kept, and each grip goes that share of the way to μ · its pressure.
    """
    nodes, anchors, grips, places = contacts.nodes, contacts.anchors, contacts.grips, pose.places
    for c in range(len(nodes)):
        node, k = nodes[c], contacts.stiffnesses[c]
        arm = turned(rotation(pose.turns, node), vector(contacts.arms, c))
        x, y, z = mix(1.0, vector(places, node), 1.0, arm)
        gap, dx, dy = z - contacts.levels[c], x - anchors[c, 0], y - anchors[c, 1]
        pull = k * math.sqrt(dx * dx + dy * dy)
        across = k if pull < grips[c] else k * grips[c] / pull if pull else 0.0  # the secant stiffness
        down = k if gap <= 0 else 0.0
        force = (across * dx, across * dy, down * gap)
        if across or down:
            add_to(total, 6 * node, force)
            add_to(total, 6 * node + 3, cross(arm, force))
        for free in range(6 if len(tangents) else 0):  # the same lines, differentiated
            d_arm = cross(unit(free - 3), arm)
            shift = mix(1.0, unit(free), 1.0, d_arm)
            slid = (dx * shift[0] + dy * shift[1]) * _YIELDING * (k / pull) ** 2 if 0 < across < k else 0.0
            d_force = (across * (shift[0] - slid * dx), across * (shift[1] - slid * dy), down * shift[2])
            d_moment = mix(1.0, cross(arm, d_force), 1.0, cross(d_arm, force))
            for axis in range(3):
                tangents[c, axis, free], tangents[c, 3 + axis, free] = d_force[axis], d_moment[axis]
        if follow:
            allowed = -contacts.frictions[c] * force[2]
            anchors[c, 0], anchors[c, 1], contacts.gaps[c] = x - force[0] / k, y - force[1] / k, gap
            grips[c] = allowed if follow == 1 else grips[c] + follow * (allowed - grips[c])


@tight
def head_moment(load: float, width: float, bed: float, tilt: float) -> tuple[float, float]:
    """Of a square on a bed that takes no tension, and its slope.

    Bearing whole, M = k B⁴ θ / 12. On a length a = √(2P / kBθ) of it, M = P (B/2 − a/3).
    """
    whole = bed * width**4 / 12
    if whole * tilt <= load * width / 6:
        return whole * tilt, whole
    length = math.sqrt(2 * load / (bed * width * tilt))
    return load * (width / 2 - length / 3), load * length / (6 * tilt)


@tight
def resist_heads(heads: Heads, pose: Pose, total: Floats, tangents: Floats) -> None:
    """The moment acts about the level axis of the tilt. Unless `tangents` is empty, also fill it."""
    for h, node in enumerate(heads.nodes):
        up = turned(rotation(pose.turns, node), (0.0, 0.0, 1.0))
        tilts, size = (-up[1], up[0]), max(math.hypot(up[0], up[1]), 1e-12)
        moment, slope = head_moment(heads.loads[h], heads.widths[h], heads.beds[h], size)
        for i in range(2):
            total[6 * node + 3 + i] += moment * tilts[i] / size
            for j in range(2 if len(tangents) else 0):
                tangents[h, 3 + i, 3 + j] = (
                    moment / size * (i == j) + (slope - moment / size) * tilts[i] * tilts[j] / size**2
                )
