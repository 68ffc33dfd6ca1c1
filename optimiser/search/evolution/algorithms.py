"""The population, kept by pymoo: it chooses the parents and the survivors. Workers breed and settle the offspring."""

import threading
import warnings
from typing import Any

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.operators.selection.tournament import TournamentSelection

from fourbar.arrays import Reals
from optimiser.search.model.candidates import NEARLY_FEASIBLE, PARTLY_SETTLED, Candidates, best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems

_VIOLATION_PENALTY = 2  # among the nearly feasible, whom pymoo would otherwise rank by objectives alone
_PRESSURE = 3  # members in a tournament, with one objective
_FILTERS = threading.Lock()


class Breeder:
    """A member is a row of genes followed by its objectives, which steer the subproblems of its offspring."""

    def __init__(self, model: Model, size: int, seed: int) -> None:
        self._model, count = model, len(model.objectives)
        self._algorithm = _algorithm(model, size)
        problem = Problem(n_var=model.width + count, n_obj=count, n_ieq_constr=int(count > 1))
        self._algorithm.setup(problem, termination=NoTermination(), seed=seed, verbose=False)

    def admit(self, found: Candidates) -> None:
        """They compete with the members for their places."""
        model, members = self._model, np.hstack([found.rows, found.values])
        if len(model.objectives) == 1:
            merits = found.merits(model, Subproblems.plain(model), PARTLY_SETTLED)
            leaders = best_per_basin(merits, model.descriptors(found.rows), self._algorithm.pop_size)
            self._algorithm.tell(Population.new(X=members[leaders], F=merits[leaders, None]))
            return
        costs = [each.cost(column) for each, column in zip(model.objectives, found.values.T, strict=True)]
        fitness = np.column_stack(costs) + _VIOLATION_PENALTY * found.violation[:, None]
        self._algorithm.tell(Population.new(X=members, F=fitness, G=found.infeasibility[:, None] - NEARLY_FEASIBLE))

    def parents(self, count: int) -> tuple[Reals, Reals]:
        """Their rows, and their objectives."""
        algorithm = self._algorithm
        chosen = algorithm.mating.selection(
            algorithm.problem,
            algorithm.pop,
            count,
            1,
            to_pop=False,
            algorithm=algorithm,
            random_state=algorithm.random_state,
        )
        members = algorithm.pop.get("X")[chosen[:, 0]]
        return members[:, : self._model.width], members[:, self._model.width :]

    def members(self) -> tuple[Reals, Reals]:
        """Their rows and merits, best first. With several objectives no merit compares with another's: each is -inf."""
        members, fitness = self._algorithm.pop.get("X", "F")
        merits = fitness[:, 0] if fitness.shape[-1] == 1 else np.full(len(members), -np.inf)
        return members[:, : self._model.width], merits


def _algorithm(model: Model, size: int) -> Any:
    name, objectives = model.problem.search.algorithm, len(model.objectives)
    given = {"pop_size": size, "eliminate_duplicates": False}
    if objectives == 1:
        # The members are in order of merit.
        first = TournamentSelection(lambda _, rivals, **__: rivals.min(axis=-1), _PRESSURE)
        survival = _BestOfEachBasin(model)
        return GeneticAlgorithm(selection=first, survival=survival, advance_after_initial_infill=True, **given)
    if name == "nsga3":
        from pymoo.algorithms.moo.nsga3 import NSGA3
        from pymoo.util.reference_direction import das_dennis, get_partition_closest_to_points

        directions = das_dennis(get_partition_closest_to_points(size, objectives), objectives)
        # Its own tournament draws from an unseeded generator when violations tie.
        return _keeping_warnings(NSGA3(directions, selection=RandomSelection(), **given))
    if name == "sms-emoa":
        from pymoo.algorithms.moo.sms import SMSEMOA

        return SMSEMOA(selection=RandomSelection(), **given)
    from pymoo.algorithms.moo.nsga2 import NSGA2

    return NSGA2(**given)


def _keeping_warnings(nsga3: Any) -> Any:
    """Its normalisation turns off every warning in the process. Threads share the filters, so they take turns."""
    update = nsga3.survival.norm.update

    def contained(*arguments: Any, **options: Any) -> None:
        with _FILTERS, warnings.catch_warnings():
            update(*arguments, **options)

    nsga3.survival.norm.update = contained
    return nsga3


class _BestOfEachBasin(Survival):  # type: ignore[misc]
    """With one objective, plain survival would fill the population with copies of the first good basin."""

    def __init__(self, model: Model) -> None:
        super().__init__(filter_infeasible=False)
        self.model = model

    def _do(self, _: Problem, population: Population, *__: Any, n_survive: int, **___: Any) -> Population:
        descriptors = self.model.descriptors(population.get("X")[:, : self.model.width])
        return population[best_per_basin(population.get("F")[:, 0], descriptors, n_survive)]
