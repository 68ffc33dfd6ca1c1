"""The batched minimax solver, against SciPy's on the same programme."""

import numpy as np
import pytest
from scipy.optimize import minimize

import optimiser
from fourbar import Linkage
from optimiser.search.given import row_of
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import BRIEF, PRECISE
from optimiser.search.refinement.quadratic import Prices, cheapest_steps
from optimiser.search.refinement.refine import refine
from problems import read_problem

HOEKEN = Linkage.from_lengths(44, 20, 56, 56, 112, input_angle=90)


def model_and_start(**targets):
    model = Model.of(read_problem({"drive": "crank", "objectives": ["deviation"], "targets": targets}))
    return model, row_of(model, HOEKEN.machine, 180, "user")


@pytest.mark.parametrize("seed", range(4))
def test_a_step_is_the_one_that_slsqp_finds_even_where_constraints_clash(seed):
    rng = np.random.default_rng(seed)
    terms, slopes, own = 0.1 * rng.normal(size=12), rng.normal(size=(12, 3)), np.arange(12) < 4
    step = cheapest_steps(terms[None], slopes[None], own, Prices(*np.array([[2.0], [1], [4], [120]])))[0]

    def cost(z):
        return z[:3] @ z[:3] + z[3] + z[3] ** 2 / 2 + 4 * z[4] + 60 * z[4] ** 2

    def slack(z):
        return np.append(np.where(own, z[3], z[4]) - terms - slopes @ z[:3], z[4])

    found = minimize(cost, np.ones(5), method="SLSQP", constraints={"type": "ineq", "fun": slack}, tol=1e-13)
    assert step == pytest.approx(found.x[:3], abs=1e-5)


def test_hoekens_linkage_is_refined_to_an_even_ripple_whatever_shares_its_batch():
    model, start = model_and_start(stroke=100, sweep=180, transmission=30)
    jolted, broken = start * (1 + 0.01 * np.sin(np.arange(len(start)))), np.full(len(start), np.nan)
    with np.errstate(all="ignore"):
        first, none, second = refine(
            model, np.array([start, broken, jolted]), Subproblems.plain(model)[[0] * 3], PRECISE
        )
    assert none is None
    design, deviation = first.design, first.design.measures["deviation"]
    assert second.design.measures["deviation"] == pytest.approx(deviation, rel=1e-6)
    assert deviation < 0.048  # which Hoeken's own proportions give
    offsets = design.linkage.poses(np.linspace(0, design.input_turn, 4001)).tracer.imag
    touches = np.sign(offsets[np.abs(offsets) > 0.999 * deviation])
    assert np.count_nonzero(np.diff(touches)) >= 5
    assert first.gaining == second.gaining == 0


def test_a_solve_that_is_cut_short_is_still_feasible_and_says_that_it_was_gaining():
    model, start = model_and_start(stroke=100, sweep={"min": 100, "max": 180})
    with np.errstate(all="ignore"):
        (brief,), (whole,) = (refine(model, start[None], Subproblems.plain(model), care) for care in (BRIEF, PRECISE))
    assert brief.feasible
    assert brief.gaining > 0
    assert whole.design.measures["deviation"] < brief.design.measures["deviation"]


def test_steep_constraints_that_clash_still_get_the_step_that_misses_them_least():
    """Two planes face each other with no room between; so the best step is to the middle, whatever else it does."""
    rng, count = np.random.default_rng(0), 200
    steep = 1e5 * rng.normal(size=(count, 1, 6))
    jacobian = np.concatenate([np.zeros((count, 1, 6)), steep, -steep, rng.normal(size=(count, 8, 6))], axis=1)
    terms = np.tile([0, 3e-3, -1e-3, *[-1] * 8], (count, 1))
    prices = Prices(*np.outer([1, 0, 0, 1e9], np.ones(count)))
    steps = cheapest_steps(terms, jacobian, np.arange(11) < 1, prices)
    assert (terms + (jacobian @ steps[..., None])[..., 0])[:, 1:3] == pytest.approx(1e-3, rel=1e-2)


@pytest.mark.parametrize("seed", [2, 4])
def test_a_limit_on_a_range_does_not_halt_refinement(seed):
    """Several peaks and troughs of the speed are level at this optimum, which other searches have found too."""
    targets = {"stroke": 150, "sweep": 125, "speed_variation": 0.025, "transmission": 25}
    problem = {"drive": "crank", "objectives": ["deviation"], "targets": targets, "search": {"workers": 1}}
    assert optimiser.solve(problem, seed=seed)[0].deviation == pytest.approx(1.378, rel=1e-3)
