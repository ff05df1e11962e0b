"""Members' records with round numbers, made without a press."""

from dataclasses import replace

from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.estimate.member import MemberEstimate
from merikomi.analysis.press.spot import SpotResult
from merikomi.host.survey.entities import Spot
from merikomi.host.survey.records import MemberRecord, SpotRecord

E, STRESS = Estimate(300.0, 200.0, 450.0), Estimate(4.0, 3.0, 5.0)


def record(member, spot=None, flags=(), profile="p #1", **estimate):
    """`spot` and `estimate` change fields of its one spot and of its estimate."""
    press = SpotRecord(Spot(member.uid, **(spot or {})), 1, SpotResult(10.0, None), 900, 0, (), 1.0)
    found = replace(MemberEstimate(E, STRESS, (), (1.0,), ((),)), **estimate)
    return MemberRecord(member, (press,), found, flags, profile, "measured", 3)
