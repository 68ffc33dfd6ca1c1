"""Roberts cognates: the two other four-bars that draw the same coupler curve."""

import numpy as np

from fourbar.arrays import Points
from fourbar.errors import LinkageError
from fourbar.linkage import Linkage


def cognate_joints(joints: Points) -> Points:
    """From (..., 5) joints to (..., 3, 5): each linkage, then its two cognates in the same pose.

    The first cognate's input turns with the original coupler, and its follower with the original follower.
    The second's input turns with the original input, and its follower with the original coupler.
    A coupler of no length gives rows that are not finite.
    """
    ground_a, pin_a, pin_b, ground_b, tracer = np.moveaxis(joints, -1, 0)
    with np.errstate(all="ignore"):
        shape = (tracer - pin_a) / (pin_b - pin_a)
        ground_c = ground_a + shape * (ground_b - ground_a)
        first = ground_a, ground_a + tracer - pin_a, ground_c + shape * (pin_b - ground_b), ground_c, tracer
        second = ground_c, ground_c + (1 - shape) * (pin_a - ground_a), ground_b + tracer - pin_b, ground_b, tracer
    return np.stack([joints, np.stack(first, axis=-1), np.stack(second, axis=-1)], axis=-2)


def cognates(linkage: Linkage) -> tuple[Linkage, Linkage]:
    """The two other linkages whose tracer draws the same curve, with the tracer where it is now.

    The second keeps the timing too: equal turns of the two inputs reach the same point.
    """
    if min(linkage.arm_a, linkage.arm_b) <= 1e-9 * linkage.coupler:
        raise LinkageError("a tracer on a pin draws a circle and has no cognates; move it off the pin")
    _, first, second = cognate_joints(linkage.joints)
    return Linkage.from_points(first), Linkage.from_points(second)
