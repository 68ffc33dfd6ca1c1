"""The six-bar whose platform, hung from the tracer, moves without turning.

A third hole in the input drives a link that keeps a fixed angle and ratio to the follower. Its far end then draws a
copy of the tracer's path, at a constant offset.
"""

import numpy as np

from fourbar.errors import LinkageError
from fourbar.kernel import Machine
from fourbar.linkage import Linkage
from fourbar.topologies import FOUR_BAR, LEVEL

LEVEL_JOINTS = ("level_pin", "level_end")
LEVEL_COORDINATES = tuple(f"{joint}_{axis}" for joint in LEVEL_JOINTS for axis in "xy")
# The joints at the two ends of each added bar, counting on from the four-bar's five.
LEVEL_BARS = {"ground_a_to_level_pin": (0, 5), "pin_a_to_level_pin": (1, 5), "level_link": (5, 6), "platform": (4, 6)}
_ON_PIN = 1e-9  # of the coupler: an arm this short is only rounding


def with_platform(four_bars: Machine) -> Machine:
    """Adds the third hole in the input, and the platform's other hole."""
    ground_a, pin_a, pin_b, ground_b, tracer = four_bars.start.values()
    place = (tracer - pin_a) / (pin_b - pin_a)
    added = pin_a - place * (pin_a - ground_a), tracer - place * (ground_b - ground_a)
    return Machine(LEVEL, np.concatenate([four_bars.points, *added], axis=-1))


def without_platform(machine: Machine) -> Machine:
    return Machine(FOUR_BAR, machine.points[..., :5]) if machine.topology is LEVEL else machine


def level_points(linkage: Linkage) -> dict[str, complex]:
    """The two added joints by name, in this pose."""
    places = with_platform(linkage.machine).places
    return {name: places[name] for name in LEVEL_JOINTS}


def level_lengths(linkage: Linkage) -> dict[str, float]:
    """The four added distances between holes, by name."""
    joints = [*linkage.joints.tolist(), *level_points(linkage).values()]
    return {name: abs(joints[head] - joints[tail]) for name, (tail, head) in LEVEL_BARS.items()}


def check_platform(linkage: Linkage) -> None:
    if linkage.arm_a < _ON_PIN * linkage.coupler:
        raise LinkageError(
            "the tracer is on pin_a, so the level link and the platform would have no length; "
            "move the tracer, or leave level out"
        )
