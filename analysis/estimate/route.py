"""The route from a press to a joint, which goes round the cube. See docs/press-to-joint.md.

    E′ = a K^p S^(1 − p)        σy′ = b S

K is the member's embedment stiffness and S its crushing stress. E′ and σy′ are what the nuki formula needs, with
radial hinoki's γH, η and C, to give the joint. They are not a cube's.
"""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Route:
    """For presses with one plate. The defaults come from `bench route` and `bench plate_steps`."""

    plate_mm: float = 10.0
    E_factor: float = 14.4  # a, for K in MPa/mm and S in MPa
    stiffness_power: float = 0.85  # p. Below 1, since a soft contact lowers K and leaves S as it was
    stress_factor: float = 0.65  # b
    flexing: float = 0.7  # f: the nuki also gives inside the post, which divides E′ by 1 + f (L/H)²
    solid_sd: float = 0.1  # of ln M, on the solid with a clean contact
    step_sd: float = 0.33  # of ln M, from the published members' 10 mm plate to their 30 mm plate
    members: int = 0  # that a laboratory calibrated it on

    @property
    def sd(self) -> float:
        return math.hypot(self.solid_sd, self.step_sd)

    def wood_MPa(self, stiffness_MPa_per_mm: float, crushing_stress_MPa: float) -> tuple[float, float]:
        """E′ and σy′."""
        p = self.stiffness_power
        E = self.E_factor * stiffness_MPa_per_mm**p * crushing_stress_MPa ** (1 - p)
        return E, self.stress_factor * crushing_stress_MPa

    def in_post(self, depth_ratio: float) -> float:
        """The factor on E′ at that H/L."""
        return 1 / (1 + self.flexing / depth_ratio**2)

    def scaled(self, on_E: float, on_stress: float) -> "Route":
        return replace(self, E_factor=self.E_factor * on_E, stress_factor=self.stress_factor * on_stress)
