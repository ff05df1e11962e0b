"""The tiers of a hall's description, and the beam that each puts into each bay."""

from itertools import combinations
from typing import Any

from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import species_name
from merikomi.host.frames.files.fields import Fields
from merikomi.host.frames.halls.parts import FOOT, JOINTS, Bay, Beam, Tier
from merikomi.host.frames.halls.positions import covered
from merikomi.host.frames.halls.surveyed import Finder
from merikomi.host.frames.woods.along import TIMBERS, timber_name, wood_across
from merikomi.host.structures.members import UNSOUND_CORE
from merikomi.host.survey.records import MemberRecord
from merikomi.host.survey.tiers import Sections

MAX_TIERS = 10
WEDGES = ("tight", "loose")
LOOSE_GAP_MM = 3.0  # assumed, for loose wedges whose gap is not given

_OF_A_BEAM = (
    "width_mm",
    "depth_mm",
    "joint",
    "gap_mm",
    "wedges",
    "tenon_length_mm",
    "tenon_width_mm",
    "species",
)
_USUAL_MM = {"width_mm": (12, 360), "depth_mm": (60, 700)}
_LEAST_APART_MM = 20


def tiers_of(given: Fields) -> list[Tier]:
    if not 1 <= len(given.part("tiers").values) <= MAX_TIERS:
        raise given.error(msg("give 1 to {limit} tiers.", limit=MAX_TIERS), "tiers")
    tiers = []
    for name, tier in given.part("tiers").parts():
        tier.allow("height_mm", "y_height_mm", "along", "without", "bays", *_OF_A_BEAM)
        if name == FOOT:
            raise tier.error(msg("'{name}' cannot be a tier's name.", name=FOOT))
        height = tier.number("height_mm", 100, 3e4)
        heights = {
            "x": height,
            "y": tier.number("y_height_mm", 100, 3e4, height, usual=(height - 600, height + 600)),
        }
        ways = tier.name("along", ("x", "y", "both"), "both")
        tiers.append(Tier(name, {way: at for way, at in heights.items() if ways in (way, "both")}))
    levels = sorted({at for tier in tiers for at in tier.heights.values()})
    if any(b - a < _LEAST_APART_MM for a, b in combinations(levels, 2)):
        raise given.error(
            msg("two heights differ by under {least} mm. Give them the same.", least=_LEAST_APART_MM), "tiers"
        )
    return sorted(tiers, key=lambda tier: max(tier.heights.values()))


def usual_sections(given: Fields) -> Sections:
    return {name: _section(tier) for name, tier in given.part("tiers").parts()}


def beams_of(given: Fields, tiers: list[Tier], bays: list[Bay], finder: Finder, measured: bool) -> list[Beam]:
    """An entry of `bays` overrules the survey, and that the tier's usual section."""
    described, own = dict(given.part("tiers").parts()), dict[tuple[str, str], list[Fields]]()
    for tier in tiers:
        usual = described[tier.name]
        for entry in usual.entries("bays"):
            entry.allow("position", *_OF_A_BEAM)
            for bay in covered(entry, entry.get("position"), bays, "position"):
                own.setdefault((tier.name, bay.name), []).insert(0, entry)
    absent = {
        (name, bay.name)
        for name, tier in described.items()
        for text in tier.texts("without")
        for bay in covered(tier, text, bays, "without")
    }
    beams = []
    for bay in bays:
        present = [tier for tier in tiers if bay.way in tier.heights and (tier.name, bay.name) not in absent]
        found = [
            _beam(
                given,
                [*own.get((tier.name, bay.name), ()), described[tier.name]],
                bay,
                tier,
                finder.beam(bay, tier.name),
                measured,
            )
            for tier in present
        ]
        for low, high in combinations(found, 2):
            if abs(high.height - low.height) < (high.depth + low.depth) / 2:
                raise described[high.tier].error(
                    msg("it overlaps the tier {name}.", name=low.tier), "height_mm"
                )
        beams += found
    return beams


def _section(given: Fields) -> tuple[float, float]:
    width, depth = (given.number(key, 10, 1000, usual=usual) for key, usual in _USUAL_MM.items())
    if width > depth:
        given.question(msg("it is wider than deep. Check that the two are not swapped."), "width_mm")
    return width, depth


