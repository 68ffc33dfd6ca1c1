"""Search under the house rules, and let those that cannot be met give way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourbar.arrays import Reals
from optimiser.results.design import Design
from optimiser.results.measuring import completed
from optimiser.search.plan import Plan
from optimiser.search.recommending.brief import Brief
from optimiser.search.recommending.round_numbers import AS_ASKED, Searcher, in_round_numbers
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.relaxation import missed, relaxed_searches
from optimiser.search.run import Search
from problems import Problem, house_rules

_FROM_FRONT = 12  # designs, as starts
_FROM_SEARCH = 12  # basins of a failed search, as starts
_PASSES = 4  # to bring rules that are shares of the stroke into line with the stroke found
_AHEAD = 1.02  # the stroke that those rules allow for, over the one expected
_LOST = 0.75  # the share by which a rule is missed, beyond which it is not held at the cost of an earlier one
_ROOM = 0.02  # of a rule that gives way, so that there is something left to search and to round


@dataclass(frozen=True)
class Recommendation:
    design: Design
    broken: dict[str, float]
    """The rules that gave way, each with the figure that it asked for."""


def recommend(need: Problem, found: Sequence[Solution], searcher: Searcher) -> Recommendation | None:
    """`found` is all that the front's search verified. None if time runs out, or nothing comes of any of those."""
    asked, straightest = house_rules.stroke_asked(need), min(each.design.deviation for each in found)
    stroke, best = asked or _likely_stroke(found), None
    starts = _starts(Brief.of(need, stroke, straightest), found)
    for number in range(_PASSES):
        # Rounding leaves a stroke as asked, unless the sweep or the user's own grid has a say in it.
        settled = need.goal or (stroke == asked and "sweep" not in need.limits and not need.build.round_to)
        brief = Brief.of(need, stroke if settled else _AHEAD * stroke, straightest)
        if (kept := _best(brief, starts, searcher, again=bool(number))) is None:
            break
        best, figures = (brief, *kept), kept[1].design.measures
        fits = need.goal or abs(figures["stroke"] / stroke - 1) < (AS_ASKED if settled else _AHEAD - 1)
        if fits or (asked and figures.get("pivot_gap", np.inf) >= house_rules.PIVOT_GAP * _AHEAD * figures["stroke"]):
            break
        stroke, starts = figures["stroke"], _rows([kept[1]], starts)
    if best is None:
        return None
    brief, eased, solution = best
    (design,) = completed(eased.problem, [in_round_numbers(eased, solution, searcher)])
    broken = {name: brief.rules[name] for name in brief.shortfalls(design)}
    if design.deviation > brief.aim:
        broken[need.deviation] = brief.aim
    return Recommendation(replace(design, max_deviation=brief.max_deviation), broken)


def _likely_stroke(found: Sequence[Solution]) -> float:
    """The longest of the strokes that come nearest to keeping the rules."""

    def merit(figures: Mapping[str, float]) -> tuple[bool, bool, float]:
        straight = figures["deviation"] < house_rules.DEVIATION * figures["stroke"] / 2
        return straight, figures["transmission"] > house_rules.TRANSMISSION, figures["stroke"]

    return max((each.design.measures for each in found), key=merit)["stroke"]


def _starts(brief: Brief, found: Sequence[Solution]) -> Reals:
    """The front's designs that are straight enough with room to spare, best transmission first."""

    def merit(solution: Solution) -> tuple[float, float]:
        return max(solution.design.deviation, brief.max_deviation / 2), -solution.design.measures["transmission"]

    return _rows(sorted(found, key=merit)[:_FROM_FRONT], np.empty((0, brief.model().width)))


def _rows(solutions: Sequence[Solution], others: Reals) -> Reals:
    return np.vstack([*(each.row for each in solutions if each.row is not None), others])


def _best(brief: Brief, starts: Reals, searcher: Searcher, again: bool) -> tuple[Brief, Solution] | None:
    """The best design, and the brief that it keeps: this one, or else the least eased."""
    search = _search(brief, starts, searcher, again)
    if not search.solutions and search.complete and (nearest := _nearest(brief, search, starts)):
        brief = brief.admitting(nearest.design, _ROOM)
        search = _search(brief, _rows([nearest], starts), searcher, again=True)
    if not search.solutions:
        return None
    return brief, min(search.solutions, key=lambda each: search.model.axes(each.values[None])[0, 0])


def _search(brief: Brief, starts: Reals, searcher: Searcher, again: bool) -> Search:
    """A search that is run `again` starts from the last one's best, and needs no confirming."""
    model = brief.model()
    plan = Plan.of(model.problem)
    search = searcher(model, plan.lightened() if again else plan)
    first = verify(model, starts[:1])[0] if again and not model.rounds_lengths else None
    search.run(starts, [first] if first and first.feasible else [])
    return search


def _nearest(brief: Brief, search: Search, starts: Reals) -> Solution | None:
    """The design that breaks the fewest rules, by the least, and no target."""
    model, names = search.model, list(brief.rules)

    def least(misses: Sequence[Solution | None]) -> Solution | None:
        allowed = [each for each in misses if each and set(missed(model, each)) <= set(names)]
        shortfalls = [brief.shortfalls(each.design).values() for each in allowed]
        order = sorted(range(len(allowed)), key=lambda n: (len(shortfalls[n]), max(shortfalls[n], default=0)))
        return allowed[order[0]] if order else None

    rows = np.concatenate([starts, search.nearest(_FROM_SEARCH)])
    if best := least([miss for _, miss in relaxed_searches(search, [[name] for name in names], rows, light=False)]):
        return best
    together = [miss for _, miss in relaxed_searches(search, [names] * 2, rows)] if len(names) > 1 else []
    best = least(together) or least(verify(model, starts))
    if best is None:
        return None
    # Only the worst of several was made least, so each of them now wins back what it can.
    for name in brief.shortfalls(best.design):
        eased, short = brief.admitting(best.design, _ROOM / 2), brief.shortfalls(best.design)
        lost = {other for other in names[names.index(name) :] if short.get(other, 0) > _LOST}
        held = {other: rule for other, rule in eased.rules.items() if other not in lost}
        others = replace(brief, rules=held | {name: brief.rules[name]}).model()
        found = relaxed_searches(search, [[name]] * 2, _rows([best], starts), under=others)
        best = min(
            (miss for _, miss in found), key=lambda miss: brief.shortfalls(miss.design).get(name, 0), default=best
        )
    return best
