"""Forces in a linkage held still against a force at its tracer. No friction, no weight."""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals, cross
from fourbar.motion import Poses


class Reactions(NamedTuple):
    torque: Reals
    """What the drive applies to the input, counter-clockwise positive."""
    at_pin_a: Points
    """The force of the input on the coupler; ground_a carries the same."""
    at_pin_b: Points
    """The force of the follower on the coupler; ground_b carries the same."""

    @property
    def at_both_pins(self) -> Reals:
        """The sizes of the two forces, added."""
        return np.asarray(np.abs(self.at_pin_a) + np.abs(self.at_pin_b))


def reactions(poses: Poses, force: Points | complex) -> Reactions:
    """Balance the coupler: the follower is pinned at both ends, so it pushes only along itself."""
    load = np.asarray(force)
    follower = poses.pin_b - poses.ground_b
    leverage = cross(poses.pin_b - poses.pin_a, follower)
    floor = 1e-14 * np.abs(follower) ** 2  # keeps a dead centre finite
    at_pin_b = -cross(poses.tracer - poses.pin_a, load) * leverage / (leverage**2 + floor**2) * follower
    at_pin_a = -load - at_pin_b
    return Reactions(cross(poses.pin_a - poses.ground_a, at_pin_a), at_pin_a, at_pin_b)
