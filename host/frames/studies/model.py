"""A frame's JSON file, checked, as a model whose uncertain inputs can be given other values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.model import (
    DEFAULT_SEGMENTS,
    DIRECTIONS,
    GRAVITY,
    Frame,
    Head,
    Material,
    Member,
    Stone,
    Vector,
)
from merikomi.host.frames.files.fields import Fields, Question, read_fields
from merikomi.host.frames.framing.joints import Joints, Nuki
from merikomi.host.frames.framing.scatter import Scatter, scatter_of
from merikomi.host.frames.framing.soundness import question_frame, require_few, require_sound
from merikomi.host.frames.framing.walls import walls_of
from merikomi.host.frames.halls import building, description
from merikomi.host.frames.halls.parts import Hall
from merikomi.host.frames.studies.weak import Cores, WeakMember, cores_of, weak_members
from merikomi.host.frames.woods.across import Pair, Wood
from merikomi.host.frames.woods.along import material_of
from merikomi.host.survey.records import MemberRecord

MAX_SEGMENTS = 50
_PARTS = ("materials", "nodes", "members", "joints", "supports", "masses_kg", "loads_N", "walls", "stones")
_LATER_PARTS = ("heads", "raised_mm", "scatter")
_ENDS = ("from_joint", "to_joint")


class Errors(NamedTuple):
    """Of one sample: the formula's in standard deviations, the gaps' in mm, and the rest as factors."""

    formula: float = 0.0
    weights: float = 1.0
    gaps_mm: float = 0.0
    friction: float = 1.0
    walls: float = 1.0


@dataclass(frozen=True)
class Model:
    frame: Frame
    nukis: Mapping[tuple[str, int], Nuki]  # by member and end
    woods: Mapping[str, Wood]
    remarks: tuple[str, ...] = ()  # on inputs that were questioned and kept
    scatter: Scatter = field(default_factory=Scatter)
    weak: tuple[WeakMember, ...] = ()
    hall: Hall | None = None
    questions: tuple[Question, ...] = ()  # the remarks, each apart from where it is
    cores: Cores = field(default_factory=Cores)

    def with_remarks(self, more: Sequence[str]) -> "Model":
        questions = (*self.questions, *(Question((), "", each) for each in more))
        return replace(self, remarks=(*self.remarks, *more), questions=questions)

    def frame_with(self, values: Mapping[str, Pair], errors: Errors) -> Frame:
        frame, members = self.frame, dict(self.frame.members)
        joints = {
            n: n.joint(values[n.wood], errors.formula, errors.friction, errors.gaps_mm)
            for n in set(self.nukis.values())
        }
        for (name, end), nuki in self.nukis.items():
            first, second = members[name].joints
            members[name] = replace(
                members[name], joints=(first, joints[nuki]) if end else (joints[nuki], second)
            )
        return replace(
            frame,
            members=members,
            masses_kg={node: kg * errors.weights for node, kg in frame.masses_kg.items()},
            heads={
                node: replace(head, load_N=head.load_N * errors.weights) for node, head in frame.heads.items()
            },
            walls={
                n: replace(w, spring=w.spring.scaled(errors.walls)) if w.spring.loop else w
                for n, w in frame.walls.items()
            },
            stones={
                node: replace(s, friction=s.friction * errors.friction) for node, s in frame.stones.items()
            },
        )


def load_model(path: Path, records: Sequence[MemberRecord] = ()) -> Model:
    """From a frame's file, or a hall's description. `records` are a survey's."""
    return model_of(read_fields(path), records)


def model_of(given: Fields, records: Sequence[MemberRecord] = ()) -> Model:
    file, hall = given, None
    if given.name("format", (building.FORMAT, description.FORMAT)) == description.FORMAT:
        # The description's own questions say all that there is to ask, in its own words.
        hall = description.hall_of(given, records)
        file = Fields(building.frame_of(hall), given.where)
    file.require_version(building.VERSION)
    file.allow("format", "version", "gravity", *_PARTS, *_LATER_PARTS)
    require_few(len(file.part("members").values), 0, file)
    places, held, masses, loads, stones, heads, raised, walls = (
        file.part(key, key != "nodes")
        for key in ("nodes", "supports", "masses_kg", "loads_N", "stones", "heads", "raised_mm", "walls")
    )
    nodes = {name: places.vector(name) for name in places.values}
    materials = {name: material_of(each) for name, each in file.part("materials").parts()}
    joints = Joints(dict(file.part("joints", optional=True).parts()), records)
    members = {
        name: _member(name, each, nodes, materials, joints) for name, each in file.part("members").parts()
    }
    if not isinstance(gravity := file.get("gravity", True), bool):
        raise file.error(msg("gravity must be true or false."))
    kg = {masses.one_of(name, nodes): masses.number(name, 0, 1e8) for name in masses.values}
    frame = Frame(
        nodes,
        members,
        {held.one_of(name, nodes): held.names(name, DIRECTIONS) for name in held.values},
        kg,
        {loads.one_of(name, nodes): loads.vector(name) for name in loads.values},
        gravity,
        heads={heads.one_of(name, kg): _head(each, kg[name]) for name, each in heads.parts()},
        raised_mm={
            raised.one_of(name, kg): raised.number(name, 0, 3e4, usual=(100, 1e4), or_zero=True)
            for name in raised.values
        },
    )
    posts = {low: member for low, _, member in frame.posts()}
    frame = replace(
        frame,
        stones={stones.one_of(name, nodes): _stone(each, posts.get(name)) for name, each in stones.parts()},
    )
    require_sound(frame, file)
    frame = replace(frame, walls=walls_of(dict(walls.parts()), frame, joints))
    question_frame(frame, joints, file)
    scatter = scatter_of(file.part("scatter", optional=True))
    questions = tuple({question.problem: question for question in given.questions}.values())
    return Model(
        frame,
        joints.nukis,
        joints.woods,
        given.remarks(),
        scatter,
        weak_members(records),
        hall,
        questions,
        cores_of(records),
    )


def _stone(given: Fields, post: Member | None) -> Stone:
    given.allow("friction", "size_mm")
    side = max(post.width_mm, post.depth_mm) if post else 1
    return Stone(
        given.number("friction", 0.05, 10, usual=description.USUAL_FRICTION),
        given.number("size_mm", side, 1e6, description.STONE_SIDES * side, usual=(side, 5 * side)),
    )


def _head(given: Fields, kg: float) -> Head:
    given.allow("bed_MPa_per_mm")
    return Head(kg * GRAVITY / 1000, given.number("bed_MPa_per_mm", 0.01, 1000, usual=(0.1, 10)))


def _member(
    name: str, given: Fields, nodes: Mapping[str, Vector], materials: Mapping[str, Material], joints: Joints
) -> Member:
    sizes = ("diameter_mm", "diameter_mm") if "diameter_mm" in given else ("width_mm", "depth_mm")
    given.allow("from", "to", *sizes, "material", "segments", *_ENDS)
    width, depth = (given.number(key, 0.9, 5000, usual=(9, 1500)) for key in sizes)
    first, second = (
        joints.joint(given.name(key, joints.given), (name, end), width, depth) if key in given else None
        for end, key in enumerate(_ENDS)
    )
    ends, material = (
        (given.name("from", nodes), given.name("to", nodes)),
        materials[given.name("material", materials)],
    )
    segments = given.whole("segments", 1, MAX_SEGMENTS, DEFAULT_SEGMENTS)
    return Member(ends, width, depth, material, segments, (first, second), "diameter_mm" in given)
