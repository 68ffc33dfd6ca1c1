"""How many decimals a design needs if it is to be made from printed dimensions."""

import math

import numpy as np

from fourbar import Linkage, motion
from fourbar.arrays import Points, Reals
from fourbar.linkage import tracer_on_coupler
from optimiser.results.design import Design

_SPOILAGE = 0.01  # the share of the deviation that printed dimensions may add to it
_MOST_DIGITS = 15
_EXACT = 1e-4  # of the size


def cutting_decimals(design: Design) -> int:
    """Decimal places at which a linkage made to the printed dimensions deviates at most 1% more than the design.

    Found by trial, for a linkage made from its coordinates, from its six lengths, or from its four links and
    `tracer_on_coupler`. Never fewer than give the size four digits.
    """
    magnitude = math.floor(math.log10(design.linkage.size))
    decimals = np.arange(max(3 - magnitude, 0), max(_MOST_DIGITS - magnitude, 1))
    with np.errstate(all="ignore"):  # Coarse rounding may leave a link no length; that trial just fails.
        made = _made_to(design.linkage, 10.0**decimals)
        errors = _errors(design, np.vstack([design.linkage.joints, made.reshape(-1, 5)]))
        strayed = np.abs(errors[1:] - errors[0]).reshape(*made.shape[:2], -1).max(axis=(0, 2))
    spoilt = np.flatnonzero(~(strayed <= _SPOILAGE * max(design.deviation, least_deviation(design))))
    return int(decimals[min(spoilt.max(initial=-1) + 1, len(decimals) - 1)])


def least_deviation(design: Design) -> float:
    """A few targets can be met exactly, which no workshop can do. This much is then allowed it."""
    goal, size = design.goal, design.linkage.size
    return _EXACT * size / goal.as_length(1.0, size) if goal else 0.0


def _errors(design: Design, joints: Points) -> Points:
    """Of these linkages, doing the design's job with its timing."""
    if (goal := design.goal) is None:
        return design.line.local(motion.move(joints, np.radians(np.linspace(0, design.input_turn, 65))).tracer).imag
    turn = np.full(len(joints), math.radians(design.input_turn))
    timing = np.tile(np.radians(design.followed().input_turns), (len(joints), 1))
    return goal.meet_as_built(joints - goal.origin, turn, timing).errors


def _made_to(linkage: Linkage, steps_per_unit: Reals) -> Points:
    """Joints of the linkage with rounded dimensions: by way of making it, then by grid."""

    def rounded(value: complex) -> Points:
        return np.round(value * steps_per_unit) / steps_per_unit

    from_coordinates = np.stack([rounded(joint) for joint in linkage.joints], axis=-1)
    ground, crank, coupler, follower, arm_a, arm_b = map(rounded, linkage.lengths.values())
    ground_a, offset = from_coordinates[:, 0], tracer_on_coupler(linkage)
    ground_b = ground_a + (linkage.ground_b - linkage.ground_a) * ground / linkage.ground
    pin_a = ground_a + (linkage.pin_a - linkage.ground_a) * crank / linkage.input
    pin_b = motion.close_dyad(pin_a, ground_b, coupler, follower, motion.branch(linkage.joints))
    tracers = (  # A tracer printed as 0 to the left of the coupler is put on its line, whatever the arms say.
        motion.close_dyad(pin_a, pin_b, arm_a, arm_b, np.sign(rounded(offset).imag)),
        pin_a + rounded(offset) * (pin_b - pin_a) / coupler,
    )
    return np.stack([from_coordinates, *(np.stack([ground_a, pin_a, pin_b, ground_b, t], axis=-1) for t in tracers)])
