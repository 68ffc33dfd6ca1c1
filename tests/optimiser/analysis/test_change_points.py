"""A linkage that passes a pose with all four links in line goes on with the motion that it was on."""

import csv
import math

import numpy as np
import pytest

import optimiser
from fourbar import Linkage, motion
from fourbar.topologies import JOINTS
from objectives import Conditions, Loading, measure_stroke
from problems import read_linkage

RADIUS, PLACE = 25, 30 + 40j


def parallelogram(angle):
    """Its tracer goes round a circle of RADIUS about PLACE."""
    return Linkage.from_lengths(70, RADIUS, 70, RADIUS, PLACE, input_angle=angle, branch=1 if angle >= 0 else -1)


def crossed(angles):
    """An antiparallelogram is its own mirror image, in the line halfway between pin_a and ground_b."""
    pin_a = 25 * np.exp(1j * angles)
    square_on = np.sign(70 - pin_a)
    return pin_a, square_on * 2 * ((pin_a + 70) / 2 / square_on).real


def kite(angles):
    """Ground and input are 30, so pin_b is on the line that halves the angle between them, and takes two turns."""
    along = 30 * np.cos(angles / 2) + np.sqrt(55**2 - (30 * np.sin(angles / 2)) ** 2)
    return 30 * np.exp(1j * angles), along * np.exp(0.5j * angles)


def tracer_of(pins, angles):
    pin_a, pin_b = pins(np.asarray(angles, float))
    return pin_a + PLACE * np.sign(pin_b - pin_a)


@pytest.mark.parametrize(("start", "turn"), [(50, 80), (130, -80), (-40, 80), (0, 80), (180, 80), (100, 80)])
def test_a_parallelogram_draws_a_circle_at_a_steady_speed(start, turn):
    analysis = optimiser.analyse(
        parallelogram(start), [], input_turn=turn, conditions=Conditions("crank", load=Loading(force=-4j))
    )
    found, moving, speed = analysis.given_stroke.measures, analysis.motion, RADIUS * math.radians(1)
    chord, sag = 2 * RADIUS * math.sin(math.radians(40)), RADIUS * (1 - math.cos(math.radians(40)))
    middle_of_line = RADIUS - sag / 2  # from the centre
    expected = {
        "stroke": chord,
        "deviation": sag / 2,
        "coupler_rotation": 0,
        "lift": middle_of_line + RADIUS,
        "step_height": middle_of_line + math.sqrt(RADIUS**2 - (chord / 4) ** 2),
        "overtravel": RADIUS - chord / 2,
        "torque": 4 * RADIUS,
        "pin_force": math.inf,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-4, abs=1e-6)
    assert analysis.return_path.step_height == pytest.approx(expected["step_height"], rel=1e-4)
    assert np.abs([*moving.velocity, moving.peak_velocity]) == pytest.approx(speed, rel=1e-4)
    assert np.abs([*moving.acceleration, moving.peak_acceleration]) == pytest.approx(speed**2 / RADIUS, rel=1e-4)


