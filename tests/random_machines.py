"""Random linkages of dyads as [linkage] tables, and the same moved by Newton's method, which knows no dyads."""

import numpy as np

from fourbar import InputError
from objectives import measure_stroke
from objectives.goals.line import TurnsBackError
from problems import read_problem

DYADS = ("RRR", "RRP", "RPR", "RPP")
SLIDER_CRANK = {
    "input_turn": 120,
    "points": {"axle": [0, 0], "crank_pin": [24, 18], "tracer": [104, 0]},
    "bodies": {"ground": ["axle"], "input": ["axle", "crank_pin"], "rod": ["crank_pin", "tracer"]},
    "slides": {"tracer": {"body": "ground", "angle": 0}},
}


def random_table(rng, kinds, crank=False, least_angle=15):
    """With these dyads in turn, and the tracer on the last. It transmits at that angle or more."""
    for _ in range(2000):
        table = _drawn(rng, kinds, crank)
        try:
            machine = read_problem({"linkage": table, "drive": "crank" if crank else "rocker"}).machine
            whole = machine.move(np.radians(np.linspace(0, 360 if crank else table["input_turn"], 181)))
            cosines = [np.abs(dyad.cosine(machine.start, whole.tracks)).max() for dyad in machine.topology.dyads]
            swift = np.abs(whole.velocities.of("tracer"))
            if max(cosines) < np.cos(np.radians(least_angle)) and 2 < swift.max() < 500:
                measure_stroke(machine, table["input_turn"])
                return table
        except (InputError, TurnsBackError):
            continue
    raise AssertionError(f"no linkage of {kinds} was drawn")


def _drawn(rng, kinds, crank):
    points, slides = {"axle": 0j}, {}
    bodies = {"ground": ["axle"], "input": ["axle"]}

    def new(*owners, reach=60.0):
        name = f"p{len(points)}"
        points[name] = points[bodies[owners[0]][0]] if bodies[owners[0]] else 0j
        points[name] += reach * rng.uniform(0.5, 1.5) * np.exp(2j * np.pi * rng.random())
        for owner in owners:
            bodies[owner].append(name)
        return name

    def on(body):
        """A new point of it, or now and then one that it has, so that three bodies share a pin."""
        free = [point for point in bodies[body][1:] if point not in slides]
        return str(rng.choice(free)) if free and rng.random() < 0.3 else new(body)

    def slot(point, body, angle=None):
        slides[point] = {"body": body, "angle": rng.uniform(-180, 180) if angle is None else angle}

    last, pin = "input", new("input", reach=12 if crank else 30)
    for number, kind in enumerate(kinds):
        other, name = str(rng.choice([body for body in bodies if body != last])), f"link{number}"
        pin = on(last) if number else pin
        if kind == "RRR":
            bodies |= {name: [pin], f"mate{number}": [on(other)]}
            new(name, f"mate{number}")
        elif kind == "RRP":
            bodies[name] = [pin]
            slot(new(name), other)
        elif kind == "RPR":
            bodies[name] = [on(other)]
            slot(pin, name)
            new(name)
        else:
            bodies[name], angle = [], rng.uniform(-180, 180)
            slot(pin, name)
            slot(new(other), name, angle)
            slot(new(other), name, angle)
            new(name)
        last = name
    points["tracer"] = points.pop(new(last))
    bodies[last][-1] = "tracer"
    order = ["ground", *map(str, rng.permutation(list(bodies)[1:]))]
    return {
        "input_turn": float(rng.uniform(20, 70) * rng.choice([-1, 1])),
        "points": {name: [place.real, place.imag] for name, place in points.items()},
        "bodies": {name: bodies[name] for name in order},
        "slides": slides,
    }


def plainly_moved(table, turns, off=None):
    """By body, what a point z of its drawing becomes in each pose: shift + spin z, as those two arrays.

    `turns` are radians from 0, in small steps. `off` moves holes and slots, by body and point.
    """
    names, off = list(table["bodies"]), off or {}
    places = {name: complex(*place) for name, place in table["points"].items()}
    owners = {point: [body for body in names if point in table["bodies"][body]] for point in places}

    def misfits(unknowns, turn):
        frames = dict(zip(names, unknowns.reshape(-1, 3), strict=True))

        def hole(body, point):
            x, y, angle = frames[body]
            return complex(x, y) + np.exp(1j * angle) * (places[point] + off.get((body, point), 0))

        gaps = [hole(first, point) - hole(other, point) for point, (first, *rest) in owners.items() for other in rest]
        found = [*frames["ground"], frames["input"][2] - turn, *np.real(gaps), *np.imag(gaps)]
        for point, slot in table.get("slides", {}).items():
            along = np.exp(1j * (np.radians(slot["angle"]) + frames[slot["body"]][2]))
            found.append(((hole(owners[point][0], point) - hole(slot["body"], point)) / along).imag)
        return np.array(found)

    unknowns, solved = np.zeros(3 * len(names)), []
    for turn in turns:
        for _ in range(12):
            if np.abs(wrong := misfits(unknowns, turn)).max() < 1e-12:
                break
            slopes = [(misfits(unknowns + step, turn) - wrong) / 1e-7 for step in 1e-7 * np.eye(len(unknowns))]
            unknowns = unknowns - np.linalg.solve(np.transpose(slopes), wrong)
        solved.append(unknowns.reshape(-1, 3))
    x, y, angle = np.transpose(solved)
    return {name: (x[n] + 1j * y[n], np.exp(1j * angle[n])) for n, name in enumerate(names)}
