"""A post's or a beam's section, and the one rule that decides it: its own entry, then the survey, then the usual."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import species_name
from merikomi.host.frames.files.source import Source
from merikomi.host.frames.halls.description import Beams, Posts
from merikomi.host.frames.woods.along import TIMBERS, WEAKEST
from merikomi.host.survey.entities import Member

_DIFFERS = 0.1  # an entry that is further than this from the survey is questioned


@dataclass(frozen=True)
class Section:
    """What one source says of it, with zero or "" for what it leaves open. A round one's sides are its diameter."""

    width: float = 0.0
    depth: float = 0.0
    is_round: bool = False
    species: str = ""
    left: float = 0.0  # the share that has not decayed
    member: str = ""  # the survey's at its place
    here: tuple[str, ...] = field(default=(), compare=False)  # all of the survey's at its place

    @property
    def timber(self) -> str:
        """Whose strengths it has along the grain, or "" for the hall's own."""
        return self.species if self.species in ("", *TIMBERS) else WEAKEST


def typed(entry: Posts | Beams, source: Source) -> Section:
    sides = (entry.side_mm, entry.side_mm) if isinstance(entry, Posts) else (entry.width_mm, entry.depth_mm)
    if entry.diameter_mm and any(sides):
        raise source.error(entry, msg("give its sides or its diameter_mm, not both."), "diameter_mm")
    width, depth = (entry.diameter_mm or side or 0.0 for side in sides)
    return Section(
        width, depth, bool(entry.diameter_mm), entry.species or "", (entry.section_left_pct or 0) / 100
    )


def surveyed(member: Member, left: float, sides: Sequence[float]) -> Section:
    width, depth = (member.diameter_mm,) * 2 if member.diameter_mm else sides
    return Section(width, depth, bool(member.diameter_mm), species_name(member.species), left, member.name)


def decided(entries: Sequence[Posts | Beams], survey: Section, usual: Section, source: Source) -> Section:
    """Each of its properties comes from the first that gives it. `entries` have the last typed first."""
    own = [typed(entry, source) for entry in entries]
    order = [*own, survey, usual]
    found = Section(
        next((each.width for each in order if each.width), 0.0),
        next((each.depth for each in order if each.depth), 0.0),
        next((each.is_round for each in order if each.width or each.depth), False),
        next((each.species for each in order if each.species), ""),
        next((each.left for each in order if each.left), 1.0),
        survey.member,
        survey.here,
    )
    if (
        survey.width
        and max(abs(found.width / survey.width - 1), abs(found.depth / survey.depth - 1)) > _DIFFERS
    ):
        size = f"{survey.depth:g}" if survey.width == survey.depth else f"{survey.width:g} × {survey.depth:g}"
        differs = msg(
            "the survey has {size} mm for {name}. The size given here is used.", size=size, name=survey.member
        )
        source.question(entries[0], differs, "position")
    if survey.left and found.left > survey.left:
        better = msg(
            "the survey has {share:.0%} of the section left for {name}. The share given here is used.",
            share=survey.left,
            name=survey.member,
        )
        source.question(entries[0], better, "section_left_pct")
    if found.timber != found.species:
        unknown = msg(
            "no strengths are known for {species}, so it is given sugi's, the lowest.", species=found.species
        )
        source.question((), unknown)
    return found
