"""Errors in the six lengths, against building every wrong linkage and measuring it."""

import cmath
import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest
from plain_measures import narrowest_strip, trace

from fourbar import Linkage
from objectives import MEASURES, Conditions, measure_stroke
from objectives.strokes import Strokes

CORNERS = np.array(list(itertools.product((-1, 1), repeat=6)))
DESIGNS = {
    "bent coupler": (Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.5 + 0.7j, input_angle=110).moved(1j, 25), 140),
    "Watt": (Linkage(-4 + 1j, 1j, -1j, 4 - 1j, 0.4 + 0.1j).turned(15), -30),
    "Roberts": (Linkage(-2, -1 + 3j, 1 + 3j, 2, 0).turned(-8), 20),
    "flat coupler": (Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.6, input_angle=90), 180),
    "nearly flat coupler": (Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.6 + 0.01j, input_angle=90), 180),
}


def apex(start, end, from_start, from_end, side):
    """By the law of cosines. Where the two cannot meet, the nearest thing on the line through both."""
    base = abs(end - start)
    along = (from_start**2 + base**2 - from_end**2) / (2 * base)
    return start + (end - start) / base * complex(along, side * math.sqrt(max(from_start**2 - along**2, 0)))


def as_built(linkage, errors, tracer_side):
    ground, crank, coupler, follower, arm_a, arm_b = np.array(list(linkage.lengths.values())) + errors
    ground_a = linkage.ground_a
    ground_b = ground_a + cmath.rect(ground, cmath.phase(linkage.ground_b - ground_a))
    pin_a = ground_a + cmath.rect(crank, cmath.phase(linkage.pin_a - ground_a))
    pin_b = min(
        (apex(pin_a, ground_b, coupler, follower, side) for side in (1, -1)), key=lambda z: abs(z - linkage.pin_b)
    )
    tracer = apex(pin_a, pin_b, arm_a, arm_b, tracer_side)
    return SimpleNamespace(ground_a=ground_a, pin_a=pin_a, pin_b=pin_b, ground_b=ground_b, tracer=tracer)


def tracer_sides(linkage, tolerance):
    """A coupler that is flat to within the tolerance may come out bent either way."""
    height = ((linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)).imag * linkage.coupler
    return (1, -1) if abs(height) <= tolerance else (np.sign(height),)


def plain_deviation(linkage, turn, line):
    path = trace(linkage, np.linspace(0, turn, 501))[2]
    point, angle = ([line.point.real, line.point.imag], math.radians(line.angle)) if line else narrowest_strip(path)
    return np.abs((path - point) @ [-math.sin(angle), math.cos(angle)]).max()


@pytest.mark.parametrize("placed", [False, True], ids=["free line", "given line"])
@pytest.mark.parametrize("name", DESIGNS)
def test_it_is_the_worst_corner_and_nothing_between_the_corners_is_worse(name, placed):
    linkage, turn = DESIGNS[name]
    tolerance = 0.004
    line = measure_stroke(linkage, turn)[1] if placed else None
    found = measure_stroke(linkage, turn, Conditions(line=line, tolerance=tolerance))[0]["built_deviation"]

    def worst(errors):
        cases = itertools.product(errors * tolerance, tracer_sides(linkage, tolerance))
        return max(plain_deviation(as_built(linkage, *case), turn, line) for case in cases)

    assert found == pytest.approx(worst(CORNERS), rel=1e-4)
    # Clipping puts many of them on the faces and edges, where a curved response would peak.
    assert worst(np.random.default_rng(1).uniform(-2, 2, (60, 6)).clip(-1, 1)) <= found * (1 + 1e-6)


@pytest.mark.parametrize("name", DESIGNS)
def test_the_search_s_estimate_is_near_the_reported_figure(name):
    linkage, turn = DESIGNS[name]
    conditions = Conditions(tolerance=0.004)
    rough = Strokes.of(linkage.joints[None], np.radians([turn]), conditions, samples=49)
    reported = measure_stroke(linkage, turn, conditions)[0]["built_deviation"]
    assert MEASURES["built_deviation"].value(rough)[0] == pytest.approx(reported, rel=0.15)


def test_with_no_errors_it_is_the_deviation():
    found, _ = measure_stroke(*DESIGNS["bent coupler"], Conditions(tolerance=0.0))
    assert found["built_deviation"] == pytest.approx(found["deviation"], rel=1e-6)


def test_it_is_infinite_if_the_errors_can_jam_the_linkage():
    near_a_dead_centre = Linkage.from_lengths(4, 3, 2, 3, 0.1j, input_angle=80), 9.9
    assert measure_stroke(*near_a_dead_centre, Conditions(tolerance=1e-4))[0]["built_deviation"] < 0.1
    assert measure_stroke(*near_a_dead_centre, Conditions(tolerance=1e-2))[0]["built_deviation"] == math.inf
