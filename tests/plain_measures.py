"""A plain, slow measurement of a stroke, which shares no code and no method with the product.

Freudenstein's equation closes the loop in place of a dyad, the narrowest strip comes from the edges of a convex
hull, speeds are differences, and extrema are simply the largest of very many samples.
"""

import math
from types import SimpleNamespace

import numpy as np
from scipy.spatial import ConvexHull

SAMPLES = 20_001
NAMES = ("ground_a", "pin_a", "pin_b", "ground_b", "tracer")


def points_of(linkage):
    """The five points as arrays of x and y."""
    return [np.array([getattr(linkage, name).real, getattr(linkage, name).imag]) for name in NAMES]


def heading(vector):
    return np.arctan2(vector[..., 1], vector[..., 0])


def towards(angle):
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def trace(linkage, turns):
    """Rows of x and y of pin_a, pin_b and the tracer, after each of `turns` degrees of the input."""
    ground_a, pin_a, pin_b, ground_b, tracer = points_of(linkage)
    coupler, follower = math.dist(pin_a, pin_b), math.dist(ground_b, pin_b)
    moved_a = ground_a + math.dist(ground_a, pin_a) * towards(heading(pin_a - ground_a) + np.radians(turns))
    # The follower's angle f solves p cos f + q sin f = r.
    p, q = (moved_a - ground_b).T
    r = (p * p + q * q + follower**2 - coupler**2) / (2 * follower)
    cosine = r / np.hypot(p, q)
    assert np.abs(cosine).max() <= 1 + 1e-9, "the loop opens"
    side = math.copysign(1, math.sin(heading(pin_b - ground_b) - heading(pin_a - ground_b)))
    moved_b = ground_b + follower * towards(np.arctan2(q, p) + side * np.arccos(np.clip(cosine, -1, 1)))
    arm_angle = heading(moved_b - moved_a) + heading(tracer - pin_a) - heading(pin_b - pin_a)
    return moved_a, moved_b, moved_a + math.dist(pin_a, tracer) * towards(arm_angle)


def narrowest_strip(path):
    """A point on the middle line of the narrowest strip that holds rows of x and y, and its angle in radians."""
    chord = heading(path[-1] - path[0])
    local = (path - path[0]) @ towards(np.array([chord, chord + math.pi / 2])).T
    if np.ptp(local[:, 1]) <= 1e-14 * np.ptp(local[:, 0]):
        return path[0], chord
    # Stretching a thin path to a square keeps its hull, and lets Qhull tell its points apart.
    corners = local[ConvexHull(local / np.ptp(local, axis=0)).vertices]
    # One side of the strip lies along an edge, and the other touches the corner where the hull has turned half round.
    angles = np.unwrap(heading(np.roll(corners, -1, axis=0) - corners))
    opposite = np.searchsorted(np.concatenate([angles, angles + math.tau]), angles + math.pi) % len(corners)
    widths = np.sum((corners[opposite] - corners) * towards(angles + math.pi / 2), axis=1)
    edge = widths.argmin()
    along, across = (corners[edge] + corners[opposite[edge]]) / 2
    return path[0] + along * towards(chord) + across * towards(chord + math.pi / 2), chord + angles[edge]


def smallest_angle(first, second):
    """The smallest acute angle, in degrees, between two links that move continuously."""
    between = heading(first) - heading(second)
    if np.sin(between).min() < 0 < np.sin(between).max():
        return 0.0
    return math.degrees(np.arctan2(np.abs(np.sin(between)), np.abs(np.cos(between))).min())


