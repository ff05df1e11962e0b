"""The solid's nuki through the commands, from `import` to `check nuki --survey`."""

import contextlib
import io
import json
from typing import NamedTuple

import numpy as np

from merikomi.calibration.solid.curves import SOFT_CONTACT_MM_PER_MPA
from merikomi.host.cli.main import main
from merikomi.host.survey import Survey
from merikomi.host.survey.records import member_records
from support.nukis import JUDGED, ROTATIONS


class Trial(NamedTuple):
    """A row for each nuki, and for the first three a column for each judged rotation."""

    errors: np.ndarray  # ln(foretold / solid)
    held: np.ndarray
    spans: np.ndarray
    cubes_held: np.ndarray  # E and σy; of the cube at the section's centre, and of that under the plate


def run(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        assert main(list(map(str, words))) == 0, err.getvalue()
    return out.getvalue()


def write_curve(path, curve):
    rows = np.column_stack([curve.load_N, curve.displacement_mm])
    np.savetxt(path, rows, "%.6f", ",", header="# simulated\nload_N,displacement_mm", comments="")
    return path


def unknown_contacts(count, seed=0):
    return np.random.default_rng(seed).uniform(0, SOFT_CONTACT_MM_PER_MPA, count)


def tried(folder, nukis, contacts, rings=True, on_side=False):
    """One press on each, behind its own contact compliance."""
    survey, rows = folder / "trial.merikomi", ["member,beam_width_mm,beam_depth_mm,column_width_mm,friction"]
    for number, (nuki, contact) in enumerate(zip(nukis, contacts, strict=True)):
        width, depth, column, friction, _ = vars(nuki.joint).values()
        curve = (nuki.side_curve if on_side else nuki.curve).in_series(contact).curve()
        section = ("--depth", width, "--width", depth) if on_side else ("--depth", depth, "--width", width)
        direction = (nuki.side_rings if on_side else nuki.rings) if rings else ""
        file = write_curve(folder / "press.csv", curve)
        run("import", survey, file, "--member", number, "--role", "nuki", *section, "--rings", direction)
        rows.append(f"{number},{width},{depth},{column},{friction}")
    (folder / "joints.csv").write_text("\n".join(rows))
    cases = json.loads(run("check", "nuki", folder / "joints.csv", "--survey", survey, "--json"))["cases"]
    value, low, high = (np.array([_moments(case, end) for case in cases]) for end in ("value", "low", "high"))
    truth = np.array([nuki.moments_Nmm[JUDGED] for nuki in nukis])
    with Survey.open(survey) as opened:
        cubes = [_cubes_held(*pair) for pair in zip(member_records(opened), nukis, strict=True)]
    return Trial(np.log(value / truth), (low <= truth) & (truth <= high), high / low, np.array(cubes))


def _moments(case, end):
    points = [(point["rotation_rad"], point["moment_Nmm_interval"][end]) for point in case["backbone"]]
    return np.interp(ROTATIONS[JUDGED], *np.transpose(points))


def _cubes_held(record, nuki):
    timber = nuki.timber
    angles = timber.angle_deg, timber.angle_at(0, nuki.joint.beam_depth_mm / 2 - 15)
    return [
        estimate.covers(truth)
        for angle in angles
        for estimate, truth in zip((record.E_MPa, record.sigma_y_MPa), timber.wood.cube(angle), strict=True)
    ]
