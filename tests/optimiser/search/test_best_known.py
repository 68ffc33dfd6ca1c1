"""The search reaches the best figures known, and meets every demand along the continuous motion."""

import numpy as np
import pytest
from plain_checks import assert_true_front, example, quickly
from plain_goals import tracer_at


@pytest.mark.parametrize(
    ("drive", "transmission", "deviation", "best"),
    [("crank", 30, 1e-4, 1.136), ("rocker", 60, 1e-6, 0.524), ("tracer", 45, 1e-2, 2.733)],
)
def test_longest_strokes(drive, transmission, deviation, best):
    targets = {"size": 1, "deviation": deviation, "transmission": transmission}
    front = quickly({"drive": drive, "objectives": ["stroke"], "targets": targets})
    assert_true_front(front)
    assert len(front) == 1
    assert front[0].measures["stroke"] >= 0.99 * best
    assert all(other.measures["stroke"] <= front[0].measures["stroke"] * (1 + 1e-6) for other in front.alternatives)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_basin_that_is_hard_to_hit_at_a_fine_deviation(seed):
    """The next best basin has 0.547."""
    targets = {"size": 1, "deviation": 1e-6, "transmission": 30}
    front = quickly({"objectives": ["stroke"], "targets": targets}, effort="normal", seed=seed)
    assert_true_front(front)
    assert front[0].measures["stroke"] > 0.585


@pytest.mark.parametrize("seed", [1, 2])
def test_a_front_has_that_basin_at_its_finest_end(seed):
    """The next best basin has 0.547 at 1e-6, to which the sixth-power law brings each stroke. Few seeds miss."""
    targets = {"size": 1, "deviation": {"max": 1e-2, "enough": 1e-6}, "transmission": 15}
    problem = {"objectives": ["stroke", "deviation", "transmission"], "targets": targets}
    table = quickly(problem, effort="normal", max_designs=500, seed=seed).table
    assert len(table) == 500
    fine = table.query("deviation <= 2e-6 and transmission >= 25")
    assert (fine.stroke / (fine.deviation / 1e-6) ** (1 / 6)).max() > 0.575


def test_a_grid_on_which_every_neighbour_of_the_optimum_is_too_crooked():
    targets = {"size": 60, "deviation": 0.1}
    front = quickly({"drive": "crank", "objectives": ["stroke"], "targets": targets, "build": {"round_to": 0.5}})
    assert_true_front(front)
    assert front[0].measures["stroke"] > 110


@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("half-turn", 0.02914),
        ("beam-engine", 0.1903),
        ("robot-leg", 49.68),
        ("vertical-line", 3.073e-4),
    ],
)
def test_bundled_problems(name, best):
    front = quickly(example(name))
    assert_true_front(front)
    assert front[0].measures[front.problem.objectives[0]] <= 1.02 * best


def test_a_long_sweep_with_a_high_lift():
    targets = {"stroke": 150, "deviation": 1.5, "sweep": {"min": 190}, "lift": 50, "transmission": 25}
    front = quickly({"drive": "crank", "objectives": ["size"], "targets": targets})
    assert_true_front(front)
    assert front[0].measures["size"] <= 1.02 * 104.5


@pytest.mark.parametrize("name", ["axle-link", "luffing-crane", "dwell"])
def test_bundled_problems_of_other_kinds(name):
    assert_true_front(quickly(example(name), max_designs=5))


def test_the_bundled_pick_and_place_lifts_clear_and_sets_down():
    design = quickly(example("pick-and-place"), max_designs=1).recommended
    path = tracer_at(design.linkage, np.linspace(0, design.input_turn, 1001))
    assert path[[0, -1]] == pytest.approx([0, 100], abs=1)
    assert path.imag.min() > -1
    assert path.imag[abs(path.real - 50) < 25].min() > 33
    assert abs(abs(path.real[path.imag < 10] - 50) - 50).max() < 2  # Straight up, and straight down.
    assert design.measures["transmission"] >= 40
