"""Forces by Newton's laws for each body, with accelerations from differences in time. It shares no code with ours.

A problem is a dict in millimetres, whose [linkage] has points and bodies, or is a four-bar's five points.
"""

from itertools import combinations

import numpy as np
from random_machines import plainly_moved

GRAVITY = 9.80665
FOUR_BAR = {
    "ground": ["ground_a", "ground_b"],
    "input": ["ground_a", "pin_a"],
    "coupler": ["pin_a", "pin_b", "tracer"],
    "follower": ["ground_b", "pin_b"],
}


def general(table):
    points = {name: table.get(name) for held in FOUR_BAR.values() for name in held}
    return table if "points" in table else table | {"points": points, "bodies": FOUR_BAR}


def turn_at(problem, share):
    """Radians, after that share of the time of a stroke or of a crank's turn."""
    turn = np.radians(problem["linkage"]["input_turn"])
    if problem.get("drive") == "crank":
        return np.sign(turn) * 2 * np.pi * share
    return turn * (share - np.sin(2 * np.pi * share) / (2 * np.pi) * ("stroke_time" in problem["load"]))


def plain_forces(problem, shares):
    """At each of these shares of the time, which rise: a dict of the drive's effort, each joint's load, and more."""
    table, step = general(problem["linkage"]), 2e-4
    lead, wanted = np.linspace(0, shares[-1], 30), np.add.outer(shares, [-step, 0, step]).ravel()
    times, which = np.unique(np.concatenate([lead, wanted]), return_inverse=True)
    frames = plainly_moved(table, turn_at(problem, times))
    load = problem["load"]
    seconds = step * (60 / load["speed"] if "speed" in load else load.get("stroke_time", np.inf))
    return [
        _balanced(problem, table, {name: (shift[near], spin[near]) for name, (shift, spin) in frames.items()}, seconds)
        for near in which[len(lead) :].reshape(-1, 3)
    ]


def _balanced(problem, table, frames, seconds):
    """`frames` has three poses, so many seconds apart."""
    load, moving = problem["load"], [name for name in table["bodies"] if name != "ground"]
    places = {name: complex(*place) for name, place in table["points"].items()}
    owners = {point: [body for body in ("ground", *moving) if point in table["bodies"][body]] for point in places}

    def track(body, place):
        return frames[body][0] + frames[body][1] * place

    def wrench(body, place, force, couple=0.0):
        found = np.zeros((len(moving), 3))
        if body != "ground":
            found[moving.index(body)] = force.real, force.imag, (place.conjugate() * force).imag + couple
        return found.ravel()

    def second(values):
        return (values[0] - 2 * values[1] + values[2]) / seconds**2 / 1000

    carrier, given = owners["tracer"][0], table.get("masses", {})
    tracer, masses = track(carrier, places["tracer"]), [(carrier, places["tracer"], load.get("mass", 0), 0)]
    masses += [(body, complex(*it["centre"]), it["mass"], it.get("inertia", 0)) for body, it in given.items()]
    for body in (body for body in moving if body not in given):
        for a, b in combinations([places[point] for point in table["bodies"][body]], 2):
            mass = load.get("link_weight", 0) * abs(a - b) / GRAVITY
            masses.append((body, (a + b) / 2, mass, mass * abs(a - b) ** 2 / 12))
    known, shaking = wrench(carrier, tracer[1], complex(*load.get("force", (0, 0)))), 0j
    for body, centre, mass, inertia in masses:
        inertial, angles = -mass * second(track(body, centre)), np.angle(frames[body][1] / frames[body][1][1])
        weight, shaking = -1j * mass * GRAVITY * load.get("gravity", True), shaking + inertial
        known += wrench(body, track(body, centre)[1], inertial + weight, -inertia * second(angles))

    def strut(it):
        end, base = track(it["body"], complex(*it["end"]))[1], complex(*it["base"])
        return wrench(it["body"], end, np.sign(end - base)), abs(end - base), abs(complex(*it["end"]) - base)

    found = {"shaking_force": abs(shaking), "tracer_acceleration": abs(second(tracer))}
    for spring in table.get("springs", ()):
        push, length, first = strut(spring)
        known += push * (spring["force"] - spring["rate"] * (length - first))
        found["spring_length"] = length
    unknown, names = [], []
    for point, (first, *others) in owners.items():
        place = track(first, places[point])[1]
        unknown += [wrench(other, place, way) - wrench(first, place, way) for other in others for way in (1 + 0j, 1j)]
        names += [(point, other) for other in others for _ in "xy"]
        if slot := table.get("slides", {}).get(point):
            normal = 1j * np.exp(1j * np.radians(slot["angle"])) * frames[slot["body"]][1][1]
            unknown.append(wrench(slot["body"], place, normal) - wrench(first, place, normal))
            names.append((point, slot["body"]))
    if "actuator" in table:
        name, (drive, found["actuator_length"], _) = "actuator_force", strut(table["actuator"])
    elif problem.get("drive") == "tracer":
        name, drive = "hand_force", wrench(carrier, tracer[1], np.sign(tracer[2] - tracer[0]))
    elif problem.get("drive") == "slider":
        ((point, slot),) = table["slides"].items()
        place, along = track(owners[point][0], places[point])[1], frames[slot["body"]][1][1]
        along *= np.exp(1j * np.radians(slot["angle"]))
        name, drive = "slider_force", wrench(owners[point][0], place, along) - wrench(slot["body"], place, along)
    else:
        name, drive = "torque", wrench("input", 0j, 0j, np.sign(table["input_turn"]))
    *parts, found[name] = np.linalg.solve(np.transpose([*unknown, drive]), -known)
    for point, body in names:
        size = np.linalg.norm([part for part, key in zip(parts, names, strict=True) if key == (point, body)])
        found[f"{point}_load"] = max(size, found.get(f"{point}_load", 0))
    return found
