"""The problems that are searched in place of one with slow measures, and which of their designs to measure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Reals
from objectives import Measure
from objectives.strokes import Strokes
from optimiser.search.model.candidates import best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.pareto.selection import evenly, farthest_points, non_dominated
from optimiser.search.refinement.verify import Solution, verify
from optimiser.search.run import Search
from optimiser.search.slow.ledger import Ledger, excesses
from problems import Problem, Target

Terms: TypeAlias = Callable[[Strokes], Reals]

_POOL = 3  # times as many as are wanted, to choose those from that are least alike
_NEW = 1e-3  # standard deviations in each feature: a design that is nearer to a known one tells nothing


def standing_in(problem: Problem, terms: Mapping[str, Terms] = {}, margin: float | None = None) -> Problem:
    """With these terms for its slow measures, or else ones that all designs share. Their limits need a `margin`."""
    slow = [each.name for each in problem.own_measures if each.budget]
    own = [replace(it, terms=terms.get(it.name, _alike)) if it.budget else it for it in problem.own_measures]
    targets = {name: _inside(it, margin) if name in slow else it for name, it in problem.targets.items()}
    return problem.with_measures(own).model_copy(update={"targets": targets})


def nearest_to_targets(problem: Problem, terms: Mapping[str, Terms]) -> Problem:
    """Likewise, with how far the slow targets are missed as its one objective."""
    eased = standing_in(problem, terms)
    limited = [(it, problem.limits.get(it.name, Target())) for it in eased.own_measures if it.budget]
    aim = Measure("slow miss", "", "ratio", "less", "max", partial(_missing, limited))
    # Its limits are written out, as their defaults would move with the objective.
    update = {"objectives": (aim.name,), "targets": eased.targets | dict(eased.limits)}
    return eased.with_measures([*eased.own_measures, aim]).model_copy(update=update)


def worth_measuring(search: Search, ledger: Ledger, count: int, leaders: int, by_basin: bool) -> list[Solution]:
    """So many `leaders` that are new, and then those from its good basins that are least like any known."""
    model = search.model
    designs = one_a_basin(model, ranked(model, search.solutions)) if by_basin else ranked(model, search.solutions)
    with np.errstate(all="ignore"):
        others = filter(None, verify(model, search.best(_POOL * count)))
    if not (pool := [*designs, *(replace(it, feasible=it.feasible and not model.grid) for it in others)]):
        return []
    points = np.vstack([ledger.features_of(pool), *(each.features for each in ledger.entries[model.problem.topology])])
    points /= np.maximum(points.std(axis=0), 1e-6 * np.abs(points).max()) * np.sqrt(points.shape[-1])
    points, known = points[: len(pool)], points[len(pool) :]
    apart, chosen = np.array([np.square(known - it).sum(axis=-1).min(initial=np.inf) for it in points]), list[int]()
    for index in range(len(designs)):
        if len(chosen) < leaders and apart[index] > _NEW**2:
            chosen.append(index)
            apart = np.minimum(apart, np.square(points - points[index]).sum(axis=-1))
    return [pool[index] for index in (*chosen, *farthest_points(points, apart, count - len(chosen)))]


def ranked(model: Model, solutions: Sequence[Solution]) -> list[Solution]:
    """Best first; or, of a front, so that any first few are spread along it."""
    if not solutions:
        return []
    axes = model.axes(np.array([each.values for each in solutions]))
    if len(model.objectives) == 1:
        return [solutions[index] for index in axes[:, 0].argsort(kind="stable")]
    front = non_dominated(axes)
    order = (index for power in range(len(front).bit_length() + 1) for index in front[evenly(axes[front], 2**power)])
    return [solutions[index] for index in dict.fromkeys(order)]


def one_a_basin(model: Model, solutions: Sequence[Solution]) -> list[Solution]:
    """The first of each, of those that can be starts."""
    starts = [each for each in solutions if each.row is not None]
    rows = np.array([each.row for each in starts]).reshape(-1, model.width)
    return [starts[index] for index in best_per_basin(np.arange(len(rows)), model.descriptors(rows), len(rows))]


def _alike(strokes: Strokes) -> Reals:
    """With nothing to gain, a search spreads over all that is allowed."""
    return np.ones((len(strokes.turn), 1))


def _inside(target: Target, margin: float | None) -> Target:
    if margin is None:
        return Target()
    least, most = target.min, target.max
    room = np.inf if least is None or most is None else (most - least) / 4
    least, most = (it and it + way * min(margin * abs(it), room) for it, way in ((least, 1), (most, -1)))
    return target.model_copy(update={"min": least, "max": most})


def _missing(limited: Sequence[tuple[Measure, Target]], strokes: Strokes) -> Reals:
    """Terms that are 1 on a slow target. Where there is none, all that were measured failed, and any will do."""
    found = [each for it, limit in limited for each in excesses(it.value(strokes)[:, None], limit)]
    return np.asarray(np.exp(np.arcsinh(np.hstack(found or [_alike(strokes)]))))
