"""The whole search: islands, then refinement, in rounds whose tasks do not depend on the number of workers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.candidates import UNSETTLED, Candidates, best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.gaps import Gaps
from optimiser.search.pareto.selection import non_dominated
from optimiser.search.plan import Deadline, Plan
from optimiser.search.refinement.verify import Solution
from optimiser.search.tasks import Finishing, Island, Outcome, Refinement, Task
from optimiser.search.workers import Workers

Progress: TypeAlias = Callable[[str, float], None]

_AGREED = 5e-4  # in cost: islands this close have found the same optimum
_ROUGHLY_AGREED = 0.02  # likewise, where they refine roughly
# Where deviation is below this share of size, the ridges are so thin that two islands may both miss the best.
_FINE, _AGREEMENT_IF_FINE = 1.5e-4, 4
_FRUITLESS_ROUNDS = 2  # with no design, after which it is quicker to relax the constraints
_ROUND_SHARES = (0.1, 0.25, 0.5, 0.75, 1.0)  # of the solves, running total; small at first, while little is known
_RESUMED_PART = 4  # a resumed front gets at least one in this many of its solves anew
_SOLVES_PER_TASK = 8  # enough to batch their settling, and few enough to keep the workers evenly loaded
_POOL_VIOLATION = 0.05  # or twice the least: a start that violates more seldom settles inside
_SHORTLIST = 400  # starts searched for distinct basins, which bounds the cost of each subproblem
_PRECISE_STARTS = 4  # times the usual number, for an end of the front
# Shares of the time limit and of the progress bar.
_EVOLVING, _EXTREMES, _LAST_PROGRESS = 0.35, 0.05, 0.95
_LEFT_AFTER_ROUND = 0.3  # of the bar, with one objective, since most searches end after one round


class Search:
    def __init__(
        self, model: Model, plan: Plan, seed: Sequence[int], workers: Workers, deadline: Deadline, progress: Progress
    ) -> None:
        self.model, self.plan, self.workers, self.deadline = model, plan, workers, deadline
        self.solutions: list[Solution] = []
        """Every design verified so far. It is right at any moment, so an interrupt loses nothing."""
        self.complete = True
        self.seed, self._progress, self._tasks_made, self._shown = tuple(seed), progress, 0, 0.0
        self._archive: list[Candidates] = []

    def run(self, given: Reals, earlier: Sequence[Solution] = ()) -> None:
        """`given` rows seed every island; `earlier` designs count as found."""
        self.solutions += earlier
        if len(self.model.objectives) == 1:
            self._best_design(given)
        else:
            self.evolve([self.model] * self.plan.islands, given, "evolving", _EVOLVING, _EVOLVING)
            sampled = len(self.solutions)
            self._extremes()
            self._fill(earlier)
            if self.complete and len(self.solutions) > 2 * sampled - len(earlier):
                del self.solutions[len(earlier) : sampled]  # Each is the best of one island only.

    def change_model(self, model: Model) -> None:
        """Carry on under other limits, in the same frame. Candidates were judged by the old ones, and are dropped."""
        self.model, self._archive = model, []

    def evolve(
        self, models: Sequence[Model], given: Reals, stage: str, until: float, share: float = 1.0, light: bool = False
    ) -> list[Outcome]:
        """One island for each model, in a `share` of the time left. Only the search's own model adds to its designs."""
        deadline = self.deadline.share(share)
        own = models[0] is self.model
        plan = self.plan.lightened() if light else self.plan
        islands = [Island(model, plan, self._entropy(), deadline, given) for model in models]
        if not self._archive:  # However short the time, one island runs far enough to give a design.
            islands[0] = replace(islands[0], must_deliver=True)
        outcomes = self._run(islands, stage, until, own)
        self._archive += [outcome.archive for outcome in outcomes if own and outcome.archive is not None]
        return outcomes

    def nearest(self, count: int) -> Reals:
        """Rows from the basins that come nearest to meeting every constraint."""
        if not self._archive:
            return np.empty((0, self.model.width))
        archive = Candidates.join(self._archive)
        return archive.rows[best_per_basin(archive.infeasibility, self.model.descriptors(archive.rows), count)]

    def _best_design(self, given: Reals) -> None:
        """Rounds of fresh islands, until enough of them have found the same best design on their own."""
        objective, bests = self.model.objectives[0], list[tuple[float, float]]()
        for finished in range(1, self.plan.rounds + 1):
            until = 1 - _LEFT_AFTER_ROUND**finished
            for outcome in self.evolve([self.model] * self.plan.islands, given, "evolving", until):
                found = [(float(objective.cost(each.values)[0]), _fineness(each)) for each in outcome.solutions if each]
                bests += sorted(found)[:1]
            if not self.complete or (not bests and finished >= _FRUITLESS_ROUNDS):
                return
            best, fineness = min(bests, default=(np.inf, 1.0))
            agreeing = sum(cost < best + (_AGREED if self.plan.precise else _ROUGHLY_AGREED) for cost, _ in bests)
            if agreeing >= max(self.plan.agreement, _AGREEMENT_IF_FINE * (fineness < _FINE)):
                return
            if finished == 1 and agreeing < self.plan.islands:  # They disagree, so the problem is a hard one.
                self.plan = replace(self.plan, generations=self.plan.persistence * self.plan.generations)

    def finish(self, models: Sequence[Model], row: Reals, stage: str) -> list[Solution | None]:
        """The design refined from where it stands, under each of these models. None adds to the search's own."""
        tasks = [Finishing(model, self.plan, self._entropy(), self.deadline, row) for model in models]
        return [next(iter(outcome.solutions), None) for outcome in self._run(tasks, stage, _LAST_PROGRESS, keep=False)]

    def _extremes(self) -> None:
        if not self._archive:
            return
        pool, descriptors = self._pool()
        subproblems = [Subproblems.plain(self.model, primary) for primary in range(len(self.model.objectives))]
        tasks = [self._refinement(each, pool, descriptors, precise=True) for each in subproblems]
        self._run(tasks, "refining", _EVOLVING + _EXTREMES)

    def _fill(self, earlier: Sequence[Solution]) -> None:
        """Aim at the widest gaps in the front, from the best starts known for each, round after round."""
        model, gaps, rng = self.model, Gaps(self.model), np.random.default_rng(self._entropy())
        for saved in earlier:
            gaps.cover(saved.values, saved.values)
        solves, done = max(self.plan.solves - len(earlier), self.plan.solves // _RESUMED_PART), 0
        for share in _ROUND_SHARES:
            if not (self.solutions and self._archive):
                return
            if self.deadline.passed:
                self.complete = False
                return
            pool, descriptors = self._pool()
            known = self._values(self.solutions)
            count = round(share * solves) - done
            levels = gaps.widest(known[non_dominated(model.axes(known))], count, rng)
            subproblems, done = gaps.subproblems(levels), done + count
            parts = [slice(n, n + _SOLVES_PER_TASK) for n in range(0, len(subproblems), _SOLVES_PER_TASK)]
            tasks = [self._refinement(subproblems[part], pool, descriptors, precise=False) for part in parts]
            outcomes = self._run(tasks, "refining", _EVOLVING + _EXTREMES + (_LAST_PROGRESS - _EVOLVING) * share)
            reached = model.axes(self._values(self.solutions))
            for part, outcome in zip(parts, outcomes, strict=True):
                for asked, solution in zip(levels[part], outcome.solutions, strict=False):
                    if solution is None and (reached > model.axes(asked[None])).any(axis=-1).all():
                        gaps.out_of_reach(asked)
                    else:
                        gaps.cover(asked, solution.values if solution else None)

    def _pool(self) -> tuple[Candidates, Reals]:
        """Everything worth starting from, and the descriptors of their basins."""
        archive = Candidates.join(self._archive)
        parts = [archive[archive.violation <= max(_POOL_VIOLATION, 2 * archive.violation.min())]]
        if rows := [solution.row for solution in self.solutions if solution.row is not None]:
            with np.errstate(all="ignore"):
                parts.append(Candidates.of(self.model, np.array(rows)))
        pool = Candidates.join(parts)
        return pool, self.model.descriptors(pool.rows)

    def _refinement(self, subproblems: Subproblems, pool: Candidates, descriptors: Reals, precise: bool) -> Refinement:
        starts = []
        for index in range(0 if self.deadline.passed else len(subproblems)):
            merits = pool.merits(self.model, subproblems[[index]], UNSETTLED)
            near = np.argpartition(merits, min(_SHORTLIST, len(pool) - 1))[:_SHORTLIST]
            count = self.plan.finalists * (_PRECISE_STARTS if precise else 1)
            starts.append(pool.rows[near[best_per_basin(merits[near], descriptors[near], count)]])
        return Refinement(self.model, self.plan, self._entropy(), self.deadline, subproblems, starts, precise)

    def _values(self, solutions: Sequence[Solution]) -> Reals:
        # To five digits, so that the rounding noise of another unit or origin does not steer the search.
        fraction, exponent = np.frexp([solution.values for solution in solutions])
        return np.ldexp(fraction.round(5), exponent)

    def _entropy(self) -> tuple[int, ...]:
        self._tasks_made += 1
        return (*self.seed, self._tasks_made)

    def _run(self, tasks: Sequence[Task], stage: str, until: float, keep: bool = True) -> list[Outcome]:
        before, step = len(self.solutions), max(until - self._shown, 0) / max(len(tasks), 1)

        def arrived(outcome: Outcome) -> None:
            self.solutions += [solution for solution in outcome.solutions if solution and keep]
            self._shown = min(self._shown + step, 1.0)
            self._progress(stage, self._shown)

        self._progress(stage, self._shown)
        outcomes = self.workers.run(tasks, arrived)
        # They arrived in any order; what follows must not depend on it.
        self.solutions[before:] = [each for outcome in outcomes for each in outcome.solutions if each and keep]
        self.complete &= all(outcome.complete for outcome in outcomes)
        return outcomes


def _fineness(solution: Solution) -> float:
    return solution.design.measures["deviation"] / solution.design.measures["size"]
