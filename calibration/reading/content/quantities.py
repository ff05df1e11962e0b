"""A number as a person types it, in a table, a form or a flag: any digits, either decimal mark, and a unit.

A quantity's name ends in its unit (`depth_mm`), and whatever was typed is converted to that.
"""

import math
import re
import unicodedata
from collections.abc import Collection

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.calibration.reading.content import numerals

_KGF, _LBF, _INCH, _SHAKU = 9.80665, 4.4482216152605, 25.4, 10_000 / 33
_PER_S2 = "{0}s2 {0}ss {0}sec2 {0}secsec {0}ssec {0}secs"

# For each ending of a name, the units that it may be typed in, as `key` spells them.
_UNITS: dict[str, dict[float, str]] = {
    "_mm_per_N": {1: "mmn mmpern", 1e-3: "mmkn mmperkn μmn umn", 1e-6: "μmkn umkn umperkn"},
    "_N_per_mm3": {1: "nmm3 npermm3 mpamm", 1e3: "knmm3 knpermm3", 1e-3: "ncm3", _KGF / 1e3: "kgfcm3"},
    "_mm2": {1: "mm2", 100: "cm2", 1e6: "m2", _INCH**2: "in2"},
    "_mm": {
        1: "mm ミリ millimetres millimeters",
        10: "cm センチ centimetres centimeters",
        1e3: "m metres meters",
        1e-3: "μm um",
        _INCH: "in inch inches",
        12 * _INCH: "ft",
        _SHAKU: "尺 shaku",
        _SHAKU / 10: "寸 sun",
    },
    "_MPa": {
        1: "mpa nmm2 npermm2 mnm2",
        1e3: "gpa knmm2 knpermm2",
        1e-3: "kpa knm2",
        1e-6: "pa nm2",
        1e-2: "ncm2",
        10: "kncm2",
        _KGF / 100: "kgfcm2 kgcm2 kgfpercm2",
        _KGF: "kgfmm2",
        _KGF * 10: "tfcm2 tcm2",
        _LBF / _INCH**2: "psi",
        1e3 * _LBF / _INCH**2: "ksi",
    },
    "_kN": {1: "kn", 1e-3: "n", _KGF / 1e3: "kgf", _KGF: "tf t", _LBF / 1e3: "lbf", _LBF: "kip kips"},
    "_kNm": {
        1: "knm kn·m",
        1e-3: "n·m nm knmm kn·mm",
        1e-6: "nmm n·mm",
        1e-2: "kncm kn·cm",
        _KGF / 1e3: "kgfm kgf·m",
    },
    "_N": {1: "n", 1e3: "kn", _KGF: "kgf kg", _LBF: "lbf"},
    "_rad": {1: "rad", 1e-3: "mrad", math.pi / 180: "deg degrees ° 度"},
    "_gal": {
        1: f"gal {_PER_S2.format('cm')}",
        100: _PER_S2.format("m"),
        0.1: _PER_S2.format("mm"),
        980.665: "g",
    },
    "_s": {1: "s sec 秒", 1e-3: "ms"},
    "_pct": {1: "% pct percent"},
    "_C": {1: "°c c 度"},
}
_FACTORS = {
    ending: {unit: factor for factor, units in groups.items() for unit in units.split()}
    for ending, groups in _UNITS.items()
}


def key(text: str) -> str:
    """Without case, width, spaces, brackets or punctuation."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s_()\[\]{}<>【】〔〕/^*#:.,・\-\u200b\ufeff]", "", folded)


def unit_ending(name: str) -> str:
    return next((ending for ending in _FACTORS if name.endswith(ending)), "")


def units_of(name: str) -> dict[str, float]:
    """What one of each unit is in the quantity's own. Empty for a name that has no unit."""
    return _FACTORS.get(unit_ending(name), {})


def is_unit(text: str) -> bool:
    return any(key(text) in units for units in _FACTORS.values())


def converted(value: float, factor: float) -> float:
    """To nine figures, as exports give it, so that 1.1 cm is 11 mm."""
    return value if factor == 1 else float(f"{value * factor:.9g}")


def typed_number(
    text: str, name: str, factor: float = 1.0, marks: Collection[str] = (), label: str = ""
) -> float:
    """`factor` converts a number that names no unit. `marks` are the decimal marks that its neighbours prove."""
    digits, label = numerals.tidy(text).replace("、", ",").replace("。", "."), label or name
    digits = re.sub(r"^ー(?=\d)", "-", digits)  # what a Japanese input method makes of the keys , . and -
    if (parts := re.fullmatch(r"(.*?[\d.,])\s*([^\d\s.,].{0,14})", digits)) and key(parts[2]) in units_of(
        name
    ):
        digits, factor = parts[1], units_of(name)[key(parts[2])]
    if name.endswith("_rad") and (ratio := re.fullmatch(r"1\s*/\s*([1-9]\d*(?:\.\d{1,2})?)", digits)):
        return factor / float(ratio[1])  # as drifts are quoted
    values = {mark: numerals.number(digits, mark) for mark in numerals.marks_of(digits)}
    if len(set(values.values())) == 2:
        if set(marks) == {"."} or ("." in digits and set(marks) != {","}):
            del values[","]
        elif set(marks) == {","} and "," in digits:
            del values["."]
        else:
            low, high = sorted(abs(value or 0) for value in values.values())
            problem = msg(
                "{name} is '{text}', which may mean {low:g} or {high:g}. Write it without a "
                "thousands separator, or with a fourth decimal.",
                name=label,
                text=text,
                low=low,
                high=high,
            )
            raise MerikomiError(problem)
    value = next(iter(values.values()), None)
    if value is None or not math.isfinite(value * factor):
        raise MerikomiError(msg("{name} is '{text}', which is not a number.", name=label, text=text[:60]))
    return converted(value, factor)
