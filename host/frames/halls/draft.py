"""A hall's description as tables of text, which may be unfinished or wrong and are kept as they were typed."""

import re
from dataclasses import dataclass, field
from typing import Any

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import Message, msg
from merikomi.calibration.reading.content.quantities import typed_number
from merikomi.host.frames.files.fields import Choice, Curve, Entry, Key, Number, Words
from merikomi.host.frames.files.source import InputError, Location
from merikomi.host.frames.framing.parts import Across, Scatter
from merikomi.host.frames.halls.description import (
    FOOT,
    FORMAT,
    VERSION,
    Bays,
    Description,
    Posts,
    Tier,
    Walls,
)
from merikomi.host.frames.halls.parts import Hall
from merikomi.host.frames.woods.along import TIMBERS
from merikomi.host.language.catalogue import LANGUAGES, say
from merikomi.host.language.names import named
from merikomi.host.survey.entities import name_key
from merikomi.host.survey.grid import parse_place

Row = dict[str, Any]  # text by column; and under MORE, whatever a file had beyond the columns
Cell = tuple[str, int, str]  # table, row and column

WHOLE, MORE = "whole", "more"
_PARTS: dict[str, type[Entry]] = {"wood": Across, "scatter": Scatter}


def _columns(kind: type[Entry], prefix: str = "") -> dict[str, Key]:
    return {prefix + name: key for name, key in kind.declared().items() if key.title}


_NAME = {"name": Key(msg("Name"))}
COLUMNS: dict[str, dict[str, Key]] = {
    **{table: _NAME | {"at_mm": Number(msg("Place (mm)"))} for table in ("lines", "cross_lines")},
    WHOLE: _columns(Description) | _columns(Across, "wood.") | _columns(Scatter, "scatter."),
    "posts": _columns(Posts),
    "tiers": _NAME | _columns(Tier),
    "bays": {"tier": Key(msg("Tier"))} | _columns(Bays),
    "walls": _columns(Walls),
}
_KEYS = {name: key for columns in COLUMNS.values() for name, key in columns.items()}
TITLES = {name: key.title for name, key in _KEYS.items()} | {
    name: field.title for name, field in (Description.model_fields | Tier.model_fields).items() if field.title
}
CHOICES = {name: key.options for name, key in _KEYS.items() if isinstance(key, Choice)}
CHOICES |= {"species": tuple(TIMBERS), "from": (FOOT,), "to": ()}


