"""The triangle of a dyad, and directions from angles, on batches."""

import numpy as np

from fourbar.arrays import Points, Reals, dot

TINY = 1e-300


def close_dyad(start: Points, end: Points, first: Reals, second: Reals, side: Reals) -> Points:
    """The pin that is `first` from `start` and `second` from `end`, to the left of start-end where `side` is +1.

    Where the two cannot meet it lies on the line through both, so that an optimiser sees finite numbers.
    """
    gap = end - start
    inverse = 1 / (dot(gap, gap) + TINY)
    along, height = (first * first - second * second) / 2 * inverse, first * first * inverse
    along += 0.5
    height -= along * along
    height = side * np.sqrt(np.maximum(height, 0))
    pin = np.empty_like(height, complex)
    pin.real, pin.imag = along, height
    pin *= gap
    pin += start
    return pin


def unit(angles: Reals) -> Points:
    """exp(i angles), from one tangent: several times faster than the complex exponential."""
    half = np.tan(0.5 * angles)
    twice_cos_squared = 2 / (1 + half * half)
    turned = np.empty_like(half, complex)
    np.subtract(twice_cos_squared, 1, out=turned.real)
    np.multiply(half, twice_cos_squared, out=turned.imag)
    return turned


def transmission_cosine(gap_squared: Reals, coupler: Reals, follower: Reals) -> Reals:
    """Cosine of the angle at pin_b, given the square of pin_a to ground_b. Beyond ±1 the loop cannot close."""
    cosine: Reals = (coupler * coupler + follower * follower - gap_squared) / (2 * coupler * follower)
    return cosine
