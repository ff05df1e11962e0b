"""Which member a row names, and what an unsound core leaves of it."""

from dataclasses import astuple, replace
from pathlib import Path

import pytest

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.flags import Flag
from merikomi.analysis.core.interval import Estimate
from merikomi.calibration.reading import Row
from merikomi.host.structures.members import Members, no_estimate, with_its_core
from merikomi.host.survey.entities import Member
from support.records import record

B1 = record(Member("B1"))


def named(members, **cells):
    return members.instead_of(Row.of("row 2", cells), ["E_MPa", "sigma_y_MPa"])


def surveyed(*records):
    return Members(Path("absent.merikomi"), records)


def test_a_row_gives_either_its_numbers_or_a_surveyed_member(survey):
    assert named(surveyed(B1), member="ｂ１") is B1
    assert named(surveyed(B1), E_MPa=300.0) is None
    assert named(Members(), member="only a label", E_MPa=300.0) is None
    with pytest.raises(MerikomiError, match=r"it has none$"):
        named(Members(survey.path), member="C1")
    survey.add_member(Member("C1", 120))
    assert named(Members(survey.path), member="C1").member.depth_mm == 120


def test_a_row_with_both_or_neither_is_refused():
    for members, cells, said in (
        (surveyed(B1), {}, "give E_MPa and sigma_y_MPa, or name a surveyed member"),
        (Members(), {"member": "B1"}, "member 'B1' needs its survey"),
        (surveyed(B1), {"member": "B1", "sigma_y_MPa": 4.0}, "both member 'B1' and sigma_y_MPa are given"),
    ):
        with pytest.raises(MerikomiError, match=said):
            named(members, **cells)


@pytest.mark.parametrize(("count", "ending"), [(20, "M19, M20"), (21, "M19, M20, ...")])
def test_an_unknown_member_is_answered_with_the_first_twenty(count, ending):
    with pytest.raises(MerikomiError, match="no member named 'X'; it has M1, M2, ") as raised:
        named(surveyed(*(record(Member(f"M{n + 1}")) for n in range(count))), member="X")
    assert str(raised.value).endswith(ending)


def test_an_unsound_core_leaves_three_tenths_and_reaches_from_half_of_that_to_the_shell():
    shell = Estimate(10, 10, 10)
    assert astuple(with_its_core(shell, Member("A", core_found="hollow"))) == pytest.approx((3, 1.5, 10))
    assert (
        with_its_core(shell, Member("A", decay_grade="severe")) == shell
    )  # a grade is its caller's to apply


def test_a_member_without_an_estimate_is_named_with_its_flags():
    assert "no E for member 'B1'; press" in str(no_estimate(B1, "E"))
    assert "'B1' (no_depth); press" in str(no_estimate(replace(B1, flags=(Flag.NO_DEPTH,)), "E"))
