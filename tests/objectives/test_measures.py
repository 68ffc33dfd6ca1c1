"""The measures of a stroke, against a plain re-measurement, known linkages and their own symmetries."""

import cmath
import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from places import DATA
from plain_measures import remeasure
from random_linkages import angles, points, strokes

from fourbar import Line, Linkage, LinkageError
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
from objectives import MEASURES, Conditions, Loading, measure_stroke
from objectives.strokes import Strokes

HOEKEN = Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.6, input_angle=90)
HOEKEN_ROWS = list(csv.DictReader((DATA / "hoeken_linkages.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", HOEKEN_ROWS, ids=lambda row: f"{row['best_for']}-{row['sweep_deg']}")
def test_hoeken_bands(row):
    sweep = float(row["sweep_deg"])
    lengths = (float(row[name]) for name in ("ground", "input", "coupler", "follower", "arm_a"))
    linkage = Linkage.from_lengths(*lengths, input_angle=180 - sweep / 2)
    found, line = measure_stroke(linkage, sweep, Conditions("crank"))
    assert 200 * found["deviation"] / found["stroke"] == pytest.approx(float(row["band_percent_of_stroke"]), rel=5e-4)
    assert line.direction == pytest.approx(-1)


def test_the_lambda_linkage_of_round_numbers():
    """Its tracer passes through (4, 4), (2, 4) and (0, 4), and at the top of its curve through (2, sqrt 24)."""
    linkage = Linkage.from_lengths(2, 1, 2.5, 2.5, 5, input_angle=90)
    found, _ = measure_stroke(linkage, 180, Conditions("crank", Line(4j, 0)))
    assert found["stroke"] == pytest.approx(4)
    assert found["lift"] == pytest.approx(math.sqrt(24) - 4)
    assert found["transmission"] == pytest.approx(2 * math.degrees(math.asin(0.2)))
    assert (found["size"], found["link_ratio"]) == pytest.approx((2.35, 3.75))


def assert_agrees_with_the_plain_way(linkage, turn, drive, line=None):
    found, used = measure_stroke(linkage, turn, Conditions(drive, line))
    plain = remeasure(linkage, turn, drive, line)
    assert found["deviation"] == pytest.approx(plain["deviation"], rel=1e-6)
    if plain["transmission"] == 0:  # The product's arc cosine is blunt where two links pass through one line.
        assert 0 <= found["transmission"] < 1e-3
        found["transmission"] = 0
    # A free line's direction is only as sharp as the samples, and some measures are first-order in it.
    assert {name: found[name] for name in plain} == pytest.approx(plain, rel=2e-4 if line is None else 1e-6)
    assert {name: found[name] for name in plain} == pytest.approx(remeasure(linkage, turn, drive, used), rel=1e-6)
    assert {name: found[name] for name in linkage.lengths} == pytest.approx(linkage.lengths)
    ends = used.local(linkage.poses([0, turn]).tracer).real
    assert ends[1] - ends[0] == pytest.approx(found["stroke"])


@settings(max_examples=25)
@example((Linkage(-0.48 - 0.55j, -0.49 + 1.72j, 0.97 - 0.37j, -1.05 - 1.89j, -0.18 + 0.15j), 143.6, "crank"))
@given(strokes())
def test_measures_from_a_free_line(stroke):
    assert_agrees_with_the_plain_way(*stroke)


@settings(max_examples=20)
@given(strokes(), st.floats(-20, 20), st.sampled_from([0, 180]))
def test_measures_from_a_given_line_that_points_either_way(stroke, tilt, reverse):
    linkage, turn, _ = stroke
    chord = math.degrees(cmath.phase(linkage.turned(turn).tracer - linkage.tracer))
    assert_agrees_with_the_plain_way(*stroke, Line(linkage.tracer + 0.1 + 0.05j, chord + tilt + reverse))


def test_a_guide_whose_input_lines_up_with_its_coupler_has_no_transmission():
    assert measure_stroke(HOEKEN, 180, Conditions("tracer"))[0]["transmission"] == pytest.approx(0, abs=1e-3)
    assert measure_stroke(HOEKEN, 180, Conditions("rocker"))[0]["transmission"] > 50


def under(drive, force=3 - 4j, tolerance=1e-3):
    return Conditions(
        drive, tolerance=tolerance, clearance=tolerance / 2, max_deviation=100 * tolerance, load=Loading(force=force)
    )


def every_measure(linkage, turn, drive, force=3 - 4j, tolerance=1e-3):
    return measure_stroke(linkage, turn, under(drive, force, tolerance))[0]


def alike(found):
    return pytest.approx(found, rel=1e-5, abs=1e-3 * (found["transmission"] < 0.01) + 1e-12)


@settings(max_examples=12)
@given(strokes(), points, angles)
def test_moving_mirroring_or_running_backwards_changes_nothing(stroke, shift, rotation):
    linkage, turn, drive = stroke
    found = alike(every_measure(*stroke))
    force = (3 - 4j) * cmath.rect(1, math.radians(rotation))
    assert every_measure(linkage.moved(shift, rotation), turn, drive, force) == found
    mirrored = every_measure(linkage.mirrored(), -turn, drive, 3 + 4j)
    assert mirrored | {"across": -mirrored["across"]} == found
    backwards = every_measure(linkage.turned(turn), -turn, drive)
    assert backwards | {"toggle": backwards["start_toggle"], "start_toggle": backwards["toggle"]} == found


@pytest.mark.parametrize("rotation", [0, 10, 50, 130, 200])
def test_nor_does_it_for_a_tracer_in_line_with_the_pins(rotation):
    found = alike(every_measure(HOEKEN, 180, "crank", 0j))
    assert every_measure(HOEKEN.moved(0, rotation), 180, "crank", 0j) == found
    assert every_measure(HOEKEN.moved(0, rotation).mirrored(), -180, "crank", 0j) == found


@settings(max_examples=15)
@given(strokes(), st.sampled_from([1e-6, 1e-3, 25.4, 1e6]))
def test_scaling_scales_lengths_and_torque_alone(stroke, factor):
    linkage, turn, drive = stroke
    scaled = every_measure(linkage.scaled(factor), turn, drive, tolerance=1e-3 * factor)
    grows = {name: MEASURES[name].dimension in ("length", "torque") for name in scaled}
    assert {name: scaled[name] / factor ** grows[name] for name in scaled} == alike(every_measure(*stroke))


@settings(max_examples=10)
@given(st.lists(strokes(["crank"]), min_size=2, max_size=3))
def test_a_batch_is_measured_as_its_members_are(batch):
    conditions = under("crank")
    joints, turns = np.array([stroke[0].joints for stroke in batch]), np.radians([stroke[1] for stroke in batch])
    together = Strokes.of(Machine(FOUR_BAR, joints), turns, conditions)
    singly = [every_measure(*stroke) for stroke in batch]
    of_a_goal = {"travel", "rms_deviation", "angle_deviation", "excursion", "built_angle_deviation", "body_gap"}
    of_a_platform = {"level_transmission", "level_size", "level_spacing", "built_tilt"}
    others = "hand", "slider", "pace", "spring", "actuator"
    of_other_loads = {name for name, it in MEASURES.items() if it.needs in others}
    lacking = {"end_deviation", "space_gap", "slide", "rod", "lever", *of_a_goal, *of_a_platform, *of_other_loads}
    assert MEASURES.keys() - singly[0].keys() == lacking | {"hole_spacing", "motor_spacing"}
    for name, measure in ((name, MEASURES[name]) for name in singly[0]):
        assert measure.value(together) == pytest.approx([found[name] for found in singly], rel=1e-9)


def test_a_measure_is_given_only_where_it_applies():
    plain = Conditions()
    always = set(measure_stroke(HOEKEN, 180, plain)[0])
    for change, added in (
        ({"drive": "crank"}, {"lift", "step_height", "overtravel", "time_ratio"}),
        ({"line": Line(4j, 0), "line_length": 1}, {"end_deviation"}),
        ({"load": Loading(mass=1, stroke_time=1)}, {"torque", "pin_force", "shaking_force", "acceleration"}),
        ({"tolerance": 0.01}, {"built_deviation"}),
        ({"load": Loading(1j)}, {"torque", "pin_force"}),
        ({"load": Loading(1j), "drive": "tracer"}, {"hand_force", "pin_force"}),
    ):
        assert set(measure_stroke(HOEKEN, 180, replace(plain, **change))[0]) - always == added


@pytest.mark.parametrize(
    ("linkage", "turn", "drive", "message"),
    [
        (HOEKEN, 0, "crank", "no length"),
        (HOEKEN, 300, "crank", "turns back"),
        (HOEKEN, 360, "crank", "turns back"),
        (HOEKEN.swapped(), 5, "crank", "cannot make a full turn"),
        (HOEKEN.swapped(), 180, "rocker", "dead centre"),
    ],
)
def test_what_is_not_a_stroke_is_refused_both_ways(linkage, turn, drive, message):
    with pytest.raises(LinkageError, match=message):
        measure_stroke(linkage, turn, Conditions(drive))
    with pytest.raises(AssertionError, match=r"loop opens|turns back|does not travel"):
        remeasure(linkage, turn, drive)
