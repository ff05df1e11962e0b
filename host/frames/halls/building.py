"""A hall as a frame's file."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from merikomi.analysis.frame.model import GRAVITY
from merikomi.host.frames.halls.parts import Beam, Hall, Post
from merikomi.host.frames.woods.along import timber_object

FORMAT, VERSION = "merikomi-frame", 2

_OWN = "timber"
_CELLS = 240


def frame_of(hall: Hall) -> dict[str, Any]:
    nodes = _Nodes(hall)
    species = sorted(
        {*(p.species for p in hall.posts), *(b.species for b in hall.beams)} - {"", hall.timber_name}
    )
    frame: dict[str, Any] = {"format": FORMAT, "version": VERSION, "gravity": True}
    frame["materials"] = {_OWN: hall.timber} | {name: timber_object(name) for name in species}
    frame |= {"nodes": nodes.places, "members": {}, "joints": {}}

    def add(name: str, a: str, b: str, of: str, **more: object) -> None:
        material = of if of in species else _OWN
        frame["members"][name] = {"from": a, "to": b, **more, "material": material, "segments": hall.segments}

    for post in hall.posts:
        section = (
            {"diameter_mm": post.size} if post.is_round else {"width_mm": post.size, "depth_mm": post.size}
        )
        for low, high in pairwise(nodes.of(post).values()):
            add(
                f"{post.at.name} ↑{high.removeprefix(post.at.name).strip()}",
                low,
                high,
                post.species,
                **section,
            )
    meeting = defaultdict(list)
    for beam in hall.beams:
        for post in (beam.bay.a, beam.bay.b):
            meeting[post.at.name, beam.tier, beam.bay.way].append(beam)
    for beam in hall.beams:
        posts = (beam.bay.a, beam.bay.b)
        for end, post in enumerate(posts, 1):
            frame["joints"][f"{beam.name} {end}"] = _joint(
                hall, beam, post, meeting[post.at.name, beam.tier, beam.bay.way]
            )
        a, b = (nodes.of(post)[beam.height] for post in posts)
        add(
            beam.name,
            a,
            b,
            beam.species,
            width_mm=beam.width,
            depth_mm=beam.depth,
            from_joint=f"{beam.name} 1",
            to_joint=f"{beam.name} 2",
        )
    frame["walls"] = {
        wall.name: {
            "corners": [nodes.of(post)[at] for at in wall.heights for post in (wall.bay.a, wall.bay.b)],
            **wall.values,
        }
        for wall in hall.walls
    } | _roof_plane(hall, nodes)
    return frame | _on_the_heads(hall, nodes) | _feet(hall) | {"scatter": hall.scatter}


def weights_kN(hall: Hall) -> tuple[list[float], list[float]]:
    """On each post's head: of the roof with its snow, and of the walls.

    Each part of the roof rests on the nearest post. A wall's weight goes to its posts' heads in proportion to its
    middle's height, but at least half of it.
    """
    places, roof = np.array([(post.at.x, post.at.y) for post in hall.posts]), hall.roof
    low, size = places.min(axis=0) - roof.eaves_mm, np.ptp(places, axis=0) + 2 * roof.eaves_mm
    cells = low + size * (np.indices((_CELLS, _CELLS)).reshape(2, -1).T + 0.5) / _CELLS
    areas_m2 = (
        np.bincount(KDTree(places).query(cells)[1], minlength=len(places)) / len(cells) * size.prod() / 1e6
    )
    walls = dict.fromkeys((post.at.name for post in hall.posts), 0.0)
    for wall in hall.walls:
        share = max(0.5, sum(wall.heights) / 2 / hall.height)
        for post in (wall.bay.a, wall.bay.b):
            walls[post.at.name] += (
                share
                / 2
                * wall.weight_kN_per_m2
                * wall.bay.length
                * (wall.heights[1] - wall.heights[0])
                / 1e6
            )
    return (areas_m2 * (roof.kN_per_m2 + roof.snow_kN_per_m2)).tolist(), list(walls.values())


class _Nodes:
    """A post has one at its foot, at its head, and wherever a beam or a wall meets it."""

    def __init__(self, hall: Hall) -> None:
        names: dict[float, str] = {}
        for tier in reversed(hall.tiers):
            for way, height in tier.heights.items():
                names.setdefault(
                    height, tier.name if height == max(tier.heights.values()) else f"{tier.name} {way}"
                )
        heights = {post.at.name: {hall.height} for post in hall.posts}
        for bay, levels in (
            *((b.bay, (b.height,)) for b in hall.beams),
            *((w.bay, w.heights) for w in hall.walls),
        ):
            for post in (bay.a, bay.b):
                heights[post.at.name].update(filter(None, levels))
        self._named = {
            post: {0.0: post} | {at: f"{post} {names[at]}" for at in sorted(own)}
            for post, own in heights.items()
        }
        self.places = {
            name: [post.at.x, post.at.y, z] for post in hall.posts for z, name in self.of(post).items()
        }
        self._top = hall.height

    def of(self, post: Post) -> dict[float, str]:
        """By height, from the foot up."""
        return self._named[post.at.name]

    def head(self, post: Post) -> str:
        return self.of(post)[self._top]


def _joint(hall: Hall, beam: Beam, post: Post, meeting: list[Beam]) -> dict[str, Any]:
    """`meeting` are the beams of its tier and way at this post, itself included. docs/hall.md gives the reasons."""
    if beam.joint in ("slot", "pin"):
        return {"stiffness_Nmm_per_rad": 0}
    width = beam.width if beam.joint != "tenon" else beam.tenon[1] or min(beam.width, post.size / 3)
    # A round post is narrower at the mortise's sides than through its middle.
    column_mm = math.sqrt(post.size**2 - width**2) if post.is_round else post.size
    kinds, own = {each.joint for each in meeting}, dict[str, float]()
    if beam.joint == "tenon":
        own = {
            "column_width_mm": min(beam.tenon[0] or column_mm / 2, column_mm / len(meeting)),
            "beam_width_mm": width,
            "end_distance_mm": 0,
        }
    elif len(meeting) == 1:
        own = {"end_distance_mm": hall.end_distance_mm}
    elif kinds == {"through"}:
        own = {"share": 0.5}  # it runs on through the post, and its two bays share the one joint
    else:
        own = {"share": 0.5, "end_distance_mm": 0, "neck_depth_mm": beam.depth / 2}
    return {
        "column_width_mm": column_mm,
        **own,
        **({"gap_mm": beam.gap_mm} if beam.gap_mm else {}),
        **beam.wood,
    }


def _roof_plane(hall: Hall, nodes: _Nodes) -> dict[str, Any]:
    """A shear panel on the heads of each cell of the grid that has all four of its posts."""
    posts, panels = {post.at.lines: post for post in hall.posts}, {}
    for west, east in pairwise(hall.lines[0]) if hall.roof.plane_kN_per_m else ():
        for south, north in pairwise(hall.lines[1]):
            corners = [
                posts[key]
                for key in ((west, south), (east, south), (east, north), (west, north))
                if key in posts
            ]
            if len(corners) == 4:
                a, _, c, _ = (post.at for post in corners)
                stiffness = hall.roof.plane_kN_per_m * (c.x - a.x) / (c.y - a.y)
                panels[f"{a.name}~{c.name} roof"] = {
                    "corners": list(map(nodes.head, corners)),
                    "stiffness_N_per_mm": stiffness,
                }
    return panels


def _on_the_heads(hall: Hall, nodes: _Nodes) -> dict[str, Any]:
    heads, (roof_kN, walls_kN) = list(map(nodes.head, hall.posts)), np.array(weights_kN(hall))
    found: dict[str, Any] = {
        "masses_kg": dict(zip(heads, (1e6 * (roof_kN + walls_kN) / GRAVITY).tolist(), strict=True))
    }
    if hall.roof.height_mm:
        shares = roof_kN / np.maximum(roof_kN + walls_kN, 1e-9)
        found["raised_mm"] = dict(zip(heads, (hall.roof.height_mm * shares).tolist(), strict=True))
    if hall.head_E_MPa:  # the block is taken to be as high as its post is wide
        found["heads"] = {
            nodes.head(post): {"bed_MPa_per_mm": hall.head_E_MPa / post.size} for post in hall.posts
        }
    return found


def _feet(hall: Hall) -> dict[str, Any]:
    if hall.stone_friction is None:
        return {"supports": {post.at.name: ["x", "y", "z"] for post in hall.posts}}
    return {
        "stones": {
            post.at.name: {"friction": hall.stone_friction, "size_mm": post.stone_mm} for post in hall.posts
        }
    }
