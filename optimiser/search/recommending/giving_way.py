"""Where a brief cannot be kept: our own aims and defaults give way first, then house rules, and the user's limit last.

So it is built up the other way. With everything else eased, the user's limit is kept as nearly as it can be; then the
rules, under that; and then each default, and the aim, win back what those leave them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fourbar.arrays import Reals
from optimiser.search.model.formulation import Model
from optimiser.search.plan import Plan
from optimiser.search.recommending.brief import Brief
from optimiser.search.refinement.verify import Solution, rows_of, verify
from optimiser.search.relaxation import missed, relaxed_searches
from optimiser.search.run import Search, Searcher
from problems.house_rules import AS_BUILT, limits_as_built

_LOST = 0.75  # the share by which a rule is missed, beyond which it is not held at the cost of an earlier one
_AIMED_STARTS = 4
_ROOM = 0.02  # of a bound that gives way, so that there is something left to search and to round


def given_way(brief: Brief, starts: Reals, searcher: Searcher) -> tuple[Brief, Reals] | None:
    """The least eased brief that a design was found to keep, and starts for it, of which that design is the first."""
    limits = [name for name in brief.wanted if name in limits_as_built(brief.need)]
    aims = [name for name in brief.wanted if name in AS_BUILT and name not in limits]
    rules = [name for name in brief.wanted if name not in (*limits, *aims, *brief.defaults)]
    easing = _Easing(brief.widened().without([*limits, *rules, *aims]), starts, searcher)
    if limits:
        easing.aim_at(limits[0])
    for names in (limits, rules, *([name] for name in brief.defaults), aims):
        if names and not easing.restore(names, thoroughly=names in (limits, rules)):
            return None
    easing.tighten_aim(brief.aims[:-1])
    return easing.brief, easing.rows


def _floored(brief: Brief, names: Sequence[str]) -> Model:
    """Its model, in which these rules may be relaxed only as far as the need's own limits on the same measures."""
    model, rules = brief.model(), set(names) - set(brief.defaults)
    floors = (it for it in brief.without(rules).model().constraints if it.name in rules)
    return replace(model, constraints=[*model.constraints, *(replace(it, name=f"least {it.name}") for it in floors)])


@dataclass
class _Easing:
    """A brief, as what was dropped from it is put back. The first of `rows` keeps it."""

    brief: Brief
    rows: Reals
    searcher: Searcher

    def aim_at(self, name: str) -> None:
        """Add starts that are best in one measure. As an objective it finds basins that a relaxed search misses."""
        model = self.brief.model(self.brief.problem.model_copy(update={"objectives": (name,)}))
        search = self.searcher(model, Plan.of(model.problem))
        search.run(self.rows)
        self.rows = rows_of(sorted(search.solutions, key=lambda each: each.values[0])[:_AIMED_STARTS], self.rows)

    def restore(self, names: Sequence[str], thoroughly: bool) -> bool:
        """Put back these bounds, with as few eased as can be, and those by the least. False if no design is found."""
        brief = self.brief.restoring(names)
        search = self._search(brief)
        best = self._nearest(brief, search, names, verify(search.model, self.rows))
        for sets in ([names] * 2, [[name] for name in names if len(names) > 1]):
            if best and not brief.shortfalls(best.design):
                break
            # After the first, only the bounds that were in the way together are worth relaxing alone.
            sets = [each for each in sets if each is names or not best or each[0] in brief.shortfalls(best.design)]
            light = not thoroughly or len(names) > 1
            found = relaxed_searches(search, sets, rows_of([best], self.rows), light, _floored(brief, names))
            best = self._nearest(brief, search, names, [best, *(miss for _, miss in found)])
            self.rows = rows_of((miss for _, miss in found), self.rows)
        if best is None:
            return False
        if len(brief.shortfalls(best.design)) > 1:
            best = self._won_back(brief, search, names, best)
        self.brief, self.rows = brief.admitting(best.design, _ROOM), rows_of([best], self.rows)
        return True

    def tighten_aim(self, limits: Sequence[float]) -> None:
        """To the first of these limits on deviation at which a design still keeps the rest."""
        for brief in (replace(self.brief, max_deviation=limit) for limit in limits):
            search = self.searcher(model := brief.model(), Plan.of(model.problem).for_first_look())
            search.run(self.rows)
            if search.solutions:
                self.brief, self.rows = brief, rows_of(sorted(search.solutions, key=search.cost), self.rows)
                return

    def _won_back(self, brief: Brief, search: Search, names: Sequence[str], best: Solution) -> Solution:
        """Only the worst of several was made least, so each of them now wins back what it can, in order."""
        for name in brief.shortfalls(best.design):
            short = brief.shortfalls(best.design)
            lost = [other for other in names[names.index(name) :] if short.get(other, 0) > _LOST]
            others = brief.admitting(best.design, _ROOM / 2).without(lost).restoring([name])
            found = relaxed_searches(search, [[name]] * 2, rows_of([best], self.rows), under=_floored(others, [name]))
            best = min((best, *(miss for _, miss in found)), key=lambda it: brief.shortfalls(it.design).get(name, 0))
        return best

    @staticmethod
    def _nearest(
        brief: Brief, search: Search, names: Sequence[str], found: Sequence[Solution | None]
    ) -> Solution | None:
        """The design that breaks the fewest of these bounds, by the least, and nothing else."""

        def breaks(solution: Solution) -> tuple[int, float]:
            shares = brief.shortfalls(solution.design).values()
            return len(shares), max(shares, default=0.0)

        allowed = (each for each in found if each and set(missed(search.model, each)) <= set(names))
        return min(allowed, key=breaks, default=None)

    def _search(self, brief: Brief) -> Search:
        model = brief.model()
        return self.searcher(model, Plan.after_front(model.problem))
