"""What a workshop's errors do to the line: dimensions that are off, and pins that are slack.

The built linkage keeps ground_a, the direction of the ground link and the input's angles. Its tracer is marked out
along the coupler and across it. Slack reaches the tracer multiplied, pose by pose, by the amplification.
"""

import itertools

import numpy as np

from fourbar import Poses, motion
from fourbar.arrays import Indices, Reals, dot
from fourbar.statics import reactions
from objectives.sampling import EXACT_SAMPLES, FINE_SAMPLES, both_ways, nodes, peaks
from objectives.strip import offsets_from_best_line
from objectives.strokes import Strokes

DIMENSIONS = (*motion.LINKS, "along", "across")

_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=len(DIMENSIONS))))
_SCREENING_SAMPLES = 33
_CONTENDING = 0.95  # of the worst corner: screening may misjudge one by less than the rest
_ALLOWANCE_SAMPLES = 257  # enough for a tenth of a per cent, and it is worked out for every design
_WINDOWS = 12  # on each side of the line: one for each lobe of the ripple, and as many between
_BUILD_WINDOWS = 8  # fewer where each build has its own, or they would swamp the solver
# A search reads the allowance off a secant between two estimates.
_PROBE, _LEAST_PROBE = 0.15, 0.02  # of the first guess, which is seldom further out; and of the limit
_LEAST_RATE = 0.5  # of deviation to error; a lobe that grows more slowly is never the one that counts
# The secant method for the allowance.
_LAST_STEP = 0.01  # of the allowance: after so short a step, what is left is below a tenth of a per cent
_NEGLIGIBLE = 1e-5  # of the limit
_MOST_STEPS = 30


def built_deviation(strokes: Strokes) -> Reals:
    """The worst of the 64 ways for every dimension to be off by the whole tolerance."""
    each = np.ones(len(strokes.turn))
    tolerance, clearance = (
        each * (error or 0.0) for error in (strokes.conditions.tolerance, strokes.conditions.clearance)
    )
    if strokes.exact:
        return _worst_build(strokes, np.arange(len(each)), tolerance, clearance, EXACT_SAMPLES)[:, None]
    return _estimate(strokes, _effects(strokes), tolerance[:, None], clearance[:, None])


def allowance(strokes: Strokes) -> Reals:
    """For a search it goes on below zero, where the design itself is beyond the limit."""
    limit, effects = strokes.conditions.max_deviation or 0.0, _effects(strokes)
    rate = np.abs(effects).sum(axis=0) + strokes.side_load.at_both_pins
    terms = -np.concatenate([peaks((way * _offsets(strokes) - limit) / rate, _WINDOWS) for way in (1, -1)], axis=-1)
    if strokes.exact:
        return _largest_error(strokes, limit, terms.min(axis=-1))[:, None]
    if not _fits_each_build(strokes):
        return terms
    error = np.maximum(terms.min(axis=-1, keepdims=True), _LEAST_PROBE * limit)
    near, far = (_estimate(strokes, effects, each, each) for each in (error, error * (1 + _PROBE)))
    return np.asarray(error + (limit - near) / np.maximum((far - near) / (_PROBE * error), _LEAST_RATE))


def added_deviation(strokes: Strokes, tolerance: float, clearance: float) -> Reals:
    """To first order, the most that these errors add in each pose."""
    return np.asarray(tolerance * np.abs(_effects(strokes)).sum(axis=0) + clearance * strokes.side_load.at_both_pins)


def deviations_as_built(strokes: Strokes, errors: Reals, samples: int = 385) -> Reals:
    """Of the first design, under each row of errors in its `DIMENSIONS`, with slack pins. Infinite where it jams."""
    clearance = np.full(len(errors), strokes.conditions.clearance or 0.0)
    return _as_built(strokes, np.zeros(len(errors), np.intp), errors[:, None], clearance, samples)[:, 0]


def _effects(strokes: Strokes) -> Reals:
    """By dimension, design and pose: how far a unit error moves the tracer off the line, to first order.

    By virtual work, for a link that is the force along it under a unit side load. Without a given line a build is
    measured from its own, so the shift and the tilt that least squares finds are taken out.
    """
    ground_a, pin_a, pin_b, ground_b, tracer = strokes.poses
    _, at_pin_a, at_pin_b = strokes.side_load
    links = ground_b - ground_a, pin_a - ground_a, pin_b - pin_a, pin_b - ground_b
    ways = [link / length[:, None] for link, length in zip(links, strokes.lengths.T, strict=False)]
    forces = (dot(force, way) for force, way in zip((at_pin_b, at_pin_a, at_pin_b, at_pin_b), ways, strict=True))
    effects = np.stack([*forces, ways[2].imag, ways[2].real])
    if strokes.conditions.line is None:
        x = tracer.real - tracer.real.mean(axis=-1, keepdims=True)
        tilt = np.einsum("kij,ij->ki", effects, x) / (np.einsum("ij,ij->i", x, x) + 1e-300)
        effects -= effects.mean(axis=-1, keepdims=True) + tilt[..., None] * x
    return effects


