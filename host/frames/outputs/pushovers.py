"""What is kept of a capacity curve: its response points, its lines' shears and its posts' stresses."""

import math
from collections.abc import Iterator

import numpy as np

from merikomi.analysis.frame.elements import usage
from merikomi.analysis.frame.limit_strength import Capacity, Place
from merikomi.analysis.frame.model import GRAVITY, Frame
from merikomi.analysis.frame.one_mass import ONE_MODE_MASS, RARE
from merikomi.analysis.frame.storeys import LOWER_MM, post_runs
from merikomi.host.frames.outputs.summaries import events_of
from merikomi.host.frames.studies.checks import line_names
from merikomi.host.verdicts.result import PostStress, Pushover, Step

STANDARD_DRIFTS = tuple(1 / each for each in (480, 240, 120, 90, 60, 45, 30, 20, 15, 10))
_UNEVEN = 2.0  # the worst line's drift over the least, beyond which one mass does not stand for the frame


def pushover_of(found: Capacity, frame: Frame) -> Pushover:
    place, names = found.response(), line_names(frame, found.direction)
    response, whole = found.point_at(place), found.last_whole(place)
    lines: dict[str, float] = {}
    for (foot, _), drift in zip(
        found.storeys, found.value_at(place, lambda s: s.drifts).tolist(), strict=True
    ):
        lines[names[foot]] = max(lines.get(names[foot], 0.0), drift)
    friction = min((stone.friction for stone in frame.stones.values()), default=math.inf)
    reached = filter(None, map(found.reaching, STANDARD_DRIFTS))
    return Pushover(
        found.direction,
        found.sense,
        complete=found.push.complete,
        one_mode=response.mass_share >= ONE_MODE_MASS
        and max(lines.values()) <= _UNEVEN * min(lines.values()),
        mass_kg=found.mass_kg,
        lever_mm=found.lever_mm,
        rare=found.answer(RARE),
        very_rare=found.answer(),
        response=response,
        shares_N=_shares_N(found, frame, place),
        curve=found.points,
        standard_drifts=[Step(found.point_at(each), _lines_N(found, frame, each, names)) for each in reached],
        posts=sorted(post_stresses(found, frame, whole), key=lambda p: -max(p.bending_ratio, p.shear_ratio)),
        posts_drift=found.point_at(whole).drift,
        events=events_of(found.push),
        would_slide=response.shear_N > friction * found.mass_kg * GRAVITY / 1000,
        lower_lean=max(_lower_leans(found, frame, place), default=None),
        rare_lower_lean=max(_lower_leans(found, frame, found.response(RARE)), default=None),
    )


def _lines_N(found: Capacity, frame: Frame, place: Place, names: dict[str, str]) -> dict[str, float]:
    shears = dict(zip(frame.nodes, found.value_at(place, lambda state: state.shears_N).tolist(), strict=True))
    lines: dict[str, float] = {}
    for node in (*frame.stones, *(node for node in frame.supports if node not in frame.stones)):
        name = names.get(node, node)
        lines[name] = lines.get(name, 0.0) + shears[node]
    return lines


def _shares_N(found: Capacity, frame: Frame, place: Place) -> dict[str, float]:
    """What each kind of element adds to the shear. They sum to it.

    About their feet, the posts' moments balance: Q · lever + Σ W δ = Σ M_joints + Σ V_wall · its height + the rest.
    """
    axis, nodes, mesh = "xy".index(found.direction), frame.nodes, found.push.structure.mesh

    def along(a: str, b: str) -> float:
        return abs(nodes[a][axis] - nodes[b][axis]) / math.dist(nodes[a], nodes[b])

    joints = [along(*member.ends) for member in frame.members.values() for joint in member.joints if joint]
    walls = [
        along(a, b) * (nodes[d][2] - nodes[a][2]) for a, b, _, d in (w.corners for w in frame.walls.values())
    ]
    moments = found.value_at(place, lambda state: np.abs(state.spring_forces)) * [*joints, *walls]
    sways_mm = found.value_at(place, lambda state: state.sways_mm)
    weights_N = frame.gravity * GRAVITY * mesh.masses[2 : 6 * len(sways_mm) : 6]
    shares = {
        "joints": float(moments[: len(joints)].sum()) / found.lever_mm,
        "walls": float(moments[len(joints) :].sum()) / found.lever_mm,
        "gravity": -float(weights_N @ sways_mm) / found.lever_mm,
    }
    return shares | {"rocking": found.point_at(place).shear_N - sum(shares.values())}


def _lower_leans(found: Capacity, frame: Frame, place: Place) -> Iterator[tuple[float, float]]:
    """From each foot to each node above head height, with that node's height."""
    sways = dict(zip(frame.nodes, found.value_at(place, lambda state: state.sways_mm).tolist(), strict=False))
    for foot, *above in post_runs(frame):
        for node in above[:-1]:
            if (height_mm := frame.nodes[node][2] - frame.nodes[foot][2]) >= LOWER_MM:
                yield abs(sways[node] - sways[foot]) / height_mm, frame.nodes[node][2]


def post_stresses(found: Capacity, frame: Frame, place: Place) -> Iterator[PostStress]:
    """Of each post that has a section to check, by the law of elements/usage.py."""
    mesh, names = found.push.structure.mesh, list(frame.members)
    tension, shear, My, Mz = np.moveaxis(found.value_at(place, lambda state: state.section_forces), 2, 0)
    most = np.moveaxis(mesh.limits.sections, 2, 0)
    axial = np.where(tension > 0, most[usage.MOST_PULL], most[usage.MOST_PUSH])
    y, z = np.abs(My) / most[usage.MOST_BEND_Y], np.abs(Mz) / most[usage.MOST_BEND_Z]
    bending = np.abs(tension) / axial + np.where(most[usage.ROUND], np.hypot(y, z), y + z)
    shearing = shear / most[usage.MOST_SHEAR]
    worst = np.where(np.isfinite(axial), np.maximum(bending, shearing), -1)
    run_of = {node: number for number, run in enumerate(post_runs(frame)) for node in run}
    owners = np.array([run_of.get(m.ends[0], -1) if frame.is_post(m) else -1 for m in frame.members.values()])
    for run in np.unique(owners[owners >= 0]):
        own = np.where((owners[mesh.member_of] == run)[:, None], worst, -1)
        at = np.unravel_index(own.argmax(), own.shape)
        if own[at] >= 0:
            most_shear = float(most[usage.MOST_SHEAR][at])
            yield PostStress(
                names[mesh.member_of[at[0]]],
                float(mesh.start.places[mesh.beams.nodes[at], 2]),
                (abs(float(tension[at])), float(axial[at])),
                (abs(float(My[at])), float(most[usage.MOST_BEND_Y][at])),
                (abs(float(Mz[at])), float(most[usage.MOST_BEND_Z][at])),
                (float(shear[at]), most_shear if math.isfinite(most_shear) else None),
                bool(most[usage.ROUND][at]),
                float(bending[at]),
                float(shearing[at]),
            )
