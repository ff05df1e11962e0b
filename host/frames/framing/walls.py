"""The walls of a frame's file, and the panels of its roof's plane."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.model import Frame, Member, Spring, Wall
from merikomi.analysis.frame.springs import board_wall, grip_N, linear_spring, mud_wall, tested_wall
from merikomi.host.frames.files.fields import Fields, unusual
from merikomi.host.frames.framing.joints import Joints

KINDS, FINISHES = ("mud", "board"), ("finished", "rough")
FINISHED_FROM_MM = 45  # a thinner mud wall that does not say is taken to have only its rough coat
MUD_MM = (25, 200)
BOARD_MM = 200.0
_USUAL_KN_PER_M = 15.0  # the strength of a mud wall 150 mm thick

Corners = tuple[str, str, str, str]


def walls_of(given: Mapping[str, Fields], frame: Frame, joints: Joints) -> dict[str, Wall]:
    """`frame` has all but its walls."""
    at: dict[str, list[tuple[str, Member]]] = defaultdict(list)
    for name, member in frame.members.items():
        for end in member.ends:
            at[end].append((name, member))
    walls, spans = {}, defaultdict[object, list[tuple[float, float, str]]](list)
    for name, each in given.items():
        if "stiffness_N_per_mm" in each:
            walls[name] = _panel(each, frame)
            continue
        walls[name] = _wall(each, frame, at, joints)
        a, b, _, d = (frame.nodes[corner] for corner in walls[name].corners)
        others = spans[frozenset((round(x, -1), round(y, -1)) for x, y, _ in (a, b))]
        if other := next(
            (other for low, high, other in others if max(low, a[2]) < min(high, d[2]) - 1), None
        ):
            raise each.error(msg("it overlaps the wall '{name}'.", name=other))
        others.append((a[2], d[2], name))
    return walls


def is_rough(given: Fields, thickness_mm: float) -> bool:
    return given.name("finish", FINISHES, FINISHES[thickness_mm < FINISHED_FROM_MM]) == "rough"


def curve_of(given: Fields, key: str, length_mm: float = 1.0) -> list[tuple[float, float]]:
    """Pairs of a drift and a force, from a test. The force is of so much wall."""
    rows = given.get(key)
    try:
        points = [(float(drift), float(force)) for drift, force in rows if drift]
    except (TypeError, ValueError):
        points = []
    drifts = [0, *(drift for drift, _ in points), 1]
    if not (
        0 < len(points) <= 50
        and points[0][1] > 0
        and all(0 <= force < 1e9 for _, force in points)
        and all(a < b for a, b in pairwise(drifts))
    ):
        raise given.error(
            msg(
                "{key} must be 1 to 50 pairs, each of a drift in rad and a force, with the drifts rising.",
                key=key,
            ),
            key,
        )
    per_m = max(force for _, force in points) / length_mm
    if per_m > _USUAL_KN_PER_M:
        given.question(unusual("kN/m", round(per_m, 1), (0, _USUAL_KN_PER_M)), key)
    if max(force / drift for drift, force in points) / 120 / length_mm > 2 * _USUAL_KN_PER_M >= 2 * per_m:
        given.question(msg("{key} is far stiffer than any mud wall.", key=key), key)
    return points


def _panel(given: Fields, frame: Frame) -> Wall:
    given.allow("corners", "stiffness_N_per_mm")
    names = given.names("corners", frame.nodes)
    a, b, c, d = (
        np.array([frame.nodes[name] for name in names])
        if len(set(names)) == len(names) == 4
        else np.zeros((4, 3))
    )
    if not np.linalg.norm(c - d - b + a) < 0.2 * min(np.linalg.norm(b - a), np.linalg.norm(d - a)):
        raise given.error(msg("its corners must run round a rectangle."))
    return Wall(
        (names[0], names[1], names[2], names[3]), linear_spring(given.number("stiffness_N_per_mm", 0, 1e9))
    )


def _wall(given: Fields, frame: Frame, at: Mapping[str, list[tuple[str, Member]]], joints: Joints) -> Wall:
    given.allow(
        "corners", "kind", "thickness_mm", "finish", "length_mm", "height_mm", "board_width_mm", "curve_N"
    )
    a, b, c, d = corners = _upright(given, frame)
    length, storey = math.dist(frame.nodes[a], frame.nodes[b]), frame.nodes[d][2] - frame.nodes[a][2]
    beams = [each for one, other in ((a, b), (d, c)) for each in at[one] if other in each[1].ends]
    if "curve_N" in given:
        return Wall(corners, tested_wall(curve_of(given, "curve_N", length), storey))
    if given.name("kind", KINDS, "mud") == "board":
        return Wall(corners, _boards(given, [name for name, _ in beams], joints, storey))
    # Unless it says, its clear size is what lies between the faces of the members round it.
    along_x = abs(frame.nodes[b][0] - frame.nodes[a][0]) > length / 2
    posts = [
        [m.depth_mm if along_x else m.width_mm for _, m in at[node] if frame.is_post(m)] for node in (a, b)
    ]
    clear = (
        length - sum(max(sides, default=0) for sides in posts) / 2,
        storey - sum(m.depth_mm for _, m in beams) / 2,
    )
    sizes = [
        given.number(key, 100, 1.001 * most, max(100, own), usual=(0.2 * own, 1.02 * own))
        for key, most, own in zip(("length_mm", "height_mm"), (length, storey), clear, strict=True)
    ]
    thickness_mm = given.number("thickness_mm", 20, 500, usual=MUD_MM)
    return Wall(corners, mud_wall(thickness_mm, sizes[0], sizes[1], storey, is_rough(given, thickness_mm)))


def _upright(given: Fields, frame: Frame) -> Corners:
    """In order round it, the lower two first."""
    nodes = frame.nodes
    names = sorted(dict.fromkeys(given.names("corners", nodes)), key=lambda name: nodes[name][2])
    if len(names) == 4 and math.dist(nodes[names[2]], nodes[names[0]]) < math.dist(
        nodes[names[3]], nodes[names[0]]
    ):
        names[2:] = names[:1:-1]
    a, b, c, d = np.array([nodes[name] for name in names]) if len(names) == 4 else np.zeros((4, 3))
    if not np.linalg.norm(c - d - b + a) + abs(b[2] - a[2]) < 0.1 * min(np.linalg.norm(b - a), d[2] - a[2]):
        raise given.error(msg("its corners must be four nodes of an upright rectangle."))
    return names[0], names[1], names[2], names[3]


def _boards(given: Fields, beams: list[str], joints: Joints, storey_mm: float) -> Spring:
    """The beams above and below hold its posts together, each with the grip of its weaker joint."""
    thrust_N, yield_rad = 0.0, 0.0
    for beam in beams:
        nukis = [joints.nukis[beam, end] for end in (0, 1) if (beam, end) in joints.nukis]
        responses = [n.response(joints.woods[n.wood].values_MPa) for n in nukis]
        thrust_N += min((grip_N(n.sizes, each) for n, each in zip(nukis, responses, strict=True)), default=0)
        yield_rad = max([yield_rad, *(each.yield_rotation_rad for each in responses)])
    return board_wall(
        given.number("board_width_mm", 50, 1000, BOARD_MM, usual=(90, 450)), thrust_N, yield_rad, storey_mm
    )
