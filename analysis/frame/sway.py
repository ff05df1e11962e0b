"""What is measured of a frame's pose: each storey's drift, and each loose foot's slide and lift."""

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.solver.mesh import FOOT_POINTS
from merikomi.analysis.frame.solver.structure import Structure
from merikomi.analysis.frame.storeys import storeys


class Sway:
    """From the pose that the structure has when this is made."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self.rest, frame = structure, structure.pose.places, structure.frame
        self.storeys, number = storeys(frame), frame.node_numbers()
        self._feet, self._heads = (
            np.array([[number[node] for node in ends] for ends in self.storeys], int).reshape(-1, 2).T
        )
        self._heights = self.rest[self._heads, 2:] - self.rest[self._feet, 2:]
        self._stones = np.array([number[name] for name in frame.stones], int)
        self.leans = (
            self.rest[self._heads, :2] - self.rest[self._feet, :2]
        ) / self._heights  # from the plumb

    def drifts(self) -> Floats:
        """Storey, and x or y."""
        places = self._structure.pose.places
        return np.asarray((places[self._heads, :2] - places[self._feet, :2]) / self._heights - self.leans)

    def slides_mm(self) -> Floats:
        return np.asarray(
            np.hypot(*(self._structure.pose.places[self._stones, :2] - self.rest[self._stones, :2]).T)
        )

    def lifts_mm(self) -> Floats:
        """Of the whole foot, and not of the heel of one that rocks."""
        gaps = self._structure.mesh.contacts.gaps[: FOOT_POINTS * len(self._stones)]
        return np.asarray(np.maximum(gaps.reshape(-1, FOOT_POINTS).min(axis=1, initial=np.inf), 0))


def overturning(structure: Structure, axis: int) -> tuple[Floats, Floats]:
    """For masses that lie above their nodes. Level forces F on the frame's freedoms add the loads (arms · F) · couple.

    The couple is of vertical forces on those nodes, in proportion to their mass and their distance from its centre.
    """
    frame, (arms, couple) = structure.frame, np.zeros((2, structure.size))
    if frame.raised_mm:
        number = frame.node_numbers()
        nodes = np.array([number[name] for name in frame.raised_mm])
        tonnes = np.array([frame.masses_kg.get(name, 0) for name in frame.raised_mm]) / 1000
        away = structure.mesh.start.places[nodes, axis]
        away = away - tonnes @ away / (tonnes.sum() or 1)
        arms[6 * nodes + axis] = (
            tonnes * list(frame.raised_mm.values()) / np.maximum(structure.mesh.masses[6 * nodes], 1e-12)
        )
        couple[6 * nodes + 2] = -tonnes * away / (tonnes @ away**2 or np.inf)
    return arms, couple
