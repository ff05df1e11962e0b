"""The report's cover, and its first page: the verdict, the weak and decayed members, and what is assumed."""

from collections.abc import Iterator, Sequence
from statistics import median

from reportlab.platypus import Flowable

from merikomi.analysis.core.flags import Flag, warnings_among
from merikomi.analysis.core.messages import about, joined, listed, msg, msg_in, sentences
from merikomi.calibration.files.origin import MEASURED
from merikomi.host.exports.report.layout import Layout
from merikomi.host.exports.tables import survey_origin
from merikomi.host.language.names import named, profile_named, some_names
from merikomi.host.language.rounding import figure, with_interval
from merikomi.host.language.terms import finding, term
from merikomi.host.survey import Survey
from merikomi.host.survey.job import KeptJoint, KeptResult
from merikomi.host.survey.photos import logo
from merikomi.host.survey.profiles import Held
from merikomi.host.survey.records import GroupRecord, MemberRecord
from merikomi.host.verdicts.kept import Shown

TITLE = msg("Embedment survey of timber members")
_WEAK_SHOWN = 6
_WORDS_SHOWN = 110  # characters. The member's own page has them all
_NAMES_SHOWN = 6
_WEAKNESS = (Flag.WEAK_FOR_SPECIES, Flag.UNUSUALLY_WEAK)


def head(
    page: Layout, survey: Survey, records: Sequence[MemberRecord], profiles: Sequence[Held]
) -> Iterator[Flowable]:
    b, spots = survey.building(), [spot.spot for record in records for spot in record.spots]
    air = ", ".join(
        f"{v:g} {unit}" for v, unit in ((b.temperature_C, "°C"), (b.humidity_pct, "%")) if v is not None
    )
    dates = sorted({spot.started[:10] for spot in spots if spot.instrument})
    plates = sorted({spot.plate_mm for spot in spots if not spot.excluded})
    facts = [
        (msg("Client"), b.client),
        (msg("Building"), b.name),
        (msg("Place"), b.place),
        (msg("Firm"), b.firm),
        (msg("Surveyor"), b.surveyor),
        (msg("Date"), b.date or " – ".join(dict.fromkeys(dates[:1] + dates[-1:]))),
        (msg("Temperature, humidity"), air),
        (msg("Plate"), listed(f"{side:g} × {side:g} mm" for side in plates)),
        (msg("Profile"), listed(profile_named(held.label) for held in profiles)),
    ]
    yield page.title(TITLE, logo(survey))
    yield page.table(None, [fact for fact in facts if fact[1]], (1, 4))
    if (origin := survey_origin(records)) != MEASURED:
        yield page.text(
            msg(
                "This report holds data that is {origin}, not measured on real timber. Those members are marked "
                "*.",
                origin=term(origin),
            ),
            "alert",
        )


def conclusion(
    page: Layout,
    records: Sequence[MemberRecord],
    profiles: Sequence[Held],
    frame: KeptResult[Shown] | None,
    joints: Sequence[KeptJoint],
    has_hall: bool,
) -> Iterator[Flowable]:
    estimated = [record for record in records if record.E_MPa]
    weak = sorted(
        (r for r in estimated if r.is_weak), key=lambda r: r.sigma_y_MPa.value if r.sigma_y_MPa else 0
    )
    if frame:
        yield page.text(sentences(frame.shown.headline, frame.warning), "alert")
        yield page.text(sentences(*frame.shown.verdict))
        if remarks := frame.shown.remarks:
            unusual = msg(
                "The verdict rests on unusual inputs: {count}. The frame's chapter lists all.",
                count=len(remarks),
            )
            yield page.text(unusual, "alert")
            yield from (page.text(line, "small") for line in remarks[:2])
    else:
        unassessed = msg("The hall has been described, but not assessed.") if has_hall else ""
        yield page.text(
            sentences(unassessed, msg("This report gives no verdict on the frame in an earthquake."))
        )
    yield page.text(_verdict(estimated, weak))
    if weak:
        rows = [
            [
                r.marked_name,
                r.member.position[:30],
                with_interval(r.E_MPa),
                with_interval(r.sigma_y_MPa),
                _why(r),
            ]
            for r in weak[:_WEAK_SHOWN]
        ]
        titles = [msg("Weak member"), msg("Position"), "E, MPa", "σy, MPa", msg("Finding")]
        yield from page.as_table(page.table(titles, rows, (1.6, 1.2, 1.6, 1.7, 4.6)), msg("Weak members"))
    if others := [record.member.name for record in weak[_WEAK_SHOWN:]]:
        yield page.text(msg("Also weak: {names}.", names=some_names(others)), "small")
    yield from _decay(page, records)
    if stale := sum(bool(joint.changed) for joint in joints):
        yield page.text(msg("Joint checks that are out of date: {count}.", count=stale), "alert")
    yield from (page.text(line, "small") for line in (frame.shown.assumed if frame else ()))
    if cautions := _cautions(records, profiles):
        table = page.table([msg("Warning"), msg("Member")], cautions, (5, 2))
        yield from page.as_table(table, msg("What qualifies these results"))


