"""What the survey keeps beside its presses: the hall, the site, joint checks, laboratory values and their results.

Each is JSON under a kind and a name. A change adds a version and never replaces one, so nothing is lost to a merge or
to an undo.
"""

import json
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from datetime import datetime
from typing import Any

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.host.survey.digests import digest as digest
from merikomi.host.survey.digests import members_digest as members_digest
from merikomi.host.survey.digests import members_unchanged as members_unchanged
from merikomi.host.survey.entities import new_uid
from merikomi.host.survey.store import Survey

HALL, SITE, MOTION, FRAME, JOINT = "hall", "site", "motion", "frame", "joint"
LABORATORY, PAIRS, CURVE, IMPORT, UNDONE = "laboratory", "pairs", "curve", "import", "undone"
TITLES = {
    HALL: msg("the hall"),
    SITE: msg("the site"),
    MOTION: msg("the ground motion"),
    FRAME: msg("the frame's result"),
    JOINT: msg("a joint check"),
    LABORATORY: msg("a member's laboratory values"),
    PAIRS: msg("the calibration's files"),
}
OF_A_MEMBER = (JOINT, LABORATORY)  # their names begin with its uid
MAX_CHARACTERS = 50_000_000

_COLUMNS = "uid, at, kind, name, json, parent"


@dataclass(frozen=True)
class Version:
    uid: str
    at: str
    kind: str
    name: str
    text: str  # "null" once it has been removed
    parent: str  # the version that it replaced

    @property
    def value(self) -> Any:
        return json.loads(self.text)


def latest(survey: Survey, kind: str, name: str = "") -> Version | None:
    statement = f"SELECT {_COLUMNS} FROM kept WHERE kind = ? AND name = ? ORDER BY id DESC LIMIT 1"
    return next((Version(*row) for row in survey.db.rows(statement, (kind, name))), None)


def kept(survey: Survey, kind: str, name: str = "") -> Any:
    """None if there is none."""
    version = latest(survey, kind, name)
    return version and version.value


def all_kept(survey: Survey, kind: str) -> dict[str, Any]:
    last = "SELECT max(id) FROM kept WHERE kind = ? GROUP BY name"
    rows = survey.db.rows(f"SELECT name, json FROM kept WHERE id IN ({last}) ORDER BY id", [kind])
    return {name: json.loads(text) for name, text in rows if text != "null"}


def keep(survey: Survey, kind: str, value: object, name: str = "") -> None:
    """None removes it."""
    text = json.dumps(value, allow_nan=False)
    if len(text) > MAX_CHARACTERS:
        raise MerikomiError(msg("This is too large to keep in a survey."))
    with survey.db.transaction():
        before = latest(survey, kind, name)
        if text != (before.text if before else "null"):
            add_version(
                survey, Version(new_uid(), survey.db.moment, kind, name, text, before.uid if before else "")
            )


def add_version(survey: Survey, version: Version) -> None:
    survey.db.rows(f"INSERT OR IGNORE INTO kept ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)", astuple(version))


def versions(survey: Survey, column: str = "1", value: object = 1) -> list[Version]:
    rows = survey.db.rows(f"SELECT {_COLUMNS} FROM kept WHERE {column} = ? ORDER BY id", [value])
    return [Version(*row) for row in rows]


def merge_kept(survey: Survey, other: Survey, uids: dict[str, str]) -> Iterator[str]:
    """`uids` give this survey's members for the other's. Where both changed a thing, the later change stands."""
    known, new = (
        {uid for (uid,) in survey.db.rows("SELECT uid FROM kept")},
        dict[tuple[str, str], list[Version]](),
    )
    for version in versions(other):
        if version.uid not in known:
            member, slash, rest = version.name.partition("/")
            name = uids.get(member, member) + slash + rest if version.kind in OF_A_MEMBER else version.name
            new.setdefault((version.kind, name), []).append(version)
    for (kind, name), theirs in new.items():
        ours, last = latest(survey, kind, name), theirs[-1]
        for version in theirs:
            add_version(survey, Version(version.uid, version.at, kind, name, version.text, version.parent))
        if ours and ours.text != last.text and ours.uid not in {version.parent for version in theirs}:
            stands, lost = sorted(
                (ours, last), key=lambda each: datetime.fromisoformat(each.at), reverse=True
            )
            # As a change from the one that lost, so that an undo brings that back.
            add_version(survey, Version(new_uid(), survey.db.moment, kind, name, stands.text, lost.uid))
            if kind in TITLES:
                yield msg(
                    "Both surveys changed {what}. The later one stands, and the other stays in the file.",
                    what=TITLES[kind],
                )
        elif ours and ours.text != last.text and kind in TITLES:
            yield msg(
                "The other survey changed {what}. That stands, and ours stays in the file.", what=TITLES[kind]
            )
