"""Building → members → spots. Field names are the survey's column names."""

import os
import re
import unicodedata
import uuid
from dataclasses import dataclass, field, fields
from datetime import datetime
from enum import StrEnum

from merikomi.analysis.core.errors import MerikomiError, require_within
from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import ring_direction
from merikomi.analysis.press.mounting import Mounting
from merikomi.host.language.names import named

UNASSIGNED = "?"  # the member for a press made with none chosen
ROUND, SQUARE = "round", "square"
MAX_TEXT = 10_000
MAX_NAME = 200
RANGES = {
    "depth_mm": (10.0, 3000.0),
    "width_mm": (10.0, 3000.0),
    "moisture_pct": (1.0, 200.0),
    "temperature_C": (-40.0, 60.0),
    "humidity_pct": (0.0, 100.0),
    "plate_mm": (2.0, 200.0),
    "face_radius_mm": (20.0, 5000.0),
    "tips_mm": (2.0, 500.0),
}
CORE_TESTS, CORE_FINDINGS = ("sounded", "drilled"), ("sound", "decayed", "hollow")
_NOT_DONE = (
    "-|—|–|―|ー|?|unknown|not known|not checked|not tested|n/a|no|none|"
    "なし|無し|無|不明|未|未実施|未調査|未確認"
)
# Other words for what a member's fields store. A word that is not here is kept as it was typed.
_SPELLINGS = {
    "shape": {
        ROUND: "round|circular|丸|丸柱|丸太|円|円形|円柱",
        SQUARE: "square|rectangular|角|角材|角柱|正角|平角|矩形",
    },
    "core_test": {
        "sounded": "sounded|sounding|hammer|tapped|打診|打音|打音検査|打診調査",
        "drilled": "drilled|drill|drilling|resistance drilling|resistograph|穿孔|穿孔抵抗|レジストグラフ",
        "": _NOT_DONE,
    },
    "core_found": {
        "sound": "sound|solid|ok|good|no decay|○|◯|〇|健全|良|良好|異常なし|異常無し",
        "decayed": "decayed|decay|rot|rotten|腐朽",
        "hollow": "hollow|void|cavity|空洞",
        "": _NOT_DONE,
    },
}
_SOUND = re.compile(
    r"(?:[-—–○◯〇a]|ok|sound|good|fine|none|no \w+(?: seen)?|健全|良好?|正常|.{0,8}(?:なし|無し|無))[.。]?"
)
_DECAY = re.compile(
    r"腐|朽|蟻|虫[害食喰]|空洞|劣化|折損|decay|\brot(?:ten|ted)?\b|termite|beetle|insect|hollow|fung"
)
_DENIED = re.compile(r"\bno [\w ]+|[^、。,\s]+(?:なし|無し)")


class Ending(StrEnum):
    ENOUGH = "enough"
    DEPTH_LIMIT = "depth_limit"
    OVERLOAD = "overload"
    SENSOR_STOP = "sensor_stop"
    RELEASED = "released"
    DISCONNECTED = "disconnected"
    BOARD_RESET = "board_reset"
    INTERRUPTED = "interrupted"
    TOO_LONG = "too_long"
    IMPORTED = "imported"


# "" is a press whose recorder never got to write why it ended.
CUT_SHORT = ("", Ending.DISCONNECTED, Ending.BOARD_RESET, Ending.INTERRUPTED, Ending.TOO_LONG)


def new_uid() -> str:
    return uuid.uuid4().hex


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="milliseconds")


def as_text(typed: str) -> str:
    """A command-line word or file name as Unicode, where the locale could not decode its bytes."""
    if any("\udc80" <= letter <= "\udcff" for letter in typed):
        return os.fsencode(typed).decode("utf-8", errors="replace")
    return typed


def name_key(name: str) -> str:
    """Member IDs that differ only in case or in full and half width are one member."""
    return unicodedata.normalize("NFKC", name).casefold().strip()


def require_in_range(name: str, value: float | None) -> None:
    require_within(named(name), value, *RANGES[name])


