"""A frame before its joints and walls have their curves. A hall builds one, and a frame's file holds one.

Units are N, mm, MPa and kg, with z up. docs/frame.md says what each key means.
"""

from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool, model_validator

from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.model import DEFAULT_SEGMENTS, Vector
from merikomi.analysis.joints.nuki import DEFAULT_FRICTION
from merikomi.host.frames.files.fields import Choice, Curve, Entry, Key, Number, Points, Triple, Words
from merikomi.host.frames.woods.along import Timber

FORMAT, VERSION = "merikomi-frame", 3
KINDS, FINISHES = ("mud", "board"), ("finished", "rough")
STONE_SIDES = 1.5  # a stone's size, in sides of its post, where none is given

# What a hall's description declares in the same way
Version = Annotated[int, Number("", "", 1, 1e6, whole=True)]
Segments = Annotated[int, Number("", "", 1, 50, whole=True)]
Friction = Annotated[float, Number(msg("Friction on the stones"), "", 0.05, 10, usual=(0.2, 0.8))]
Gap = Annotated[float | None, Number(msg("Gap (mm)"), "mm", 0, 100, usual=(0.1, 15), or_zero=True)]
SectionLeft = Annotated[float | None, Number(msg("Section left (%)"), "%", 1.01, 100)]


class Scatter(Entry):
    """Standard deviations of what no press measures: of a logarithm, or in mm. The defaults are policy."""

    weights: Annotated[float, Number(msg("Scatter of the weights"), "", 0, 1)] = 0.15
    gaps_mm: Annotated[float, Number(msg("Scatter of the gaps (mm)"), "mm", 0, 20)] = 1.0
    friction: Annotated[float, Number(msg("Scatter of friction"), "", 0, 1)] = 0.25
    walls: Annotated[float, Number(msg("Scatter of the walls"), "", 0, 1)] = 0.25
    wood: Annotated[float, Number(msg("Scatter of the typed wood"), "", 0, 1)] = 0.3
    strengths: Annotated[float, Number(msg("Scatter of the strengths along the grain"), "", 0, 0.4)] = 0.2


class Across(Entry):
    """Wood across the grain, as typed."""

    E_MPa: Annotated[
        float | None, Number(msg("E of unpressed nuki, if known (MPa)"), "MPa", 10, 1e5, usual=(40, 1500))
    ] = None
    sigma_y_MPa: Annotated[
        float | None, Number(msg("σy of unpressed nuki, if known (MPa)"), "MPa", 0.05, 5e4)
    ] = None


class Fabric(Entry):
    """What a wall is made of."""

    thickness_mm: Annotated[float | None, Number(msg("Thickness (mm)"), "mm", 0, 500)] = None
    kind: Annotated[str, Choice(msg("Kind"), KINDS)] = "mud"
    finish: Annotated[str | None, Choice(msg("Finish"), FINISHES)] = None
    length_mm: Annotated[float | None, Number(msg("Clear length (mm)"), "mm", 100, 1e6)] = None
    height_mm: Annotated[float | None, Number(msg("Height (mm)"), "mm", 100, 1e6)] = None
    board_width_mm: Annotated[float, Number(msg("Boards' width (mm)"), "mm", 50, 1000, usual=(90, 450))] = (
        200.0
    )


class Wall(Fabric):
    corners: Annotated[list[str], Words()]
    curve_N: Annotated[Points | None, Curve("", "N")] = None
    stiffness_N_per_mm: Annotated[float | None, Number("", "N/mm", 0, 1e9)] = (
        None  # of a floor's or roof's panel
    )


_Size = Annotated[float | None, Number("", "mm", 5, 5000)]


class Joint(Across):
    stiffness_Nmm_per_rad: Annotated[float | None, Number("", "N mm/rad", 0, 1e16)] = None
    curve_Nmm: Annotated[Points | None, Curve("", "N mm")] = None
    column_width_mm: _Size = None
    beam_width_mm: _Size = None
    beam_depth_mm: _Size = None
    neck_depth_mm: Annotated[float | None, Number("", "mm", 1, 5000)] = None
    end_distance_mm: Annotated[float | None, Number("", "mm", 0, 1e6, usual=(5, 1e6), or_zero=True)] = None
    gap_mm: Gap = None
    friction: Annotated[float, Number("", "", 0, 1, usual=(0, 0.7))] = DEFAULT_FRICTION
    share: Annotated[float, Number("", "", 0.01, 10, usual=(0, 1))] = 1.0
    member: Annotated[str | None, Key()] = None
    unsurveyed: Annotated[str | None, Key()] = None
    species: Annotated[str, Key()] = ""
    rings: Annotated[str, Key()] = ""
    gamma_H: Annotated[float | None, Number("", "", 0.01, 1000, usual=(0.8, 6))] = None
    eta: Annotated[float | None, Number("", "", 0.01, 1000, usual=(1, 10))] = None
    C: Annotated[float | None, Number("", "", 0.01, 1000, usual=(8, 150))] = None


_Side = Annotated[float | None, Number("", "mm", 0.9, 5000, usual=(9, 1500))]


class Member(Entry):
    from_: Annotated[str, Key()]
    to: Annotated[str, Key()]
    width_mm: _Side = None
    depth_mm: _Side = None
    diameter_mm: _Side = None
    section_left_pct: SectionLeft = None
    from_joint: Annotated[str | None, Key()] = None
    to_joint: Annotated[str | None, Key()] = None
    material: Annotated[str, Key()]
    segments: Segments = DEFAULT_SEGMENTS


class Stone(Entry):
    friction: Friction
    size_mm: Annotated[float | None, Number("", "mm", 0, 1e6)] = None


class Head(Entry):
    bed_MPa_per_mm: Annotated[float, Number("", "MPa/mm", 0.01, 1000, usual=(0.1, 10))]


RAISED = Number("", "mm", 0, 3e4, usual=(100, 1e4), or_zero=True)


class Framing(Entry):
    format: Literal["merikomi-frame"]
    version: Version
    gravity: StrictBool = True
    materials: dict[str, Timber]
    nodes: dict[str, Annotated[Vector, Triple()]]
    members: dict[str, Member]
    joints: dict[str, Joint] = Field(default_factory=dict)
    walls: dict[str, Wall] = Field(default_factory=dict)
    masses_kg: dict[str, Annotated[float, Number("", "kg", 0, 1e8)]] = Field(default_factory=dict)
    raised_mm: dict[str, Annotated[float, RAISED]] = Field(default_factory=dict)
    loads_N: dict[str, Annotated[Vector, Triple()]] = Field(default_factory=dict)
    heads: dict[str, Head] = Field(default_factory=dict)
    supports: dict[str, Annotated[list[str], Words()]] = Field(default_factory=dict)
    stones: dict[str, Stone] = Field(default_factory=dict)
    scatter: Scatter = Field(default_factory=Scatter)

    @model_validator(mode="before")
    @classmethod
    def _without_spare_joints(cls, values: Any) -> Any:
        """A joint that no member names has no bearing on the frame, whatever it holds."""
        members, joints = values.get("members"), values.get("joints")
        if not (isinstance(members, dict) and isinstance(joints, dict)):
            return values
        typed = [member for member in members.values() if isinstance(member, dict)]
        named = {str(member.get(end)) for member in typed for end in ("from_joint", "to_joint")}
        return (
            values | {"joints": {name: joints[name] for name in joints if name in named}} if typed else values
        )
