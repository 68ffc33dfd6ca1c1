"""The triangle of a dyad, and directions from angles, on batches."""

import numpy as np

from fourbar.arrays import Points, Reals, dot

TINY = 1e-300
_STEPS = 4096  # of a table round the circle: between them, three terms of a series are exact
_STEP, _CIRCLE = 2 * np.pi / _STEPS, np.exp(2j * np.pi * np.fft.fftfreq(_STEPS))
_ROUNDER = 1.5 * 2**52  # Adding this leaves the nearest whole number in the last bits, with no cast to warn of a NaN.


def close_dyad(start: Points, end: Points, first: Reals, second: Reals, side: Reals) -> Points:
    """The pin that is `first` from `start` and `second` from `end`, to the left of start-end where `side` is +1.

    Where the two cannot meet it lies on the line through both, so that an optimiser sees finite numbers.
    """
    gap = end - start
    inverse = 1 / (dot(gap, gap) + TINY**0.25)  # It is squared below, and a kite may close the gap exactly.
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
    """exp(i angles), from a table. On most processors NumPy takes sines one at a time, several times more slowly."""
    steps = np.asarray(np.multiply(angles, 1 / _STEP, dtype=float) + _ROUNDER)
    rest = angles - (steps - _ROUNDER) * _STEP
    square, turned = rest * rest, np.empty_like(steps, complex)
    turned.real, turned.imag = 1 + square * (square * (1 / 24) - 0.5), rest * (1 - square * (1 / 6))
    flat = turned.ravel("K")  # a view
    flat *= _CIRCLE.take(steps.ravel("K").view(np.int64) & (_STEPS - 1))
    return turned


def transmission_cosine(gap_squared: Reals, coupler: Reals, follower: Reals) -> Reals:
    """Cosine of the angle at pin_b, given the square of pin_a to ground_b. Beyond ±1 the loop cannot close."""
    cosine: Reals = (coupler * coupler + follower * follower - gap_squared) / (2 * coupler * follower)
    return cosine
