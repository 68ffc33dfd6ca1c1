"""Masses, inertia, springs and actuators on any linkage, against Newton's laws for each body."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
from plain_forces import GRAVITY, plain_forces, turn_at
from random_machines import DYADS, SLIDER_CRANK, random_table

from fourbar import InputError, Linkage
from fourbar.effort import Effort, Pace
from fourbar.kernel.passes import Load
from fourbar.loading import Loading, Mass
from objectives.forces import forces
from optimiser import analyse
from optimiser.analysis.existing_stroke import own_design
from problems import ProblemError, read_problem

SHARES = np.array([0.11, 0.27, 0.58, 0.83])


def loaded(rng, kinds, how):
    """With a force, a mass, bars, a body's own mass and a spring."""
    table = random_table(rng, kinds, crank=how == "crank", least_angle=25)
    moving = list(table["bodies"])[1:]

    def place():
        return rng.uniform(-150, 150, 2).tolist()

    table["masses"] = {str(rng.choice(moving)): {"mass": 0.7, "centre": place(), "inertia": 900}}
    table["springs"] = [{"body": str(rng.choice(moving)), "base": [400, 300], "end": place(), "force": -9, "rate": 0.2}]
    load = {"force": [3, -8], "mass": 1.5, "link_weight": 0.02, "gravity": bool(rng.random() < 0.7)}
    load |= {"speed": 140} if how == "crank" else {"stroke_time": 0.4}
    problem = {"drive": "rocker" if how == "actuator" else how, "linkage": table, "load": load}
    while how == "actuator":
        table["actuator"] = {"body": "input", "base": place(), "end": place()}
        try:
            if own_design(read_problem(problem)).measures["actuator_force"] < 1e4:
                break
        except ProblemError:
            continue
    return problem


@pytest.mark.parametrize("how", ["crank", "rocker", "tracer", "actuator"])
@pytest.mark.parametrize("last", DYADS)
def test_every_curve_obeys_newtons_laws(how, last):
    problem = loaded(np.random.default_rng([len(how), DYADS.index(last)]), ["RRR", last], how)
    design, expected = own_design(read_problem(problem)), plain_forces(problem, SHARES)
    turns = np.degrees(np.abs(turn_at(problem, SHARES)))
    found = forces(design.machine, design.input_turn, design.drive, design.load, turns)
    for name in expected[0]:
        wanted = [each[name] for each in expected]
        assert found.curves[name].values == pytest.approx(wanted, abs=2e-4 * np.abs(wanted).max()), name
    assert found.time == pytest.approx(SHARES * (60 / 140 if how == "crank" else 0.4), rel=1e-5)


@pytest.mark.parametrize("how", ["crank", "rocker", "tracer", "actuator"])
def test_the_measures_are_the_peaks_of_the_curves(how):
    design = own_design(read_problem(loaded(np.random.default_rng(7), ["RRP", "RRR"], how)))
    found = design.forces(20_001)
    spring = found.lengths["spring"]
    expected = {
        found.driven_by: np.abs(found.drive).max(),
        "pin_force": max(np.abs(each).max() for each in found.joints.values()),
        "shaking_force": np.abs(found.shaking_force).max(),
        "acceleration": np.abs(found.acceleration).max(),
        "spring_ratio": spring.max() / spring.min(),
        "spring_force": abs(found.pushes["spring"][spring.argmax()]),
    }
    if how == "crank":
        expected["rms_torque"] = math.sqrt(np.trapezoid(found.drive**2, found.turn) / 360)
    if how == "actuator":
        length = found.lengths["actuator"]
        expected |= {"actuator_stroke": np.ptp(length), "actuator_ratio": length.max() / length.min()}
    assert {name: design.measures[name] for name in expected} == pytest.approx(expected, rel=2e-5)
    assert design.measures.keys() & {"torque", "hand_force", "actuator_force"} == {found.driven_by}


