"""Hypothesis strategies for linkages and strokes."""

import cmath
import math

import numpy as np
from hypothesis import strategies as st
from plain_measures import smallest_angle, trace

from fourbar import Linkage

angles = st.floats(-180, 180)
points = st.builds(complex, st.floats(-100, 100), st.floats(-100, 100))
# Hypothesis favours round numbers, which make change points; a seed gives linkages in general position.
generators = st.integers(0, 2**32).map(np.random.default_rng)


def scattered(rng):
    """Five points anywhere, with fair proportions and away from a dead centre."""
    while True:
        linkage = Linkage.from_points(rng.uniform(-2, 2, (5, 2)))
        at_pin_b = cmath.phase((linkage.pin_b - linkage.pin_a) / (linkage.pin_b - linkage.ground_b))
        if linkage.link_ratio < 6 and abs(math.sin(at_pin_b)) > 0.3:
            return linkage


def keeps_clear_of_dead_centres(linkage, turn, degrees=10):
    try:
        pin_a, pin_b, _ = trace(linkage, np.linspace(0, turn, 361))
    except AssertionError:
        return False
    return smallest_angle(pin_b - pin_a, pin_b - [linkage.ground_b.real, linkage.ground_b.imag]) > degrees


linkages = generators.map(scattered)


@st.composite
def swings(draw):
    """A linkage and a turn, in degrees, that its input can make."""
    rng = draw(generators)
    linkage, turn = scattered(rng), rng.choice([-1, 1]) * rng.uniform(30, 360)
    while not keeps_clear_of_dead_centres(linkage, turn):
        turn *= 0.7
    return linkage, float(turn)


@st.composite
def strokes(draw, drives=("crank", "rocker", "tracer")):
    """A linkage, a turn and a drive, such that the tracer goes forwards and roughly straight."""
    rng, drive = draw(generators), draw(st.sampled_from(drives))
    while True:
        linkage, turn = scattered(rng), rng.choice([-1, 1]) * rng.uniform(20, 200)
        if not keeps_clear_of_dead_centres(linkage, 360 if drive == "crank" else turn):
            continue
        path = trace(linkage, np.linspace(0, turn, 181))[2] @ [1, 1j]
        if np.abs(np.angle(np.diff(path) / (path[-1] - path[0]))).max() < 1:
            return linkage, float(turn), drive
