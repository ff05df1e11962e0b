"""The figures of docs/press-to-joint.md."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import least_squares

from benchmarks.solid import each, press_ratios, series_ratios
from merikomi.analysis import analyse_press, estimate_member
from merikomi.analysis.estimate.route import Route
from merikomi.analysis.joints.nuki import NukiJoint
from merikomi.analysis.joints.pressed import pressed_response
from merikomi.analysis.solid.press import Press, Setup
from merikomi.analysis.solid.timber import Timber
from merikomi.analysis.solid.wood import RING_ANGLES_DEG, Wood
from merikomi.calibration import hinoki_profile
from merikomi.calibration.profiles.published import published_presses, table
from merikomi.calibration.solid.curves import SOFT_CONTACT_MM_PER_MPA, SolidCurve
from merikomi.calibration.solid.presses import TRAVELS_MM
from support.nukis import FAMILIES, JUDGED, ROTATIONS, moments_Nmm, nukis
from support.pressed_joints import tried, unknown_contacts

RINGS = ("LR", "LTR", "LT")
SERIES = (*RINGS, "H1", "H2")  # the published ones that took plates of three sizes
_USUAL = NukiJoint(30, 120, 120, 0.4)
SOFTNESS = (1 / 6, 1 / 2, 5 / 6)  # shares of a soft contact, which stand for one that is unknown


def embedment(curve, depth_mm, width_mm, rings):
    return estimate_member(
        [analyse_press(curve.curve())], depth_mm, hinoki_profile(), "", rings, width_mm
    ).embedment


@cache
def readings(softness, on_side=False):
    """K and S of each nuki of the derivation."""
    found = []
    for nuki in nukis("derivation"):
        depth, width = nuki.joint.beam_depth_mm, nuki.joint.beam_width_mm
        curve = (nuki.side_curve if on_side else nuki.curve).in_series(softness * SOFT_CONTACT_MM_PER_MPA)
        read = embedment(curve, *((width, depth, nuki.side_rings) if on_side else (depth, width, nuki.rings)))
        found.append((read.stiffness_MPa_per_mm.value, read.crushing_stress_MPa.value))
    return np.array(found)


def errors(route, softness=0, on_side=False):
    """ln(foretold / solid): nuki, rotation."""
    return np.log(
        [
            pressed_response(nuki.joint, *read, route).moments_Nmm(ROTATIONS) / nuki.moments_Nmm
            for nuki, read in zip(nukis("derivation"), readings(softness, on_side), strict=True)
        ]
    )


def fitted_route():
    """Least squares at the judged rotations. A clean contact counts ten times as much as an unknown one."""

    def route(x):
        return replace(Route(), E_factor=x[0], stress_factor=x[1], flexing=x[2])

    def residuals(x):
        soft = [errors(route(x), share) * math.sqrt(0.1 / len(SOFTNESS)) for share in SOFTNESS]
        return np.concatenate([errors(route(x)), *soft])[:, JUDGED].ravel()

    return route(least_squares(residuals, [10, 0.7, 0.5], diff_step=1e-3).x)


def route():
    np.set_printoptions(precision=2, suppress=True)
    print("least squares:", fitted_route(), "\nshipped:", Route())
    clean, side = errors(Route()), errors(Route(), on_side=True)
    print("at 1 /", 1 / ROTATIONS, "| mean", clean.mean(axis=0), "sd", clean.std(axis=0))
    print("pressed on the side, with no allowance: sd", side.std(axis=0))
    tangential = np.array([nuki.rings == "LT" for nuki in nukis("derivation")])
    softer = np.log(readings(0) / readings(0, True))[tangential, 0].mean() * Route().stiffness_power
    print(f"E' on a tangential face over the radial one beside it: {math.exp(softer):.2f}")
    print("a sound shell over a core at a fifth: solid over foretold at the judged rotations")
    jobs = [(joint, shell) for joint in (_USUAL, NukiJoint(60, 180, 210, 0.4)) for shell in (5, 10, 20)]
    for (joint, shell), ratios in zip(jobs, each(over_a_weak_core, jobs), strict=True):
        print(f"  {joint.beam_width_mm} × {joint.beam_depth_mm}, {shell} mm:", ratios)
    print("hinoki with a short end: foretold over solid")
    jobs = [(rings, replace(_USUAL, end_distance_mm=end)) for end in (0, 30, 120) for rings in ("LR", "LT")]
    jobs += [("LR", NukiJoint(60, 300, 105, 0.4, 0)), ("LR", NukiJoint(30, 90, 300, 0.4))]
    for (rings, joint), ratios in zip(jobs, each(of_hinoki, jobs), strict=True):
        print(" ", rings, *vars(joint).values(), ratios)


def _over_solid(timber, joint, rings):
    depth, width = joint.beam_depth_mm, joint.beam_width_mm
    stresses = Press(timber, Setup(depth, width)).stresses(TRAVELS_MM)
    read = embedment(SolidCurve(np.append(0, TRAVELS_MM), np.append(0, stresses), 1), depth, width, rings)
    response = pressed_response(
        joint, read.stiffness_MPa_per_mm.value, read.crushing_stress_MPa.value, Route()
    )
    return (response.moments_Nmm(ROTATIONS) / moments_Nmm(timber, joint))[JUDGED]


def over_a_weak_core(joint, shell_mm):
    return 1 / _over_solid(Timber(Wood(), 0, shell_mm=shell_mm, core_level=0.2), joint, "LR")


def of_hinoki(rings, joint):
    return _over_solid(Timber(Wood(), RING_ANGLES_DEG[rings]), joint, rings)


def step_ratios(name, plate_mm):
    """The solid's step from the 10 mm plate, over the published one: the slope, and the stresses at 0.35 and 1.0 mm."""

    def solid_over_published(plate_mm):
        presses = [
            p for p in published_presses() if (p.member, p.geometry.plate_length_mm) == (name, plate_mm)
        ]
        rows = [
            r
            for r in table("hinoki_2d")
            if r["series"].startswith(f"{name}-") and 2 * float(r["L_mm"]) == plate_mm
        ]
        return np.log([*map(press_ratios, presses), *(series_ratios(row)[1] for row in rows)]).mean(axis=0)

    return np.exp(solid_over_published(plate_mm) - solid_over_published(10))


