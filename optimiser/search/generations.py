"""One model's search for good basins, a round of tasks at a time."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from fourbar.arrays import Reals, batches
from optimiser.search.model.candidates import PARTLY_SETTLED, Basins, Candidates, best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.relaxed import coarser
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import BRIEF, Deadline, Plan
from optimiser.search.shortlists import Batch, BestBasins, SampleOfFront
from optimiser.search.tasks import Brood, Construction, Outcome, Refinement, Seeding, Settling, Task

if TYPE_CHECKING:
    from optimiser.search.evolution.algorithms import Breeder

Rounds: TypeAlias = Generator[list[Task], list[Outcome], None]

_EVOLVING_SHARE = 0.7  # of the time limit; the rest is kept for refining what was found
_IMMIGRATION = 8  # one task in this many of a generation brings fresh seeds, against early convergence
_MOST_GIVEN, _GIVEN_PER_TASK = 96, 64  # rows that are settled whatever their merit
# Below the first share of the scale, ridges are so thin that few offspring land on one and none travels far along it.
# The same basins are wide at the second, so they are scouted there.
_FINE, _COARSE = 2e-4, 5e-4
_NEAR_FINEST = 4  # times the finest deviation: near enough to compete there, and a ridge is followed further
_SHORTENED = 2  # times the basins that a generation refines
_SCOUTING_SHARE = 0.3  # of the time limit


class Evolution:
    """Seeds, then generations of offspring. Each round also refines a shortlist, and the results breed too."""

    def __init__(self, model: Model, plan: Plan, entropy: Callable[[], tuple[int, ...]], deadline: Deadline) -> None:
        self.model, self._plan, self._entropy, self._deadline = model, plan, entropy, deadline
        self._rng = np.random.default_rng(entropy())
        self._shortlist = (BestBasins if len(model.objectives) == 1 else SampleOfFront)(model, plan)
        self._built = np.empty((0, model.width))
        self.archive = Candidates.of(model, self._built)
        """Every candidate that finished a race."""

    @cached_property
    def _breeder(self) -> "Breeder":
        from optimiser.search.evolution.algorithms import Breeder  # Not before the workers have something to do.

        return Breeder(self.model, self._plan.population, int(self._rng.integers(2**32)))

    def rounds(self, given: Reals) -> Rounds:
        """Send back the outcomes of each round. Its first task is the one that a design can least do without."""
        model, plan = self.model, self._plan
        evolving = self._deadline.share(_EVOLVING_SHARE)
        builders = range(0 if model.refit else plan.builders)
        outcomes = yield [Construction(model, plan, self._entropy(), evolving) for _ in builders]
        self._built = np.vstack([self._built, *(each.built for each in outcomes if each.built is not None)])
        given = self._rng.permutation(given)[:_MOST_GIVEN]
        on_front, leaders = len(model.objectives) > 1, given[:0]
        if (
            plan.scouting
            and model.primary != model.deviation_index
            and (on_front or model.max_deviation < _FINE * model.whole_deviation)
        ):
            leaders = yield from self._scouted(given)
        given = np.vstack([given, leaders])
        tasks = self._first_tasks(given, evolving)
        if on_front and len(leaders):
            tasks += self._refinements(self._shortlist.next(leaders), evolving)
            # From afar, a leader would lose the front's finest end to any seed that happens to be there.
            deviation = min(_NEAR_FINEST * model.finest_deviation, model.max_deviation)
            tasks += self._settlings(leaders, self._within(deviation, len(leaders)), evolving)
        if len(leaders) and model.finest_deviation < _FINE * model.whole_deviation:
            tasks += self._refinements([self._shortened(leaders)], evolving)
        self._keep((yield tasks), given)
        if not len(self.archive):
            return
        yield from self._generations(given, evolving)
        last = self._shortlist.next(self._members())
        self._keep((yield self._refinements(last, self._deadline)))
        self._keep((yield self._refinements(self._shortlist.finalists(), self._deadline)))

    def _scouted(self, given: Reals) -> Generator[list[Task], list[Outcome], Reals]:
        """The leaders of the basins that are best at a coarse deviation."""
        coarse = _COARSE * self.model.whole_deviation
        coarse = coarse if self.model.deviation_index is not None else max(coarse, self.model.max_deviation)
        scout = Evolution(
            coarser(self.model, coarse), self._plan.for_scouting(), self._entropy, self._deadline.share(_SCOUTING_SHARE)
        )
        scout._built = self._built
        scout._keep((yield scout._first_tasks(given, scout._deadline)))
        if not len(scout.archive):
            return given[:0]
        yield from scout._generations(given, scout._deadline)
        return scout._members()

    def _shortened(self, leaders: Reals) -> Batch:
        """For the finest deviation, whose strokes are shorter. From its full length a leader slides off its ridge."""
        model = self.model.without_grid()
        rows = model.layout.shortened(leaders[: _SHORTENED * self._plan.refined])
        return Batch(model, rows, self._within(model.finest_deviation, len(rows)), BRIEF)

    def _within(self, deviation: float, count: int) -> Subproblems:
        return replace(Subproblems.plain(self.model), max_deviation=np.array([deviation]))[[0] * count]

    def _first_tasks(self, given: Reals, deadline: Deadline) -> list[Task]:
        as_they_are = Subproblems.at(self.model, Candidates.of(self.model, given).values)
        return [*self._seedings(self._plan.seedings, given, deadline), *self._settlings(given, as_they_are, deadline)]

    def _settlings(self, rows: Reals, subproblems: Subproblems, deadline: Deadline) -> list[Task]:
        parts = batches(len(rows), _GIVEN_PER_TASK)
        return [Settling(self.model, self._plan, self._entropy(), deadline, rows[n], subproblems[n]) for n in parts]

    def _members(self) -> Reals:
        """With no generation to breed there is no population, and everything found counts. The best come first."""
        if self._plan.most_generations:
            return self._breeder.members()[0]
        model, found = self.model, self.archive
        if model.objectives[1:]:
            return found.rows
        merits = found.merits(model, Subproblems.plain(model), PARTLY_SETTLED)
        return found.rows[best_per_basin(merits, model.descriptors(found.rows), self._plan.population)]

    def _generations(self, given: Reals, deadline: Deadline) -> Rounds:
        plan, idle = self._plan, 0
        for generation in range(plan.most_generations):
            breeding = generation < plan.generations or idle < plan.patience
            if not (breeding or self._shortlist.chasing):
                return
            tasks = self._refinements(self._shortlist.next(self._members()), deadline)
            if breeding and plan.broods:
                fresh = plan.broods // _IMMIGRATION
                tasks += [*self._seedings(fresh, given, deadline), *self._broods(plan.broods - fresh, deadline)]
            outcomes = yield tasks
            idle = 0 if self._keep(outcomes) else idle + 1
            if not all(outcome.complete for outcome in outcomes):
                return

    def _seedings(self, count: int, given: Reals, deadline: Deadline) -> list[Task]:
        shown = [given if number < self._plan.from_given * count else given[:0] for number in range(count)]
        return [Seeding(self.model, self._plan, self._entropy(), deadline, rows, self._built) for rows in shown]

    def _broods(self, count: int, deadline: Deadline) -> list[Task]:
        model, plan = self.model, self._plan
        members, merits = self._breeder.members()
        known = Basins(model.descriptors(members), merits)
        rows, values = self._breeder.parents(count * plan.parents)
        return [
            Brood(model, plan, self._entropy(), deadline, rows[n::count], values[n::count], known) for n in range(count)
        ]

    def _refinements(self, batches: Sequence[Batch], deadline: Deadline) -> list[Task]:
        return [Refinement(each.model, self._plan, self._entropy(), deadline, *each[1:]) for each in batches]

    def _keep(self, outcomes: Sequence[Outcome], given: Reals | None = None) -> bool:
        """Whether the best design has improved. `given` rows compete as they stand."""
        solutions = [each for outcome in outcomes for each in outcome.solutions if each]
        rows = np.vstack(
            [self._built[:0] if given is None else given, *(each.row for each in solutions if each.row is not None)]
        )
        found = Candidates.join([Candidates.of(self.model, rows), *(each.found for each in outcomes if each.found)])
        self.archive = Candidates.join([self.archive, found])
        if len(found) and self._plan.most_generations:
            self._breeder.admit(found)
        return self._shortlist.note(solutions)
