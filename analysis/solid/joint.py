"""A nuki that passes through a rigid column, which turns about its centre.

The beam runs along x and is pinned half a bay to either side, as in a swaying frame. The joint's rotation is the
column's, less what the beam explains by its own bending and shear between the column's faces and the pins.
A beam that ends beyond the column is loaded from its other side alone.
"""

import math
from collections.abc import Iterable

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.contact import Tool
from merikomi.analysis.solid.mesh import X, Y, Z, graded, grid, lines
from merikomi.analysis.solid.solver import Body
from merikomi.analysis.solid.timber import Timber

_ARM_DEPTHS = 7  # half a bay of 1,800 mm, for a beam 120 deep
_CONTACT = 1e-3  # its compliance, as a share of that of the beam's depth


def joint_curve(
    timber: Timber,
    section_mm: tuple[float, float],
    column_mm: float,
    friction: float,
    rotations_rad: Iterable[float],
    end_distance_mm: float = math.inf,
) -> tuple[Floats, Floats]:
    """The joint's rotations and moments, at about the rotations asked for. `section_mm` is width and depth."""
    (width, depth), half = section_mm, column_mm / 2
    reach = half + _ARM_DEPTHS * depth
    size, oblique = min(half, depth) / 40, not timber.is_symmetric
    runs_on = math.isinf(end_distance_mm)
    short = min(reach, half + end_distance_mm) if end_distance_mm > size / 20 else half  # no slivers
    xs = lines(
        *(side * graded(half, to, size, 1.5) for side, end in ((-1, reach), (1, short)) for to in (0, end))
    )
    ys = np.linspace(-width / 2, width / 2 * oblique, 5 if oblique else 3)
    zs = lines(*(side * graded(depth / 2, 0, size, 1.7) for side in (-1, 1)))
    mesh = grid(xs, ys, zs)
    inside = np.abs(mesh.nodes[:, X]) < half + 1e-6
    tools = [
        Tool(
            mesh,
            inside & mesh.at(Z, side * depth / 2),
            side > 0,
            _CONTACT * depth / timber.wood.cube(timber.angle_deg)[0],
            friction,
        )
        for side in (-1, 1)
    ]
    pins = [mesh.at(X, -reach), mesh.at(X, reach) & runs_on]
    held = np.zeros(mesh.nodes.shape, bool)
    held[:, Z] = pins[0] | pins[1]
    held[:, Y] = mesh.at(Y, 0) & (pins[0] | inside & mesh.at(Z, 0) | (not oblique))
    held[:, X] = mesh.at(Z, 0) & (mesh.at(X, 0) if runs_on else pins[0])
    body = Body([timber.bricks(mesh), *tools], held)

    def turn(angle: float) -> None:
        for tool in tools:
            tool.shift[:, X], tool.shift[:, Z] = angle * tool.places[:, Z], -angle * tool.places[:, X]

    S = np.linalg.inv(timber.law.elastic)
    arms = 2 if runs_on else 1
    # An arm l long, under V = M / (arms · reach), sags by V l³ / 3EI + 1.2 V l / GA. Bricks h long bend as under their
    # middles' moments, which takes Σ h³ / 4 from l³.
    arm, cubed = reach - half, (reach - half) ** 3 - (np.diff(xs[xs < 1e-6 - half]) ** 3).sum() / 4
    bending = (4 * cubed * S[0, 0] / depth**2 + 1.2 * arm * S[4, 4]) / (width * depth * arms * reach**2)
    rotations, moments = [0.0], [0.0]
    for wanted in rotations_rad:
        # The beam will flex by more than it has, as far as the last slope says.
        slope = (moments[-1] - moments[-2]) / (rotations[-1] - rotations[-2]) if len(moments) > 1 else 0.0
        body.advance(turn, wanted + bending * (moments[-1] + slope * (wanted - rotations[-1])))
        moment = sum(float(t.forces[:, Z] @ t.places[:, X] - t.forces[:, X] @ t.places[:, Z]) for t in tools)
        moments.append(moment * (1 if oblique else 2))
        rotations.append(body.at - bending * moments[-1])
    return np.array(rotations), np.array(moments)