def _beam(
    given: Fields, entries: list[Fields], bay: Bay, tier: Tier, record: MemberRecord | None, measured: bool
) -> Beam:
    """`entries` are the bay's own, the last given first, and then the tier's."""

    def giving(key: str) -> Fields:
        return next((entry for entry in entries if key in entry), entries[-1])

    sizes, source = [giving(key).number(key, 10, 1000, usual=usual) for key, usual in _USUAL_MM.items()], ""
    member = record.member if record and measured else None
    if (
        member
        and member.width_mm
        and member.depth_mm
        and all(giving(key) is entries[-1] for key in _USUAL_MM)
    ):
        # A nuki may have been pressed through its depth or through its width.
        usual, sizes, source = (
            sizes,
            sorted((member.width_mm, member.depth_mm), reverse=sizes[0] > sizes[1]),
            member.name,
        )
        if not all(0.5 < own / other < 1.5 for own, other in zip(sizes, usual, strict=True)):
            unlike = msg(
                "the survey gives {name} a section of {width:g} × {depth:g} mm, which is unlikely, and is used.",
                name=source,
                width=sizes[0],
                depth=sizes[1],
            )
            entries[-1].question(unlike, "depth_mm")
    joint, post_mm = giving("joint").name("joint", JOINTS, JOINTS[0]), min(bay.a.size, bay.b.size)
    length, width = (
        giving(key).number(key, 9, most) if key in giving(key) else None
        for key, most in (("tenon_length_mm", post_mm), ("tenon_width_mm", sizes[0]))
    )
    if joint in ("through", "spliced") or width:
        _question_mortise(giving("tenon_width_mm" if width else "width_mm"), width or sizes[0], post_mm)
    if tier.heights[bay.way] < sizes[1] / 2:
        raise entries[-1].error(msg("it would reach below the posts' feet."), "height_mm")
    loose = giving("wedges").name("wedges", WEDGES, WEDGES[0]) == "loose"
    gap_mm = giving("gap_mm").number("gap_mm", 0, 100, LOOSE_GAP_MM * loose, usual=(0.1, 15), or_zero=True)
    if loose and not gap_mm:
        giving("gap_mm").question(msg("loose wedges with a gap of 0 are taken as tight."), "gap_mm")
    surveyed = species_name(member.species) if member else ""
    species = (
        timber_name(giving("species"), "species")
        if "species" in giving("species")
        else surveyed and (surveyed if surveyed in TIMBERS else "sugi")
    )
    wood = _wood(given, record, f"{bay.name} {tier.name}", species)
    return Beam(
        bay,
        tier.name,
        tier.heights[bay.way],
        sizes[0],
        sizes[1],
        joint,
        gap_mm,
        (length, width),
        species,
        wood,
        source,
    )


def _question_mortise(given: Fields, width_mm: float, post_mm: float) -> None:
    if width_mm > 0.9 * post_mm:
        impossible = msg(
            "a nuki {width:g} mm wide cannot pass through a post of {post:g} mm. "
            "Check both, or make its joint a tenon.",
            width=width_mm,
            post=post_mm,
        )
        raise given.error(impossible, "width_mm")
    if width_mm > 0.5 * post_mm:
        given.question(
            msg(
                "a mortise {width:g} mm wide takes over half of a post of {post:g} mm.",
                width=width_mm,
                post=post_mm,
            ),
            "width_mm",
        )


def _wood(given: Fields, record: MemberRecord | None, name: str, species: str) -> dict[str, Any]:
    if record and record.E_MPa:
        return {"member": record.member.name}
    if "wood" in given:
        given.part("wood").allow("E_MPa", "sigma_y_MPa")
        E, sigma_y = wood_across(given.part("wood"))
        share = UNSOUND_CORE if record and record.member.has_unsound_core else 1
        return {"E_MPa": share * E, "sigma_y_MPa": share * sigma_y}
    species = (record and record.member.species) or species or given.get("species", "")
    return {"unsurveyed": record.member.name if record else name, "species": species}
