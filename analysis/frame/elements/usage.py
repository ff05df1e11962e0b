"""How near each element is to yielding and to each way of breaking. Both its ends are judged from their forces."""

import math
from typing import NamedTuple

import numpy as np

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements import section
from merikomi.analysis.frame.elements.beams import (
    AXIAL,
    BEND_Y,
    BEND_Z,
    DRAWING,
    SHEAR_Y,
    SHEAR_Z,
    Beams,
    Indices,
    Pose,
    end_rotation,
)
from merikomi.analysis.frame.elements.vectors import inverse, mix, rotation, turned, vector

# The columns of the result: the shares that it has reached of yield, and then of each cause of a break
YIELD, FIBRES, CRUSHING, ANGLE, BENDING, SHEAR, ROTATION, PULL_OUT = range(8)
CAUSES = ("", "tension", "compression", "angle", "bending", "shear", "rotation", "pull_out")
# What an end's section carries under each force alone, and 1 if it is round
MOST_PUSH, MOST_PULL, MOST_BEND_Y, MOST_BEND_Z, MOST_SHEAR, ROUND = range(6)


class Limits(NamedTuple):
    chords: Indices  # the nodes at the ends of the element's member
    angles: Floats  # between an end of the member and that chord
    sections: Floats  # element, end, column
    rotations: Floats  # element, end: of the joint there
    holds: Floats  # how far it can be drawn out


@compiled
def end_forces(forces: Floats, shares: Floats, lengths: Floats) -> Floats:
    """Element, end, and (tension, the shears' resultant, My, Mz): by statics, from the integration point's."""
    found = np.empty((len(forces), 2, 4))
    for e in range(len(forces)):
        for end in range(2):
            arm = (1 - end - shares[e]) * lengths[e]
            found[e, end, 0] = forces[e, AXIAL]
            found[e, end, 1] = math.sqrt(forces[e, SHEAR_Y] ** 2 + forces[e, SHEAR_Z] ** 2)
            found[e, end, 2] = forces[e, BEND_Y] - arm * forces[e, SHEAR_Z]
            found[e, end, 3] = forces[e, BEND_Z] + arm * forces[e, SHEAR_Y]
    return found


@compiled
def usage(beams: Beams, limits: Limits, pose: Pose) -> Floats:
    """A row for each element, of zeros if it has broken.

    A checked section breaks at N / N₀ + My / My₀ + Mz / Mz₀ = 1, or at V / V₀ = 1.
    A round one takes the moments' resultant.
    """
    used, uncrushed, most = np.zeros((len(beams.nodes), 8)), np.zeros(section.SIDE**2), limits.sections
    ends = end_forces(beams.forces, beams.shares, beams.lengths)
    for e in range(len(used)):
        if beams.life[e] < 1:
            continue
        row = beams.sections[e]
        strain = (beams.strains[e, AXIAL], beams.strains[e, BEND_Y], beams.strains[e, BEND_Z])
        shortening, stretching = section.bending_strain(row, strain) - strain[0], 0.0
        for end in range(2):
            axial, across, My, Mz = ends[e, end, 0], ends[e, end, 1], ends[e, end, 2], ends[e, end, 3]
            strain = section.strain_under(row, (axial, My, Mz), uncrushed)
            edge = section.bending_strain(row, strain)
            shortening, stretching = max(shortening, edge - strain[0]), max(stretching, edge + strain[0])

            along = max(axial / most[e, end, MOST_PULL], -axial / most[e, end, MOST_PUSH])
            y, z = abs(My) / most[e, end, MOST_BEND_Y], abs(Mz) / most[e, end, MOST_BEND_Z]
            used[e, BENDING] = max(
                used[e, BENDING], along + (math.hypot(y, z) if most[e, end, ROUND] else y + z)
            )
            used[e, SHEAR] = max(used[e, SHEAR], across / most[e, end, MOST_SHEAR])

            node, joint = beams.nodes[e, end], beams.joints[e, end]
            if joint >= 0:
                used[e, ROTATION] = abs(pose.angles[joint]) / limits.rotations[e, end]
            if node == limits.chords[e, end] and limits.angles[e] < math.inf:
                angle, swing = (pose.angles[joint], pose.swings[joint]) if joint >= 0 else (0.0, 0.0)
                q = end_rotation(rotation(pose.turns, node), rotation(beams.axes, e), angle, swing)
                a, b = vector(pose.places, limits.chords[e, 0]), vector(pose.places, limits.chords[e, 1])
                chord = turned(inverse(q), mix(1.0, b, -1.0, a))
                used[e, ANGLE] = math.atan2(max(abs(chord[1]), abs(chord[2])), chord[0]) / limits.angles[e]
        used[e, YIELD], used[e, CRUSHING] = (
            shortening / row[section.YIELD_STRAIN],
            shortening / row[section.CRUSH_STRAIN],
        )
        used[e, FIBRES] = stretching * row[section.E] / row[section.TENSION]
        used[e, PULL_OUT] = beams.pulls[e, DRAWING] / limits.holds[e]
    return used
