"""A member's name, shape and core."""

from dataclasses import FrozenInstanceError

import pytest

from merikomi.analysis.core.errors import MerikomiError
from merikomi.host.survey.entities import Member


def test_an_id_is_one_line_of_1_to_200_characters():
    assert [len(Member(name).name) for name in ("A", "い" * 200)] == [1, 200]
    for name in ("", " ", "い" * 201, "A\nB"):
        with pytest.raises(MerikomiError, match="one line of 1 to 200"):
            Member(name)


def test_a_member_changes_only_by_an_edit_of_its_survey():
    with pytest.raises(FrozenInstanceError):
        Member("A").decay_grade = "sound"


def test_only_a_round_member_has_a_diameter():
    assert [Member("A", 180, shape=shape).diameter_mm for shape in ("丸柱", "角", "八角")] == [
        180,
        None,
        None,
    ]


@pytest.mark.parametrize(
    ("test", "found", "unsound", "assumed"),
    [
        ("", "", False, True),
        ("打診", "", False, True),
        ("目視", "健全", False, True),
        ("穿孔", "健全", False, False),
        ("穿孔", "やや軟らかい", True, False),
        ("打診で空洞音", "", True, False),
    ],
)
def test_a_core_is_assumed_sound_until_it_is_checked(test, found, unsound, assumed):
    member = Member("A", core_test=test, core_found=found)
    assert (member.has_unsound_core, member.core_is_assumed) == (unsound, assumed)
