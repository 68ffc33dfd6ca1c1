"""The kinds of work that go to a worker. Each depends on its arguments alone, so any worker gives the same."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fourbar.arrays import Indices, Reals
from optimiser.search.blas import one_blas_thread
from optimiser.search.evolution.operators import mutated, offspring
from optimiser.search.model import genes
from optimiser.search.model.candidates import HOPELESS, RACING, UNSETTLED, Basins, Candidates, best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems, levels_near
from optimiser.search.plan import BRIEF, Care, Deadline, Plan
from optimiser.search.racing import race
from optimiser.search.refinement.refine import refine
from optimiser.search.refinement.rounding import rounded
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.seeds.relatives import RELATIVES, relatives
from optimiser.search.seeds.starts import constructed, screened
from optimiser.search.settle import Descent, settle

_BETTER_PART = 5  # first levels are drawn from the best of this many parts of the seeds, so that they are within reach
_FIRST_SPREAD, _LEVEL_SPREAD = 0.2, 0.15  # of each objective's scale: how far along the front a lane aims from those
_AIMING_HEATS = 2, 2, 2  # shorter than an offspring's, as these starts are on their ridges already
_DISAPPOINTING = 0.08  # in merit, behind what the likeliest start promised
_SHORTENED, _SHORTENED_STEPS = 0.65, 3  # of its stroke, and the settling that it then gets
_LARGE_BLOCK = 2**24  # bytes
_SHORTLIST = 200  # of the pool, searched for distinct basins, which bounds the cost of each subproblem


@cache
def _keep_freed_memory() -> None:
    """Once it has freed a large block, glibc keeps smaller ones for use again and spares their page faults."""
    np.empty(_LARGE_BLOCK, np.uint8)


@dataclass(frozen=True)
class Outcome:
    solutions: list[Solution | None] = field(default_factory=list)
    """One per subproblem tried, in order; None where no design came of it."""
    found: Candidates | None = None
    built: Reals | None = None
    complete: bool = True


@dataclass(frozen=True)
class Task(ABC):
    model: Model
    plan: Plan
    entropy: tuple[int, ...]
    deadline: Deadline

    def __call__(self) -> Outcome:
        if self.deadline.passed:
            return Outcome(complete=False)
        _keep_freed_memory()
        # Wild trial linkages overflow; they are weeded out by their figures.
        with np.errstate(all="ignore"), one_blas_thread():
            return self.run(np.random.default_rng(self.entropy))

    @abstractmethod
    def run(self, rng: np.random.Generator) -> Outcome: ...


@dataclass(frozen=True)
class Construction(Task):
    """Members of the families, at random parameters."""

    def run(self, rng: np.random.Generator) -> Outcome:
        return Outcome(built=constructed(self.model, self.plan.constructions, rng))


@dataclass(frozen=True)
class Seeding(Task):
    """Screen thousands of fresh starts, and race the best."""

    given: Reals
    """Rows that are among the starts, with variants of themselves."""
    built: Reals

    def run(self, rng: np.random.Generator) -> Outcome:
        model, plan = self.model, self.plan
        starts = screened(model, plan, self.given, self.built, rng)
        if not len(starts):
            return Outcome()
        # Levels as varied as those of the better seeds, with deviation anywhere in its range.
        order = starts.merits(model, Subproblems.plain(model), UNSETTLED).argsort(kind="stable")
        better = rng.choice(order[: len(starts) // _BETTER_PART + 1], plan.lanes)
        levels = levels_near(model, starts.values[better], rng, _FIRST_SPREAD)
        if model.deviation_index is not None:
            least = model.objectives[model.deviation_index].enough or model.max_deviation
            levels[:, model.deviation_index] = least * (model.max_deviation / least) ** rng.random(plan.lanes)
        lanes = rng.permutation(len(starts)) % plan.lanes
        return Outcome(found=race(model, starts, lanes, Subproblems.at(model, levels), plan.places, plan.heats)[0])


@dataclass(frozen=True)
class Settling(Task):
    """Settle every one of these rows, whatever its merit."""

    rows: Reals

    def run(self, rng: np.random.Generator) -> Outcome:
        subproblems = Subproblems.at(self.model, Candidates.of(self.model, self.rows).values)
        return Outcome(found=settle(self.model, self.rows, subproblems, 2 * sum(self.plan.heats)))


@dataclass(frozen=True)
class Brood(Task):
    """Race the offspring of a few parents, and the parents themselves, which may not have settled yet."""

    parents: Reals
    values: Reals
    known: Basins

    def run(self, rng: np.random.Generator) -> Outcome:
        model, plan, count = self.model, self.plan, len(self.parents)
        whose = np.arange(plan.offspring) % count
        rows = offspring(model, self.parents[whose], self.parents[rng.integers(count, size=len(whose))], rng)
        rows[:count] = self.parents
        subproblems = Subproblems.at(model, levels_near(model, self.values[: plan.lanes], rng, _LEVEL_SPREAD))
        starts, lanes = Candidates.of(model, rows), whose % plan.lanes
        return Outcome(found=race(model, starts, lanes, subproblems, plan.places, plan.heats, self.known)[0])


@dataclass(frozen=True)
class Refinement(Task):
    """Refine each row from where it stands, and put it on the model's grid if there is one."""

    rows: Reals
    subproblems: Subproblems
    care: Care

    def run(self, rng: np.random.Generator) -> Outcome:
        model, last_care = self.model, self.plan.last_care
        thorough = len(model.objectives) == 1 or self.care == last_care
        if not self.plan.minimax:
            return Outcome([each if each and each.feasible else None for each in verify(model, self.rows)])
        solutions = refine(model, self.rows, self.subproblems, self.care)
        for index, solution in enumerate(solutions if model.rounds_lengths else ()):
            if self.deadline.passed and any(solutions[:index]):
                return Outcome(solutions[:index], complete=False)
            if solution and solution.row is not None:
                care = last_care if thorough else self.care
                solutions[index] = rounded(model, solution.row, self.subproblems[[index]], rng, thorough, care)
        return Outcome(solutions)