def remeasure(linkage, input_turn, drive, line=None):
    """The measures by name. `line` has a complex `point` and an `angle` in degrees; without it the line is free."""
    origin = linkage.tracer  # Far from this, rounding would swamp a small linkage's steps.
    linkage = SimpleNamespace(**{name: getattr(linkage, name) - origin for name in NAMES})
    ground_a, pin_a, pin_b, ground_b, tracer = points_of(linkage)
    turns = np.linspace(0, input_turn, SAMPLES)
    moved_a, moved_b, path = trace(linkage, turns)
    if line is None:
        point, angle = narrowest_strip(path)
    else:
        point, angle = np.array([(line.point - origin).real, (line.point - origin).imag]), math.radians(line.angle)
    normal = towards(angle + math.pi / 2)
    travel = (path - path[0]) @ towards(angle)
    travel *= np.sign(travel[-1])
    stroke = travel[-1]
    assert stroke > 0, "the tracer does not travel"
    assert (np.maximum.accumulate(travel) - travel).max() <= 1e-6 * stroke, "the tracer turns back"

    links = [math.dist(*ends) for ends in ((ground_a, ground_b), (ground_a, pin_a), (pin_a, pin_b), (ground_b, pin_b))]
    mean_arm = (math.dist(pin_a, tracer) + math.dist(pin_b, tracer)) / 2
    found = {
        "stroke": stroke,
        "deviation": np.abs((path - point) @ normal).max(),
        "transmission": smallest_angle(moved_b - moved_a, moved_b - ground_b),
        "size": (sum(links) + mean_arm) / 5,
        "link_ratio": max(*links, mean_arm) / min(links),
        "sweep": abs(input_turn),
        "speed_variation": np.ptp(np.gradient(travel, edge_order=2)) * (SAMPLES - 1) / stroke,
        "coupler_rotation": math.degrees(np.ptp(np.unwrap(heading(moved_b - moved_a)))),
    }
    if drive == "tracer":
        found["transmission"] = min(found["transmission"], smallest_angle(moved_b - moved_a, moved_a - ground_a))
    if drive == "crank":
        moved_a, moved_b, path = trace(linkage, np.linspace(0, 360, 2 * SAMPLES))
        found["transmission"] = smallest_angle(moved_b - moved_a, moved_b - ground_b)
        found["lift"] = np.abs((path - point) @ normal).max()
    return {name: float(value) for name, value in found.items()}


def side_load_forces(linkage, turns, angle):
    """At each turn, the two pins' forces added, for a unit force square to a line at `angle` radians."""
    ground_b = points_of(linkage)[3]
    moved_a, moved_b, path = trace(linkage, turns)
    load, rod = towards(np.array(angle + math.pi / 2)), towards(heading(moved_b - ground_b))
    # The follower's tension and the two parts of the force at pin_a balance the load, and its moment about pin_b.
    equations, lever = np.zeros((len(turns), 3, 3)), moved_a - moved_b
    equations[:, :2, 0], equations[:, :2, 1:] = rod, np.eye(2)
    equations[:, 2, 1:] = lever[:, ::-1] * [-1, 1]
    known = np.column_stack([np.broadcast_to(load, path.shape), (path - moved_b) @ (load[::-1] * [1, -1])])
    solved = np.linalg.solve(equations, -known[..., None])[..., 0]
    return np.abs(solved[:, 0]) + np.hypot(solved[:, 1], solved[:, 2])


def machine(linkage, input_turn, drive, line):
    """The measures of the whole machine, from its stroke's `line`. `pivot_gap` is good to a thousandth of its size."""
    ground_a, _, _, ground_b, _ = points_of(linkage)
    angle, stroke = math.radians(line.angle), np.linspace(0, input_turn, 1001)
    pin_a, pin_b, tracer = trace(
        linkage, np.linspace(0, 360, 8001) if drive == "crank" else np.linspace(0, input_turn, 4001)
    )
    joints = np.vstack([ground_a, ground_b, pin_a, pin_b, tracer])
    width, height = np.ptp(joints @ towards(np.array([angle, angle + math.pi / 2])).T, axis=0)
    gaps = [_gap(ground_b, ground_a, pin_a), _gap(ground_a, ground_b, pin_b), _gap(ground_b, pin_a, pin_b, tracer)]
    if drive != "crank":
        gaps.append(_gap(ground_a, pin_a, pin_b, tracer))
    amplification = side_load_forces(linkage, stroke, angle).max()
    return {"width": width, "height": height, "pivot_gap": min(gaps), "amplification": amplification}


