"""The figures of docs/solid.md, and those of docs/accuracy.md that rest on the solid."""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.real_wood import logs
from merikomi.analysis import Geometry, Parameters, analyse_press, estimate_member, stress_from_strain
from merikomi.analysis.joints.nuki import NukiJoint, nuki_response
from merikomi.analysis.joints.shape import joint_shape
from merikomi.analysis.press.mounting import Mounting
from merikomi.analysis.solid.joint import joint_curve
from merikomi.analysis.solid.press import Press, Setup
from merikomi.analysis.solid.timber import Timber
from merikomi.analysis.solid.wood import RING_ANGLES_DEG, Wood, WoodLaw, ring_axes
from merikomi.calibration import hinoki_profile
from merikomi.calibration.profiles.published import published_presses, table
from merikomi.calibration.solid.curves import SOFT_CONTACT_MM_PER_MPA
from merikomi.calibration.solid.presses import TRAVELS_MM, drawn_wood, pressed

ROTATIONS = np.array([1 / 480, 1 / 240, 1 / 120, 1 / 60, 1 / 45, 1 / 30, 1 / 20, 1 / 15, 1 / 10])
_STEPS = (0.002, 0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.7, 1.0)


def each(work, jobs):
    with ProcessPoolExecutor() as pool:
        return list(pool.map(work, *zip(*jobs, strict=True)))


def sheared(factor):
    return Wood().scaled(G_RT=factor, G_LR=factor, G_LT=factor)


def estimate(curve, rings, depth_mm=100, unloads=False, mounting=None, **section):
    """From 0.6 mm into the wood, beyond what a soft contact takes."""
    spot = analyse_press(curve.curve(0.6 + curve.travel_mm[12] - TRAVELS_MM[11], unloads))
    spot = mounting.on(spot, depth_mm, None) if mounting else spot
    return estimate_member([spot], depth_mm, hinoki_profile(), rings=rings, **section)


def _over_published(press, wood, geometry):
    """The slope, and the stresses at 0.35 and 1.0 mm."""
    ratios = press.stresses(_STEPS) / stress_from_strain(np.array(_STEPS) / geometry.depth_mm, wood, geometry)
    return ratios[[0, 5, 8]]


def series_ratios(row):
    """A plate across a specimen's whole width. A series that names no ring direction is as soft as an oblique one."""
    L, end, H, E, sigma_y = (
        float(row[k]) for k in ("L_mm", "end_distance_mm", "H_mm", "E_MPa", "sigma_y_MPa")
    )
    angle = (RING_ANGLES_DEG | {"R": 0}).get(row.get("rings") or row["series"].partition("-")[0], 45)
    axes = ring_axes(angle)[:, [1, 0, 2]] if row.get("spread_direction") == "tangential" else ring_axes(angle)
    press = Press(WoodLaw(Wood().with_cube(angle, E, sigma_y), axes), Setup(H, 30, 2 * (L + end), 2 * L, 30))
    wood = Parameters(E, sigma_y, *(float(row[key]) for key in ("gamma_H", "eta", "C")))
    return angle, _over_published(press, wood, Geometry(H, 2 * L, 30, end))


def press_ratios(published):
    wood = Wood().with_cube(0, published.wood.E_MPa, published.wood.sigma_y_MPa)
    press = Press.of(wood, 0, Setup(plate=published.geometry.plate_length_mm))
    return _over_published(press, published.wood, published.geometry)


def solid_published():
    def mean(rows):
        return len(rows), np.exp(np.log(rows).mean(axis=0)).round(2), np.log(rows).std(axis=0).round(2)

    rows = [*table("hinoki_small_specimens")[:3], *table("hinoki_2d")]
    found = each(series_ratios, zip(rows))
    print("solid over published: slope, at 0.35 mm, at 1.0 mm; and the sd of their logarithms")
    print("all series", *mean([ratios for _, ratios in found]))
    print("radial and tangential", *mean([ratios for angle, ratios in found if angle != 45]))
    presses = published_presses()
    found = each(press_ratios, zip(presses))
    for plate in (10, 20, 30):
        print(
            plate,
            *mean([r for r, p in zip(found, presses, strict=True) if p.geometry.plate_length_mm == plate]),
        )
    for fineness in (1, 2):
        press = Press.of(Wood(), 0, Setup(fineness=fineness))
        stresses = press.stresses(_STEPS[:6])
        print(len(press.mesh.bricks), "bricks", round(stresses[0] / _STEPS[0], 1), stresses[-1].round(2))


