"""Small made-up halls, drawn at random, each of which can be described in several ways."""

import random
from dataclasses import dataclass, replace
from itertools import pairwise

LEVELS = ("low", "rail", "lintel", "head")


@dataclass(frozen=True)
class Drawn:
    """A bay is its two crossings, and a crossing the numbers of its two lines."""

    places: tuple  # of the lines along x and along y
    tiers: dict
    walls: list  # bay, lower and upper tier, thickness
    open_bays: list  # without a rail
    stout: tuple  # the crossing of a round post
    whole: dict

    def mirrored(self):
        last = len(self.places[0]) - 1
        xs = [self.places[0][-1] - at for at in reversed(self.places[0])]
        return self._moved(lambda i, j: (last - i, j), (xs, self.places[1]))

    def turned(self):
        """By a quarter turn, so that x becomes y."""
        last = len(self.places[1]) - 1
        xs = [self.places[1][-1] - at for at in reversed(self.places[1])]
        return self._moved(lambda i, j: (last - j, i), (xs, self.places[0]))

    def split(self):
        """Each wall is entered tier by tier."""
        levels = list(self.tiers)
        walls = [
            (bay, *span, mm)
            for bay, low, high, mm in self.walls
            for span in pairwise(levels[levels.index(low) : levels.index(high) + 1])
        ]
        return replace(self, walls=walls)

    def _moved(self, to, places):
        def bay(ends):
            return tuple(sorted(to(*end) for end in ends))

        walls = [(bay(ends), *rest) for ends, *rest in self.walls]
        return replace(
            self, places=places, walls=walls, open_bays=list(map(bay, self.open_bays)), stout=to(*self.stout)
        )

    def described(self, lines=("ABCD", "1234"), tier=str, order=list):
        """`order` is applied to whatever is a list or a mapping in the file."""

        def position(*ends):
            return "~".join(f"{lines[0][i]}-{lines[1][j]}" for i, j in ends)

        tiers = self.tiers | {
            "rail": self.tiers["rail"] | {"without": [position(*b) for b in self.open_bays]}
        }
        walls = [
            {"position": position(*bay), "from": tier(low), "to": tier(high), "thickness_mm": mm}
            for bay, low, high, mm in self.walls
        ]
        values = {
            "format": "merikomi-hall",
            "version": 3,
            "lines": dict(order(zip(lines[0], self.places[0], strict=False))),
            "cross_lines": dict(order(zip(lines[1], self.places[1], strict=False))),
            "tiers": dict(order((tier(name), dict(order(own.items()))) for name, own in tiers.items())),
            "walls": order(walls),
            "posts": [{"position": position(self.stout), "diameter_mm": 240}],
        }
        return dict(order((values | self.whole).items()))


def drawn(seed):
    rng = random.Random(seed)
    counts = rng.choice([(3, 2), (2, 3), (2, 2)])
    places = tuple([0, *sorted(rng.sample((950, 1900, 2850, 3800), count - 1))] for count in counts)
    crossings = [(i, j) for i in range(counts[0]) for j in range(counts[1])]
    bays = [(a, b) for a in crossings for b in crossings if (b[0] - a[0], b[1] - a[1]) in ((0, 1), (1, 0))]
    two_storeys = seed % 3 == 2
    heights = (300, 1200, 2400, 4400 if two_storeys else rng.choice((3000, 3600)))
    tiers = {
        name: {"height_mm": mm, "width_mm": rng.choice((30, 45)), "depth_mm": rng.choice((120, 150))}
        for name, mm in zip(LEVELS, heights, strict=True)
    }
    tiers["lintel"] |= {"joint": rng.choice(("through", "spliced", "tenon"))}
    tiers["lintel"] |= {"floor_kN_per_m2": 0.6} if two_storeys else {}
    tiers["head"] |= {"joint": rng.choice(("slot", "pin", "through"))}
    spans = [("low", "head"), ("low", "head"), ("low", "lintel"), ("lintel", "head"), ("low", "rail"), None]
    walls = [(bay, *span, rng.choice((60, 80))) for bay in bays if (span := rng.choice(spans))]
    whole = {
        "post_mm": rng.choice((150, 180)),
        "wood": {"E_MPa": 300, "sigma_y_MPa": 4},
        "feet": ("pinned", "stones")[seed % 2],
        "end_distance_mm": 150,
        "roof_kN_per_m2": rng.uniform(0.6, 1.5),
        "eaves_mm": 900,
        "roof_height_mm": rng.choice((0, 600)),
        "roof_plane_kN_per_m": rng.choice((0, 50, 200)),
    }
    walled = [wall[0] for wall in walls]
    return Drawn(places, tiers, walls, [b for b in bays if b not in walled], rng.choice(crossings), whole)
