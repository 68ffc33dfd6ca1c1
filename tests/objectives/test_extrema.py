"""Peaks between samples, and the narrowest strip, on curves whose answers are known."""

import cmath
import math

import numpy as np
import plain_measures
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev
from random_linkages import angles, generators, points

from objectives.sampling import EXACT_SAMPLES, both_ways, nodes, peaks, spread
from objectives.strip import narrowest_strip

X = 2 * nodes(EXACT_SAMPLES) - 1


@given(generators, st.sampled_from([1, 4, 8, 24]))
def test_the_extrema_of_a_ripple_are_found_between_the_samples(rng, windows):
    ripple = Chebyshev(rng.normal(size=7))
    turning = ripple.deriv().roots()
    true = ripple(np.clip([-1, 1, *turning[np.isreal(turning)].real], -1, 1))
    assert peaks(ripple(X), windows).max() == pytest.approx(true.max(), abs=2e-8 * np.ptp(true))
    assert both_ways(ripple(X), windows).max() == pytest.approx(np.abs(true).max(), abs=2e-8 * np.ptp(true))
    assert spread(ripple(X), windows).max() == pytest.approx(np.ptp(true), abs=2e-8 * np.ptp(true))


def test_no_peak_is_invented_beyond_the_ends_or_on_a_flat():
    assert peaks(np.array([[0, 3, 4.0], [1, 1, 1], [0, -1, 0], [0, 1, 2], [0, 2, 3.5]]))[:, 0] == pytest.approx(
        [4, 1, 0, 2, 3.5]
    )


@pytest.mark.parametrize("height", [1e-2, 1e-5, 1e-8])
@pytest.mark.parametrize("degree", range(2, 8))
def test_a_power_fits_the_strip_of_chebyshev_s_theorem(degree, height):
    """An even ripple cannot be levelled any further, however it is turned and moved."""
    direction = cmath.rect(1, 2.0)
    point, along, half_width = narrowest_strip((X + 1j * height * Chebyshev.basis(degree)(X)) * direction + 1 + 2j)
    assert half_width == pytest.approx(height, rel=1e-6)
    assert abs(along - direction) < 1e-4 * height + 1e-14
    assert abs(((point - 1 - 2j) / direction).imag) < 1e-4 * height


@pytest.mark.parametrize("half_angle", [0.01, 0.5, 1.2])
def test_an_arc_fits_a_strip_as_wide_as_its_sagitta(half_angle):
    assert narrowest_strip(np.exp(1j * half_angle * X))[2] == pytest.approx((1 - math.cos(half_angle)) / 2, rel=1e-9)


def test_a_straight_path_fits_a_strip_of_no_width():
    assert narrowest_strip(X + 2j) == pytest.approx((-1 + 2j, 1, 0), abs=1e-14)


@given(generators, st.floats(-7, -1.5), points, angles)
def test_no_edge_of_the_convex_hull_gives_a_narrower_strip(rng, decade, shift, rotation):
    ripple = 10**decade * Chebyshev(rng.normal(size=rng.integers(3, 8)))
    dense = np.cos(np.linspace(0, np.pi, 10_001))
    turn = cmath.rect(1, math.radians(rotation))
    point, along, half_width = narrowest_strip((X + 1j * ripple(X)) * turn + shift)
    offsets = (((dense + 1j * ripple(dense)) * turn + shift - point) / along).imag
    assert (offsets.min(), offsets.max()) == pytest.approx((-half_width, half_width), rel=1e-5)
    path = np.column_stack([dense, ripple(dense)])
    angle = plain_measures.narrowest_strip(path)[1]
    assert half_width == pytest.approx(np.ptp(path @ [-math.sin(angle), math.cos(angle)]) / 2, rel=1e-5)