def solid_woods():
    """Woods that the shipped table has not seen."""
    woods = [sheared(0.5), sheared(2), *(drawn_wood(np.random.default_rng([2, n])) for n in range(10))]
    jobs = list(product(woods, RING_ANGLES_DEG))
    curves = each(pressed, [(wood, RING_ANGLES_DEG[rings]) for wood, rings in jobs])
    print(
        "rings, contact | estimate over truth: E, σy (least, median, most) | inside | σy off: median, worst"
    )
    for kind, softness in [*product(RING_ANGLES_DEG, ([0], [1])), ("", [0, 1])]:
        rows = []
        for ((wood, rings), curve), level, soft in product(
            zip(jobs, curves, strict=True), (0.5, 1, 2), softness
        ):
            if kind in (rings, ""):
                E, sigma_y = level * np.array(wood.cube(RING_ANGLES_DEG[rings]))
                found = estimate(curve.at_level(level).in_series(soft * SOFT_CONTACT_MM_PER_MPA), rings)
                rows.append(
                    (
                        *np.exp(logs(found)) / (E, sigma_y),
                        found.E_MPa.covers(E),
                        found.sigma_y_MPa.covers(sigma_y),
                    )
                )
        rows = np.array(rows)
        ranges, off = np.quantile(rows[:, :2], [0, 0.5, 1], axis=0).T.round(2), np.abs(rows[:, 1] - 1)
        print(
            kind,
            softness,
            len(rows),
            *ranges,
            rows[:, 2:].mean(axis=0).round(2),
            f"{np.median(off):.0%} {off.max():.0%}",
        )
    angles = (10, 15, 22.5, 30, 60, 67.5, 75, 80)
    for angle, curve in zip(angles, each(pressed, product([Wood()], angles)), strict=True):
        read = (
            np.exp(logs(estimate(curve, rings))) / Wood().cube(angle)
            for rings in ("LR" if angle < 45 else "LT", "LTR")
        )
        print(f"{angle}°, entered as the nearer end and as oblique:", *(each.round(2) for each in read))


def solid_seating():
    """What each departure does to the estimate, against the same wood pressed perfectly."""
    cases = {
        "perfect": (Setup(), {}),
        "lean 0.7° across": (Setup(lean_across_deg=0.7), {}),
        "lean 1° across": (Setup(lean_across_deg=1), {}),
        "lean 0.7° along": (Setup(lean_along_deg=0.7), {}),
        "a soft layer": (Setup(compliance_mm_per_MPa=SOFT_CONTACT_MM_PER_MPA), {}),
        **{f"depth {mm}": (Setup(depth=mm), {"depth_mm": mm}) for mm in (30, 60, 400)},
        "width 30": (Setup(width=30), {"width_mm": 30}),
        "flat on a 150 post": (
            Setup(150, round=True, gap=1 / 12),
            {"depth_mm": 150, "is_round": True, "mounting": Mounting()},
        ),
        **{f"end {mm}": (Setup(end_distance=mm, fineness=0.8), {}) for mm in (5, 15, 30, 60)},
        **{f"edge {mm}": (Setup(edge_distance=mm), {}) for mm in (5, 15)},
        **{f"check {mm}": (Setup(check=(mm, 40)), {}) for mm in (5, 15)},
        "coarse": (Setup(fineness=0.8), {}),
    }
    print("E, σy and E with unloading, in %: radial | oblique | tangential")
    jobs = [(name, rings) for name in cases for rings in RING_ANGLES_DEG]
    work = [(Wood(), RING_ANGLES_DEG[rings], cases[name][0], TRAVELS_MM[:-1]) for name, rings in jobs]
    curves = dict(zip(jobs, each(pressed, work), strict=True))
    for name, springs_back in (("soft contact", True), ("crushed roughness", False)):
        cases[name] = (Setup(), {})
        curves |= {
            (name, r): curves["perfect", r].in_series(SOFT_CONTACT_MM_PER_MPA, springs_back)
            for r in RING_ANGLES_DEG
        }
    for name, (setup, told) in cases.items():
        cells = []
        for rings in RING_ANGLES_DEG:
            perfect = logs(estimate(curves["coarse" if setup.fineness < 1 else "perfect", rings], rings))
            way_in, way_back = (
                logs(estimate(curves[name, rings], rings, unloads=u, **told)) for u in (False, True)
            )
            cells.append((100 * np.expm1([*way_in - perfect, way_back[0] - perfect[0]])).round().astype(int))
        print(name, *cells, sep=" | ")


