"""Masses, speeds, springs and actuators in a problem file: how they are read, and what is refused."""

import json
import math
import tomllib

import jsonschema
import pytest
import tomli_w
from random_machines import SLIDER_CRANK

from optimiser import solve
from problems import ProblemError, Target, json_schema, read_problem

FLAP = {"ground_a": [0, 0], "pin_a": [200, -20], "pin_b": [170, 90], "ground_b": [-40, 100], "tracer": [520, 80]}
FLAP["input_turn"] = 55
COIL = {"body": "input", "base": [0, 200], "end": [100, -10], "force": -50, "rate": 0.5}
RAM = {"body": "input", "base": [60, -250], "end": [150, -15]}
MASS = {"mass": 5}
FULL = {
    "linkage": FLAP | {"masses": {"coupler": {"mass": 2, "centre": [300, 60], "inertia": 4e4}}, "springs": [COIL]},
    "load": {"mass": 5, "gravity": False, "stroke_time": 2},
    "spring": {"kind": "gas", "on": "follower", "end": [60, 95], "force": {"max": 900}, "progression": 0.2},
    "actuator": {"base": {"box": [[0, -300], [200, -100]]}},
}
FULL["linkage"] |= {"actuator": RAM, "vary": ["spring", "actuator"]}


def test_they_come_back_exactly_and_fit_the_schema():
    problem = read_problem(FULL)
    assert read_problem(json.loads(json.dumps(problem.to_dict()))) == problem
    assert read_problem(tomllib.loads(tomli_w.dumps(problem.to_dict()))) == problem == read_problem(problem)
    for written in (FULL, problem.to_dict()):
        jsonschema.validate(written, json_schema())


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        ("speed", "2 Hz", 120),
        ("speed", "12 rad/s", 360 / math.pi),
        ("speed", "90 RPM", 90),
        ("speed", "90/min", 90),
        ("speed", "720 °/s", 120),
        ("mass", "400 g", 0.4),
        ("mass", "2 lbs", 0.90718474),
        ("mass", "2 LBS", 0.90718474),
        ("mass", "1,5 t", 1500),
    ],
)
def test_a_load_may_have_its_unit(key, written, value):
    load = read_problem({"drive": "crank", "load": {"link_weight": 1, key: written}}).load
    assert getattr(load, key) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(("written", "value"), [("2 g", 19.6133), ("3 m/s²", 3), ("3 m/s^2", 3), ("10 in/s2", 0.254)])
def test_an_acceleration_is_in_metres_a_second_squared(written, value):
    problem = read_problem(
        {"unit": "in", "targets": {"acceleration": written}, "load": MASS | {"stroke_time": "250 ms"}}
    )
    assert problem.targets["acceleration"].max == pytest.approx(value, rel=1e-14)
    assert problem.load.stroke_time == 0.25


def test_the_effort_is_traded_where_inertia_or_a_strut_is_the_point():
    assert read_problem({"load": MASS}).objectives == ("stroke", "deviation", "transmission")
    assert read_problem({"drive": "crank", "load": MASS | {"speed": 9}}).objectives == ("stroke", "deviation", "torque")
    assert read_problem({"drive": "tracer", "load": MASS, "spring": {}}).objectives[-1] == "hand_force"
    assert read_problem(FULL).objectives == ("actuator_force",)


def test_a_held_linkage_is_held_to_no_default_of_its_own():
    assert read_problem(FULL).limits == {
        "actuator_ratio": Target(max=1.8),
        "spring_force": Target(max=900),
        "spring_ratio": Target(min=1.3, max=1.8),
    }


def test_a_sought_spring_replaces_only_those_on_its_body():
    assert [each.body for each in read_problem(FULL).new_loading.springs] == ["input", "follower"]
    assert [each.body for each in read_problem(FULL | {"spring": {}}).new_loading.springs] == ["input"]


def flap(**keys):
    return {"load": MASS, "linkage": FLAP | keys}


