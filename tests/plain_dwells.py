"""A dwell's output by plain trigonometry, from the points of its six-bar; and fronts that several tests share."""

from functools import cache
from itertools import product

import numpy as np

import optimiser
from optimiser.search.plan import Plan
from optimiser.solving import solve_to_plan
from problems import read_problem

ASKED = {
    "slotted": {"dwell": {"length": 120}, "build": {"tolerance": 0.02}},
    "slider": {"dwell": {"kind": "slider", "length": 150, "travel": "2 cm"}, "build": {"tolerance": 0.01}},
    "pinned": {
        "dwell": {"kind": "pinned", "length": -100, "swing": 20, "pivot": [50, 80]},
        "space": {"ground_a": [0, 0], "keep_out": {"box": [[-300, -300], [300, -60]]}},
        "build": {"tolerance": 0.02},
    },
}


@cache
def dwell_front(kind) -> optimiser.Front:
    problem = read_problem(ASKED[kind] | {"objectives": ["deviation"], "search": {"workers": 1}})
    return solve_to_plan(problem, Plan(screened=400).lightened())


def corner(start, end, from_start, from_end, side):
    gap = np.abs(end - start)
    angle = np.arccos((from_start**2 + gap**2 - from_end**2) / (2 * from_start * gap))
    return start + from_start * np.sign(end - start) * np.exp(1j * side * angle)


def moved(machine, degrees, errors=(0,) * 10):
    """The tracks of its pins, and its output, with so much added to each length and to each point's two coordinates."""
    at = machine.places
    ground, crank, coupler, follower, along, across, x, y, first, second = errors

    def longer(tail, head, error):
        return at[head] - at[tail] + error * np.sign(at[head] - at[tail])

    def closed(start, end, names, one, other):
        tail, middle, head = (at[name] for name in names)
        side = np.sign(((middle - tail) / (head - tail)).imag)
        return corner(start, end, abs(middle - tail) + one, abs(middle - head) + other, side)

    ground_b = at["ground_a"] + longer("ground_a", "ground_b", ground)
    pin_a = at["ground_a"] + longer("ground_a", "pin_a", crank) * np.exp(1j * np.radians(degrees))
    pin_b = closed(pin_a, ground_b, ("pin_a", "pin_b", "ground_b"), coupler, follower)
    arm = (at["tracer"] - at["pin_a"]) / np.sign(at["pin_b"] - at["pin_a"]) + along + 1j * across
    tracks = {"pin_a": pin_a, "pin_b": pin_b, "tracer": (tracer := pin_a + arm * np.sign(pin_b - pin_a))}
    if "guide_1" in at:  # Its slot is square to its guides.
        return tracks, (tracer / np.sign(at["guide_2"] - at["guide_1"])).real
    pivot = at["output_pivot"] + (x + 1j * y) * np.sign(at["ground_b"] - at["ground_a"])
    if "output_pin" not in at:  # Its slot may miss its pivot.
        return tracks, np.degrees(np.unwrap(np.angle(tracer - pivot)) - np.arcsin(first / np.abs(tracer - pivot)))
    tracks["output_pin"] = closed(tracer, pivot, ("tracer", "output_pin", "output_pivot"), first, second)
    return tracks, np.degrees(np.unwrap(np.angle(tracks["output_pin"] - pivot)))


def built_wobble(design, tolerance):
    """The worst of every build of a dwell whose output turns."""
    turns = np.linspace(0, design.input_turn, 401)
    return max(np.ptp(moved(design.machine, turns, each)[1]) for each in product((-tolerance, tolerance), repeat=10))
