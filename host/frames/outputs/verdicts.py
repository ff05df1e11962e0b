"""The verdict as a JSON object, and in words. It opens every output."""

from collections.abc import Iterator, Sequence
from typing import Any

from merikomi.analysis.core.messages import clauses, listed, msg, sentences
from merikomi.analysis.frame.limit_strength import Capacity
from merikomi.analysis.frame.model import GRAVITY
from merikomi.analysis.frame.one_mass import DAMAGE_DRIFT, ONE_MODE_MASS
from merikomi.analysis.frame.shake import Shake
from merikomi.host.frames.studies.model import Model
from merikomi.host.frames.studies.verdict import (
    EXCEEDS,
    LIMIT_STRENGTH,
    WITHIN,
    Direction,
    Verdict,
)
from merikomi.host.frames.studies.weak import Cores
from merikomi.host.frames.woods.across import TYPED
from merikomi.host.language.names import named

_CAUSES = {
    "bending": msg("bending"),
    "shear": msg("shear"),
    "pull_out": msg("pulled out"),
    "rotation": msg("crushed beyond what was tested"),
    "compression": msg("crushed"),
}
_UNEVEN = 2.0  # the worst line's drift over the least, beyond which one mass does not stand for the frame
_LOOSE_ENERGY = 0.1


def as_ratio(drift: float | None) -> str:
    """As 1/30, the way that limits are given."""
    if drift is None:
        return msg("beyond its capacity")
    return f"1/{1 / drift:.{int(drift > 0.025)}f}".removesuffix(".0") if drift > 1e-5 else "0"


def verdict_object(verdict: Verdict, model: Model, warned: Sequence[str]) -> dict[str, Any]:
    worst = verdict.worst()
    return {
        "result": verdict.result,
        "limit_rad": verdict.limit_rad,
        "reasons": reasons(verdict),
        "drift_rad": worst and worst.drift_rad,
        "directions": {
            way: {"drift_rad": each.drift_rad, "line": each.line, "method": each.method, "lines": each.lines}
            for way in "xy"
            if (each := verdict.worst(way))
        },
        "share_past_limit": verdict.share_past,
        "broken_posts": verdict.broken_posts,
        "failed_joints": [damage.member for damage in verdict.breaks if damage.part == "joint"],
        "feet_off_stones": verdict.feet_off,
        **{
            key: getattr(verdict, key)
            for key in ("residual_lean_rad", "slide_mm", "residual_slide_mm", "uplift_mm")
        },
        "weak_members": [each._asdict() for each in model.weak],
        "cautions": list(warned),
        "sound_core_assumed": list(model.cores.assumed),
    }


def headline(verdict: Verdict) -> str:
    limit = as_ratio(verdict.limit_rad)
    if verdict.result == WITHIN:
        return msg("Verdict: within the limit of {limit}.", limit=limit)
    if verdict.result == EXCEEDS:
        return msg("Verdict: the frame fails. The limit is {limit}.", limit=limit)
    return msg("Verdict: the frame collapses. The limit is {limit}.", limit=limit)


def verdict_in_words(verdict: Verdict, warned: Sequence[str]) -> list[str]:
    """The headline, why, and then what else a reader must not miss."""
    passing = [
        _drift(each, verdict)
        for each in verdict.directions
        if each.drift_rad is not None and each not in verdict.past
    ]
    share = verdict.share_past is not None and not verdict.most_samples_fail and _share(verdict.share_past)
    left = [
        text
        for least, value, text in (
            (
                0,
                verdict.residual_lean_rad,
                msg("residual lean {lean}", lean=as_ratio(verdict.residual_lean_rad)),
            ),
            (0.5, verdict.slide_mm, msg("the feet slide by up to {mm:.0f} mm", mm=verdict.slide_mm or 0)),
            (0.5, verdict.uplift_mm, msg("the feet lift by up to {mm:.0f} mm", mm=verdict.uplift_mm or 0)),
        )
        if value and value > least and verdict.collapsed_s is None
    ]
    motions = left and msg("Also: {facts}.", facts=clauses(left))
    return [
        headline(verdict),
        *reasons(verdict),
        *passing,
        *(text for text in (share, motions) if isinstance(text, str)),
        *warned,
    ]


def reasons(verdict: Verdict) -> list[str]:
    """Why it does not pass."""
    found = [
        _drift(each, verdict) for each in verdict.directions if each.drift_rad is None or each in verdict.past
    ]
    posts, joints, beams = list[str](), list[str](), list[str]()
    for damage in verdict.breaks:
        own = posts if damage.member in verdict.broken_posts else joints if damage.part == "joint" else beams
        own.append(
            msg(
                "{member} ({cause})",
                member=damage.member,
                cause=_CAUSES.get(damage.cause, _CAUSES["bending"]),
            )
        )
    for names, text in (
        (posts, msg("Posts break: {names}.", names=_some(posts))),
        (joints, msg("Joints fail: {names}.", names=_some(joints))),
        (beams, msg("Beams break: {names}.", names=_some(beams))),
        (verdict.feet_off, msg("Feet slide off their stones: {names}.", names=_some(verdict.feet_off))),
    ):
        found += [text] * bool(names)
    return found + [_share(verdict.share_past or 0)] * verdict.most_samples_fail


