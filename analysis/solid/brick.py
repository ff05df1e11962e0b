"""The eight-node brick: ε = B u at 2 × 2 × 2 points, f = Σ Bᵀ σ V and K = Σ Bᵀ D B V.

A plain brick locks in bending, by shear that is not there. So each shear is averaged over its own plane, which in
a rectangular brick is to sample it at that plane's centre.
"""

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.solid.law import PAIRS, Law, strain_rotation
from merikomi.analysis.solid.mesh import CORNERS, POINTS, Mesh
from merikomi.analysis.solid.part import Resistance, freedoms

# dN/dξ of N = Π (1 + ξ ξc) / 8: point, axis, corner
_FACTORS = 1 + POINTS[:, None, :] * CORNERS
_SLOPES = (CORNERS * _FACTORS.prod(axis=2, keepdims=True) / _FACTORS / 8).transpose(0, 2, 1)


def strain_matrices(mesh: Mesh, plain: bool = False, mean_volume: bool = False) -> tuple[Floats, Floats]:
    """B (brick, point, strain, freedom) and V (brick, point). A `plain` brick is CalculiX's C3D8.

    Metal flows without changing its volume, which locks a brick unless each point takes the brick's `mean_volume`.
    """
    jacobians = _SLOPES @ mesh.nodes[mesh.bricks][:, None]
    slopes, volumes = np.linalg.inv(jacobians) @ _SLOPES, np.linalg.det(jacobians)
    B = np.zeros((len(mesh.bricks), 8, 6, 8, 3))
    for row, (i, j) in enumerate(PAIRS):
        B[:, :, row, :, i], B[:, :, row, :, j] = slopes[:, :, j], slopes[:, :, i]
        for side in () if plain or i == j else (-1, 1):
            plane = CORNERS[:, 3 - i - j] == side
            weights = volumes[:, plane] / volumes[:, plane].sum(axis=1, keepdims=True)
            B[:, plane, row] = np.einsum("bp,bpca->bca", weights, B[:, plane, row])[:, None]
    if mean_volume:
        swelling = B[:, :, :3].sum(axis=2)
        mean = np.einsum("bp,bpca->bca", volumes / volumes.sum(axis=1, keepdims=True), swelling)
        B[:, :, :3] += (mean[:, None] - swelling)[:, :, None] / 3
    return B.reshape(-1, 8, 6, 24), volumes


class Bricks:
    """Those of one material, as a part of a body."""

    def __init__(self, mesh: Mesh, law: Law, plain: bool = False, mean_volume: bool = False) -> None:
        self.mesh, self.law = mesh, law
        self.freedoms = freedoms(mesh.bricks)
        self._B, self.volumes = strain_matrices(mesh, plain, mean_volume)
        self.history = law.unstrained(np.repeat(np.ptp(mesh.nodes[mesh.bricks], axis=1), 8, axis=0))
        self.stress = np.zeros((*self.volumes.shape, 6))  # at the last step that was kept

    def turn_about_x(self, angles_rad: Floats) -> None:
        """Turn the material at each point from z towards y. Its strains and stresses are then in its own axes."""
        c, s = np.cos(angles_rad), np.sin(angles_rad)
        one, none = np.ones_like(c), np.zeros_like(c)
        turns = strain_rotation(np.array([[one, none, none], [none, c, -s], [none, s, c]]))
        self._B = np.moveaxis(turns, (0, 1), (2, 3)) @ self._B

    def weaken(self, levels: Floats) -> None:
        """Multiply every stress at each point, which is the same as to multiply its volume."""
        self.volumes = self.volumes * levels

    def elastic(self) -> Floats:
        return _stiffness(self._B, self.law.elastic, self.volumes)

    def strain(self, moved: Floats) -> Floats:
        """A row for each point."""
        return (self._B.reshape(-1, 48, 24) @ moved[self.freedoms][:, :, None]).reshape(-1, 6)

    def resist(self, moved: Floats, tangent: bool) -> Resistance:
        response = self.law.respond(self.strain(moved), self.history, tangent)
        weighted = response.stress.reshape(-1, 8, 6) * self.volumes[:, :, None]
        forces = (weighted.reshape(-1, 1, 48) @ self._B.reshape(-1, 48, 24))[:, 0]
        softened = response.softened.reshape(-1, 8, 6, 6)
        changed = np.flatnonzero(softened.any(axis=(1, 2, 3)))
        return Resistance(
            forces, changed, -_stiffness(self._B[changed], softened[changed], self.volumes[changed])
        )

    def keep(self, moved: Floats) -> None:
        stress, self.history, _ = self.law.respond(self.strain(moved), self.history, False)
        self.stress = stress.reshape(-1, 8, 6)


def _stiffness(B: Floats, D: Floats, volumes: Floats) -> Floats:
    stressed = (D @ B * volumes[:, :, None, None]).reshape(-1, 48, 24)
    return B.reshape(-1, 48, 24).transpose(0, 2, 1) @ stressed
