"""The law of a joint or a wall in cycles: force against deformation x.

On first loading the force follows the backbone B(x). A share φ of it is friction, which slides both ways at φ B(m),
where m is the furthest that it has gone. The rest bears, each side by itself, and stays between two curves:

    reloading    aim · (x / m)^p            aim falls as it unloads, to (1 − loss) of the backbone's
    unloading    (1 − φ) B(m) · (x / m)^q

Between them it moves on a steep straight line. Beyond m the force regains the backbone by
degrees. p and q grow from 1 as m leaves the elastic part, so small cycles lose nothing.
"""

import math

from merikomi.analysis.core.compiled import compiled
from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.tight import tight

AT, FORCE = range(2)  # the columns of a backbone's points
FRICTION, RELOADING, UNLOADING, LOSS, LOSS_SCALE = range(5)  # a Loop; zeros for a spring that has none
# A spring's history. Each of the first two is followed by the same for the negative side.
FURTHEST, AIM, LAST_AT, LAST_BORNE, LAST_SLIDING = 0, 2, 4, 5, 6
HISTORY = 7

_STEEPER = 1.5  # the straight line, against the unloading curve where that is steepest
_REGAINED = 0.2  # the share of its strength that it regains by going twice as far
_LEAST_SLOPE = 1e-4  # of the first: an iteration needs a little even where the spring is slack


@tight
def backbone(points: Floats, size: float) -> tuple[float, float]:
    """B and its slope."""
    low, high = 0, len(points) - 1
    if size <= points[low, AT]:
        slope = points[low, FORCE] / points[low, AT]
        return slope * size, slope
    if size > points[high, AT]:
        return points[high, FORCE], 0.0
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if points[middle, AT] < size else (low, middle)
    slope = (points[high, FORCE] - points[low, FORCE]) / (points[high, AT] - points[low, AT])
    return points[low, FORCE] + slope * (size - points[low, AT]), slope


@compiled
def respond(points: Floats, loop: Floats, history: Floats, at: float, keep: bool) -> tuple[float, float]:
    """The force and its slope. With `keep`, the history moves on to here."""
    if not loop[RELOADING]:
        force, slope = backbone(points, abs(at))
        return math.copysign(force, at), slope
    first_slope, side = points[0, FORCE] / points[0, AT], int(at < 0)
    sliding, sliding_slope = _friction(points, loop, history, at)
    borne, slope, aim = _bearing(points, loop, history, at)
    if keep:
        if at * history[LAST_AT] < 0:  # the other side has unloaded wholly
            left = max(history[FURTHEST + 1 - side], points[0, AT])
            whole = (1 - loop[FRICTION]) * backbone(points, left)[0]
            history[AIM + 1 - side] = min(history[AIM + 1 - side], whole * (1 - _loss(points, loop, left)))
        history[FURTHEST + side], history[AIM + side] = max(history[FURTHEST + side], abs(at)), aim
        history[LAST_AT], history[LAST_BORNE], history[LAST_SLIDING] = at, borne, sliding
    slope, least = slope + sliding_slope, _LEAST_SLOPE * first_slope
    return sliding + math.copysign(borne, at), slope if abs(slope) > least else least


@compiled
def _friction(points: Floats, loop: Floats, history: Floats, at: float) -> tuple[float, float]:
    stiffness = loop[FRICTION] * points[0, FORCE] / points[0, AT]
    before = max(history[FURTHEST], history[FURTHEST + 1])
    most, growth = backbone(points, max(before, abs(at), points[0, AT]))
    trial, most = history[LAST_SLIDING] + stiffness * (at - history[LAST_AT]), loop[FRICTION] * most
    if abs(trial) <= most:
        return trial, stiffness
    return math.copysign(most, trial), loop[FRICTION] * growth if abs(at) >= before else 0.0


@tight
def _loss(points: Floats, loop: Floats, furthest: float) -> float:
    return float(-loop[LOSS] * math.expm1((points[0, AT] - furthest) / loop[LOSS_SCALE]))


@tight
def _bearing(points: Floats, loop: Floats, history: Floats, at: float) -> tuple[float, float, float]:
    """The size of the force on the side that `at` is on, its slope, and that side's aim afterwards."""
    side, size, share = int(at < 0), abs(at), 1 - loop[FRICTION]
    furthest = history[FURTHEST + side]
    virgin, virgin_slope = backbone(points, max(size, furthest) if furthest > points[0, AT] else size)
    if furthest <= points[0, AT]:
        return share * virgin, share * virgin_slope, share * virgin
    whole, aim = share * backbone(points, furthest)[0], history[AIM + side]
    worn = 1 - (points[0, AT] / furthest) ** 2
    p, q = 1 + (loop[RELOADING] - 1) * worn, 1 + (loop[UNLOADING] - 1) * worn
    was, had = (abs(history[LAST_AT]), history[LAST_BORNE]) if at * history[LAST_AT] > 0 else (0.0, 0.0)
    slope = _STEEPER * q * whole / furthest
    borne = had + slope * (size - was)
    if size < was:
        floor = whole * (size / furthest) ** q
        if borne < min(floor, had):
            borne, slope = (floor, q * floor / max(size, 1e-30)) if floor < had else (had, 0.0)
        return borne, slope, min(aim, whole - _loss(points, loop, furthest) * (whole - borne))
    if size <= furthest:
        ceiling, rise = aim * (size / furthest) ** p, p * aim / furthest * (size / furthest) ** (p - 1)
    else:
        regained = _REGAINED * whole / furthest
        ceiling = aim + regained * (size - furthest) + max(share * virgin - whole, 0.0)
        rise = regained + max(share * virgin_slope, 0.0)
    if size >= furthest and aim >= whole * (1 - 1e-9):  # it has not come off the backbone
        ceiling, borne = math.inf, math.inf
    if borne > max(ceiling, had):
        borne, slope = (ceiling, rise) if ceiling > had else (had, 0.0)
    if borne >= share * virgin:
        borne, slope = share * virgin, share * virgin_slope
    return borne, slope, borne if size > furthest else aim
