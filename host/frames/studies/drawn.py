"""One sample of a frame: each thing that is not known, drawn from its scatter."""

import math
from dataclasses import replace

from merikomi.analysis.core.interval import Z95
from merikomi.analysis.frame.model import Frame, Joint, Material, Member
from merikomi.host.frames.studies.model import Model
from merikomi.host.frames.woods.across import normal

SHARED = ("formula", "weights", "gaps", "friction", "walls")  # each is one error for the whole building


def drawn_frame(model: Model, seed: int, index: int) -> Frame:
    frame, scatter = model.frame, model.scatter
    error = {label: normal(seed, index, label) for label in (*SHARED, "strengths")}
    weights = math.exp(error["weights"] * scatter.weights)
    friction = math.exp(error["friction"] * scatter.friction)
    tested = math.exp(error["walls"] * scatter.walls)
    woods = {name: wood.sample(seed, index) for name, wood in model.woods.items()}
    nukis = {
        nuki: nuki.joint(woods[nuki.wood], error["formula"], friction, error["gaps"] * scatter.gaps_mm)
        for nuki in set(model.nukis.values())
    }

    def joint(name: str, end: int) -> Joint | None:
        if nuki := model.nukis.get((name, end)):
            return nukis[nuki]
        own = frame.members[name].joints[end]
        return replace(own, spring=own.spring.scaled(tested)) if own and own.spring.loop else own

    def member(name: str) -> Member:
        """A nuki that is strong across its grain is as strong along it."""
        nuki = model.nukis.get((name, 0)) or model.nukis.get((name, 1))
        deviate = model.woods[nuki.wood].deviate(seed, index) if nuki else error["strengths"]
        material = _along(frame.members[name].material, deviate, scatter.strengths)
        return replace(frame.members[name], material=material, joints=(joint(name, 0), joint(name, 1)))

    return replace(
        frame,
        members={name: member(name) for name in frame.members},
        masses_kg={node: kg * weights for node, kg in frame.masses_kg.items()},
        heads={node: replace(head, load_N=head.load_N * weights) for node, head in frame.heads.items()},
        walls={
            n: replace(w, spring=w.spring.scaled(tested)) if w.spring.loop else w
            for n, w in frame.walls.items()
        },
        stones={
            node: replace(stone, friction=stone.friction * friction) for node, stone in frame.stones.items()
        },
    )


def _along(material: Material, deviate: float, sd: float) -> Material:
    """A design strength is taken as the lower 5 % point, and any other strength as the median."""
    return material.stronger(math.exp(sd * (deviate + (Z95 if material.design else 0.0))))
