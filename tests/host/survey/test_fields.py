"""Staleness and merging follow from the fields, so that a new one is in both without being listed."""

import hashlib
import shutil
from dataclasses import dataclass, field, fields, replace

import pytest

from merikomi.analysis.core.flags import Flag
from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.member import MemberEstimate
from merikomi.analysis.estimate.route import Route
from merikomi.host.survey import Survey, job
from merikomi.host.survey.entities import Member
from merikomi.host.survey.kept import members_digest, members_unchanged
from merikomi.host.survey.merge import merge
from merikomi.host.survey.records import MemberRecord, member_records
from merikomi.host.survey.traits import Trait, names_with, names_without, traits
from support import records
from support.records import STRESS, E

MEMBER = Member("A", 100.0)
EMBEDMENT = Embedment(Estimate(20.0, 15.0, 25.0), STRESS, Route())
ATTRIBUTES = [each.name for each in fields(Member) if each.name != "uid"]


def another(name):
    """A value that a field of MEMBER does not have."""
    if name in ("rings", "decay_grade"):
        return {"rings": "LT", "decay_grade": "slight"}[name]
    return "termites" if isinstance(getattr(MEMBER, name), str) else 50.0


def record(member=MEMBER, **changes):
    return records.record(member, **changes)


def sha(text):
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def as_format_3_stored(damage=""):
    ends = '"300", "200", "450", "4", "3", "5"'
    return sha(f'[["A", "", "", "100.0", "None", "", "", "", "{damage}", {ends}]]')


def test_a_field_has_only_the_traits_that_it_declares():
    @dataclass
    class Entity:
        plain: str = ""
        notes: str = field(default="", metadata=traits(Trait.PROSE))

    assert (names_with(Trait.PROSE, Entity), names_without(Trait.PROSE, Entity)) == (["notes"], ["plain"])


def test_every_attribute_makes_a_result_stale_and_comes_through_a_merge(survey, tmp_path):
    survey.add_member(MEMBER)
    inputs = job.frame_inputs(survey, member_records(survey))
    job.keep_frame(survey, {}, inputs)
    with Survey.open(shutil.copy(survey.path, tmp_path / "other.merikomi"), write=True) as other:
        for name in ATTRIBUTES:
            for value, changed in ((another(name), ("members",)), (getattr(MEMBER, name), ())):
                other.edit(MEMBER, **{name: value})
                merge(survey, other)
                assert getattr(survey.current(MEMBER), name) == value, name
                result = job.frame_result(survey, member_records(survey), lambda _: ({}, {}))
                assert result.changed == changed, name


@pytest.mark.parametrize(
    "change",
    [
        *({"member": replace(MEMBER, **{name: another(name)})} for name in ATTRIBUTES),
        {"member": replace(MEMBER, depth_mm=100.01)},
        {"spot": {"origin": "simulated"}},
        {"spot": {"face": "side"}},
        {"flags": (Flag.UNUSUALLY_WEAK,)},
        {"profile": "p #2"},
        {"E_MPa": Estimate(300.0, 200.1, 450.0)},
        {"E_if_oblique_MPa": 150.0},
        {"embedment": EMBEDMENT},
    ],
)
def test_whatever_a_joint_can_take_is_compared(change):
    assert not members_unchanged(members_digest([record()]), [record(**change)])


def test_what_no_joint_takes_is_not():
    @dataclass(frozen=True)
    class Later(Member):
        painted: str = ""

    other = record(Member("B"), flags=(Flag.NO_DEPTH, Flag.CORE_UNSOUND), scatter=(0.0, 0.1))
    stored = members_digest([record(), other])
    again = record(
        Later("A", 100),
        spot={"position": "1 m up", "source": "a.csv"},
        flags=(Flag.EARLIER_METHOD,),
        E_MPa=E.scaled(1 + 1e-4),
    )
    same = record(Member("B"), flags=other.flags[::-1], scatter=(-1e-12, 0.1))
    assert members_unchanged(stored, [same, replace(again, made_by="0.1")])
    assert not members_unchanged(stored, [same, record(Later("A", 100, painted="red"))])
    assert not members_unchanged(stored, [again]) and not members_unchanged(None, [same, again])


def test_the_digest_is_the_one_that_surveys_of_format_4_hold():
    unpressed = MemberRecord(
        MEMBER, (), MemberEstimate(None, None, (), (), (), eta=6.54321), (), "p", "rebuilt", 3
    )
    text = (
        '{"estimate": {"E_MPa": null, "eta": "6.543", "flags": [], "sigma_y_MPa": null, "spot_flags": [], '
        '"weights": []}, "flags": [], "member": {"depth_mm": 100.0, "name": "A"}, "method": "3", '
        '"profile": "p", "profile_origin": "rebuilt", "spots": []}'
    )
    assert members_digest([unpressed]) == sha(f'["{sha(text)}"]')


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_a_result_of_format_3_goes_stale_with_what_it_compared_or_lacked(name):
    assert members_unchanged(as_format_3_stored(), [record()])
    changed = record(replace(MEMBER, **{name: another(name)}))
    assert members_unchanged(as_format_3_stored(), [changed]) == (name in ("moisture_pct", "removed"))


def test_a_result_of_format_3_goes_stale_with_its_numbers():
    for change in ({"embedment": EMBEDMENT}, {"sigma_y_MPa": STRESS.scaled(1.001)}):
        assert not members_unchanged(as_format_3_stored(), [record(**change)])


def test_a_result_of_format_3_goes_stale_if_only_one_member_has_more():
    row = '["A", "", "", "100.0", "None", "", "", "", "", "300", "200", "450", "4", "3", "5"]'
    assert members_unchanged(sha(f"[{row}, {row}]"), [record(), record()])
    assert not members_unchanged(sha(f"[{row}, {row}]"), [record(), record(embedment=EMBEDMENT)])


@pytest.mark.parametrize(
    ("condition", "notes", "damage"),
    [("腐朽なし", "no rot", ""), (" split ", "rot", "split"), ("A", " rot ", "rot"), ("", "painted", "")],
)
def test_a_result_of_format_3_stands_while_the_words_are_as_they_were(condition, notes, damage):
    member = replace(MEMBER, condition=condition, notes=notes)
    assert members_unchanged(as_format_3_stored(damage), [record(member)])
