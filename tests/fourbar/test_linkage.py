"""The model of a linkage: making one, copying it about, and its Grashof type."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_linkages import angles, linkages, points

from fourbar import Line, Linkage, LinkageError


def test_a_linkage_of_round_numbers():
    linkage = Linkage.from_points([[0, 0], [0, 3], [4, 6], [4, 0], [0, 6]])
    assert linkage.lengths == {"ground": 4, "input": 3, "coupler": 5, "follower": 6, "arm_a": 3, "arm_b": 4}
    assert linkage.size == pytest.approx((18 + 3.5) / 5)
    assert linkage.link_ratio == 2
    assert Linkage.from_lengths(4, 3, 5, 6, 1.8 + 2.4j, input_angle=90).joints == pytest.approx(linkage.joints)


@given(linkages)
def test_lengths_and_a_pose_rebuild_any_linkage(linkage):
    level = linkage.moved(-linkage.ground_a)
    level = level.moved(rotation=-math.degrees(cmath.phase(level.ground_b)))
    rebuilt = Linkage.from_lengths(
        *list(level.lengths.values())[:4],
        (level.tracer - level.pin_a) / (level.pin_b - level.pin_a) * level.coupler,
        input_angle=math.degrees(cmath.phase(level.pin_a)),
        branch=int(np.sign(((level.pin_b - level.pin_a) / (level.ground_b - level.pin_a)).imag)),
    )
    assert rebuilt.joints == pytest.approx(level.joints, abs=1e-10)


@given(linkages, st.sampled_from([1, -1]))
def test_lengths_assemble_without_being_given_a_pose(linkage, branch):
    links = list(linkage.lengths.values())[:4]
    assert list(Linkage.from_lengths(*links, 1j, branch=branch).lengths.values())[:4] == pytest.approx(links)


@given(linkages, points, angles)
def test_a_mirror_is_the_bisector_of_each_joint_and_its_image(linkage, point, angle):
    line = Line(point, angle)
    image = linkage.mirrored(line)
    assert line.local((linkage.joints + image.joints) / 2).imag == pytest.approx(0, abs=1e-10)
    assert line.local(linkage.joints).real == pytest.approx(line.local(image.joints).real, abs=1e-10)


def test_moving_turns_first_and_then_shifts():
    linkage = Linkage(1, 1 + 1j, 3 + 2j, 4, 2j)
    assert linkage.moved(10, 90).ground_a == pytest.approx(10 + 1j)
    assert linkage.scaled(2).pin_b == 6 + 4j
    assert linkage.swapped() == Linkage(4, 3 + 2j, 1 + 1j, 1, 2j)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Linkage(0, 0, 1j, 1, 2), "input link has no length"),
        (lambda: Linkage(0, 0, 0, 0, 0), "has no length"),
        (lambda: Linkage(0, 1j, math.nan, 1, 2), "pin_b is not a finite"),
        (lambda: Linkage([0, 0], 1j, 2j, 1, 2), "from_points"),
        (lambda: Linkage.from_points([[0, 0], [1, 1]]), "five points"),
        (lambda: Linkage.from_points([[0, 0], [1, 1], [2], [3, 0], [1, 2]]), "five points"),
        (lambda: Linkage.from_lengths(9, 1, 2, 3, 0), r"ground \(9\) must be shorter"),
        (lambda: Linkage.from_lengths(2, -1, 2, 3, 0), "input is -1"),
        (lambda: Linkage.from_lengths(2, 1, 2, 2, 0, branch=0), "1 or -1"),
        (lambda: Linkage.from_lengths(4, 3, 2, 3, 0, input_angle=120), "to 90"),
        (lambda: Linkage.from_lengths(1, 1, 2, 2, 0, input_angle=0), "free to swing"),
        (lambda: Linkage.from_lengths(2, 1, 2, 2, 0).path(0), "at least one sample"),
        (lambda: Linkage.from_lengths(2, 1, 2, 2, 0).poses([0, math.inf]), "not finite"),
    ],
)
def test_what_is_not_a_linkage_is_refused_with_the_cause(make, message):
    with pytest.raises(LinkageError, match=message):
        make()


def can_turn_fully(link, neighbour, *others):
    """Whether the other two links can bridge the gap with these two both folded and stretched."""
    return abs(others[0] - others[1]) < abs(link - neighbour) and link + neighbour < sum(others)


@given(linkages)
def test_the_type_says_which_joints_turn_fully(linkage):
    ground, crank, coupler, follower = list(linkage.lengths.values())[:4]
    turning = (
        can_turn_fully(crank, ground, coupler, follower),
        can_turn_fully(follower, ground, coupler, crank),
        can_turn_fully(crank, coupler, ground, follower),
    )
    names = {
        (True, False, True): "crank-rocker",
        (False, True, False): "rocker-crank",
        (True, True, False): "double-crank",
        (False, False, True): "double-rocker",
        (False, False, False): "triple-rocker",
    }
    assert linkage.type == names[turning]


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_a_change_point_is_known_at_any_scale_and_a_near_one_is_not(scale):
    assert Linkage.from_lengths(0.4, 0.1, 0.2, 0.3, 0).moved(1, 33).scaled(scale).type == "change-point"
    assert Linkage.from_lengths(0.4, 0.1, 0.2, 0.300001, 0).scaled(scale).type == "crank-rocker"
