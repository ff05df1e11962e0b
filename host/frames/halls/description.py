"""Reading a hall's description (docs/hall.md). What cannot be built is refused, and the unlikely is questioned."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import geometric_mean
from typing import Any

import numpy as np

from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import species_name
from merikomi.host.frames.files.fields import Fields
from merikomi.host.frames.framing.scatter import scatter_of
from merikomi.host.frames.framing.soundness import require_few
from merikomi.host.frames.halls.parts import Bay, Beam, Crossing, Hall, Post, Roof
from merikomi.host.frames.halls.positions import covered, place
from merikomi.host.frames.halls.surveyed import Finder
from merikomi.host.frames.halls.tiers import beams_of, tiers_of, usual_sections
from merikomi.host.frames.halls.walls import walls_of
from merikomi.host.frames.woods.along import TIMBERS, material_of, timber_name, timber_object, wood_across
from merikomi.host.language.names import some_names
from merikomi.host.survey.records import MemberRecord

FORMAT, VERSION = "merikomi-hall", 2
FEET, HEADS = ("stones", "pinned"), ("free", "rocking")
STONE_FRICTION, USUAL_FRICTION = 0.4, (0.2, 0.8)
STONE_SIDES = 1.5  # a stone's size, in sides of its post, where none is given
MAX_LINES = 60

_GRID = ("lines", "cross_lines", "post_mm", "posts", "without_posts", "tiers", "end_distance_mm", "walls")
_ROOF = ("roof_kN_per_m2", "eaves_mm", "snow_kN_per_m2", "roof_height_mm", "roof_plane_kN_per_m", "heads")
_REST = ("feet", "stone_friction", "timber", "species", "wood", "scatter", "segments")
_POST_MM = (85, 900)
_MOST_SLENDER = 45  # a post's height over its side


def hall_of(given: Fields, records: Sequence[MemberRecord] = ()) -> Hall:
    """From version 2 on, the survey gives sizes and species wherever the description has only a usual one."""
    measured = given.require_version(VERSION) > 1
    given.allow("format", "version", *_GRID, *_ROOF, *_REST)
    lines, tiers = (_lines(given.part("lines")), _lines(given.part("cross_lines"))), tiers_of(given)
    across, along, ways = len(lines[0]), len(lines[1]), [way for tier in tiers for way in tier.heights]
    if not any(
        key in each.values for _, each in given.part("tiers").parts() for key in ("without", "bays")
    ) and not given.get("without_posts", []):
        require_few(
            across * along * len(tiers)
            + ways.count("x") * (across - 1) * along
            + ways.count("y") * across * (along - 1),
            0,
            given,
        )
    require_few(across * along * (1 + len(tiers)) * 2 // 3, 0, given)
    finder = Finder(records, usual_sections(given))
    posts = _posts(given, _crossings(given, lines), finder if measured else None)
    bays = list(_bays(given, posts))
    beams = beams_of(given, tiers, bays, finder, measured)
    timber, name = _timber(given)
    friction = given.number("stone_friction", 0.05, 10, STONE_FRICTION, usual=USUAL_FRICTION)
    hall = Hall(
        lines,
        posts,
        bays,
        tiers,
        beams,
        walls_of(given, tiers, bays, beams),
        _roof(given),
        timber,
        name,
        given.number("end_distance_mm", 0, 1e4, 0, usual=(20, 900), or_zero=True),
        friction if given.name("feet", FEET) == "stones" else None,
        _bearing_E(given, records) if given.name("heads", HEADS, HEADS[0]) == "rocking" else None,
        given.whole("segments", 1, 50, 1),
        vars(scatter_of(given.part("scatter", optional=True))),
    )
    _question_whole(given, hall, beams, finder)
    return hall


def _lines(given: Fields) -> dict[str, float]:
    if 2 <= len(given.values) <= MAX_LINES:
        lines = dict(
            sorted(((name, given.number(name, -1e6, 1e6)) for name in given.values), key=lambda line: line[1])
        )
        for (_, before), (name, at) in pairwise(lines.items()):
            if at - before < 200:
                raise given.error(
                    msg("give 2 to {limit} lines, 200 mm apart or more. Sizes are in mm.", limit=MAX_LINES),
                    name,
                )
            if not 450 <= at - before <= 10_000:
                given.question(
                    msg(
                        "the bay before {name} is {size:g} mm wide. Check that sizes are in mm.",
                        name=name,
                        size=at - before,
                    ),
                    name,
                )
        return lines
    raise given.error(msg("give 2 to {limit} lines, 200 mm apart or more. Sizes are in mm.", limit=MAX_LINES))


def _crossings(given: Fields, lines: tuple[dict[str, float], dict[str, float]]) -> list[Crossing]:
    found = [
        Crossing((a, b), x, y, place(given, f"{a}-{b}", "lines"))
        for a, x in lines[0].items()
        for b, y in lines[1].items()
    ]
    for key, axis in (("lines", 0), ("cross_lines", 1)):
        steps = np.diff([*{at.lines[axis]: at.place.ends[0][axis].rank for at in found}.values()])
        if not (steps.all() and abs(np.sign(steps).sum()) == len(steps)):
            given.question(
                msg(
                    "the lines do not lie in the order of their names, so a stretch may not cover what you mean."
                ),
                key,
            )
    gaps = {
        at for text in given.texts("without_posts") for at in covered(given, text, found, "without_posts")
    }
    if len(gaps) == len(found):
        raise given.error(msg("no post is left."), "without_posts")
    return [at for at in found if at not in gaps]


def _posts(given: Fields, crossings: list[Crossing], finder: Finder | None) -> list[Post]:
    """Later entries of `posts` overrule earlier ones, those the survey, and that `post_mm`."""
    entries: dict[Crossing, list[Fields]] = {at: [] for at in crossings}
    for entry in given.entries("posts"):
        entry.allow("position", "side_mm", "diameter_mm", "species", "stone_mm")
        if "side_mm" in entry and "diameter_mm" in entry:
            raise entry.error(msg("give side_mm or diameter_mm, not both."), "diameter_mm")
        for at in covered(entry, entry.get("position"), crossings, "position"):
            entries[at].insert(0, entry)
    return [_post(given, at, own, finder.post(at) if finder else None) for at, own in entries.items()]


def _post(given: Fields, at: Crossing, entries: list[Fields], record: MemberRecord | None) -> Post:
    member = record.member if record else None
    sides = [side for side in (member.depth_mm, member.width_mm) if side] if member else []
    sized = [(entry, key) for entry in entries for key in ("side_mm", "diameter_mm") if key in entry]
    if sized:
        (entry, key), source = sized[0], ""
        size, is_round = entry.number(key, 30, 2000, usual=_POST_MM), key == "diameter_mm"
        if member and sides and abs(size / min(sides) - 1) > 0.1:
            entry.question(
                msg(
                    "the survey has {size:g} mm for {name}. The size given here is used.",
                    size=min(sides),
                    name=member.name,
                ),
                key,
            )
    elif member and sides:
        size, is_round, source = min(sides), bool(member.diameter_mm), member.name
        if not _POST_MM[0] <= size <= _POST_MM[1]:
            given.question(
                msg(
                    "the survey gives {name} a size of {size:g} mm, which is unlikely.",
                    name=member.name,
                    size=size,
                ),
                "posts",
            )
    else:
        size, is_round, source = given.number("post_mm", 30, 2000, usual=_POST_MM), False, ""
    surveyed = species_name(member.species) if member else ""
    if surveyed and surveyed not in TIMBERS:
        given.question(
            msg(
                "no strengths are known for {species}, so its posts are given sugi's, the lowest.",
                species=surveyed,
            ),
            "posts",
        )
    species = next(
        (timber_name(e, "species") for e in entries if "species" in e),
        surveyed and (surveyed if surveyed in TIMBERS else "sugi"),
    )
    stone_mm = next(
        (e.number("stone_mm", size, 1e4, usual=(size, 5 * size)) for e in entries if "stone_mm" in e),
        STONE_SIDES * size,
    )
    return Post(at, size, is_round, species, stone_mm, source)


def _bays(given: Fields, posts: list[Post]) -> Iterator[Bay]:
    for axis in ("x", "y"):
        rows: dict[float, list[Post]] = {}
        for post in posts:
            rows.setdefault(getattr(post.at, axis), []).append(post)
        for bay in (Bay(a, b) for _, row in sorted(rows.items()) for a, b in pairwise(row)):
            if bay.clear < 100:
                raise given.error(
                    msg("the posts of the bay {name} leave no room between them.", name=bay.name), "post_mm"
                )
            yield bay


def _timber(given: Fields) -> tuple[dict[str, Any], str]:
    if isinstance(given.get("timber", "hinoki"), dict):
        material_of(given.part("timber"))
        return given.get("timber"), ""
    # A hall that names only its nuki's species is more likely of that than of hinoki.
    usual = species_name(str(given.get("species", "")))
    name = timber_name(given, "timber", usual if usual in TIMBERS else "hinoki")
    return timber_object(name), name


def _roof(given: Fields) -> Roof:
    eaves_mm = given.number("eaves_mm", 0, 1e4, 0, usual=(300, 5000), or_zero=True)
    if 0 < eaves_mm < 20:
        raise given.error(
            msg("{key} is {value:g}. Give it in mm, not in metres.", key="eaves_mm", value=eaves_mm),
            "eaves_mm",
        )
    if "eaves_mm" not in given:
        given.question(
            msg(
                "no eaves are given, so the roof ends at the outer posts. Real eaves often double its weight."
            ),
            "eaves_mm",
        )
    return Roof(
        given.number("roof_kN_per_m2", 0.05, 50, usual=(0.45, 7)),
        given.number("snow_kN_per_m2", 0, 20, 0, usual=(0.1, 6), or_zero=True),
        eaves_mm,
        given.number("roof_height_mm", 0, 2e4, 0, usual=(200, 8000), or_zero=True),
        given.number("roof_plane_kN_per_m", 0, 1e6, 0, usual=(5, 2000), or_zero=True),
    )


def _bearing_E(given: Fields, records: Sequence[MemberRecord]) -> float:
    """The typed wood's, or else that of all that was pressed."""
    if "wood" in given:
        return wood_across(given.part("wood"))[0]
    # With neither, the joints are refused in their turn. A drawing needs no wood.
    return geometric_mean([record.E_MPa.value for record in records if record.E_MPa] or [100.0])


def _question_whole(given: Fields, hall: Hall, beams: list[Beam], finder: Finder) -> None:
    if not 1800 <= hall.height <= 15_000:
        given.question(
            msg("the posts are {size:g} mm high. Check that sizes are in mm.", size=hall.height), "tiers"
        )
    if thin := [post.at.name for post in hall.posts if hall.height > _MOST_SLENDER * post.size]:
        given.question(
            msg(
                "these posts are over {ratio} times as high as wide: {names}.",
                ratio=_MOST_SLENDER,
                names=some_names(thin, 8),
            ),
            "post_mm",
        )
    tied = {post.at for beam in beams for post in (beam.bay.a, beam.bay.b)}
    if loose := [post.at.name for post in hall.posts if post.at not in tied]:
        raise given.error(
            msg(
                "no tier reaches these posts: {names}. Give their heads a beam, if only a pinned one.",
                names=some_names(loose, 8),
            ),
            "tiers",
        )
    if lost := finder.lost_beams():
        given.question(
            msg(
                "Not found in the hall, so only part of their group: {names}. The hall has no beam at their "
                "position, or their ID and position name no tier.",
                names=some_names(lost),
            )
        )
