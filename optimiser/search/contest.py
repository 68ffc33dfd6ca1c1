"""A problem's topologies against each other. Each has a search; of a kind that has many, only the best few in full."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from fourbar.arrays import Reals
from fourbar.topologies import FOUR_BAR, MECHANISMS, kind_of
from optimiser.results.design import Design
from optimiser.results.measuring import completed
from optimiser.search.given import Given
from optimiser.search.model.any_linkage import AnyLinkage
from optimiser.search.model.candidates import best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.selection import select
from optimiser.search.plan import BRIEF, Deadline, Plan
from optimiser.search.refinement.rounding import rounded
from optimiser.search.refinement.verify import Solution, rows_of, verify
from optimiser.search.run import Progress, Search, part_of
from optimiser.search.seeds.growing import regrown
from optimiser.search.workers import Workers
from problems import Problem, ProblemError, read_problem
from problems.loading import check_new_designs

_FOUR_BARS = 12  # basins, from which the other kinds are grown
_HANDED_ON, _VERIFIED = 64, 3  # basins of a survey: as starts, and as designs
_UNVERIFIED = 1e3  # in cost: a topology that has no design yet ranks behind all that have


class Contest:
    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        seed: Sequence[int],
        workers: Workers,
        deadline: Deadline,
        progress: Progress,
    ) -> None:
        self.problem, self._workers, self._deadline, self._progress = problem, workers, deadline, progress
        self.seed = tuple(seed)
        self.searches = [
            Search(Model.of(problem.on(each)), plan, (*seed, 0, 0, n) if n else seed, workers, deadline, progress)
            for n, each in enumerate(problem.topologies)
        ]
        """In the order of the problem's kinds. Once a kind has been surveyed, its best topology comes first."""
        self._four_bars = next((it for it in self.searches if it.model.problem.topology == FOUR_BAR), None)

    @property
    def solutions(self) -> list[Solution]:
        """It is right at any moment, so an interrupt loses nothing."""
        return [each for search in self.searches for each in search.solutions]

    @property
    def complete(self) -> bool:
        return all(search.complete for search in self.searches)

    @property
    def eased(self) -> Mapping[str, float]:
        """The defaults that gave way, as they may for the first search if none finds anything."""
        return self.searches[0].model.problem.eased

    @property
    def models(self) -> list[Model]:
        return [search.model for search in self.searches]

    @property
    def kinds(self) -> list[list[Search]]:
        return [list(own) for _, own in groupby(self.searches, lambda search: kind_of(search.model.problem.topology))]

    def first_look(self, given: Given) -> list[Solution]:
        """A few designs, from a very brief search that the others know nothing of."""
        for search in self.searches:
            model, plan = _for_survey(search.model), search.plan.for_first_look()
            brief = Search(model, plan, (*search.seed, 0, 0, 0, 0, 0), self._workers, self._deadline, lambda *_: None)
            brief.run(given.rows(model))
            rows = rows_of(sorted(brief.solutions, key=brief.cost), np.empty((0, model.width)))
            if found := [each for each in _on_any_grid(search.model, rows) if each and each.feasible]:
                return found
        return []

    def run(self, given: Given, briefly: bool = False) -> None:
        """`briefly` only learns whether any design meets the targets, and stops at the first."""
        stages = [len(own) if len(own) <= (most := own[0].plan.contenders) else most + 1 for own in self.kinds]
        shares = iter(range(count := sum(stages)))

        def begin(search: Search) -> None:
            done = next(shares)
            search.deadline = self._deadline.share(1 / (count - done))
            search.show(part_of(self._progress, done / count, (done + 1) / count))

        starts = {search: given.rows(search.model) for search in self.searches}
        for search in self.searches:
            search.solutions += given.kept(search.model)
        for own in sorted(self.kinds, key=lambda own: own[0] is not self._four_bars):  # The others grow from those.
            for search in (search for search in own if _grows(search.model)):
                starts[search] = np.vstack([starts[search], self._grown(search, given)])
            if len(own) > own[0].plan.contenders:
                begin(own[0])
                ranked = surveyed({search: starts[search] for search in own})
                starts, place, own = starts | ranked, self.searches.index(own[0]), list(ranked)
                self.searches[place : place + len(own)] = own
            for search in (contenders := own[: own[0].plan.contenders]):
                if (briefly and self.solutions) or (search is not own[0] and any(map(_has_enough, own))):
                    break
                begin(search)
                search.plan = search.plan.shared_by(len(contenders))
                kept, search.solutions = search.solutions, []
                search.run(starts[search], kept)

    def _grown(self, search: Search, given: Given) -> Reals:
        """From the best four-bars for the same job, which a light search finds if they are not asked for."""
        if self._four_bars is None:
            problem = self.problem.on(FOUR_BAR).model_copy(update={"objectives": (self.problem.deviation,)})
            model, seed = Model.of(problem).without_grid(), (*search.seed, 0, 0, 0)
            self._four_bars = Search(model, Plan.of(problem), seed, self._workers, self._deadline, lambda *_: None)
            self._four_bars.evolve([model], given.rows(model), "", 0.0, share=0.1, light=True)
        rng = np.random.default_rng(search.seed)
        return regrown(search.model, self._four_bars.model, self._four_bars.best(_FOUR_BARS), rng)


