"""Fronts of several objectives: true, non-dominated, evenly spread, and the same for a seed."""

import moocore
import numpy as np
import pytest
from plain_checks import assert_true_front, example, quickly

from fourbar.synthesis import FAMILIES
from optimiser.search.pareto.selection import evenly, most_enlarging, non_dominated

SMALL = {"targets": {"stroke": 100, "deviation": 0.05}}


@pytest.mark.parametrize(
    ("drive", "algorithm"), [("crank", "nsga2"), ("rocker", "nsga3"), ("tracer", "sms-emoa")], ids=str
)
def test_a_stroke_and_a_deviation_are_a_whole_problem(drive, algorithm):
    front = quickly(SMALL | {"drive": drive}, max_designs=25, algorithm=algorithm)
    assert_true_front(front)
    table = front.table
    assert len(front) == 25
    assert set(table.family) <= set(FAMILIES)
    assert table.stroke.max() > 250
    assert table.transmission.max() > 60
    # Deviation runs from what is enough to what is allowed, with no decade left out.
    decades = np.log10(np.sort(table.deviation))
    assert decades[[0, -1]] == pytest.approx(np.log10([2e-4, 0.05]), abs=0.01)
    assert np.diff(decades).max() < 0.5
    assert not table[["line_x", "line_y", "line_angle"]].to_numpy().any()
    # Mirror twins would have the same lengths.
    assert len(table[["ground", "input", "coupler", "follower", "arm_a"]].round(4).drop_duplicates()) == 25


@pytest.mark.parametrize("algorithm", ["nsga3", "sms-emoa"])  # test_workers.py does the same for nsga2
def test_a_seed_gives_one_front_and_leaves_the_global_generator_alone(algorithm):
    problem = SMALL | {"objectives": ["stroke", "transmission"], "drive": "crank"}
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again = (quickly(problem, max_designs=4, algorithm=algorithm) for _ in range(2))
    assert first == again
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_four_objectives_with_a_load_and_obstacles():
    objectives = ["size", "coupler_rotation", "torque", "speed_variation"]
    front = quickly(example("gripper-finger", objectives=objectives), max_designs=12)
    assert_true_front(front)
    assert len(front) == 12


def test_a_design_that_gains_next_to_nothing_for_a_large_loss_counts_as_dominated():
    axes = np.array([[0.0, 1.0], [1.0, 1e-6], [0.2, 1e-5], [0.5, 0.5], [0.0, 1.0]])
    assert non_dominated(axes).tolist() == [0, 2]


def test_thinning_keeps_the_ends_and_evens_out_a_crowd():
    x = np.linspace(0, 1, 400) ** 3
    kept = x[evenly(np.column_stack([x, 1 - x]), 9)]
    assert kept == pytest.approx(np.linspace(0, 1, 9), abs=0.01)


def test_candidates_are_taken_by_the_volume_that_they_add():
    """The volume is counted in random points; moocore has the exact one."""
    rng = np.random.default_rng(0)
    points = np.abs(rng.normal(size=(60, 4)))
    points /= np.linalg.norm(points, axis=-1, keepdims=True)
    known, offered = np.vstack([np.eye(4), points[:5]]), points[5:]
    chosen = most_enlarging(offered, known, 6, rng)
    assert len(chosen) == 6
    for index in chosen:
        volumes = np.array([moocore.hypervolume(np.vstack([known, each]), ref=[1.05] * 4) for each in offered])
        gains = volumes - moocore.hypervolume(known, ref=[1.05] * 4)
        assert gains[index] > 0.85 * gains.max()
        known = np.vstack([known, offered[index]])
    assert len(most_enlarging(known + 0.1, known, 3, rng)) == len(most_enlarging(known[:0], known, 3, rng)) == 0
