"""The extrema of a smooth function of one variable, found between samples."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals

Trace: TypeAlias = Callable[[Reals], Reals]

_SAMPLES = 1441
_MOST_PEAKS = 32  # more than any coupler curve has; the rest would be rounding
_ZOOM = np.linspace(-1, 1, 33)


def peak_places(trace: Trace, start: float, end: float) -> Reals:
    """Where each local maximum from `start` up to `end` is, the ends included."""
    places, step = np.linspace(start, end, _SAMPLES, retstep=True)
    values = np.concatenate([[-np.inf], trace(places), [-np.inf]])
    peaks = np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:]))
    best: Reals = places[peaks[np.argsort(values[peaks + 1])[-_MOST_PEAKS:]]]
    for zoom in range(4):
        near = np.clip(best[:, None] + step / 16**zoom * _ZOOM, start, end)
        best = near[np.arange(len(near)), trace(near.ravel()).reshape(near.shape).argmax(axis=1)]
    return best


def bounds(trace: Trace, start: float, end: float) -> tuple[float, float]:
    """The least and the greatest value from `start` up to `end`."""
    values = trace(np.concatenate([peak_places(trace, start, end), peak_places(lambda at: -trace(at), start, end)]))
    return float(values.min()), float(values.max())
