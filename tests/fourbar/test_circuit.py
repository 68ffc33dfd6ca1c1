"""The whole motion, through dead centres and change points."""

import numpy as np
import pytest
from hypothesis import given
from plain_measures import trace
from random_linkages import linkages

from fourbar import Linkage, LinkageError

# ground, input, coupler, follower; then the dead centres and the change points met in one cycle.
SPECIAL = {
    "parallelogram": ((3, 1, 3, 1), 0, 2),
    "tall parallelogram": ((1, 3, 1, 3), 0, 2),
    "rhombus": ((2, 2, 2, 2), 0, 2),
    "kite whose pin crosses a pivot": ((1, 1, 2, 2), 0, 2),
    "rocking kite": ((2, 2, 1, 1), 2, 2),
    "kite about the input": ((2, 1, 1, 2), 0, 2),
    "kite about the follower": ((1, 2, 2, 1), 0, 2),
    "stretches flat": ((4, 1, 2, 3), 0, 2),
    "folds flat": ((3, 1, 4, 2), 0, 2),
    "rocks and stretches flat": ((3, 2, 1, 4), 2, 2),
    "rocks and folds flat": ((4, 3, 1, 2), 2, 2),
    "Chebyshev": ((4, 5, 2, 5), 2, 0),
    "rocks about the ground line": ((4, 3, 2, 2.5), 2, 0),
    "rocks away from the ground line": ((2, 2.5, 2, 4), 2, 0),
}


def in_line(first, second):
    return np.abs(np.sin(np.angle(first / second))) < 1e-6


def assert_whole_smooth_circuit(linkage, exact=1e-9):
    circuit = linkage.circuit()
    coarse, fine = (circuit.poses(np.arange(-1, count + 2) / count).joints() for count in (2000, 4000))
    assert fine[1] == pytest.approx(linkage.joints, abs=exact)
    assert np.abs(fine[-3:] - fine[:3]).max() < exact
    for (tail, head), length in zip(
        ((0, 3), (0, 1), (1, 2), (3, 2), (1, 4), (2, 4)), linkage.lengths.values(), strict=True
    ):
        assert np.abs(np.abs(fine[:, head] - fine[:, tail]) - length).max() < 1e-9
    # Halving the step quarters the second differences of a smooth motion; at a corner it only halves them.
    assert np.abs(np.diff(fine, 2, axis=0)).max() < 0.3 * np.abs(np.diff(coarse, 2, axis=0)).max()
    turned = np.radians(circuit.input_turn(np.arange(-1, 4002) / 4000))
    assert (
        np.abs(fine[:, 1] - linkage.ground_a - (linkage.pin_a - linkage.ground_a) * np.exp(1j * turned)).max() < exact
    )

    dead = circuit.poses(np.array(circuit.dead_centres))
    assert in_line(dead.pin_b - dead.pin_a, dead.pin_b - dead.ground_b).all()
    flat = circuit.poses(np.array(circuit.change_points))
    for link in (flat.pin_a - flat.ground_a, flat.pin_b - flat.pin_a, flat.pin_b - flat.ground_b):
        assert in_line(link, flat.ground_b - flat.ground_a).all()
    return circuit


@given(linkages)
def test_any_linkage_has_a_whole_smooth_circuit(linkage):
    circuit = assert_whole_smooth_circuit(linkage)
    assert circuit.input_turns_fully == (linkage.type in ("crank-rocker", "double-crank"))
    assert len(circuit.dead_centres) == (0 if circuit.input_turns_fully else 2)
    assert circuit.change_points == ()


@given(linkages)
def test_the_circuit_sets_off_counter_clockwise_on_the_given_branch(linkage):
    circuit = linkage.circuit()
    phases = np.linspace(0, 0.95 * min(circuit.dead_centres, default=1), 30)
    turns = circuit.input_turn(phases)
    assert (np.diff(turns) > 0).all()
    assert circuit.poses(phases).tracer == pytest.approx(trace(linkage, turns)[2] @ [1, 1j], abs=1e-8)


@pytest.mark.parametrize("branch", [1, -1])
@pytest.mark.parametrize("name", SPECIAL)
def test_special_linkages_have_a_whole_smooth_circuit(name, branch):
    links, dead_centres, change_points = SPECIAL[name]
    level = Linkage.from_lengths(*links, 0.7 + 0.9j, branch=branch)
    for linkage in (level, level.mirrored().moved(3 - 2j, 37)):
        circuit = assert_whole_smooth_circuit(linkage)
        assert (len(circuit.dead_centres), len(circuit.change_points)) == (dead_centres, change_points)


@pytest.mark.parametrize("branch", [1, -1])
@pytest.mark.parametrize("name", SPECIAL)
def test_a_circuit_can_start_in_a_dead_centre_or_a_change_point(name, branch):
    circuit = Linkage.from_lengths(*SPECIAL[name][0], 0.7 + 0.9j, branch=branch).moved(1j, 20).circuit()
    for pose in circuit.poses(np.array([*circuit.dead_centres, *circuit.change_points])).joints():
        assert_whole_smooth_circuit(Linkage.from_points(pose), exact=1e-6)


def test_a_parallelogram_stays_one_and_so_does_a_crossed_one():
    path = Linkage(0, 1j, 3 + 1j, 3, 1 + 2j).path(100)
    assert np.hypot(*(path - [1, 1]).T) == pytest.approx(1)
    poses = Linkage.from_lengths(3, 1, 3, 1, 0, branch=-1).circuit().poses(np.arange(100) / 100)
    assert in_line(poses.pin_b - poses.ground_a + 1e-300, poses.ground_b - poses.pin_a).all()
    assert in_line(poses.pin_b - poses.pin_a, 1).sum() == 2


def test_chebyshev_s_whole_curve_is_that_of_its_cognate_crank():
    crossed = Linkage(-2, 1 + 4j, -1 + 4j, 2, 4j).path(4000) @ [1, 1j]
    crank = trace(Linkage(-2, -3, -1.5 + 2j, 0, 4j), np.arange(0, 360, 4))[2] @ [1, 1j]
    gaps = np.abs(crossed[:, None] - crank)
    assert gaps.min(axis=0).max() < 0.005
    assert gaps.min(axis=1).max() < 0.25


def test_a_kite_with_pin_a_on_ground_b_swings_its_coupler_about_that_point():
    kite = Linkage(0, 1, 1 + 2j, 1, 2 + 1j)
    path = kite.path(36)
    assert path[0] == pytest.approx([2, 1])
    assert np.hypot(path[:, 0] - 1, path[:, 1]) == pytest.approx(2**0.5)
    assert not kite.circuit().input_turns_fully
    with pytest.raises(LinkageError, match="pin_a lies on ground_b"):
        kite.poses(10)