@dataclass(frozen=True)
class Finishing(Task):
    """Refine one design from where it stands; or, if the model has a grid, round it."""

    row: Reals

    def run(self, rng: np.random.Generator) -> Outcome:
        model, subproblem = self.model, Subproblems.plain(self.model)
        if model.rounds_lengths:
            return Outcome([rounded(model, self.row, subproblem, rng, thorough=True, care=BRIEF)])
        return Outcome(refine(model, self.row[None], subproblem, self.plan.last_care))


@dataclass(frozen=True)
class Aiming(Task):
    """For each subproblem, race the pool's likeliest starts from several basins, and refine the first few home."""

    subproblems: Subproblems
    pool: Candidates
    descriptors: Reals
    places: int
    care: Care
    exploring: bool
    """Whether later rounds will start from what this one finds."""

    def run(self, rng: np.random.Generator) -> Outcome:
        model, subproblems = self.model, self.subproblems
        starts = [self._starts(subproblems[[index]]) for index in range(len(subproblems))]
        lanes = np.repeat(np.arange(len(starts)), [len(rows) for rows in starts])
        favourites = np.array([rows[0] for rows in starts])
        others, whose = self._variants(favourites, rng)
        rows, lanes = np.concatenate([*starts, others]), np.append(lanes, whose)
        found, lanes = race(model, Candidates.of(model, rows), lanes, subproblems, self.places, _AIMING_HEATS)
        if self.exploring:
            found, lanes = self._with_shortened(favourites, found, lanes)
        hopeful = found.infeasibility < HOPELESS
        if model.rounds_lengths:  # Rounding is too slow for more than the winner of each lane.
            hopeful &= np.isin(np.arange(len(lanes)), np.unique(lanes, return_index=True)[1])
        rows, lanes = found.rows[hopeful], lanes[hopeful]
        refined = Refinement(model, self.plan, (), self.deadline, rows, subproblems[lanes], self.care).run(rng)
        solved = [(lane, each) for lane, each in zip(lanes.tolist(), refined.solutions, strict=False) if each]
        solved.sort(key=lambda pair: -model.axes(pair[1].values[None])[0, subproblems.primary])
        best = dict(solved)
        # A runner-up may be in the best basin for another part of the front.
        others = np.array([each.row for lane, each in solved if each is not best[lane]]).reshape(-1, model.width)
        return Outcome(
            [best.get(n) for n in range(len(starts))], Candidates.of(model, others), complete=refined.complete
        )

    def _starts(self, subproblem: Subproblems) -> Reals:
        merits = self.pool.merits(self.model, subproblem, UNSETTLED)
        near = np.argpartition(merits, min(_SHORTLIST, len(merits) - 1))[:_SHORTLIST]
        chosen = best_per_basin(merits[near], self.descriptors[near], self.plan.finalists * self.places)
        return np.asarray(self.pool.rows[near[chosen]])

    def _with_shortened(self, favourites: Reals, found: Candidates, lanes: Indices) -> tuple[Candidates, Indices]:
        """A favourite that disappoints has come to the end of its ridge. With a shorter stroke it may go further."""
        model, subproblems = self.model, self.subproblems
        reached = np.full(len(favourites), np.inf)
        np.minimum.at(reached, lanes, found.merits(model, subproblems[lanes], RACING))
        again = np.flatnonzero(
            reached > Candidates.of(model, favourites).merits(model, subproblems, UNSETTLED) + _DISAPPOINTING
        )
        rows = favourites[again]
        rows[:, genes.HALF_TURN] *= _SHORTENED
        return Candidates.join([found, Descent(model, rows, subproblems[again]).run(_SHORTENED_STEPS)]), np.append(
            lanes, again
        )

    def _variants(self, rows: Reals, rng: np.random.Generator) -> tuple[Reals, Reals]:
        """And whose each is. The best basin changes along a front, often to a relative of the one that was best."""
        whose, which = np.divmod(np.arange(len(rows) * (RELATIVES - 1)), RELATIVES - 1)
        fixed_form = self.model.parametric or self.model.refit
        others = mutated(self.model, rows[whose], rng) if fixed_form else relatives(rows[whose], which + 1)
        finite = np.isfinite(others).all(axis=-1)
        return others[finite], whose[finite]
