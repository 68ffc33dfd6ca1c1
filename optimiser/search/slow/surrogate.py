"""A quick stand-in for a slow measure: a Gaussian process through the designs that have been measured."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar.arrays import Reals, as_xy
from fourbar.loading import Loading
from objectives import Measure
from objectives.strokes import Strokes

_CONSTANT = 1e-6  # of the largest feature: one that varies less has only rounding to tell
# A prior on the logarithm of each length scale, in standard deviations of its feature: its mean, and its spread.
_LOG_REACH, _LOG_SPREAD = 4.0, 3.0
_FIRST_REACH, _LOG_REACHES = 2.0, (-3.0, 8.0)
_NEAR_BEST = 0.1  # the share of the known designs that are
_NEAR = 0.7  # standard deviations in each feature, within which designs are alike
_LOG_NOISES = np.log(1e-7), np.log(0.3)  # of the variance. Less would put rounding noise in the search's slopes.
_FIRST_FITS, _LATER_FITS = 12, 6  # evaluations of the likelihood; each fit carries on from the last


def features(strokes: Strokes) -> Reals:
    """By design: where its points are at the ends and the middle of its stroke; its lengths, turn and struts.

    Each point's mean distance from each axis of the stroke's own frame is there too, as mirror images share it.
    """
    count, turn, start = len(strokes.turn), strokes.turn[:, None], strokes.machine.poses
    tracks = [strokes.poses[point][:, :: strokes.samples // 4] for point in start.topology.points]
    struts = (strokes.conditions.load or Loading()).struts.values()
    places = np.hstack([*(each[:, ::2] for each in tracks), *(end for it in struts for end in it.anchors(start))])
    distances = [np.sqrt(np.square(as_xy(each)).mean(axis=1)) for each in tracks]
    pushes = [np.broadcast_to(each, (count, 1)) for strut in struts for each in (strut.preload, strut.rate)]
    placed = as_xy(strokes.placed(places)).reshape(count, -1)
    return np.hstack([placed, *distances, strokes.machine.spans, turn, np.abs(turn), *pushes])


@dataclass(frozen=True, eq=False)
class Surrogate:
    """For each term of the measure, Matérn 5/2 with a length scale for each feature. Arrays are (design, ...)."""

    middle: Reals
    standard: Reals
    """A feature less its `middle`, times this, is in standard deviations; 0 for one that does not vary."""
    known: Reals
    """The features of the designs that it was fitted to, so scaled."""
    settings: Reals
    """The logarithms of the length scales, and last of the noise."""
    weights: Reals
    mean: Reals
    unit: float
    """Terms are fitted as arcsinh(term / unit): as they are near the best, and by their logarithms beyond."""
    hope: float
    """Added to that where nothing like a design is known, so that a search goes there."""

    @classmethod
    def fitted(cls, measure: Measure, found: Reals, terms: Reals, hope: float, earlier: Self | None) -> Self:
        """By the largest marginal likelihood, given the features `found`. `hope` is in standard deviations."""
        from scipy.optimize import minimize

        sound = np.isfinite(terms)  # A design that fails counts as the worst.
        terms = np.where(sound, terms, measure.worst(terms[sound]) if sound.any() else 0.0)
        unit = float(np.quantile(np.abs(terms).max(axis=-1), _NEAR_BEST)) or 1.0
        values, middle, spread = np.arcsinh(terms / unit), found.mean(axis=0), found.std(axis=0)
        standard = np.divide(1, spread, out=np.zeros(len(spread)), where=spread > _CONSTANT * np.abs(middle).max())
        start = earlier.settings if earlier else np.append(np.full(len(spread), _FIRST_REACH), np.log(1e-3))
        known, mean, bounds = (found - middle) * standard, values.mean(axis=0), [_LOG_REACHES] * len(spread)
        data, bounds = (known, values - mean), [*bounds, _LOG_NOISES]
        most = _LATER_FITS if earlier else _FIRST_FITS
        settings = minimize(_unlikelihood, start, data, "L-BFGS-B", True, bounds=bounds, options={"maxfun": most}).x
        points = known * np.exp(-settings[:-1])
        weights = np.linalg.solve(_kernel(points, points)[0] + np.exp(settings[-1]) * np.eye(len(known)), data[1])
        hope *= -measure.sign * measure.worst(values).std()
        return cls(middle, standard, known, settings, weights, mean, unit, hope)

    def __call__(self, strokes: Strokes) -> Reals:
        points, scales = (features(strokes) - self.middle) * self.standard, np.exp(-self.settings[:-1])
        values = self.mean + _kernel(points * scales, self.known * scales)[0] @ self.weights
        if self.hope:
            neighbours = np.exp(-_squares(points, self.known) / (_NEAR**2 * np.count_nonzero(self.standard)))
            values += self.hope / np.sqrt(1 + neighbours.sum(axis=-1, keepdims=True))
        return np.asarray(self.unit * np.sinh(values))


def _squares(points: Reals, known: Reals) -> Reals:
    """Of the distance from each to each."""
    squares = np.square(points).sum(axis=-1)[:, None] + np.square(known).sum(axis=-1) - 2 * points @ known.T
    return np.asarray(np.maximum(squares, 0, out=squares))


def _kernel(points: Reals, known: Reals) -> tuple[Reals, Reals]:
    """And its slope against the squared distance."""
    distance = np.sqrt(squares := _squares(points, known))
    fading = np.exp(-distance)
    linear = (1 + distance) * fading
    return linear + squares * fading / 3, linear / -6


def _unlikelihood(settings: Reals, known: Reals, values: Reals) -> tuple[float, Reals]:
    """The negative logarithm of the posterior, with the variance at its best; and its gradient."""
    points, noise, count = known * np.exp(-settings[:-1]), np.exp(settings[-1]), len(values)
    kernel, slope = _kernel(points, points)
    covariance = kernel + noise * np.eye(count)
    weights = (inverse := np.linalg.inv(covariance)) @ values
    variance, unusual = (values * weights).sum() / count + 1e-300, (settings[:-1] - _LOG_REACH) / _LOG_SPREAD
    cost = (count * np.log(variance) + np.linalg.slogdet(covariance)[1] + unusual @ unusual) / 2
    by_entry = (inverse - weights @ weights.T / variance) / 2
    by_square = by_entry * slope
    by_scale = -4 * (by_square.sum(axis=0) @ np.square(points) - (points * (by_square @ points)).sum(axis=0))
    return float(cost), np.append(by_scale + unusual / _LOG_SPREAD, noise * np.trace(by_entry))
