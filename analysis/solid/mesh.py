"""Grids of eight-node bricks, fine where something happens and coarse far from it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from merikomi.analysis.core.curve import Floats

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

X, Y, Z = range(3)
# A brick's corners in its own coordinates, in the order that CalculiX and VTK use.
CORNERS = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
POINTS = CORNERS / np.sqrt(3)  # where it is integrated


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Floats  # node, (x, y, z)
    bricks: Indices  # brick, corner

    @property
    def centres(self) -> Floats:
        return np.asarray(self.nodes[self.bricks].mean(axis=1))

    @property
    def points(self) -> Floats:
        """Where the POINTS lie: brick, point, (x, y, z)."""
        return np.asarray((1 + POINTS[:, None] * CORNERS).prod(axis=2) / 8 @ self.nodes[self.bricks])

    def at(self, axis: int, place: float) -> Mask:
        """Which nodes lie in that plane."""
        return np.abs(self.nodes[:, axis] - place) < 1e-6

    def only(self, kept: Mask) -> "Mesh":
        """These bricks, and the nodes that they use in their present order."""
        used, bricks = np.unique(self.bricks[kept], return_inverse=True)
        return Mesh(self.nodes[used], bricks.reshape(-1, 8))

    def areas(self, on_face: Mask, axis: int) -> Floats:
        """Each node's share of the faces whose four corners are all `on_face`, seen along `axis`."""
        areas = np.zeros(len(self.nodes))
        for side in (-1, 1):
            faces = self.bricks[:, CORNERS[:, axis] == side]
            faces = faces[on_face[faces].all(axis=1)]
            sides = np.delete(np.ptp(self.nodes[faces], axis=1), axis, axis=1)
            np.add.at(areas, faces, sides.prod(axis=1)[:, None] / 4)
        return areas


def graded(start: float, end: float, first: float, growth: float) -> Floats:
    """Places from `start` to `end`. The first step is at most `first`, and each is `growth` times the last."""
    length = abs(end - start)
    if length < 1e-9:
        return np.array([start])
    count = math.ceil(math.log1p(length / first * (growth - 1)) / math.log(growth) - 1e-9)
    steps = np.append(0, growth ** np.arange(count))
    return np.asarray(start + (end - start) * np.cumsum(steps) / steps.sum())


def lines(*parts: Floats) -> Floats:
    """The places of all the parts in rising order, each once."""
    return np.unique(np.concatenate(parts).round(9))


def grid(xs: Floats, ys: Floats, zs: Floats) -> Mesh:
    """From rising places. The axis with the most is numbered last, which keeps the equations' band narrowest."""
    counts = np.array([len(xs), len(ys), len(zs)])
    order = np.argsort(-counts, kind="stable")
    numbers = np.arange(counts.prod()).reshape(counts[order]).transpose(np.argsort(order))
    nodes = np.empty((counts.prod(), 3))
    nodes[numbers] = np.stack(np.meshgrid(xs, ys, zs, indexing="ij"), axis=-1)
    ends = {-1: slice(None, -1), 1: slice(1, None)}
    return Mesh(nodes, np.column_stack([numbers[ends[x], ends[y], ends[z]].ravel() for x, y, z in CORNERS]))
