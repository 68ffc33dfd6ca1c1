"""Which members of a population are worth a minimax solve."""

import math
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.candidates import (
    HOPELESS,
    NEARLY_FEASIBLE,
    PARTLY_SETTLED,
    Basins,
    Candidates,
    best_per_basin,
)
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.selection import evenly, non_dominated
from optimiser.search.plan import BRIEF, Care, Plan
from optimiser.search.refinement.verify import Solution

_SAMPLED = 6  # designs of a front
_TRIES_ON_GRID = 3  # for each finalist
# All in cost, behind the best design.
_FAR_BEHIND = 0.15  # not worth a minimax solve; nor worth rounding, which costs some basins far more than others
_CONTENDING = 0.03  # a rough solve may stop this short
_GAIN = 2e-3  # less is the same optimum again
_CHASE = 12  # times its latest gain: how much a design may yet gain, as the best ridges are long and rise slowly
_MISJUDGED = 0.02  # in merit: by how much a settled candidate may seem to beat the optimum of its own basin


class Batch(NamedTuple):
    """What one task is to refine."""

    model: Model
    rows: Reals
    subproblems: Subproblems
    care: Care


class BestBasins:
    """With one objective: each good basin in turn, and again while it gains. Any grid is left to the finalists."""

    def __init__(self, model: Model, plan: Plan) -> None:
        self._model, self._plan, self._plain = model, plan, Subproblems.plain(model)
        self._rough_model = model.without_grid()
        self._refined, self._costs = np.empty((0, model.width)), np.empty(0)
        self._tried = Basins(model.descriptors(self._refined), np.empty(0))
        self.chasing = False

    def next(self, members: Reals) -> list[Batch]:
        """From the population, best first."""
        model, found = self._model, Candidates.of(self._model, members)
        merits = found.merits(model, self._plain, PARTLY_SETTLED)
        worthy = ~self._tried.hold(model.descriptors(members), merits)
        worthy &= found.infeasibility < HOPELESS
        if len(self._costs) > 1:
            worthy &= merits < max(merits[0], self._costs.min()) + _FAR_BEHIND
        chosen = np.flatnonzero(worthy)[: self._plan.refined]
        self._mark(members[chosen], merits[chosen])
        return self._batches(self._rough_model, members[chosen], self._plan.refined_together, self._plan.care)

    def finalists(self) -> list[Batch]:
        model, plan, costs = self._model, self._plan, self._costs
        count, behind = (_TRIES_ON_GRID * plan.finalists, _FAR_BEHIND) if model.grid else (plan.finalists, _CONTENDING)
        leaders = np.array(best_per_basin(costs, model.descriptors(self._refined), count), np.intp)
        leaders = leaders[costs[leaders] < costs.min(initial=np.inf) + behind]
        if model.grid and len(leaders):  # A good grid point may lie anywhere along a ridge, and takes luck.
            return self._batches(model, self._refined[np.resize(leaders, count)], 1, BRIEF)
        return self._batches(model, self._refined[leaders], 2, plan.last_care)

    def note(self, solutions: list[Solution]) -> bool:
        """Take in what was refined. Whether the best has improved."""
        model, before = self._model, self._costs.min(initial=np.inf)
        rows = np.array([each.row for each in solutions]).reshape(-1, model.width)
        costs = model.objectives[0].cost(np.array([each.values[0] for each in solutions]))
        self._refined, self._costs = np.vstack([self._refined, rows]), np.append(self._costs, costs)
        best = self._costs.min(initial=np.inf)
        chasing = costs - _CHASE * np.array([each.gaining for each in solutions]) < best - _GAIN
        self.chasing = bool(chasing.any())
        done = Candidates.of(model, rows[~chasing])
        self._mark(done.rows, done.merits(model, self._plain, PARTLY_SETTLED) - _MISJUDGED)
        return bool(best < before - _GAIN)

    def _mark(self, rows: Reals, merits: Reals) -> None:
        descriptors = np.vstack([self._tried.descriptors, self._model.descriptors(rows)])
        self._tried = Basins(descriptors, np.append(self._tried.merits, merits))

    def _batches(self, model: Model, rows: Reals, most: int, care: Care) -> list[Batch]:
        parts = np.array_split(rows, math.ceil(len(rows) / most)) if len(rows) else []
        return [Batch(model, part, self._plain[[0] * len(part)], care) for part in parts]


class SampleOfFront:
    """With several objectives: a few designs across the front, so that a run cut short has something to show."""

    chasing = False

    def __init__(self, model: Model, plan: Plan) -> None:
        self._model, self._care, self._wanted = model, plan.care, True

    def next(self, members: Reals) -> list[Batch]:
        if not self._wanted:
            return []
        model, best = self._model, Candidates.of(self._model, members)
        best = best[best.infeasibility <= max(NEARLY_FEASIBLE, best.infeasibility.min())]
        best = best[non_dominated(model.axes(best.values))]
        best = best[evenly(model.axes(best.values), _SAMPLED)]
        best = best[best.infeasibility < HOPELESS]
        return [Batch(model, best.rows, Subproblems.at(model, best.values), self._care)] if len(best) else []

    def finalists(self) -> list[Batch]:
        return []

    def note(self, solutions: list[Solution]) -> bool:
        self._wanted &= not solutions
        return False
