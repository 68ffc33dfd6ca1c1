"""The level six-bar's measures, against a plain simulation of all its links."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from plain_level import held_loads, simulate, six_bar, tilt, whole_motion
from random_linkages import strokes

from fourbar import Line, Linkage, LinkageError
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
from objectives import MEASURES, Conditions, Loading, measure_stroke
from objectives.strokes import Strokes

HOEKEN = Linkage.from_lengths(2, 1, 2.5, 2.5, 5, input_angle=90)


@settings(max_examples=15)
@given(strokes())
def test_it_agrees_with_the_plain_way_and_is_zero_where_the_platform_would_flip(stroke):
    linkage, turn, drive = stroke
    found, line = measure_stroke(linkage, turn, Conditions(drive, level=True))
    flips = tilt(whole_motion(linkage, turn, drive)) > 1e-4
    assert (found["level_transmission"] == 0) == flips
    for name, value in {} if flips else six_bar(linkage, turn, drive, line).items():
        assert found[name] == pytest.approx(value, rel=1e-4, abs=2e-3 * linkage.size * (name == "pivot_gap")), name


def test_hoekens_linkage_by_hand():
    """With the crank folded under the coupler, pin_b makes a 3-4-5 triangle with the pivots."""
    found, _ = measure_stroke(HOEKEN, 180, Conditions("crank", level=True))
    assert found["level_transmission"] == pytest.approx(math.degrees(math.atan2(3, 4)))
    assert found["level_spacing"] == pytest.approx(1)
    assert found["level_size"] / HOEKEN.input == pytest.approx((2 + 1 + 2.5 + 2.5 + 3.75 + 1.5 + 5 + 4) / 8)


@pytest.mark.parametrize("drive", ["crank", "rocker"])
def test_a_search_sees_how_far_the_angle_has_gone_past_zero(drive):
    """The shorter a drag link's ground, or the longer its stroke, the further it is from a level six-bar."""
    grounds, turns = ([1.5, 0.5], [90, 90]) if drive == "crank" else ([1, 1], [200, 230])
    joints = np.array([Linkage.from_lengths(each, 3, 3, 3, 1 + 1j, input_angle=90).joints for each in grounds])
    batch = Strokes.of(Machine(FOUR_BAR, joints), np.radians(turns), Conditions(drive, Line(0j, 0), level=True), 17)
    near, far = MEASURES["level_transmission"].value(batch)
    assert far < near < 0


@settings(max_examples=20)
@given(strokes(["rocker", "tracer"]), st.sampled_from([(0j, 0.7), (3 - 4j, 0.7), (3 - 4j, 0.0)]))
def test_loads_are_those_of_five_free_bodies(stroke, load):
    (linkage, turn, drive), (force, weight) = stroke, load
    found, _ = measure_stroke(
        linkage, turn, Conditions(drive, level=True, load=Loading(force=force, link_weight=weight))
    )
    assume(found["level_transmission"] > 2)
    turns = np.linspace(0, turn, 1001)
    if drive == "tracer":  # Whoever pushes along the tracer's path leaves the input no torque to hold.
        along = np.sign(np.gradient(simulate(linkage, turns)["tracer"], edge_order=2))
        force = force - along * held_loads(linkage, turns, force, weight)[0] / held_loads(linkage, turns, along, 0)[0]
    torque, forces = held_loads(linkage, turns, force, weight)
    assert found["pin_force"] == pytest.approx(forces.max(), rel=1e-4)
    if drive != "tracer":
        assert found["torque"] == pytest.approx(np.abs(torque).max(), rel=1e-4)


def test_a_tracer_on_pin_a_has_no_platform():
    with pytest.raises(LinkageError, match="on pin_a"):
        measure_stroke(Linkage.from_lengths(2, 1, 2.5, 2.5, 0, input_angle=90), 20, Conditions(level=True))
