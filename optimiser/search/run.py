"""The whole search: islands, then refinement, in rounds whose tasks do not depend on the number of workers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Aims, Candidates, distinct
from optimiser.search.pareto.gaps import Holes, non_dominated
from optimiser.search.plan import Deadline, Plan
from optimiser.search.refinement.verify import Verdict
from optimiser.search.tasks import Island, Outcome, Refinement, Task
from optimiser.search.workers import Workers

Progress: TypeAlias = Callable[[str, float], None]

_AGREED = 5e-4  # in the cost of the objective
# Where deviation is below this share of size, the ridges are so thin that two islands may both miss the best.
_FINE, _AGREEMENT_IF_FINE = 1.5e-4, 4
_FRUITLESS_ROUNDS = 2
_EVOLVING_SHARE = 0.35  # of the time, with several objectives
_ROUND_SHARES = (0.1, 0.25, 0.5, 0.75, 1.0)  # of the solves, running total
_AIMS_PER_TASK = 8
_SHORTLIST = 400


class Search:
    def __init__(
        self, model: Model, plan: Plan, seed: Sequence[int], workers: Workers, deadline: Deadline, progress: Progress
    ) -> None:
        self.model, self.plan, self.workers, self.deadline = model, plan, workers, deadline
        self.verdicts: list[Verdict] = []
        """Every design verified so far. It is right at any moment, so an interrupt loses nothing."""
        self.complete = True
        self._seed, self._progress, self._tasks_made, self._shown = tuple(seed), progress, 0, 0.0
        self._met: list[Candidates] = []

    def run(self, given: Reals, earlier: Sequence[Verdict] = ()) -> None:
        """`given` rows seed every island; `earlier` designs count as found."""
        self.verdicts += earlier
        if len(self.model.goals) == 1:
            self._best_design(given)
        else:
            self.evolve([self.model] * self.plan.islands, given, "evolving", _EVOLVING_SHARE, _EVOLVING_SHARE)
            sampled = len(self.verdicts)
            self._extremes()
            self._fill(earlier)
            if self.complete and len(self.verdicts) > 2 * sampled - len(earlier):
                del self.verdicts[len(earlier) : sampled]  # Each is the best of one island only.

    def evolve(
        self,
        models: Sequence[Model],
        given: Reals,
        stage: str,
        until: float,
        time_share: float = 1.0,
        light: bool = False,
    ) -> list[Outcome]:
        """One island for each model. Only islands on the search's own model add to its designs."""
        deadline = self.deadline.share(time_share)
        own = models[0] is self.model
        plan = self.plan.lightened() if light else self.plan
        islands = [Island(model, plan, self._entropy(), deadline, given) for model in models]
        if not self._met:  # However short the time, one island runs far enough to give a design.
            islands[0] = replace(islands[0], insistent=True)
        outcomes = self._run(islands, stage, until, own)
        self._met += [outcome.met for outcome in outcomes if own and outcome.met is not None]
        return outcomes

    def nearest(self, count: int) -> Reals:
        """Rows from the basins that come nearest to meeting every demand."""
        if not self._met:
            return np.empty((0, self.model.width))
        met = Candidates.join(self._met)
        return met.rows[distinct(met.shortfall(self.model), genes.signature(met.rows, self.model.oriented), count)]

    def _best_design(self, given: Reals) -> None:
        """Rounds of fresh islands, until enough of them have found the same best design on their own."""
        goal, bests = self.model.goals[0], list[tuple[float, float]]()
        for finished in range(1, self.plan.rounds + 1):
            for outcome in self.evolve([self.model] * self.plan.islands, given, "evolving", 1 - 0.3**finished):
                found = [(float(goal.cost(each.values)[0]), _fineness(each)) for each in outcome.verdicts if each]
                bests += sorted(found)[:1]
            if not self.complete or (not bests and finished >= _FRUITLESS_ROUNDS):
                return
            best, fineness = min(bests, default=(np.inf, 1.0))
            agreeing = sum(cost < best + _AGREED for cost, _ in bests)
            if agreeing >= max(self.plan.agreement, _AGREEMENT_IF_FINE * (fineness < _FINE)):
                return
            if finished == 1 and agreeing < self.plan.islands:  # They disagree, so the problem is a hard one.
                self.plan = replace(self.plan, generations=self.plan.persistence * self.plan.generations)

    def _extremes(self) -> None:
        if not self._met:
            return
        pool, signatures = self._pool()
        aims = [Aims.plain(self.model, 1, primary) for primary in range(len(self.model.goals))]
        tasks = [self._refinement(aim, pool, signatures, precise=True) for aim in aims]
        self._run(tasks, "refining", _EVOLVING_SHARE + 0.05)

    def _fill(self, earlier: Sequence[Verdict]) -> None:
        """Aim at the widest holes in the front, from the best starts known for each, round after round."""
        model, holes, rng = self.model, Holes(self.model), np.random.default_rng(self._entropy())
        for saved in earlier:
            holes.cover(saved.values, saved.values)
        solves, done = max(self.plan.solves - len(earlier), self.plan.solves // 4), 0
        for share in _ROUND_SHARES:
            if not (self.verdicts and self._met):
                return
            if self.deadline.passed:
                self.complete = False
                return
            pool, signatures = self._pool()
            known = self._values(self.verdicts)
            count = round(share * solves) - done
            levels = holes.widest(known[non_dominated(model.axes(known))], count, rng)
            aims, done = holes.aims(levels), done + count
            parts = [slice(start, start + _AIMS_PER_TASK) for start in range(0, len(aims), _AIMS_PER_TASK)]
            tasks = [self._refinement(aims[part], pool, signatures) for part in parts]
            outcomes = self._run(tasks, "refining", _EVOLVING_SHARE + 0.05 + (0.95 - _EVOLVING_SHARE) * share)
            reached = model.axes(self._values(self.verdicts))
            for part, outcome in zip(parts, outcomes, strict=True):
                for asked, verdict in zip(levels[part], outcome.verdicts, strict=False):
                    if verdict is None and (reached > model.axes(asked[None])).any(axis=-1).all():
                        holes.out_of_reach(asked)
                    else:
                        holes.cover(asked, verdict.values if verdict else None)

    def _pool(self) -> tuple[Candidates, Reals]:
        """Everything worth starting from, and the signatures of their basins."""
        met = Candidates.join(self._met)
        parts = [met[met.violation <= max(0.05, 2 * met.violation.min())]]
        if rows := [verdict.row for verdict in self.verdicts if verdict.row is not None]:
            with np.errstate(all="ignore"):
                parts.append(Candidates.of(self.model, self.model.trial(np.array(rows))))
        pool = Candidates.join(parts)
        return pool, genes.signature(pool.rows, self.model.oriented)

    def _refinement(self, aims: Aims, pool: Candidates, signatures: Reals, precise: bool = False) -> Refinement:
        starts = []
        for index in range(0 if self.deadline.passed else len(aims)):
            scores = pool.scores(self.model, aims[[index]], doubt=0.01)
            near = np.argpartition(scores, min(_SHORTLIST, len(pool) - 1))[:_SHORTLIST]
            count = self.plan.finalists * (4 if precise else 1)
            starts.append(pool.rows[near[distinct(scores[near], signatures[near], count)]])
        return Refinement(self.model, self.plan, self._entropy(), self.deadline, aims, starts, precise)

    def _values(self, verdicts: Sequence[Verdict]) -> Reals:
        # To five digits, so that the rounding noise of another unit or origin does not steer the search.
        fraction, exponent = np.frexp([verdict.values for verdict in verdicts])
        values: Reals = np.ldexp(fraction.round(5), exponent)
        return values

    def _entropy(self) -> tuple[int, ...]:
        self._tasks_made += 1
        return (*self._seed, self._tasks_made)

    def _run(self, tasks: Sequence[Task], stage: str, until: float, keep: bool = True) -> list[Outcome]:
        before, step = len(self.verdicts), max(until - self._shown, 0) / max(len(tasks), 1)

        def arrived(outcome: Outcome) -> None:
            self.verdicts += [verdict for verdict in outcome.verdicts if verdict and keep]
            self._shown = min(self._shown + step, 1.0)
            self._progress(stage, self._shown)

        self._progress(stage, self._shown)
        outcomes = self.workers.run(tasks, arrived)
        # They arrived in any order; what follows must not depend on it.
        self.verdicts[before:] = [each for outcome in outcomes for each in outcome.verdicts if each and keep]
        self.complete &= all(outcome.complete for outcome in outcomes)
        return outcomes


def _fineness(verdict: Verdict) -> float:
    return verdict.design.measures["deviation"] / verdict.design.measures["size"]