@pytest.mark.parametrize(
    ("problem", "key", "message"),
    [
        ({"drive": "crank", "load": {"force": [1, 0], "speed": 60}}, "load.speed", "nothing has any mass"),
        ({"load": {"stroke_time": 1}}, "load.stroke_time", "nothing has any mass"),
        ({"load": MASS | {"speed": 60}}, "load.speed", "only a crank.*stroke_time"),
        ({"drive": "crank", "load": MASS | {"stroke_time": 1}}, "load.stroke_time", "give its speed"),
        ({"drive": "crank", "load": MASS | {"speed": "3 m"}}, "load.speed", "not a unit for a speed"),
        ({"load": {"mass": "5 N"}}, "load.mass", "not a unit for a mass"),
        ({"load": {"mass": -1}}, "load.mass", "negative"),
        ({"load": MASS, "targets": {"shaking_force": 1}}, "targets.shaking_force", "a speed or a stroke_time"),
        ({"load": MASS, "objectives": ["hand_force"]}, "objectives", 'drive = "tracer"'),
        ({"load": MASS, "objectives": ["rms_torque"]}, "objectives", 'drive = "crank"'),
        ({"load": MASS, "actuator": {}, "objectives": ["torque"]}, "objectives", "with no actuator"),
        ({"load": MASS, "targets": {"actuator_stroke": 9}}, "targets.actuator_stroke", r"add an \[actuator\]"),
        ({"spring": {}}, "spring", "nothing to carry"),
        ({"load": MASS, "spring": {"on": "lid"}}, "spring.on", "input, coupler, follower"),
        ({"load": MASS, "spring": {"on": "ground"}}, "spring.on", "does not move"),
        ({"load": MASS, "spring": {"progression": 30}}, "spring.progression", '"30%"'),
        ({"load": MASS, "spring": {"kind": "coil", "progression": 0.1}}, "spring.progression", "a coil's rate"),
        ({"load": MASS, "spring": {"force": {"min": 9, "max": 1}}}, "spring.force", "is above max"),
        ({"load": MASS, "spring": {"force": 90}, "targets": {"spring_force": 9}}, "spring.force", "no force meets"),
        ({"drive": "crank", "load": MASS, "actuator": {}}, "actuator", "would have to reverse"),
        ({"drive": "tracer", "load": MASS, "actuator": {}}, "actuator", "pushed at its tracer"),
        (flap(actuator=RAM | {"base": [300, 150]}), "linkage.actuator", "have to reverse.* after 32.3 degrees"),
        (flap(actuator=RAM, input_turn=None), "linkage.input_turn", "missing"),
        (flap(springs=[COIL | {"base": COIL["end"]}]), "linkage.springs", "anchors of the spring meet"),
        (flap(springs=[COIL, COIL | {"body": "lid"}]), "linkage.springs[2].body", "no body"),
        (flap(springs=[COIL | {"rate": -1}]), "linkage.springs[1].rate", "negative"),
        (flap(springs=[COIL] * 9), "linkage.springs", "at most 8"),
        (flap(masses={"lid": {"mass": 1, "centre": [0, 0]}}), "linkage.masses.lid", "no body"),
        (flap(masses={"input": {"mass": 1}}), "linkage.masses.input.centre", "missing"),
        (flap(vary=["spring"]), "linkage.vary", r"add a \[spring\] table"),
        (flap(vary=["spring"], input_turn=None) | {"spring": {}}, "linkage.input_turn", "missing"),
        (flap(vary=["spring"]) | {"spring": {}, "targets": {"allowance": 1}}, "targets.allowance", "a limit on"),
        (flap(vary=["input"]) | {"spring": {}}, "spring", 'add "spring" to vary'),
        (flap(vary=["spring"]) | {"spring": {}, "build": {"round_to": 1}}, "build.round_to", "no length"),
        ({"load": MASS, "spring": {}, "linkage": SLIDER_CRANK | {"vary": ["spring", "arm"]}}, "linkage.vary", "not"),
    ],
)
def test_what_makes_no_sense_is_refused_with_its_remedy(problem, key, message):
    with pytest.raises(ProblemError, match=message) as raised:
        read_problem(problem)
    assert raised.value.key == key


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (flap(actuator=RAM), "new designs would have no actuator"),
        (flap(masses={"input": {"mass": 1, "centre": [9, 0]}}), "would have no mass"),
        (flap(springs=[COIL]) | {"targets": {"spring_force": 90}}, "would have no spring"),
        ({"load": MASS, "spring": {"on": "rod"}, "linkage": SLIDER_CRANK}, 'no body "rod"'),
    ],
)
def test_a_file_that_can_be_analysed_may_not_make_sense_to_solve(problem, message):
    checked = read_problem(problem)
    with pytest.raises(ProblemError, match=message):
        solve(checked)
