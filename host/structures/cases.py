"""What every kind of check shares: reading a row, and the form of a result."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.flags import NOTES
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.core.messages import both, either, listed, msg
from merikomi.analysis.estimate.species import species_name
from merikomi.analysis.joints.modes import Governing
from merikomi.calibration.files.origin import MEASURED, SIMULATED
from merikomi.calibration.reading import Row
from merikomi.host.language.names import named
from merikomi.host.language.terms import term
from merikomi.host.structures.backbone import Backbone
from merikomi.host.structures.members import Members
from merikomi.host.survey.records import MemberRecord

MEAN_ESTIMATES = msg("Calculated mean estimates, not design values.")
SOUND_CORE = msg("Unless a flag says otherwise, the timber is taken to be sound right through.")
_NOTES = {
    *NOTES,
    "core_assumed",
    "section_from_survey",
    "bearing_calculated",
    "not_hinoki",
    "by_cubes",
    "short_end",
    "calibrated",
}
SMALLEST, LARGEST = 1e-4, 1e7

Range = tuple[float, float]


@dataclass
class Result:
    """`values` are the JSON keys; `cells` the readable table's; `flags` map a code to its explanation."""

    case: str = ""
    where: str = ""
    member: str | None = None
    origin: str = "typed"
    given: dict[str, str] = field(default_factory=dict)  # its inputs, as they were written
    values: dict[str, object] = field(default_factory=dict)
    cells: dict[str, object] = field(default_factory=dict)
    flags: dict[str, str] = field(default_factory=dict)
    backbone: Backbone | None = None
    solid: Sequence[tuple[float, float]] = ()  # the same joint by finite elements: rad and N mm
    add_solid: Callable[[], None] | None = None  # the slow second opinion, where a kind has one
    solid_case: Callable[[], Any] | None = None  # or what prepares one that needs a process of its own
    swayed: Any = None  # and then its answer
    load_drift: Sequence[tuple[float, float]] = ()  # rad and N

    @property
    def warnings(self) -> list[str]:
        """The flags that call for action."""
        return [flag for flag in self.flags if flag not in _NOTES]

    def add(self, key: str, estimate: Estimate, *, uncertain: bool = True) -> Estimate | float:
        """A plain number under `key` and its interval under `key`_interval. Returns what a table shows."""
        self.values |= {key: estimate.value, f"{key}_interval": estimate if uncertain else None}
        # "14.4 (14.4 to 14.4)", where a typed strength governs, would read as certainty.
        return estimate if uncertain and estimate.low < estimate.high else estimate.value

    def add_mode(self, weakest: Governing) -> str:
        """Returns what a table shows."""
        self.values |= {"mode": weakest.mode, "near_ties": list(weakest.near_ties)}
        if weakest.near_ties:
            others = both(map(named, weakest.near_ties))
            self.flags["near_tie"] = msg(
                "{others} within 5 % of {mode}: either may fail first.",
                others=others,
                mode=named(weakest.mode),
            )
        return either(map(named, (weakest.mode, *weakest.near_ties)))

    def take_from(self, record: MemberRecord) -> None:
        """Carry a surveyed member's name, origin and flags into the result."""
        self.member, self.origin = record.member.name, record.origin
        if self.origin != MEASURED:
            self.flags[self.origin] = msg(
                "The member's presses are {origin}, not measured on timber.", origin=named(self.origin)
            )
        self.flags |= {str(flag): msg("The member: {remark}", remark=term(flag)) for flag in record.flags}
        self.flags |= {
            str(flag): msg("One of the member's spots: {remark}", remark=term(flag))
            for flag in record.spot_flags
        }
        if record.member.core_is_assumed:
            self.flags["core_assumed"] = msg(
                "A sound core is assumed: a press feels only the surface, and no sounding or drilling is recorded."
            )
        if record.member.section_left < 1:
            self.flags["section_lost"] = msg(
                "The member's decay is graded ({grading}), and its wood's values are multiplied by that share.",
                grading=record.member.grading,
            )
        if record.member.damage and not record.member.is_graded:
            self.flags["damage_recorded"] = msg(
                "The surveyor recorded '{condition}', but the member is not graded. Nothing is lowered for that.",
                condition=record.member.damage[:200],
            )
        if record.profile_origin == SIMULATED:
            self.flags["simulated_profile"] = msg("This profile's data is {origin}.", origin=term(SIMULATED))
        if species_name(record.member.species) not in ("", "hinoki"):
            self.flags["not_hinoki"] = msg("The published γH, η and C are hinoki's, and the member is not.")

    def flag_untested(self, values: Mapping[str, float], tested: Mapping[str, Range]) -> None:
        outside = [
            msg(
                "{name} {value:.4g} (tested {range})",
                name=named(name),
                value=values[name],
                range=f"{low:g}" if low == high else msg("{low:g} to {high:g}", low=low, high=high),
            )
            for name, (low, high) in tested.items()
            if name in values and not 0.995 * low <= values[name] <= 1.005 * high
        ]
        if outside:
            self.flags["outside_tested_range"] = msg("An extrapolation: {names}.", names=listed(outside))


@dataclass(frozen=True)
class Kind:
    """`caveat` is said with every result. `spellings` are other names of columns."""

    caveat: str
    required: Sequence[str]
    optional: Sequence[str]
    assess: Callable[[Row, Members], Result]
    spellings: Mapping[str, Sequence[str]] = field(default_factory=dict)


def field_names(inputs: type, *but: str) -> tuple[str, ...]:
    """The analysis dataclasses name their fields as the tables name their columns."""
    return tuple(item.name for item in dataclasses.fields(inputs) if item.name not in but)


def number(row: Row, name: str, default: float | None = None) -> float:
    return bounded(name, row.number(name) if default is None or row.given(name) else default)


def numbers_by_name(row: Row, names: Sequence[str]) -> dict[str, float]:
    return {name: number(row, name) for name in names}


def bounded(name: str, value: float) -> float:
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise MerikomiError(
            msg(
                "{name} is {value:g}, beyond the limits of {smallest:g} to {largest:g}; check its unit",
                name=name,
                value=value,
                smallest=SMALLEST,
                largest=LARGEST,
            )
        )
    return value


def whole(name: str, value: float) -> int:
    if value != int(value):
        raise MerikomiError(msg("{name} must be a whole number, not {value:g}", name=name, value=value))
    return int(value)
