"""The narrowest strip that holds a nearly straight path."""

import numpy as np

from fourbar.arrays import Points, Reals
from objectives.sampling import peaks

_STEPS = 12
_SETTLED = 1e-7  # of a strip's height: all that another step could gain


def narrowest_strip(path: Points) -> tuple[Points, Points, Reals]:
    """Where the path's start falls on the strip's middle line, that line's direction, and the half-width.

    `path` has a last axis of an odd number of smoothly spaced samples. The strip's height, across the chord, is a
    convex and V-shaped function of its tilt, so each step tries the tilt where the two flanks would meet.
    """
    chord = path[..., -1:] - path[..., :1]
    along = np.exp(1j * np.angle(chord))
    local = (path - path[..., :1]) / along
    x, y = np.ascontiguousarray(local.real), np.ascontiguousarray(local.imag)
    reach = np.minimum(4 * np.ptp(y, axis=-1) / np.maximum(np.ptp(x, axis=-1), 1e-300), 1.5) + 1e-15

    left, right = _probe(x, y, -reach), _probe(x, y, reach)
    best = _probe(x, y, np.zeros_like(reach))
    latest = best
    for _ in range(_STEPS):
        tilt, height, slope = latest[:3]
        narrowing = slope * (1 + tilt * tilt) < height * tilt
        left, right = np.where(narrowing, latest, left), np.where(narrowing, right, latest)
        span = right[0] - left[0]
        step = (left[1] - right[1] + right[2] * span) / np.maximum(right[2] - left[2], 1e-300)
        latest = _probe(x, y, left[0] + np.clip(step, 1e-6 * span, (1 - 1e-6) * span))
        best = np.where(latest[3] < best[3], latest, best)
    tilt, _, _, width, middle = best
    turn = np.exp(1j * np.arctan(tilt))
    direction = along[..., 0] * turn
    return path[..., 0] + 1j * direction * middle * turn.real, direction, width / 2


def _probe(x: Reals, y: Reals, tilt: Reals) -> Reals:
    """The tilt (a tangent), the strip's height there, that height's slope, its width, and the height of its middle."""
    offset = y - x * tilt[..., None]
    (top, bottom), (top_x, bottom_x) = _highest(np.stack([offset, -offset]), x[None])
    return np.stack([tilt, top + bottom, bottom_x - top_x, (top + bottom) / np.hypot(1, tilt), (top - bottom) / 2])


def _highest(offset: Reals, x: Reals) -> tuple[Reals, Reals]:
    """The height of the highest peak, and its x, both read off the parabola through the samples round it."""
    heights = peaks(offset, offset.shape[-1] // 2)
    window = heights.argmax(axis=-1)[..., None]
    (before, middle, after), (x_before, x_middle, x_after) = (
        np.moveaxis(np.take_along_axis(trace, 2 * window + np.arange(3), -1), -1, 0) for trace in (offset, x)
    )
    slope = (after - before) / 2
    place = slope / np.maximum(np.maximum(2 * middle - after - before, np.abs(slope)), 1e-300)
    return heights.max(axis=-1), x_middle + place * (
        x_after - x_before + place * (x_after + x_before - 2 * x_middle)
    ) / 2


def offsets_from_best_line(x: Reals, y: Reals) -> tuple[Reals, Points]:
    """How far each sample is from the middle of the narrowest strip that holds the samples, and its direction.

    This is for thousands of paths at once, which run roughly along +x. It closes in as `narrowest_strip` does, but
    sees nothing between samples, so each flank of the V is straight: a rise and a run, lowest sample to highest.
    """
    shape, x, y = y.shape, x.reshape(-1, y.shape[-1]), y.reshape(-1, y.shape[-1])
    offsets, directions, unsettled = np.empty(y.shape), np.empty(len(y), complex), np.arange(len(y))
    forward = np.stack([y[:, -1] - y[:, 0], x[:, -1] - x[:, 0]])
    backward = -forward
    for steps_left in range(_STEPS, -1, -1):
        tilt = (forward[0] - backward[0]) / np.maximum(forward[1] - backward[1], 1e-300)
        offset, each = y - x * tilt[:, None], np.arange(len(y))
        top, bottom = offset.argmax(axis=-1), offset.argmin(axis=-1)
        high, low = offset[each, top], offset[each, bottom]
        going_on = (high - low > (forward[0] - tilt * forward[1]) * (1 + _SETTLED)) & bool(steps_left)
        done = ~going_on
        directions[unsettled] = np.sign(1 + 1j * tilt)
        offsets[unsettled[done]] = offset[done] - (high + low)[done, None] / 2
        if done.all():
            break
        flank = np.stack([y[each, top] - y[each, bottom], x[each, top] - x[each, bottom]])
        forward, backward = np.where(flank[1] > 0, flank, forward), np.where(flank[1] > 0, backward, flank)
        if done.any():
            x, y, unsettled = x[going_on], y[going_on], unsettled[going_on]
            forward, backward = forward[:, going_on], backward[:, going_on]
    return (offsets * directions.real[:, None]).reshape(shape), directions.reshape(*shape[:-1], 1)
