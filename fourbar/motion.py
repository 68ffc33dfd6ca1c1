"""Closed-form kinematics on batches.

`joints` has a last axis of five points, in the order of `JOINTS`. Turns are radians from that pose.
Every pose is computed from the starting one, so no step size can flip a branch.
"""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot, side_by_side
from fourbar.loop import Loop, change_points

JOINTS = ("ground_a", "pin_a", "pin_b", "ground_b", "tracer")
SWAPPED = [3, 2, 1, 0, 4]  # the joints, where input and follower change places
COORDINATES = tuple(f"{joint}_{axis}" for joint in JOINTS for axis in "xy")
LINKS = ("ground", "input", "coupler", "follower")
LENGTHS = (*LINKS, "arm_a", "arm_b")
DIMENSIONS = (*LINKS, "along", "across")  # the same linkage, with its tracer marked out from pin_a
# The joints at the two ends of each of LENGTHS.
TAILS = np.array([0, 0, 1, 3, 1, 2])
HEADS = np.array([3, 1, 2, 2, 4, 4])

BLOCK = 4096  # poses worked out at a time by those who want millions, so that they stay in the processor's cache
_TINY = 1e-300


class Poses(NamedTuple):
    """The five joints over a last axis of poses. The ground pivots have length 1 there, and broadcast."""

    ground_a: Points
    pin_a: Points
    pin_b: Points
    ground_b: Points
    tracer: Points

    def joints(self) -> Points:
        """One array, with a last axis of five joints after the axis of poses."""
        return np.stack(np.broadcast_arrays(*self), axis=-1)

    def at(self, index: int) -> Points:
        """The five joints in the first (0) or last (-1) pose."""
        return side_by_side([joint[..., index] for joint in self])


def split(joints: Points) -> Poses:
    """A batch of linkages as one pose each."""
    return Poses(joints[..., 0:1], joints[..., 1:2], joints[..., 2:3], joints[..., 3:4], joints[..., 4:5])


def lengths(joints: Points) -> Reals:
    """The six lengths on a last axis, in the order of `LENGTHS`."""
    found: Reals = np.abs(joints[..., HEADS] - joints[..., TAILS])
    return found


def dimensions(joints: Points) -> Reals:
    """Likewise in the order of `DIMENSIONS`. `across` is to the left of the coupler."""
    found = lengths(joints)
    place = (joints[..., 4] - joints[..., 1]) * np.conj(joints[..., 2] - joints[..., 1]) / found[..., 2]
    found[..., 4], found[..., 5] = place.real, place.imag
    return found


def assembled(six_dimensions: Reals, input_angle: Reals, side: Reals) -> Points:
    """Joints with ground_a at 0 and ground_b on the x axis, on that branch. See `close_dyad` for links that miss."""
    ground, crank, coupler, follower, along, across = np.moveaxis(six_dimensions, -1, 0)
    pin_a = crank * unit(input_angle)
    pin_b = close_dyad(pin_a, ground + 0j, coupler, follower, side)
    tracer = pin_a + (along + 1j * across) * (pin_b - pin_a) / coupler
    return np.stack([0 * pin_a, pin_a, pin_b, ground + 0j, tracer], axis=-1)


def size(six_lengths: Reals) -> Reals:
    """Tesar's unit length (1964, eq. 6.27): four links and the mean arm, over five."""
    found: Reals = (six_lengths[..., :4].sum(axis=-1) + six_lengths[..., 4:].sum(axis=-1) / 2) / 5
    return found


def size_of(joints: Points) -> Reals:
    return size(lengths(joints))


def link_ratio(six_lengths: Reals) -> Reals:
    """The longest of the four links and the mean arm, over the shortest link."""
    links = six_lengths[..., :4]
    found: Reals = np.maximum(links.max(axis=-1), six_lengths[..., 4:].mean(axis=-1)) / links.min(axis=-1)
    return found


def branch(joints: Points) -> Reals:
    """+1 where pin_b is on or to the left of the ray from pin_a to ground_b, else -1."""
    return np.where(cross(joints[..., 3] - joints[..., 1], joints[..., 2] - joints[..., 1]) < 0, -1.0, 1.0)


