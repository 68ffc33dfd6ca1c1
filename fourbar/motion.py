"""A four-bar's lengths and points, on batches. `joints` has a last axis of five points, in the order of `JOINTS`."""

import numpy as np

from fourbar.arrays import Points, Reals, cross
from fourbar.kernel import Machine, Poses
from fourbar.topologies import FOUR_BAR, JOINTS
from fourbar.triangles import close_dyad, unit

SWAPPED = [3, 2, 1, 0, 4]  # the joints, where input and follower change places
COORDINATES = tuple(f"{joint}_{axis}" for joint in JOINTS for axis in "xy")
LINKS = ("ground", "input", "coupler", "follower")
LENGTHS = (*LINKS, "arm_a", "arm_b")
DIMENSIONS = (*LINKS, "along", "across")  # the same linkage, with its tracer marked out from pin_a
# The joints at the two ends of each of LENGTHS.
TAILS = np.array([0, 0, 1, 3, 1, 2])
HEADS = np.array([3, 1, 2, 2, 4, 4])

BLOCK = 4096  # poses worked out at a time by those who want millions, so that they stay in the processor's cache


def lengths(joints: Points) -> Reals:
    """The six lengths on a last axis, in the order of `LENGTHS`."""
    found: Reals = np.abs(joints[..., HEADS] - joints[..., TAILS])
    return found


def dimensions(joints: Points) -> Reals:
    """Likewise in the order of `DIMENSIONS`. `across` is to the left of the coupler."""
    return Machine(FOUR_BAR, joints).dimensions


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
    return Machine(FOUR_BAR, joints).scale


def link_ratio(six_lengths: Reals) -> Reals:
    """The longest of the four links and the mean arm, over the shortest link."""
    links = six_lengths[..., :4]
    found: Reals = np.maximum(links.max(axis=-1), six_lengths[..., 4:].mean(axis=-1)) / links.min(axis=-1)
    return found


def branch(joints: Points) -> Reals:
    """+1 where pin_b is on or to the left of the ray from pin_a to ground_b, else -1."""
    return np.where(cross(joints[..., 3] - joints[..., 1], joints[..., 2] - joints[..., 1]) < 0, -1.0, 1.0)


def move(joints: Points, turns: Reals) -> Poses:
    return Machine(FOUR_BAR, joints).move(turns)


def posed(*tracks: Points) -> Poses:
    """From the five points' tracks."""
    return Poses(FOUR_BAR, dict(zip(JOINTS, tracks, strict=True)))


def split(joints: Points) -> Poses:
    """A batch of linkages as one pose each."""
    return Poses(FOUR_BAR, Machine(FOUR_BAR, joints).start)