def _offsets(strokes: Strokes) -> Reals:
    tracer = strokes.poses.tracer
    return (
        tracer.imag if strokes.conditions.line or strokes.exact else offsets_from_best_line(tracer.real, tracer.imag)[0]
    )


def _fits_each_build(strokes: Strokes) -> bool:
    """A line for each of 64 builds is too slow for ranking, but refinement needs it."""
    return strokes.conditions.line is None and strokes.samples >= FINE_SAMPLES


def _estimate(strokes: Strokes, effects: Reals, tolerance: Reals, clearance: Reals) -> Reals:
    """Terms of the built deviation, to first order in errors that are given as columns."""
    play = clearance * strokes.side_load.at_both_pins
    if not _fits_each_build(strokes):
        offsets, added = _offsets(strokes), tolerance * np.abs(effects).sum(axis=0) + play
        return np.concatenate([peaks(added + way * offsets, _WINDOWS) for way in (1, -1)], axis=-1)
    tracer = strokes.poses.tracer[:, None]
    moved = tracer.imag + _CORNERS @ (tolerance * effects).swapaxes(0, 1)
    offsets, _ = offsets_from_best_line(np.broadcast_to(tracer.real, moved.shape), moved)
    return peaks(np.abs(offsets) + play[:, None], _BUILD_WINDOWS).reshape(len(play), -1)


def _largest_error(strokes: Strokes, limit: float, estimate: Reals) -> Reals:
    """By secants, with bisection wherever one leaves the bracket, as it does once a build jams."""
    designed = both_ways(strokes.poses.tracer.imag, windows=1).max(axis=-1)
    found = np.zeros(len(designed))
    rows = np.flatnonzero(designed < limit * (1 - _NEGLIGIBLE))
    # Slack alone adds at least its own size, since the pins together carry the whole side load.
    low, high = np.zeros(len(rows)), np.full(len(rows), limit)
    before, missed_before = low, designed[rows] - limit
    error = np.clip(np.nan_to_num(estimate[rows]), -missed_before / 20, limit)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        missed = _worst_build(strokes, rows, error, error, _ALLOWANCE_SAMPLES) - limit
        low, high = np.where(missed <= 0, error, low), np.where(missed <= 0, high, error)
        with np.errstate(all="ignore"):
            after = error - missed * (error - before) / (missed - missed_before)
        sound = (low <= after) & (after <= high) & np.isfinite(missed_before)
        found[rows] = np.where(sound, after, low)
        going_on = np.where(sound, np.abs(after - error), 10 * (high - low)) > _LAST_STEP * error + _NEGLIGIBLE * limit
        state = rows, low, high, error, missed, np.where(sound, after, (low + high) / 2)
        rows, low, high, before, missed_before, error = (each[going_on] for each in state)
    return found


def _worst_build(strokes: Strokes, rows: Indices, tolerance: Reals, clearance: Reals, samples: int) -> Reals:
    errors = tolerance[:, None, None] * _CORNERS
    rough = _as_built(strokes, rows, errors, clearance, _SCREENING_SAMPLES)
    index, corner = np.nonzero(rough >= _CONTENDING * rough.max(axis=-1, keepdims=True))
    fine = np.zeros(rough.shape)
    fine[index, corner] = _as_built(strokes, rows[index], errors[index, corner, None], clearance[index], samples)[:, 0]
    return np.asarray(fine.max(axis=-1))


def _as_built(strokes: Strokes, rows: Indices, errors: Reals, clearance: Reals, samples: int) -> Reals:
    """The deviation of each of `rows` under each of its own rows of `errors`."""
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
    offset, direction = (path.imag, 1) if strokes.conditions.line else offsets_from_best_line(path.real, path.imag)
    strayed = np.abs(offset)
    if clearance.any():
        side_load = reactions(Poses(ground_a, moved_a, moved_b, pivot, path), 1j * direction)
        strayed += clearance[:, None, None] * side_load.at_both_pins
    return np.where(closes, peaks(strayed, windows=1)[..., 0], np.inf)
