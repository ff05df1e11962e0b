"""The storeys of a frame's posts, over each of which a drift is taken. See docs/frame-method.md."""

from itertools import combinations, pairwise

from merikomi.analysis.frame.model import Frame

Storey = tuple[str, str]  # the nodes at its foot and at its head

# Policy. A tier divides a post into storeys if it has room for people below it, and for a loft above it.
LOWER_MM, UPPER_MM = 1800.0, 1500.0
FLOOR_SHARE = 0.05  # of all the masses: a level that carries less is no floor
_LEVEL_MM = 300.0


def post_runs(frame: Frame) -> list[list[str]]:
    """The nodes of each whole post, from its foot up."""
    above = {low: high for low, high, _ in frame.posts()}
    heads = set(above.values())
    runs = [[foot] for foot in above if foot not in heads]
    for run in runs:
        while run[-1] in above:
            run.append(above[run[-1]])
    return runs


def floors(frame: Frame) -> set[str]:
    """The nodes that carry a part of a floor or a roof."""
    at_height: dict[float, float] = {}
    for node, kg in frame.masses_kg.items():
        z = frame.nodes[node][2]
        at_height[z] = at_height.get(z, 0.0) + kg
    least_kg = FLOOR_SHARE * sum(at_height.values())
    levels = {
        z
        for z in at_height
        if sum(kg for at, kg in at_height.items() if abs(at - z) <= _LEVEL_MM) >= least_kg
    }
    return {node for node, kg in frame.masses_kg.items() if kg and frame.nodes[node][2] in levels}


def storeys(frame: Frame) -> list[Storey]:
    """Floors always divide a post. Between two floors, every way in which its tiers could divide it counts."""
    loaded, found = floors(frame), list[Storey]()
    tiers = {end for member in frame.members.values() if not frame.is_post(member) for end in member.ends}
    for run in post_runs(frame):
        z = {node: frame.nodes[node][2] for node in run}
        ends = [run[0], *(node for node in run[1:-1] if node in loaded), run[-1]]
        for low, high in pairwise(ends):
            dividing = [n for n in run if n in tiers and z[low] + LOWER_MM <= z[n] <= z[high] - UPPER_MM]
            stretches = combinations([low, *dividing, high], 2) if dividing else ()
            parts = [(a, b) for a, b in stretches if z[b] - z[a] >= UPPER_MM and (a, b) != (low, high)]
            found += parts or [(low, high)]
    return found