def cautions(model: Model, capacities: Sequence[Capacity] = (), run: Shake | None = None) -> list[str]:
    """What the verdict does not hold, and where its method is weak."""
    found: list[str] = []
    if model.weak:
        names = [
            msg("{member} ({cause})", member=each.member, cause=named(each.condition[:40]))
            if each.condition
            else each.member
            for each in model.weak
        ]
        found.append(
            msg(
                "The survey found these members weak or decayed: {names}. Their strength along the grain is not "
                "lowered here, so they may break sooner.",
                names=_some(names, 25),
            )
        )
    for each in capacities:
        found += _of_capacity(model, each, bool(run))
    if run and abs(run.energy.imbalance) > _LOOSE_ENERGY:
        found.append(
            msg(
                "The time steps lost {share:.0%} of the energy, so the drift may be too low. "
                "A shorter time step would tell.",
                share=abs(run.energy.imbalance),
            )
        )
    return [*found, *_of_woods(model), _of_cores(model.cores)]


def _of_woods(model: Model) -> Iterator[str]:
    woods = [wood for wood in model.woods.values() if wood.source != TYPED]
    if any(not wood.across.route for wood in woods):
        yield msg(
            "Some joints come from a member's E and σy, which foretell them less well than its press does. "
            "If the survey is of an earlier method, reanalyse it."
        )
    if any(wood.capped for wood in woods):
        yield msg(
            "No beam is known to have been pressed for a species. Its nuki are taken as no better than the other "
            "members, nor than the published hinoki. Press some nuki, and enter their role and species."
        )
    readings = (reading for wood in woods for reading in wood.readings)
    if aside := sorted({reading.member for reading in readings if reading.across.other_face}):
        yield msg("These beams were pressed on their sides, which tells little: {names}.", names=_some(aside))


def _of_cores(cores: Cores) -> str:
    if not (cores.sound or cores.unsound):
        return msg(
            "A sound core is assumed in every member: a press feels only the surface, and no sounding or "
            "drilling is recorded."
        )
    return sentences(
        cores.unsound and msg("The core is unsound in {names}.", names=_some(cores.unsound, 25)),
        cores.sound and msg("The core was found sound in {names}.", names=_some(cores.sound)),
        msg("A sound core is assumed in every other member, since a press feels only the surface."),
    )


def has_one_mode(found: Capacity) -> bool:
    drifts = found.state.drifts
    return (found.answer() or found.points[-1]).mass_share >= ONE_MODE_MASS and bool(
        drifts.max() <= _UNEVEN * drifts.min()
    )


def _of_capacity(model: Model, found: Capacity, shaken: bool) -> list[str]:
    point, rare, way = found.answer() or found.points[-1], found.drift("rare"), found.direction
    friction = min((stone.friction for stone in model.frame.stones.values()), default=1e3)
    uneven = msg(
        "Along {way}, one mode does not represent this frame: its lines sway unevenly, and it moves {share:.0%} of the "
        "mass. The limit-strength method can then read too low, and only a record can tell.",
        way=way,
        share=point.mass_share,
    )
    slides = msg(
        "Along {way}, the shear passes the feet's friction, so they would slide. Only a record can say how far.",
        way=way,
    )
    damaged = msg(
        "Along {way}, the rare earthquake gives a drift of {drift}, past the usual limit for damage of 1/120.",
        way=way,
        drift=as_ratio(rare),
    )
    return [
        *[uneven] * (not has_one_mode(found)),
        *[slides] * (not shaken and point.shear_N > friction * found.mass_kg * GRAVITY / 1000),
        *[damaged] * (rare is not None and rare > DAMAGE_DRIFT),
    ]


def _drift(each: Direction, verdict: Verdict) -> str:
    method = msg("by the limit-strength method") if each.method == LIMIT_STRENGTH else msg("under the record")
    if each.drift_rad is not None:
        values = {
            "way": each.way,
            "method": method,
            "drift": as_ratio(each.drift_rad),
            "line": each.line or "-",
        }
        if each in verdict.past:
            return msg(
                "Along {way}, {method}, the drift is {drift} on line {line}: past the limit.", **values
            )
        return msg("Along {way}, {method}, the drift is {drift} on line {line}.", **values)
    if each.method == LIMIT_STRENGTH:
        return msg(
            "Along {way}, the frame cannot meet the very rare earthquake at any drift. Line {line} sways most.",
            way=each.way,
            line=each.line or "-",
        )
    return msg("Under the record, the frame collapses at {time:.2f} s.", time=verdict.collapsed_s or 0)


def _share(share: float) -> str:
    return msg("{share:.0%} of the samples exceed the limit, break or collapse.", share=share)


def _some(names: Sequence[str], most: int = 6) -> str:
    shown, more = listed(names[:most]), len(names) - most
    return msg("{names} and {count} more", names=shown, count=more) if more > 0 else shown
