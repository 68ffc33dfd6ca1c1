"""One island: pymoo evolves a population of seeds, and every offspring is settled on to a ridge before it is judged."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.survival import Survival
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.rnd import RandomSelection

from fourbar.arrays import Reals
from optimiser.search.evolution import operators as mutation
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import NEARLY_FEASIBLE, Aims, Candidates, distinct, levels_near
from optimiser.search.plan import Deadline, Plan
from optimiser.search.settle import settle

_IMMIGRANTS = 0.15


def evolve(
    model: Model, plan: Plan, first: Candidates, reserve: Reals, rng: np.random.Generator, deadline: Deadline
) -> tuple[Candidates, bool]:
    """Every candidate met, and whether all generations ran. `reserve` holds unused seeds, which trickle in.

    A pymoo member is a row of genes followed by its objectives, which steer the aims of its offspring.
    """
    repair = _Settle(model, plan.steps)
    members = np.hstack([first.rows, first.values])
    algorithm = _algorithm(model, plan.population)(
        pop_size=plan.population,
        sampling=Population.new(X=members),
        crossover=_SwapFollowers(model),
        mutation=_Mutate(model, reserve),
        eliminate_duplicates=False,
    )
    algorithm.mating.repair = repair  # Not the constructor's `repair`, which would settle the seeds again.
    algorithm.setup(_Judge(model), termination=NoTermination(), seed=int(rng.integers(2**32)), verbose=False)
    algorithm.next()
    for _ in range(plan.generations):
        if deadline.passed:
            break
        algorithm.next()
    return Candidates.join([first, *repair.met]), len(repair.met) >= plan.generations


def _algorithm(model: Model, population: int) -> Callable[..., Any]:
    name, objectives = model.problem.search.algorithm, len(model.goals)
    if objectives == 1:
        return lambda **given: GeneticAlgorithm(
            selection=RandomSelection(), survival=_BestOfEachBasin(model), advance_after_initial_infill=True, **given
        )
    if name == "nsga3":
        from pymoo.algorithms.moo.nsga3 import NSGA3
        from pymoo.util.reference_direction import das_dennis, get_partition_closest_to_points

        directions = das_dennis(get_partition_closest_to_points(population, objectives), objectives)
        # Its own tournament draws from an unseeded generator when violations tie.
        return lambda **given: NSGA3(directions, selection=RandomSelection(), **given)
    if name == "sms-emoa":
        from pymoo.algorithms.moo.sms import SMSEMOA

        return lambda **given: SMSEMOA(selection=RandomSelection(), **given)
    from pymoo.algorithms.moo.nsga2 import NSGA2

    return lambda **given: NSGA2(**given)


class _Judge(Problem):  # type: ignore[misc]
    def __init__(self, model: Model) -> None:
        several = len(model.goals) > 1
        super().__init__(n_var=model.width + len(model.goals), n_obj=len(model.goals), n_ieq_constr=int(several))
        self.model = model

    def _evaluate(self, members: Reals, out: dict[str, Reals], *_: Any, **__: Any) -> None:
        model = self.model
        found = Candidates.of(model, model.trial(members[:, : model.width]))
        if len(model.goals) == 1:
            out["F"] = found.scores(model, Aims.plain(model, 1), doubt=0.3)
            return
        costs = [goal.cost(column) for goal, column in zip(model.goals, found.values.T, strict=True)]
        out["F"] = np.column_stack(costs) + 2 * found.violation[:, None]
        out["G"] = found.shortfall(model) - NEARLY_FEASIBLE


class _SwapFollowers(Crossover):  # type: ignore[misc]
    def __init__(self, model: Model) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=0.1)
        self.model = model

    def _do(self, _: Problem, parents: Reals, *__: Any, **___: Any) -> Reals:
        children, width = parents.copy(), self.model.width
        for one, other in ((0, 1), (1, 0)):
            children[one, :, :width] = mutation.with_follower_of(
                self.model, parents[one, :, :width], parents[other, :, :width]
            )
        return children


class _Mutate(Mutation):  # type: ignore[misc]
    def __init__(self, model: Model, reserve: Reals) -> None:
        super().__init__()
        self.model, self.reserve = model, reserve

    def _do(self, _: Problem, members: Reals, *__: Any, random_state: np.random.Generator, **___: Any) -> Reals:
        model, rng = self.model, random_state
        rows = mutation.mutated(model, members[:, : model.width], rng)
        new = rng.random(len(rows)) < _IMMIGRANTS
        rows[new] = self.reserve[rng.integers(len(self.reserve), size=new.sum())]
        return np.hstack([rows, levels_near(model, members[:, model.width :], rng, spread=0.15)])


class _Settle(Repair):  # type: ignore[misc]
    def __init__(self, model: Model, steps: int) -> None:
        super().__init__()
        self.model, self.steps = model, steps
        self.met: list[Candidates] = []

    def _do(self, _: Problem, members: Reals, **__: Any) -> Reals:
        model = self.model
        settled = settle(model, members[:, : model.width], Aims.at(model, members[:, model.width :]), self.steps)
        self.met.append(settled)
        return np.hstack([settled.rows, settled.values])


class _BestOfEachBasin(Survival):  # type: ignore[misc]
    """With one objective, plain survival would fill the population with copies of the first good basin."""

    def __init__(self, model: Model) -> None:
        super().__init__(filter_infeasible=False)
        self.model = model

    def _do(self, _: Problem, population: Population, *__: Any, n_survive: int, **___: Any) -> Population:
        scores = population.get("F")[:, 0]
        signatures = genes.signature(population.get("X")[:, : self.model.width], self.model.oriented)
        # A rigid shape moves only by mutation, so there the best few must have most of the offspring.
        leaders = distinct(scores, signatures, n_survive // (8 if self.model.rigid else 2))
        return population[[*leaders, *(leaders[: len(leaders) // 2 + 1] * n_survive)][:n_survive]]
