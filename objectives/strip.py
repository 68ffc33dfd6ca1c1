"""The narrowest strip that holds a nearly straight path."""

import numpy as np

from fourbar.arrays import Indices, Points, Reals
from objectives.sampling import peaks

_STEPS = 12
_EXACT = 1e-9  # of a strip's height, which the samples give to about 1e-8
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
    rounding = 2e-16 * np.abs(chord[..., 0])

    left, right = _probe(x, y, -reach), _probe(x, y, reach)
    best = _probe(x, y, np.zeros_like(reach))
    latest = best
    for _ in range(_STEPS):
        tilt, height, slope = latest[:3]
        narrowing = slope * (1 + tilt * tilt) < height * tilt
        left, right = np.where(narrowing, latest, left), np.where(narrowing, right, latest)
        span = right[0] - left[0]
        step = (left[1] - right[1] + right[2] * span) / np.maximum(right[2] - left[2], 1e-300)
        step = np.clip(step, 1e-6 * span, (1 - 1e-6) * span)
        latest = _probe(x, y, left[0] + step)
        best = np.where(latest[3] < best[3], latest, best)
        # No strip is lower than where the flanks meet.
        if (latest[1] * (1 - _EXACT) - rounding <= left[1] + left[2] * step).all():
            break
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


def touching(x: Reals, y: Reals) -> Indices:
    """On a new last axis, the samples that hold the narrowest strip: a top and a bottom, for each flank of the V.

    This is for thousands of paths at once, which run roughly along +x. It closes in as `narrowest_strip` does, but
    sees nothing between samples, so each flank is straight: a rise less the tilt times a run.
    """
    shape, count = y.shape, y.shape[-1]
    x, y = (np.ascontiguousarray(each).reshape(-1, count) for each in (x, y))
    starts = np.arange(len(y)) * count
    found = starts + np.array([[count - 1], [0], [0], [count - 1]])
    rows, own_x, own_y = np.arange(len(y)), x, y  # of the paths that have not settled
    for _ in range(_STEPS):
        held_x, held_y = x.take(held := found[:, rows]), y.take(held)
        rise, run = held_y[::2] - held_y[1::2], held_x[::2] - held_x[1::2]
        tilt = (rise[0] - rise[1]) / np.maximum(run[0] - run[1], 1e-300)
        offsets = own_y - own_x * tilt[:, None]
        ends = starts[rows] + np.array([offsets.argmax(axis=-1), offsets.argmin(axis=-1)])
        (top, bottom), (top_x, bottom_x) = y.take(ends), x.take(ends)
        wider = top - bottom - tilt * (top_x - bottom_x) > (rise[0] - tilt * run[0]) * (1 + _SETTLED) + 1e-300
        if not wider.any():
            break
        np.copyto(held[:2], ends, where=wider & (top_x > bottom_x))
        np.copyto(held[2:], ends, where=wider & (top_x <= bottom_x))
        found[:, rows] = held
        if 2 * wider.sum() < len(rows):
            rows, own_x, own_y = rows[wider], own_x[wider], own_y[wider]
    return np.asarray((found - starts).T.reshape(*shape[:-1], 4))


def offsets_in_strip(x: Reals, y: Reals, touches: Indices) -> tuple[Reals, Reals]:
    """Each sample's height above the middle of the strip that `touching` found, and the tangent of its tilt."""
    held_x, held_y = (np.take_along_axis(each, touches, -1) for each in (x, y))
    flanks = np.array([[1.0], [-1], [-1], [1]])  # equally high at the tilt that is sought
    tilt = (held_y @ flanks) / np.maximum(held_x @ flanks, 1e-300)
    middle = (held_y[..., :1] + held_y[..., 1:2] - tilt * (held_x[..., :1] + held_x[..., 1:2])) / 2
    return y - x * tilt - middle, tilt
