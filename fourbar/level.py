"""The six-bar whose platform, hung from the tracer, moves without turning.

A third hole in the input drives a link that keeps a fixed angle and ratio to the follower. Its far end then draws a
copy of the tracer's path, at a constant offset.
"""

from fourbar.arrays import Points
from fourbar.motion import Poses

LEVEL_JOINTS = ("level_pin", "level_end")


def level_joints(poses: Poses) -> tuple[Points, Points]:
    """The third hole in the input, and the platform's other hole. It takes a batch."""
    ground_a, pin_a, pin_b, ground_b, tracer = poses
    place = (tracer - pin_a) / (pin_b - pin_a)
    return pin_a - place * (pin_a - ground_a), tracer - place * (ground_b - ground_a)
