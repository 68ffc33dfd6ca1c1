"""Search under the house rules, and again once those that cannot be met have given way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fourbar.arrays import Reals
from fourbar.loading import SPRING
from optimiser.results.design import Design
from optimiser.results.measuring import completed
from optimiser.search.contest import surveyed
from optimiser.search.model.candidates import RACING, Candidates, best_per_basin
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import Plan
from optimiser.search.recommending.brief import Brief
from optimiser.search.recommending.giving_way import given_way
from optimiser.search.recommending.round_numbers import PRICE, in_round_numbers
from optimiser.search.refinement.verify import Solution, rows_of, verify
from optimiser.search.run import Search, Searcher
from optimiser.search.seeds.placing import placed
from optimiser.search.ties import with_struts_elsewhere, with_weakest_spring
from problems import Problem, house_rules
from problems.loading import effort, sought

_FROM_FRONT = 12  # designs, as starts
_FROM_SEARCH = 12  # basins of a failed search, as starts
_PASSES = 4  # to bring rules that are shares of an open stroke into line with the stroke found
_AHEAD = 1.02  # the stroke that those rules allow for, over the one expected


@dataclass(frozen=True)
class Recommendation:
    design: Design
    broken: dict[str, float]
    """The limits, rules, defaults and aims that gave way, each with the figure that it asked for."""

    @classmethod
    def of(cls, brief: Brief, design: Design) -> Self:
        (design,) = completed(brief.problem, [design])
        broken = {name: brief.wanted[name] for name in brief.restoring(brief.eased).shortfalls(design)}
        if brief.max_deviation > brief.aim:
            broken[brief.need.deviation] = brief.aim
        return cls(replace(design, max_deviation=brief.max_deviation or None), broken)


def recommend(kinds: Sequence[Sequence[Search]], searcher: Searcher) -> Recommendation | None:
    """Of the first kind that keeps every rule; or else the one that gives up least, and least of all as built.

    Each kind has the searches for its front. None if time runs out, or nothing comes of any of their designs.
    """
    found = []
    for searches in kinds:
        if (solved := [each for each in searches if each.solutions]) and (best := _of_kind(solved, searcher)):
            if not best.broken:
                return best
            found.append(best)

    def given_up(best: Recommendation) -> tuple[float, int]:
        limits = house_rules.limits_as_built(kinds[0][0].model.problem)
        missed = (best.design.measures[name] / limits[name] for name in limits if name in best.broken)
        return max(missed, default=0.0), len(best.broken)

    return min(found, key=given_up, default=None)


def brief_for(need: Problem, found: Sequence[Solution]) -> Brief:
    """The first to try, given the designs of its front."""
    straightest = min(each.design.deviation for each in found)
    return Brief.of(need, house_rules.stroke_asked(need) or _likely_stroke(found), straightest)


def _of_kind(searches: Sequence[Search], searcher: Searcher) -> Recommendation | None:
    """The topology that is best as drawn may not be as built, so they are compared afresh under the rules."""
    every = [each for search in searches for each in search.solutions]
    straightest, needs = min(each.design.deviation for each in every), [search.model.problem for search in searches]
    briefs = [brief_for(need, every) for need in needs]
    starts = [_starts(brief, search.solutions) for brief, search in zip(briefs, searches, strict=True)]
    best, rows, found = 0, starts[0], searches[0].solutions
    if searches[1:]:
        rivals = [searcher(brief.model(), Plan.of(brief.problem)) for brief in briefs]
        leader, rows = next(iter(surveyed(dict(zip(rivals, starts, strict=True))).items()))
        found = [*leader.solutions, *searches[best := rivals.index(leader)].solutions]
    return _of_topology(needs[best], briefs[0].stroke, straightest, rows, found, searcher)


def _of_topology(
    need: Problem, stroke: float, straightest: float, starts: Reals, found: Sequence[Solution], searcher: Searcher
) -> Recommendation | None:
    asked, best = house_rules.stroke_asked(need), None
    for number in range(_PASSES):
        brief = Brief.of(need, asked or _AHEAD * stroke, straightest)
        if (kept := _best(brief, starts, found, searcher, again=bool(number))) is None:
            break
        best, figures = kept, kept[1].design.measures
        if asked or abs(figures["stroke"] / stroke - 1) < _AHEAD - 1:
            break
        stroke, starts = figures["stroke"], rows_of([kept[1]], starts)
    if best is None:
        return None
    spared = house_rules.spared_effort(need)
    brief, solution = _sparing(*best, spared, starts, found, searcher) if spared else best
    brief = replace(brief, aimed=effort(need))  # Once its lengths are settled, that is all that is left to gain.
    solution = _with_best_spring(brief, solution, searcher) if SPRING in sought(need) else solution
    return Recommendation.of(brief, in_round_numbers(brief, solution, searcher))


def _sparing(
    brief: Brief, best: Solution, effort: str, starts: Reals, found: Sequence[Solution], searcher: Searcher
) -> tuple[Brief, Solution]:
    """From the smallest or the longest, the least effort nearby; and then the smallest that needs little more."""

    def improved(start: Solution, then: Brief) -> Solution:
        search = _search(then, rows_of([start, best], starts), found, searcher, again=False)
        return min(search.solutions, key=search.cost) if search.solutions else start

    usual = brief.usual_objective
    share = 1 - house_rules.SHORTER if usual == "stroke" else house_rules.LARGER
    nearby = replace(brief, aimed=effort, held={usual: share * best.design.measures[usual]})
    least = improved(best, nearby)
    if usual == "stroke":
        return nearby, least
    unsprung = least.design.forces().unsprung
    balanced = 0.0 if unsprung is None else house_rules.BALANCED * float(np.abs(unsprung).max())
    most = max((1 + house_rules.MORE_EFFORT) * least.design.measures[effort], balanced)
    return replace(brief, held={effort: most}), improved(least, replace(brief, held={effort: most / (1 + PRICE)}))


def _with_best_spring(brief: Brief, solution: Solution, searcher: Searcher) -> Solution:
    """At no more size: the least effort, and then the weakest spring, in any place, that gives it."""
    assert solution.row is not None
    sized = brief.problem.bounded({brief.usual_objective: solution.design.measures[brief.usual_objective]})
    search = searcher(brief.model(sized), Plan.of(sized))
    (refined,) = search.finish([search.model], solution.row, "refining")
    with_struts_elsewhere(search, rows_of([refined], solution.row[None])[0])
    with_weakest_spring(search)
    return min(search.solutions, key=search.cost) if search.solutions else solution


def _likely_stroke(found: Sequence[Solution]) -> float:
    """The longest of the strokes that come nearest to keeping the rules."""

    def merit(figures: Mapping[str, float]) -> tuple[bool, bool, float]:
        straight = figures["deviation"] < house_rules.DEVIATION * figures["stroke"] / 2
        return straight, figures["transmission"] > house_rules.TRANSMISSION, figures["stroke"]

    return max((each.design.measures for each in found), key=merit)["stroke"]


def _starts(brief: Brief, found: Sequence[Solution]) -> Reals:
    """The front's designs that are straight enough with room to spare, best transmission first; and the likeliest."""

    def merit(solution: Solution) -> tuple[float, float]:
        return max(solution.design.deviation, brief.max_deviation / 2), -solution.design.measures["transmission"]

    model = brief.model()
    rows = rows_of(sorted(found, key=merit), np.empty((0, model.width)))
    with np.errstate(all="ignore"):
        # A front of lines is as large as is allowed, and the design to build no larger than it need be.
        scalable = model.problem.fits_its_line and not model.problem.is_placed
        scaled = placed(model, rows, np.random.default_rng(0)) if scalable else rows
        merits = Candidates.of(model, scaled).merits(model, Subproblems.plain(model), RACING)
    return np.vstack([rows[:_FROM_FRONT], scaled[best_per_basin(merits, model.descriptors(rows), 2 * _FROM_FRONT)]])