@dataclass(frozen=True)
class _Checked:
    def __post_init__(self) -> None:
        for name in (f.name for f in fields(self)):
            value = getattr(self, name)
            if name in RANGES:
                require_in_range(name, value)
            elif isinstance(value, str) and len(value) > MAX_TEXT:
                raise MerikomiError(
                    msg("{name} is longer than {limit} characters", name=named(name), limit=MAX_TEXT)
                )


@dataclass(frozen=True)
class Building(_Checked):
    name: str = ""
    place: str = ""
    surveyor: str = ""
    date: str = ""
    temperature_C: float | None = None
    humidity_pct: float | None = None
    firm: str = ""
    client: str = ""
    uid: str = "building"


@dataclass(frozen=True)
class Member(_Checked):
    name: str
    depth_mm: float | None = None  # in the direction of the press
    width_mm: float | None = None
    role: str = ""
    position: str = ""
    species: str = ""
    rings: str = ""
    moisture_pct: float | None = None
    condition: str = ""
    notes: str = ""
    shape: str = ""  # ROUND, whose depth is its diameter; SQUARE; or the surveyor's own word
    removed: str = ""  # the reason; empty for a member of the survey
    uid: str = field(default_factory=new_uid)
    core_test: str = ""  # one of CORE_TESTS, or the surveyor's own word; empty if the core was not checked
    core_found: str = ""  # one of CORE_FINDINGS, or the surveyor's own words

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < len(self.name.strip()) <= MAX_NAME or any(
            unicodedata.category(c) == "Cc" for c in self.name
        ):
            raise MerikomiError(
                msg("a member's ID must be one line of 1 to {limit} characters", limit=MAX_NAME)
            )
        object.__setattr__(self, "rings", ring_direction(self.rings))
        for key, spellings in _SPELLINGS.items():
            typed = getattr(self, key)
            known = (code for code, words in spellings.items() if name_key(typed) in words.split("|"))
            object.__setattr__(self, key, next(known, typed))

    @property
    def diameter_mm(self) -> float | None:
        return self.depth_mm if self.shape == ROUND else None

    @property
    def has_unsound_core(self) -> bool:
        """Any finding but a word for sound counts as unsound. So does decay that was typed as the method."""
        found = self.core_found.strip()
        return found != "sound" if found else bool(_DECAY.search(name_key(self.core_test)))

    @property
    def core_is_assumed(self) -> bool:
        """To be sound: nobody has both sounded or drilled it and said what they found."""
        return not (self.has_unsound_core or (self.core_test in CORE_TESTS and self.core_found == "sound"))

    @property
    def decay(self) -> str:
        """Its damage, or else what was found in an unsound core."""
        return self.damage or ((named(self.core_found) or self.core_test) if self.has_unsound_core else "")

    @property
    def damage(self) -> str:
        """Its condition, unless that only says that it is sound; or else notes that tell of decay."""
        if self.condition.strip() and not _SOUND.fullmatch(name_key(self.condition)):
            return self.condition.strip()
        return self.notes.strip() if _DECAY.search(_DENIED.sub("", name_key(self.notes))) else ""


@dataclass(frozen=True)
class Spot(_Checked):
    member: str  # the member's uid
    plate_mm: float = 10.0
    face: str = ""
    position: str = ""
    origin: str = "measured"
    instrument: str = ""  # the board's serial number; empty for an imported curve
    firmware: str = ""
    source: str = ""  # an imported curve's file name
    recorded_calibration: str = ""  # labels of sensor calibrations: at the time, and now applied
    calibration: str = ""
    started: str = field(default_factory=now)
    ended: str = ""
    excluded: str = ""  # the reason; empty for a spot in use
    face_radius_mm: float | None = None  # of a concave plate; None for a flat one
    tips_mm: float | None = None  # from the plate's centre to each gauge's tip, across the grain, if recorded
    uid: str = field(default_factory=new_uid)

    @property
    def mounting(self) -> Mounting:
        return Mounting(self.face_radius_mm, self.tips_mm)


@dataclass(frozen=True)
class Photo(_Checked):
    member: str
    name: str
    uid: str
    caption: str = ""
    removed: str = ""  # when


@dataclass(frozen=True)
class Edit:
    subject: str  # the uid of what was edited
    label: str  # and its name at the time
    field: str
    old: str | float | None
    new: str | float | None
    at: str
    uid: str
