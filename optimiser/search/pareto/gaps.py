"""Keeping a front evenly spread: where to aim next, and which designs to keep."""

import numpy as np

from fourbar.arrays import Indices, Reals
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Aims

_PROBES_PER_AIM = 10
_OVERHANG = 0.03  # of the range: probes that fall outside it land on its edge
_JUST_ENOUGH = 0.997  # a little past `enough`, so that the exact figure reaches it too
_WORST_TRADE = 1e-3  # a design that gains less than this per unit lost is as good as dominated
_DUPLICATE = 2e-4


def non_dominated(axes: Reals) -> Indices:
    """Of rows in which less is better. Of equal rows the first stays."""
    import moocore

    if len(axes) < 2:
        return np.arange(len(axes))
    scaled = _normalised(axes)
    return np.flatnonzero(moocore.is_nondominated(scaled + _WORST_TRADE * scaled.sum(axis=-1, keepdims=True)))


def evenly(axes: Reals, count: int) -> Indices:
    """Up to `count` rows: the extremes, then always the row furthest from all chosen so far."""
    scaled = _normalised(axes)
    chosen = list(dict.fromkeys(scaled.argmin(axis=0).tolist()))[:count]
    apart = np.min([np.square(scaled - scaled[index]).sum(axis=-1) for index in chosen], axis=0)
    while len(chosen) < count and apart.max() > _DUPLICATE**2:
        chosen.append(int(apart.argmax()))
        apart = np.minimum(apart, np.square(scaled - scaled[chosen[-1]]).sum(axis=-1))
    return np.array(sorted(chosen))


def _normalised(axes: Reals) -> Reals:
    # The floor keeps an objective that is the same everywhere from having its rounding noise magnified.
    scaled: Reals = (axes - axes.min(axis=0)) / np.maximum(
        np.ptp(axes, axis=0), 1e-2 * np.abs(axes).max(axis=0) + 1e-300
    )
    return scaled


class Holes:
    """The levels of the other objectives at which the primary has not been optimised yet.

    A solve covers the whole box between the levels it was asked for and those it reached.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._others = [index for index in range(len(model.goals)) if index != model.primary]
        self._best_corners: list[Reals] = []
        self._worst_corners: list[Reals] = []

    def cover(self, levels: Reals, reached: Reals | None) -> None:
        """`levels` are NaN where nothing was asked. Without `reached`, the aim failed."""
        asked = np.nan_to_num(self._model.axes(levels[None])[0, self._others], nan=np.inf)
        got = asked if reached is None else self._model.axes(reached[None])[0, self._others]
        self._best_corners.append(np.minimum(asked, got))
        self._worst_corners.append(np.maximum(asked, got))

    def out_of_reach(self, levels: Reals) -> None:
        """No design is as good as `levels`, so nothing more demanding need be tried."""
        self.cover(levels, None)
        self._best_corners[-1] = np.full(len(self._others), -np.inf)

    def widest(self, known: Reals, count: int, rng: np.random.Generator) -> Reals:
        """Levels for up to `count` more solves, within the range of the `known` objective values."""
        axes = self._model.axes(known)[:, self._others]
        best, span = axes.min(axis=0), np.maximum(np.ptp(axes, axis=0), 1e-9)
        total = _PROBES_PER_AIM * (count + len(self._best_corners))
        probes = rng.uniform(-_OVERHANG, 1 + _OVERHANG, (len(best), total)).clip(0, 1)
        apart = np.full(total, np.inf)
        for low, high in zip(self._best_corners, self._worst_corners, strict=True):
            corners = (((corner - best) / span).clip(0, 1)[:, None] for corner in (low, high))
            apart = np.minimum(apart, np.square(probes - probes.clip(*corners)).sum(axis=0))
        chosen: list[int] = []
        while len(chosen) < count and apart.max() > _DUPLICATE**2:
            chosen.append(int(apart.argmax()))
            apart = np.minimum(apart, np.square(probes - probes[:, chosen[-1], None]).sum(axis=0))

        levels = np.full((len(chosen), len(self._model.goals)), np.nan)
        for index, shares, start, length in zip(self._others, probes[:, chosen], best, span, strict=True):
            # At the loose end, ask nothing: the front may reach further than is known.
            levels[:, index] = np.where(shares < 1, self._model.goals[index].from_axis(start + shares * length), np.nan)
        return levels

    def aims(self, levels: Reals) -> Aims:
        aims = Aims.at(self._model, levels)
        tighter = np.where(aims.tolerance < self._model.tolerance, _JUST_ENOUGH, 1.0)
        return Aims(aims.primary, aims.tolerance * tighter, aims.levels)