@pytest.mark.parametrize(("pins", "ground", "cycle"), [(crossed, 70, 360), (kite, 30, 720)])
@pytest.mark.parametrize("turn", [15, -15])
def test_a_crossed_parallelogram_and_a_kite_keep_to_their_own_curves(pins, ground, cycle, turn):
    start, step = math.radians(60), math.copysign(1e-3, turn)
    linkage = Linkage(0, *pins(start), ground, tracer_of(pins, start))
    analysis = optimiser.analyse(
        linkage, [], input_turn=turn, conditions=Conditions("crank", load=Loading(force=2 - 3j))
    )
    found, line, moving = analysis.given_stroke.measures, analysis.given_stroke.line, analysis.motion
    angles = start + np.radians(np.copysign(moving.turn, turn))
    before, at, after = (line.local(tracer_of(pins, angles + n * step)) for n in (-1, 0, 1))
    assert moving.turn[-1] == cycle
    assert moving.path == pytest.approx(at - at[0].real, abs=1e-6)
    assert moving.velocity == pytest.approx((after - before) / 2e-3 * math.radians(1), abs=1e-4)
    assert moving.acceleration == pytest.approx((after - 2 * at + before) / 1e-6 * math.radians(1) ** 2, abs=1e-5)

    angles, spacing = np.linspace(0, math.radians(cycle), 20_001, retstep=True)
    tracer = tracer_of(pins, angles)
    swept = line.local(np.concatenate([[0, ground], *pins(angles), tracer]))
    expected = {
        "lift": np.abs(line.local(tracer).imag).max(),
        "width": np.ptp(swept.real),
        "height": np.ptp(swept.imag),
        "torque": np.abs((np.diff(tracer) * (2 + 3j)).real).max() / spacing,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("at", [0, 180, -180])
def test_a_pose_in_a_change_point_remembers_its_motion(at):
    linkage = Linkage(0, *crossed(1.0), 70, tracer_of(crossed, 1.0)).moved(40 + 9j, 25)
    posed = optimiser.analyse(linkage, [], at=at).linkage.moved(-40 - 9j).moved(0, -25)
    assert posed.path(8) @ [1, 1j] == pytest.approx(tracer_of(crossed, np.radians(at + 45 * np.arange(8))), abs=1e-6)


def test_the_pins_carry_a_finite_load_short_of_a_change_point():
    """The follower holds the moment about pin_a, 4 N at 30, on a lever of 70 sin 20°."""
    found, _ = measure_stroke(parallelogram(90), 70, Conditions(load=Loading(force=-4j)))
    assert found["pin_force"] > 4 * 30 / (70 * math.sin(math.radians(20))) - 1e-6
    assert found["pin_force"] < 10
    assert measure_stroke(parallelogram(90), 100, Conditions(load=Loading(force=-4j)))[0]["pin_force"] == math.inf


def test_a_parallelogram_follows_a_circle_exactly():
    circle = PLACE + RADIUS * np.exp(1j * np.radians(50 + 30 * np.arange(12)))
    points = {name: [at.real, at.imag] for name, at in zip(JOINTS, parallelogram(50).joints, strict=True)}
    path = {"points": [[at.real, at.imag] for at in circle], "closed": True}
    given = optimiser.analyse(read_linkage({"linkage": points | {"input_turn": 360}, "path": path})).given_stroke
    assert given.measures["deviation"] < 1e-6


@pytest.mark.parametrize("drive", ["crank", "rocker"])
def test_the_exported_path_is_the_same_circle(drive, tmp_path):
    lengths = {"ground": 70, "input": RADIUS, "coupler": 70, "follower": RADIUS, "along": 30, "across": 40}
    given = {"linkage": lengths | {"input_angle": 140, "input_turn": 80}, "load": {"force": [0, -4]}}
    optimiser.export(read_linkage(given | {"drive": drive}), tmp_path / "path.csv")
    with open(tmp_path / "path.csv", newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [abs(float(row["x"]) + 1j * float(row["y"]) - PLACE) for row in rows] == pytest.approx([RADIUS] * len(rows))
    speeds = [math.hypot(float(row["velocity_x"]), float(row["velocity_y"])) for row in rows]
    assert speeds == pytest.approx([RADIUS * math.radians(1)] * len(rows), rel=1e-4)


def test_one_in_a_batch_leaves_the_others_as_they_were():
    hoeken, turns = Linkage.from_lengths(2, 1, 2.5, 2.5, 5), np.linspace(0, 6, 7)
    both = motion.move(np.array([hoeken.joints, parallelogram(50).joints]), turns).tracer
    assert both[0] == pytest.approx(motion.move(hoeken.joints, turns).tracer)
    assert np.abs(both[1] - PLACE) == pytest.approx(RADIUS)
