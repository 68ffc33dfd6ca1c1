"""A pipeline's own measures, seeds and algorithm."""

import numpy as np
import pytest
from plain_checks import assert_true_front, example, hurried
from plain_measures import trace
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

import optimiser
from fourbar import Linkage

PLACED = {"targets": {"size": 150, "deviation": 0.05}, "line": {"start": [500, 200], "end": [600, 200]}}


def test_an_own_measure_sees_the_users_coordinates_and_its_true_worst_is_reported():
    depth = optimiser.custom_measure("depth", lambda poses: np.abs(poses.pin_b.imag - 250), dimension="length")
    front = optimiser.solve(hurried(PLACED | {"objectives": ["depth"]}), measures=[depth], seed=2)
    assert_true_front(front)
    pin_b = trace(front[0].linkage, np.linspace(0, front[0].input_turn, 20001))[1]
    assert front[0].measures["depth"] == pytest.approx(np.abs(pin_b[:, 1] - 250).max(), abs=1e-6)
    heedless = optimiser.solve(hurried(PLACED | {"objectives": ["deviation"]}), measures=[depth])
    assert front[0].measures["depth"] < 0.5 * heedless[0].measures["depth"]
    assert front.seed == 2


def test_an_own_target_that_is_sometimes_nan():
    def rightness(poses):
        x = poses.ground_a[:, 0].real
        return np.where(poses.ground_a[:, 0].imag < 200, x, np.nan)

    measure = optimiser.custom_measure("rightness", rightness, better="more")
    problem = PLACED | {"objectives": ["deviation"], "targets": PLACED["targets"] | {"rightness": 700}}
    front = optimiser.solve(hurried(problem), measures=[measure])
    assert_true_front(front)
    assert front[0].linkage.ground_a.real >= 700
    assert front[0].linkage.ground_a.imag < 200


def test_own_seeds_are_searched_from():
    hoeken = Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.6, input_angle=90)
    # This family has one member, which cannot be driven by a crank.
    problem = hurried(
        example("half-turn", targets={"stroke": 100, "sweep": 180}), families=["three-cusps-folding"], refine=False
    )
    for seed in (hoeken, (hoeken, 180)):
        design = optimiser.solve(problem, seeds=[seed])[0]
        assert design.family == "user"
        assert design.measures["deviation"] == pytest.approx(0.09631 / 2, rel=1e-3)
    with pytest.raises(optimiser.InputError, match="a str cannot seed"):
        optimiser.solve(problem, seeds=["hoeken"])


def test_the_problem_runs_under_a_pymoo_algorithm():
    problem = optimiser.PymooProblem({"objectives": ["stroke", "deviation"], "targets": {"size": 50, "deviation": 0.1}})
    algorithm = NSGA2(pop_size=20, sampling=problem.seeds(20), repair=problem.repair())
    result = minimize(problem, algorithm, ("n_gen", 3), seed=1)
    front = problem.front(result.pop.get("X"))
    assert_true_front(front)
    # Refinement may gain any amount on three generations, but it loses little. F is in the problem's unit.
    assert 0 < 0.8 * -result.pop.get("F")[:, 0].min() < front.table.stroke.max()
    larger = optimiser.PymooProblem({"objectives": ["stroke", "deviation"], "targets": {"size": 500, "deviation": 1}})
    assert larger.evaluate(result.pop.get("X"))[0] == pytest.approx(10 * result.pop.get("F"))
    assert -result.pop.get("F")[:, 0].min() > 50
    wild = np.random.default_rng(0).uniform(problem.xl, problem.xu, (200, problem.n_var))
    assert all(np.isfinite(each).all() for each in problem.evaluate(np.vstack([wild, 0 * wild[:1]])))
    with pytest.raises(optimiser.InputError, match=r"result\.pop"):
        problem.front(None)
