"""`analyse` of a linkage against a path, poses or a function."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from sample_followers import BODY, LINKAGE, SHIFTS, TURNS, TWISTS, problem_table, rows, sample_follower, traced

import optimiser
from fourbar import Linkage
from objectives import Conditions
from optimiser.plot.analysis import analysis_figure
from problems import read_problem


def test_each_pose_has_its_turn_and_errors_and_nothing_is_said_of_a_line():
    analysis = optimiser.analyse(read_problem(problem_table("timed poses", targets={"angle_deviation": 0.3})))
    data = json.loads(json.dumps(analysis.to_dict(), allow_nan=False))
    given, met = data["given_stroke"], data["given_stroke"]["followed"]
    assert (given["goal"]["kind"], given["missed"], given["line"]) == ("poses", ["angle_deviation"], None)
    assert (met["input_turns"], met["angle_offset"]) == (pytest.approx(TURNS), pytest.approx(BODY))
    assert met["distances"] + met["angle_errors"] == pytest.approx([*np.abs(SHIFTS), *-TWISTS], abs=1e-9)
    assert (data["strokes"], data["return_path"]) == ([], None)
    assert np.array(data["motion"]["path"]) @ [1, 1j] == pytest.approx(traced(-np.array(data["motion"]["turn"]))[0])
    assert "0.4  misses its target" in analysis.text(verbose=True)
    assert "Longest strokes" not in analysis.text(verbose=True)


def test_a_long_table_is_thinned_but_keeps_the_worst():
    points = traced(np.arange(100))[0] + 0.25j * (np.arange(100) == 37)
    table = problem_table("path") | {"path": {"points": rows(points.real, points.imag), "input_turns": [*range(100)]}}
    table["linkage"]["input_turn"] = 99
    section = optimiser.analyse(read_problem(table)).text(verbose=True).split("\n\n")[2].splitlines()
    assert section[0] == f"At {len(section) - 2} of the 100 points"
    assert len(section) < 25
    [worst] = [line.split() for line in section if "worst" in line]
    assert (worst[0], worst[3], worst[4]) == ("38", "37°", "0.25")


def test_a_linkage_in_any_pose_is_measured_on_its_best_stretch():
    problem = sample_follower("path")[1]
    given = optimiser.analyse(LINKAGE.turned(77), conditions=problem.conditions).given_stroke
    assert (given.answers, given.input_turn) == ("path", -120)
    assert given.linkage.joints == pytest.approx(LINKAGE.joints, abs=0.1)


def test_a_linkage_that_cannot_turn_far_enough_says_so():
    table = problem_table("closed path", Linkage.from_lengths(60, 50, 30, 50, 9j, input_angle=50), drive="rocker")
    del table["linkage"]["input_turn"]
    analysis = optimiser.analyse(read_problem(table))
    assert analysis.given_stroke is None
    assert "cannot turn far enough for the [path]" in analysis.notes[0]


def test_a_design_keeps_its_timing_under_new_conditions():
    timing = (0, -21, -40, -62, -80, -99, -120)
    design = replace(sample_follower("poses")[0], input_turns=timing)
    analysis = optimiser.analyse(design, conditions=Conditions(tolerance=0.01))
    worst = np.abs(traced(timing)[0] - traced(TURNS)[0] - SHIFTS).max()
    assert (analysis.given_stroke.measures["deviation"], analysis.as_built.deviation) == pytest.approx((worst, worst))


def test_a_function_as_built_is_in_degrees_and_has_no_tracer():
    analysis = optimiser.analyse(sample_follower("function")[0], conditions=Conditions(tolerance=0.05))
    longer = Linkage.from_lengths(60, 20.05, 60, 50, 9j, input_angle=40).moved(0, 25)
    error = np.ptp(traced(TURNS, longer)[2] - traced(TURNS)[2] - TWISTS) / 2
    sensitivities = {each.length: each.when_long for each in analysis.as_built.sensitivities}
    assert list(sensitivities) == ["ground", "input", "coupler", "follower"]
    assert sensitivities["input"] == pytest.approx(error)
    assert "deviation as designed            0.4°" in analysis.text(verbose=True)
    assert "tracer" not in analysis.text(verbose=True)


@pytest.mark.parametrize(
    ("kind", "deviations", "titles"),
    [
        ("function", None, {"Follower against input", "Errors"}),
        ("path", [0.2], {"Strokes of this crank-rocker", "Errors"}),
    ],
)
def test_the_picture_has_the_target_and_straight_strokes_only_if_they_are_asked_for(kind, deviations, titles):
    analysis = optimiser.analyse(sample_follower(kind)[0], deviations)
    first, *others = (ax.get_title("left") for ax in analysis_figure(analysis, "Sample").axes)
    assert re.fullmatch(r"(Meets \d+ pairs within ±0.4°|Passes \d+ points within ±0.3 mm),\sstraying up to .*", first)
    assert titles < set(others)
    assert ("Longest strokes" in analysis.text(verbose=True)) == bool(deviations)