@dataclass
class Draft:
    tables: dict[str, list[Row]] = field(
        default_factory=lambda: {table: [{"feet": "stones"}] if table == WHOLE else [] for table in COLUMNS}
    )

    @classmethod
    def of(cls, description: dict[str, Any]) -> "Draft":
        """`description` must be sound."""
        whole = {key: value for key, value in description.items() if key not in COLUMNS}
        for part in _PARTS:
            whole |= {
                f"{part}.{key}": value
                for key, value in (whole.pop(part, None) or {}).items()
                if key in _PARTS[part].declared()
            }
        tiers = description["tiers"].items()
        rows = {
            WHOLE: [whole],
            **{
                key: [{"name": n, "at_mm": at} for n, at in description[key].items()]
                for key in ("lines", "cross_lines")
            },
            **{key: _as_list(description.get(key)) for key in ("posts", "walls")},
            "tiers": [
                {k: v for k, v in tier.items() if k != "bays"} | {"name": name} for name, tier in tiers
            ],
            "bays": [bay | {"tier": name} for name, tier in tiers for bay in _as_list(tier.get("bays"))],
        }
        return cls({table: [_as_row(table, row) for row in rows[table]] for table in COLUMNS})

    def described(self, cells: dict[Location, Cell] | None = None) -> dict[str, Any]:
        """`cells` is filled with where each value came from. An error's location is then one of its keys."""
        cells = {} if cells is None else cells
        found: dict[str, Any] = {"format": FORMAT, "version": VERSION}
        for key, value in self._values(WHOLE, 0, (), cells).items():
            part, _, inner = key.partition(".")
            found[part] = found.get(part, {}) | {inner: value} if inner else value
        for table in ("lines", "cross_lines", "tiers", "posts", "walls", "bays"):
            if table != "bays":
                found[table] = [] if table in ("posts", "walls") else {}
            for index, row in enumerate(self.tables[table]):
                if any(row.values()):
                    self._add(found, table, index, cells)
        return found

    def toggle_beam(self, hall: Hall, bay: str, tier: str) -> None:
        row = next(row for row in self.tables["tiers"] if row.get("name", "").strip() == tier)
        listed = _split(row.get("without", ""))
        present = any((beam.bay.name, beam.tier) == (bay, tier) for beam in hall.beams)
        row["without"] = "; ".join(
            [*listed, bay] if present else [rest for each in listed for rest in _less(hall, each, bay)]
        )

    def toggle_wall(self, hall: Hall, bay: str, low: str, high: str) -> None:
        """A new one is like the last in the table."""
        rows = self.tables["walls"] = [row for row in self.tables["walls"] if any(row.values())]
        if wall := next((w for w in hall.walls if (w.bay.name, *w.tiers) == (bay, low, high)), None):
            row = rows[wall.entry]
            rows[wall.entry : wall.entry + 1] = [
                row | {"position": rest} for rest in _less(hall, row["position"], bay)
            ]
        else:
            alike = (
                {key: rows[-1].get(key, "") for key in ("thickness_mm", "kind", "finish")}
                if rows
                else {"thickness_mm": "60"}
            )
            rows.append({"position": bay, "from": low, "to": high, **alike})

    def _add(self, found: dict[str, Any], table: str, index: int, cells: dict[Location, Cell]) -> None:
        row, own = self.tables[table][index], found.get(table)
        key = "tier" if table == "bays" else "name"
        name, here = row.get(key, "").strip(), (table, index, key)
        cells[here] = here
        if isinstance(own, list):
            own.append(self._values(table, index, (table, len(own)), cells))
        elif own is None:
            if name not in found["tiers"]:
                raise InputError(msg("Name one of the tiers."), here)
            bays = found["tiers"][name].setdefault("bays", [])
            bays.append(self._values(table, index, ("tiers", name, "bays", len(bays)), cells))
        elif not name or name in own:
            raise InputError(msg("Give each row a name of its own."), here)
        elif table == "tiers":
            own[name] = self._values(table, index, (table, name), cells)
        else:
            if (at_mm := self._values(table, index, (table, name), cells).get("at_mm")) is None:
                raise InputError(msg("{key} is missing.", key="at_mm"), (table, name, "at_mm"))
            own[name], cells[table, name] = at_mm, (table, index, "at_mm")

    def _values(self, table: str, index: int, where: Location, cells: dict[Location, Cell]) -> dict[str, Any]:
        row = self.tables[table][index]
        values = dict(row.get(MORE, {}))
        cells.setdefault(where, (table, index, next(iter(COLUMNS[table]))))
        for key, declared in COLUMNS[table].items():
            location = (*where, *key.split("."))
            cells[location] = (table, index, key)
            if key not in ("name", "tier") and (text := row.get(key, "").strip()):
                try:
                    values[key] = _value(key, declared, text)
                except MerikomiError as error:
                    raise InputError(str(error), location) from error
        return values


def as_code(key: str, text: str) -> str:
    """A choice in any language as its code. Other text stays as it is."""
    spelt = {
        name_key(say(named(code), language)): code for code in CHOICES.get(key, ()) for language in LANGUAGES
    }
    return spelt.get(name_key(text), text)


def in_titles(problem: str) -> str:
    """The same message, with a title for each key that it names as a value."""
    if not isinstance(problem, Message) or not problem.values:
        return problem
    values = {
        name: TITLES.get(value, value) if isinstance(value, str) and name in ("key", "name") else value
        for name, value in problem.values.items()
    }
    return Message(problem.template, values, problem.context)


def _value(name: str, key: Key, text: str) -> Any:
    if isinstance(key, Words):
        return _split(text)
    if isinstance(key, Curve):  # as "0.01 1.5; 0.03 2"
        pairs = (re.split(r"[\s,，]+", pair) for pair in _split(text))
        return [[typed_number(word, "", label=key.title) for word in pair] for pair in pairs]
    return typed_number(text, name, label=key.title) if isinstance(key, Number) else as_code(name, text)


def _text(key: Key, value: Any) -> str:
    if isinstance(key, Words):
        return "; ".join(map(str, _as_list(value)))
    if isinstance(key, Curve):
        return "; ".join(f"{float(angle):.10g} {float(force):.10g}" for angle, force in value if angle)
    return f"{value:.10g}" if isinstance(key, Number) else str(value)


def _as_row(table: str, values: dict[str, Any]) -> Row:
    row: Row = {}
    for name, value in values.items():
        if name not in COLUMNS[table] or isinstance(value, dict):
            row.setdefault(MORE, {})[name] = value
        elif value is not None:
            row[name] = _text(COLUMNS[table][name], value)
    return row


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _split(text: str) -> list[str]:
    return [each.strip() for each in re.split("[;；、\n]", text) if each.strip()]


def _less(hall: Hall, position: str, bay: str) -> list[str]:
    """Positions that cover the same, but for that bay."""
    place = parse_place(position)
    names = [each.name for each in hall.bays if place and each.within(place)]
    return [name for name in names if name != bay] if bay in names else [position]
