"""A quick stand-in for a slow measure: a Gaussian process through the designs that have been measured."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar.arrays import Reals, as_xy
from fourbar.loading import Loading
from objectives.strokes import Strokes

_CONSTANT = 1e-6  # of the largest feature: one that varies less has only rounding to tell
# A prior on the logarithm of each length scale, in standard deviations of its feature: its mean, and its spread.
_LOG_REACH, _LOG_SPREAD = 2.0, 1.5
_LOG_REACHES = -3.0, 8.0
_LOG_NOISES = np.log(1e-7), np.log(0.3)  # of the variance. Less would put rounding noise in the search's slopes.
_FITS = 25  # of the likelihood; each fit carries on from the last


def features(strokes: Strokes) -> Reals:
    """By design: where its points are at the ends and the middle of its stroke, its lengths, turn and struts."""
    count, ends = len(strokes.turn), [0, strokes.samples // 2, -1]
    poses, topology = strokes.poses, strokes.poses.topology
    tracks = (poses[point] for point in topology.points)
    places = [strokes.placed(track[:, ends] if track.shape[-1] > 1 else track) for track in tracks]
    struts = (strokes.conditions.load or Loading()).struts.values()
    places += [strokes.placed(anchor) for strut in struts for anchor in strut.anchors(strokes.machine.poses)]
    pushes = [np.broadcast_to(each, (count, 1)) for strut in struts for each in (strut.preload, strut.rate)]
    turn = strokes.turn[:, None]
    return np.hstack([as_xy(np.hstack(places)).reshape(count, -1), strokes.machine.spans, turn, np.abs(turn), *pushes])


@dataclass(frozen=True, eq=False)
class Slope:
    """Stands in before anything is known. Making it best takes a design to some edge of what is allowed."""

    weights: Reals | float = 0.0

    def __call__(self, strokes: Strokes) -> Reals:
        found = features(strokes)
        return np.asarray(np.exp(np.arcsinh((found * self.weights).sum(axis=-1, keepdims=True))))


@dataclass(frozen=True, eq=False)
class Surrogate:
    """Matérn 5/2, with a length scale for each feature. Far from all that is known it gives their mean."""

    middle: Reals
    scales: Reals
    """A feature less its `middle`, times its scale, is in units of the kernel."""
    known: Reals
    weights: Reals
    mean: float
    logarithmic: bool
    settings: Reals
    """The logarithms of the length scales and the noise, for the next fit to start from."""

    @classmethod
    def fitted(cls, found: Reals, values: Reals, earlier: Self | None) -> Self:
        """By the largest marginal likelihood. `found` has the features of the designs that have these values."""
        from scipy.optimize import minimize

        logarithmic = bool(values.min() > 0)
        values = np.log(values) if logarithmic else values
        middle, spread, mean = found.mean(axis=0), found.std(axis=0), float(values.mean())
        standard = np.divide(1, spread, out=np.zeros(len(spread)), where=spread > _CONSTANT * np.abs(middle).max())
        start = earlier.settings if earlier else np.append(np.full(len(spread), _LOG_REACH), np.log(1e-3))
        bounds = [_LOG_REACHES] * len(spread) + [_LOG_NOISES]
        data = (found - middle) * standard, values - mean
        settings = minimize(_unlikelihood, start, data, "L-BFGS-B", True, bounds=bounds, options={"maxfun": _FITS}).x
        scales = standard * np.exp(-settings[:-1])
        known = (found - middle) * scales
        covariance = _kernel(known, known)[0] + np.exp(settings[-1]) * np.eye(len(known))
        return cls(middle, scales, known, np.linalg.solve(covariance, values - mean), mean, logarithmic, settings)

    def __call__(self, strokes: Strokes) -> Reals:
        values = self.mean + _kernel((features(strokes) - self.middle) * self.scales, self.known)[0] @ self.weights
        return np.asarray((np.exp(values) if self.logarithmic else values)[:, None])


def _kernel(points: Reals, known: Reals) -> tuple[Reals, Reals]:
    """And its slope against the squared distance."""
    squares = np.square(points).sum(axis=-1)[:, None] + np.square(known).sum(axis=-1) - 2 * points @ known.T
    distance = np.sqrt(np.maximum(squares, 0, out=squares))
    fading = np.exp(-distance)
    linear = (1 + distance) * fading
    return linear + squares * fading / 3, linear / -6


def _unlikelihood(settings: Reals, found: Reals, values: Reals) -> tuple[float, Reals]:
    """The negative logarithm of the posterior, with the variance at its best; and its gradient."""
    points, noise, count = found * np.exp(-settings[:-1]), np.exp(settings[-1]), len(values)
    kernel, slope = _kernel(points, points)
    covariance = kernel + noise * np.eye(count)
    weights = (inverse := np.linalg.inv(covariance)) @ values
    variance, unusual = values @ weights / count + 1e-300, (settings[:-1] - _LOG_REACH) / _LOG_SPREAD
    cost = (count * np.log(variance) + np.linalg.slogdet(covariance)[1] + unusual @ unusual) / 2
    by_entry = (inverse - np.outer(weights, weights) / variance) / 2
    by_square = by_entry * slope
    by_scale = -4 * (by_square.sum(axis=0) @ np.square(points) - (points * (by_square @ points)).sum(axis=0))
    return float(cost), np.append(by_scale + unusual / _LOG_SPREAD, noise * np.trace(by_entry))
