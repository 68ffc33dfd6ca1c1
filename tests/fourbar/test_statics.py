"""Static loads, against virtual work and against the equations of three free bodies."""

import numpy as np
import pytest
from hypothesis import given
from plain_measures import trace
from random_linkages import points, strokes, swings

from fourbar import Linkage
from objectives import Conditions, Loading, measure_stroke


def torque_by_virtual_work(linkage, turns, force):
    step = 1e-6
    moved = trace(linkage, turns + np.degrees(step))[2] - trace(linkage, turns - np.degrees(step))[2]
    return -moved @ [force.real, force.imag] / (2 * step)


def pin_forces_by_free_bodies(linkage, turns, force):
    """The forces on the coupler at each pin: it is in balance, and so is the follower about its pivot."""
    pin_a, pin_b, tracer = trace(linkage, turns)
    equations = np.zeros((len(turns), 4, 4))
    equations[:, :2] = [[1, 0, 1, 0], [0, 1, 0, 1]]
    equations[:, 2, :2] = (pin_a - tracer)[:, ::-1] * [-1, 1]
    equations[:, 2, 2:] = (pin_b - tracer)[:, ::-1] * [-1, 1]
    equations[:, 3, 2:] = (pin_b - [linkage.ground_b.real, linkage.ground_b.imag])[:, ::-1] * [-1, 1]
    solved = np.linalg.solve(equations, [-force.real, -force.imag, 0, 0])
    return solved[:, :2] @ [1, 1j], solved[:, 2:] @ [1, 1j]


@given(swings(), points)
def test_reactions(swing, force):
    linkage, turn = swing
    turns = np.linspace(0, turn, 7)
    found = linkage.poses(turns).held({"tracer": force})
    at_pin_a, at_pin_b = pin_forces_by_free_bodies(linkage, turns, force)
    assert found.torque == pytest.approx(torque_by_virtual_work(linkage, turns, force), abs=1e-4)
    assert found.bearings["coupler", "pin_a"] == pytest.approx(at_pin_a, abs=1e-8)
    assert -found.bearings["follower", "pin_b"] == pytest.approx(at_pin_b, abs=1e-8)


def test_a_weight_on_a_level_crank():
    assert Linkage(0, 2, 3 + 3j, 4, 2).poses(0).held({"tracer": -10j}).torque == pytest.approx([20])


def test_a_dead_centre_gives_finite_numbers():
    found = Linkage(0, 3j, 1.6 + 1.8j, 4, 3 + 3j).poses(0).held({"tracer": 1j})
    assert np.isfinite([found.torque, *found.sizes]).all()


@given(strokes(["crank", "rocker"]), points)
def test_peak_loads_over_a_stroke(stroke, force):
    linkage, turn, drive = stroke
    turns = np.linspace(0, turn, 2001)
    found, _ = measure_stroke(linkage, turn, Conditions(drive, load=Loading(force=force, force_during="stroke")))
    torque = np.abs(torque_by_virtual_work(linkage, turns, force)).max()
    assert found["torque"] == pytest.approx(torque, rel=2e-5, abs=1e-9)
    assert found["pin_force"] == pytest.approx(np.abs(pin_forces_by_free_bodies(linkage, turns, force)).max(), rel=2e-5)


@given(strokes(["tracer"]), points)
def test_a_guide_has_no_torque_and_its_pins_carry_only_what_is_square_to_its_path(stroke, force):
    linkage, turn, drive = stroke
    found, line = measure_stroke(linkage, turn, Conditions(drive, load=Loading(force=force)))
    turns = np.linspace(0, turn, 2001)
    square = 1j * np.sign(np.gradient(trace(linkage, turns)[2] @ [1, 1j], edge_order=2))
    side_load = square * (force / square).real
    along_x, along_y = (np.array(pin_forces_by_free_bodies(linkage, turns, way)) for way in (1 + 0j, 1j))
    carried = np.abs(along_x * side_load.real + along_y * side_load.imag)
    forces = np.abs(pin_forces_by_free_bodies(linkage, turns, 1j * line.direction))
    assert "torque" not in found
    assert found["pin_force"] == pytest.approx(carried.max(), rel=1e-4, abs=1e-9)
    assert found["amplification"] == pytest.approx(forces.sum(axis=0).max(), rel=2e-5)
