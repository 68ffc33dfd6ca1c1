"""When nothing meets the targets: which one or two constraints are in the way, and by how much."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import combinations

import numpy as np

from fourbar.arrays import Reals
from optimiser.results.design import Design
from optimiser.results.measuring import completed
from optimiser.search.model.formulation import Model
from optimiser.search.model.relaxed import least_violation
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.run import Search
from problems.defaults import DISPENSABLE, eased, is_default, yielding
from problems.house_rules import stroke_asked

_MOST_NAMED = 3  # ways out: a choice, without a search in full for every constraint
_PAIRED = 5  # the most constraints among which pairs are tried, which makes ten searches
_STARTS = 24  # basins of the failed search that seed each relaxed one
_REPEATS = 2  # searches for each default that may give way
_AS_GOOD_AS_NONE = 5  # degrees: so low a limit protects no guide, and only keeps it from its straightest stretch
# Beyond these a way out is none that anyone would take.
_SHORTEST, _CROOKEDEST, _LARGEST = 0.5, 0.05, 10.0  # of the stroke asked
_FLATTEST, _MOST_UNEVEN = 10.0, 20.0  # transmission, and link ratio
_ROOM = 1e-3  # added to a suggested value, so that a search with it has something to find


def nearest_misses(search: Search) -> list[Solution]:
    """The best design with each constraint relaxed in turn; failing a sensible one with pairs, then all. Nearest first.

    A relaxed search sometimes meets every constraint after all; such a design comes first, marked feasible.
    """
    model, starts = search.model, search.nearest(_STARTS)
    names = [model.deviation.name] if model.deviation.name in model.measures else []
    names = list(dict.fromkeys([*names, *(each.name for each in model.constraints if each.kind != "motion")]))

    def attempt(sets: Sequence[Sequence[str]], rows: Reals, light: bool = True) -> list[tuple[Sequence[str], Solution]]:
        return sorted(relaxed_searches(search, sets, rows, light, idle=DISPENSABLE), key=lambda each: nearness(each[1]))

    def nearness(miss: Solution) -> tuple[bool, bool, int, float]:
        """A default that blocks is named first: the user did not ask for it, and may not know of it."""
        figures = miss.design.measures
        written = [name for name in missed(model, miss) if not is_default(model.problem, name, figures.get(name, 0))]
        excess = max(_excess_of(model, miss, name) for name in names if name not in DISPENSABLE)
        return not miss.feasible, not _is_sensible(model, miss), len(written), excess

    found = attempt([[name] for name in names], starts)
    if not (found and _is_sensible(model, found[0][1])):
        everything = attempt([names] * 2, starts)
        pressure = {name: max((_excess_of(model, each, name) for _, each in everything), default=0) for name in names}
        suspects = sorted(names, key=lambda name: -round(pressure[name], 3))[:_PAIRED]
        found += attempt(list(combinations(suspects, 2)), starts) or everything[:1]
        found.sort(key=lambda each: nearness(each[1]))
    if found and not model.parametric:
        starts = np.array([*(miss.row for _, miss in found), *starts[: _STARTS // 2]])
    # The figures that are named get a full search each.
    again = [each for each, _ in found[:_MOST_NAMED]]
    return sorted((miss for _, miss in found + (attempt(again, starts, light=False) if again else [])), key=nearness)


def relaxed_searches(
    search: Search,
    sets: Sequence[Sequence[str]],
    rows: Reals,
    light: bool = True,
    under: Model | None = None,
    idle: Sequence[str] = (),
) -> list[tuple[Sequence[str], Solution]]:
    """For each set of constraints, the design that misses them by least and meets the rest, if one is found.

    The rest are those of `under`, if that is given. Each design is judged by the search's own model.
    """
    relaxed, found = [least_violation(under or search.model, each, idle) for each in sets], []
    designs = search.evolve(relaxed, rows, "finding what is in the way", 0.95 if light else 1.0, light=light)
    for each, own in zip(sets, designs, strict=True):
        best = min(own, key=lambda solution: solution.values[0], default=None)
        if best and best.row is not None and (solution := verify(search.model, best.row[None])[0]):
            found.append((each, solution))
    return found


def yielded_defaults(search: Search) -> tuple[dict[str, float], Reals]:
    """The limits to which defaults give way, if they alone block lengths and pivots that the user fixed; and starts."""
    model, problem, starts = search.model, search.model.problem, search.nearest(_STARTS)
    names = yielding(problem)
    sets = [each for count in (1, 2) for each in combinations(names, count)]
    found = [miss for _, miss in relaxed_searches(search, sets * _REPEATS, starts)] if sets else []
    if not found:
        return {}, starts
    best = min(found, key=lambda miss: (len(missed(model, miss)), miss.excesses.max()))
    needs = {name: best.design.measures[name] for name in missed(model, best) if name in names}
    if problem.drive != "tracer" and needs.get("transmission", np.inf) < _FLATTEST:
        return {}, starts
    limits = {name: eased(name, value) for name, value in needs.items()}
    if problem.drive == "tracer" and limits.get("transmission", np.inf) < _AS_GOOD_AS_NONE:
        limits["transmission"] = 0.0
    return limits, np.array([miss.row for miss in found])


def obstacles(model: Model, misses: Sequence[Solution]) -> list[tuple[Design, dict[str, float]]]:
    """The first few misses that break different constraints, each with what it needs of them.

    If none is sensible, the nearest still shows how far off the problem is.
    """
    found: list[tuple[Design, dict[str, float]]] = []
    for miss in [miss for miss in misses if _is_sensible(model, miss)] or misses[:1]:
        needs = _needs(model, miss)
        if len(found) < _MOST_NAMED and all(needs.keys() != other.keys() for _, other in found):
            found.append((completed(model.problem, [replace(miss.design, id=len(found))])[0], needs))
    return found


def missed(model: Model, miss: Solution) -> list[str]:
    """The names of the constraints that it breaks."""
    excesses = zip(model.constraints, miss.excesses, strict=False)
    names = [constraint.name for constraint, excess in excesses if excess > constraint.tolerance]
    return list(dict.fromkeys([model.deviation.name, *names] if miss.excesses[-1] > 0 else names))


def _is_sensible(model: Model, miss: Solution) -> bool:
    """Whether someone might take it: in what it misses, it still does much the same job, and could be built."""
    problem, figures = model.problem, miss.design.measures
    reach = stroke_asked(problem) or figures["stroke"]
    least = {"stroke": _SHORTEST * reach, "transmission": 0 if problem.drive == "tracer" else _FLATTEST}
    most = {
        problem.deviation: _CROOKEDEST * problem.goal.whole(reach),
        "size": _LARGEST * reach,
        "link_ratio": _MOST_UNEVEN,
    }
    names = (name for name in missed(model, miss) if name in figures)
    return all(least.get(name, -np.inf) <= figures[name] <= most.get(name, np.inf) for name in names)


def _excess_of(model: Model, miss: Solution, name: str) -> float:
    names = [*(constraint.name for constraint in model.constraints), model.deviation.name]
    return float(miss.excesses[np.array(names) == name].max())


def _needs(model: Model, miss: Solution) -> dict[str, float]:
    needs = {}
    for name in missed(model, miss):
        if name in miss.design.measures:
            value, most = miss.design.measures[name], model.problem.limits[name].max
            needs[name] = with_room(value, upward=most is not None and value > most)
        elif name in ("stops", "return_side", "spring"):
            needs[name] = 0.0
        else:
            constraint = next(each for each in model.constraints if each.name == name)
            unit = np.degrees(1) if constraint.kind == "angle" else model.frame.scale
            needs[name] = with_room(_excess_of(model, miss, name) * constraint.scale * unit, upward=True)
    # Relaxed searches leave the grid aside, so a design that misses nothing else misses that.
    return needs or {"build.round_to": 0.0}


def with_room(value: float, upward: bool) -> float:
    """To three digits, on the side that the design shown does meet."""
    eased = Decimal(value + (1 if upward else -1) * _ROOM * abs(value))
    return float(eased.quantize(Decimal(1).scaleb(eased.adjusted() - 2), ROUND_CEILING if upward else ROUND_FLOOR))
