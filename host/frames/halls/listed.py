"""As much of a hall's draft as a member list can tell. It knows no distances and no heights."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

from merikomi.analysis.estimate.species import species_name
from merikomi.host.frames.halls.draft import WHOLE, Draft
from merikomi.host.frames.halls.parts import Crossing
from merikomi.host.frames.halls.surveyed import stands_for_a_post
from merikomi.host.frames.woods.along import TIMBERS
from merikomi.host.survey.entities import Member
from merikomi.host.survey.grid import Place, place_of
from merikomi.host.survey.tiers import known_tiers, tier_of

T = TypeVar("T")


def fill(draft: Draft, members: Sequence[Member]) -> None:
    """It only adds. A new tier is left out of every bay for which the list has none of it."""
    placed = [(member, place) for member in members if (place := place_of(member))]
    system = _commonest(place.system for _, place in placed)
    placed = [(member, place) for member, place in placed if place.system == system]
    axes = [
        sorted({end[a].rank: end[a] for _, place in placed for end in place.ends}.values()) for a in (0, 1)
    ]
    for table, lines in zip(("lines", "cross_lines"), axes, strict=True):
        known = {row.get("name") for row in draft.tables[table]}
        draft.tables[table] += [{"name": line.label} for line in lines if line.label not in known]
    posts = [
        (m, place) for m, place in placed if len(place.ends) == 1 and stands_for_a_post(m) and m.depth_mm
    ]
    whole = draft.tables[WHOLE][0]
    side = _commonest(min(filter(None, (m.depth_mm, m.width_mm))) for m, _ in posts if not m.diameter_mm)
    species = _commonest(species_name(m.species) for m, _ in placed if species_name(m.species) in TIMBERS)
    for key, value in (("post_mm", side and f"{side:g}"), ("timber", species), ("species", species)):
        whole[key] = whole.get(key) or value or ""
    beams = [(member, place) for member, place in placed if len(place.ends) == 2]
    tiers = known_tiers([member for member, _ in beams], None)
    grid = [
        [Crossing((a.label, b.label), 0, 0, Place(system or "", ((a, b),))) for b in axes[1]] for a in axes[0]
    ]
    bays = [pair for row in (*grid, *zip(*grid, strict=True)) for pair in pairwise(row)]
    for tier in (name for name in tiers if name not in {row.get("name") for row in draft.tables["tiers"]}):
        own = [(member, place) for member, place in beams if tier_of(member, tiers) == tier]
        section = _commonest(
            tuple(sorted((m.width_mm, m.depth_mm))) for m, _ in own if m.width_mm and m.depth_mm
        )
        absent = (
            f"{a.name}~{b.name}" for a, b in bays if not any(a.within(p) and b.within(p) for _, p in own)
        )
        sizes = {key: f"{size:g}" for key, size in zip(("width_mm", "depth_mm"), section or (), strict=False)}
        draft.tables["tiers"].append({"name": tier, **sizes, "without": "; ".join(absent)})


def _commonest(values: Iterable[T]) -> T | None:
    return next((value for value, _ in Counter(values).most_common(1)), None)
