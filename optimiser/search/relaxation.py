"""When nothing meets the targets: which one or two demands are in the way, and by how much."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import combinations

import numpy as np

from fourbar.arrays import Reals
from optimiser.formatting.figures import figure, quantity
from optimiser.results.design import Design
from optimiser.results.front import Obstacle
from optimiser.search.model.formulation import Model
from optimiser.search.refinement.verify import Verdict, verify
from optimiser.search.run import Search

_MOST_NAMED = 3
_PAIRED = 5  # the most demands among which pairs are tried
_STARTS = 24
_ROOM = 1e-3  # added to a suggested value, so that a search with it has something to find


def nearest_misses(search: Search) -> list[Verdict]:
    """The best design with each demand relaxed in turn; failing that with pairs, then with all. Nearest first.

    A relaxed search sometimes meets every demand after all; such a design comes first, with `met` set.
    """
    model, starts = search.model, search.nearest(_STARTS)
    names = list(dict.fromkeys(["deviation", *(each.name for each in model.demands if each.kind != "motion")]))

    def attempt(sets: Sequence[Sequence[str]], rows: Reals, light: bool = True) -> list[tuple[Sequence[str], Verdict]]:
        relaxed, found = [model.relaxing(each) for each in sets], []
        outcomes = search.evolve(relaxed, rows, "finding what is in the way", 0.95 if light else 1.0, light=light)
        for each, outcome in zip(sets, outcomes, strict=True):
            best = min(filter(None, outcome.verdicts), key=lambda verdict: verdict.values[0], default=None)
            if best and best.row is not None and (verdict := verify(model, best.row)):
                found.append((each, verdict))
        return sorted(found, key=lambda each: nearness(each[1]))

    def nearness(miss: Verdict) -> tuple[bool, int, float]:
        """What the user wrote matters more to them than a default does."""
        return not miss.met, _defaults_missed(model, miss), miss.excesses.max()

    found = attempt([[name] for name in names], starts)
    if not found:
        everything = attempt([names] * 2, starts)
        pressure = {name: max((_excess_of(model, each, name) for _, each in everything), default=0) for name in names}
        suspects = sorted(names, key=lambda name: -round(pressure[name], 3))[:_PAIRED]
        found = attempt(list(combinations(suspects, 2)), starts) or everything[:1]
    if found and not model.rigid:
        starts = np.array([*(miss.row for _, miss in found), *starts[: _STARTS // 2]])
    # The figures that are named get a full search each.
    again = [each for each, _ in found[:_MOST_NAMED]] * max(search.plan.islands // 4, 1)
    return sorted((miss for _, miss in found + (attempt(again, starts, light=False) if again else [])), key=nearness)


def explained(model: Model, misses: Sequence[Verdict]) -> tuple[tuple[Design, ...], tuple[Obstacle, ...]]:
    designs: list[Design] = []
    obstacles: list[Obstacle] = []
    for miss in misses:
        needs = _needs(model, miss)
        if len(designs) < _MOST_NAMED and all(needs.keys() != other.needs.keys() for other in obstacles):
            obstacles.append(Obstacle(_message(model, miss, needs), needs, len(designs)))
            designs.append(replace(miss.design, id=len(designs)))
    return tuple(designs), tuple(obstacles)


def _missed(model: Model, miss: Verdict) -> list[str]:
    names = [
        demand.name for demand, excess in zip(model.demands, miss.excesses, strict=False) if excess > demand.allowance
    ]
    return list(dict.fromkeys(["deviation"] * bool(miss.excesses[-1] > 0) + names))


def _excess_of(model: Model, miss: Verdict, name: str) -> float:
    names = [*(demand.name for demand in model.demands), "deviation"]
    return float(miss.excesses[np.array(names) == name].max())


def _is_default(model: Model, name: str, value: float) -> bool:
    limit, written = model.problem.limits.get(name), model.problem.targets.get(name)
    if limit is None or name not in ("stroke", "deviation", "transmission", "size", "link_ratio"):
        return False
    side = "max" if limit.max is not None and value > limit.max else "min"
    return written is None or getattr(written, side) is None


def _defaults_missed(model: Model, miss: Verdict) -> int:
    figures = miss.design.measures
    return sum(_is_default(model, name, figures.get(name, 0.0)) for name in _missed(model, miss))


def _needs(model: Model, miss: Verdict) -> dict[str, float]:
    needs = {}
    for name in _missed(model, miss):
        if name in miss.design.measures:
            value, most = miss.design.measures[name], model.problem.limits[name].max
            needs[name] = _with_room(value, upward=most is not None and value > most)
        elif name == "stops":
            needs[name] = 0.0
        else:
            norm = next(demand.norm for demand in model.demands if demand.name == name)
            needs[name] = _with_room(_excess_of(model, miss, name) * norm * model.frame.scale, upward=True)
    # Relaxed searches leave the grid aside, so a design that misses nothing else misses that.
    return needs or {"build.round_to": 0.0}


def _with_room(value: float, upward: bool) -> float:
    """To three digits, on the side that the design shown does meet."""
    eased = Decimal(value + (1 if upward else -1) * _ROOM * abs(value))
    return float(eased.quantize(Decimal(1).scaleb(eased.adjusted() - 2), ROUND_CEILING if upward else ROUND_FLOOR))


def _message(model: Model, miss: Verdict, needs: dict[str, float]) -> str:
    problem, figures = model.problem, miss.design.measures

    def shown(name: str, value: float) -> str:
        return quantity(value, problem.measures[name], problem.unit)

    def change(name: str) -> str:
        distance = f"{figure(needs[name])} {problem.unit}"
        if name == "build.round_to":
            return (
                f"a finer build.round_to than {figure(problem.build.round_to or 0.0)} {problem.unit}, or looser targets"
            )
        if name == "stops":
            return f"stops = 0 (asked: {problem.stops})"
        if name == "line":
            return f"the line shorter by {distance} at each end"
        if name == "equal":
            return f"the equal lengths to differ by {distance}"
        if name in ("space.ground_a", "space.ground_b"):
            return f"{name} to give way by {distance}"
        if name not in figures:
            return f"{name} {'smaller' if 'keep_out' in name else 'larger'} by {distance} all round"
        limit = problem.limits[name]
        asked = limit.max if limit.max is not None and figures[name] > limit.max else limit.min
        source = "the default" if _is_default(model, name, figures[name]) else "asked"
        return f"{name} {shown(name, needs[name])} ({source}: {shown(name, asked or 0.0)})"

    if needs.keys() == {"deviation"}:
        return (
            f"At size {shown('size', figures['size'])}, with the other targets kept, the best is {change('deviation')}."
        )
    straight = problem.limits["deviation"].max or 0.0
    subject = "A design" if "deviation" in needs else f"Deviation {shown('deviation', straight)}"
    return f"{subject}, with the other targets kept, needs {' and '.join(map(change, needs))}."
