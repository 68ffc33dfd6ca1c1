"""A crank's static loads cover its whole turn."""

import math

import numpy as np
import plain_level
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plain_measures import held_loads
from random_linkages import strokes

from fourbar import Linkage
from objectives import Conditions, Loading, measure_stroke
from objectives.goals import PathGoal

LAMBDA = Linkage.from_lengths(2, 1, 2.5, 2.5, 5, input_angle=90)  # level for half a turn, and back over the top


@settings(max_examples=20)
@given(strokes(["crank"]), st.sampled_from(["motion", "stroke"]), st.sampled_from([0.0, 0.7]), st.booleans())
def test_they_are_those_of_free_bodies_all_the_way_round(stroke, during, weight, level):
    (linkage, turn, _), force = stroke, 3 - 4j
    conditions = Conditions("crank", level=level, load=Loading(force=force, link_weight=weight, force_during=during))
    found, _ = measure_stroke(linkage, turn, conditions)
    assume(found.get("level_transmission", 90) > 2)
    parts = []
    for ends, acting in (((0, turn), force), ((turn, math.copysign(360, turn)), force * (during == "motion"))):
        turns = np.linspace(*ends, 3001)
        if level:
            parts.append(plain_level.held_loads(linkage, turns, acting, weight))
        else:
            parts.append(held_loads(linkage, turns, [acting.real, acting.imag], weight))
    expected = [max(np.abs(each).max() for each in both) for both in zip(*parts, strict=True)]
    assert [found["torque"], found["pin_force"]] == pytest.approx(expected, rel=1e-3)


def test_a_weight_that_rides_level_on_the_stroke_must_be_lifted_on_the_way_back():
    steepest = np.abs(np.diff(LAMBDA.path(36_000)[:, 1])).max() / math.radians(0.01)
    carried, set_down = (
        measure_stroke(LAMBDA, 180, Conditions("crank", load=Loading(force=-10j, force_during=during)))[0]["torque"]
        for during in ("motion", "stroke")
    )
    assert carried == pytest.approx(10 * steepest, rel=1e-5)
    assert set_down == pytest.approx(
        measure_stroke(LAMBDA, 180, Conditions("rocker", load=Loading(force=-10j)))[0]["torque"]
    )
    assert set_down < carried / 20


def test_a_stroke_of_a_whole_turn_is_never_free_of_the_force():
    """The force lifts part of the links' weight, so the joints would carry more without it."""
    goal = PathGoal(tuple(LAMBDA.path(12) @ [1, 1j]), closed=True)
    always, on_stroke = (
        measure_stroke(
            LAMBDA, 360, Conditions("crank", goal=goal, load=Loading(force=3j, link_weight=1, force_during=during))
        )[0]
        for during in ("motion", "stroke")
    )
    assert on_stroke == always
