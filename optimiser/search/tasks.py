"""The kinds of work that go to a worker. Each depends on its arguments alone, so any worker gives the same."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.blas import one_blas_thread
from optimiser.search.evolution.operators import offspring
from optimiser.search.model.candidates import UNSETTLED, Basins, Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems, levels_near
from optimiser.search.plan import BRIEF, Care, Deadline, Plan
from optimiser.search.racing import race
from optimiser.search.refinement.refine import refine
from optimiser.search.refinement.rounding import rounded
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.seeds.starts import screened, seeder
from optimiser.search.settle import settle

_BETTER_PART = 5  # first levels are drawn from the best of this many parts of the seeds, so that they are within reach
_FIRST_SPREAD, _LEVEL_SPREAD = 0.2, 0.15  # of each objective's scale: how far along the front a lane aims from those
_SETTLED_GAIN = 2  # by which the deviation of the best seed may be expected to fall
_LARGE_BLOCK = 2**24  # bytes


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
        return Outcome(built=seeder(self.model).constructed(self.plan.constructions, rng))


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
            least = float(np.clip(starts.deviation.min() / _SETTLED_GAIN, model.finest_deviation, model.max_deviation))
            levels[:, model.deviation_index] = least * (model.max_deviation / least) ** rng.random(plan.lanes)
        lanes = rng.permutation(len(starts)) % plan.lanes
        return Outcome(found=race(model, starts, lanes, Subproblems.at(model, levels), plan.places, plan.heats)[0])


@dataclass(frozen=True)
class Settling(Task):
    """Settle every one of these rows, whatever its merit."""

    rows: Reals
    subproblems: Subproblems

    def run(self, rng: np.random.Generator) -> Outcome:
        return Outcome(found=settle(self.model, self.rows, self.subproblems, 2 * sum(self.plan.heats)))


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
        for index, solution in enumerate(solutions if model.grid else ()):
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
        if model.grid:
            return Outcome([rounded(model, self.row, subproblem, rng, thorough=True, care=BRIEF)])
        return Outcome(refine(model, self.row[None], subproblem, self.plan.last_care))