def _decay(page: Layout, records: Sequence[MemberRecord]) -> Iterator[Flowable]:
    """The worst first. The surveyor's words stand as they are, since they may as well deny decay."""
    members = sorted(
        (record.member for record in records if record.member.decay),
        key=lambda member: (member.section_left, member.is_graded),
    )
    rows = []
    for member in members[:_WEAK_SHOWN]:
        words = "" if member.decay == member.grading else member.decay
        shortened = words if len(words) <= _WORDS_SHOWN else words[:_WORDS_SHOWN] + "..."
        rows.append([member.name, member.position[:30], member.grading, shortened])
    if rows:
        titles = [msg("Member"), msg("Position"), msg("Decay grade"), msg("The surveyor's words")]
        table = page.table(titles, rows, (1.6, 1.2, 3, 4.9))
        yield from page.as_table(table, msg("The surveyor's grades of decay and remarks on condition"))
    if others := [member.name for member in members[_WEAK_SHOWN:]]:
        yield page.text(msg("Also recorded for: {names}.", names=some_names(others)), "small")


def counts(survey: Survey, records: Sequence[MemberRecord], earlier: int) -> str:
    """`earlier` members have a result by another method."""
    spots = [spot for record in records for spot in record.spots]
    dents = [spot.result.dent_mm for spot in spots if spot.result.dent_mm is not None]
    removed = [m.name for m in survey.members(with_removed=True) if m.removed and survey.spots(m)]
    return sentences(
        msg(
            "Members: {members}, of which {estimated} have an estimate. Spots pressed: {spots}, of which "
            "{used} were used and {excluded} excluded by the surveyor.",
            members=len(records),
            estimated=sum(bool(record.E_MPa) for record in records),
            spots=len(spots),
            used=sum(spot.weight > 0 for spot in spots),
            excluded=sum(bool(spot.spot.excluded) for spot in spots),
        ),
        removed and msg("Pressed, but removed by the surveyor: {names}.", names=some_names(removed)),
        dents
        and msg(
            "Remaining dents: median {median} mm, deepest {deepest} mm.",
            median=f"{median(dents):.2f}",
            deepest=f"{max(dents):.2f}",
        ),
        earlier
        and msg(
            "Members that had an earlier result by another method: {count}. Their own pages give both.",
            count=earlier,
        ),
    )


def group_table(page: Layout, groups: Sequence[GroupRecord]) -> Flowable:
    lower = msg("Lower 5 %")
    rows = [
        [
            group_name(group),
            str(group.members),
            *(
                cell
                for v in (group.E_MPa, group.sigma_y_MPa)
                for cell in (with_interval(v.mean), figure(v.lower_5pct))
            ),
        ]
        for group in groups
    ]
    titles = [msg("Group"), msg_in("count", "Members"), msg("Mean E, MPa"), lower, msg("Mean σy, MPa"), lower]
    return page.table(titles, rows, (3, 1.4, 3, 1.6, 3, 1.6))


def group_name(group: GroupRecord) -> str:
    name = joined(
        " / ",
        filter(
            None,
            [
                named(group.species) or msg("species not entered"),
                named(group.role) if group.role else msg("all"),
            ],
        ),
    )
    return joined(" ", [name, "*"]) if group.origin != MEASURED else name


def _verdict(estimated: Sequence[MemberRecord], weak: Sequence[MemberRecord]) -> str:
    if not estimated:
        return msg("No member has an estimate yet.")
    E, sigma_y = (
        "–".join(dict.fromkeys(figure(end(getattr(r, key).value for r in estimated)) for end in (min, max)))
        for key in ("E_MPa", "sigma_y_MPa")
    )
    return sentences(
        msg(
            "Across the grain, the members are estimated at E {E} MPa and σy {sigma_y} MPa.",
            E=E,
            sigma_y=sigma_y,
        ),
        msg("Weak, and in need of a closer look: {count} of {total}.", count=len(weak), total=len(estimated))
        if weak
        else msg("None of the {total} was found weak at the spots that were pressed.", total=len(estimated)),
        msg("These are estimates from the surface, not design values, and they say nothing of hidden decay."),
    )


def _why(record: MemberRecord) -> str:
    return sentences(*(finding(flag) for flag in _WEAKNESS if flag in record.flags))


def _cautions(records: Sequence[MemberRecord], profiles: Sequence[Held]) -> list[list[str]]:
    """Every warning of a member or of a spot that counts, the gravest first. Weak members are named first."""
    records = sorted(records, key=lambda record: not record.is_weak)
    estimated = [record for record in records if record.E_MPa]

    def who(chosen: Sequence[MemberRecord]) -> str:
        everyone = len(chosen) > 1 and list(chosen) == estimated
        return msg("all") if everyone else some_names([record.member.name for record in chosen], _NAMES_SHOWN)

    raised = [{*r.flags, *(flag for spot in r.spots if spot.weight for flag in spot.flags)} for r in records]
    rows = []
    for flag in warnings_among(Flag):
        if flag not in _WEAKNESS and (
            chosen := [r for r, own in zip(records, raised, strict=True) if flag in own]
        ):
            rows.append([finding(flag), who(chosen)])
    for held in profiles:
        users = [record for record in estimated if record.profile == held.label]
        if users and held.profile.origin != MEASURED:
            remark = msg("This profile's data is {origin}.", origin=term(held.profile.origin))
            rows.append([about(profile_named(held.label), remark), who(users)])
    for text, chosen in (
        (
            msg("Fewer than three spots, so a knot or a slip could go unnoticed."),
            [r for r in estimated if r.estimate.spots_used < 3],
        ),
        (
            msg("A sound core is assumed: no sounding or drilling is recorded."),
            [r for r in estimated if r.member.core_is_assumed],
        ),
        (msg("No estimate: not pressed, or no press could be used."), [r for r in records if not r.E_MPa]),
    ):
        if chosen:
            rows.append([text, who(chosen)])
    return rows
