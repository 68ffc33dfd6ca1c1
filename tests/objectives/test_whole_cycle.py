"""The return path, the line's end and the links' weight, against the plain way and known linkages."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plain_measures import held_loads, seen_from, trace, tracer_place, way_back
from random_linkages import strokes

from fourbar import Line, Linkage
from objectives import Conditions, Loading, measure_stroke

LAMBDA = Linkage.from_lengths(2, 1, 2.5, 2.5, 5, input_angle=90)  # from (4, 4) to (0, 4), and back over the top


@settings(max_examples=25)
@given(strokes(["crank"]), st.sampled_from([None, "pivots", "away"]))
def test_the_return_path_agrees_with_the_plain_way(stroke, side):
    linkage, turn, _ = stroke
    found, line = measure_stroke(linkage, turn, Conditions("crank", return_side=side))
    plain = way_back(linkage, turn, line, side) | tracer_place(linkage)
    del plain["dip"]
    assert {name: found[name] for name in plain} == pytest.approx(plain, abs=3e-4 * linkage.size)


def test_a_path_that_comes_back_on_both_sides_is_taken_on_the_side_of_its_mean():
    linkage = Linkage(
        0.14853 - 0.14615j, 1.75546 + 1.80647j, -1.18363 + 1.95975j, 0.95594 - 1.3838j, 0.60504 - 1.04686j
    )
    found, line = measure_stroke(linkage, 52.435, Conditions("crank"))
    assert found["step_height"] == pytest.approx(way_back(linkage, 52.435, line)["step_height"], abs=1e-3)
    assert found["step_height"] == pytest.approx(-1.265, abs=5e-3)


def test_the_lambda_linkage_comes_back_away_from_its_pivots():
    """Its return arc is lowest where it is a unit from the middle, and highest at (2, sqrt 24)."""
    x, y = trace(LAMBDA, np.linspace(270, 360, 9001))[2].T
    heights = {
        side: measure_stroke(LAMBDA, 180, Conditions("crank", Line(4j, 0), return_side=side))[0]["step_height"]
        for side in (None, "away", "pivots")
    }
    assert heights[None] == heights["away"] == pytest.approx(y[np.abs(x - 3).argmin()] - 4, abs=2e-4)
    assert heights["pivots"] == pytest.approx(4 - math.sqrt(24), abs=1e-5)


@pytest.mark.parametrize(
    ("start", "length", "angle", "expected"),
    [
        (4 + 4.1j, 2, 180, 0.1),  # it passes through (2, 4)
        (0 + 3.7j, 2, 0, 0.3),  # likewise, for a stroke that runs against the line
        (4 + 4j, 4, 180, 0),
        (4 + 4.4j, 4.3, 180, 0.5),  # it stops at (0, 4), short of (-0.3, 4.4)
    ],
)
def test_end_deviation(start, length, angle, expected):
    found, _ = measure_stroke(LAMBDA, 180, Conditions(line=Line(start, angle), line_length=length))
    assert found["end_deviation"] == pytest.approx(expected, abs=1e-6)


@settings(max_examples=20)
@given(strokes(["rocker"]), st.sampled_from([0j, 3 - 4j]))
def test_the_weight_of_the_links_is_held_as_three_free_bodies_would_hold_it(stroke, force):
    linkage, turn, _ = stroke
    found, _ = measure_stroke(linkage, turn, Conditions(load=Loading(force=force, link_weight=0.7)))
    torque, forces = held_loads(linkage, np.linspace(0, turn, 2001), [force.real, force.imag], 0.7)
    assert (found["torque"], found["pin_force"]) == pytest.approx((np.abs(torque).max(), forces.max()), rel=1e-4)


@settings(max_examples=10)
@given(strokes(["tracer"]))
def test_whoever_pushes_a_guide_lifts_its_links(stroke):
    linkage, turn, _ = stroke
    found, line = measure_stroke(linkage, turn, Conditions("tracer", load=Loading(link_weight=0.7)))
    turns = np.linspace(0, turn, 2001)
    along = np.gradient(trace(linkage, turns)[2], axis=0, edge_order=2) / turns[1]
    assume(np.diff(seen_from(line, trace(linkage, turns)[2])[:, 0]).min() > 1e-4 * found["stroke"])
    push = -held_loads(linkage, turns, [0, 0], 0.7)[0] / held_loads(linkage, turns, along, 0)[0]
    torque, forces = held_loads(linkage, turns, push[:, None] * along, 0.7)
    assert np.abs(torque).max() < 1e-9
    assert found["pin_force"] == pytest.approx(forces.max(), rel=1e-4)


@given(strokes())
def test_acceleration_is_the_second_difference_of_the_path(stroke):
    linkage, turn, _ = stroke
    turns, step = np.linspace(0, turn, 7), 1e-2
    before, at, after = (trace(linkage, turns + n * step)[2] @ [1, 1j] for n in (-1, 0, 1))
    expected = (after - 2 * at + before) / math.radians(step) ** 2
    assert linkage.poses(turns).accelerations.of("tracer") == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())
