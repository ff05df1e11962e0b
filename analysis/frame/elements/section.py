"""A rectangle of timber under axial force and bending about both axes. The strain is e + ky z - kz y."""

import numpy as np

from merikomi.analysis.core.curve import Floats
from merikomi.analysis.frame.elements.tight import tight
from merikomi.analysis.frame.elements.vectors import cross, dot
from merikomi.analysis.frame.model import Material, Vector

# The columns of a section's row of numbers
E, WIDTH, DEPTH, COMPRESSION, TENSION, YIELD_STRAIN, CRUSH_STRAIN, CUBIC, SOFTENING, SHEAR, TORSION = range(
    11
)

SIDE = 10  # fibres along each side, at Gauss's points
_POINTS, _WEIGHTS = (np.ascontiguousarray(each / 2) for each in np.polynomial.legendre.leggauss(SIDE))
_LEAST_TANGENT = 1e-4

Stiffness = tuple[Vector, Vector, Vector]


def section_row(material: Material, width_mm: float, depth_mm: float) -> list[float]:
    m, (thin, thick) = material, sorted((width_mm, depth_mm))
    torsion = thick * thin**3 * (1 / 3 - 0.21 * thin / thick * (1 - (thin / thick) ** 4 / 12))
    yield_strain = m.peak_strain or m.compression_MPa / m.E_MPa
    return [
        *(m.E_MPa, width_mm, depth_mm, m.compression_MPa, m.tension_MPa),
        *(yield_strain, m.crushing_ratio * yield_strain, float(m.peak_strain > 0), m.softening_MPa),
        *(5 / 6 * m.G_MPa * width_mm * depth_mm, m.G_MPa * torsion),
    ]


@tight
def bearable(row: Floats, shortening: float) -> tuple[float, float]:
    """The compressive stress that first loading reaches, and its slope.

    Song and Lam: σ = fc (r z + (3 − 2r) z² + (r − 2) z³) up to z = ε / εp = 1, with r = E εp / fc;
    then a straight fall.
    """
    strength, peak = row[COMPRESSION], row[YIELD_STRAIN]
    if not row[CUBIC]:
        return strength, 0.0
    if shortening > peak:
        left = strength - row[SOFTENING] * (shortening - peak)
        return (left, -row[SOFTENING]) if left > 0 else (0.0, 0.0)
    z, r = shortening / peak, row[E] * peak / strength
    slope = strength / peak * (r + z * (6 - 4 * r + z * (3 * r - 6)))
    return strength * z * (r + z * (3 - 2 * r + z * (r - 2))), slope


@tight
def bending_strain(row: Floats, strain: Vector) -> float:
    """At the corners."""
    return float(abs(strain[1]) * row[DEPTH] + abs(strain[2]) * row[WIDTH]) / 2


@tight
def rigidities(row: Floats) -> Vector:
    axial = row[E] * row[WIDTH] * row[DEPTH]
    return axial, axial * row[DEPTH] ** 2 / 12, axial * row[WIDTH] ** 2 / 12


@tight
def is_elastic(row: Floats, strain: Vector) -> bool:
    return bool(bending_strain(row, strain) - strain[0] <= row[YIELD_STRAIN] * (1 - row[CUBIC]))


@tight
def integrate(row: Floats, strain: Vector, crushed: Floats, keep: bool) -> tuple[Vector, Stiffness]:
    """N, My and Mz, and their tangents, summed over the fibres: σ = E (ε − ε_crushed), no lower than −bearable(−ε).

    `crushed` holds each fibre's lasting strain, which `keep` updates. nn, ny and so on are the tangent's entries.
    """
    modulus = row[E]
    n = my = mz = nn = ny = nz = yy = yz = zz = 0.0
    for i in range(SIDE):
        z = _POINTS[i] * row[DEPTH]
        for j in range(SIDE):
            y, area = -_POINTS[j] * row[WIDTH], _WEIGHTS[i] * _WEIGHTS[j] * row[WIDTH] * row[DEPTH]
            fibre = strain[0] + strain[1] * z + strain[2] * y
            stress, slope = modulus * (fibre - crushed[SIDE * i + j]), modulus
            if stress < 0:
                most, its_slope = bearable(row, -fibre)
                if -stress > most:
                    stress, slope = -most, its_slope + _LEAST_TANGENT * modulus
                    if keep:
                        crushed[SIDE * i + j] = fibre - stress / modulus
            force, k = stress * area, slope * area
            n, my, mz = n + force, my + force * z, mz + force * y
            nn, ny, nz = nn + k, ny + k * z, nz + k * y
            yy, yz, zz = yy + k * z * z, yz + k * y * z, zz + k * y * y
    return (n, my, mz), ((nn, ny, nz), (ny, yy, yz), (nz, yz, zz))


@tight
def strain_under(row: Floats, forces: Vector, uncrushed: Floats) -> Vector:
    """On first loading, by Newton's method. Where the section cannot carry them, a strain beyond its limits."""
    stiff = rigidities(row)
    strain = (forces[0] / stiff[0], forces[1] / stiff[1], forces[2] / stiff[2])
    if is_elastic(row, strain):
        return strain
    for _ in range(30):
        held, (a, b, c) = integrate(row, strain, uncrushed, False)
        lack = (forces[0] - held[0], forces[1] - held[1], forces[2] - held[2])
        volume = dot(a, cross(b, c))
        if volume <= 0:  # past the peak of its strength
            return -2 * row[CRUSH_STRAIN], 0.0, 0.0
        step = (
            dot(lack, cross(b, c)) / volume,
            dot(lack, cross(c, a)) / volume,
            dot(lack, cross(a, b)) / volume,
        )
        strain = (strain[0] + step[0], strain[1] + step[1], strain[2] + step[2])
        settled = abs(step[0]) + bending_strain(row, step) < 1e-4 * row[YIELD_STRAIN]
        if settled or bending_strain(row, strain) - strain[0] > 2 * row[CRUSH_STRAIN]:
            break
    return strain
