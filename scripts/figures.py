"""Redraw the calculated pictures of docs/images: .venv/bin/python scripts/figures.py [NAME...]"""

import csv
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import medfilt

from merikomi.analysis import analyse_press
from merikomi.analysis.frame.model import Frame, Material, Member, Wall
from merikomi.analysis.frame.push import push_node
from merikomi.analysis.frame.springs import linear_joint, mud_wall, nuki_joint
from merikomi.analysis.joints.bearing import STRAIN, bearing_stress
from merikomi.analysis.joints.nuki import NukiJoint, nuki_response
from merikomi.analysis.joints.shape import joint_shape, small_specimen_shape
from merikomi.analysis.press.window import CRUSH_MM, WINDOW_MM
from merikomi.analysis.solid.column import TESTED_PATH, sway
from merikomi.analysis.solid.joint import joint_curve
from merikomi.analysis.solid.mesh import X, Y, Z
from merikomi.analysis.solid.press import Press, Setup
from merikomi.analysis.solid.timber import Timber
from merikomi.analysis.solid.wood import FLOWED, RING_ANGLES_DEG, Wood
from merikomi.calibration.solid.curves import SOFT_CONTACT_MM_PER_MPA
from merikomi.calibration.solid.presses import TRAVELS_MM, pressed
from merikomi.host.structures import column_files
from merikomi.host.structures.table import check_table
from merikomi.host.virtual.hand import Hand, VirtualPress
from merikomi.host.virtual.wood import virtual_hinoki

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"


def press(figure: Figure) -> None:
    rng, axes = np.random.default_rng(3), figure.subplots()
    member = virtual_hinoki(rng, 120, 380, level=1.5, sharpness=4)
    curve = VirtualPress(*member.spot(rng), Hand(), rng).curve(0.5, rng)
    fit = analyse_press(curve).fit
    assert fit and fit.window
    k, crushing = fit.window.slope_MPa_per_mm, fit.window.crushing_stress_MPa
    stress = np.linspace(0, 1.15 * crushing, 200)
    axes.axvspan(0, WINDOW_MM, color="0.93", label="the window")
    axes.plot(
        curve.displacement_mm - fit.contact_mm,
        curve.load_N / 100,
        ".",
        ms=1.5,
        color=BLUE,
        label="a simulated press",
    )
    axes.plot(fit.depth_at(stress), stress, color=ORANGE, label="the EPM, fitted")
    axes.plot(fit.knee_mm, fit.numbers.knee_stress_MPa, "o", color=ORANGE, mfc="white", label="its knee")
    axes.plot(stress / k, stress, "k--", lw=0.8, label="the slope, and the same 0.15 mm on")
    axes.plot(stress / k + CRUSH_MM, stress, "k--", lw=0.8)
    axes.plot(crushing / k + CRUSH_MM, crushing, "s", color=GREEN, ms=8, label="the crushing stress")
    axes.set(xlabel="depth, mm", ylabel="stress, MPa", xlim=(-0.05, 0.8), ylim=(0, 1.25 * crushing))
    axes.legend(loc="lower right", markerscale=1.2)


def crushed(figure: Figure) -> None:
    panels = figure.subplots(1, 3, sharey=True)
    views = [
        (0, X, "radial, along the grain"),
        (0, Y, "radial, across it"),
        (45, Y, "rings at 45°, across it"),
    ]
    for axes, (angle, axis, title) in zip(panels, views, strict=True):
        model = Press.of(Wood(), angle)
        model.stresses(TRAVELS_MM[:-1])
        centres, flowed = (
            model.mesh.centres,
            model.bricks.history[:, FLOWED].sum(axis=1).reshape(-1, 8).mean(axis=1),
        )
        other = centres[:, 1 - axis]
        cut = np.isclose(other, other[other < 0].max())
        places, depths, strains = centres[cut, axis], centres[cut, Z], 100 * flowed[cut]
        if not model.whole[axis]:
            places, depths, strains = np.append(places, -places), np.tile(depths, 2), np.tile(strains, 2)
        shaded = axes.tricontourf(
            places,
            depths,
            strains,
            [0.3, 1, 3, 10, 30],
            colors=["#fde8c8", "#f9bd6f", "#e8772e", "#a8320e", "#571403"],
            extend="max",
        )
        axes.fill_between([-5, 5], 0, 1.5, color="0.4")
        axes.axhline(0, color="k", lw=0.8)
        axes.set(title=title, xlim=(-12, 12), ylim=(-8, 1.5), aspect=1, xlabel="mm")
    figure.colorbar(shaded, ax=panels, label="plastic strain, %", shrink=0.8)


