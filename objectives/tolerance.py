"""What a workshop's errors do to the line: dimensions that are off, and pins that are slack.

The built linkage keeps ground_a, the direction of the ground link and the input's angles. Its tracer is marked out
along the coupler and across it. Slack reaches the tracer multiplied, pose by pose, by the amplification.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fourbar import Poses, motion
from fourbar.arrays import Indices, Reals, batches, dot
from fourbar.statics import reactions
from objectives.first_order import CORNERS, FirstOrder
from objectives.sampling import COARSE_SAMPLES, EXACT_SAMPLES, both_ways, nodes, peaks
from objectives.strip import offsets_in_strip, touching
from objectives.strokes import Strokes

# Samples, and the share of the worst build that another must reach on them to be looked at more closely.
# What the samples may hide falls fourfold as they double.
_SCREENS = (33, 0.95), (65, 0.9875)
_ALLOWANCE_SAMPLES = 257  # enough for a tenth of a per cent, and it is worked out for every design
_POSES_AT_ONCE = 30_000  # which bounds the memory where many builds are nearly the worst
# The secant method for the allowance.
_LAST_STEP = 0.01  # of the allowance: after so short a step, what is left is below a tenth of a per cent
_NEGLIGIBLE = 1e-5  # of the limit
_MOST_STEPS = 30


def built_deviation(strokes: Strokes) -> Reals:
    """The worst of the 64 ways for every dimension to be off by the whole tolerance."""
    each, given = np.ones(len(strokes.turn)), strokes.conditions
    tolerance, clearance = each * (given.tolerance or 0.0), each * (given.clearance or 0.0)
    if strokes.exact:
        return _worst_build(strokes, np.arange(len(each)), tolerance, clearance, EXACT_SAMPLES)[:, None]
    return FirstOrder.of(strokes).deviations(tolerance[:, None], clearance[:, None])


def allowance(strokes: Strokes) -> Reals:
    """For a search it goes on below zero, where the design itself is beyond the limit."""
    limit = strokes.conditions.max_deviation or 0.0
    if not strokes.exact:
        return FirstOrder.of(strokes).allowances(limit)
    estimate = FirstOrder.of(strokes.thinned(COARSE_SAMPLES)).allowances(limit).min(axis=-1)
    designed = both_ways(strokes.poses.tracer.imag, windows=1).max(axis=-1)

    def worst(rows: Indices, error: Reals) -> Reals:
        return _worst_build(strokes, rows, error, error, _ALLOWANCE_SAMPLES)

    # Slack alone adds at least its own size, since the pins together carry the whole side load.
    return largest_error(worst, designed, limit, estimate, np.full(len(designed), limit))[:, None]


def deviations_as_built(strokes: Strokes, errors: Reals, clearance: float, samples: int) -> Reals:
    """Of the first design, under each row of errors in its `motion.DIMENSIONS`. Infinite where it jams."""
    return np.asarray(_as_built(strokes, np.zeros(1, np.intp), errors[None], np.array([clearance]), samples)[0])


def largest_error(
    worst: Callable[[Indices, Reals], Reals], designed: Reals, limit: float, estimate: Reals, most: Reals
) -> Reals:
    """The error, up to `most`, with which the `worst` build of each design deviates by `limit`.

    By secants, with bisection wherever one leaves the bracket, as it does once a build jams.
    """
    found = np.zeros(len(designed))
    rows = np.flatnonzero(designed < limit * (1 - _NEGLIGIBLE))
    low, high, scale = np.zeros(len(rows)), most[rows], most / limit
    before, missed_before = low, designed[rows] - limit
    error = np.clip(np.nan_to_num(estimate[rows]), -missed_before * scale[rows] / 20, high)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        missed = worst(rows, error) - limit
        low, high = np.where(missed <= 0, error, low), np.where(missed <= 0, high, error)
        with np.errstate(all="ignore"):
            after = error - missed * (error - before) / (missed - missed_before)
        sound = (low <= after) & (after <= high) & np.isfinite(missed_before)
        found[rows] = np.where(sound, after, low)
        step = np.where(sound, np.abs(after - error), 10 * (high - low))
        going_on = step > _LAST_STEP * error + _NEGLIGIBLE * most[rows]
        state = rows, low, high, error, missed, np.where(sound, after, (low + high) / 2)
        rows, low, high, before, missed_before, error = (each[going_on] for each in state)
    return found


def _worst_build(strokes: Strokes, rows: Indices, tolerance: Reals, clearance: Reals, samples: int) -> Reals:
    errors = tolerance[:, None, None] * CORNERS
    found = _as_built(strokes, rows, errors, clearance, _SCREENS[0][0])
    for (_, share), (finer, _) in pairwise([*_SCREENS, (samples, 1.0)]):
        index, corner = np.nonzero(found >= share * found.max(axis=-1, keepdims=True))
        found = np.zeros(found.shape)
        closer = _as_built(strokes, rows[index], errors[index, corner, None], clearance[index], finer)
        found[index, corner] = closer[:, 0]
    return np.asarray(found.max(axis=-1))


def _as_built(strokes: Strokes, rows: Indices, errors: Reals, clearance: Reals, samples: int) -> Reals:
    """The deviation of each of `rows` under each of its own rows of `errors`."""
    step = max(_POSES_AT_ONCE // (errors.shape[1] * samples), 1)
    parts = batches(max(len(rows), 1), step)
    return np.concatenate([_moved_builds(strokes, rows[n], errors[n], clearance[n], samples) for n in parts])


def _moved_builds(strokes: Strokes, rows: Indices, errors: Reals, clearance: Reals, samples: int) -> Reals:
    joints, lengths = strokes.joints[rows, None], strokes.lengths[rows, None, :4]
    ground_a, pin_a, pin_b, ground_b, tracer = motion.split(joints)
    built = lengths + errors[..., :4]
    ground, crank, coupler, follower = np.moveaxis(built[..., None], -2, 0)
    turned = motion.unit(strokes.turn[rows, None, None] * nodes(samples))
    moved_a = ground_a + crank * (turned * (pin_a - ground_a) / lengths[..., 1:2])
    pivot = ground_a + ground * (ground_b - ground_a) / lengths[..., :1]
    moved_b = motion.close_dyad(moved_a, pivot, coupler, follower, motion.branch(joints)[..., None])
    cosine = motion.transmission_cosine(dot(pivot - moved_a, pivot - moved_a), coupler, follower)
    closes = (np.abs(cosine).max(axis=-1) <= 1) & (built.min(axis=-1) > 0)
    place = (tracer - pin_a) / (pin_b - pin_a) * lengths[..., 2:3] + errors[..., 4:5] + 1j * errors[..., 5:]
    path = moved_a + place / coupler * (moved_b - moved_a)
    offset, direction = path.imag, np.ones(1)
    if strokes.conditions.line is None:
        offset, tilt = offsets_in_strip(path.real, offset, touching(path.real, offset))
        direction = np.sign(1 + 1j * tilt)
    strayed = np.abs(offset) * direction.real
    if clearance.any():
        side_load = reactions(Poses(ground_a, moved_a, moved_b, pivot, path), 1j * direction)
        strayed += clearance[:, None, None] * side_load.at_both_pins
    worst = peaks(strayed, windows=1)[..., 0]
    return np.where(closes & ~np.isnan(worst), worst, np.inf)
