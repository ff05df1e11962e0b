"""The built-in hinoki profile: the two published members set its level, and the solid how it follows a press."""

from dataclasses import replace
from functools import cache
from statistics import geometric_mean

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.estimate.corrections import REFERENCE_PLATE_MM, RINGS
from merikomi.analysis.estimate.profile import CURVE, TARGETS, PlateModel, Profile
from merikomi.analysis.press.spot import SpotResult, analyse_press
from merikomi.calibration.files.origin import REBUILT
from merikomi.calibration.profiles.building import build_profile, estimate_paired
from merikomi.calibration.profiles.learn import PairedMember
from merikomi.calibration.profiles.prior import solid_belief, solid_rows
from merikomi.calibration.profiles.published import CITATION, PublishedPress, published_presses

BUILT_IN = "hinoki (built in)"
# Rings count as LR or LT up to 15° off, and as LTR anywhere between, which a press hardly feels. These are the furthest
# that the solid's hinoki, by either law, then lies from its cube at 0°, 90° or 45°: see `PlateModel.ring_slants`.
RING_SLANTS = {
    "LR": (0.52, 0, 0.18, 0.07),
    "LT": (0.26, 0, 0.2, 0.07),
    "LTR": (0, 0.85, 0, 0.62),
}
RING_SLANTS[""] = (0, 0, 0, 0)  # it reaches down to the oblique values, which is further


def published_members(to_mm: float = 1.5) -> list[PairedMember]:
    """H1 and H2 with each plate, from curves rebuilt from the published parameters."""
    groups: dict[tuple[str, float], list[tuple[PublishedPress, SpotResult]]] = {}
    for press in published_presses():
        plate_mm = press.geometry.plate_length_mm
        spot = analyse_press(press.rebuilt_curve(to_mm), plate_mm)
        groups.setdefault((press.member, plate_mm), []).append((press, spot))
    members = []
    for (name, _), pairs in groups.items():
        press = pairs[0][0]
        spots = tuple(spot for _, spot in pairs if spot.fit)
        members.append(
            PairedMember(name, press.geometry.depth_mm, press.wood.E_MPa, press.wood.sigma_y_MPa, spots)
        )
    return members


@cache
def hinoki_profile() -> Profile:
    note = "model curves rebuilt from the parameters of two members, with slopes and scatter from solid finite elements"
    provenance = {"source": CITATION, "note": note}
    profile, _ = build_profile(
        published_members(), BUILT_IN, "hinoki", REBUILT, provenance, believe=solid_belief
    )
    small = profile.nearest(REFERENCE_PLATE_MM)
    clean = float(np.mean([_too_high(small, rings, (0,))[:, 0] for rings in ("LR", "LT")]))
    # No oblique press is published, so there the solid sets the level too. A press hardly feels the rolling
    # shear that decides its σy, so that is taken one sd low, and its interval reaches that much higher.
    oblique, radial = _too_high(small, "LTR"), _too_high(small, "LR")
    doubt = np.sqrt(np.maximum(oblique.var(axis=0) - radial.var(axis=0), 0))
    shift = small.ring_shift("LTR") - oblique.mean(axis=0) - [0, doubt[1]]
    slants = {rings: [*map(float, RING_SLANTS[rings])] for rings in ("", *RINGS)}
    slants["LTR"][-1] += float(doubt[1])
    plates = tuple(
        replace(
            model,
            ring_shifts={**(model.ring_shifts or {}), "LTR": shift.tolist()},
            ring_doubts={**(model.ring_doubts or {}), "LTR": doubt.tolist()},
            asks_rings=True,
            clean_contact=clean,
            ring_slants=slants,
        )
        for model in profile.plates
    )
    return replace(profile, plates=plates)


@cache
def published_embedment() -> tuple[float, float]:
    """The stiffness and the crushing stress of H1 and H2 under the 10 mm plate: their geometric means."""
    small = (member for member in published_members() if member.spots[0].plate_mm == REFERENCE_PLATE_MM)
    found = [each for member in small if (each := estimate_paired(member, hinoki_profile()).embedment)]
    return (
        geometric_mean(each.stiffness_MPa_per_mm.value for each in found),
        geometric_mean(each.crushing_stress_MPa.value for each in found),
    )


def _too_high(model: PlateModel, rings: str, *softness: tuple[float, ...]) -> Floats:
    """The error in ln E and ln σy on each of the solid's presses."""
    rows = solid_rows(rings, *softness) - model.mean
    slopes = np.linalg.solve(model.covariance[CURVE, CURVE], model.covariance[CURVE, :TARGETS])
    return np.asarray(rows[:, CURVE] @ slopes + model.ring_shift(rings) - rows[:, :TARGETS])
