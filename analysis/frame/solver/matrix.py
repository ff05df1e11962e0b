"""A frame's tangent equations, factorised.

Most freedoms are inner ones, which only one pair of elements knows: its middle node's and its joints'. They are
eliminated pair by pair, and blocks.py gets only the rest. In equilibrium the tangent is symmetric, so only its
symmetric part is taken.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.beams import ANGLE, COLUMNS, FREEDOMS, SWING, Indices
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.solver import blocks
from merikomi.analysis.frame.solver.mesh import Mesh
from merikomi.analysis.frame.solver.rows import subtract_rows

# A pair's freedoms: the inner ones (its joints' swings and angles, and the middle node's six), then its end nodes'.
_MIDDLE, _INNER, _PAIR = 4, 10, 22
_UNUSED = -1
_HELD = 1e100  # the stiffness that a held freedom is given
# Where each freedom of its first and of its second element lies among them
_PLACES = np.array([[*range(10, 16), *range(4, 10), 2, 0], [*range(4, 10), *range(16, 22), 3, 1]])


class NotConverged(Exception):
    """A shorter step may do."""


class _Layout(NamedTuple):
    pattern: blocks.Pattern
    of_pairs: Indices  # the blocks that join a pair's two ends
    of_panels: Indices  # and a panel's four corners
    of_nodes: Indices  # each node's own; unused for a middle one


@dataclass(frozen=True)
class Factors:
    pattern: blocks.Pattern
    freedoms: Indices  # of each pair
    inner: Floats  # pair, inner freedom, freedom: the rows of U, with D on the diagonal
    outer: Floats
    free: Floats

    def solve(self, loads: Floats) -> Floats:
        found = loads.copy()
        _forward(self.inner, self.freedoms, found)
        blocks.solve(self.pattern, self.outer, found[: len(found) // 6 * 6].reshape(-1, 6))
        _backward(self.inner, self.freedoms, found)
        found *= self.free
        return found

    def pivots(self) -> Floats:
        return np.append(np.diagonal(self.inner, axis1=1, axis2=2), self.outer[self.pattern.starts[:-1], ::7])

    def is_stable(self) -> bool:
        return bool((self.pivots() > 0).all())


class Matrix:
    """The elements write their tangents into `beams`, `joints`, `panels`, `contacts` and `heads`."""

    def __init__(self, mesh: Mesh, free: Floats) -> None:
        first, second = mesh.beams.nodes[0::2], mesh.beams.nodes[1::2]
        nodes, count = np.column_stack([first[:, 1], first[:, 0], second[:, 1]]), len(mesh.start.places)
        joints = np.column_stack([mesh.beams.joints[0::2, 0], mesh.beams.joints[1::2, 1]])
        self._angles, self._free = slice(6 * count, 6 * count + len(mesh.start.angles)), free
        swings, angles = (
            np.where(joints < 0, _UNUSED, start + joints) for start in (self._angles.stop, self._angles.start)
        )
        self._held = _HELD * (1 - free)
        self._pairs = np.hstack([swings, angles, _of(nodes, 6)])
        self._pairs[:, :_MIDDLE][free[self._pairs[:, :_MIDDLE]] == 0] = _UNUSED
        self.beams = np.zeros((len(mesh.beams.nodes), FREEDOMS * COLUMNS))
        self.joints = np.zeros(len(mesh.start.angles))
        self.panels = np.zeros((len(mesh.springs.corners), 12, 12))
        self._touching = np.concatenate([mesh.contacts.nodes, mesh.heads.nodes])
        self._touches = np.zeros((len(self._touching), 6, 6))
        self.contacts, self.heads = np.split(self._touches, [len(mesh.contacts.nodes)])
        self._corners = _of(mesh.springs.corners, 3)
        self._layout = _lay_out(count, nodes.tobytes(), mesh.springs.corners.tobytes())

    def diagonal(self) -> Floats:
        """Of the whole matrix."""
        found = np.zeros(len(self._free) + 1)
        found[self._angles] = self.joints
        for freedoms, matrices in (
            (self._pairs[:, _PLACES].reshape(-1, FREEDOMS), self.beams.reshape(-1, FREEDOMS, COLUMNS)),
            (self._corners, self.panels),
            (_of(self._touching[:, None], 6), self._touches),
        ):
            np.add.at(found, freedoms, np.diagonal(matrices, axis1=1, axis2=2))
        return np.asarray(found[:-1] * self._free)

    def factorise(self, diagonal: Floats) -> Factors:
        """With `diagonal` added."""
        layout, diagonal = self._layout, diagonal + self._held
        diagonal[self._angles] += self.joints
        inner, outer = (
            np.zeros((len(self._pairs), _INNER, _PAIR)),
            np.zeros((len(layout.pattern.columns), 36)),
        )
        own = _at_nodes(len(layout.of_nodes), diagonal, self._touching, self._touches)
        _eliminate(self._pairs, self.beams, own, diagonal, layout.of_pairs, inner, outer)
        _add_the_rest(layout, own, self.panels, outer)
        blocks.factorise(layout.pattern, outer)
        factors = Factors(layout.pattern, self._pairs, inner, outer, self._free)
        pivots = factors.pivots()
        if not (np.isfinite(pivots).all() and pivots.all()):
            raise NotConverged
        return factors


@lru_cache(maxsize=2)
def _lay_out(count: int, pairs: bytes, panels: bytes) -> _Layout:
    """From each pair's middle and ends, and each panel's corners. All the samples of a frame share it."""
    nodes, corners = (
        np.frombuffer(pairs, np.int64).reshape(-1, 3),
        np.frombuffer(panels, np.int64).reshape(-1, 4),
    )
    ends, outer = nodes[:, 1:], np.setdiff1d(np.arange(count), nodes[:, 0])
    pattern = blocks.pattern_of(
        outer, np.vstack([ends, *(corners[:, two] for two in combinations(range(4), 2))])
    )
    of_nodes = np.full(count, _UNUSED)
    of_nodes[pattern.nodes] = pattern.starts[:-1]
    return _Layout(pattern, pattern.slots(ends), pattern.slots(corners), of_nodes)


def _of(nodes: Indices, count: int) -> Indices:
    """The first so many freedoms of each row's nodes."""
    return (6 * nodes[:, :, None] + np.arange(count)).reshape(len(nodes), nodes.shape[1] * count)


