"""JOINTS.csv: points on the curves of nuki joints that a laboratory has tested. See docs/calibration.md."""

import math
from collections.abc import Sequence
from pathlib import Path

from merikomi.analysis.core.errors import MerikomiError, require_positive
from merikomi.analysis.core.messages import about, msg, without_subject
from merikomi.analysis.estimate.embedment import Embedment
from merikomi.analysis.estimate.profile import Profile
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.estimate.species import folded
from merikomi.analysis.joints.nuki import DEFAULT_FRICTION, MAX_ROTATION_RAD, NukiJoint
from merikomi.calibration.profiles.routes import Point, Presses, embedment_by, moment_Nmm
from merikomi.calibration.reading import Row, read_table

MAX_POINTS = 2000

_COLUMNS = {
    "member": ("部材", "部材名"),
    "column_width_mm": ("column_width", "柱幅"),
    "rotation_rad": ("rotation", "回転角"),
    "moment_kNm": ("moment", "モーメント"),
    "beam_width_mm": ("beam_width", "貫幅"),
    "beam_depth_mm": ("beam_depth", "貫せい"),
    "friction": ("摩擦係数",),
    "end_distance_mm": ("end_distance", "余長"),
}
_REQUIRED = ("member", "column_width_mm", "rotation_rad", "moment_kNm")
_UNLIKE = 8  # times the press's own moment, either way, which a slip of a unit passes


def read_tested_joints(
    path: Path, pressed: Sequence[Presses], profile: Profile
) -> tuple[dict[str, list[Point]], tuple[str, ...]]:
    """By member, and the remarks on how the table was read."""
    table = read_table(path, _COLUMNS, _REQUIRED)
    if len(table.rows) > MAX_POINTS:
        many = msg(
            "{path} has {count} points, and the limit is {limit}",
            path=path,
            count=len(table.rows),
            limit=MAX_POINTS,
        )
        raise MerikomiError(many)
    members = {folded(each.name): (each, embedment_by(profile, each)) for each in pressed}
    tested: dict[str, list[Point]] = {}
    for row in table.rows:
        try:
            if folded(row.text("member")) not in members:
                raise MerikomiError(
                    msg(
                        "member '{name}' has no usable press in the table of presses.",
                        name=row.text("member"),
                    )
                )
            presses, embedment = members[folded(row.text("member"))]
            tested.setdefault(presses.name, []).append(_point(row, presses, embedment))
        except MerikomiError as error:
            raise MerikomiError(about(row.where, without_subject(str(error), row.where))) from error
    if len(tested) < 2:
        raise MerikomiError(
            about(
                path,
                msg(
                    "a calibration is checked by leaving members out, so it needs the joints of two or more."
                ),
            )
        )
    return tested, table.remarks


def _point(row: Row, presses: Presses, embedment: Embedment) -> Point:
    def given(key: str, default: float | None) -> float:
        return row.number(key) if default is None or row.given(key) else default

    joint = NukiJoint(
        given("beam_width_mm", presses.section.width_mm),
        given("beam_depth_mm", presses.section.depth_mm),
        row.number("column_width_mm"),
        given("friction", DEFAULT_FRICTION),
        given("end_distance_mm", math.inf),
    )
    rotation_rad, moment_kNm = abs(row.number("rotation_rad")), abs(row.number("moment_kNm"))
    require_positive(rotation_rad=rotation_rad, moment_kNm=moment_kNm)
    if rotation_rad > MAX_ROTATION_RAD:
        raise MerikomiError(
            msg(
                "rotation_rad is {value:g}, and the limit is {limit}.",
                value=rotation_rad,
                limit=MAX_ROTATION_RAD,
            )
        )
    expected_kNm = moment_Nmm(embedment, Route(), joint, rotation_rad) / 1e6
    if not 1 / _UNLIKE < moment_kNm / expected_kNm < _UNLIKE:
        raise MerikomiError(
            msg(
                "the moment is {moment:.3g} kN m, where its presses foretell {expected:.3g}. "
                "Check the units and the sizes.",
                moment=moment_kNm,
                expected=expected_kNm,
            )
        )
    return Point(joint, rotation_rad, 1e6 * moment_kNm)
