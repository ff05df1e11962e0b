"""Pictures of a frame and its results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from PIL import Image, ImageDraw, ImageFont

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.modes import Mode
from merikomi.analysis.frame.shake import GroundMotion, Shake
from merikomi.analysis.frame.solver.structure import Damage, Structure
from merikomi.calibration.files.writing import written_whole
from merikomi.host.exports.figures import figure_file, japanese_font
from merikomi.host.frames.outputs.drawings import view_of
from merikomi.host.frames.studies.model import Model
from merikomi.host.language.catalogue import say, tr
from merikomi.host.verdicts.details import CAVEAT
from merikomi.host.verdicts.result import SURVEYED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIMBER, _FAINT = "#6b4f2a", "#c9c2b6"
_MOVIE = (640, 440)


@contextmanager
def _panels(path: Path, count: int, height_in: float) -> Iterator[Sequence["Axes"]]:
    with figure_file(path, 7.5, height_in) as figure:
        yield list(figure.subplots(1, count, squeeze=False)[0])
        figure.supxlabel(say(CAVEAT), fontsize=7)


def _view(structure: Structure) -> Floats:
    frame = structure.frame
    return view_of({name: frame.nodes[name] for name in (*frame.stones, *frame.supports)})


def _draw(
    axes: "Axes", structure: Structure, places: Floats, colours: str | list[str], width: float = 1.6
) -> None:
    flat = places @ _view(structure)
    axes.add_collection(
        PolyCollection(list(flat[structure.mesh.springs.corners]), color="#d9c9a0", alpha=0.2 * width)
    )
    axes.add_collection(
        LineCollection(list(flat[structure.mesh.beams.nodes]), colors=colours, linewidths=width)
    )
    axes.autoscale()
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_frame(path: Path, model: Model, structure: Structure) -> None:
    pressed = {name for (name, _), nuki in model.nukis.items() if model.woods[nuki.wood].source == SURVEYED}
    colours = np.array(["C0" if name in pressed else _TIMBER for name in model.frame.members])
    with _panels(path, 1, 4.4) as (axes,):
        _draw(axes, structure, structure.mesh.start.places, colours[structure.mesh.member_of].tolist())
        for name in [*model.frame.stones, *model.frame.supports][:60]:
            x, y = np.array(model.frame.nodes[name]) @ _view(structure)
            axes.annotate(name[:10], (x, y), (0, -10), textcoords="offset points", ha="center", fontsize=7)
        for way, arrow in zip("xy", 0.12 * structure.extent_mm * _view(structure), strict=False):
            corner = np.array([axes.get_xlim()[0] - 0.15 * structure.extent_mm, axes.get_ylim()[0]])
            axes.annotate(
                way,
                tuple(corner),
                tuple(corner + arrow),
                arrowprops={"arrowstyle": "<-"},
                annotation_clip=False,
            )
        axes.set_title(tr("The frame. Blue: nuki that were pressed"))


def draw_modes(path: Path, structure: Structure, modes: Sequence[Mode]) -> None:
    with _panels(path, len(modes[:3]), 2.7) as panels:
        for number, (axes, mode) in enumerate(zip(panels, modes, strict=False), 1):
            _draw(axes, structure, structure.mesh.start.places, _FAINT, 0.6)
            _draw(
                axes,
                structure,
                structure.mesh.start.places + 0.12 * structure.extent_mm * mode.shape,
                "C0",
                1.0,
            )
            axes.set_title(tr("Mode {number}: {period:.3g} s", number=number, period=mode.period_s))


def draw_push(path: Path, curve: Sequence[tuple[float, float]]) -> None:
    with _panels(path, 1, 4) as (axes,):
        axes.plot(*np.array(curve).T)
        axes.set(xlabel=tr("displacement (mm)"), ylabel=tr("load (N)"))


def draw_record(path: Path, motion: GroundMotion) -> None:
    with _panels(path, 1, 2.8) as (axes,):
        for way, gal in zip("xyz", motion.acceleration.T / 10, strict=True):
            if gal.any():
                axes.plot(motion.dt_s * np.arange(len(gal)), gal, lw=0.7, label=way)
        axes.set(xlabel=tr("time, s"), ylabel="gal")
        if motion.acceleration.any():
            axes.legend(ncols=3)


def draw_drift(path: Path, run: Shake) -> None:
    history = np.array([row for row in run.history if run.collapsed_s is None or row[0] <= run.collapsed_s])
    with _panels(path, 1, 2.8) as (axes,):
        for column, way in enumerate("xy", 1):
            axes.plot(history[:, 0], history[:, column], lw=1, label=way)
        if run.collapsed_s is not None:
            axes.axvline(run.collapsed_s, color="C3", label=tr("collapse"))
        axes.set(xlabel=tr("time, s"), ylabel=tr("drift, rad"))
        axes.legend(ncols=3)


def draw_damage(path: Path, structure: Structure, damage: Sequence[Damage], title: str) -> None:
    styles = {
        ("yield", "joint"): ("o", "C0", tr("a joint yields")),
        ("yield", "timber"): ("s", "C1", tr("timber yields")),
        ("rupture", "timber"): ("X", "C3", tr("timber ruptures")),
        ("rupture", "joint"): ("P", "C3", tr("a joint fails")),
        ("crushing", "timber"): ("D", "C4", tr("timber is crushed")),
    }
    with _panels(path, 1, 4.4) as (axes,):
        _draw(axes, structure, structure.mesh.start.places, _FAINT)
        for kind, (marker, colour, name) in styles.items():
            if places := [each.place_mm for each in damage if (each.kind, each.part) == kind]:
                axes.plot(*(np.array(places) @ _view(structure)).T, marker, color=colour, ms=5, label=name)
        axes.set_title(say(title))
        if damage:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def animate(path: Path, run: Shake) -> None:
    """In true scale and time. Broken elements are left out."""
    mesh, font = run.structure.mesh, ImageFont.truetype(japanese_font(), 12)
    flat = np.array([places @ _view(run.structure) for _, places, _ in run.pictures]) * [1, -1]
    margin = 0.5 * run.structure.extent_mm
    low = np.maximum(flat.min(axis=(0, 1)), flat[0].min(axis=0) - margin)
    high = np.minimum(flat.max(axis=(0, 1)), flat[0].max(axis=0) + margin)
    pixels = (flat - (low + high) / 2) * (
        (np.array(_MOVIE) - 60) / np.maximum(high - low, 1)
    ).min() + np.array(_MOVIE) / 2
    frames = []
    for points, (time_s, _, whole) in zip(pixels, run.pictures, strict=True):
        frames.append(Image.new("P", _MOVIE, (255, 255, 255)))
        pen = ImageDraw.Draw(frames[-1])
        for ends in points[mesh.beams.nodes[whole]].reshape(-1, 4).tolist():
            pen.line(ends, _TIMBER, 2)
        pen.text((8, 6), f"{time_s:.2f} s", "black", font)
        pen.text((8, _MOVIE[1] - 20), say(CAVEAT), "gray", font)
    durations = [
        *np.maximum(20, 1000 * np.diff([each[0] for each in run.pictures])).astype(int).tolist(),
        1500,
    ]
    with written_whole(path) as scratch:
        frames[0].save(scratch, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
