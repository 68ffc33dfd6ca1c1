"""The design that leads while a search goes on, for a caller who is watching."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from optimiser.results.choosing import knee
from optimiser.results.design import Design
from optimiser.results.measuring import completed
from optimiser.search.contest import Contest
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.selection import non_dominated
from optimiser.search.recommending.brief import Brief
from optimiser.search.recommending.finding import Recommendation, brief_for
from optimiser.search.refinement.verify import Solution, rows_of, verify

_CHECKED = 2  # of the designs that arrive together, as only the likeliest are worth measuring under the house rules
_MISJUDGED = 0.1  # in merit: by how much coarse samples may put a better design behind the leader
_GAIN = 1e-3  # in cost or excess: less is the same design again


class Leader:
    """It only looks on, so a search finds the same whether or not it is watched."""

    def __init__(self, contest: Contest, show: Callable[[Design], None]) -> None:
        self._contest, self._show = contest, show
        self._seen: list[Solution] = []
        self._shown: Solution | None = None
        self._briefs: dict[object, tuple[Brief, Model]] = {}
        self._merit, self._rank = np.inf, np.full(2, np.inf)
        self.recommendation: Recommendation | None = None
        """The latest that was shown, where the problem states a need."""

    def consider(self, found: Sequence[Solution]) -> None:
        """These are of one topology, and meet every target."""
        if found:
            self._seen += found
            with np.errstate(all="ignore"):
                design = self._for_need(found) if self._contest.problem.wants_recommending else self._of_front()
            if design:
                self._show(replace(design, id=0))

    def _of_front(self) -> Design | None:
        """The knee, which with one objective is the best."""
        model = self._contest.models[0]
        self._seen = [self._seen[n] for n in non_dominated(model.axes(np.array([it.values for it in self._seen])))]
        design = knee([each.design for each in self._seen], model.problem)
        if self._shown and design is self._shown.design:
            return None
        self._shown = next(each for each in self._seen if each.design is design)
        return completed(self._contest.problem.easing(self._contest.eased), [design])[0]

    def _for_need(self, found: Sequence[Solution]) -> Design | None:
        """The one that comes nearest to keeping the house rules, and then the smallest."""
        topology = found[0].design.machine.topology
        need = next(it.problem for it in self._contest.models if it.problem.topology == topology)
        brief = brief_for(need, self._seen)
        if not any(it.max_deviation == brief.max_deviation for it, _ in self._briefs.values()):
            # Our own aim follows the straightest so far, and all must be judged afresh.
            self._briefs, self._merit, self._rank = {}, np.inf, np.full(2, np.inf)
            found = [each for each in self._seen if each.design.machine.topology == topology]
        brief, model = self._briefs.get(topology) or self._briefs.setdefault(topology, (brief, brief.model()))
        rows = rows_of((it for it in found if it.design.deviation <= brief.max_deviation), np.empty((0, model.width)))
        merits = Candidates.of(model, rows).merits(model, Subproblems.plain(model))
        likeliest = [n for n in merits.argsort(kind="stable")[:_CHECKED] if merits[n] < self._merit + _MISJUDGED]
        before = self._shown
        for merit, solution in zip(merits[likeliest], verify(model, rows[likeliest]), strict=True):
            if solution:
                rank = np.array([np.maximum(solution.excesses, 0).sum(), *model.objectives[0].cost(solution.values)])
                if tuple(np.where(np.abs(rank - self._rank) > _GAIN, rank - self._rank, 0)) < (0, 0):
                    self._shown, self._merit, self._rank = solution, merit, rank
        if self._shown is None or self._shown is before:
            return None
        self.recommendation = Recommendation.of(brief, self._shown.design)
        return self.recommendation.design
