"""Finding the survey's members at a hall's posts and bays."""

from merikomi.host.frames.halls.sections import Section
from merikomi.host.frames.halls.surveyed import Finder
from merikomi.host.survey.entities import Member
from support.hall_parts import bay, post
from support.records import record

TIERS, AT = {"low": (30, 120), "high": (45, 150)}, post(1, 1).at


def finder(*members, measured=True):
    return Finder([record(member) for member in members], TIERS, measured)


def test_a_beam_is_found_in_the_bays_and_the_tier_that_it_names():
    found = finder(Member("X1~X3-Y1 low", 33, 110), Member("X7~X8-Y1 low"), Member("X1-Y1"), Member("loose"))
    section = Section(33, 110, member="X1~X3-Y1 low")
    assert [found.beam(bay(n), "low", False).section for n in (1, 2, 3)] == [section, section, Section()]
    assert found.beam(bay(1), "high", False) == (None, Section())
    assert found.lost_beams() == ["X7~X8-Y1 low"]


def test_a_beam_stands_as_its_tier_does_and_needs_both_of_its_sides():
    for sides, lies_flat, wanted in (
        ((110, 33), False, (33, 110)),
        ((110, 33), True, (110, 33)),
        ((110,), False, (0, 0)),
    ):
        section = finder(Member("X1~X2-Y1 low", *sides)).beam(bay(1), "low", lies_flat).section
        assert (section.width, section.depth) == wanted


def test_a_post_is_taken_by_its_lesser_side():
    for sides, side in (((180, 150), 150), ((150, 180), 150), ((180,), 180), ((), 0)):
        assert finder(Member("X1-Y1", *sides)).post(AT).section == Section(side, side, member="X1-Y1")


def test_only_a_post_at_that_crossing_stands_for_it():
    assert finder(Member("X1-Y1", role="柱")).post(AT).record
    others = Member("X1-Y1", role="貫"), Member("X2-Y1"), Member("X1~X2-Y1")
    assert finder(*others).post(AT) == (None, Section())


def test_of_several_an_unsound_core_counts_and_then_the_most_spots():
    twice, once = record(Member("X1-Y1 a"), weights=(1, 1)), record(Member("X1-Y1 b"))
    hollow = record(Member("X1-Y1", core_found="hollow"))
    assert Finder([once, twice], TIERS, True).post(AT).record is twice
    assert Finder([once, twice, hollow], TIERS, True).post(AT).record is hollow


def test_the_least_section_that_any_of_them_has_left_counts():
    grades = {"X1-Y1 a": "moderate", "X1-Y1 b": "slight", "X1-Y1 c": ""}
    found = finder(*(Member(name, decay_grade=grade) for name, grade in grades.items()))
    assert (found.post(AT).section.left, found.placed) == (0.7, {*grades})


def test_a_hall_that_takes_no_sizes_from_the_survey_still_takes_its_decay():
    found = finder(Member("X1-Y1", 180, species="sugi", decay_grade="severe"), measured=False)
    assert found.post(AT).section == Section(left=0.4, member="X1-Y1")
