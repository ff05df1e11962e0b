"""Results for ParaView: VTK grids, and a collection that plays them in time."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import meshio
import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements import section
from merikomi.analysis.frame.modes import Mode
from merikomi.analysis.frame.shake import Shake
from merikomi.analysis.frame.solver.structure import Damage, Structure
from merikomi.calibration.files.writing import written_together, written_whole
from merikomi.host.verdicts.details import CAVEAT


def write_modes(path: Path, structure: Structure, modes: Sequence[Mode]) -> None:
    shapes = {f"mode_{number}": mode.shape for number, mode in enumerate(modes, 1)}
    _write(path, structure, structure.mesh.start.places, shapes, [], structure.mesh.beams.life > 0)


def write_state(path: Path, structure: Structure, damage: Sequence[Damage]) -> None:
    moved = {"displacement_mm": structure.displacements()}
    _write(path, structure, structure.pose.places, moved, damage, structure.mesh.beams.life > 0)


def write_shake(path: Path, run: Shake) -> None:
    """`path` is the .pvd file. Its grids go into a folder of the same name."""
    folder, rest, entries = path.with_suffix(""), run.structure.mesh.start.places, []
    with written_together(folder):
        for number, (time_s, places, whole) in enumerate(run.pictures):
            damage = [each for each, at in run.events if at <= time_s]
            _write(
                folder / f"{number:04}.vtu",
                run.structure,
                places,
                {"displacement_mm": places - rest},
                damage,
                whole,
            )
            entries.append(f'<DataSet timestep="{time_s:.6f}" file="{folder.name}/{number:04}.vtu"/>\n')
        with written_whole(path) as scratch:
            text = f"<!-- {CAVEAT} -->\n<Collection>\n{''.join(entries)}</Collection>"
            scratch.write_text(
                f'<?xml version="1.0"?>\n<VTKFile type="Collection">\n{text}\n</VTKFile>\n', encoding="utf-8"
            )


def _write(
    path: Path,
    structure: Structure,
    places: Floats,
    at_nodes: Mapping[str, Floats],
    damage: Sequence[Damage],
    whole: np.ndarray,
) -> None:
    mesh, yielded = structure.mesh, {each.member for each in damage}
    cells = {
        "member": mesh.member_of,
        "width_mm": mesh.beams.sections[:, section.WIDTH],
        "depth_mm": mesh.beams.sections[:, section.DEPTH],
        "yielded": np.array([name in yielded for name in structure.frame.members], np.int8)[mesh.member_of],
        "broken": (~whole).astype(np.int8),
    }
    grid = meshio.Mesh(
        places, [("line", mesh.beams.nodes)], dict(at_nodes), {key: [data] for key, data in cells.items()}
    )
    with written_whole(path) as scratch:
        grid.write(scratch, "vtu")
