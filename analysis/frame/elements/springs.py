"""Joints and shear panels, each a spring with the law of hysteresis.py and a dashpot beside it."""

from typing import NamedTuple

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.beams import Indices, Pose
from merikomi.analysis.frame.elements.hysteresis import respond
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.elements.vectors import ZERO, add_to, dot, mix, vector

DEFORMATION, FORCE, SLOPE = range(3)  # the columns of `latest` and `kept`


class Springs(NamedTuple):
    """The joints, and after them the panels."""

    points: Floats  # spring, point, (deformation, force); padded with level points
    loops: Floats
    history: Floats
    corners: Indices  # of the panels
    lengths: Floats  # of each panel's first side
    skews: Floats  # the sway that its corners show at rest
    latest: Floats  # without the dashpot
    kept: Floats  # at the last step that was kept; the slope is the dashpot's


@tight
def resist(
    springs: Springs, pose: Pose, viscous: float, total: Floats, joint_slopes: Floats, tangents: Floats
) -> None:
    """Add their forces to `total`. Unless `tangents` is empty, also fill it and `joint_slopes`.

    A dashpot's force is `viscous` · its slope · the deformation since the last step.
    """
    points, loops, history, latest, kept = (
        springs.points,
        springs.loops,
        springs.history,
        springs.latest,
        springs.kept,
    )
    places, joints = pose.places, len(pose.angles)
    for j in range(len(points)):
        rising = falling = ZERO
        if j < joints:
            at = pose.angles[j]
        else:
            # A parallelogram's sway is the difference of its diagonals' squares over four times its length.
            a, b, c, d = springs.corners[j - joints]
            rising, falling = (
                mix(1.0, vector(places, c), -1.0, vector(places, a)),
                mix(1.0, vector(places, b), -1.0, vector(places, d)),
            )
            at = (dot(rising, rising) - dot(falling, falling)) / (
                4 * springs.lengths[j - joints]
            ) - springs.skews[j - joints]
        force, slope = respond(points[j], loops[j], history[j], at, False)
        latest[j, DEFORMATION], latest[j, FORCE], latest[j, SLOPE] = at, force, slope
        force += viscous * kept[j, SLOPE] * (at - kept[j, DEFORMATION])
        slope += viscous * kept[j, SLOPE]
        if j < joints:
            total[6 * len(places) + j] += force
            joint_slopes[j] = slope
            continue
        w, scale = j - joints, 0.5 / springs.lengths[j - joints]
        # How the sway changes as each corner moves
        pulls = (
            mix(-scale, rising, 0.0, ZERO),
            mix(-scale, falling, 0.0, ZERO),
            mix(scale, rising, 0.0, ZERO),
            mix(scale, falling, 0.0, ZERO),
        )
        for corner in range(4):
            add_to(total, 6 * springs.corners[w, corner], mix(force, pulls[corner], 0.0, ZERO))
        for row in range(12 if len(tangents) else 0):
            for column in range(12):
                tangents[w, row, column] = slope * pulls[row // 3][row % 3] * pulls[column // 3][column % 3]
            turning = force * scale * (1 - 2 * (row // 3 % 2))
            tangents[w, row, row] += turning
            tangents[w, row, (row + 6) % 12] -= turning


@tight
def keep(springs: Springs, viscous: float, work: Floats) -> float:
    """Move on to the latest deformations, and add what each has taken in to `work`. Returns the dashpots' share.

    A dashpot follows the lesser of the tangent and the secant, so a spring that is slack or has yielded has none.
    """
    latest, kept, spent = springs.latest, springs.kept, 0.0
    for j in range(len(kept)):
        at, force = latest[j, DEFORMATION], latest[j, FORCE]
        moved = at - kept[j, DEFORMATION]
        respond(springs.points[j], springs.loops[j], springs.history[j], at, True)
        work[j] += max(moved * (force + kept[j, FORCE]) / 2, 0.0)
        spent += viscous * kept[j, SLOPE] * moved**2
        slope = min(latest[j, SLOPE], abs(force / at)) if at else latest[j, SLOPE]
        kept[j, DEFORMATION], kept[j, FORCE], kept[j, SLOPE] = at, force, max(slope, 0.0)
    return spent