def seen_from(line, rows):
    """Rows of x and y as travel and offset."""
    angle = math.radians(line.angle)
    return (rows - [line.point.real, line.point.imag]) @ towards(np.array([angle, angle + math.pi / 2])).T


def way_back(linkage, input_turn, line, return_side=None):
    """A crank's `step_height` and `overtravel`, and its `dip` to the wrong side, to 1e-4 of its size."""
    x, y = seen_from(line, trace(linkage, np.linspace(input_turn, math.copysign(360, input_turn), 5 * SAMPLES))[2]).T
    middle = y[np.abs(x - (x[0] + x[-1]) / 2) <= (x[0] - x[-1]) / 4]
    pivots = np.sign(seen_from(line, np.array(points_of(linkage))[[0, 3]])[:, 1].mean())
    side = {"pivots": pivots, "away": -pivots, None: np.sign(middle.mean())}[return_side]
    overtravel = max(x.max() - x[0], x[-1] - x.min())
    return {"step_height": (side * middle).min(), "overtravel": overtravel, "dip": (-side * y).max()}


def tracer_place(linkage):
    _, pin_a, pin_b, _, tracer = points_of(linkage)
    angle, arm = heading(tracer - pin_a) - heading(pin_b - pin_a), math.dist(tracer, pin_a)
    return {"along": arm * math.cos(angle), "across": arm * math.sin(angle)}


def held_loads(linkage, turns, force, link_weight):
    """At each turn, the input's torque and the force in each of the four joints: nine equations for three bodies."""
    ground_a, _, _, ground_b, _ = points_of(linkage)
    pin_a, pin_b, tracer = trace(linkage, turns)
    # The unknowns are the force of each joint on the next body round the loop, and the torque.
    equations, known = np.zeros((len(turns), 9, 9)), np.zeros((len(turns), 9))
    joints = np.broadcast_arrays(ground_a, pin_a, pin_b, ground_b)
    bars = [[joints[:2]], [(pin_a, pin_b), (pin_a, tracer), (pin_b, tracer)], [joints[2:]]]
    for body in range(3):
        rows = slice(3 * body, 3 * body + 3)
        for joint, sign in ((body, 1), (body + 1, -1)):
            equations[:, rows, 2 * joint] = sign * np.column_stack([0 * turns + 1, 0 * turns, -joints[joint][:, 1]])
            equations[:, rows, 2 * joint + 1] = sign * np.column_stack([0 * turns, 0 * turns + 1, joints[joint][:, 0]])
        loads = [((a + b) / 2, np.outer(np.hypot(*(b - a).T), [0, -link_weight])) for a, b in bars[body]]
        for at, load in loads + [(tracer, np.broadcast_to(force, tracer.shape))] * (body == 1):
            known[:, rows] -= np.column_stack([load, at[:, 0] * load[:, 1] - at[:, 1] * load[:, 0]])
    equations[:, 2, 8] = 1
    solved = np.linalg.solve(equations, known[..., None])[..., 0]
    return solved[:, 8], np.hypot(solved[:, 0:8:2], solved[:, 1:8:2])


def _gap(pivot, *corners):
    """From a pivot inside a triangle, the angles that its sides subtend add up to a whole turn."""
    rays = [np.atleast_2d(corner - pivot) @ [1, 1j] for corner in corners]
    sides = list(zip(rays, rays[1:] + rays[:1], strict=True))
    if len(rays) == 3 and (np.abs(sum(np.angle(head * np.conj(tail)) for tail, head in sides)) > 6).any():
        return 0.0
    nearest = []
    for tail, head in sides:
        side = head - tail
        square_on = ((tail * np.conj(side)).real < 0) & ((head * np.conj(side)).real > 0)
        height = np.abs((np.conj(tail) * head).imag) / np.maximum(np.abs(side), 1e-300)
        nearest.append(np.where(square_on, height, np.minimum(np.abs(tail), np.abs(head))).min())
    return min(nearest)
