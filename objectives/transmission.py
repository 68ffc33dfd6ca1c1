"""How squarely the links push on each other."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals, dot
from objectives.sampling import both_ways
from objectives.strokes import Strokes


def transmission(strokes: Strokes) -> Reals:
    """Acute angles in degrees. They go on below zero where the loop cannot close, which shows a search the way back."""
    if strokes.conditions.drive == "crank":
        ground, crank, coupler, follower = strokes.lengths[:, :4].T[..., None]
        gaps = ground + crank * np.array([-1, 1])
        return _degrees(motion.transmission_cosine(gaps * gaps, coupler, follower) * np.array([1, -1]))
    if strokes.conditions.drive == "rocker":
        return at_pin_b(strokes)
    return np.concatenate([at_pin_b(strokes), at_pin_a(strokes)], axis=-1)


def at_pin_b(strokes: Strokes) -> Reals:
    gap = strokes.poses.ground_b - strokes.poses.pin_a
    cosine = motion.transmission_cosine(dot(gap, gap), strokes.lengths[:, 2:3], strokes.lengths[:, 3:4])
    return _degrees(both_ways(cosine))


def at_pin_a(strokes: Strokes) -> Reals:
    gap = strokes.poses.ground_a - strokes.poses.pin_b
    cosine = motion.transmission_cosine(dot(gap, gap), strokes.lengths[:, 2:3], strokes.lengths[:, 1:2])
    angles = _degrees(both_ways(cosine))
    return np.maximum(angles, 0) if strokes.exact else angles


def _degrees(cosine: Reals) -> Reals:
    shortfall = (1 - cosine) / 2
    root = np.sqrt(np.abs(shortfall))
    angle: Reals = np.degrees(2 * np.where(shortfall < 0, -root, np.arcsin(np.minimum(root, 1))))
    return angle