@pytest.mark.parametrize("how", ["rocker", "tracer", "actuator"])
def test_from_rest_to_rest_the_work_put_in_is_what_was_lifted_and_stored(how):
    problem = loaded(np.random.default_rng(3), ["RRR"], how)
    problem["linkage"] |= {"masses": {}}
    design = own_design(read_problem(problem | {"load": {"mass": 2, "stroke_time": 0.3}}))
    found, (start, end) = design.forces(20_001), design.poses(2).tracer
    stored = -np.trapezoid(found.pushes["spring"], found.lengths["spring"])
    assert np.trapezoid(found.power, found.time) == pytest.approx(
        (2 * GRAVITY * (end - start).imag + stored) / 1000, 1e-3
    )
    bare = replace(design, load=replace(design.load, springs=()))
    assert found.unsprung == pytest.approx(bare.forces(20_001).drive, abs=1e-7 * np.abs(found.drive).max())


def test_nortons_four_bar():
    """Example 11-3 of Design of Machinery, in its own consistent units."""

    def polar(length, degrees):
        return cmath.rect(length, math.radians(degrees))

    poses = Linkage.from_lengths(19, 5, 15, 10, tracer=polar(9, 45) + polar(3, 100), input_angle=60).machine.poses
    masses = (
        Mass("input", polar(3, 30), 0.004, 0.4),
        Mass("coupler", polar(9, 45), 0.02, 1.5),
        Mass("follower", 5, 0.015, 0.8),
    )
    effort = Effort(poses, Loading(polar(80, 330), gravity=False, metres=1, masses=masses), Pace(25, -40))
    couple = poses.held(loads=[Load("follower", None, 120)])
    assert (effort.drive + couple.torque).item() == pytest.approx(243.23, abs=0.005)
    on_pivot = sum(each.bearings["input", "ground_a"] for each in (effort.reactions, couple))
    assert on_pivot.item() == pytest.approx(-117.65 - 107.84j, abs=0.01)


def test_a_piston_shakes_its_frame_as_the_textbook_says():
    """At the outer dead centre its acceleration is r w² (1 + r / l)."""
    problem = {"drive": "crank", "linkage": SLIDER_CRANK, "load": {"mass": 0.5, "speed": "100 rad/s"}}
    found = analyse(read_problem(problem)).given_stroke.measures
    assert found["acceleration"] == pytest.approx(0.03 * 100**2 * (1 + 30 / 82), rel=1e-8)
    assert found["shaking_force"] == pytest.approx(0.5 * found["acceleration"])


@pytest.mark.parametrize("start", [0, 50, 90])
def test_a_parallelogram_swings_its_mass_steadily_through_its_change_points(start):
    linkage = {"ground": 70, "input": 25, "coupler": 70, "follower": 25, "along": 30, "across": 9}
    linkage |= {"input_angle": start, "input_turn": 90}
    problem = read_problem({"drive": "crank", "linkage": linkage, "load": {"mass": 2, "speed": "10 rad/s"}})
    design = own_design(problem)
    assert design.measures["torque"] == pytest.approx(2 * GRAVITY * 25, rel=1e-5)
    assert design.measures["acceleration"] == pytest.approx(0.025 * 10**2, rel=1e-5)
    assert np.abs(design.forces().acceleration) == pytest.approx(0.025 * 10**2, rel=1e-5)


def test_another_unit_gives_the_same_newtons():
    def problem(unit):
        def mm(*lengths):
            return [f"{each} mm" for each in lengths]

        table = SLIDER_CRANK | {"points": {name: mm(*place) for name, place in SLIDER_CRANK["points"].items()}}
        table["masses"] = {"rod": {"mass": "300 g", "centre": mm(50, 10), "inertia": "2e-4 kg·m²"}}
        table["springs"] = {"body": "rod", "base": mm(0, 90), "end": mm(60, 9), "force": "-2 kgf", "rate": "300 N/m"}
        load = {"mass": "1 lb", "link_weight": "0.4 kg/m", "speed": "5 Hz"}
        return own_design(read_problem({"unit": unit, "drive": "crank", "linkage": table, "load": load})).measures

    metric, imperial = problem("mm"), problem("in")
    for name in ("pin_force", "shaking_force", "acceleration", "spring_force"):
        assert imperial[name] == pytest.approx(metric[name], rel=1e-9)
    assert imperial["rms_torque"] * 25.4 == pytest.approx(metric["rms_torque"], rel=1e-9)


def test_a_design_without_a_load_has_no_forces():
    analysis = analyse(read_problem({"linkage": SLIDER_CRANK}))
    assert analysis.forces is analysis.to_dict()["forces"] is None
    with pytest.raises(InputError, match=r"give its problem a \[load\]"):
        analysis.given_stroke.design.forces()