def of_another_kind(problem: Problem, failed: Search) -> Design | None:
    """A design that meets every target, of the simplest kind that was not asked for and that a brief search finds."""
    for kind in (kind for kind in MECHANISMS if kind not in problem.mechanism and not failed.deadline.passed):
        if (other := _asking_for(kind, problem)) is not None:
            plan, seed = failed.plan.for_other_kinds(), (*failed.seed, 0, 0, 0, 0)
            contest = Contest(other, plan, seed, failed.workers, failed.deadline, lambda *_: None)
            contest.run(Given(), briefly=True)
            if found := select(contest.models, contest.solutions):
                return completed(problem, found[:1])[0]
    return None


def _asking_for(kind: str, problem: Problem) -> Problem | None:
    """With the same limits, and any deviation as its objective. None if that kind cannot do it, or lacks a measure."""
    written = problem.to_dict()
    written["search"] |= {"families": []}
    try:
        other = read_problem(written | {"mechanism": kind}, measures=problem.own_measures).unhidden
        for topology in other.topologies:
            check_new_designs(other.on(topology))
    except ProblemError:
        return None
    if set(other.topologies) <= set(problem.topologies) or not problem.limits.keys() <= other.limits.keys():
        return None
    objective = other.deviation if other.goal.measures else "transmission"
    return other.model_copy(update={"objectives": (objective,), "targets": dict(other.limits)})


def _on_any_grid(model: Model, rows: Reals) -> list[Solution | None]:
    with np.errstate(all="ignore"):
        if model.grid and len(rows):
            plain = Subproblems.plain(model, model.deviation_index)
            return [rounded(model, rows[0], plain, np.random.default_rng(0), thorough=False, care=BRIEF)]
        return verify(model, rows)


def _has_enough(search: Search) -> bool:
    """Whether it has one objective, in which no design could get more credit than one of its own."""
    objective, *others = search.model.objectives
    best = min((objective.measure.sign * each.values[0] for each in search.solutions), default=np.inf)
    return not others and objective.enough is not None and best <= objective.measure.sign * objective.enough


def _grows(model: Model) -> bool:
    """Whether it can nearly draw a four-bar's curve: with a slot for the follower, or with pin_c for the tracer."""
    problem, topology = model.problem, model.encoding.topology
    if not isinstance(model.encoding, AnyLinkage) or problem.refit or problem.drive == "slider" or model.struts:
        return False
    return problem.goal.kind in ("line", "path") and bool(topology.slides or topology.carriers["pin_c"] == "coupler")


def surveyed(starts: dict[Search, Reals]) -> dict[Search, Reals]:
    """The searches from the best to the worst, each with better starts. The first lends its workers and its time.

    They are compared in one objective, after a few generations side by side. Each keeps the designs that come of it.
    """
    lead, models = next(iter(starts)), [_for_survey(search.model) for search in starts]
    plan = lead.plan.for_survey()
    found, ranked = lead.side_by_side(models, plan, list(starts.values()), "comparing six-bars", 1.0, lead.deadline), []
    for search, model, (solutions, archive) in zip(starts, models, found, strict=True):
        solutions.sort(key=lambda each: model.objectives[0].cost(each.values[0]).item())
        merits = archive.merits(model, Subproblems.plain(model))
        rows = rows_of(solutions, archive.rows[merits.argsort(kind="stable")])
        rows = rows[best_per_basin(np.arange(len(rows)), model.descriptors(rows), _HANDED_ON)]
        if solutions and not search.model.grid:
            search.solutions += [it for it in verify(search.model, rows[:_VERIFIED]) if it and it.feasible]
        cost = (
            model.objectives[0].cost(solutions[0].values[0]) if solutions else _UNVERIFIED + merits.min(initial=np.inf)
        )
        ranked.append((float(cost), search, np.vstack([rows, starts[search][: _HANDED_ON // 2]])))
    return {search: rows for _, search, rows in sorted(ranked, key=lambda each: each[0])}


def _for_survey(model: Model) -> Model:
    """With deviation as its one objective if that is among them, and no grid."""
    objective = model.objectives[model.primary if model.deviation_index is None else model.deviation_index]
    return replace(model, objectives=[objective], grid=None)
