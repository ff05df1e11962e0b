"""A rigid post that carries one tonne 2.5 m above a joint, which yields at 0.005 rad."""

from merikomi.analysis.frame.model import DIRECTIONS, Frame, Joint, Material, Member, Spring

RIGID = Material(1e6, 1e6, 1e6, 1e6, 3, 0)


def hinged_post(yield_kNm, lean_mm=0, most_rad=1):
    """It leans, and its joint turns, along x."""
    joint = Joint(Spring(((0.005, 1e6 * yield_kNm),)), 0.005, most_rad)
    post = Member(("foot", "head"), 300, 300, RIGID, 1, (joint, None))
    nodes = {"foot": (0, 0, 0), "head": (lean_mm, 0, 2500)}
    return Frame(nodes, {"post": post}, {"foot": DIRECTIONS}, {"head": 1000})
