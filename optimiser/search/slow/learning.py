"""Spending a budget of calls: on a diverse shortlist, and then round after round on what a surrogate promises most.

The search only ever sees surrogates, and a result holds only designs that were truly measured.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals
from objectives import Measure
from objectives.strokes import Strokes
from optimiser.results.design import Design
from optimiser.search.blas import one_blas_thread
from optimiser.search.contest import Contest
from optimiser.search.model.candidates import best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.pareto.selection import evenly, farthest_points, non_dominated, select
from optimiser.search.plan import Deadline, Plan
from optimiser.search.recommending.finding import Recommendation, brief_for
from optimiser.search.refinement.verify import Solution, rows_of, verify
from optimiser.search.relaxation import with_room
from optimiser.search.run import Progress, Search
from optimiser.search.slow.ledger import Entry, Ledger, excesses
from optimiser.search.slow.surrogate import Slope, Surrogate
from optimiser.search.workers import Workers
from problems import Problem, Target

Terms: TypeAlias = Callable[[Strokes], Reals]

_SHORTLIST = 0.2  # of the budget
_PER_ROUND, _ROUNDS = 30, (3, 30)  # calls, and the fewest and most rounds: a round's search costs a second or two
_OPEN_ROUNDS = 2  # after which only the topologies that lead go on
_STARTS = 8  # basins, from which each round carries on
_POOL = 3  # times as many as are wanted, to choose those from that are least alike
_MOST_KNOWN = 800  # designs in a surrogate, whose fit takes as the cube of their number
_NEW = 1e-3  # in standard deviations of the features: a design that is nearer to a known one tells nothing
_MARGIN = 0.004  # of a slow target, kept in hand: a surrogate errs either way
_WIDER_MARGINS = 1, 4, 12, 30  # times that, at each attempt to recommend a design
_KEPT_BACK = len(_WIDER_MARGINS)


def standing_in(problem: Problem, terms: Mapping[str, Terms] = {}, margin: float | None = None) -> Problem:
    """With these terms for its slow measures, or else with none that count. Their limits need a `margin` to hold."""
    slow = [each.name for each in problem.own_measures if each.budget]
    own = [replace(it, terms=terms.get(it.name, Slope())) if it.budget else it for it in problem.own_measures]
    targets = {name: _inside(it, margin) if name in slow else it for name, it in problem.targets.items()}
    return problem.with_measures(own).model_copy(update={"targets": targets})


def _inside(target: Target, margin: float | None) -> Target:
    if margin is None:
        return Target()
    least, most = target.min, target.max
    room = np.inf if least is None or most is None else (most - least) / 4
    bounds = {
        "min": least and least + min(margin * abs(least), room),
        "max": most and most - min(margin * abs(most), room),
    }
    return target.model_copy(update=bounds)


class Learning:
    """For a problem that has slow measures, once a contest has solved it without them."""

    def __init__(self, problem: Problem, contest: Contest, workers: Workers) -> None:
        self._problem, self._contest, self._ledger = problem, contest, Ledger(problem, workers)
        self._surrogates: dict[Search, dict[str, Surrogate]] = {}
        self._searches_made = 0
        names = {each.name for each in self._ledger.measures}
        self._steers = bool(names & {*problem.objectives, *problem.targets})

    @property
    def solutions(self) -> list[Solution]:
        """Those that are known to meet every target."""
        return [each for search in self._contest.searches for each in self._proved(search)]

    def run(self, deadline: Deadline, progress: Progress) -> None:
        """It leaves each search of the contest with those of the `solutions` that are its own."""
        ledger, searches = self._ledger, [each for each in self._contest.searches if each.solutions]
        spare = _KEPT_BACK * self._problem.wants_recommending
        if not self._steers:
            every = [each for search in searches for each in search.solutions]
            chosen = select(self._contest.models, every, min(self._problem.search.max_designs, ledger.left - spare))
            for search in searches:
                machines = {id(design.machine) for design in chosen}
                ledger.enter([it for it in search.solutions if id(it.design.machine) in machines], deadline)
        elif searches:
            progress("measuring a shortlist", 0.0)
            share = max(int(_SHORTLIST * ledger.left / len(searches)), 1)
            for search in searches:
                ledger.enter(self._worth_measuring(search, search, share, leaders=share // 4), deadline)
            rounds = int(np.clip(ledger.left // _PER_ROUND, *_ROUNDS))
            for done in range(rounds):
                progress("learning your measure", _SHORTLIST + (1 - _SHORTLIST) * done / rounds)
                searches = [
                    it for it in (searches if done < _OPEN_ROUNDS else self._leading(searches)) if self._known(it)
                ]
                for number, search in enumerate(searches):
                    count = (ledger.left - spare) // ((rounds - done) * len(searches) - number)
                    if count > 0 and not deadline.passed:
                        self._round(search, count, deadline, for_the_brief=bool(spare) and 2 * done >= rounds)
        for search in self._contest.searches:
            search.solutions = self._proved(search)
            search.complete &= not deadline.passed

    def ways_out(self, blocked: Sequence[tuple[Design, dict[str, float]]]) -> list[tuple[Design, dict[str, float]]]:
        """Those that the contest found, truly measured; or else the design that came nearest to the slow targets."""
        ledger = self._ledger
        designs, needed = ledger.measured([design for design, _ in blocked]), [needs for _, needs in blocked] or [{}]
        if not blocked and not self.solutions:
            known = (it.solution.design for own in ledger.entries.values() for it in own if it.solution.feasible)
            designs = [replace(it, id=0) for it in sorted(known, key=ledger.miss)[:1] if ledger.miss(it) < np.inf]
        found = []
        for design, needs in zip(designs, needed, strict=False):
            for name, limit in ledger.limits.items():
                if max(excesses(np.array(value := design.measures[name]), limit), default=0) > 0:
                    needs = needs | {name: with_room(value, upward=limit.max is not None and value > limit.max)}
            # Another kind is offered only if it meets every target.
            found += [(design, needs)] if not needs or design.machine.topology in self._problem.topologies else []
        return found

    def checked(self, recommend: Callable[[], Recommendation | None]) -> Recommendation | None:
        """What that finds on the surrogates, once it is found truly to meet the slow targets."""
        for times in _WIDER_MARGINS[: self._ledger.left if self._steers else 1]:
            for search in (each for each in self._contest.searches if each.solutions and self._steers):
                search.change_model(Model.of(standing_in(self._own(search), self._fitted(search), times * _MARGIN)))
            if (found := recommend()) is None:
                break
            self._ledger.enter([Solution(found.design, None, np.empty(0), np.empty(0), False)], Deadline())
            design = self._ledger.entries[found.design.machine.topology][-1].solution.design
            if self._ledger.miss(design) <= 0:
                return replace(found, design=design)
        return None

    def _round(self, search: Search, count: int, deadline: Deadline, for_the_brief: bool) -> None:
        """Search the surrogates from the best that is known, and measure what comes of it."""
        own, terms, proved = self._own(search), self._fitted(search), self._proved(search)
        problem = standing_in(own, terms, _MARGIN)
        if not proved:  # A surrogate may not yet believe that the targets can be met at all.
            missing = partial(_missing, [(terms[name], limit) for name, limit in self._ledger.limits.items()])
            problem = standing_in(own, terms)
            problem = problem.with_measures(
                [*problem.own_measures, Measure(" miss", "", "ratio", "less", "max", missing)]
            )
            problem = problem.model_copy(update={"objectives": (" miss",), "targets": dict(search.model.limits)})
        elif for_the_brief:
            problem = brief_for(problem, proved).problem
        model, plan = Model.of(problem, search.model.frame.scale), Plan.of(problem).for_learning(count)
        self._searches_made += 1
        seed = *self._contest.seed, 0, 0, 0, 0, self._searches_made
        trial = Search(model, plan, seed, search.workers, deadline, lambda *_: None)
        trial.run(self._starts(search))
        found = self._worth_measuring(search, trial, count, leaders=count if len(model.objectives) > 1 else count // 2)
        # The brief has an aim of its own for deviation, which its designs' allowances are for.
        self._ledger.enter(
            [replace(it, feasible=False) for it in found] if proved and for_the_brief else found, deadline
        )

    def _worth_measuring(self, search: Search, trial: Search, count: int, leaders: int) -> list[Solution]:
        """So many of the trial's best that are new, and then those of its good basins that are least like any known."""
        model, designs = trial.model, _ranked(trial.model, trial.solutions)
        with np.errstate(all="ignore"):
            others = [it for it in verify(model, trial.best(_POOL * count)) if it]
        pool = [*designs, *(replace(it, feasible=it.feasible and not model.grid) for it in others)]
        if not pool:
            return []
        known = [each.features for each in self._ledger.entries[search.model.problem.topology]]
        points = np.vstack([self._ledger.features_of(pool), *known])
        points /= np.maximum(points.std(axis=0), 1e-6 * np.abs(points).max()) * np.sqrt(points.shape[-1])
        points, old = points[: len(pool)], points[len(pool) :]
        apart, chosen = np.square(points[:, None] - old).sum(axis=-1).min(axis=-1, initial=np.inf), list[int]()
        for index in range(len(designs)):
            if len(chosen) < leaders and apart[index] > _NEW**2:
                chosen.append(index)
                apart = np.minimum(apart, np.square(points - points[index]).sum(axis=-1))
        return [pool[index] for index in (*chosen, *farthest_points(points, apart, count - len(chosen)))]

    def _starts(self, search: Search) -> Reals:
        model, known = search.model, (each.solution for each in self._known(search))
        best = _ranked(model, self._proved(search)) or sorted(known, key=lambda it: self._ledger.miss(it.design))
        rows = rows_of(best, np.empty((0, model.width)))
        return rows[best_per_basin(np.arange(len(rows)), model.descriptors(rows), _STARTS * len(model.objectives))]

    def _fitted(self, search: Search) -> dict[str, Surrogate]:
        known, earlier, found = self._known(search)[-_MOST_KNOWN:], self._surrogates.get(search, {}), {}
        for measure in self._ledger.measures:
            values = np.array([each.solution.design.measures[measure.name] for each in known])
            sound = np.isfinite(values)
            values[~sound] = measure.worst(values[sound]) if sound.any() else 0.0  # A design that fails is the worst.
            with one_blas_thread():
                found[measure.name] = Surrogate.fitted(
                    np.array([it.features for it in known]), values, earlier.get(measure.name)
                )
        self._surrogates[search] = found
        return found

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


def _ranked(model: Model, solutions: Sequence[Solution]) -> list[Solution]:
    """Best first; or, of a front, so that any first few are spread along it."""
    if not solutions:
        return []
    axes = model.axes(np.array([each.values for each in solutions]))
    if len(model.objectives) == 1:
        return [solutions[index] for index in axes[:, 0].argsort(kind="stable")]
    front = non_dominated(axes)
    order = (index for power in range(len(front).bit_length() + 1) for index in front[evenly(axes[front], 2**power)])
    return [solutions[index] for index in dict.fromkeys(order)]


def _missing(limited: Sequence[tuple[Terms, Target]], strokes: Strokes) -> Reals:
    """Terms that are 1 on a slow target. With no targets, all that is sought is a design that does not fail."""
    found = [each for terms, limit in limited for each in excesses(terms(strokes), limit)]
    return np.asarray(np.exp(np.arcsinh(np.hstack(found or [terms(strokes) for terms, _ in limited]))))
