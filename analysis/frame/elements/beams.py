"""Linear Timoshenko elements with one shifted integration point, for rotations of any size.

With q the section's rotation at that point, and L the element's length:

    stretch = q⁻¹ (x_b − x_a) / L − (1, 0, 0)        axial strain and two shears
    bend    = angle(q_a⁻¹ q_b) / L                   twist and two curvatures

The section turns these into a force and a moment in its own axes, and statics carries them to the nodes.
An element has a joint at one end at most. Its 14 freedoms are its two nodes' six each, and that joint's two: its
angle in the plane of the depth, and its swing in plan, which is held unless it is hinged.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements import section
from merikomi.analysis.frame.elements.section import Stiffness
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.elements.vectors import (
    Y_AXIS,
    Z_AXIS,
    ZERO,
    Rotation,
    about,
    add_to,
    angle_of,
    between,
    compose,
    cross,
    dot,
    inverse,
    mix,
    rotation,
    turned,
    unit,
    vector,
)
from merikomi.analysis.frame.model import Vector

Indices = NDArray[np.int64]

FREEDOMS, ANGLE, SWING = 14, 12, 13
COLUMNS = 16  # an element's tangent is stored row after row, each padded to this length
# The columns of strains and forces, in its own axes
AXIAL, SHEAR_Y, SHEAR_Z, TWIST, BEND_Y, BEND_Z = range(6)
# Of `pulls`: the pull at which it slides; how far it has; and the latest of that
GRIP, DRAWN, DRAWING = range(3)
# A pair's stresses fall on its two Gauss points when the first integrates this far along itself.
GAUSS_SHARE = 1 / math.sqrt(3)

_SLIDING = 1e-4  # the share of its axial stiffness that an iteration is given while it slides


class Pose(NamedTuple):
    places: Floats
    turns: Floats  # each node's rotation from its start
    angles: Floats  # of the joints, in the plane of the member's depth
    swings: Floats  # and in plan


class Beams(NamedTuple):
    nodes: Indices
    joints: Indices  # -1 for a rigid end
    hinges: Floats  # the little stiffness against its joint's swing; 0 where that is held
    axes: Floats  # the rotation that takes x, y and z to its length, width and depth
    lengths: Floats
    sections: Floats
    shares: Floats  # how far along it the integration point is
    life: Floats  # 1 while whole, falling to 0 as a broken end is released
    crushed: Floats  # each fibre's lasting strain
    has_crushed: NDArray[np.bool_]
    pulls: Floats
    strains: Floats  # the latest
    forces: Floats  # the latest
    kept_forces: Floats  # at the last step that was kept
    kept: Floats  # the strains there
    dashpots: Floats  # and the section's tangent to each, there


@compiled
def moved(pose: Pose, step: Floats) -> Pose:
    places, turns, count = pose.places.copy(), np.empty_like(pose.turns), len(pose.places)
    for node in range(count):
        at = 6 * node
        turn = compose(about((step[at + 3], step[at + 4], step[at + 5])), rotation(pose.turns, node))
        for axis in range(3):
            places[node, axis] += step[at + axis]
        for part in range(4):
            turns[node, part] = turn[part]
    angles, swings = pose.angles.copy(), pose.swings.copy()
    for joint in range(len(angles)):
        angles[joint] += step[6 * count + joint]
        swings[joint] += step[6 * count + len(angles) + joint]
    return Pose(places, turns, angles, swings)


@tight
def end_rotation(turn: Rotation, axes: Rotation, angle: float, swing: float) -> Rotation:
    """Of the section at an end: its node's, then its joint's swing, and then its joint's angle."""
    whole = compose(turn, axes)
    if swing:
        whole = compose(whole, about((0.0, 0.0, swing)))
    return compose(whole, about((0.0, angle, 0.0))) if angle else whole


@tight
def _drawn_out(lengthening: float, drawn: float, stiffness: float, grip: float) -> float:
    """How far the member has slid from its mortise: out under a pull over its grip, and back in under such a push."""
    elastic = grip / stiffness
    return max(min(drawn, lengthening + elastic), lengthening - elastic, 0.0)


