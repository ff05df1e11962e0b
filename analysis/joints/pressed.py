"""A nuki joint from its beam's own press, by a profile's route."""

from merikomi.analysis.estimate.route import Route
from merikomi.analysis.joints.nuki import NukiJoint, NukiResponse, nuki_response
from merikomi.analysis.joints.shape import Shape, joint_shape


def route_shape(joint: NukiJoint) -> Shape:
    """Radial hinoki's, whatever the rings, since the press has felt them. Its scatter is in the route's own."""
    radial = joint_shape("LR", joint.depth_ratio)
    return Shape(radial.gamma_H, radial.eta, radial.C)


def pressed_response(
    joint: NukiJoint, stiffness_MPa_per_mm: float, crushing_stress_MPa: float, route: Route
) -> NukiResponse:
    E, sigma_y = route.wood_MPa(stiffness_MPa_per_mm, crushing_stress_MPa)
    return nuki_response(joint, E * route.in_post(joint.depth_ratio), sigma_y, route_shape(joint))
