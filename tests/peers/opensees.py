"""A frame in OpenSeesPy: force-based fibre elements with shear, corotational, and joints as zero-length springs."""

import math
from itertools import count, pairwise

import numpy as np
import openseespy.opensees as ops

from merikomi.analysis.frame.model import DIRECTIONS, GRAVITY
from merikomi.analysis.frame.storeys import storeys


def build(frame, pieces=1):
    """Under gravity. Returns the nodes' tags. Beams with joints must run along x or y."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    tags, masses, sections = count(1), {}, {}

    def node(place):
        ops.node(tag := next(tags), *map(float, place))
        return tag

    nodes = {name: node(place) for name, place in frame.nodes.items()}
    for member in frame.members.values():
        a, b = (np.array(frame.nodes[end]) for end in member.ends)
        ends = [nodes[end] for end in member.ends]
        carriers = list(ends)
        for end, spring in enumerate(member.joints):
            if spring:
                ends[end] = _joint(
                    tags, ends[end], node((a, b)[end]), spring, 5 if abs(b - a).argmax() == 0 else 4
                )
        inner = [node(a + (b - a) * step / pieces) for step in range(1, pieces)]
        key = (member.material, member.width_mm, member.depth_mm)
        sections[key] = sections.get(key) or _section(tags, *key)
        ops.geomTransf(
            "Corotational", axes := next(tags), *((1, 0, 0) if frame.is_post(member) else (0, 0, 1))
        )
        for pair in pairwise([ends[0], *inner, ends[1]]):
            ops.element("forceBeamColumn", next(tags), *pair, axes, sections[key])
        tonnes = member.material.density_kg_m3 * member.width_mm * member.depth_mm * math.dist(a, b) / 1e12
        for tag in (tag for pair in pairwise([carriers[0], *inner, carriers[1]]) for tag in pair):
            masses[tag] = masses.get(tag, 0) + tonnes / pieces / 2
    for name, kg in frame.masses_kg.items():
        masses[nodes[name]] = masses.get(nodes[name], 0) + kg / 1000
    for name, held in frame.supports.items():
        ops.fix(nodes[name], *(int(way in held) for way in DIRECTIONS))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for tag, mass in masses.items():
        ops.mass(tag, mass, mass, mass, 0, 0, 0)
        ops.load(tag, 0, 0, -mass * GRAVITY, 0, 0, 0)
    _set_up("Newton", "UmfPack", ("LoadControl", 0.5), "Static")
    assert ops.analyze(2) == 0
    ops.loadConst("-time", 0)
    return nodes


def push(frame, node, direction, to_mm, steps, pieces=1):
    tag, freedom = build(frame, pieces)[node], DIRECTIONS.index(direction) + 1
    ops.pattern("Plain", 2, 1)
    ops.load(tag, *(float(way == direction) for way in DIRECTIONS))
    _set_up("Newton", "UmfPack", ("DisplacementControl", tag, freedom, to_mm / steps), "Static")
    loads = []
    for _ in range(steps):
        assert ops.analyze(1) == 0
        loads.append(ops.getLoadFactor(2))
    return np.array(loads)


def peak_drifts(frame, motion, step_s, damping_s=0.0, algorithm="KrylovNewton", system="SparseSYM", pieces=1):
    """Along x and y, by Newmark's average acceleration. Damping is `damping_s` times the last step's stiffness."""
    nodes = build(frame, pieces)
    for axis in range(2):
        ops.timeSeries(
            "Path", 2 + axis, "-dt", motion.dt_s, "-values", *motion.acceleration[:, axis].tolist()
        )
        ops.pattern("UniformExcitation", 2 + axis, 1 + axis, "-accel", 2 + axis)
    ops.rayleigh(0, 0, 0, damping_s)
    _set_up(algorithm, system, ("Newmark", 0.5, 0.25), "Transient", tolerance=1e-2)
    heads = [(nodes[head], frame.nodes[head][2] - frame.nodes[foot][2]) for foot, head in storeys(frame)]
    peaks = np.zeros(2)
    for _ in range(round(motion.duration_s / step_s)):
        assert ops.analyze(1, step_s) == 0 or ops.analyze(8, step_s / 8) == 0
        peaks = np.maximum(
            peaks, np.abs([np.divide(ops.nodeDisp(tag)[:2], high) for tag, high in heads]).max(axis=0)
        )
    return peaks


def _set_up(algorithm, system, integrator, analysis, tolerance=1e-6):
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", tolerance, 50)
    ops.algorithm(algorithm)
    ops.integrator(*integrator)
    ops.analysis(analysis)


def _section(tags, m, width, depth):
    wood, shear, fibres, section, rule = (next(tags) for _ in range(5))
    thin, thick = sorted((width, depth))
    torsion = (
        thick * thin**3 / 3 * (1 - 192 / math.pi**5 * thin / thick * math.tanh(math.pi * thick / 2 / thin))
    )
    ops.uniaxialMaterial("ElasticPP", wood, m.E_MPa, m.tension_MPa / m.E_MPa, -m.compression_MPa / m.E_MPa)
    ops.uniaxialMaterial("Elastic", shear, 5 / 6 * m.G_MPa * width * depth)
    ops.section("Fiber", fibres, "-GJ", m.G_MPa * torsion)
    points, weights = np.polynomial.legendre.leggauss(6)
    for i, j in np.ndindex(6, 6):
        ops.fiber(
            points[i] * width / 2, points[j] * depth / 2, weights[i] * weights[j] * width * depth / 4, wood
        )
    ops.section("Aggregator", section, shear, "Vy", shear, "Vz", "-section", fibres)
    ops.beamIntegration("Lobatto", rule, section, 4)
    return rule


def _joint(tags, post, beam, spring, freedom):
    """Hysteretic is OpenSees's nearest law to ours, and does the same work in a benchmark. It is not the same."""
    law, points = next(tags), spring.spring.points
    if spring.spring.loop:
        values = [value for angle, moment in points for value in (moment, angle)]
        ops.uniaxialMaterial("Hysteretic", law, *values, *(-value for value in values), 0.6, 0.3, 0, 0)
    else:
        angles, moments = np.array([*(-np.array(points[::-1])), (0, 0), *points]).T.tolist()
        ops.uniaxialMaterial("ElasticMultiLinear", law, "-strain", *angles, "-stress", *moments)
    ops.element("zeroLength", next(tags), post, beam, "-mat", law, "-dir", freedom, "-doRayleigh", 1)
    ops.equalDOF(post, beam, *(other for other in range(1, 7) if other != freedom))
    return beam
