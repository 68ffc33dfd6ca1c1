"""The two kinds of work that go to a worker. Each depends on its arguments alone, so any worker gives the same."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.evolution.operators import mutated
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import NEARLY_FEASIBLE, Aims, Candidates, distinct, levels_near
from optimiser.search.pareto.gaps import evenly, non_dominated
from optimiser.search.plan import Deadline, Plan
from optimiser.search.refinement.refine import refine
from optimiser.search.refinement.rounding import rounded
from optimiser.search.refinement.verify import Verdict, verify
from optimiser.search.seeds import relatives as variation
from optimiser.search.seeds import sampling as seeds
from optimiser.search.settle import settle
from optimiser.search.workers import one_blas_thread

_SCREENING_BATCH = 2000
_SAMPLED = 4
_HOPELESS = 0.25  # a shortfall that a minimax solve would only waste time on
_CONTENDING = 0.05  # in score: settling may misjudge a basin by this much, so it could yet be the best
_FAR_BEHIND = 0.15  # in score: not worth a minimax solve once a better basin is finished


@dataclass(frozen=True)
class Outcome:
    verdicts: list[Verdict | None]
    """One per aim tried, in order; None where no design came of it."""
    met: Candidates | None
    complete: bool


@dataclass(frozen=True)
class Task(ABC):
    model: Model
    plan: Plan
    entropy: tuple[int, ...]
    deadline: Deadline

    def __call__(self) -> Outcome:
        # Wild trial linkages overflow; they are weeded out by their figures.
        with np.errstate(all="ignore"), one_blas_thread():
            return self.run(np.random.default_rng(self.entropy))

    @abstractmethod
    def run(self, rng: np.random.Generator) -> Outcome: ...

    def finish(self, row: Reals, aim: Aims, rng: np.random.Generator, precise: bool) -> Verdict | None:
        if not self.plan.minimax:
            return verdict if (verdict := verify(self.model, row)) and verdict.met else None
        verdict = refine(self.model, row, aim, precise)
        if verdict and verdict.row is not None and self.model.rounds_lengths:
            return rounded(self.model, verdict.row, aim, rng, precise)
        return verdict


@dataclass(frozen=True)
class Island(Task):
    """Seed, evolve, and finish the best few basins."""

    given: Reals
    """Rows that join the first population whatever their score."""
    insistent: bool = False
    """Whether to look for one design even if the time is up."""

    def run(self, rng: np.random.Generator) -> Outcome:
        if self.deadline.passed and not self.insistent:
            return Outcome([], None, False)
        from optimiser.search.evolution.algorithms import evolve

        met, reserve = self.first_population(2 * self.plan.population, rng)
        if not len(met):
            return Outcome([], None, True)
        complete = True
        if self.plan.generations:
            met, complete = evolve(self.model, self.plan, met, reserve, rng, self.deadline.share(0.6))
        verdicts, finished = (self._finished if len(self.model.goals) == 1 else self._sampled)(met, rng)
        return Outcome(verdicts, met, complete and finished)

    def first_population(self, count: int, rng: np.random.Generator) -> tuple[Candidates, Reals]:
        """The most promising seeds, settled; and a reserve of the next best."""
        model, pool = self.model, self._screened(rng)
        if not len(pool):
            return pool, pool.rows
        aims = self._first_aims(pool, count, rng)
        # Each aim takes the best of its own share of the pool, which keeps more variety than the best overall.
        shares = np.array_split(rng.permutation(max(len(pool), count)) % len(pool), count)
        ranked = [share[pool[share].scores(model, aims[[n]], doubt=0.01).argsort()] for n, share in enumerate(shares)]
        rows = pool.rows[[order[0] for order in ranked]]
        given = self.given[rng.permutation(len(self.given))[: count // 3]]
        rows[: len(given)] = given
        return settle(model, rows, aims, self.plan.steps), pool.rows[np.concatenate([order[:4] for order in ranked])]

    def _screened(self, rng: np.random.Generator) -> Candidates:
        model, plan = self.model, self.plan
        families = model.problem.search.families
        parts = [seeds.expanded(model, self.given, plan.screened // 10, rng)] if len(self.given) else []
        if plan.constructions and len(built := seeds.constructed(model, plan.constructions, rng)):
            parts.append(seeds.expanded(model, built, plan.screened * (3 if model.rigid else 1), rng))
        if plan.constructions and not model.rigid and (not families or "least-squares" in families):
            parts.append(seeds.random_linkages(model, plan.screened, rng, straightest=True))
        if not plan.constructions:
            parts.append(seeds.random_linkages(model, 2 * plan.screened, rng, straightest=False))
        rows = np.concatenate([self.given, *parts])
        rows = rows[np.isfinite(rows).all(axis=-1)]
        if not len(rows):
            return Candidates(rows, np.empty((0, len(model.goals))), np.empty(0), np.empty(0))
        batches = np.array_split(rows, len(rows) // _SCREENING_BATCH + 1)
        return Candidates.join([Candidates.of(model, model.trial(batch)) for batch in batches])

    def _first_aims(self, pool: Candidates, count: int, rng: np.random.Generator) -> Aims:
        """Levels as varied as those of the better seeds, with deviation anywhere in its range."""
        model = self.model
        better = pool.scores(model, Aims.plain(model, 1), doubt=0.01).argsort(kind="stable")[: len(pool) // 5 + 1]
        levels = levels_near(model, pool.values[rng.choice(better, count)], rng, spread=0.2)
        if model.deviation_goal is not None:
            least = model.goals[model.deviation_goal].enough or model.tolerance
            levels[:, model.deviation_goal] = least * (model.tolerance / least) ** rng.random(count)
        return Aims.at(model, levels)

    def _sampled(self, met: Candidates, rng: np.random.Generator) -> tuple[list[Verdict | None], bool]:
        """A few designs across the front, so that a run that is cut short has something to show."""
        model = self.model
        sound = met[met.shortfall(model) <= max(NEARLY_FEASIBLE, met.shortfall(model).min())]
        sound = sound[non_dominated(model.axes(sound.values))]
        sound = sound[rng.permutation(evenly(model.axes(sound.values), _SAMPLED))]
        aims, verdicts = Aims.at(model, sound.values), list[Verdict | None]()
        for index, row in enumerate(sound.rows[sound.shortfall(model) < _HOPELESS]):
            if self.deadline.passed and any(verdicts):
                return verdicts, False
            verdicts.append(self.finish(row, aims[[index]], rng, precise=False))
        return verdicts, True

    def _finished(self, met: Candidates, rng: np.random.Generator) -> tuple[list[Verdict | None], bool]:
        model, aim, count = self.model, Aims.plain(self.model, 1), self.plan.finalists
        leaders = distinct(met.scores(model, aim, doubt=0.3), genes.signature(met.rows, model.oriented), 4 * count)
        best = settle(model, met.rows[leaders], aim[[0] * len(leaders)], 2 * self.plan.steps)
        scores = best.scores(model, aim)
        verdicts: list[Verdict | None] = []
        first = np.inf
        for index in distinct(scores, genes.signature(best.rows, model.oriented), 2 * count):
            if sum(map(bool, verdicts)) >= count or (len(verdicts) > 1 and scores[index] > first + _FAR_BEHIND):
                break
            if best.shortfall(model)[index] > _HOPELESS:
                continue
            if self.deadline.passed and verdicts:
                return verdicts, False
            verdicts.append(self.finish(best.rows[index], aim, rng, precise=scores[index] < first + _CONTENDING))
            first = min(first, scores[index] if verdicts[-1] else np.inf)
        return verdicts, True


@dataclass(frozen=True)
class Refinement(Task):
    """For each aim, settle a few starts from different basins and finish the best."""

    aims: Aims
    starts: list[Reals]
    precise: bool = False

    def run(self, rng: np.random.Generator) -> Outcome:
        model, verdicts = self.model, list[Verdict | None]()
        if self.deadline.passed:
            return Outcome([], None, False)
        starts = [self._with_variants(rows, rng) for rows in self.starts]
        owners = np.repeat(np.arange(len(starts)), [len(rows) for rows in starts])
        settled = settle(model, np.concatenate(starts), self.aims[owners], self.plan.steps * (3 if self.precise else 1))
        scores, shortfalls = settled.scores(model, self.aims[owners]), settled.shortfall(model)
        for index in range(len(self.aims)):
            if self.deadline.passed:
                return Outcome(verdicts, None, False)
            own, verdict = np.flatnonzero(owners == index), None
            for start in own[scores[own].argsort(kind="stable")[: 3 if self.precise else 1]]:
                if verdict is None and shortfalls[start] < _HOPELESS:
                    verdict = self.finish(settled.rows[start], self.aims[[index]], rng, self.precise)
            verdicts.append(verdict)
        return Outcome(verdicts, None, True)

    def _with_variants(self, rows: Reals, rng: np.random.Generator) -> Reals:
        """The best basin changes along a front, and is often a relative of the one that was best before."""
        if self.model.rigid:
            return np.concatenate([rows, mutated(self.model, rows[[0] * len(rows)], rng)])
        others = variation.relatives(self.model, rows[[0, 0]], rng.choice(np.arange(1, variation.RELATIVES), 2, False))
        return np.concatenate([rows, others[np.isfinite(others).all(axis=-1)]])
