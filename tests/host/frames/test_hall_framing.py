"""From a hall to the nodes, members, masses, walls and planes of its frame. test_joints.py has its joints."""

import pytest

from merikomi.host.frames.halls.building import framing_of
from support.small_hall import small_hall

KG = 1000 / 9.80665  # in a kN
POSTS = [f"X{column}-Y{row}" for column in (1, 2, 3) for row in (1, 2)]
FLOOR = {"floor_kN_per_m2": 1}
WALL = {"position": "X1~X2-Y1", "from": "foot", "to": "top", "thickness_mm": 60, "weight_kN_per_m2": 1}


def framing(low=(), **more):
    return framing_of(small_hall(low, **more))


def nodes_of(post, found):
    return {name.removeprefix(post): at for name, at in found.nodes.items() if name.startswith(post)}


def test_a_post_has_a_node_wherever_a_beam_a_floor_or_a_wall_meets_it():
    wanted = {"": 0, " low x": 1000, " low": 1200, " top": 3000}
    found = nodes_of("X2-Y1", framing({"y_height_mm": 1200}))
    assert found == {name: (3000, 500, z) for name, z in wanted.items()}
    bare = {"without": ["X1~X3-Y1~Y2"]}
    assert [*nodes_of("X2-Y1", framing(bare))] == ["", " top"]
    for found in (framing(bare | FLOOR), framing(bare, walls=[WALL | {"to": "low"}])):
        assert [*nodes_of("X2-Y1", found)] == ["", " low", " top"]


def test_a_post_runs_from_node_to_node_and_a_beam_has_a_joint_at_each_end():
    posts = [{"position": "X1-Y1", "diameter_mm": 180, "section_left_pct": 70}]
    found, usual = framing(posts=posts, segments=2), {"material": "timber", "segments": 2}
    assert (len(found.members), found.gravity) == (6 * 2 + 2 * 7, True)
    post, beam = (found.members[name].as_json() for name in ("X1-Y1 ↑top", "X1-Y1~X2-Y1 low"))
    assert post == usual | {
        "from": "X1-Y1 low",
        "to": "X1-Y1 top",
        "diameter_mm": 180,
        "section_left_pct": 70,
    }
    ends = {"from": "X1-Y1 low", "to": "X2-Y1 low"}
    joints = {"from_joint": "X1-Y1~X2-Y1 low 1", "to_joint": "X1-Y1~X2-Y1 low 2"}
    assert beam == usual | ends | joints | {"width_mm": 30, "depth_mm": 120}
    at_the_end, in_the_middle = (found.joints[name] for name in joints.values())
    assert (at_the_end.share, at_the_end.end_distance_mm) == (1, 0)
    assert (in_the_middle.share, in_the_middle.end_distance_mm) == (0.5, None)


def test_a_species_other_than_the_halls_has_a_material_of_its_own():
    found = framing({"species": "keyaki"}, timber="sugi", posts=[{"position": "X1-Y1", "species": "sugi"}])
    assert {name: each.density_kg_m3 for name, each in found.materials.items()} == {
        "timber": 380,
        "keyaki": 690,
    }
    assert [found.members[name].material for name in ("X1-Y1 ↑top", "X1-Y1~X2-Y1 low")] == [
        "timber",
        "keyaki",
    ]
    assert framing(timber={"species": "sugi", "E_MPa": 5000}).materials["timber"].E_MPa == 5000


def test_a_node_carries_roof_floor_and_walls_and_only_the_roof_lies_above_it():
    """Each post has 5 m² of the roof. The wall is of 2 kN below the floor and 4 kN above it."""
    found = framing(FLOOR, walls=[WALL], roof_height_mm=1100)
    kN = {"X1-Y1 top": 10 + 1, "X1-Y2 top": 10, "X1-Y1 low": 1.5 + 1 + 0.5, "X2-Y2 low": 3}
    assert {node: found.masses_kg[node] / KG for node in kN} == pytest.approx(kN)
    raised_mm = {f"{post} top": 1000 if post in ("X1-Y1", "X2-Y1") else 1100 for post in POSTS}
    assert (found.raised_mm, framing().raised_mm) == (pytest.approx(raised_mm), {})


def test_feet_are_pinned_or_on_stones():
    pinned, loose = framing(), framing(feet="stones", stone_friction=0.3)
    assert (pinned.supports, pinned.stones) == ({post: ["x", "y", "z"] for post in POSTS}, {})
    assert loose.supports == {}
    assert {post: (s.friction, s.size_mm) for post, s in loose.stones.items()} == dict.fromkeys(
        POSTS, (0.3, 225)
    )


def test_a_rocking_head_bears_on_a_block_as_high_as_its_post_is_wide():
    heads = framing(heads="rocking", wood={"E_MPa": 300, "sigma_y_MPa": 4}).heads
    assert {node: head.bed_MPa_per_mm for node, head in heads.items()} == {f"{post} top": 2 for post in POSTS}
    assert framing().heads == {}


def test_a_floor_cuts_a_wall_that_passes_it():
    fabric = {"thickness_mm": 60, "finish": "finished", "length_mm": 1850}
    foot, low, top = (["X1-Y1" + level, "X2-Y1" + level] for level in ("", " low", " top"))

    def walls(low, wall=WALL):
        return {name: each.as_json() for name, each in framing(low, walls=[wall]).walls.items()}

    assert walls({}) == {"X1-Y1~X2-Y1 foot~top": fabric | {"corners": foot + top, "height_mm": 2940}}
    assert walls(FLOOR) == {
        "X1-Y1~X2-Y1 foot~top 1": fabric | {"corners": foot + low},
        "X1-Y1~X2-Y1 foot~top 2": fabric | {"corners": low + top},
    }
    for between in ({"to": "low"}, {"from": "low"}):
        assert len(walls(FLOOR, WALL | between)) == 1


def test_a_tested_wall_has_its_curve_over_its_clear_length():
    [wall] = framing(walls=[WALL | {"curve_kN_per_m": [[0.01, 2]]}]).walls.values()
    assert wall.curve_N == [(0.01, 3700)]


def test_a_plane_has_a_panel_in_each_cell_with_four_posts():
    """A cell is 2 m along x and 3 m along y, so 1 mm along x is 1/3000 rad over 2 m."""
    found = framing(
        FLOOR | {"floor_plane_kN_per_m": 30}, roof_plane_kN_per_m=60, without_posts=["X3-Y2"]
    ).walls
    assert {name: each.stiffness_N_per_mm for name, each in found.items()} == {
        "X1-Y1~X2-Y2 low": 20,
        "X1-Y1~X2-Y2 roof": 40,
    }
    assert found["X1-Y1~X2-Y2 low"].corners == ["X1-Y1 low", "X2-Y1 low", "X2-Y2 low", "X1-Y2 low"]
