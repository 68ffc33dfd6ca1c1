"""The six-bar whose platform, hung from the tracer, moves without turning.

A third hole in the input drives a link that keeps a fixed angle and ratio to the follower. Its far end then draws a
copy of the tracer's path, at a constant offset.
"""

from fourbar.arrays import Points
from fourbar.errors import LinkageError
from fourbar.linkage import Linkage
from fourbar.motion import Poses, split

LEVEL_JOINTS = ("level_pin", "level_end")
LEVEL_COORDINATES = tuple(f"{joint}_{axis}" for joint in LEVEL_JOINTS for axis in "xy")
# The joints at the two ends of each added bar, counting on from the four-bar's five.
LEVEL_BARS = {"ground_a_to_level_pin": (0, 5), "pin_a_to_level_pin": (1, 5), "level_link": (5, 6), "platform": (4, 6)}
_ON_PIN = 1e-9  # of the coupler: an arm this short is only rounding


def level_joints(poses: Poses) -> tuple[Points, Points]:
    """The third hole in the input, and the platform's other hole. It takes a batch."""
    ground_a, pin_a, pin_b, ground_b, tracer = poses
    place = (tracer - pin_a) / (pin_b - pin_a)
    return pin_a - place * (pin_a - ground_a), tracer - place * (ground_b - ground_a)


def level_points(linkage: Linkage) -> dict[str, complex]:
    """The two added joints by name, in this pose."""
    return {name: joint.item() for name, joint in zip(LEVEL_JOINTS, level_joints(split(linkage.joints)), strict=True)}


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
