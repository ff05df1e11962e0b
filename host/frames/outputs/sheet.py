"""The calculation sheet's tables of what was analysed. verdicts/tables.py has those of the method."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from merikomi.analysis.core.messages import about, clauses, listed, msg, sentences
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.frame.model import GRAVITY, Spring
from merikomi.analysis.frame.strength import strengths_of
from merikomi.host.frames.halls import weights
from merikomi.host.frames.halls.parts import Hall, Panel
from merikomi.host.frames.halls.sections import Section
from merikomi.host.frames.studies.model import Model
from merikomi.host.frames.woods.across import Pair, Reading
from merikomi.host.language.names import named, some_names
from merikomi.host.language.rounding import figure
from merikomi.host.structures.members import UNSOUND_CORE
from merikomi.host.structures.nuki import SHAPE
from merikomi.host.verdicts.result import GROUP, Table

_MOST_ROWS, _MOST_NAMES = 40, 20
_ROTATIONS = (1 / 120, 1 / 30, 1 / 15)
_UNSOUND = msg("an unsound core: both × {factor:g}", factor=UNSOUND_CORE)


def input_tables(model: Model) -> list[Table]:
    hall = model.hall
    described = [*_described(hall), _weights(hall, model)] if hall else []
    tables = (_strengths, _pressed, _unpressed, _joints, _tested_joints, _walls)
    return [table for table in (*described, *(make(model) for make in tables)) if table.rows]


def _table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], note: str = "", most: int = _MOST_ROWS
) -> Table:
    whole = [list(row) for row in rows]
    if len(whole) > most:
        whole[most:] = [
            [msg("... and {count} more rows.", count=len(whole) - most), *[""] * (len(header) - 1)]
        ]
    return Table(title, list(header), whole, note)


def _size(section: Section) -> str:
    size = f"φ{section.depth:g}" if section.is_round else f"{section.width:g} × {section.depth:g}"
    return msg("{size}, with {share:.0%} left", size=size, share=section.left) if section.left < 1 else size


def _described(hall: Hall) -> Iterator[Table]:
    lines = (
        [way, listed(f"{name} {at:g}" for name, at in own.items())]
        for way, own in zip("xy", hall.lines, strict=True)
    )
    yield _table(msg("Grid lines"), [msg("Direction"), msg("Line, and its place (mm)")], lines)
    posts: dict[tuple[str, str], list[str]] = {}
    for post in hall.posts:
        posts.setdefault((_size(post.section), post.section.timber or hall.species), []).append(post.at.name)
    loose = msg(
        "The feet stand loose on stones, with a friction of {friction:g}.", friction=hall.given.stone_friction
    )
    yield _table(
        msg("Posts"),
        [msg("Section (mm)"), msg("Species"), msg("Number"), msg("Position")],
        ([size, named(species), str(len(at)), some_names(at, 16)] for (size, species), at in posts.items()),
        loose if hall.given.feet == "stones" else msg("The feet are pinned."),
    )
    beams = Counter(
        (
            beam.tier,
            beam.bay.way,
            f"{beam.height:g}",
            _size(beam.section),
            named(beam.section.timber or hall.species),
            about(named(beam.joint), msg("from a test")) if beam.curve_kNm else named(beam.joint),
            f"{beam.gap_mm:g}",
        )
        for beam in sorted(hall.beams, key=lambda beam: (beam.height, beam.bay.way))
    )
    header = [
        msg("Tier"),
        msg("Direction"),
        msg("Height (mm)"),
        msg("Section (mm)"),
        msg("Species"),
        msg("Joint"),
    ]
    yield _table(
        msg("Tiers"), [*header, msg("Gap (mm)"), msg("Bays")], ([*row, str(n)] for row, n in beams.items())
    )
    yield _table(
        msg("Walls as described"),
        [msg("Wall"), msg("Kind"), msg("Thickness (mm)"), msg("Clear size (mm)"), "m²", "kN/m²"],
        map(_wall_row, hall.walls),
        msg("The area is between the centres of its posts and tiers."),
    )


def _wall_row(wall: Panel) -> list[str]:
    fabric = wall.fabric
    kind = msg("from a test") if wall.curve_kN_per_m else named(fabric.finish or fabric.kind)
    sizes = (
        [f"{fabric.thickness_mm:g}", f"{fabric.length_mm:.0f} × {fabric.height_mm:.0f}"]
        if fabric.finish
        else ["", ""]
    )
    return [wall.name, kind, *sizes, f"{wall.area_m2:.2f}", f"{wall.weight_kN_per_m2:.2f}"]


def _weights(hall: Hall, model: Model) -> Table:
    def row(part: str, source: str, height: str, kN: float) -> list[str]:
        return [part, source, height, f"{kN:.1f}", f"{1000 * kN / GRAVITY:.2f}"]

    rows = []
    for deck in (weights.roof(hall), *weights.floors(hall)):
        part = about(msg("Floor"), deck.tier) if deck.tier else msg("Roof and snow")
        area = f"{deck.size_m[0]:.2f} m × {deck.size_m[1]:.2f} m × {deck.kN_per_m2:g} kN/m²"
        rows.append(row(part, area, f"{deck.height:g}", sum(deck.loads.values())))
    walls = weights.walls(hall)
    hung = msg("of each, (middle + lower edge) / the storey's height, from a half to all")
    for height in sorted({at for _, at in walls}, reverse=True):
        rows.append(
            row(msg("Walls"), hung, f"{height:g}", sum(kN for (_, at), kN in walls.items() if at == height))
        )
    frame = model.frame
    timber_kg = sum(
        m.material.density_kg_m3
        * math.prod(m.sides_mm)
        * math.dist(*(frame.nodes[end] for end in m.ends))
        / 1e9
        for m in frame.members.values()
    )
    rows.append(row(msg("Timber"), msg("along each member"), "-", timber_kg * GRAVITY / 1e6))
    return _table(
        msg("Weights and masses"),
        [msg("Part"), msg("From"), msg("Height (mm)"), msg("Weight (kN)"), msg("Mass (t)")],
        rows,
        msg(
            "The roof's mass lies {height:g} mm above the heads, and its plane has a stiffness of {plane:g} kN/m.",
            height=hall.given.roof_height_mm,
            plane=hall.given.roof_plane_kN_per_m,
        ),
    )


def _forces(spring: Spring, at: Sequence[float], unit: float) -> list[str]:
    return [figure(force / unit) for force in np.interp(at, *np.array([(0, 0), *spring.points]).T)]


def _unsound(model: Model) -> set[str]:
    return {member.name for member in model.surveyed if member.has_unsound_core}


def _strengths(model: Model) -> Table:
    examples = {member.material: name for name, member in reversed(list(model.frame.members.items()))}
    return _table(
        msg("Timber along the grain (MPa)"),
        [msg("As in"), "E", msg("compression"), msg("tension"), msg("bending"), msg("shear"), "kg/m³"],
        (
            [
                name,
                *(
                    f"{v:.4g}" if v < 1000 else f"{v:.0f}"
                    for v in (m.E_MPa, *strengths_of(m), m.density_kg_m3)
                ),
            ]
            for m, name in examples.items()
        ),
    )


def _pressed(model: Model) -> Table:
    """Every member that a joint rests on, however many."""
    readings = {reading.member: reading for wood in model.woods.values() for reading in wood.readings}
    routes = dict.fromkeys(reading.embedment.route for reading in readings.values() if reading.embedment)
    header = [msg("Member"), "K (MPa/mm)", "S (MPa)", "E' (MPa)", "σy' (MPa)", msg("Lowered for")]
    note = sentences(
        msg(
            "K is the embedment stiffness and S the crushing stress. A member without them gives its E and σy."
        ),
        *map(_route_in_words, routes),
    )
    rows = [_reading_row(reading, model) for reading in readings.values()]
    return _table(msg("The pressed members that the joints rest on"), header, rows, note, len(rows))


def _route_in_words(route: Route) -> str:
    return msg(
        "E' = {a:.4g} K^{p:g} S^{q:.2g} and σy' = {b:.3g} S. In a post 2L wide, E' is divided by 1 + {f:g} (L/H)².",
        a=route.E_factor,
        p=route.stiffness_power,
        q=1 - route.stiffness_power,
        b=route.stress_factor,
        f=route.flexing,
    )


def _reading_row(reading: Reading, model: Model) -> list[str]:
    embedment, across = reading.embedment, reading.across
    stiffness = embedment.stiffness_MPa_per_mm.value if embedment else None
    stress = embedment.crushing_stress_MPa.value if embedment else None
    reasons: list[str] = []
    if across.face_factor < 1:
        reasons.append(msg("a side face: E' × {factor:g}", factor=across.face_factor))
    if reading.member in _unsound(model):
        reasons.append(_UNSOUND)
    return [reading.member, *map(figure, (stiffness, stress, *across.values_MPa)), listed(reasons)]


def _unpressed(model: Model) -> Table:
    groups: dict[tuple[tuple[str, ...], bool, Pair], list[str]] = {}
    for wood in model.woods.values():
        if wood.source == GROUP:
            like = tuple(reading.member for reading in wood.readings)
            groups.setdefault((like, wood.capped, wood.values_MPa), []).append(wood.name)
    rows = []
    for (like, capped, values), names in groups.items():
        source = some_names(like, _MOST_NAMES)
        if capped:
            source = msg("{names}, but no more than the published hinoki", names=source)
        if names[0] in _unsound(model):
            source = clauses([source, _UNSOUND])
        most = len(names) > _MOST_NAMES and names is max(groups.values(), key=len)
        rows.append(
            [
                msg("all the others") if most else some_names(names, _MOST_NAMES),
                str(len(names)),
                source,
                *map(figure, values),
            ]
        )
    header = [msg("Nuki"), msg("Number"), msg("Geometric mean of"), "E' (MPa)", "σy' (MPa)"]
    return _table(msg("The nuki that were not pressed"), header, rows)


def _joints(model: Model) -> Table:
    kinds = Counter[tuple[str, ...]]()
    for (name, end), nuki in model.nukis.items():
        joint, sizes = model.frame.members[name].joints[end], nuki.sizes
        assert joint
        wood = np.multiply(model.woods[nuki.wood].values_MPa, nuki.lowered)
        section = f"{sizes.beam_width_mm:g} × {sizes.beam_depth_mm:g}"
        end_mm = f"{sizes.end_distance_mm:g}" if math.isfinite(sizes.end_distance_mm) else "-"
        shape = ", ".join(f"{getattr(nuki.shape, key):.3g}" for key in SHAPE)
        inputs = (
            section,
            f"{sizes.column_width_mm:.0f}",
            end_mm,
            f"{sizes.friction:g}",
            f"{nuki.gap_mm:g}",
            f"{nuki.share:.3g}",
            shape,
        )
        kinds[*inputs, *map(figure, wood), *_forces(joint.spring, _ROTATIONS, 1e6)] += 1
    return _table(
        msg("Joints, and their moments (kN m) at three rotations"),
        [
            msg("Section (mm)"),
            msg("In the post (mm)"),
            msg("End (mm)"),
            "μ",
            msg("Gap (mm)"),
            msg("Share"),
            "γH, η, C",
            "E (MPa)",
            "σy (MPa)",
            "1/120",
            "1/30",
            "1/15",
            msg("Number"),
        ],
        ([*kind, str(count)] for kind, count in sorted(kinds.items())),
        sentences(
            msg(
                "E and σy are across the grain. A nuki that runs through a post has half of that joint on each side."
            ),
            msg("They are what the formula was given: for a joint from a press, E' in that post, and σy'."),
        ),
    )


def _tested_joints(model: Model) -> Table:
    kinds: dict[Spring, list[str]] = {}
    for name, member in model.frame.members.items():
        for end, joint in enumerate(member.joints):
            if joint and joint.spring.loop and (name, end) not in model.nukis:
                kinds.setdefault(joint.spring, []).append(name)
    return _table(
        msg("Tested joints, and their moments (kN m) at three rotations"),
        [msg("As in"), "1/120", "1/30", "1/15", msg("Fails at (rad)"), msg("Number")],
        (
            [at[0], *_forces(s, _ROTATIONS, 1e6), f"{s.points[-1][0]:.3g}", str(len(at))]
            for s, at in kinds.items()
        ),
    )


def _walls(model: Model) -> Table:
    frame, rows = model.frame, []
    for name, wall in frame.walls.items():
        height = frame.nodes[wall.corners[3]][2] - frame.nodes[wall.corners[0]][2]
        if wall.spring.loop:
            rows.append(
                [name, f"{height:g}", *_forces(wall.spring, [height / n for n in (120, 60, 30, 15)], 1000)]
            )
    header = [msg("Wall"), msg("Height (mm)"), "1/120", "1/60", "1/30", "1/15"]
    return _table(msg("Walls, and their shear (kN) at four drifts"), header, rows)
