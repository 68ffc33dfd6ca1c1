"""Keeping a front evenly spread: where to put the next subproblems."""

from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.selection import farthest_points

_PROBES_PER_SOLVE = 10  # random points, of which those furthest from any solve are chosen
_MOST_PROBES = 20_000  # as each is compared with every solve
# A box counts as covered, but at this share of the distance from its solve: a long one stands for many users' needs.
_WITHIN_BOX = 0.3
_LEAST_WEIGHT = 0.4  # of an objective's spacing, so that every trade-off still shows
# Of the range: probes that fall outside it land on its edge. A design on the loose edge serves few needs.
_TIGHT_OVERHANG, _LOOSE_OVERHANG = 0.03, 0.002
_JUST_ENOUGH = 0.997  # a little past `enough`, so that the exact figure reaches it too


class Gaps:
    """The levels of the other objectives at which the primary has not been optimised yet.

    A solve covers the whole box between the levels it was asked for and those it reached.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._others = [index for index in range(len(model.objectives)) if index != model.primary]
        self._best_corners: list[Reals] = []
        self._worst_corners: list[Reals] = []

    def cover(self, levels: Reals, reached: Reals | None) -> None:
        """`levels` are NaN where nothing was asked. Without `reached`, the solve failed."""
        asked = np.nan_to_num(self._model.axes(levels[None])[0, self._others], nan=np.inf)
        got = asked if reached is None else self._model.axes(reached[None])[0, self._others]
        self._best_corners.append(np.minimum(asked, got))
        self._worst_corners.append(np.maximum(asked, got))

    def out_of_reach(self, levels: Reals) -> None:
        """No design is as good as `levels`, so nothing more demanding need be tried."""
        self.cover(levels, None)
        self._best_corners[-1] = np.full(len(self._others), -np.inf)

    def widest(self, known: Reals, count: int, rng: np.random.Generator) -> Reals:
        """Levels for up to `count` more solves, within the range of the `known` objective values.

        The most demanding come first: they take the most trials, and so are best solved in one batch.
        """
        axes = self._model.axes(known)[:, self._others]
        best, span = axes.min(axis=0), np.maximum(np.ptp(axes, axis=0), 1e-9)
        total = min(_PROBES_PER_SOLVE * (count + len(self._best_corners)), max(_MOST_PROBES, 2 * count))
        probes = rng.uniform(-_TIGHT_OVERHANG, 1 + _LOOSE_OVERHANG, (len(best), total)).clip(0, 1)
        apart, weights = np.full(total, np.inf), self._weights(known, (axes - best) / span)[:, None]
        for box in zip(self._best_corners, self._worst_corners, strict=True):
            low, high = (((corner - best) / span).clip(0, 1)[:, None] for corner in box)
            inside = probes.clip(low, high)
            beside = np.square(weights * (probes - inside)).sum(axis=0)
            if np.isfinite(box[0]).all():
                beside += _WITHIN_BOX**2 * np.square(weights * (high - inside)).sum(axis=0)
            apart = np.minimum(apart, beside)
        chosen = sorted(farthest_points((weights * probes).T, apart, count), key=probes.sum(axis=0).__getitem__)
        levels = np.full((len(chosen), len(self._model.objectives)), np.nan)
        for index, shares, start, length in zip(self._others, probes[:, chosen], best, span, strict=True):
            measure = self._model.objectives[index].measure
            places = measure.sign * (start + shares * length)
            # At the loose end, ask nothing: the front may reach further than is known.
            levels[:, index] = np.where(shares < 1, np.exp(places) if measure.logarithmic else places, np.nan)
        return levels

    def _weights(self, known: Reals, shares: Reals) -> Reals:
        """Solves lie closer along the objectives that cost the primary more, since a gap there loses a user more."""
        primary = self._model.axes(known)[:, self._model.primary]
        slopes = np.abs(np.linalg.lstsq(shares - shares.mean(axis=0), primary - primary.mean())[0]) + 1e-300
        return np.asarray(np.maximum(slopes / slopes.max(), _LEAST_WEIGHT).round(2))

    def subproblems(self, levels: Reals) -> Subproblems:
        subproblems = Subproblems.at(self._model, levels)
        tighter = np.where(subproblems.max_deviation < self._model.max_deviation, _JUST_ENOUGH, 1.0)
        return replace(subproblems, max_deviation=subproblems.max_deviation * tighter)
