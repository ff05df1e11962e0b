"""A frame's tangent equations, factorised.

Most freedoms are inner ones, which only one pair of elements knows: its middle node's and its joints'. They are
eliminated pair by pair, and SuperLU gets only the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.beams import FREEDOMS, Indices
from merikomi.analysis.frame.solver.mesh import Mesh

# A pair's freedoms: the inner ones (the middle node's six, its joints' angles and swings), and then its end nodes'.
_INNER, _PAIR, _JOINT = 10, 22, 6
_UNUSED = -1
# Where each freedom of its first and of its second element lies among them
_PLACES = np.array([[*range(10, 16), *range(6), 6, 8], [*range(6), *range(16, 22), 7, 9]])


class NotConverged(Exception):
    """A shorter step may do."""


@dataclass(frozen=True)
class Factors:
    solve: Callable[[Floats], Floats]
    is_stable: Callable[[], bool]


class Matrix:
    """The elements write their tangents into `beams`, `joints`, `panels`, `contacts` and `heads`."""

    def __init__(self, mesh: Mesh, free: Floats) -> None:
        first, second = mesh.beams.nodes[0::2], mesh.beams.nodes[1::2]
        joints = np.column_stack([mesh.beams.joints[0::2, 0], mesh.beams.joints[1::2, 1]])
        self._first_joint, self._free = 6 * len(mesh.start.places), free
        in_use = np.append(free > 0, False)
        parts = (
            _of(first[:, 1:], 6),
            np.where(joints < 0, _UNUSED, self._first_joint + joints),
            np.where(joints < 0, _UNUSED, self._first_joint + len(mesh.start.angles) + joints),
            _of(first[:, :1], 6),
            _of(second[:, 1:], 6),
        )
        self._pairs = np.where(in_use[np.hstack(parts)], np.hstack(parts), _UNUSED)
        self.beams, self.joints = (
            np.zeros((len(mesh.beams.nodes), FREEDOMS, FREEDOMS)),
            np.zeros(len(mesh.start.angles)),
        )
        self.panels = np.zeros((len(mesh.springs.corners), 12, 12))
        self.contacts, self.heads = (
            np.zeros((len(mesh.contacts.nodes), 6, 6)),
            np.zeros((len(mesh.heads.nodes), 6, 6)),
        )
        self._touching = np.concatenate([mesh.contacts.nodes, mesh.heads.nodes])
        self._nodes = np.zeros((len(mesh.start.places), 6, 6))
        self._ends = np.setdiff1d(np.arange(len(self._nodes)), first[:, 1])
        self._blocks = (self._pairs[:, _INNER:], _of(mesh.springs.corners, 3), _of(self._ends[:, None], 6))
        self._outer = self._blocks[2].ravel()[in_use[self._blocks[2].ravel()]]
        self._lay_out()
        # The order that fills the factors least depends on the pattern alone, so it is found once.
        if len(self._outer):
            pattern = self._sparse(np.ones(len(self._rows))) + 1e3 * self._sparse(1.0 * self._on_diagonal)
            self._outer = self._outer[
                np.argsort(splu(pattern, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).perm_c)
            ]
            self._lay_out()

    def diagonal(self) -> Floats:
        """Of the whole matrix."""
        pairs = self._gathered(np.zeros(len(self._free)))
        parts = (pairs, self.panels, self._nodes[self._ends])
        found = np.zeros(len(self._free) + 1)
        for freedoms, matrices in zip((self._pairs, *self._blocks[1:]), parts, strict=True):
            np.add.at(found, freedoms, np.diagonal(matrices, axis1=1, axis2=2))
        return np.asarray(found[:-1] * self._free)

    def factorise(self, diagonal: Floats) -> Factors:
        """With `diagonal` added."""
        pairs = self._gathered(diagonal)
        _eliminate(pairs)
        values = np.concatenate(
            [pairs[:, _INNER:, _INNER:].ravel(), self.panels.ravel(), self._nodes[self._ends].ravel()]
        )
        data = np.asarray(np.bincount(self._slots, values, len(self._rows) + 1)[:-1], np.float64)
        if not np.isfinite(data).all():
            raise NotConverged
        try:
            outer = (
                splu(self._sparse(data), "NATURAL", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
                if len(data)
                else None
            )
        except RuntimeError as error:
            raise NotConverged from error

        def solve(loads: Floats) -> Floats:
            found = loads * self._free
            _forward(pairs, self._pairs, found)
            if outer:
                found[self._outer] = outer.solve(found[self._outer])
            _backward(pairs, self._pairs, found)
            return found

        def is_stable() -> bool:
            inner = np.diagonal(pairs, axis1=1, axis2=2)[:, :_INNER]
            return bool((inner > 0).all() and (not outer or (outer.U.diagonal() > 0).all()))

        return Factors(solve, is_stable)

    def _gathered(self, diagonal: Floats) -> Floats:
        """Each pair's matrix. What belongs to one node alone goes into `_nodes` on the way."""
        _at_nodes(self._nodes, diagonal, self._touching, np.concatenate([self.contacts, self.heads]))
        return _of_pairs(
            self._pairs,
            self.beams,
            self._nodes,
            np.append(self.joints, 0 * self.joints) + diagonal[self._first_joint :],
            self._first_joint,
        )

    def _sparse(self, data: Floats) -> csc_array:
        return csc_array((data, self._rows, self._starts), shape=(len(self._outer),) * 2)

    def _lay_out(self) -> None:
        """Give every entry of the blocks its slot in the outer matrix. Those of held freedoms share a last one."""
        size, equations, keys = len(self._outer), np.full(len(self._free) + 1, -1), []
        equations[self._outer] = np.arange(size)
        for block in self._blocks:
            rows, columns = equations[block][:, :, None], equations[block][:, None, :]
            keys.append(np.where((rows >= 0) & (columns >= 0), columns * size + rows, size**2).ravel())
        entries, slots = np.unique(np.concatenate([*keys, [size**2]]), return_inverse=True)
        self._slots, self._rows = slots[:-1], (entries[:-1] % (size or 1)).astype(np.int32)
        self._on_diagonal = entries[:-1] // (size or 1) == self._rows
        self._starts = np.searchsorted(entries, np.arange(size + 1) * size).astype(np.int32)


