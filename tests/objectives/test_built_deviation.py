"""Errors in the dimensions and slack in the pins, against building every wrong linkage and measuring it."""

import itertools
import math

import numpy as np
import pytest
from plain_builds import as_built, worst_deviation

from fourbar import Line, Linkage
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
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


EITHER_LINE = pytest.mark.parametrize("placed", [False, True], ids=["free line", "given line"])


def worst_of(linkage, turn, line, errors, clearance):
    return max(worst_deviation(as_built(linkage, each), turn, line, clearance) for each in errors)


@EITHER_LINE
@pytest.mark.parametrize("clearance", [None, 0.003])
@pytest.mark.parametrize("name", DESIGNS)
def test_it_is_the_worst_corner_and_nothing_between_the_corners_is_worse(name, placed, clearance):
    linkage, turn = DESIGNS[name]
    tolerance = 0.004
    line = measure_stroke(linkage, turn)[1] if placed else None
    found = measure_stroke(linkage, turn, Conditions(line=line, tolerance=tolerance, clearance=clearance))[0][
        "built_deviation"
    ]

    def worst(errors):
        return worst_of(linkage, turn, line, errors * tolerance, clearance)

    assert found == pytest.approx(worst(CORNERS), rel=1e-4)
    # Clipping puts many of them on the faces and edges, where a curved response would peak.
    assert worst(np.random.default_rng(1).uniform(-2, 2, (60, 6)).clip(-1, 1)) <= found * (1 + 1e-6)


@pytest.mark.parametrize("name", DESIGNS)
def test_the_search_s_estimate_is_near_the_reported_figure(name):
    linkage, turn = DESIGNS[name]
    conditions = Conditions(tolerance=0.004, clearance=0.002, max_deviation=0.05)
    rough = Strokes.of(linkage.machine[None], np.radians([turn]), conditions, samples=49)
    reported = measure_stroke(linkage, turn, conditions)[0]
    for measure in ("built_deviation", "allowance"):
        assert max(MEASURES[measure].value(rough)[0], 0) == pytest.approx(reported[measure], rel=0.03)


def test_with_no_errors_it_is_the_deviation():
    found, _ = measure_stroke(*DESIGNS["bent coupler"], Conditions(tolerance=0.0))
    assert found["built_deviation"] == pytest.approx(found["deviation"], rel=1e-6)


def test_it_is_infinite_if_the_errors_can_jam_the_linkage():
    near_a_dead_centre = Linkage.from_lengths(4, 3, 2, 3, 0.1j, input_angle=80), 9.9
    assert measure_stroke(*near_a_dead_centre, Conditions(tolerance=1e-4))[0]["built_deviation"] < 0.1
    assert measure_stroke(*near_a_dead_centre, Conditions(tolerance=1e-2))[0]["built_deviation"] == math.inf


def test_a_stroke_that_cannot_be_measured_is_not_taken_for_a_straight_one():
    sound = Linkage.from_lengths(4, 3, 2, 3, 0.1j, input_angle=70).joints
    with np.errstate(all="ignore"):
        strokes = Strokes.of(
            Machine(FOUR_BAR, np.array([sound, sound])), np.array([0.1, 0.1]), Conditions(tolerance=1e-4)
        )
        strokes.poses.tracer[1] = np.nan
        found = MEASURES["built_deviation"].value(strokes)
    assert 0 < found[0] < found[1] == math.inf


def test_three_holes_in_one_bar():
    """Watt's linkage, drilled to 0.1 mm. Located by its two arms, its tracer would stray 2.62 mm."""
    watt = Linkage(-100 + 20j, 20j, -20j, 100 - 20j, 0)
    found, _ = measure_stroke(watt, 10, Conditions("tracer", Line(0j, 90), tolerance=0.1))
    assert found["built_deviation"] == pytest.approx(0.284, abs=5e-4)
    assert found["amplification"] == pytest.approx(1, abs=0.03)


@EITHER_LINE
@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize("times", [1.2, 5])
def test_the_allowance_just_uses_up_the_limit(name, placed, times):
    linkage, turn = DESIGNS[name]
    found, line = measure_stroke(linkage, turn)
    line, limit = line if placed else None, times * found["deviation"]
    allowance = measure_stroke(linkage, turn, Conditions(line=line, max_deviation=limit))[0]["allowance"]
    worst = worst_of(linkage, turn, line, CORNERS * allowance, allowance)
    assert worst - found["deviation"] == pytest.approx(limit - found["deviation"], rel=3e-3)


def test_there_is_no_allowance_beyond_the_limit_and_none_that_would_jam():
    linkage, turn = Linkage.from_lengths(4, 3, 2, 3, 0.1j, input_angle=80), 9.9
    deviation = measure_stroke(linkage, turn)[0]["deviation"]
    assert measure_stroke(linkage, turn, Conditions(max_deviation=0.99 * deviation))[0]["allowance"] == 0
    allowance = measure_stroke(linkage, turn, Conditions(max_deviation=1.0))[0]["allowance"]
    within, beyond = (
        measure_stroke(linkage, turn, Conditions(tolerance=error, clearance=error))[0]["built_deviation"]
        for error in (0.99 * allowance, 1.05 * allowance)
    )
    assert within < 1 < beyond