def close_dyad(start: Points, end: Points, first: Reals, second: Reals, side: Reals) -> Points:
    """The pin that is `first` from `start` and `second` from `end`, to the left of start-end where `side` is +1.

    Where the two cannot meet it lies on the line through both, so that an optimiser sees finite numbers.
    """
    gap = end - start
    inverse = 1 / (dot(gap, gap) + _TINY)
    along = 0.5 + (first * first - second * second) / 2 * inverse
    height = side * np.sqrt(np.maximum(first * first * inverse - along * along, 0))
    pin = np.empty_like(height, complex)
    pin.real, pin.imag = along, height
    pin *= gap
    pin += start
    return pin


def move(joints: Points, turns: Reals) -> Poses:
    """The joints after each of `turns` of the input, on the starting branch, and smoothly on through any change point.

    `turns` has a last axis of poses. Past a dead centre the poses mean nothing: see `transmission_cosine`.
    """
    ground_a, pin_a, pin_b, ground_b, tracer = split(joints)
    crank, coupler = pin_a - ground_a, pin_b - pin_a
    dyad = np.abs(coupler), np.abs(pin_b - ground_b)
    moved_a = crank * unit(turns)
    moved_a += ground_a
    moved_b = close_dyad(moved_a, ground_b, *dyad, branch(joints)[..., None])
    if (changing := np.logical_or(*change_points(np.abs(ground_b - ground_a), np.abs(crank), *dyad))).any():
        rows = np.broadcast_to(changing[..., 0], moved_a.shape[:-1])  # These few take a slower formula.
        few = np.broadcast_to(joints, (*rows.shape, 5))[rows]
        loop = Loop(few)
        links = loop.closed(loop.start + np.broadcast_to(turns, moved_a.shape)[rows])
        moved_a[rows], moved_b[rows] = few[:, :1] + np.cumsum(links, axis=0)
    moved_tracer = (tracer - pin_a) / coupler * (moved_b - moved_a)
    moved_tracer += moved_a
    return Poses(ground_a, moved_a, moved_b, ground_b, moved_tracer)


def unit(angles: Reals) -> Points:
    """exp(i angles), from one tangent: several times faster than the complex exponential."""
    half = np.tan(0.5 * angles)
    twice_cos_squared = 2 / (1 + half * half)
    turned = np.empty_like(half, complex)
    np.subtract(twice_cos_squared, 1, out=turned.real)
    np.multiply(half, twice_cos_squared, out=turned.imag)
    return turned


def transmission_cosine(gap_squared: Reals, coupler: Reals, follower: Reals) -> Reals:
    """Cosine of the angle at pin_b, given the square of pin_a to ground_b. Beyond ±1 the loop cannot close."""
    cosine: Reals = (coupler * coupler + follower * follower - gap_squared) / (2 * coupler * follower)
    return cosine


def rates(poses: Poses) -> tuple[Reals, Points]:
    """The coupler's rate of turn and the tracer's velocity, per radian of input. Both soar at a dead centre."""
    crank, coupler, follower = poses.pin_a - poses.ground_a, poses.pin_b - poses.pin_a, poses.pin_b - poses.ground_b
    leverage = cross(coupler, follower)
    # The floor keeps the rates finite in a dead centre and changes nothing 1e-4 degrees away from it.
    floor = (1e-14 * np.abs(coupler[..., :1]) ** 2) ** 2 + _TINY
    coupler_rate = cross(follower, crank) * leverage / (leverage * leverage + floor)
    return coupler_rate, 1j * (crank + coupler_rate * (poses.tracer - poses.pin_a))


def acceleration(poses: Poses) -> Points:
    """The tracer's, per radian² of an input at steady speed. It is not defined in a dead centre."""
    crank, coupler, follower = poses.pin_a - poses.ground_a, poses.pin_b - poses.pin_a, poses.pin_b - poses.ground_b
    rate = rates(poses)[0]
    # The part of pin_b's acceleration that lies along the follower is centripetal.
    pin_b_speed = np.abs(crank + rate * coupler)
    gain = (dot(crank + rate**2 * coupler, follower) - pin_b_speed**2) / cross(coupler, follower)
    return np.asarray((1j * gain - rate**2) * (poses.tracer - poses.pin_a) - crank)
