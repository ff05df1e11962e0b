"""A material that is stronger, or that stands for a decayed section."""

import math

from merikomi.analysis.frame.model import Material, Strengths

SOUND = Material(8000, 800, 20, 40, 3, 400, math.inf, 0.25, 80, Strengths(16, 12, 24, 2))


def test_a_stronger_material_is_no_stiffer():
    assert SOUND.stronger(2) == Material(
        8000, 800, 40, 80, 3, 400, math.inf, 0.5, 80, Strengths(32, 24, 48, 4)
    )


def test_half_a_section_has_a_quarter_of_every_stiffness_and_strength():
    assert SOUND.decayed(0.5) == Material(
        2000, 200, 5, 10, 3, 400, math.inf, 0.25, 20, Strengths(4, 3, 6, 0.5)
    )
