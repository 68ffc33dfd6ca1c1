import math

import numpy as np
import pytest
from hypothesis import given
from plain_measures import machine
from random_linkages import strokes

from fourbar import Line, Linkage
from objectives import MEASURES, Conditions, measure_stroke
from objectives.strokes import Strokes


@given(strokes())
def test_it_agrees_with_the_plain_way(stroke):
    linkage, turn, drive = stroke
    found, line = measure_stroke(linkage, turn, Conditions(drive))
    for name, value in machine(linkage, turn, drive, line).items():
        assert found[name] == pytest.approx(value, rel=1e-4, abs=2e-3 * linkage.size * (name == "pivot_gap")), name


def test_the_lambda_linkage_by_hand():
    """The crank's circle reaches down to -1, and the tracer rises to sqrt 24."""
    linkage = Linkage.from_lengths(2, 1, 2.5, 2.5, 5, input_angle=90)
    found, _ = measure_stroke(linkage, 180, Conditions("crank", Line(4j, 0)))
    assert found["height"] == pytest.approx(1 + math.sqrt(24))
    assert found["pivot_gap"] == pytest.approx(math.sqrt(24) / 5)  # from the coupler, with the crank towards it


@pytest.mark.parametrize("samples", [17, 1537])
def test_a_link_that_sweeps_over_a_pivot_between_two_samples_is_seen(samples):
    long_input = Linkage.from_lengths(1, 3, 3, 3, 1.5 + 1j, input_angle=-11)
    batch = Strokes.of(long_input.machine[None], np.radians([37]), Conditions(), samples)
    assert MEASURES["pivot_gap"].value(batch)[0] <= 0
