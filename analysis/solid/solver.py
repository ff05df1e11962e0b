"""Equilibrium of a body, step by step: Newton's method with a line search, and halved steps where that fails."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.solid.band import Band, Blocks, NotPositive
from merikomi.analysis.solid.contact import Tool
from merikomi.analysis.solid.mesh import Mask
from merikomi.analysis.solid.part import Part

Drive = Callable[
    [float], None
]  # sets the tools, `loads` and the held freedoms of `imposed` for a value of the path

_ITERATIONS = 80
_HALVINGS = 6


class Body:
    """`moved`, `imposed`, `loads` and `forces` have a row for each node. `held` marks the freedoms that are imposed."""

    def __init__(
        self, parts: Sequence[Part], held: Mask, tolerance: float = 1e-3, tied: Mask | None = None
    ) -> None:
        """`tolerance` is on the force left over, against the forces that pass through the elements.

        The `tied` freedoms move as one. They must lie near the end of the numbering.
        """
        self.parts, self.tolerance = parts, tolerance
        self.moved, self.imposed, self.loads, self.forces = np.zeros((4, *held.shape))
        self.at, self.iterations = 0.0, 0
        self._free = ~held.ravel()
        own = self._free if tied is None else self._free & ~tied.ravel()
        equations = np.where(own, np.cumsum(own) - 1, np.where(self._free, own.sum(), -1))
        self._numbers = equations[self._free]
        self._equations = [equations[part.freedoms] for part in parts]
        self._rate = np.zeros(held.size)  # of the last step, from which the next is guessed
        self._last_step = 0.0
        with _blas().limit(limits=1):
            self._band = Band(
                int(equations.max()) + 1,
                [(rows, part.elastic()) for rows, part in zip(self._equations, parts, strict=True)],
            )

    def advance(self, drive: Drive, to: float, halvings: int = _HALVINGS) -> None:
        step, start = to - self.at, self.moved.ravel()
        drive(to)
        guess = start + self._rate * step * (step * self._last_step > 0)
        with _blas().limit(limits=1):  # more threads make so narrow a band many times slower
            found = self._balance(np.where(self._free, guess, self.imposed.ravel()))
            if found is not None:
                for part in self.parts:
                    part.keep(found)
        if found is not None:
            self._rate, self._last_step = (found - start) / (step or 1), step
            self.moved, self.at = found.reshape(-1, 3), to
        elif halvings:
            self.advance(drive, to - step / 2, halvings - 1)
            self.advance(drive, to, halvings - 1)
        else:
            raise MerikomiError(
                msg(
                    "the solid model found no equilibrium between {start:g} and {end:g}",
                    start=self.at,
                    end=to,
                )
            )

    def _balance(self, moved: Floats) -> Floats | None:
        tools = [part for part in self.parts if isinstance(part, Tool)]
        for _ in range(_ITERATIONS):
            left, scale, changes = self._unbalanced(moved, True)
            summed = np.asarray(np.bincount(self._numbers, left), float)
            if np.linalg.norm(summed) <= self.tolerance * scale + 1e-9:
                lagging = [tool for tool in tools if not tool.obeys_coulomb(moved)]
                if not lagging:
                    return moved
                continue
            self.iterations += 1
            try:
                self._band.factorise(changes)
            except NotPositive:
                return None
            way = np.zeros(len(moved))
            way[self._free] = self._band.solve(summed)[self._numbers]
            moved = moved + way * self._search(moved, way, float(left @ way[self._free]))
        return None

    def _search(self, moved: Floats, way: Floats, at_start: float) -> float:
        """The share of `way` at which the force left over does little more work along it, by false position."""
        (near, ahead), share = (0.0, at_start), 1.0
        far, behind = 1.0, 0.0
        for trial in range(8):
            work = float(self._unbalanced(moved + share * way, False)[0] @ way[self._free])
            if abs(work) < 0.3 * at_start or (work > 0 and not trial):
                break
            near, ahead, far, behind = (
                (share, work, far, behind / 2) if work > 0 else (near, ahead, share, work)
            )
            share = near + (far - near) * max(0.1, ahead / (ahead - behind))
        return share

    def _unbalanced(self, moved: Floats, tangent: bool) -> tuple[Floats, float, list[Blocks]]:
        """The force left over at the free freedoms, the size to judge it by, and the changes to the stiffness."""
        total, squares, changes = np.zeros(len(moved)), 0.0, []
        for part, rows in zip(self.parts, self._equations, strict=True):
            forces, changed, matrices = part.resist(moved, tangent)
            total += np.bincount(part.freedoms.ravel(), forces.ravel(), len(moved))
            squares += float(np.vdot(forces, forces))
            changes.append((rows[changed], matrices))
        self.forces = total.reshape(-1, 3)
        return (self.loads.ravel() - total)[self._free], squares**0.5, changes


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