def seating(figure: Figure) -> None:
    axes, upright = figure.subplots(), pressed(Wood(), 0)
    for name, colour, curve in (
        ("a clean contact", BLUE, upright),
        ("a lean of 1°", ORANGE, pressed(Wood(), 0, Setup(lean_across_deg=1))),
        ("a soft contact", GREEN, upright.in_series(SOFT_CONTACT_MM_PER_MPA)),
    ):
        window, (travel, stress) = curve.window(), curve.smooth()
        axes.plot(travel, stress, color=colour, label=f"{name}: slope {window.slope_MPa_per_mm:.0f} MPa/mm")
        axes.plot(
            np.interp(window.crushing_stress_MPa, stress, travel),
            window.crushing_stress_MPa,
            "s",
            color=colour,
        )
    axes.plot([], [], "ks", label="the crushing stress")
    axes.set(xlabel="travel from the first touch, mm", ylabel="stress, MPa", xlim=(0, 0.6), ylim=(0, None))
    axes.legend(loc="lower right")


def nuki(figure: Figure) -> None:
    axes, joint, angles = figure.subplots(), NukiJoint(30, 120, 120, 0.4), np.linspace(0, 0.1, 100)
    for (rings, angle), colour in zip(RING_ANGLES_DEG.items(), (BLUE, GREEN, ORANGE), strict=True):
        response = nuki_response(joint, *Wood().cube(angle), joint_shape(rings, joint.depth_ratio))
        rotations, moments = joint_curve(
            Timber(Wood(), angle), (30, 120), 120, 0.4, np.geomspace(0.002, 0.11, 30)
        )
        axes.plot(
            angles,
            [response.moment_Nmm(each) / 1e6 for each in angles],
            color=colour,
            label=f"{rings}: the formula",
        )
        axes.plot(rotations, moments / 1e6, "--", color=colour, label=f"{rings}: the solid")
    axes.set(xlabel="rotation, rad", ylabel="moment, kN m", xlim=(0, 0.1), ylim=(0, 2.4))
    axes.legend(loc="lower right")


def loops(figure: Figure) -> None:
    """KYOTO names a folder with No1a.dat and No4a.dat of Hiroyuki Nakaji's n12i/mythesis."""
    sways = [sense * 2730 / drift for drift in (240, 120, 60, 30, 15) for sense in (1, -1, 1, -1)]
    for axes, number, title in zip(
        figure.subplots(1, 2), (1, 4), ("nuki frame", "finished mud wall"), strict=True
    ):
        kgf, drift = np.loadtxt(Path(os.environ["KYOTO"], f"No{number}a.dat"), skiprows=1).T
        end = int(np.argmax(np.abs(drift) > 0.072))
        axes.plot(
            drift[:end], medfilt(kgf[:end], 5) * 9.80665e-3, color="0.65", lw=0.8, label="measured by Nakaji"
        )
        mm, load = np.array(push_node(_tested_bay(number == 4), "L5", "x", [*sways, 0]).curve).T
        axes.plot(mm / 2730, load / 1000, color=BLUE, lw=1, label="calculated")
        axes.set(title=title, xlabel="drift, rad", ylabel="load, kN")
        axes.legend(loc="upper left")


def bearing(figure: Figure) -> None:
    axes, strains = figure.subplots(), np.linspace(1e-4, 0.08, 200)
    for (rings, angle), colour in zip(RING_ANGLES_DEG.items(), (BLUE, GREEN, ORANGE), strict=True):
        stresses = [
            bearing_stress(*Wood().cube(angle), small_specimen_shape(rings), each) for each in strains
        ]
        axes.plot(100 * strains, stresses, color=colour, label=rings)
    axes.axvline(100 * STRAIN, color="k", ls="--", lw=0.8, label="the strength is read here")
    axes.set(xlabel="strain, %", ylabel="stress, MPa", xlim=(0, 8), ylim=(0, None))
    axes.legend(loc="lower right")


def _example(kind: str) -> list[tuple[dict[str, str], dict[str, Any]]]:
    path = ROOT / "host" / "examples" / "joints" / f"{kind.replace('-', '_')}.csv"
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return [(row, result.values) for row, result in zip(rows, check_table(kind, path).results, strict=True)]


