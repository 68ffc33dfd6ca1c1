"""One linkage, with paths, poses and functions that are sampled from its own motion and then spoilt by known errors."""

from functools import cache

import numpy as np
from plain_measures import trace

from fourbar import Linkage
from fourbar.topologies import JOINTS
from optimiser.analysis.existing_stroke import own_design
from problems import read_problem

LINKAGE = Linkage.from_lengths(60, 20, 60, 50, 30 + 30j, input_angle=40).moved(300 - 70j, 25)
TURNS = np.linspace(0, -120, 7)
SHIFTS = np.array([0, 0.1j, 0, -0.3, 0.2, 0, 0])  # of each target from the tracer
TWISTS = np.array([0.1, -0.4, 0, 0.2, 0.4, 0, -0.1])  # of each angle asked for, from the one reached
BODY, FOLLOWER_ZERO, INPUT_ZERO = 35.0, -200.0, 10.0  # the body on the coupler; where a function's angles count from
GOALS = ("path", "closed path", "outline", "poses", "timed poses", "function")


def traced(turns, linkage=LINKAGE):
    """The tracer, and the directions in degrees of the coupler and the follower."""
    pin_a, pin_b, tracer = (each @ [1, 1j] for each in trace(linkage, np.asarray(turns, float)))
    return tracer, *(np.degrees(np.unwrap(np.angle(pin_b - other))) for other in (pin_a, linkage.ground_b))


def rows(*columns):
    return np.column_stack(columns).tolist()


def goal_table(kind):
    """The table, and the input's turn."""
    tracer, coupler, follower = traced(TURNS)
    x, y, timing = (tracer + SHIFTS).real, (tracer + SHIFTS).imag, {"input_turns": (-TURNS).tolist()}
    loop = traced(np.arange(0, 360, 12))[0]
    poses = {"list": rows(x, y, coupler + BODY + TWISTS)}
    return {
        "path": ({"path": {"points": rows(x, y)} | timing}, -120),
        "closed path": ({"path": {"points": rows(loop.real + 0.05, loop.imag), "closed": True}}, 360),
        "outline": ({"path": {"points": rows(tracer.real, tracer.imag), "follow": "curve"}}, -120),
        "poses": ({"poses": poses}, -120),
        "timed poses": ({"poses": poses | timing}, -120),
        "function": ({"function": {"pairs": rows(TURNS + INPUT_ZERO, follower - FOLLOWER_ZERO + TWISTS)}}, -120),
    }[kind]


def problem_table(kind, linkage=LINKAGE, **keys):
    table, turn = goal_table(kind)
    joints = {name: [getattr(linkage, name).real, getattr(linkage, name).imag] for name in JOINTS}
    return {"name": "Sample", "drive": "crank", "linkage": joints | {"input_turn": turn}} | table | keys


@cache
def sample_follower(kind):
    """The design and its problem."""
    problem = read_problem(problem_table(kind))
    return own_design(problem), problem
