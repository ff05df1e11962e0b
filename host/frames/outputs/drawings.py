"""A hall's plans and elevations, the same way round as the survey's plan."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.core.messages import msg
from merikomi.host.frames.halls.parts import Bay, Beam, Hall, Post
from merikomi.host.survey.drawing import ABOVE, BELOW, LEFT, RIGHT, Drawing, Label, Shape
from merikomi.host.survey.grid import parse_place
from merikomi.host.verdicts.result import Verdict
from merikomi.host.verdicts.words import as_ratio

BEAM, WALL = (
    "beam",
    "wall",
)  # a shape's key begins with one of these, then has its bay, then its tier or tiers
_MOST_LINES = 12


def senses(places: Mapping[str, tuple[float, ...]]) -> tuple[int, int]:
    """Of x and y on the page, from named crossings: い is on the right, letters run from the left, and 一 is below."""
    found = [(place, at) for name, at in places.items() if "-" in name and (place := parse_place(name))]
    if not found:
        return 1, 1
    ranks, coordinates = np.array([[[line.rank for line in p.ends[0]], at[:2]] for p, at in found]).transpose(
        1, 0, 2
    )
    x, y = np.where(((ranks - ranks.mean(axis=0)) * coordinates).sum(axis=0) < 0, -1, 1).tolist()
    return -x if found[0][0].system == "iroha" else x, y


def view_of(feet: Mapping[str, tuple[float, ...]], turn_rad: float = 0.49, tilt_rad: float = 0.36) -> Floats:
    """Takes x, y and z to the page's right and up, as seen from above the plan's lower edge."""
    x, y = senses(feet)
    (c, tilt_c), (s, tilt_s) = np.cos([turn_rad, tilt_rad]), np.sin([turn_rad, tilt_rad])
    return np.array([[x * c, -x * s * tilt_s], [y * s, y * c * tilt_s], [0, tilt_c]])


def all_of(hall: Hall, verdict: Verdict) -> list[Drawing]:
    lines = [elevation(hall, axis, line) for axis in (0, 1) for line in [*hall.lines[axis]][:_MOST_LINES]]
    return [drifts(hall, verdict), *(plan(hall, tier.name) for tier in hall.tiers), *lines]


def plan(hall: Hall, tier: str) -> Drawing:
    page, beams = _Page(hall), {beam.bay.name: beam for beam in hall.beams if beam.tier == tier}
    heights = next(each.heights for each in hall.tiers if each.name == tier)
    shapes = page.grid()
    for wall in hall.walls:
        if wall.heights[0] <= heights.get(wall.bay.way, -1) <= wall.heights[1]:
            shapes.append(page.along(wall.bay, 1.6 * wall.bay.a.size, wall.fabric.kind))
    for bay in (bay for bay in hall.bays if bay.way in heights):
        beam, key = beams.get(bay.name), (BEAM, bay.name, tier)
        shapes.append(
            page.along(bay, beam.section.width, _style(beam), key)
            if beam
            else Shape("line", (*page.at(bay.a), *page.at(bay.b)), "absent", key)
        )
    return Drawing(msg("Plan at {tier}", tier=tier), shapes + page.posts(), page.names())


def elevation(hall: Hall, axis: int, line: str) -> Drawing:
    """Of one of `hall.lines[axis]`."""
    page, way = _Page(hall), "yx"[axis]
    posts = [post for post in hall.posts if post.at.lines[axis] == line]
    tiers = [(tier.name, tier.heights[way]) for tier in hall.tiers if way in tier.heights]
    beams, shapes = {(beam.bay.name, beam.tier): beam for beam in hall.beams}, list[Shape]()
    for bay in (bay for bay in hall.bays if bay.way == way and bay.a in posts):
        a, b = (page.at(post)[1 - axis] for post in (bay.a, bay.b))
        for (low, bottom), (high, top) in pairwise(tiers):
            shapes.append(Shape("box", (a, bottom, b, top), "", (WALL, bay.name, low, high)))
        for wall in (wall for wall in hall.walls if wall.bay == bay):
            corners = (a, wall.heights[0], b, wall.heights[1])
            shapes.append(Shape("box", corners, wall.fabric.kind, (WALL, bay.name, *wall.tiers)))
        for name, z in tiers:
            beam, key = beams.get((bay.name, name)), (BEAM, bay.name, name)
            shapes.append(
                Shape(
                    "box", (a, z - beam.section.depth / 2, b, z + beam.section.depth / 2), _style(beam), key
                )
                if beam
                else Shape("line", (a, z, b, z), "absent", key)
            )
    places = [page.at(post)[1 - axis] for post in posts] or [0.0]
    labels = [Label(name, min(places), z, (LEFT,), 10) for name, z in tiers]
    for post, at in zip(posts, places, strict=False):
        shapes.append(Shape("box", (at - post.size / 2, 0, at + post.size / 2, hall.height), "post"))
        labels.append(Label(post.at.lines[1 - axis], at, 0, (BELOW,), 3))
    labels += [Label(f"{z:g}", max(places), z, (RIGHT,), 10) for _, z in tiers]
    shapes.append(Shape("line", (min(places), 0, max(places), 0), "grid"))
    return Drawing(msg("Line {line}", line=line), shapes, labels)


def drifts(hall: Hall, verdict: Verdict) -> Drawing:
    """Each line in the colour of its verdict, with its drift at its end."""
    page, shapes, labels = _Page(hall), list[Shape](), list[Label]()
    for axis, way in enumerate("yx"):
        found = verdict.worst(way)
        for name, drift in sorted(found.lines.items(), key=lambda each: -each[1]) if found else ():
            ends = [page.at(post) for post in hall.posts if post.at.place.ends[0][axis].label == name]
            past = drift > verdict.limit_rad or bool(found and found.drift_rad is None)
            if ends:
                shapes.append(Shape("line", (*min(ends), *max(ends)), "past" if past else "within"))
                text = ">" * bool(found and found.drift_rad is None) + as_ratio(drift)
                at, side = (max(ends), RIGHT) if axis else (min(ends), BELOW)
                labels.append(Label(text, *at, (side,), 11, past))
    return Drawing(msg("The drift of each line"), page.grid() + shapes + page.posts(), labels + page.names())


def _style(beam: Beam) -> str:
    return (
        "pressed"
        if beam.wood.pressed
        else "pin"
        if beam.joint in ("slot", "pin") and not beam.curve_kNm
        else "beam"
    )


class _Page:
    def __init__(self, hall: Hall) -> None:
        self._hall, self._senses = hall, senses({post.at.name: (post.at.x, post.at.y) for post in hall.posts})
        self._xs, self._ys = (
            {name: sense * at for name, at in lines.items()}
            for sense, lines in zip(self._senses, hall.lines, strict=True)
        )

    def at(self, post: Post) -> tuple[float, float]:
        return self._senses[0] * post.at.x, self._senses[1] * post.at.y

    def grid(self) -> list[Shape]:
        xs, ys = self._xs.values(), self._ys.values()
        lines = [(x, min(ys), x, max(ys)) for x in xs] + [(min(xs), y, max(xs), y) for y in ys]
        return [Shape("line", corners, "grid") for corners in lines]

    def names(self) -> list[Label]:
        return [Label(name, x, max(self._ys.values()), (ABOVE,), 11) for name, x in self._xs.items()] + [
            Label(name, min(self._xs.values()), y, (LEFT,), 14) for name, y in self._ys.items()
        ]

    def posts(self) -> list[Shape]:
        halves = ((post, *self.at(post), post.size / 2) for post in self._hall.posts)
        return [
            Shape("disc" if p.section.is_round else "box", (x - r, y - r, x + r, y + r), "post")
            for p, x, y, r in halves
        ]

    def along(self, bay: Bay, width: float, style: str, key: tuple[str, ...] = ()) -> Shape:
        (ax, ay), (bx, by) = self.at(bay.a), self.at(bay.b)
        dx, dy = (0, width / 2) if bay.way == "x" else (width / 2, 0)
        return Shape("box", (ax - dx, ay - dy, bx + dx, by + dy), style, key)
