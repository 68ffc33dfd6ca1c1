"""Where a stroke is sampled, and the extrema that lie between the samples."""

import math
from functools import cache, reduce

import numpy as np

from fourbar.arrays import Reals

# With `peaks`, this many samples give the extrema of a six-lobed ripple to about 1e-8 of its height.
EXACT_SAMPLES = 1537
FINE_SAMPLES = 49  # for a minimax solve, which needs each lobe's peak
COARSE_SAMPLES = 17  # for ranking: enough to see each lobe


@cache
def nodes(count: int) -> Reals:
    """Chebyshev points from 0 to 1. They crowd at the ends, as the ripples of a straight stroke do."""
    points: Reals = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    points.flags.writeable = False
    return points


def peaks(trace: Reals, windows: int = 4) -> Reals:
    """The highest value of a smooth trace in each of up to `windows` stretches of its last axis, of odd length.

    Each three samples carry a parabola, so a peak that falls between them is still found.
    """
    before, middle, after = trace[..., :-2:2], trace[..., 1::2], trace[..., 2::2]
    # mean + (bend + rise² / bend) / 4, in place: a search spends more time here than in any other function.
    mean, rise = before + after, after - before
    mean *= 0.5
    bend = middle - mean
    bend *= 4
    np.maximum(bend, np.abs(rise, out=rise), out=bend)  # At the rise, the vertex is on the higher end.
    bend += 1e-300
    highest: Reals = rise / bend
    highest *= rise
    highest += bend
    highest *= 0.25
    highest += mean
    count = highest.shape[-1]
    group = count // math.gcd(count, windows)
    if group > 8:
        return np.asarray(highest.reshape(*highest.shape[:-1], -1, group).max(axis=-1))
    return reduce(np.maximum, [highest[..., offset::group] for offset in range(group)])  # quicker on a short axis


def both_ways(trace: Reals, windows: int = 4) -> Reals:
    """The peaks of a trace, then those of its negative."""
    return np.concatenate([peaks(trace, windows), peaks(-trace, windows)], axis=-1)


def spread(trace: Reals, windows: int = 4) -> Reals:
    """Terms whose largest is the trace's range: each peak above each trough.

    A minimax solve needs every pair, since at its optimum several of each are level. For ranking it is enough to have
    each peak above the lowest trough, and the converse.
    """
    high, low = peaks(trace, windows), peaks(-trace, windows)
    if trace.shape[-1] >= FINE_SAMPLES:
        return np.asarray((high[..., None] + low[..., None, :]).reshape(*high.shape[:-1], -1))
    return np.concatenate([high + low.max(axis=-1, keepdims=True), low + high.max(axis=-1, keepdims=True)], axis=-1)


def shared(choices: Reals, rows: int) -> Reals:
    """What was worked out for the probed designs, such as where a strip touches, repeated for all their copies."""
    return choices if len(choices) == rows else np.concatenate([choices] * (rows // len(choices)))


def centred(errors: Reals) -> Reals:
    """With their zero set midway between the extremes."""
    return np.asarray(errors - (errors.max(axis=-1, keepdims=True) + errors.min(axis=-1, keepdims=True)) / 2)
