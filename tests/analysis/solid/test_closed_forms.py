"""Each piece of the solid against what a pencil gives."""

import math
from dataclasses import replace

import numpy as np
import pytest

from merikomi.analysis import MerikomiError
from merikomi.analysis.solid.brick import Bricks
from merikomi.analysis.solid.contact import Tool
from merikomi.analysis.solid.foam import FoamLaw
from merikomi.analysis.solid.mesh import Mesh, X, Y, Z, grid
from merikomi.analysis.solid.press import Press, Setup
from merikomi.analysis.solid.solver import Body
from merikomi.analysis.solid.steel import SteelLaw
from merikomi.analysis.solid.timber import Timber
from merikomi.analysis.solid.wood import Wood, WoodLaw, ring_axes

STEEL = SteelLaw(200_000, 300, 2000)
ELASTIC = SteelLaw(1000, 1e9, 0, 0.25)


def cube_test(law, strains):
    """The stresses of a cube that is free at its sides, compression positive. Its inner node is out of place."""
    mesh = grid(*[np.linspace(0, 30, 3)] * 3)
    inner = (mesh.nodes == 15).all(axis=1)
    mesh = Mesh(mesh.nodes + inner[:, None] * [2.0, -3.0, 1.0], mesh.bricks)
    top, bottom = mesh.at(Z, 30), mesh.at(Z, 0)
    held = np.column_stack([bottom & mesh.at(X, 0), bottom & mesh.at(X, 0) & mesh.at(Y, 0), top | bottom])
    body = Body([Bricks(mesh, law)], held, 1e-8)

    def press(strain):
        body.imposed[top, Z] = -30 * strain

    for strain in strains:
        body.advance(press, strain)
        yield -body.forces[top, Z].sum() / 900


@pytest.mark.parametrize(("angle", "E", "sigma_y"), [(0, 605, 5.59), (90, 317, 5.82), (45, 153, 3.39)])
@pytest.mark.parametrize("foam", [False, True])
def test_a_cube_gives_the_published_modulus_and_yield_stress(angle, E, sigma_y, foam):
    assert Wood(foam=foam).cube(angle) == pytest.approx((E, sigma_y), rel=0.002)
    law = Timber(Wood(hardening=1e-3, foam=foam), angle).law
    assert [*cube_test(law, [0.002, 0.04])] == pytest.approx([0.002 * E, sigma_y], rel=0.002)


@pytest.mark.parametrize("law", [WoodLaw, FoamLaw])
def test_crushed_wood_hardens_densifies_and_unloads_elastically(law):
    stresses = np.array([5.59 * (1 + 2 * 0.2), 5.59 * (1 + 2 * 0.6 + 20 * 0.1), 1.0])
    strains = [0.2, 0.6, 0.6] + stresses / 605
    assert [*cube_test(law(Wood(cap_T=5.59), ring_axes(0)), strains)] == pytest.approx(stresses)


def test_shear_lowers_the_stress_at_which_foam_crushes():
    """At 15° the shear is under its own cap, so only the ellipsoid feels it."""
    c, s = math.cos(math.radians(15)), math.sin(math.radians(15))
    rolling = 4 / 3.39**2 - 1 / 5.59**2 - 1 / 5.82**2
    expected = (c**4 / 5.59**2 + s**4 / 5.82**2 + (c * s) ** 2 * rolling) ** -0.5
    assert [*cube_test(FoamLaw(Wood(hardening=1e-3), ring_axes(15)), [0.04])] == pytest.approx(
        [expected], rel=0.002
    )
    assert expected < 0.8 * Wood().cube(15)[1]


@pytest.mark.parametrize("angle", [0, 70])
def test_curved_rings_give_each_brick_the_direction_from_the_pith(angle):
    """A small brick anywhere in the section is as stiff as plane rings of its own direction."""
    mesh = grid(np.array([0.0, 1]), np.array([-50.0, 29.5, 30.5, 50]), np.array([-120.0, -20.5, -19.5, 0]))
    pith = -80 * np.array([math.sin(math.radians(angle)), math.cos(math.radians(angle))])
    own = math.degrees(math.atan2(30 - pith[0], 40 - pith[1]))
    curved, plane = Timber(Wood(), angle, 80), Timber(Wood(), own)
    small = np.argmin(np.ptp(mesh.nodes[mesh.bricks], axis=1).sum(axis=1))
    assert curved.angle_at(30, 40) == pytest.approx(own)
    assert curved.bricks(mesh).elastic()[small] == pytest.approx(plane.bricks(mesh).elastic()[small], abs=1)


def test_a_core_counts_by_its_share_of_the_section():
    mesh = grid(np.array([0.0, 1]), np.array([-20.0, -10, 0]), np.array([0.0, 10, 90, 100]))
    bricks = Timber(Wood(), 0, shell_mm=10, core_level=0.2).bricks(mesh)
    assert 2 * bricks.volumes.sum() == pytest.approx(40 * 100 - 0.8 * 40 * 80)