def formula_over_solid(rings, joint, E_factor=1, sigma_factor=1):
    angle = RING_ANGLES_DEG[rings]
    E, sigma_y = np.array(Wood().cube(angle)) * (E_factor, sigma_factor)
    section = joint.beam_width_mm, joint.beam_depth_mm
    solid = joint_curve(
        Timber(Wood().with_cube(angle, E, sigma_y), angle), section, joint.column_width_mm, joint.friction,
        np.geomspace(0.002, 0.11, 18), joint.end_distance_mm,
    )  # fmt: skip
    response = nuki_response(joint, E, sigma_y, joint_shape(rings, joint.depth_ratio))
    return [response.moment_Nmm(angle) for angle in ROTATIONS] / np.interp(ROTATIONS, *solid)


def solid_joints():
    usual = NukiJoint(30, 120, 120, 0.4)
    others = [NukiJoint(21, 90, 150, 0.3), NukiJoint(54, 210, 270, 0.5), NukiJoint(36, 200, 100, 0.4)]
    jobs = [(rings, joint, 1, 1) for joint in (usual, *others) for rings in RING_ANGLES_DEG]
    jobs += [
        (rings, usual, *factors) for factors in ((0.4, 0.4), (1, 0.5), (1.5, 1.5)) for rings in ("LR", "LT")
    ]
    jobs += [
        ("LR", joint, 1, 1) for joint in (replace(usual, end_distance_mm=47), NukiJoint(30, 90, 300, 0.4))
    ]
    print("formula over solid, at 1 /", (1 / ROTATIONS).round())
    found = each(formula_over_solid, jobs)
    for (rings, joint, *factors), ratios in zip(jobs, found, strict=True):
        print(rings, *vars(joint).values(), factors, ratios.round(2))
    print("rms of the logarithm, for the first three:", math.sqrt(np.mean(np.log(found[:3]) ** 2)))


def solid_speed():
    from peers import calculix
    from peers.test_solid import METAL, RIGID

    def timed(law, travels, plain=True):
        seconds = []
        for _ in range(3):
            began = time.perf_counter()
            (press := Press(law, RIGID if plain else Setup(), plain)).stresses(travels)
            seconds.append(time.perf_counter() - began)
        return press, min(seconds)

    for name, law, steps, mm in (
        ("elastic", WoodLaw(Wood(), ring_axes(0)), 1, 0.001),
        ("von Mises", METAL, 10, 0.5),
    ):
        press, ours = timed(law, np.linspace(0, mm, steps + 1)[1:])
        theirs = min(calculix.pressed(press, mm, steps)[1] for _ in range(2))
        print(
            f"{name}, {len(press.mesh.bricks)} bricks: {ours:.2f} s against {theirs:.2f} s, {theirs / ours:.1f} times"
        )
    for angle in (0, 45):
        press, ours = timed(WoodLaw(Wood(), ring_axes(angle)), np.linspace(0.05, 0.5, 10), False)
        print(f"wood at {angle}°, {len(press.mesh.bricks)} bricks: {ours:.2f} s")
