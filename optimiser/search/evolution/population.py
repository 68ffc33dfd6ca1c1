"""The first population: the most promising of the screened seeds, settled."""

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.candidates import UNSETTLED, Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems, levels_near
from optimiser.search.plan import Plan
from optimiser.search.seeds.starts import screened
from optimiser.search.settle import settle

_BETTER_PART = 5  # levels are drawn from the best of this many parts of the pool, so that they are within reach
_LEVEL_SPREAD = 0.2  # and perturbed by this much of each objective's scale, to reach beyond the seeds
_GIVEN_PART = 3  # given seeds fill at most one place in this many, so that they cannot crowd out the rest
_RESERVE = 4  # seeds kept for each place, as immigrants


def first_population(
    model: Model, plan: Plan, given: Reals, count: int, rng: np.random.Generator
) -> tuple[Candidates, Reals]:
    """`count` members, among them some of `given` whatever their merit; and a reserve of the next best seeds."""
    pool = screened(model, plan, given, rng)
    if not len(pool):
        return pool, pool.rows
    subproblems = _first_subproblems(model, pool, count, rng)
    # Each takes the best of its own share of the pool, a tournament, which keeps more variety than the best overall.
    shares = np.array_split(rng.permutation(max(len(pool), count)) % len(pool), count)
    ranked = [share[pool[share].merits(model, subproblems[[n]], UNSETTLED).argsort()] for n, share in enumerate(shares)]
    rows = pool.rows[[order[0] for order in ranked]]
    given = given[rng.permutation(len(given))[: count // _GIVEN_PART]]
    rows[: len(given)] = given
    reserve = pool.rows[np.concatenate([order[:_RESERVE] for order in ranked])]
    return settle(model, rows, subproblems, plan.steps), reserve


def _first_subproblems(model: Model, pool: Candidates, count: int, rng: np.random.Generator) -> Subproblems:
    """Levels as varied as those of the better seeds, with deviation anywhere in its range."""
    order = pool.merits(model, Subproblems.plain(model), UNSETTLED).argsort(kind="stable")
    better = rng.choice(order[: len(pool) // _BETTER_PART + 1], count)
    levels = levels_near(model, pool.values[better], rng, _LEVEL_SPREAD)
    if model.deviation_index is not None:
        least = model.objectives[model.deviation_index].enough or model.max_deviation
        levels[:, model.deviation_index] = least * (model.max_deviation / least) ** rng.random(count)
    return Subproblems.at(model, levels)
