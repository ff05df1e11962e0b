"""A survey's members as text."""

from collections.abc import Iterable, Sequence

from merikomi.analysis.core.flags import Flag
from merikomi.analysis.core.messages import about, listed, msg
from merikomi.host.cli.output import note, print_json, print_table
from merikomi.host.exports.tables import member_object, spot_object
from merikomi.host.language.names import named
from merikomi.host.language.rounding import figure
from merikomi.host.language.terms import term
from merikomi.host.survey import Survey
from merikomi.host.survey.entities import name_key
from merikomi.host.survey.records import MemberRecord, questioned_sizes

_OBLIQUE_SHOWN = 10


def question_sizes(survey: Survey, names: Iterable[str]) -> None:
    """Warn of those of the named members whose size looks mistyped."""
    members, wanted = survey.members(), set(map(name_key, names))
    questioned = questioned_sizes(members)
    for member in members:
        if member.uid in questioned and name_key(member.name) in wanted:
            note(about(member.name, about(Flag.IMPLAUSIBLE_SIZE, term(Flag.IMPLAUSIBLE_SIZE))))


def print_members(records: Sequence[MemberRecord], as_json: bool = False) -> None:
    if as_json:
        print_json(
            {"members": [member_object(r) | {"spots": list(map(spot_object, r.spots))} for r in records]}
        )
        return
    rows = [
        [
            r.member.name,
            r.E_MPa,
            r.sigma_y_MPa,
            r.estimate.embedment_stiffness_MPa_per_mm and r.estimate.embedment_stiffness_MPa_per_mm.value,
            r.estimate.crushing_stress_MPa and r.estimate.crushing_stress_MPa.value,
            f"{r.estimate.spots_used}/{len(r.spots)}",
            named(r.origin) if r.spots else None,
            " ".join(r.warnings),
        ]
        for r in records
    ]
    print_table(
        [
            "member",
            msg("E, MPa (90 %)"),
            msg("σy, MPa (90 %)"),
            msg("stiffness, MPa/mm"),
            msg("crushing, MPa"),
            msg("spots"),
            "origin",
            "warnings",
        ],
        rows,
    )
    for r in records[:_OBLIQUE_SHOWN]:
        if E := r.estimate.E_if_oblique_MPa:
            weaker = figure(r.estimate.sigma_y_if_oblique_MPa)
            note(
                about(
                    r.member.name,
                    msg("If the rings are oblique: E {E}, σy {sigma_y} MPa.", E=figure(E), sigma_y=weaker),
                )
            )
    for flag in dict.fromkeys(flag for r in records for flag in r.warnings):
        note(about(flag, term(flag)))
    if quiet := dict.fromkeys(flag for r in records for flag in r.quiet_flags):
        note(msg("Notes that call for no action: {flags}.", flags=listed(quiet)))
