"""An assessment as files in a folder: all of them, or none."""

import hashlib
import json
from contextlib import suppress
from itertools import count
from pathlib import Path

from merikomi.analysis.core.messages import msg
from merikomi.analysis.frame.shake import GroundMotion, Shake
from merikomi.calibration.files.writing import written_together, written_whole
from merikomi.host.exports.capacity import capacity_png
from merikomi.host.frames.assessment import Assessment
from merikomi.host.frames.outputs import paraview, pictures
from merikomi.host.language.catalogue import language
from merikomi.host.survey import Survey
from merikomi.host.survey.records import member_records
from merikomi.host.verdicts.kept import as_kept
from merikomi.host.verdicts.objects import result_object
from merikomi.host.verdicts.words import as_ratio

_RESULTS, _OF_A_SHAKE = "assessment.json", ("record.png", "drift.png", "damage.png", "shake.gif", "shake.pvd")


def write_assessment(folder: Path, found: Assessment, survey: Survey | None = None) -> None:
    """A survey gets its report too."""
    model, worse, values = found.study.model, found.worse, result_object(found.result)
    damage, drift = [each for each, _, _ in worse.push.events], as_ratio(worse.points[-1].drift)
    title, earlier = (
        msg("Damage when pushed along {way} to {drift}", way=worse.direction, drift=drift),
        _earlier(folder),
    )
    with written_together(folder):
        pictures.draw_frame(folder / "frame.png", model, found.structure)
        pictures.draw_modes(folder / "modes.png", found.structure, found.modes)
        paraview.write_modes(folder / "modes.vtu", found.structure, found.modes)
        with written_whole(folder / "capacity.png") as scratch:
            scratch.write_bytes(capacity_png(values))
        pictures.draw_damage(folder / "pushed.png", worse.push.structure, damage, title)
        paraview.write_state(folder / "pushed.vtu", worse.push.structure, damage)
        if found.run and found.study.motion:
            write_shake(folder, found.run, found.study.motion)
        if survey:
            values["report"] = _write_report(folder, found, survey, earlier)
        with written_whole(folder / _RESULTS) as scratch:
            scratch.write_text(json.dumps(values, indent=1, ensure_ascii=False), encoding="utf-8")
    for name in _OF_A_SHAKE * ("shake" in earlier and not found.run):
        (folder / name).unlink(missing_ok=True)


def write_shake(folder: Path, run: Shake, motion: GroundMotion) -> None:
    with written_together(folder):
        pictures.draw_record(folder / "record.png", motion)
        pictures.draw_drift(folder / "drift.png", run)
        damage = [each for each, _ in run.events]
        pictures.draw_damage(folder / "damage.png", run.structure, damage, msg("Damage under the record"))
        pictures.animate(folder / "shake.gif", run)
        paraview.write_shake(folder / "shake.pvd", run)


def _earlier(folder: Path) -> dict[str, object]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / _RESULTS).read_bytes()))
    return {}


def _write_report(
    folder: Path, found: Assessment, survey: Survey, earlier: dict[str, object]
) -> dict[str, str]:
    """It replaces only the last run's own report, and only if nobody has changed or signed that since."""
    from merikomi.host.exports.report.document import write_report

    def known(path: Path, name: str) -> dict[str, str]:
        return {"file": name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}

    paths = (folder / f"report{f'-{n}' * (n > 1)}.pdf" for n in count(1))
    path = next(
        p for p in paths if not p.exists() or (p.is_file() and known(p, p.name) == earlier.get("report"))
    )
    with written_whole(path) as scratch:
        write_report(
            scratch,
            survey,
            member_records(survey),
            language(),
            frame=as_kept(found.result),
        )
        return known(scratch, path.name)