def plate_steps():
    for plate_mm in (20, 30):
        found = each(step_ratios, [(name, plate_mm) for name in SERIES])
        for name, ratios in zip(SERIES, found, strict=True):
            print(plate_mm, name, ratios.round(2))
        print(
            f"rms of the series' mean logarithms: {math.sqrt(np.mean(np.log(found).mean(axis=1) ** 2)):.3f}"
        )


def pressed_joints():
    np.set_printoptions(precision=0, suppress=True)
    everyone = nukis("trial")
    clean, unknown = np.zeros(len(everyone)), unknown_contacts(len(everyone))
    groups = {rings: [nuki.rings == rings for nuki in everyone] for rings in RINGS}
    groups |= {"foam": [nuki.timber.wood.foam for nuki in everyone]}
    groups |= {name: np.arange(len(everyone)) % len(FAMILIES) == n for n, name in enumerate(FAMILIES)}
    groups |= {"thick post": [nuki.joint.depth_ratio < 1.3 for nuki in everyone]}
    for name, contacts, told in (
        ("clean", clean, {}),
        ("unknown contact", unknown, {}),
        ("clean, no ring direction", clean, {"rings": False}),
        ("unknown contact, no ring direction", unknown, {"rings": False}),
        ("clean, on the side", clean, {"on_side": True}),
    ):
        with TemporaryDirectory() as folder:
            found = tried(Path(folder), everyone, contacts, **told)
        print(
            name, "| in % at 1/120, 1/60 and 1/30: scatter", 100 * found.errors.std(axis=0, ddof=1), end=" "
        )
        print(
            "mean", 100 * np.expm1(found.errors.mean(axis=0)), "held", 100 * found.held.mean(axis=0), end=" "
        )
        print(f"widest span {found.spans.max():.2f} | cubes held", 100 * found.cubes_held.mean(axis=0))
        for group, chosen in groups.items():
            mean, cubes = found.errors[chosen].mean(axis=0), found.cubes_held[chosen].mean(axis=0)
            print(f"   {group} ({sum(chosen)})", 100 * np.expm1(mean), "cubes", 100 * cubes)


def joints_picture():
    """Redraws docs/images/press-to-joint.png."""
    from matplotlib.figure import Figure

    everyone, figure = nukis("trial"), Figure((8.4, 4.2), layout="constrained")
    truth = np.array([nuki.moments_Nmm[JUDGED][1] for nuki in everyone]) / 1e6
    contacts = {
        "a clean contact": np.zeros(len(everyone)),
        "an unknown contact": unknown_contacts(len(everyone)),
    }
    for axes, (title, compliances) in zip(figure.subplots(1, 2), contacts.items(), strict=True):
        with TemporaryDirectory() as folder:
            foretold = truth * np.exp(tried(Path(folder), everyone, compliances).errors[:, 1])
        for rings, marker, colour in zip(RINGS, "os^", ("#0072b2", "#d55e00", "#009e73"), strict=True):
            own = [nuki.rings == rings for nuki in everyone]
            axes.loglog(truth[own], foretold[own], marker, color=colour, ms=4, label=rings)
        axes.plot([0.2, 20], [0.2, 20], "k", lw=0.8)
        axes.set(title=title, xlabel="the solid's moment at 1/60, kN m", ylabel="from one press, kN m")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
        axes.legend(loc="lower right")
    figure.savefig(Path(__file__).parents[2] / "docs/images/press-to-joint.png", dpi=100)
