"""The calculation sheet: tables from which a second engineer can follow the limit-strength method by hand."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from merikomi.analysis.core.messages import clauses, listed, msg, sentences
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.frame.limit_strength import Capacity
from merikomi.analysis.frame.model import GRAVITY
from merikomi.analysis.frame.one_mass import Site, bedrock_spectrum
from merikomi.analysis.frame.strength import strengths_of
from merikomi.host.frames.halls.building import weights_kN
from merikomi.host.frames.halls.parts import Hall, Panel
from merikomi.host.frames.outputs.results import shares_N
from merikomi.host.frames.outputs.verdicts import as_ratio
from merikomi.host.frames.studies.model import Model
from merikomi.host.frames.woods.across import GROUP, Pair, Reading
from merikomi.host.language.names import named, some_names
from merikomi.host.language.rounding import figure
from merikomi.host.structures.members import UNSOUND_CORE
from merikomi.host.structures.nuki import SHAPE

Table = dict[str, Any]  # title, header, rows and note

_MOST_ROWS, _MOST_NAMES = 40, 20
_UNSOUND = msg("an unsound core: both × {factor:g}", factor=UNSOUND_CORE)


def sheet(model: Model, capacities: Sequence[Capacity], site: Site) -> list[Table]:
    described = _described(model.hall) if model.hall else ()
    tables = [
        *described,
        _strengths(model),
        _pressed(model),
        _unpressed(model),
        _joints(model),
        _walls(model),
        _shares(model, capacities),
    ]
    return [table for table in (*tables, _answer(capacities, site)) if table["rows"]]


def _table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], note: str = "", most: int = _MOST_ROWS
) -> Table:
    whole = [list(row) for row in rows]
    more = [[msg("... and {count} more rows.", count=len(whole) - most), *[""] * (len(header) - 1)]]
    return {
        "title": title,
        "header": list(header),
        "rows": whole[:most] + more * (len(whole) > most),
        "note": note,
    }


def _described(hall: Hall) -> Iterator[Table]:
    yield _table(
        msg("Grid lines"),
        [msg("Direction"), msg("Line, and its place (mm)")],
        (
            [way, listed(f"{name} {at:g}" for name, at in lines.items())]
            for way, lines in zip("xy", hall.lines, strict=True)
        ),
    )
    posts: dict[tuple[str, str], list[str]] = {}
    for post in hall.posts:
        size = f"φ{post.size:g}" if post.is_round else f"{post.size:g} × {post.size:g}"
        posts.setdefault((size, post.species or hall.timber_name), []).append(post.at.name)
    feet = msg("The feet are pinned.")
    if hall.stone_friction is not None:
        feet = msg(
            "The feet stand loose on stones, with a friction of {friction:g}.", friction=hall.stone_friction
        )
    yield _table(
        msg("Posts"),
        [msg("Section (mm)"), msg("Species"), msg("Number"), msg("Position")],
        ([size, named(species), str(len(at)), some_names(at, 16)] for (size, species), at in posts.items()),
        feet,
    )
    beams = Counter((b.height, b.tier, b.bay.way, b.width, b.depth, b.joint, b.gap_mm) for b in hall.beams)
    yield _table(
        msg("Tiers"),
        [
            msg("Tier"),
            msg("Direction"),
            msg("Height (mm)"),
            msg("Section (mm)"),
            msg("Joint"),
            msg("Gap (mm)"),
            msg("Bays"),
        ],
        (
            [tier, way, f"{height:g}", f"{width:g} × {depth:g}", named(joint), f"{gap:g}", str(count)]
            for (height, tier, way, width, depth, joint, gap), count in sorted(beams.items())
        ),
    )
    yield _table(
        msg("Walls as described"),
        [msg("Wall"), msg("Kind"), msg("Thickness (mm)"), msg("Clear size (mm)"), "m²", "kN/m²"],
        map(_wall_row, hall.walls),
        msg("The area is between the centres of its posts and tiers."),
    )
    roof, (roof_kN, walls_kN) = hall.roof, map(sum, weights_kN(hall))
    x, y = (np.ptp([[post.at.x, post.at.y] for post in hall.posts], axis=0) + 2 * roof.eaves_mm) / 1000
    yield _table(
        msg("Weights and masses at the posts' heads"),
        [msg("Part"), msg("From"), msg("Weight (kN)"), msg("Mass (t)")],
        (
            [part, source, f"{kN:.1f}", f"{1000 * kN / GRAVITY:.2f}"]
            for part, source, kN in (
                (
                    msg("Roof and snow"),
                    f"{x:.2f} m × {y:.2f} m × ({roof.kN_per_m2:g} + {roof.snow_kN_per_m2:g}) kN/m²",
                    roof_kN,
                ),
                (msg("Walls"), msg("of each, its middle's share of the height, and at least half"), walls_kN),
            )
        ),
        msg(
            "The timber's own mass is added along each member. The roof's mass lies {height:g} mm above the heads, and "
            "its plane has a stiffness of {plane:g} kN/m.",
            height=roof.height_mm,
            plane=roof.plane_kN_per_m,
        ),
    )


def _wall_row(wall: Panel) -> list[str]:
    v, area_m2 = wall.values, wall.bay.length * (wall.heights[1] - wall.heights[0]) / 1e6
    kind = msg("from a test") if "curve_N" in v else named(v.get("finish") or v["kind"])
    sizes = (
        [f"{v['thickness_mm']:g}", f"{v['length_mm']:.0f} × {v['height_mm']:.0f}"]
        if "finish" in v
        else ["", ""]
    )
    return [wall.name, kind, *sizes, f"{area_m2:.2f}", f"{wall.weight_kN_per_m2:.2f}"]


def _strengths(model: Model) -> Table:
    examples = {member.material: name for name, member in reversed(list(model.frame.members.items()))}
    return _table(
        msg("Timber along the grain (MPa)"),
        [msg("As in"), "E", msg("compression"), msg("tension"), msg("bending"), msg("shear"), "kg/m³"],
        (
            [name, *(f"{v:g}" for v in (m.E_MPa, *strengths_of(m), m.density_kg_m3))]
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
    if reading.member in model.cores.unsound:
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
        if names[0] in model.cores.unsound:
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
        moments = np.interp([1 / 120, 1 / 30, 1 / 15], *np.array([(0, 0), *joint.spring.points]).T) / 1e6
        wood = np.multiply(model.woods[nuki.wood].values_MPa, nuki.lowered)
        section = f"{sizes.beam_width_mm:g} × {sizes.beam_depth_mm:g}"
        end_mm = f"{sizes.end_distance_mm:g}" if math.isfinite(sizes.end_distance_mm) else "-"
        shape = ", ".join(f"{getattr(nuki.shape, key):.3g}" for key in SHAPE)
        inputs = (
            section,
            f"{sizes.column_width_mm:.0f}",
            end_mm,
            f"{sizes.friction:g}",
            f"{nuki.share:g}",
            shape,
        )
        kinds[*inputs, *map(figure, (*wood, *moments))] += 1
    return _table(
        msg("Joints, and their moments (kN m) at three rotations"),
        [
            msg("Section (mm)"),
            msg("In the post (mm)"),
            msg("End (mm)"),
            "μ",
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


def _walls(model: Model) -> Table:
    frame, rows = model.frame, []
    for name, wall in frame.walls.items():
        height = frame.nodes[wall.corners[3]][2] - frame.nodes[wall.corners[0]][2]
        if wall.spring.loop:
            forces = np.interp(
                height / np.array([120, 60, 30, 15]), *np.array([(0, 0), *wall.spring.points]).T
            )
            rows.append([name, f"{height:g}", *map(figure, forces / 1000)])
    header = [msg("Wall"), msg("Height (mm)"), "1/120", "1/60", "1/30", "1/15"]
    return _table(msg("Walls, and their shear (kN) at four drifts"), header, rows)


def _shares(model: Model, capacities: Sequence[Capacity]) -> Table:
    shares = [shares_N(each, model.frame) for each in capacities]
    names = {
        "joints": msg("Joints"),
        "walls": msg("Walls"),
        "rocking": msg("The rest: rocking posts, less any uplift"),
        "gravity": msg("Gravity on the leaning frame"),
    }
    rows = [[name, *(f"{each[key] / 1000:.1f}" for each in shares)] for key, name in names.items()]
    return _table(
        msg("Each kind of element's share of the shear (kN)"),
        [msg("Part"), *(each.direction for each in capacities)],
        [*rows, [msg("Shear Q"), *(f"{sum(each.values()) / 1000:.1f}" for each in shares)]],
        msg("Each is its moment about the feet, over the height at which the shear acts."),
    )


def _answer(capacities: Sequence[Capacity], site: Site) -> Table:
    columns = []
    for found in capacities:
        p = found.answer() or max(found.points, key=lambda point: point.shear_N)
        columns.append(
            {
                msg("Meets the demand"): msg("yes")
                if found.answer()
                else msg("no: its greatest shear is given"),
                msg("Drift"): as_ratio(p.drift),
                msg("Height of the shear (mm)"): f"{found.lever_mm:.0f}",
                "Q (kN)": f"{p.shear_N / 1000:.1f}",
                "M (t)": f"{found.mass_kg / 1000:.2f}",
                "Mu (t)": f"{p.mass_share * found.mass_kg / 1000:.2f}",
                "Δ (mm)": f"{p.displacement_mm:.1f}",
                "T = 2π √(Mu Δ / Q) (s)": f"{p.period_s:.3f}",
                "T0 (s)": f"{p.undamaged_s:.3f}",
                "h": f"{p.damping:.3f}",
                "Fh = 1.5 / (1 + 10 h)": f"{p.Fh:.3f}",
                "S0 (m/s²)": f"{bedrock_spectrum(p.period_s):.3f}",
                "Gs": f"{p.Gs:.3f}",
                "Z": f"{site.zone:g}",
                "q": f"{p.q:.3f}",
                msg("Demand S0 Gs Z Fh q (m/s²)"): f"{p.demand_m_per_s2:.3f}",
                msg("Capacity Q / Mu (m/s²)"): f"{p.acceleration_m_per_s2:.3f}",
            }
        )
    return _table(
        msg("The limit-strength method in the very rare earthquake"),
        ["", *(each.direction for each in capacities)],
        ([key, *(column[key] for column in columns)] for key in columns[0]),
        msg(
            "Mu and Δ are the mass and the sway of the frame as one mass. h is 0.05 + 0.2 (1 − T0 / T), up to 0.15."
        ),
    )