def test_steel_yields_hardens_and_yields_early_on_the_way_back():
    stresses = np.array([150, 300 + 2000 * 0.01, -300 + 2000 * 0.004])
    assert [*cube_test(STEEL, [0, 0.01, 0.004] + stresses / 200_000)] == pytest.approx(stresses)


def test_steel_in_shear_yields_at_the_root_of_a_third():
    law = replace(STEEL, hardening_MPa=0)
    stress = law.respond(np.array([[0, 0, 0, 0.05, 0, 0]]), np.zeros((1, 6)), False).stress
    assert stress[0] == pytest.approx([0, 0, 0, 300 / math.sqrt(3), 0, 0])


@pytest.mark.parametrize(
    "law",
    [STEEL, WoodLaw(Wood(), ring_axes(30)), FoamLaw(Wood(), ring_axes(30))],
    ids=["steel", "wood", "foam"],
)
def test_the_tangent_is_the_slope_of_the_stress(law):
    rng = np.random.default_rng(0)
    history = law.respond(rng.normal(0, 0.02, (40, 6)), law.unstrained(np.ones((40, 3))), False).history
    strain, nudge = rng.normal(0, 0.03, (40, 6)), rng.normal(0, 1e-8, (40, 6))
    here, there = law.respond(strain, history, True), law.respond(strain + nudge, history, False)
    assert here.softened.any(axis=(1, 2)).all()
    expected = np.einsum("pij,pj->pi", law.elastic - here.softened, nudge)
    assert there.stress - here.stress == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())


def cantilever(law, plain=False):
    mesh = grid(np.linspace(0, 1000, 11), np.linspace(0, 30, 2), np.linspace(0, 40, 5))
    body = Body([Bricks(mesh, law, plain)], np.repeat(mesh.at(X, 0)[:, None], 3, axis=1), 1e-8)
    tip = mesh.areas(mesh.at(X, 1000), X) / 1200

    def load(newtons):
        body.loads[:, Z] = newtons * tip

    return body, load, tip


@pytest.mark.parametrize(("plain", "low", "high"), [(False, 0.99, 1.01), (True, 0, 0.3)])
def test_a_slender_cantilever_does_not_lock(plain, low, high):
    body, load, tip = cantilever(replace(ELASTIC, poisson=0), plain)
    body.advance(load, 1.0)
    timoshenko = 1000**3 / (3 * 1000 * 30 * 40**3 / 12) + 1.2 * 1000 / (500 * 1200)
    assert low < tip @ body.moved[:, Z] / timoshenko < high


def test_a_load_past_collapse_is_an_error():
    mesh = grid(*[np.array([0.0, 10.0])] * 3)
    body = Body([Bricks(mesh, replace(STEEL, hardening_MPa=0))], mesh.nodes == 0)

    def load(stress):
        body.loads[:, Z] = stress * mesh.areas(mesh.at(Z, 10), Z)

    with pytest.raises(MerikomiError, match="no equilibrium"):
        body.advance(load, 400)
    assert body.at == pytest.approx(300, rel=0.03)


def test_a_rigid_square_on_a_half_space():
    """A smooth square sinks by 0.868 P (1 − ν²) / (E a). At ν = 0.45 a stuck one is within 1 % of that."""
    setup = Setup(depth=3000, width=6000, length=6000)
    slope = Press(replace(ELASTIC, poisson=0.45), setup, plain=True).stress_at(0.01) / 0.01
    assert 1 < slope / (1000 / (0.868 * (1 - 0.45**2) * 10)) < 1.15  # bricks err on the stiff side


def test_a_tool_presses_slides_at_its_friction_and_lets_go():
    mesh = grid(np.linspace(0, 100, 5), np.linspace(0, 100, 3), np.linspace(0, 2, 2))
    tool = Tool(mesh, mesh.at(Z, 2), True, 0.002, friction=0.4)
    body = Body(
        [Bricks(mesh, replace(ELASTIC, poisson=0)), tool], np.repeat(mesh.at(Z, 0)[:, None], 3, axis=1), 1e-6
    )

    def path(step):
        tool.shift[:] = (
            np.interp(step, [1, 2], [0, 1]),
            0,
            np.interp(step, [0, 1, 2, 3], [0, -0.04, -0.04, 0.01]),
        )

    forces = []
    for step in (1, 2, 3):
        body.advance(path, step)
        forces.append(tool.forces.sum(axis=0) / 1e4)
    assert np.array(forces) == pytest.approx(np.array([[0, 0, 10], [-4, 0, 10], [0, 0, 0]]), abs=0.02)


def test_half_a_model_gives_what_the_whole_does():
    coarse = Setup(fineness=0.5)
    halved, whole = (
        Press.of(Wood(), 0, s) for s in (coarse, replace(coarse, end_distance=495, edge_distance=45))
    )
    assert len(whole.mesh.bricks) == 4 * len(halved.mesh.bricks)
    assert whole.stresses([0.05, 0.2]) == pytest.approx(halved.stresses([0.05, 0.2]), rel=1e-3)
