"""Motion on one branch: the loop closes, no step flips it, and rates are true derivatives."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_measures import trace
from random_linkages import generators, linkages, swings

from fourbar import Linkage, LinkageError, motion


@given(swings())
def test_every_length_is_kept(swing):
    linkage, turn = swing
    for pose in linkage.poses(np.linspace(0, turn, 9)).joints():
        assert Linkage.from_points(pose).lengths == pytest.approx(linkage.lengths, rel=1e-11)


@given(swings(), generators)
def test_poses_in_any_order_agree_with_freudenstein(swing, rng):
    linkage, turn = swing
    turns = turn * rng.random(20)
    poses = linkage.poses(turns)
    for found, plain in zip((poses.pin_a, poses.pin_b, poses.tracer), trace(linkage, turns), strict=True):
        assert found == pytest.approx(plain @ [1, 1j], abs=1e-10)


@given(swings(), st.integers(1, 12))
def test_no_step_size_flips_the_branch(swing, steps):
    linkage, turn = swing
    creeping = linkage.poses(np.linspace(0, turn, 2001)).pin_b
    # The other branch is at least 2 sin(10 degrees) of the shorter link away.
    assert np.abs(np.diff(creeping)).max() < 0.17 * min(linkage.coupler, linkage.follower)
    stepped = linkage
    for _ in range(steps):
        stepped = stepped.turned(turn / steps)
    assert stepped.pin_b == pytest.approx(creeping[-1], abs=1e-9)
    assert stepped.turned(-turn).joints == pytest.approx(linkage.joints, abs=1e-9)


@pytest.mark.parametrize("half_turns", [-4, -1, 1, 2, 3, 1001])
def test_whole_half_turns_are_exact(half_turns):
    linkage = Linkage.from_lengths(2, 1, 2.5, 2.5, 5, input_angle=0)
    assert linkage.turned(180 * half_turns).tracer == pytest.approx(2 + (4j if half_turns % 2 else 24**0.5 * 1j))


@given(linkages, st.floats(-720, 720))
def test_a_turn_is_refused_exactly_when_the_loop_opens_on_the_way(linkage, turn):
    try:
        path = trace(linkage, np.linspace(0, turn, 5001))[2]
    except AssertionError:
        with pytest.raises(LinkageError, match="dead centre"):
            linkage.turned(turn)
    else:
        assert linkage.turned(turn).tracer == pytest.approx(complex(*path[-1]), abs=1e-8)


@given(st.lists(swings(), min_size=2, max_size=4))
def test_a_batch_moves_as_its_members_do(batch):
    turns = np.linspace(0, [turn for _, turn in batch], 5, axis=-1)
    together = motion.move(np.array([linkage.joints for linkage, _ in batch]), np.radians(turns)).tracer
    for (linkage, _), own_turns, path in zip(batch, turns, together, strict=True):
        assert path == pytest.approx(trace(linkage, own_turns)[2] @ [1, 1j], abs=1e-10)


@given(swings())
def test_rates_are_the_derivatives_of_the_motion(swing):
    linkage, turn = swing
    step = 1e-6
    pin_a, pin_b, tracer = (rows @ [1, 1j] for rows in trace(linkage, turn + np.degrees([-step, step])))
    coupler = pin_b - pin_a
    rates = linkage.poses(turn).velocities
    coupler_rate, velocity = rates.angular("coupler"), rates.of("tracer")
    assert coupler_rate[0] == pytest.approx(np.angle(coupler[1] / coupler[0]) / (2 * step), abs=1e-6)
    assert velocity[0] == pytest.approx((tracer[1] - tracer[0]) / (2 * step), abs=1e-6)


def test_the_search_sees_finite_numbers_at_and_past_a_dead_centre():
    poses = motion.move(Linkage(0, 3j, 1.6 + 1.8j, 4, 3 + 3j).joints, np.radians([0, 10, 90]))
    assert np.isfinite(poses.joints()).all()
    assert np.isfinite([poses.velocities.angular("coupler"), poses.velocities.of("tracer")]).all()
