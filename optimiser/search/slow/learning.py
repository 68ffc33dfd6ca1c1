"""Spending a budget of calls: on a diverse shortlist, and then round after round on what a surrogate promises most.

The search only ever sees surrogates, and a result holds only designs that were truly measured.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from optimiser.results.design import Design
from optimiser.search.blas import one_blas_thread
from optimiser.search.contest import Contest
from optimiser.search.model.formulation import Model
from optimiser.search.pareto.selection import select
from optimiser.search.plan import Deadline, Plan
from optimiser.search.recommending.finding import Recommendation, brief_for
from optimiser.search.refinement.verify import Solution, rows_of
from optimiser.search.relaxation import with_room
from optimiser.search.run import Progress, Search
from optimiser.search.slow.ledger import Entry, Ledger, excesses
from optimiser.search.slow.proposing import nearest_to_targets, one_a_basin, ranked, standing_in, worth_measuring
from optimiser.search.slow.surrogate import Surrogate
from problems import Problem

_SHORTLIST = 0.1  # of the budget
# Many small rounds learn more than a few large ones, but the search in each costs half a second or more.
_PER_ROUND, _ROUNDS = 10, (4, 45)  # calls for each objective; and the fewest and most rounds
_LEADERS = 0.8  # the share of a round's calls that go to the best that it found
_HOPE, _EXPLORING = 0.5, 0.75  # standard deviations of a measure, in every other round of this first share of them
_OPEN_ROUNDS = 4  # after which only the topologies that lead go on
_STARTS, _EXPLORED = 8, 60  # basins for each objective, that a round starts from; and the best, to draw those from
_MOST_KNOWN = 800  # designs in a surrogate, whose fit takes as the cube of their number
_MARGIN = 0.004  # of a slow target, kept in hand: a surrogate errs either way
_WIDER_MARGINS = 1, 4, 12, 30  # times that, at each attempt to recommend a design


class Learning:
    """For a problem that has slow measures, once a contest has solved it without them."""

    def __init__(self, problem: Problem, contest: Contest) -> None:
        self._problem, self._contest, self._ledger = problem, contest, Ledger(problem, contest.searches[0].workers)
        self._surrogates, self._rounds = defaultdict[Search, dict[str, Surrogate]](dict), count()
        self._steers = not self._ledger.limits.keys().isdisjoint({*problem.objectives, *problem.targets})
        self._kept_back = len(_WIDER_MARGINS) * problem.wants_recommending

    @property
    def solutions(self) -> list[Solution]:
        """Those that are known to meet every target."""
        return [each for search in self._contest.searches for each in self._proved(search)]

    def run(self, deadline: Deadline, progress: Progress) -> None:
        """It leaves each search of the contest with those of the `solutions` that are its own."""
        contest, ledger = self._contest, self._ledger
        progress("measuring a shortlist", 0.0)
        if self._steers and contest.solutions:
            self._learn([each for each in contest.searches if each.solutions], deadline, progress)
        else:
            most = min(self._problem.search.max_designs, ledger.left - self._kept_back)
            chosen = {id(design.machine) for design in select(contest.models, contest.solutions, most)}
            for search in contest.searches:
                ledger.enter([each for each in search.solutions if id(each.design.machine) in chosen], deadline)
        for search in contest.searches:
            search.solutions = self._proved(search)
            search.complete &= not deadline.passed

    def ways_out(self, blocked: Sequence[tuple[Design, dict[str, float]]]) -> list[tuple[Design, dict[str, float]]]:
        """Those that the contest found, truly measured; or else the design that came nearest to the slow targets."""
        ledger, found = self._ledger, []
        designs, needed = ledger.measured([design for design, _ in blocked]), [needs for _, needs in blocked] or [{}]
        if not blocked and not self.solutions:
            known = (it.solution.design for own in ledger.entries.values() for it in own if it.solution.feasible)
            designs = [replace(it, id=0) for it in sorted(known, key=ledger.miss)[:1]]
        for design, needs in zip(designs, needed, strict=False):
            for name, limit in ledger.limits.items():
                if max(excesses(np.array(value := design.measures[name]), limit), default=0) > 0:
                    needs = needs | {name: with_room(value, upward=limit.max is not None and value > limit.max)}
            # Another kind is offered only if it meets every target.
            if ledger.miss(design) < np.inf and (not needs or design.machine.topology in self._problem.topologies):
                found.append((design, needs))
        return found

    def checked(self, recommend: Callable[[], Recommendation | None]) -> Recommendation | None:
        """What that finds on the surrogates, once it is found truly to meet the slow targets."""
        for times in _WIDER_MARGINS[: self._ledger.left if self._steers else 1]:
            for search in (each for each in self._contest.searches if each.solutions and self._steers):
                search.change_model(Model.of(standing_in(self._own(search), self._fitted(search), times * _MARGIN)))
            if (found := recommend()) is None:
                break
            (entry,) = self._ledger.enter([Solution(found.design, None, np.empty(0), np.empty(0), False)], Deadline())
            if self._ledger.miss(entry.solution.design) <= 0:
                return replace(found, design=entry.solution.design)
        return None

    def _learn(self, searches: Sequence[Search], deadline: Deadline, progress: Progress) -> None:
        ledger = self._ledger
        listed = max(int(_SHORTLIST * ledger.left), _PER_ROUND) // len(searches) + 1
        for search in searches:
            ledger.enter(worth_measuring(search, ledger, listed, listed // 4 + 1, by_basin=True), deadline)
        rounds = int(np.clip(ledger.left // (_PER_ROUND * len(self._problem.objectives)), *_ROUNDS))
        for done in range(rounds):
            progress("learning your measure", _SHORTLIST + (1 - _SHORTLIST) * done / rounds)
            searches = searches if done < _OPEN_ROUNDS else self._leading(searches)
            for number, search in enumerate(searches):
                calls = (ledger.left - self._kept_back) // ((rounds - done) * len(searches) - number)
                if calls > 0 and self._known(search) and not deadline.passed:
                    hope = _HOPE * (done % 2) * (done < _EXPLORING * rounds)
                    self._round(search, calls, hope, self._problem.wants_recommending and 2 * done >= rounds, deadline)

    def _round(self, search: Search, calls: int, hope: float, for_the_brief: bool, deadline: Deadline) -> None:
        """Search the surrogates from the best that is known, and measure what comes of it."""
        own, terms, proved = self._own(search), self._fitted(search, hope), self._proved(search)
        # Until a design has met the slow targets, a surrogate may not believe that any can.
        problem = standing_in(own, terms, _MARGIN) if proved else nearest_to_targets(own, terms)
        if for_the_brief := for_the_brief and bool(proved):
            problem = brief_for(problem, proved).problem
        model, plan = Model.of(problem, search.model.frame.scale), Plan.of(problem).for_learning(calls)
        seed = *self._contest.seed, 0, 0, 0, 0, 1 + next(self._rounds)
        trial = Search(model, plan, seed, search.workers, deadline, lambda *_: None)
        known = (each.solution for each in self._known(search))
        best = ranked(search.model, proved) or sorted(known, key=lambda each: self._ledger.miss(each.design))
        starts = rows_of(one_a_basin(model, best)[:_EXPLORED], np.empty((0, model.width)))
        starts = np.random.default_rng(seed).permutation(starts) if hope else starts  # The leaders would crowd all out.
        trial.run(starts[: _STARTS * len(model.objectives)])
        found = worth_measuring(trial, self._ledger, calls, max(int(_LEADERS * calls), 1), by_basin=bool(hope))
        # The brief has an aim of its own for deviation, which its designs' allowances are for: they only teach.
        self._ledger.enter([replace(it, feasible=it.feasible and not for_the_brief) for it in found], deadline)

    def _fitted(self, search: Search, hope: float = 0.0) -> dict[str, Surrogate]:
        known, fits = self._known(search)[-_MOST_KNOWN:], self._surrogates[search]
        features = np.array([each.features for each in known])
        for measure in self._ledger.measures:
            terms = np.array([each.terms[measure.name] for each in known])
            with one_blas_thread():
                fits[measure.name] = Surrogate.fitted(measure, features, terms, hope, fits.get(measure.name))
        return dict(fits)

    def _leading(self, searches: Sequence[Search]) -> Sequence[Search]:
        """Those that have a design on the front, if any has."""
        best = select(self._contest.models, self.solutions)[: None if self._problem.objectives[1:] else 1]
        leaders = {design.machine.topology for design in best}
        return [each for each in searches if each.model.problem.topology in leaders] or searches

    def _own(self, search: Search) -> Problem:
        return self._problem.on(search.model.problem.topology).easing(search.model.problem.eased)

    def _known(self, search: Search) -> list[Entry]:
        return self._ledger.entries[search.model.problem.topology]

    def _proved(self, search: Search) -> list[Solution]:
        model, known = search.model, (each.solution for each in self._known(search))
        units = {each.measure.name: model.frame.unit_of(each.measure) for each in model.objectives}
        return [
            replace(each, values=np.array([each.design.measures[name] / unit for name, unit in units.items()]))
            for each in known
            if each.feasible and self._ledger.miss(each.design) <= 0
        ]
