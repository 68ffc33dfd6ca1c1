"""Choosing among points of a front: those to report, and those worth refining."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fourbar.arrays import Indices, Reals, as_xy
from fourbar.loading import Loading
from optimiser.results.design import Design
from optimiser.search.model.candidates import best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.refinement.verify import Solution

_ALTERNATIVES = 9  # about as many as a person will compare
_TIE = 1e-6  # in cost: the accuracy of a precise solve
_WORST_TRADE = 1e-3  # a design that gains less than this per unit lost is as good as dominated
_LEAST_RANGE = 1e-2  # of an objective's size, so that the rounding noise of a constant one is not magnified
_FEW_SPARE, _THINNING_STEPS = 1.25, 40  # times the designs wanted; beyond it, an even spread matters more
_MOST_FOR_VOLUME, _REFERENCE = 3, 1.05  # objectives, beyond which a hypervolume is slow; and its corner, in ranges
_VOLUME_POINTS = 20_000
_DUPLICATE = 2e-4  # of the range: designs nearer than the accuracy of a rough solve are one


def select(models: Sequence[Model], solutions: Sequence[Solution], most: int | None = None) -> list[Design]:
    """Numbered, and best in the first objective first: the front, or with one objective the best of each basin.

    There is a model for each topology. `most` replaces the problem's own limit on their number.
    """
    if not solutions:
        return []
    model, most = models[0], most or models[0].problem.search.max_designs
    axes = model.axes(np.array([solution.values for solution in solutions]))
    if len(model.objectives) == 1:
        # Cognates often tie. Let the first found win, rather than rounding noise.
        costs = model.objectives[0].cost(np.array([solution.values[0] for solution in solutions]))
        costs = np.where(costs < costs.min() + _TIE, costs.min(), costs)
        most, designs = min(most, _ALTERNATIVES + 1), [solution.design for solution in solutions]
        basins = sorted((costs[index], index) for each in models for index in _basins(each, designs, costs, most))
        leaders = {designs[index].mechanism: index for _, index in reversed(basins)}.values()  # Each kind has a place.
        chosen = [index for _, index in sorted(sorted(basins, key=lambda each: each[1] not in leaders)[:most])]
    else:
        kept = non_dominated(axes)
        kept = kept[_thinned(axes[kept], most)]
        chosen = kept[np.lexsort(axes[kept].round(6).T[::-1])].tolist()
    return [replace(solutions[index].design, id=number) for number, index in enumerate(chosen)]


def _basins(model: Model, designs: Sequence[Design], costs: Reals, most: int) -> list[int]:
    """The best design in each, of those that have this model's topology."""
    if not (own := [index for index, it in enumerate(designs) if it.machine.topology == model.problem.topology]):
        return []
    points = np.array([designs[index].machine.points for index in own])
    proportions = model.encoding.proportions(points, passive=model.conditions.drive == "tracer")
    struts = [[each.base, each.end] for index in own for each in (designs[index].load or Loading()).struts.values()]
    anchors = as_xy(np.array(struts, complex)).reshape(len(own), -1) / model.frame.scale
    return [own[index] for index in best_per_basin(costs[own], np.hstack([proportions, anchors]), most)]


def front_and_alternatives(model: Model, designs: tuple[Design, ...]) -> tuple[tuple[Design, ...], tuple[Design, ...]]:
    """Of those that `select` gave."""
    return (designs, ()) if len(model.objectives) > 1 else (designs[:1], designs[1:])


def _thinned(axes: Reals, count: int) -> Indices:
    """Up to `count` rows. Where only a few must go, they are those that add least to the hypervolume."""
    import moocore

    if axes.shape[-1] > _MOST_FOR_VOLUME or not count < len(axes) <= _FEW_SPARE * count:
        return evenly(axes, count)
    kept, scaled = evenly(axes, len(axes)), _normalised(axes)
    at_once = math.ceil((len(kept) - count) / _THINNING_STEPS)
    while len(kept) > count:
        adds = moocore.hv_contributions(scaled[kept], ref=np.full(axes.shape[-1], _REFERENCE))
        adds[scaled[kept].argmin(axis=0)] = np.inf
        kept = np.delete(kept, adds.round(9).argsort(kind="stable")[: min(at_once, len(kept) - count)])
    return kept


def non_dominated(axes: Reals) -> Indices:
    """Of rows in which less is better. Of equal rows the first stays."""
    import moocore

    if len(axes) < 2:
        return np.arange(len(axes))
    scaled = _normalised(axes)
    return np.flatnonzero(moocore.is_nondominated(scaled + _WORST_TRADE * scaled.sum(axis=-1, keepdims=True)))


def evenly(axes: Reals, count: int) -> Indices:
    """Up to `count` rows: the extremes, then by farthest-point sampling."""
    scaled = _normalised(axes)
    chosen = list(dict.fromkeys(scaled.argmin(axis=0).tolist()))[:count]
    apart = np.min([np.square(scaled - scaled[index]).sum(axis=-1) for index in chosen], axis=0)
    return np.array(sorted(chosen + farthest_points(scaled, apart, count - len(chosen))))


def most_enlarging(axes: Reals, known: Reals, count: int, rng: np.random.Generator) -> Indices:
    """Up to `count` rows, each the one that adds most to the hypervolume of the `known` and of those before it.

    The volume is counted in random points, as its exact figure is slow in many objectives.
    """
    both = np.vstack([known, axes])
    front = non_dominated(both)
    scaled, new = _normalised(both[front]), front >= len(known)
    points = rng.uniform(0, _REFERENCE, (both.shape[-1], _VOLUME_POINTS))
    for corner in scaled[~new]:
        points = points[:, (points < corner[:, None]).any(axis=0)]
    covers = np.array([(points >= corner[:, None]).all(axis=0) for corner in scaled[new]], bool)
    gains, left, chosen = covers.sum(axis=-1), np.ones(points.shape[-1], bool), list[int]()
    while len(chosen) < count and gains.any():
        chosen.append(int(gains.argmax()))
        gains = gains - covers[:, left & covers[chosen[-1]]].sum(axis=-1)
        left &= ~covers[chosen[-1]]
    return np.asarray(front[new][chosen] - len(known))


def farthest_points(points: Reals, apart: Reals, count: int) -> list[int]:
    """Up to `count` rows, each the farthest from all before it. `apart` is their squared distance from those."""
    chosen, columns = list[int](), np.ascontiguousarray(points.T)
    while len(chosen) < count and apart[farthest := int(apart.argmax())] > _DUPLICATE**2:
        chosen.append(farthest)
        apart = np.minimum(apart, np.square(columns - columns[:, farthest, None]).sum(axis=0))
    return chosen


def _normalised(axes: Reals) -> Reals:
    span = np.maximum(np.ptp(axes, axis=0), _LEAST_RANGE * np.abs(axes).max(axis=0) + 1e-300)
    return np.asarray((axes - axes.min(axis=0)) / span)