def _of(nodes: Indices, count: int) -> Indices:
    """The first so many freedoms of each row's nodes."""
    return (6 * nodes[:, :, None] + np.arange(count)).reshape(len(nodes), nodes.shape[1] * count)


@compiled
def _at_nodes(nodes: Floats, diagonal: Floats, touching: Indices, tangents: Floats) -> None:
    nodes[:] = 0.0
    for free in range(6 * len(nodes)):
        nodes[free // 6, free % 6, free % 6] = diagonal[free]
    for each, node in enumerate(touching):
        for i in range(6):
            for j in range(6):
                nodes[node, i, j] += tangents[each, i, j]


@compiled
def _of_pairs(freedoms: Indices, beams: Floats, nodes: Floats, joints: Floats, first_joint: int) -> Floats:
    pairs = np.zeros((len(freedoms), _PAIR, _PAIR))
    for pair in range(len(pairs)):
        for half in range(2):
            for i, row in enumerate(_PLACES[half]):
                if row != _UNUSED and freedoms[pair, row] != _UNUSED:
                    for j, column in enumerate(_PLACES[half]):
                        if column != _UNUSED and freedoms[pair, column] != _UNUSED:
                            pairs[pair, row, column] += beams[2 * pair + half, i, j]
        for i in range(6):
            for j in range(6):
                pairs[pair, i, j] += nodes[freedoms[pair, 0] // 6, i, j]
        for i in range(_JOINT, _INNER):
            pairs[pair, i, i] += (
                1.0 if freedoms[pair, i] == _UNUSED else joints[freedoms[pair, i] - first_joint]
            )
    return pairs


@compiled
def _eliminate(pairs: Floats) -> None:
    """Gauss's elimination of the inner freedoms, in place. The multipliers stay below the diagonal."""
    for pair in range(len(pairs)):
        for pivot in range(_INNER):
            for row in range(pivot + 1, _PAIR):
                factor = pairs[pair, row, pivot] / pairs[pair, pivot, pivot]
                pairs[pair, row, pivot] = factor
                if factor:
                    for column in range(pivot + 1, _PAIR):
                        pairs[pair, row, column] -= factor * pairs[pair, pivot, column]


@compiled
def _forward(pairs: Floats, freedoms: Indices, loads: Floats) -> None:
    """Pass the inner freedoms' loads on to the outer."""
    for pair in range(len(pairs)):
        for row in range(1, _PAIR):
            if freedoms[pair, row] != _UNUSED:
                passed = 0.0
                for pivot in range(min(row, _INNER)):
                    if freedoms[pair, pivot] != _UNUSED:
                        passed += pairs[pair, row, pivot] * loads[freedoms[pair, pivot]]
                loads[freedoms[pair, row]] -= passed


@compiled
def _backward(pairs: Floats, freedoms: Indices, found: Floats) -> None:
    """Find the inner freedoms from the outer."""
    for pair in range(len(pairs)):
        for row in range(_INNER - 1, -1, -1):
            if freedoms[pair, row] != _UNUSED:
                left = found[freedoms[pair, row]]
                for column in range(row + 1, _PAIR):
                    if freedoms[pair, column] != _UNUSED:
                        left -= pairs[pair, row, column] * found[freedoms[pair, column]]
                found[freedoms[pair, row]] = left / pairs[pair, row, row]
