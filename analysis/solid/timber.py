"""A member's wood as it lies in its section: rings about a pith, and perhaps a weaker core under a sound shell."""

import math
from dataclasses import dataclass

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.brick import Bricks
from merikomi.analysis.solid.foam import FoamLaw
from merikomi.analysis.solid.mesh import Mesh, Y, Z
from merikomi.analysis.solid.wood import Wood, WoodLaw, ring_axes


@dataclass(frozen=True)
class Timber:
    """The grain runs along x. At the section's centre the radial direction is `angle_deg` from z, towards y."""

    wood: Wood
    angle_deg: float
    pith_mm: float = math.inf  # from the centre. Without it, the rings are plane
    shell_mm: float = math.inf  # at the top and the bottom. The sides have none, as in a very wide beam
    core_level: float = 1.0  # the factor on every modulus and cap between the shells

    @property
    def law(self) -> WoodLaw:
        """At the section's centre."""
        return (FoamLaw if self.wood.foam else WoodLaw)(self.wood, ring_axes(self.angle_deg))

    @property
    def is_symmetric(self) -> bool:
        """About the plane y = 0."""
        return self.angle_deg % (90 if math.isinf(self.pith_mm) else 180) == 0

    def angle_at(self, y_mm: float, z_mm: float) -> float:
        """Of the radial direction, that far from the centre."""
        return self.angle_deg + math.degrees(float(self._turns(np.array(y_mm), np.array(z_mm))))

    def bricks(self, mesh: Mesh, plain: bool = False) -> Bricks:
        """`mesh` is the whole section, or if the timber is symmetric, its half up to y = 0."""
        low, high = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
        high[Y] = high[Y] or -low[Y]
        places = mesh.points - (low + high) / 2  # brick, point, axis
        y, z = places[..., Y], places[..., Z]
        inside = (high[Z] - low[Z]) / 2 - np.abs(z) > self.shell_mm
        bricks = Bricks(mesh, self.law, plain)
        if math.isfinite(self.pith_mm):
            bricks.turn_about_x(self._turns(y, z))
        bricks.weaken(np.where(inside, self.core_level, 1.0))
        return bricks

    def _turns(self, y: Floats, z: Floats) -> Floats:
        """In rad: how much further the radial direction is turned than at the centre."""
        c, s = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        return np.asarray(np.arctan2(y * c - z * s, self.pith_mm + y * s + z * c))