@tight
def _section(row: Floats, strain: Vector, crushed: Floats, has_crushed: bool) -> tuple[Vector, Stiffness]:
    if has_crushed or not section.is_elastic(row, strain):
        return section.integrate(row, strain, crushed, False)
    a, b, c = section.rigidities(row)
    return (a * strain[0], b * strain[1], c * strain[2]), ((a, 0.0, 0.0), (0.0, b, 0.0), (0.0, 0.0, c))


@tight
def resist(beams: Beams, pose: Pose, viscous: float, total: Floats, tangents: Floats) -> None:
    """Add the elements' forces to `total`. Unless `tangents` is empty, also fill it.

    Damping adds `viscous` · the dashpots · the strain since the last step.
    """
    nodes, joints, sections, pulls = beams.nodes, beams.joints, beams.sections, beams.pulls
    strains, forces, kept, dashpots = beams.strains, beams.forces, beams.kept, beams.dashpots
    places, turns, angles, swings = pose
    for e in range(len(nodes)):
        life, length, share, a, b = beams.life[e], beams.lengths[e], beams.shares[e], nodes[e, 0], nodes[e, 1]
        if life == 0:
            if len(tangents):
                tangents[e] = 0.0
            continue

        # Strains
        joint, axes = max(joints[e, 0], joints[e, 1]), rotation(beams.axes, e)
        on_a, on_b = 1.0 * (joints[e, 0] >= 0), 1.0 * (joints[e, 1] >= 0)
        angle, swing = (angles[joint], swings[joint]) if joint >= 0 else (0.0, 0.0)
        qa = end_rotation(rotation(turns, a), axes, on_a * angle, on_a * swing)
        qb = end_rotation(rotation(turns, b), axes, on_b * angle, on_b * swing)
        q, chord = between(qa, qb, share), mix(1.0, vector(places, b), -1.0, vector(places, a))
        stretch = mix(1 / length, turned(inverse(q), chord), -1.0, (1.0, 0.0, 0.0))
        bend = mix(1 / length, angle_of(compose(inverse(qa), qb)), 0.0, ZERO)
        axial_stiffness = (
            sections[e, section.E] * sections[e, section.WIDTH] * sections[e, section.DEPTH] / length
        )
        pulls[e, DRAWING] = _drawn_out(stretch[0] * length, pulls[e, DRAWN], axial_stiffness, pulls[e, GRIP])
        stretch = (stretch[0] - pulls[e, DRAWING] / length, stretch[1], stretch[2])

        # Forces in its own axes
        held, stiffness = _section(
            sections[e], (stretch[0], bend[1], bend[2]), beams.crushed[e], beams.has_crushed[e]
        )
        shear, torsion = sections[e, section.SHEAR], sections[e, section.TORSION]
        own, strain = (
            (held[0], shear * stretch[1], shear * stretch[2], torsion * bend[0], held[1], held[2]),
            stretch + bend,
        )
        for i in range(6):
            strains[e, i] = strain[i]
            forces[e, i] = life * (own[i] + viscous * dashpots[e, i] * (strain[i] - kept[e, i]))

        # Forces at its nodes and joints
        force = turned(q, (forces[e, AXIAL], forces[e, SHEAR_Y], forces[e, SHEAR_Z]))
        moment = turned(q, (forces[e, TWIST], forces[e, BEND_Y], forces[e, BEND_Z]))
        couple = cross(chord, force)
        at_a, at_b = mix(-1.0, moment, share - 1, couple), mix(1.0, moment, -share, couple)
        at_joint, pin = mix(on_a, at_a, on_b, at_b), turned(qa if on_a else qb, Y_AXIS)
        hinge = turned(rotation(turns, a if on_a else b), turned(axes, Z_AXIS))
        add_to(total, 6 * a, mix(-1.0, force, 0.0, ZERO))
        add_to(total, 6 * b, force)
        add_to(total, 6 * a + 3, at_a)
        add_to(total, 6 * b + 3, at_b)
        if joint >= 0:
            total[6 * len(places) + joint] += dot(pin, at_joint)
            total[6 * len(places) + len(angles) + joint] += dot(hinge, at_joint) + beams.hinges[e] * swing

        if not len(tangents):
            continue

        # The same three steps, differentiated by each freedom in turn. The loop reads no array and has no branch,
        # so that the processor takes several freedoms at once.
        sticking = 1.0 if pulls[e, DRAWING] == pulls[e, DRAWN] else _SLIDING
        k_stretch = mix(1.0, (0.0, shear, shear), viscous, vector(dashpots, e))
        k_bend = mix(
            1.0, (torsion, 0.0, 0.0), viscous, (dashpots[e, TWIST], dashpots[e, BEND_Y], dashpots[e, BEND_Z])
        )
        for free in range(COLUMNS):
            d_chord = mix(1.0, unit(free - 6), -1.0, unit(free))
            in_joint = mix(1.0 * (free == ANGLE), pin, 1.0 * (free == SWING), hinge)
            spin_a = mix(1.0, unit(free - 3), on_a, in_joint)
            spin_b = mix(1.0, unit(free - 9), on_b, in_joint)
            spin = mix(1 - share, spin_a, share, spin_b)
            d_stretch = turned(inverse(q), mix(life / length, d_chord, life / length, cross(chord, spin)))
            d_bend = turned(inverse(q), mix(life / length, spin_b, -life / length, spin_a))
            d_strain = (sticking * d_stretch[0], d_bend[1], d_bend[2])

            d_force = (
                dot(stiffness[0], d_strain) + k_stretch[0] * d_strain[0],
                k_stretch[1] * d_stretch[1],
                k_stretch[2] * d_stretch[2],
            )
            d_moment = (
                k_bend[0] * d_bend[0],
                dot(stiffness[1], d_strain) + k_bend[1] * d_bend[1],
                dot(stiffness[2], d_strain) + k_bend[2] * d_bend[2],
            )

            d_force = mix(1.0, turned(q, d_force), 1.0, cross(spin, force))
            d_moment = mix(1.0, turned(q, d_moment), 1.0, cross(spin, moment))
            d_couple = mix(1.0, cross(d_chord, force), 1.0, cross(chord, d_force))
            d_a, d_b = mix(-1.0, d_moment, share - 1, d_couple), mix(1.0, d_moment, -share, d_couple)
            d_joint, carrier = mix(on_a, d_a, on_b, d_b), mix(on_a, unit(free - 3), on_b, unit(free - 9))
            d_pin, d_hinge = cross(mix(1.0, carrier, 1.0, in_joint), pin), cross(carrier, hinge)
            for axis in range(3):
                tangents[e, COLUMNS * axis + free] = -d_force[axis]
                tangents[e, COLUMNS * (3 + axis) + free] = d_a[axis]
                tangents[e, COLUMNS * (6 + axis) + free] = d_force[axis]
                tangents[e, COLUMNS * (9 + axis) + free] = d_b[axis]
            tangents[e, COLUMNS * ANGLE + free] = dot(pin, d_joint) + dot(d_pin, at_joint)
            tangents[e, COLUMNS * SWING + free] = dot(hinge, d_joint) + dot(d_hinge, at_joint)
        tangents[e, COLUMNS * SWING + SWING] += beams.hinges[e]


@tight
def keep(beams: Beams, viscous: float) -> float:
    """Move on to the latest strains. Returns the work that the dashpots did on the way."""
    strains, kept, dashpots, sections, spent = beams.strains, beams.kept, beams.dashpots, beams.sections, 0.0
    for e in range(len(strains)):
        for i in range(6):
            beams.kept_forces[e, i] = beams.forces[e, i] if beams.life[e] else 0.0
        if beams.life[e] == 0:
            continue
        for i in range(6):
            spent += (
                beams.life[e]
                * viscous
                * dashpots[e, i]
                * (strains[e, i] - kept[e, i]) ** 2
                * beams.lengths[e]
            )
            kept[e, i] = strains[e, i]
        beams.pulls[e, DRAWN] = beams.pulls[e, DRAWING]
        strain = (strains[e, AXIAL], strains[e, BEND_Y], strains[e, BEND_Z])
        if beams.has_crushed[e] or not section.is_elastic(sections[e], strain):
            _, stiffness = section.integrate(sections[e], strain, beams.crushed[e], True)
            beams.has_crushed[e] = True
            for axis, column in enumerate((AXIAL, BEND_Y, BEND_Z)):
                dashpots[e, column] = max(stiffness[axis][axis], 0.0)
    return spent
