"""One model's search for good basins, a round of tasks at a time."""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.candidates import HOPELESS, NEARLY_FEASIBLE, Basins, Candidates, best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.selection import evenly, non_dominated
from optimiser.search.plan import Deadline, Plan
from optimiser.search.refinement.verify import Solution
from optimiser.search.tasks import Brood, Construction, Outcome, Refinement, Seeding, Task

Rounds: TypeAlias = Generator[list[Task], list[Outcome], None]

_EVOLVING_SHARE = 0.7  # of the time limit; the rest is kept for refining what was found
_SAMPLED = 8  # designs of a front that are refined early, so that a run that is cut short has something to show
_FAR_BEHIND = 0.15  # in merit: not worth a minimax solve once a better basin is refined
_CONTENDING = 0.03  # in cost: a rough solve may stop this short, so such a basin could yet be the best
_CONTENDING_ON_GRID = 0.15  # as rounding costs some basins far more than others
_GAIN = 2e-3  # in cost: less is the same optimum again
_PER_TASK = 8  # designs that are refined together
_IMMIGRATION = 8  # one task in this many of a generation brings fresh seeds, against early convergence


class Evolution:
    """With one objective, each round also refines the best basins that are still untried, and the results breed."""

    def __init__(self, model: Model, plan: Plan, entropy: Callable[[], tuple[int, ...]], deadline: Deadline) -> None:
        self.model, self.plan, self._entropy, self._deadline = model, plan, entropy, deadline
        self.archive = Candidates.of(model, np.empty((0, model.width)))
        self.solutions: list[Solution] = []
        self._ungridded = model.without_grid() if model.rounds_lengths else model
        self._refined: list[Solution] = []
        self._tried = Basins(model.descriptors(self.archive.rows), np.empty(0))

    def rounds(self, given: Reals, must_deliver: bool) -> Rounds:
        """Send back the outcomes of each round. With `must_deliver`, one design is sought even if the time is up."""
        plan, evolving = self.plan, self._deadline.share(_EVOLVING_SHARE)
        tasks: list[Task] = [
            Construction(self.model, plan, self._entropy(), Deadline() if must_deliver and not number else evolving)
            for number in range(plan.builders if plan.constructions and not self.model.refit else 0)
        ]
        self._built = np.vstack([given[:0], *(each.built for each in (yield tasks) if each.built is not None)])
        tasks = [self._seeding(given, share, plan.seedings, evolving) for share in range(plan.seedings)]
        if must_deliver:
            tasks[0] = replace(tasks[0], deadline=Deadline())
        found = self._keep((yield tasks), given)
        from optimiser.search.evolution.algorithms import Breeder

        if not len(found):
            return
        self._breeder = Breeder(self.model, plan.population, int(np.random.default_rng(self._entropy()).integers(2**32)))
        self._breeder.admit(found)
        best, idle = math.inf, 0
        for generation in range(plan.most_generations):
            if generation >= plan.generations and idle >= plan.patience:
                break
            refinements = self._refinements(evolving) if self._single or not generation else []
            outcomes = yield [*refinements, *self._generation(given, evolving)]
            if len(found := self._keep(outcomes)):
                self._breeder.admit(found)
            if not all(outcome.complete for outcome in outcomes):
                break
            best, before = min(map(self._cost, self._refined), default=math.inf), best
            idle = 0 if best < before - _GAIN else idle + 1
        if self._single or not self._refined:
            tasks = self._refinements(self._deadline)
            if must_deliver and tasks and not self._refined:
                tasks[0] = replace(tasks[0], deadline=Deadline())
            self._keep((yield tasks))
        if self._single:
            tasks = self._finals()
            if must_deliver and tasks and not self.solutions:
                tasks[0] = replace(tasks[0], deadline=Deadline())
            self.solutions += [each for outcome in (yield tasks) for each in outcome.solutions if each]

    @property
    def _single(self) -> bool:
        return len(self.model.objectives) == 1

    def _cost(self, solution: Solution) -> float:
        return float(self.model.objectives[0].cost(solution.values)[0])

    def _keep(self, outcomes: Sequence[Outcome], given: Reals | None = None) -> Candidates:
        solutions = [each for outcome in outcomes for each in outcome.solutions if each]
        self._refined += solutions
        if not (self._single and self.model.rounds_lengths):
            self.solutions += solutions
        rows = np.vstack([self.archive.rows[:0] if given is None else given, *(each.row for each in solutions)])
        with np.errstate(all="ignore"):
            found = Candidates.join([Candidates.of(self.model, rows), *(each.found for each in outcomes if each.found)])
        self.archive = Candidates.join([self.archive, found])
        return found

    def _seeding(self, given: Reals, share: int, shares: int, deadline: Deadline) -> Seeding:
        own = given[share::shares] if len(given) > shares else given[[share % len(given)]] if len(given) else given
        return Seeding(self.model, self.plan, self._entropy(), deadline, own, self._built)

    def _generation(self, given: Reals, deadline: Deadline) -> list[Task]:
        model, plan, known = self.model, self.plan, None
        if self._single:
            leaders, merits = self._breeder.leaders()
            known = Basins(model.descriptors(leaders), merits)
        fresh = plan.broods // _IMMIGRATION
        count = plan.broods - fresh
        rows, values = self._breeder.parents(count * plan.parents)
        broods = [Brood(model, plan, self._entropy(), deadline, rows[n::count], values[n::count], known) for n in range(count)]
        return [*(self._seeding(given, share, fresh, deadline) for share in range(fresh)), *broods]

    def _refinements(self, deadline: Deadline) -> list[Task]:
        model, plan = self.model, self.plan
        if not self._single:
            archive = self.archive
            best = archive[archive.infeasibility <= max(NEARLY_FEASIBLE, archive.infeasibility.min())]
            best = best[non_dominated(model.axes(best.values))]
            best = best[evenly(model.axes(best.values), _SAMPLED)]
            return [Refinement(model, plan, self._entropy(), deadline, best.rows, Subproblems.at(model, best.values))]
        rows, merits = self._breeder.leaders()
        descriptors = model.descriptors(rows)
        with np.errstate(all="ignore"):
            worthy = ~self._tried.hold(descriptors, merits) & (Candidates.of(model, rows).infeasibility < HOPELESS)
        if len(self._refined) > 1:
            worthy &= merits < max(merits[0], min(map(self._cost, self._refined))) + _FAR_BEHIND
        chosen = np.flatnonzero(worthy)[: plan.refined]
        if not deadline.passed:
            tried = self._tried
            self._tried = Basins(np.vstack([tried.descriptors, descriptors[chosen]]), np.append(tried.merits, merits[chosen]))
        parts = np.array_split(rows[chosen], math.ceil(len(chosen) / _PER_TASK)) if len(chosen) else []
        plain = Subproblems.plain(model)
        return [Refinement(self._ungridded, plan, self._entropy(), deadline, part, plain[[0] * len(part)]) for part in parts]

    def _finals(self) -> list[Task]:
        """The basins that could be the best are refined precisely, and put on the grid if there is one."""
        if not self._refined:
            return []
        model, costs = self.model, np.array([self._cost(each) for each in self._refined])
        rows = np.array([each.row for each in self._refined])
        near = _CONTENDING_ON_GRID if model.rounds_lengths else _CONTENDING
        leaders = best_per_basin(costs, model.descriptors(rows), self.plan.finalists)
        rows = rows[[index for index in leaders if costs[index] < costs.min() + near]]
        parts = np.array_split(rows, len(rows) if model.rounds_lengths else min(len(rows), 2))
        plain = Subproblems.plain(model)
        return [Refinement(model, self.plan, self._entropy(), self._deadline, part, plain[[0] * len(part)], True) for part in parts]
