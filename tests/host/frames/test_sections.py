"""A section comes from its own entry, then from the survey, and then from what is usual."""

import pytest

from merikomi.host.frames.files.source import InputError, Source
from merikomi.host.frames.halls.description import Beams, Posts
from merikomi.host.frames.halls.sections import Section, decided, surveyed, typed
from merikomi.host.survey.entities import Member

NOTHING, USUAL = Section(), Section(30, 120, species="keyaki", left=0.9)
SURVEYED = Section(40, 100, species="sugi", left=0.7, member="N")


def asked(entries, survey, usual=USUAL):
    decided(entries, survey, usual, source := Source())
    return [question.problem for question in source.questions]


def test_an_entry_gives_its_sides_or_its_diameter():
    beam = Beams(width_mm=30, depth_mm=120, species="sugi", section_left_pct=50)
    assert typed(beam, Source()) == Section(30, 120, False, "sugi", 0.5)
    assert typed(Posts(position="X1-Y1", side_mm=150), Source()) == Section(150, 150)
    assert typed(Beams(diameter_mm=180), Source()) == Section(180, 180, True)
    assert typed(Beams(), Source()) == Section(0, 0, False, "", 0)
    with pytest.raises(InputError, match="not both"):
        typed(Beams(diameter_mm=180, width_mm=90), Source())


def test_a_surveyed_log_is_round():
    log, nuki = Member("A", 180, shape="丸", species="スギ"), Member("B", 120, 30)
    assert surveyed(log, 0.7, (0, 0)) == Section(180, 180, True, "sugi", 0.7, "A")
    assert surveyed(nuki, 0, (30, 120)) == Section(30, 120, member="B")


@pytest.mark.parametrize(
    ("entries", "survey", "usual", "wanted"),
    [
        ([], NOTHING, NOTHING, Section(0, 0, False, "", 1)),
        ([], NOTHING, USUAL, USUAL),
        ([], SURVEYED, USUAL, SURVEYED),
        ([], Section(180, 180, True), USUAL, Section(180, 180, True, "keyaki", 0.9)),
        (
            [Beams(depth_mm=90), Beams(depth_mm=80, species="matsu")],
            SURVEYED,
            USUAL,
            Section(40, 90, False, "matsu", 0.7, "N"),
        ),
        ([Beams(diameter_mm=90, section_left_pct=50)], NOTHING, USUAL, Section(90, 90, True, "keyaki", 0.5)),
        ([Beams(width_mm=60), Beams(depth_mm=90)], NOTHING, Section(180, 180, True), Section(60, 90, left=1)),
    ],
)
def test_each_property_comes_from_the_first_that_gives_it(entries, survey, usual, wanted):
    assert decided(entries, survey, usual, Source()) == wanted


def test_the_names_at_its_place_come_along_and_make_no_other_section():
    found = decided([], Section(30, 120, left=1, here=("A", "B")), USUAL, Source())
    assert (found.here, found) == (("A", "B"), Section(30, 120, species="keyaki", left=1))


def test_an_entry_over_a_tenth_off_the_survey_is_questioned():
    assert asked([Beams(width_mm=43.9, depth_mm=91)], SURVEYED) == []
    for entry in (Beams(width_mm=44.1), Beams(width_mm=35), Beams(depth_mm=89)):
        assert asked([entry], SURVEYED) == ["the survey has 40 × 100 mm for N. The size given here is used."]
    assert "has 150 mm for P" in asked([Beams(diameter_mm=200)], Section(150, 150, member="P"))[0]


def test_an_entry_that_is_sounder_than_the_survey_is_questioned():
    assert asked([Beams(section_left_pct=70)], SURVEYED) == asked([Beams(section_left_pct=80)], NOTHING) == []
    assert "has 70% of the section left for N" in asked([Beams(section_left_pct=71)], SURVEYED)[0]


def test_a_species_without_strengths_gets_those_of_sugi():
    assert [Section(species=name).timber for name in ("", "keyaki", "kuri")] == ["", "keyaki", "sugi"]
    assert asked([], Section(species="kuri")) == [
        "no strengths are known for kuri, so it is given sugi's, the lowest."
    ]
