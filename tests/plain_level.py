"""The level six-bar the plain way: cut to its lengths, and closed by two circles at each step.

Nothing here assumes that the platform stays level. Points are complex.
"""

import math

import numpy as np
from plain_measures import NAMES, _gap, smallest_angle, trace

BODIES = {
    "input": ("ground_a", "pin_a", "level_pin"),
    "coupler": ("pin_a", "pin_b", "tracer"),
    "follower": ("ground_b", "pin_b"),
    "level_link": ("level_pin", "level_end"),
    "platform": ("tracer", "level_end"),
}


def xy(points):
    return np.stack([points.real, points.imag], axis=-1)


def cross(first, second):
    return (np.conj(first) * second).imag


def laid_out(linkage):
    """The two added joints, by triangles of the coupler's shape on the input and on the follower."""
    shape = (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)
    level_pin = linkage.pin_a + shape * (linkage.ground_a - linkage.pin_a)
    return level_pin, level_pin + shape * (linkage.pin_b - linkage.ground_b)


def simulate(linkage, turns, added=None):
    """All seven joints by name after each of `turns` degrees, from the two `added` ones at the start."""
    level_pin, level_end = added or laid_out(linkage)
    pin_a, pin_b, tracer = (rows @ [1, 1j] for rows in trace(linkage, turns))
    link, platform = abs(level_end - level_pin), abs(level_end - linkage.tracer)
    side = np.sign(cross(linkage.tracer - level_pin, level_end - level_pin))
    pin = linkage.ground_a + (level_pin - linkage.ground_a) * np.exp(1j * np.radians(turns))
    gap = np.abs(tracer - pin)
    corner = np.arccos(np.clip((link**2 + gap**2 - platform**2) / (2 * link * gap), -1, 1))
    end = pin + link * (tracer - pin) / gap * np.exp(1j * side * corner)
    joints = np.broadcast_arrays(linkage.ground_a, pin_a, pin_b, linkage.ground_b, tracer, pin, end)
    return dict(zip((*NAMES, "level_pin", "level_end"), joints, strict=True))


def whole_motion(linkage, input_turn, drive, added=None):
    return simulate(linkage, np.linspace(0, 360 if drive == "crank" else input_turn, 4001), added)


def tilt(joints):
    """The range of the platform's angle, in degrees."""
    return math.degrees(np.ptp(np.unwrap(np.angle(joints["level_end"] - joints["tracer"]))))


def sides(joints, body):
    corners = [joints[name] for name in BODIES[body]]
    return list(zip(corners, corners[1:] + corners[:1], strict=True))[: 3 if len(corners) == 3 else 1]


def six_bar(linkage, input_turn, drive, line):
    """The measures that the platform adds or changes. They are true only while it stays level."""
    joints = whole_motion(linkage, input_turn, drive)
    seen = np.concatenate(list(joints.values())) * np.exp(-1j * math.radians(line.angle))
    overhung = [("ground_a", "coupler"), ("ground_a", "level_link")] * (drive == "crank")
    gaps = [
        _gap(xy(joints[pivot][0]), *(xy(joints[name]) for name in holes))
        for pivot in ("ground_a", "ground_b")
        for body, holes in BODIES.items()
        if pivot not in holes and (pivot, body) not in overhung
    ]
    own, *others = (abs(head - tail)[0] for tail, head in sides(joints, "input"))
    end = joints["level_end"]
    bars = {body: [abs(head - tail)[0] for tail, head in sides(joints, body)] for body in BODIES}
    links = [abs(linkage.ground_b - linkage.ground_a), *(main for main, *_ in bars.values())]
    return {
        "level_size": np.mean([*links, np.mean(others), np.mean(bars["coupler"][1:])]),
        "level_transmission": smallest_angle(xy(end - joints["level_pin"]), xy(end - joints["tracer"])),
        "level_spacing": min(others) / own,
        "width": np.ptp(seen.real),
        "height": np.ptp(seen.imag),
        "pivot_gap": min(gaps),
    }


def held_loads(linkage, turns, force, link_weight):
    """At each turn, the input's torque and the force in each of the seven joints: 15 equations for five bodies."""
    joints = simulate(linkage, turns)
    equations, known = np.zeros((len(turns), 15, 15)), np.zeros((len(turns), 15))

    def wrench(at, load):
        return np.column_stack(np.broadcast_arrays(np.real(load), np.imag(load), cross(at, load)))

    for number, (body, holes) in enumerate(BODIES.items()):
        rows = slice(3 * number, 3 * number + 3)
        for name in holes:
            sign = 1 if body == next(first for first in BODIES if name in BODIES[first]) else -1
            for axis, direction in enumerate((1, 1j)):
                equations[:, rows, 2 * list(joints).index(name) + axis] = sign * wrench(joints[name], direction)
        for tail, head in sides(joints, body):
            known[:, rows] -= wrench((tail + head) / 2, -1j * link_weight * np.abs(head - tail))
    known[:, -3:] -= wrench(joints["tracer"], force)
    equations[:, 2, 14] = 1
    solved = np.linalg.solve(equations, known[..., None])[..., 0]
    return solved[:, 14], np.hypot(solved[:, 0:14:2], solved[:, 1:14:2])
