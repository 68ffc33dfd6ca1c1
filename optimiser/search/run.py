"""The whole search: evolution, then refinement, in rounds whose tasks do not depend on the number of workers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.aiming import Aiming
from optimiser.search.generations import Evolution
from optimiser.search.model.candidates import NEARLY_FEASIBLE, Candidates, best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.gaps import Gaps
from optimiser.search.pareto.selection import most_enlarging, non_dominated
from optimiser.search.plan import Aim, Deadline, Plan
from optimiser.search.refinement.verify import Solution
from optimiser.search.tasks import Finishing, Outcome, Task
from optimiser.search.workers import Workers

Progress: TypeAlias = Callable[[str, float], None]

_FEWEST_SURVEYED = 12  # points, however few designs are wanted
_EXTREME_PLACES, _EXTREME_TRIALS = 3, 40  # for an end of the front, which no neighbour can stand in for
_OVERFULL = 0.3  # of a pair of tasks: work that the others take on rather than make two more
_RESUMED_PART = 4  # a resumed front gets at least one in this many of its solves anew
_POOL_VIOLATION = 0.05  # or twice the least: a start that violates more seldom settles inside
_POOLED_DESIGNS = 1000  # refined ones, as starts: enough for any subproblem to have a near neighbour
# Shares of the time limit and of the progress bar.
_EVOLVING, _EXTREMES, _LAST_PROGRESS = 0.35, 0.05, 0.95
_ROUND = 0.2  # of what is left of its part of the bar, since the number of generations is not known


class Search:
    def __init__(
        self, model: Model, plan: Plan, seed: Sequence[int], workers: Workers, deadline: Deadline, progress: Progress
    ) -> None:
        self.model, self.plan, self.workers, self.deadline = model, plan, workers, deadline
        self.solutions: list[Solution] = []
        """Every design verified so far. It is right at any moment, so an interrupt loses nothing."""
        self.complete = True
        self.on_found: Callable[[Sequence[Solution]], None] = lambda found: None
        """Is told of designs as they arrive."""
        self.seed, self._progress, self._tasks_made, self._shown = tuple(seed), progress, 0, 0.0
        self._archive: list[Candidates] = []

    def run(self, given: Reals, earlier: Sequence[Solution] = ()) -> None:
        """`given` rows are among the seeds; `earlier` designs count as found."""
        self.solutions += earlier
        self.on_found(earlier)
        if len(self.model.objectives) == 1:
            self.evolve([self.model], given, "evolving", _LAST_PROGRESS)
        else:
            self.evolve([self.model], given, "evolving", _EVOLVING, _EVOLVING)
            sampled = len(self.solutions)
            self._extremes()
            self._fill(earlier)
            if self.complete and len(self.solutions) > 2 * sampled - len(earlier):
                del self.solutions[len(earlier) : sampled]  # They were chosen before the best basins were known.

    def change_model(self, model: Model) -> None:
        """Carry on under other limits, in the same frame. Candidates were judged by the old ones, and are dropped."""
        self.model, self._archive = model, []

    def evolve(
        self, models: Sequence[Model], given: Reals, stage: str, until: float, share: float = 1.0, light: bool = False
    ) -> list[list[Solution]]:
        """The designs of one population for each model, evolved side by side in a `share` of the time left."""
        deadline, plan = self.deadline.share(share), self.plan.lightened() if light else self.plan
        return [found for found, _ in self.side_by_side(models, plan, [given] * len(models), stage, until, deadline)]

    def side_by_side(
        self, models: Sequence[Model], plan: Plan, given: Sequence[Reals], stage: str, until: float, deadline: Deadline
    ) -> list[tuple[list[Solution], Candidates]]:
        """For each model, from rows of its own: the designs of a population, and every candidate that it raced."""
        evolutions = [Evolution(model, plan, self._entropy, deadline) for model in models]
        going = [each.rounds(rows) for each, rows in zip(evolutions, given, strict=True)]
        found = [list[Solution]() for _ in models]
        rounds = {index: next(each) for index, each in enumerate(going)}
        while rounds:
            tasks = [task for own in rounds.values() for task in own]
            if tasks and not (self._archive or found[0]):  # However short the time, go far enough to give a design.
                tasks[0] = replace(tasks[0], deadline=Deadline())
            arrived = iter(self._run(tasks, stage, self._shown + _ROUND * (until - self._shown)))
            for index, own in list(rounds.items()):
                outcomes = list(islice(arrived, len(own)))
                found[index] += _designs(models[index], own, outcomes)
                try:
                    with np.errstate(all="ignore"):  # as in a task
                        rounds[index] = going[index].send(outcomes)
                except StopIteration:
                    del rounds[index]
        self._archive += [each.archive for each in evolutions if each.model is self.model and len(each.archive)]
        return [(own, each.archive) for own, each in zip(found, evolutions, strict=True)]

    def cost(self, solution: Solution) -> float:
        """In its first objective. Less is better."""
        return float(self.model.axes(solution.values[None])[0, 0])

    def show(self, progress: Progress) -> None:
        """What it does next goes on this bar, from its start."""
        self._progress, self._shown = progress, 0.0

    def best(self, count: int) -> Reals:
        """Rows from its best basins, whether or not they meet every constraint."""
        archive = Candidates.join([Candidates.of(self.model, np.empty((0, self.model.width))), *self._archive])
        merits = archive.merits(self.model, Subproblems.plain(self.model, self.model.deviation_index))
        return archive.rows[best_per_basin(merits, self.model.descriptors(archive.rows), count)]

    def nearest(self, count: int) -> Reals:
        """Rows from the basins that come nearest to meeting every constraint."""
        if not self._archive:
            return np.empty((0, self.model.width))
        archive = Candidates.join(self._archive)
        return archive.rows[best_per_basin(archive.infeasibility, self.model.descriptors(archive.rows), count)]

    def finish(self, models: Sequence[Model], row: Reals, stage: str) -> list[Solution | None]:
        """The design refined from where it stands under each of these models; or rounded, if that has a grid."""
        tasks = [Finishing(model, self.plan, self._entropy(), self.deadline, row) for model in models]
        return [next(iter(outcome.solutions), None) for outcome in self._run(tasks, stage, _LAST_PROGRESS)]

    def _extremes(self) -> None:
        if not self._archive:
            return
        subproblems = [Subproblems.plain(self.model, primary) for primary in range(len(self.model.objectives))]
        tasks = self._aiming(subproblems, Aim(_EXTREME_PLACES, replace(self.plan.last_care, trials=_EXTREME_TRIALS)))
        self._run(tasks, "refining", _EVOLVING + _EXTREMES)

    def _fill(self, earlier: Sequence[Solution]) -> None:
        """Aim at the widest gaps in the front, from the best starts known for each, round after round."""
        model, gaps, rng = self.model, Gaps(self.model), np.random.default_rng(self._entropy())
        for saved in earlier:
            gaps.cover(saved.values, saved.values)
        solves, done = max(self.plan.solves - len(earlier), self.plan.solves // _RESUMED_PART), 0
        for share, aim in self.plan.rounds:
            if not (self.solutions and self._archive):
                return
            if self.deadline.passed:
                self.complete = False
                return
            known = self._values(self.solutions)
            count = max(round(share * solves), min(_FEWEST_SURVEYED, solves // 4)) - done
            known = known[non_dominated(model.axes(known))]
            levels = self._bred_levels(known, round(aim.bred * count), rng)
            levels = np.vstack([levels, gaps.widest(known, count - len(levels), rng)])
            subproblems, done = gaps.subproblems(levels), done + count
            if not len(levels):
                continue
            # An even number of tasks, or one of two cores would wait while the other did the last.
            task_count = 2 * math.ceil(len(levels) * aim.places / self.plan.refined_together / 2 - _OVERFULL)
            task_count, order = min(max(task_count, 1), len(levels)), np.arange(len(levels))
            # Hard solves are best batched together, unless there are too few tasks to even out the cores.
            dealt = [order[first::task_count] for first in range(task_count)]
            parts = dealt if aim.exploring else np.array_split(order, task_count)
            tasks = self._aiming([subproblems[part] for part in parts], aim)
            outcomes = self._run(tasks, "refining", _EVOLVING + _EXTREMES + (_LAST_PROGRESS - _EVOLVING) * share)
            self._archive += [each.found for each in outcomes if each.found]
            reached = model.axes(self._values(self.solutions))
            for part, outcome in zip(parts, outcomes, strict=True):
                for asked, solution in zip(levels[part], outcome.solutions, strict=False):
                    if solution is None and (reached > model.axes(asked[None])).any(axis=-1).all():
                        gaps.out_of_reach(asked)
                    else:
                        gaps.cover(asked, solution.values if solution else None)

    def _bred_levels(self, known: Reals, count: int, rng: np.random.Generator) -> Reals:
        """The objectives of the candidates that promise to add most to the front."""
        if count <= 0:
            return known[:0]
        archive, axes = Candidates.join(self._archive), self.model.axes
        values = archive.values[archive.infeasibility < NEARLY_FEASIBLE]
        return np.asarray(values[most_enlarging(axes(values), axes(known), count, rng)])

    def _pool(self) -> Candidates:
        """Everything worth starting from."""
        archive = Candidates.join(self._archive)
        parts = [archive[archive.violation <= max(_POOL_VIOLATION, 2 * archive.violation.min())]]
        if rows := [solution.row for solution in self.solutions if solution.row is not None]:
            with np.errstate(all="ignore"):
                parts.append(Candidates.of(self.model, np.array(rows[:: math.ceil(len(rows) / _POOLED_DESIGNS)])))
        return Candidates.join(parts)

    def _aiming(self, parts: Sequence[Subproblems], aim: Aim) -> list[Aiming]:
        model, pool = self.model, self._pool()
        common = pool, model.descriptors(pool.rows), aim
        return [Aiming(model, self.plan, self._entropy(), self.deadline, part, *common) for part in parts]

    def _values(self, solutions: Sequence[Solution]) -> Reals:
        # To five digits, so that the rounding noise of another unit or origin does not steer the search.
        fraction, exponent = np.frexp([solution.values for solution in solutions])
        return np.ldexp(fraction.round(5), exponent)

    def _entropy(self) -> tuple[int, ...]:
        self._tasks_made += 1
        return (*self.seed, self._tasks_made)

    def _run(self, tasks: Sequence[Task], stage: str, until: float) -> list[Outcome]:
        """Only tasks of the search's own model add to its designs."""
        before, step = len(self.solutions), max(until - self._shown, 0) / max(len(tasks), 1)

        def arrived(index: int, outcome: Outcome) -> None:
            self.solutions += (found := _designs(self.model, [tasks[index]], [outcome]))
            self.on_found(found)
            self._shown = min(self._shown + step, 1.0)
            self._progress(stage, self._shown)

        self._progress(stage, self._shown)
        outcomes = self.workers.run(tasks, arrived)
        # They arrived in any order; what follows must not depend on it.
        self.solutions[before:] = _designs(self.model, tasks, outcomes)
        self.complete &= all(outcome.complete for outcome in outcomes)
        return outcomes


Searcher: TypeAlias = Callable[[Model, Plan], Search]
"""Makes a further search, on the same workers and to the same deadline."""


def part_of(progress: Progress, start: float, end: float, name: str = "") -> Progress:
    return lambda stage, fraction: progress(name or stage, start + (end - start) * fraction)


def _designs(model: Model, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> list[Solution]:
    """Those that were found under this very model."""
    own = (outcome for task, outcome in zip(tasks, outcomes, strict=True) if task.model is model)
    return [each for outcome in own for each in outcome.solutions if each]