def _best(
    brief: Brief, starts: Reals, found: Sequence[Solution], searcher: Searcher, again: bool
) -> tuple[Brief, Solution] | None:
    """The best design, and the brief that it keeps: this one, or else the least eased."""
    search = _search(brief, starts, found, searcher, again)
    if not search.solutions and search.complete:
        eased = given_way(brief, np.vstack([starts, search.nearest(_FROM_SEARCH)]), searcher)
        if eased:
            brief, search = eased[0], _search(*eased, found, searcher, again=True)
    return (brief, min(search.solutions, key=search.cost)) if search.solutions else None


def _search(brief: Brief, starts: Reals, found: Sequence[Solution], searcher: Searcher, again: bool) -> Search:
    """A search that is run `again` starts from the last one's best, and needs no confirming."""
    model = brief.model()
    plan = Plan.after_front(model.problem)
    search = searcher(model, plan.lightened() if again else plan)
    first = verify(model, starts[:1])[0] if again and not model.grid else None
    search.run(starts, [first] if first and first.feasible else [])
    if rivals := _overlooked(brief, search, found):
        search.solutions.append(rival := min(rivals, key=search.cost))
        search.finish([model], rows_of([rival], starts)[0], "refining")
    return search


def _overlooked(brief: Brief, search: Search, found: Sequence[Solution]) -> list[Solution]:
    """The front's designs that keep the brief, and beat all that its own search found."""
    name, sign = brief.objective, brief.need.measures[brief.objective].sign
    best = min((sign * each.design.measures[name] for each in search.solutions), default=np.inf)
    better = [each for each in found if sign * each.design.measures[name] < best]
    likely = [it for it in better if it.design.deviation <= brief.max_deviation and not brief.shortfalls(it.design)]
    rows = rows_of(likely, np.empty((0, search.model.width)))
    return [each for each in verify(search.model, rows) if each and each.feasible]
