"""Decay is a grade and a share of the section left, which the surveyor chooses. See docs/field-guide.md.

Free text is only ever shown. It can call for a grade, but never stands for one.
"""

import re
from itertools import pairwise

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.estimate.species import folded

# Policy: the low end of each grade's band. That of "severe" has none, so the surveyor should give the share.
SECTION_LEFT = {"sound": 1.0, "slight": 0.9, "moderate": 0.7, "severe": 0.4}
BAND_ENDS = {grade: SECTION_LEFT[better] for better, grade in pairwise(SECTION_LEFT)}  # the high ends
NOT_DONE = (
    "-|—|–|―|ー|?|unknown|not known|not checked|not tested|n/a|no|none|"
    "なし|無し|無|不明|未|未実施|未調査|未確認"
)
_SOUND = "sound|good|ok|no decay|健全|良|良好|異常なし|異常無し"
# A circle is no grade: in a column headed "decay" it may as well mean that there is some.
_GRADES = {
    "sound": _SOUND,
    "slight": "slight|minor|light|mild|軽微|軽度|小",
    "moderate": "moderate|medium|中程度|中等度|中度|中",
    "severe": "severe|heavy|serious|重度|重大|甚大|著しい|大",
    "": f"|not graded|未判定|{NOT_DONE}",
}
_NOTHING_TO_GRADE = f"|-|—|–|―|ー|○|◯|〇|fine|none|正常|なし|無し|特になし|問題なし|{_SOUND}".split("|")
_DECAY = re.compile(
    r"腐|朽|蟻|シロアリ|白アリ|しろあり|虫[害食喰穴孔]|食害|空洞|劣化|折損|欠損"
    r"|decay|\brot(?:s|ten|ted|ting)?\b|termite|beetle|borer|worm|insect|hollow|fung"
)


def decay_grade(text: str) -> str:
    """A key of SECTION_LEFT, or empty if it is not graded."""
    for grade, spellings in _GRADES.items():
        if folded(text) in spellings.split("|"):
            return grade
    raise MerikomiError(
        msg("the decay grade '{text}' is not sound, slight, moderate, severe or empty", text=text[:60])
    )


def require_a_percentage(section_left_pct: float | None) -> None:
    if section_left_pct is not None and 0 < section_left_pct <= 1:
        raise MerikomiError(
            msg(
                "the section left is {value:g}, which may mean {value:g} % or {percent:g} %. Give it in "
                "percent, above 1",
                value=section_left_pct,
                percent=100 * section_left_pct,
            )
        )


def only_says_sound(condition: str) -> bool:
    """Whether the whole of it is one word for sound, or nothing."""
    return folded(condition).rstrip(".。") in _NOTHING_TO_GRADE


def mentions_decay(text: str) -> bool:
    """Whether to affirm or to deny it: telling those apart is left to the surveyor."""
    return bool(_DECAY.search(folded(text)))
