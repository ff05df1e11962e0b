"""A rigid tool that bears on a level face, with Coulomb's friction.

    N = (A / c) max(0, closure)        T = (A / c) slip, up to μ N

A is a node's share of the face and c the contact's compliance. The N in μ N is that of the last iteration, which
keeps the tangent symmetric. So a step is not over until `obeys_coulomb` says that it has caught up.
"""

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.mesh import Mask, Mesh, Z
from merikomi.analysis.solid.part import Resistance, freedoms

CLEAN_MM_PER_MPA = 2e-5  # under 0.2 % of the wood's own under a 10 mm plate
# After a few iterations of a step, friction follows the pressure less and less, so that it cannot cycle.
_SETTLING = 0.7
_LAG = 0.01  # how far the friction may be from Coulomb's in the end, as a share of μ N over the face


class Tool:
    """Before each step, set `shift`: how far the tool has moved at each of its `places`, gap included."""

    def __init__(
        self,
        mesh: Mesh,
        on_face: Mask,
        above: bool,
        compliance_mm_per_MPa: float = CLEAN_MM_PER_MPA,
        friction: float = 0.0,
    ) -> None:
        areas = mesh.areas(on_face, Z)
        nodes = np.flatnonzero(areas)
        self.freedoms, self.places, self.area_mm2 = (
            freedoms(nodes[:, None]),
            mesh.nodes[nodes],
            float(areas.sum()),
        )
        self.shift = np.zeros((len(nodes), 3))
        self.forces = np.zeros((len(nodes), 3))  # of the wood on the tool, at the last step that was kept
        self._stiffness, self._into, self._friction = (
            areas[nodes] / compliance_mm_per_MPa,
            1 if above else -1,
            friction,
        )
        self._slid, self._grips = np.zeros((len(nodes), 2)), np.zeros(len(nodes))
        self._tried, self._tries, self._rounds = self.shift.copy(), 0, 0

    def elastic(self) -> Floats:
        return np.zeros((len(self.places), 3, 3))

    def resist(self, moved: Floats, tangent: bool) -> Resistance:
        relative, k = moved[self.freedoms] - self.shift, self._stiffness
        closure = self._into * relative[:, Z]
        pressure = k * np.maximum(closure, 0)
        if tangent:
            self._tries += 1
            if not np.array_equal(self.shift, self._tried):
                self._tried, self._tries, self._rounds = self.shift.copy(), 0, 0
            self._grips += (self._friction * pressure - self._grips) * _SETTLING ** max(0, self._tries - 4)
        slip = relative[:, :Z] - self._slid
        size = np.hypot(*slip.T) + 1e-30
        secant = np.minimum(k, self._grips / size)
        forces = np.column_stack([secant[:, None] * slip, self._into * pressure])
        changes = np.zeros((len(k) * tangent, 3, 3))
        if tangent:
            sliding = (secant < k)[:, None] * slip / size[:, None]
            changes[:, :Z, :Z] = secant[:, None, None] * (
                np.eye(2) - 0.999 * sliding[:, :, None] * sliding[:, None]
            )
            changes[:, Z, Z] = k * (closure >= 0)
        return Resistance(forces, np.arange(len(changes)), changes)

    def obeys_coulomb(self, moved: Floats) -> bool:
        """If not, the friction is brought up to date: all the way at first, and then by halves, which cannot cycle."""
        relative, k = moved[self.freedoms] - self.shift, self._stiffness
        limits = self._friction * k * np.maximum(self._into * relative[:, Z], 0)
        stuck = k * np.hypot(*(relative[:, :Z] - self._slid).T)
        lag = np.abs(np.minimum(stuck, self._grips) - np.minimum(stuck, limits)).sum()
        if lag <= _LAG * limits.sum() + 1e-9:
            return True
        self._grips += (limits - self._grips) * (0.5 if self._rounds else 1.0)
        self._rounds += 1
        return False

    def keep(self, moved: Floats) -> None:
        self.forces = self.resist(moved, False).forces
        self._slid = (moved[self.freedoms] - self.shift - self.forces / self._stiffness[:, None])[:, :Z]