@compiled
def _at_nodes(count: int, diagonal: Floats, touching: Indices, tangents: Floats) -> Floats:
    """What belongs to each node alone."""
    own = np.zeros((count, 6, 6))
    for node in range(count):
        for i in range(6):
            own[node, i, i] = diagonal[6 * node + i]
    for each in range(len(touching)):
        for i in range(6):
            for j in range(6):
                own[touching[each], i, j] += (tangents[each, i, j] + tangents[each, j, i]) / 2
    return own


@compiled
def _eliminate(
    freedoms: Indices,
    beams: Floats,
    own: Floats,
    diagonal: Floats,
    slots: Indices,
    inner: Floats,
    outer: Floats,
) -> None:
    """Gauss's elimination of each pair's inner freedoms. Their rows go into `inner`, and what is left to `outer`."""
    k = np.empty((_PAIR, _PAIR))  # an entry is made symmetric when it is taken out
    for pair in range(len(freedoms)):
        _assemble(beams, pair, k)
        middle = freedoms[pair, _MIDDLE] // 6
        for i in range(6):
            subtract_rows(k, _PAIR * (_MIDDLE + i) + _MIDDLE, (-1.0,), own, 36 * middle + 6 * i, 6)

        for pivot in range(_INNER):
            if freedoms[pair, pivot] == _UNUSED:
                inner[pair, pivot, pivot] = 1.0
                continue
            if pivot < _MIDDLE:
                k[pivot, pivot] += diagonal[freedoms[pair, pivot]]
            inner[pair, pivot, pivot], inverse = k[pivot, pivot], 1 / k[pivot, pivot]
            for i in range(pivot + 1, _PAIR):
                k[pivot, i] = (k[pivot, i] + k[i, pivot]) / 2
            for i in range(pivot + 1, _PAIR):
                factor = k[pivot, i] * inverse
                inner[pair, pivot, i] = factor
                subtract_rows(k, _PAIR * i, (factor,), k, _PAIR * pivot, _PAIR)

        for a in range(2):
            for b in range(2):
                slot = slots[pair, a, b]
                if slot >= 0:
                    for i in range(6):
                        for j in range(6):
                            row, column = _INNER + 6 * a + i, _INNER + 6 * b + j
                            outer[slot, 6 * i + j] += (k[row, column] + k[column, row]) / 2


@tight
def _assemble(beams: Floats, pair: int, k: Floats) -> None:
    """The sum of a pair's two tangents."""
    for i in range(_PAIR):
        for j in range(_PAIR):
            k[i, j] = 0.0
    for half in range(2):
        e = 2 * pair + half
        for i in range(FREEDOMS):
            row, start = _PLACES[half, i], COLUMNS * (FREEDOMS * e + i)
            for first in (0, 6):  # of each node's six
                subtract_rows(k, _PAIR * row + _PLACES[half, first], (-1.0,), beams, start + first, 6)
            for j in (ANGLE, SWING):
                k[row, _PLACES[half, j]] += beams[e, COLUMNS * i + j]


@tight
def _add_the_rest(layout: _Layout, own: Floats, panels: Floats, outer: Floats) -> None:
    """The panels and the nodes' own."""
    for panel in range(len(panels)):
        for a in range(4):
            for b in range(4):
                slot = layout.of_panels[panel, a, b]
                if slot >= 0:
                    for i in range(3):
                        for j in range(3):
                            outer[slot, 6 * i + j] += panels[panel, 3 * a + i, 3 * b + j]
    for node, slot in enumerate(layout.of_nodes):
        if slot != _UNUSED:
            subtract_rows(outer, 36 * slot, (-1.0,), own, 36 * node, 36)


@compiled
def _forward(inner: Floats, freedoms: Indices, loads: Floats) -> None:
    """Pass the inner freedoms' loads on to the outer."""
    own = np.empty(_PAIR)
    for pair in range(len(inner)):
        for i in range(_PAIR):
            own[i] = loads[freedoms[pair, i]]
        for pivot in range(_INNER):
            if freedoms[pair, pivot] != _UNUSED:
                load = own[pivot]
                subtract_rows(own, 0, (load,), inner, _PAIR * (_INNER * pair + pivot), _PAIR)
                loads[freedoms[pair, pivot]] = load / inner[pair, pivot, pivot]
        for i in range(_INNER, _PAIR):
            loads[freedoms[pair, i]] = own[i]


@compiled
def _backward(inner: Floats, freedoms: Indices, found: Floats) -> None:
    """Find the inner freedoms from the outer."""
    own = np.empty(_PAIR)
    for pair in range(len(inner)):
        for i in range(_PAIR):
            own[i] = found[freedoms[pair, i]]
        for pivot in range(_INNER - 1, -1, -1):
            if freedoms[pair, pivot] != _UNUSED:
                left = own[pivot]
                for i in range(_PAIR - 1, pivot, -1):
                    left -= inner[pair, pivot, i] * own[i]
                own[pivot] = found[freedoms[pair, pivot]] = left
