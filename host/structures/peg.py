"""`merikomi check peg-joint`."""

from dataclasses import asdict

from merikomi.analysis.core.interval import Estimate
from merikomi.analysis.core.messages import msg
from merikomi.analysis.joints.modes import governing
from merikomi.analysis.joints.peg import Pegging, Sill, peg_shear_N, sill_splitting_N, tenon_shear_N
from merikomi.calibration.reading import Row
from merikomi.host.language.names import named
from merikomi.host.structures.cases import Kind, Result, field_names, number, numbers_by_name, whole
from merikomi.host.structures.members import Members, no_estimate, with_its_core

METHOD_SD = 0.12  # the CV of measured over calculated capacity in the 36 tests
TESTED = {
    "sill_width_B_mm": (120, 120),
    "sum_tenon_thickness_mm": (30, 60),
    "peg_size_mm": (15, 18),
    "h1_mm": (42, 45),
    "h2_mm": (60, 60),
    "peg_count": (1, 2),
    "shear_planes_total": (2, 8),
    "sill_bearing_MPa": (5.9, 11.4),
    "tenon_shear_MPa": (2.7, 6.2),
    "peg_shear_MPa": (9.3, 11.1),
}


def assess(row: Row, members: Members) -> Result:
    result = Result()
    sill, pegs = Sill(**numbers_by_name(row, field_names(Sill))), _pegging(row)
    bearing = _bearing(row, members, result)
    others = {"tenon": tenon_shear_N(sill, pegs), "peg": peg_shear_N(sill, pegs)} if pegs else {}
    splitting = [sill_splitting_N(sill, end) for end in (bearing.value, bearing.low, bearing.high)]
    weakest, *ends = (governing({"sill": sill_N, **others}) for sill_N in splitting)

    surveyed = result.member is not None
    capacity = Estimate(weakest.capacity_N, ends[0].capacity_N, ends[1].capacity_N).widened(METHOD_SD)
    result.cells = {
        "capacity_kN": result.add("capacity_N", capacity, uncertain=surveyed),
        "mode": result.add_mode(weakest),
        "sill_kN": result.add("sill_N", Estimate(*splitting).widened(METHOD_SD), uncertain=surveyed),
        "tenon_kN": others.get("tenon"),
        "peg_kN": others.get("peg"),
        "sill_bearing_MPa": result.add("sill_bearing_MPa", bearing, uncertain=surveyed),
    }
    result.values |= {"tenon_N": others.get("tenon"), "peg_N": others.get("peg")}
    if ends[0].mode != ends[1].mode:
        result.flags["mode_uncertain"] = msg(
            "Over the sill's interval the mode changes from {low} to {high}.",
            low=named(ends[0].mode),
            high=named(ends[1].mode),
        )
    if not pegs:
        result.flags["sill_only"] = msg(
            "Tenon and peg are not described, so not checked: they may fail sooner."
        )
    result.flag_untested(
        {**asdict(sill), **(asdict(pegs) if pegs else {}), "sill_bearing_MPa": bearing.value}, TESTED
    )
    return result


def _pegging(row: Row) -> Pegging | None:
    """Only a row with none of these checks the sill alone: one missing cell must not drop a mode."""
    if not any(row.given(name) for name in field_names(Pegging, "peg_count")):
        return None
    counts = ("peg_count", "shear_planes_total")
    pegs, planes = (whole(name, number(row, name)) for name in counts)
    return Pegging(pegs, planes, **numbers_by_name(row, field_names(Pegging, *counts)))


def _bearing(row: Row, members: Members, result: Result) -> Estimate:
    record = members.instead_of(row, ["sill_bearing_MPa"])
    if record is None:
        typed = number(row, "sill_bearing_MPa")
        return Estimate(typed, typed, typed)
    if record.bearing_MPa is None:
        raise no_estimate(record, msg("bearing strength"))
    result.take_from(record)
    result.flags["bearing_calculated"] = msg(
        "The sill's bearing strength is calculated from the surveyed E and σy; the tests measured theirs."
    )
    return with_its_core(record.bearing_MPa, record.member).scaled(record.member.section_left)


KIND = Kind(
    caveat=msg(
        "Pegged tenon after Nakazono et al.: tests reached 0.82 to 1.57 times the calculated capacity. An "
        "interval holds the surveyed sill's uncertainty and that scatter."
    ),
    required=field_names(Sill),
    optional=(*field_names(Pegging), "sill_bearing_MPa", "member"),
    assess=assess,
    spellings={"sill_width_B_mm": ["sill_width_mm"], "member": ["sill_member"]},
)
