"""A rigid plate, stuck to a member that lies on a frictionless bed.

The grain runs along x, and the plate comes down z onto the origin. Planes of symmetry halve the model where they hold.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.brick import Bricks
from merikomi.analysis.solid.contact import CLEAN_MM_PER_MPA, Tool
from merikomi.analysis.solid.law import Law
from merikomi.analysis.solid.mesh import Mask, Mesh, X, Y, Z, graded, grid, lines
from merikomi.analysis.solid.solver import Body
from merikomi.analysis.solid.timber import Timber
from merikomi.analysis.solid.wood import Wood

_ROUND_SHARE = 0.45  # of a post's diameter, to either side: beyond it the bricks would be slivers
_CHECK_MM = 0.5  # a drying check's width


@dataclass(frozen=True)
class Setup:
    """Lengths in mm. Distances run from the plate's edge; without one, the plate is in the middle."""

    depth: float = 100
    width: float = 100
    length: float = 1000
    plate: float = 10  # along the grain
    plate_width: float | None = None  # a square plate without it
    round: bool = False  # a post, whose diameter is its depth
    gap: float = 0  # between plate and timber at the plate's sides, as a parabola; if negative, at its middle
    lean_across_deg: float = 0
    lean_along_deg: float = 0
    compliance_mm_per_MPa: float = CLEAN_MM_PER_MPA
    end_distance: float | None = None
    edge_distance: float | None = None
    check: tuple[float, float] | None = None  # its distance and its depth
    fineness: float = 1  # 2 halves the bricks' sides

    @property
    def halves(self) -> tuple[float, float]:
        return self.plate / 2, (self.plate_width or self.plate) / 2


class Press:
    def __init__(self, material: Timber | Law, setup: Setup, plain: bool = False) -> None:
        if isinstance(material, Timber):
            oblique = not material.is_symmetric
        else:
            oblique = bool(np.abs(material.elastic[:3, 3:]).max() > 1e-6 * material.elastic.max())
        self.whole = (
            bool(setup.lean_along_deg) or setup.end_distance is not None,
            oblique or bool(setup.lean_across_deg or setup.check) or setup.edge_distance is not None,
        )
        mesh = _mesh(setup, *self.whole)
        self._top = mesh.at(Z, 0)
        self.under = self._top & (np.abs(mesh.nodes[:, :Z]) <= np.array(setup.halves) + 1e-6).all(axis=1)
        self.held = _held(mesh, self.under, setup.depth, self.whole)
        self.mesh = _rounded(mesh, setup.depth) if setup.round else mesh
        if isinstance(material, Timber):
            self.bricks = material.bricks(self.mesh, plain)
        else:
            self.bricks = Bricks(self.mesh, material, plain)
        self._plate = Tool(self.mesh, self.under, True, setup.compliance_mm_per_MPa)
        x, y, _ = self._plate.places.T
        leans = np.tan(np.radians([setup.lean_along_deg, setup.lean_across_deg]))
        gaps = setup.gap * (y / setup.halves[Y]) ** 2 + leans[X] * x + leans[Y] * y
        self._gaps = gaps - gaps.min()
        self.body = Body([self.bricks, self._plate], self.held)

    @classmethod
    def of(cls, wood: Wood, angle_deg: float, setup: Setup | None = None) -> "Press":
        """`angle_deg` is from the radial direction to the press."""
        return cls(Timber(wood, angle_deg), setup or Setup())

    def stress_at(self, travel_mm: float) -> float:
        """Move the plate that far from its first touch. Returns the load over its area."""
        self.body.advance(self._drive, travel_mm)
        return float(self._plate.forces[:, Z].sum()) / self._plate.area_mm2

    def stresses(self, travels_mm: Iterable[float]) -> Floats:
        return np.array([self.stress_at(travel) for travel in travels_mm])

    def sunk_mm(self, from_centre_mm: Floats) -> Floats:
        """How far the surface has sunk across the grain from the plate's centre: the mean of the two sides."""
        line = np.flatnonzero(self._top & self.mesh.at(X, 0))
        ys, sunk = self.mesh.nodes[line, Y], -self.body.moved[line, Z]
        sides = (-1, 1) if self.whole[Y] else (-1,)
        return np.asarray(np.mean([np.interp(side * from_centre_mm, ys, sunk) for side in sides], axis=0))

    def _drive(self, travel_mm: float) -> None:
        self._plate.shift[:, Z] = self._gaps - travel_mm


def _mesh(setup: Setup, whole_x: bool, whole_y: bool) -> Mesh:
    """A halved model keeps its negative side, so that the plate's equations come last."""
    size = min(setup.halves[X], setup.depth / 3) / 6 / setup.fineness  # of the bricks at the plate's edge

    def outward(half: float, end: float, first: float, growth: float, *more: float) -> Floats:
        growth **= 1 / setup.fineness
        places = lines(graded(half, 0, first, growth), graded(half, end, first, growth))
        crowded = np.array(
            [any(abs(place - each) < 0.3 * (each - half) for each in more) for place in places]
        )
        return lines(places[~crowded], np.array([half, end, *more]))

    half_x, half_y = setup.halves
    width = 2 * _ROUND_SHARE * setup.depth if setup.round else setup.width
    near_x = setup.length / 2 if setup.end_distance is None else half_x + setup.end_distance
    near_y = width / 2 if setup.edge_distance is None else half_y + setup.edge_distance
    slot: tuple[float, ...] = (
        (half_y + setup.check[0], half_y + setup.check[0] + _CHECK_MM) if setup.check else ()
    )
    across = size * max(1, half_y / half_x) * (0.7 if width > 2 * half_y else 4)
    xs = lines(
        -outward(half_x, setup.length - near_x, size, 1.9), outward(half_x, near_x, size, 1.9) * whole_x
    )
    ys = lines(
        -outward(half_y, width - near_y, across, 1.9), outward(half_y, near_y, across, 1.9, *slot) * whole_y
    )
    zs = lines(-outward(0, setup.depth, 0.6 * size, 1.6, *([setup.check[1]] if setup.check else [])))
    mesh = grid(xs, ys, zs)
    if not setup.check:
        return mesh
    _, y, z = mesh.centres.T
    return mesh.only(~((slot[0] < y) & (y < slot[1]) & (z > -setup.check[1])))


def _held(mesh: Mesh, under: Mask, depth: float, whole: tuple[bool, bool]) -> Mask:
    held = np.column_stack([under, under, mesh.at(Z, -depth)])
    for axis in (X, Y):
        held[:, axis] |= mesh.at(axis, 0) & (not whole[axis])
    return held


def _rounded(mesh: Mesh, diameter: float) -> Mesh:
    """With its top drawn down onto the circle. The bottom stays on the bed, as a strap would cradle it."""
    x, y, z = mesh.nodes.T
    drop = diameter / 2 - np.sqrt(diameter**2 / 4 - y**2)
    return Mesh(np.column_stack([x, y, z - drop * (1 + z / diameter)]), mesh.bricks)
