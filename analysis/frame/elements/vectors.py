"""Vectors and rotations as tuples, which compiled code keeps in registers. A rotation is a unit quaternion."""

import math

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.model import Vector

Rotation = tuple[float, float, float, float]

ZERO = (0.0, 0.0, 0.0)
Y_AXIS = (0.0, 1.0, 0.0)
Z_AXIS = (0.0, 0.0, 1.0)


@tight
def vector(rows: Floats, row: int) -> Vector:
    return rows[row, 0], rows[row, 1], rows[row, 2]


@tight
def rotation(rows: Floats, row: int) -> Rotation:
    return rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3]


@tight
def mix(s: float, a: Vector, t: float, b: Vector) -> Vector:
    return s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2]


@tight
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@tight
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@tight
def unit(axis: int) -> Vector:
    """Zero for an axis that is not 0, 1 or 2."""
    return 1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)


@tight
def compose(p: Rotation, q: Rotation) -> Rotation:
    return (
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
        p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
        p[0] * q[2] - p[1] * q[3] + p[2] * q[0] + p[3] * q[1],
        p[0] * q[3] + p[1] * q[2] - p[2] * q[1] + p[3] * q[0],
    )


@tight
def inverse(q: Rotation) -> Rotation:
    return q[0], -q[1], -q[2], -q[3]


@tight
def turned(q: Rotation, v: Vector) -> Vector:
    axis = (q[1], q[2], q[3])
    half = cross(axis, v)
    return mix(1.0, v, 2.0, mix(q[0], half, 1.0, cross(axis, half)))


@tight
def between(p: Rotation, q: Rotation, share: float) -> Rotation:
    rest = 1.0 - share
    w, x = rest * p[0] + share * q[0], rest * p[1] + share * q[1]
    y, z = rest * p[2] + share * q[2], rest * p[3] + share * q[3]
    scale = 1.0 / math.sqrt(w * w + x * x + y * y + z * z)
    return w * scale, x * scale, y * scale, z * scale


@tight
def about(angle: Vector) -> Rotation:
    size = math.sqrt(dot(angle, angle))
    scale = math.sin(size / 2) / size if size > 1e-12 else 0.5
    return math.cos(size / 2), scale * angle[0], scale * angle[1], scale * angle[2]


@tight
def angle_of(q: Rotation) -> Vector:
    """To fifth order, which is exact enough within one element and needs no arc tangent."""
    quarter = mix(1.0 / (1.0 + q[0]), (q[1], q[2], q[3]), 0.0, ZERO)
    return mix(4.0 / (1.0 + dot(quarter, quarter) / 3.0), quarter, 0.0, ZERO)


@tight
def add_to(values: Floats, start: int, v: Vector) -> None:
    for axis in range(3):
        values[start + axis] += v[axis]
