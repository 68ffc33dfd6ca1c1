"""What errors in the six lengths do to the line.

The built linkage keeps ground_a, the direction of the ground link and the input's angles. If the errors
leave a flat coupler's arms too short to meet, the tracer stays on the coupler's line. A tracer designed
within the tolerance of that line may be built on either side of it, and the worse side counts.
"""

import itertools

import numpy as np

from fourbar import motion
from fourbar.arrays import Flags, Points, Reals, cross, dot
from objectives.sampling import both_ways, nodes, peaks
from objectives.strip import narrowest_strip
from objectives.strokes import Strokes

_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=6)))
_SCREENING_SAMPLES = 49
_FINAL_SAMPLES = 385
_FINALISTS = 6


def built_deviation(strokes: Strokes) -> Reals:
    """The worst of the 64 ways for every length to be off by the whole tolerance."""
    errors = _CORNERS * (strokes.conditions.tolerance or 0.0)
    if not strokes.exact:
        return _estimate(strokes, errors)
    rough = deviations_as_built(strokes, errors, _SCREENING_SAMPLES)
    return deviations_as_built(strokes, errors[np.argsort(-rough, axis=-1)[:, :_FINALISTS]], _FINAL_SAMPLES)


def deviations_as_built(strokes: Strokes, errors: Reals, samples: int = _FINAL_SAMPLES) -> Reals:
    """The deviation of each design (rows) under each row of six `errors` (columns); infinite where it would jam."""
    built = strokes.lengths[:, None, :] + errors
    pin_a, pin_b, closes = _pins(strokes, built, samples)
    path = pin_a[:, :, None] + _tracer_on_coupler(strokes, built) * (pin_b - pin_a)[:, :, None]
    free = strokes.conditions.line is None
    deviation = narrowest_strip(path)[2] if free else both_ways(path.imag, windows=1).max(axis=-1)
    return np.where(closes, deviation.max(axis=-1), np.inf)


def _estimate(strokes: Strokes, errors: Reals) -> Reals:
    """For the search: the envelope of all corners, each free line levelled by least squares rather than minimax."""
    built = strokes.lengths[:, None, :] + errors
    samples = min(strokes.samples // 2 + 1, _SCREENING_SAMPLES)
    # The last two errors are the arms', which leave the motion of the pins alone.
    pin_a, pin_b, _ = _pins(strokes, built[:, ::4], samples)
    place, coupler = _tracer_on_coupler(strokes, built).reshape(len(built), 16, -1, 1), (pin_b - pin_a)[:, :, None]
    offset = pin_a.imag[:, :, None] + place.real * coupler.imag + place.imag * coupler.real
    offset = offset.reshape(len(built), -1, samples)
    if strokes.conditions.line is None:
        x = strokes.poses.tracer.real[:, :: (strokes.samples - 1) // (samples - 1)]
        x = x - x.mean(axis=-1, keepdims=True)
        offset -= (offset @ (x / (np.sum(x * x, axis=-1, keepdims=True) + 1e-300))[..., None]) * x[:, None]
        offset -= (offset.max(axis=-1, keepdims=True) + offset.min(axis=-1, keepdims=True)) / 2
    return np.concatenate([peaks(offset.max(axis=1), 12), peaks(-offset.min(axis=1), 12)], axis=-1)


def _pins(strokes: Strokes, built: Reals, samples: int) -> tuple[Points, Points, Flags]:
    ground_a, pin_a, _, ground_b, _ = motion.split(strokes.joints[:, None, :])
    ground, crank, coupler, follower = np.moveaxis(built[..., :4, None], -2, 0)
    turned = motion.unit(strokes.turn[:, None, None] * nodes(samples))
    moved_a = ground_a + crank * (turned * (pin_a - ground_a) / np.abs(pin_a - ground_a))
    pivot = ground_a + ground * (ground_b - ground_a) / np.abs(ground_b - ground_a)
    moved_b = motion.close_dyad(moved_a, pivot, coupler, follower, motion.branch(strokes.joints)[:, None, None])
    cosine = motion.transmission_cosine(dot(pivot - moved_a, pivot - moved_a), coupler, follower)
    return moved_a, moved_b, (np.abs(cosine).max(axis=-1) <= 1) & (built[..., :4].min(axis=-1) > 0)


def _tracer_on_coupler(strokes: Strokes, built: Reals) -> Points:
    """With pin_a at 0 and pin_b at 1. Axes: design, errors, side (two if any coupler is flat), and one for poses."""
    _, pin_a, pin_b, _, tracer = strokes.joints.T
    height = (cross(pin_b - pin_a, tracer - pin_a) / strokes.lengths[:, 2])[:, None, None]
    side = np.where(height < 0, -1.0, 1.0)
    flat = np.abs(height) <= (strokes.conditions.tolerance or 0.0)
    if flat.any():
        side = np.concatenate([side, np.where(flat, -side, side)], axis=-1)
    arm_a, arm_b = built[..., 4:5] / built[..., 2:3], built[..., 5:6] / built[..., 2:3]
    return motion.close_dyad(np.zeros(1), np.ones(1), arm_a, arm_b, side)[..., None]
