"""Linkages with springs and actuators, and where their anchors go by Newton's method, which knows no kernel."""

import numpy as np
from random_machines import SLIDER_CRANK, plainly_moved

from problems import read_problem

HINGE = {
    "input_turn": 55,
    "points": {
        "ground_a": [0, 0],
        "pin_a": [260, -30],
        "pin_b": [200, 100],
        "ground_b": [-70, 120],
        "tracer": [420, 110],
    },
    "bodies": {
        "ground": ["ground_a", "ground_b"],
        "input": ["ground_a", "pin_a"],
        "coupler": ["pin_a", "pin_b", "tracer"],
        "follower": ["ground_b", "pin_b"],
    },
}
COIL = {"body": "coupler", "base": [100, 420], "end": [300, 70], "force": -150, "rate": 0.6}
GAS = {"body": "input", "base": [150, -260], "end": [200, -70], "force": 200, "rate": 0.3}
CYLINDER = {"body": "input", "base": [0, -220], "end": [120, -45]}
ON_ROD = {"body": "rod", "base": [60, 120], "end": [60, 35], "force": -10, "rate": 0.1}

STRUTTED = {
    "on the coupler": (HINGE | {"springs": [COIL]}, "rocker"),
    "three": (HINGE | {"springs": [COIL, GAS], "actuator": CYLINDER}, "rocker"),
    "on pins": (HINGE | {"springs": [GAS | {"base": [-70, 120], "end": [260, -30]}]}, "rocker"),
    "on the tracer": (HINGE | {"springs": [COIL | {"end": [420, 110]}]}, "tracer"),
    "twins": (HINGE | {"springs": [GAS, GAS]}, "rocker"),
    "slider-crank": (SLIDER_CRANK | {"springs": [ON_ROD]}, "crank"),
    "on a crank": (SLIDER_CRANK | {"springs": [ON_ROD | {"body": "input", "end": [-15, 15]}]}, "crank"),
}


def strutted_problem(table, drive="rocker", **keys):
    """A four-bar is written in its own form."""
    if table["bodies"] == HINGE["bodies"]:
        table = table["points"] | {key: value for key, value in table.items() if key not in ("points", "bodies")}
    return read_problem({"linkage": table, "drive": drive, "objectives": ["pin_force"], "load": {"mass": 2}} | keys)


def struts_of(table):
    springs = table.get("springs", [])
    named = {f"spring_{number}" if springs[1:] else "spring": each for number, each in enumerate(springs, 1)}
    return named | ({"actuator": table["actuator"]} if "actuator" in table else {})


def strutted_tracks(table, turns):
    """Of each point, of two that go with each body, and of each anchor, as "spring_base"."""
    frames, at = plainly_moved(table, np.radians(turns)), {}
    for body, (shift, spin) in frames.items():
        at |= {(body, 0): shift, (body, 1): shift + spin}
        at |= {point: shift + spin * complex(*table["points"][point]) for point in table["bodies"][body]}
    for name, strut in struts_of(table).items():
        for anchor, (shift, spin) in (("base", frames["ground"]), ("end", frames[strut["body"]])):
            at[f"{name}_{anchor}"] = shift + spin * complex(*strut[anchor])
    return at