def peg_joint(figure: Figure) -> None:
    axes, cases = figure.subplots(), _example("peg-joint")
    for mode, colour, marker in zip(("tenon", "peg", "sill"), (BLUE, ORANGE, GREEN), "os^", strict=True):
        own = [
            (v["capacity_N"] / 1000, float(row["measured_max_kN"])) for row, v in cases if v["mode"] == mode
        ]
        axes.plot(*zip(*own, strict=True), marker, color=colour, label=f"the {mode} governs")
    axes.axline((0, 0), slope=1, color="k", lw=0.8)
    axes.set(xlabel="calculated, kN", ylabel="measured by Nakazono et al., kN", aspect=1)
    axes.legend(loc="lower right")


def dowel_splice(figure: Figure) -> None:
    axes, (row, values) = figure.subplots(), _example("dowel-splice")[-1]
    radius, around = float(row["joint_diameter_mm"]) / 2, np.exp(2j * np.pi * np.linspace(0, 1, 200))
    axis = radius - values["neutral_axis_mm"]
    axes.plot(radius * around.real, radius * around.imag, "k", lw=1)
    above = radius * around[radius * around.imag > axis]
    axes.fill(above.real, above.imag, color="0.88")
    for ring, count in zip(
        row["ring_radii_mm"].split(";"), map(int, row["ring_counts"].split(";")), strict=True
    ):
        at = -1j * float(ring) * np.exp(2j * np.pi * np.arange(count) / count)
        axes.scatter(at.real, at.imag, 14, np.where(at.imag < axis, ORANGE, BLUE))
    axes.set(aspect=1, xlabel="mm", title="orange dowels pull; the grey wood is compressed")


def composite_column() -> None:
    """It takes a minute or two."""
    path = ROOT / "host" / "examples" / "joints" / "composite_column_solid.csv"
    prepare = check_table("composite-column", path).results[1].solid_case
    assert prepare
    column_files.draw(sway(prepare().column, TESTED_PATH), IMAGES / "composite_column.png")


def _tested_bay(walled: bool) -> Frame:
    """With assumed wood, and without its tenons and hold-downs."""
    heights, wood = (0, 330, 1290, 2080, 2435, 2730), Material(9000, 600, 40, 120, 3, 400)
    sizes = NukiJoint(15, 105, 105, 0.4, 50)
    joint = nuki_joint(sizes, nuki_response(sizes, 200, 3.0, joint_shape("", sizes.depth_ratio)))
    nodes = {
        f"{side}{n}": (x, 0.0, float(z))
        for side, x in (("L", 0.0), ("R", 1820.0))
        for n, z in enumerate(heights)
    }
    members = {
        f"{s}{n}": Member((f"{s}{n}", f"{s}{n + 1}"), 105, 105, wood, 1) for s in "LR" for n in range(5)
    }
    members |= {f"N{n}": Member((f"L{n}", f"R{n}"), 15, 105, wood, 2, (joint, joint)) for n in range(1, 5)}
    members["top"] = Member(("L5", "R5"), 105, 105, wood, 1, (linear_joint(1), linear_joint(1)))
    held = {name: ("x", "y", "z", "rz") if name[1] == "0" else ("y",) for name in nodes}
    walls = {"wall": Wall(("L0", "R0", "R5", "L5"), mud_wall(55, 1715, 2625, 2730))} if walled else {}
    return Frame(nodes, members, held, gravity=False, walls=walls)


FIGURES = {
    "loops": (loops, 8.4, 3.6),
    "press": (press, 7.2, 4.0),
    "crushed": (crushed, 9.0, 1.9),
    "seating": (seating, 6.4, 3.6),
    "nuki": (nuki, 6.4, 3.8),
    "bearing": (bearing, 5.6, 3.2),
    "peg_joint": (peg_joint, 4.6, 4.2),
    "dowel_splice": (dowel_splice, 4.6, 4.2),
}

if __name__ == "__main__":
    names = sys.argv[1:] or [
        n for n in (*FIGURES, "composite_column") if n != "loops" or "KYOTO" in os.environ
    ]
    if "composite_column" in names:
        composite_column()
    for name in (name for name in names if name != "composite_column"):
        draw, width, height = FIGURES[name]
        draw(figure := Figure((width, height), layout="constrained"))
        figure.savefig(IMAGES / f"{name}.png", dpi=100)
