"""Sparse symmetric equations in blocks of 6 × 6, one row of blocks a node, solved as K = Uᵀ D U without pivoting.

U has ones on its diagonal, and D is kept in their place.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, eye_array
from scipy.sparse.linalg import splu

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.beams import Indices
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.solver.rows import subtract_rows

Six = tuple[float, float, float, float, float, float]


class Pattern(NamedTuple):
    """The blocks of U. Each row's first is on the diagonal."""

    nodes: Indices  # of each row, in the order of elimination
    starts: Indices  # each row's first block
    columns: Indices  # of each block

    def slots(self, groups: Indices) -> Indices:
        """For each group of nodes, the block that joins each to each; -1 where that is below the diagonal."""
        count, row_of = len(self.nodes), np.zeros(self.nodes.max() + 1, np.int64)
        row_of[self.nodes] = np.arange(count)
        keys = count * np.repeat(np.arange(count), np.diff(self.starts)) + self.columns
        rows, columns = row_of[groups][:, :, None], row_of[groups][:, None, :]
        return np.where(rows <= columns, np.searchsorted(keys, count * rows + columns), -1)


def pattern_of(nodes: Indices, links: Indices) -> Pattern:
    """`nodes` are sorted, and each row of `links` is two that are coupled. SuperLU finds the order of least fill."""
    count, links = len(nodes), np.searchsorted(nodes, links)
    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(count, count))
    dominant = (graph + graph.T + (2 * len(links) + 1) * eye_array(count)).tocsc()
    row_of = splu(dominant, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).perm_c
    rows = [{row} for row in range(count)]
    for row, column in np.sort(row_of[links]).tolist():
        rows[row].add(column)
    for row, columns in enumerate(rows):  # eliminating a node couples all its later neighbours
        if later := columns - {row}:
            rows[min(later)] |= later
    return Pattern(
        nodes[np.argsort(row_of)],
        np.cumsum([0, *map(len, rows)], dtype=np.int64),
        np.array([column for columns in rows for column in sorted(columns)], np.int64),
    )


@tight
def _row(blocks: Floats, b: int, i: int) -> Six:
    at = 6 * i
    return (
        blocks[b, at],
        blocks[b, at + 1],
        blocks[b, at + 2],
        blocks[b, at + 3],
        blocks[b, at + 4],
        blocks[b, at + 5],
    )


@tight
def _column(blocks: Floats, b: int, j: int) -> Six:
    return (
        blocks[b, j],
        blocks[b, 6 + j],
        blocks[b, 12 + j],
        blocks[b, 18 + j],
        blocks[b, 24 + j],
        blocks[b, 30 + j],
    )


@tight
def _dot(a: Six, b: Six) -> float:
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + (a[3] * b[3] + a[4] * b[4] + a[5] * b[5])


@compiled
def factorise(pattern: Pattern, blocks: Floats) -> None:
    """In place. `blocks` has a row of 36 numbers for each."""
    starts, columns, scaled = pattern.starts, pattern.columns, np.empty((1, 36))
    for row in range(len(starts) - 1):
        own, end = starts[row], starts[row + 1]
        for pivot in range(6):
            for i in range(pivot + 1, 6):
                factor = blocks[own, 6 * pivot + i] / blocks[own, 7 * pivot]
                for b in range(own, end):
                    subtract_rows(blocks, 36 * b + 6 * i, (factor,), blocks, 36 * b + 6 * pivot, 6)
                blocks[own, 6 * pivot + i] = factor
        # Kab −= Uaᵀ D Ub for each two of its later neighbours. Until its turn, block b still holds D Ub.
        for a in range(own + 1, end):
            for pivot in range(6):
                inverse = 1 / blocks[own, 7 * pivot]
                for j in range(6):
                    scaled[0, 6 * pivot + j] = inverse * blocks[a, 6 * pivot + j]
            target = starts[columns[a]]
            for b in range(a, end):
                while columns[target] != columns[b]:
                    target += 1
                for i in range(6):
                    subtract_rows(blocks, 36 * target + 6 * i, _column(scaled, 0, i), blocks, 36 * b, 6)
            for entry in range(36):
                blocks[a, entry] = scaled[0, entry]


@tight
def solve(pattern: Pattern, blocks: Floats, found: Floats) -> None:
    """In place: `found` has a row of six for each node, and comes with the loads."""
    nodes, starts, columns = pattern
    for row in range(len(nodes)):
        node, own = nodes[row], starts[row]
        for pivot in range(6):
            for i in range(pivot + 1, 6):
                found[node, i] -= blocks[own, 6 * pivot + i] * found[node, pivot]
        loads = _row(found, node, 0)
        for b in range(own + 1, starts[row + 1]):
            subtract_rows(found, 6 * nodes[columns[b]], loads, blocks, 36 * b, 6)
        for pivot in range(6):
            found[node, pivot] /= blocks[own, 7 * pivot]
    for row in range(len(nodes) - 1, -1, -1):
        node, own = nodes[row], starts[row]
        for b in range(own + 1, starts[row + 1]):
            known = _row(found, nodes[columns[b]], 0)
            for i in range(6):
                found[node, i] -= _dot(_row(blocks, b, i), known)
        for i in range(4, -1, -1):
            for j in range(i + 1, 6):
                found[node, i] -= blocks[own, 6 * i + j] * found[node, j]
