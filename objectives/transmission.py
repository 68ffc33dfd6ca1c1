"""How squarely the links push on each other."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals, cross, dot
from objectives.sampling import both_ways
from objectives.strokes import Strokes


def transmission(strokes: Strokes) -> Reals:
    """Acute angles in degrees. They go on below zero where the loop cannot close, which shows a search the way back."""
    if strokes.conditions.drive != "tracer":
        return driven(strokes)
    return np.concatenate([driven(strokes), at_pin_a(strokes)], axis=-1)


def driven(strokes: Strokes) -> Reals:
    """At pin_b, over the motion. Where it is 0 the input is in a dead centre."""
    if strokes.conditions.drive == "crank":
        ground, crank, coupler, follower = strokes.lengths[:, :4].T[..., None]
        gaps = ground + crank * np.array([-1, 1])
        return _degrees(motion.transmission_cosine(gaps * gaps, coupler, follower) * np.array([1, -1]))
    return at_pin_b(strokes)


def at_pin_b(strokes: Strokes) -> Reals:
    """This angle grows with the input's angle from the ground link, so its extremes have a closed form."""
    joints, (ground, crank, coupler, follower) = strokes.joints, strokes.lengths[:, :4].T[..., None]
    start = np.angle((joints[:, 1] - joints[:, 0]) / (joints[:, 3] - joints[:, 0]))
    half = np.abs(strokes.turn[:, None]) / 2
    middle = np.abs((start + strokes.turn / 2 + np.pi) % (2 * np.pi) - np.pi)[:, None]
    # Least at the near end or on the ground line, and greatest at the far end or on it; each end counts for both.
    angles = middle + half * np.array([-1, 1, -1, -1, 1, 1])
    angles[:, 2], angles[:, 5] = np.maximum(angles[:, 2], 0), np.minimum(angles[:, 5], np.pi)
    gap_squared = ground * ground + crank * crank - 2 * ground * crank * np.cos(angles)
    return _degrees(motion.transmission_cosine(gap_squared, coupler, follower) * np.array([1, 1, 1, -1, -1, -1]))


def at_pin_a(strokes: Strokes) -> Reals:
    gap = strokes.poses.ground_a - strokes.poses.pin_b
    cosine = motion.transmission_cosine(dot(gap, gap), strokes.lengths[:, 2:3], strokes.lengths[:, 1:2])
    angles = _degrees(both_ways(cosine))
    if not strokes.exact:
        return angles
    lean = cross(gap, strokes.poses.pin_a - strokes.poses.pin_b)
    passes_zero = lean.min(axis=-1, keepdims=True) * lean.max(axis=-1, keepdims=True) < 0
    return np.where(passes_zero, 0.0, np.maximum(angles, 0))


def level_transmission(strokes: Strokes) -> Reals:
    """At level_end, which is the angle between follower and ground. For a search it goes on below zero."""
    if strokes.conditions.drive == "crank":  # The follower turns back where the crank is in line with the coupler.
        ground, crank, coupler, follower = strokes.lengths[:, :4].T[..., None]
        gaps = coupler + crank * np.array([-1, 1])
        angles = _degrees(motion.transmission_cosine(gaps * gaps, ground, follower) * np.array([1, -1]))
    else:
        poses = strokes.poses
        seen = (poses.pin_b - poses.ground_b) * np.conj(poses.ground_a - poses.ground_b)
        side = np.copysign(1, seen.imag.sum(axis=-1, keepdims=True))
        angles = 90 - both_ways(np.degrees(np.arctan2(seen.real, side * seen.imag)))
    return np.maximum(angles, 0 if strokes.exact else -np.inf)


def _degrees(cosine: Reals) -> Reals:
    shortfall = (1 - cosine) / 2
    root = np.sqrt(np.abs(shortfall))
    return np.asarray(np.degrees(2 * np.where(shortfall < 0, -root, np.arcsin(np.minimum(root, 1)))))
