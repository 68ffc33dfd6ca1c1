"""Unrefined designs: their sampled figures, the merit function that ranks them, and niching by basin."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar.arrays import Flags, Indices, Reals
from objectives.sampling import COARSE_SAMPLES
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems

_BATCH = 1000  # rows at once, which bounds the memory
NEARLY_FEASIBLE = 0.03  # the infeasibility that settling leaves, and refinement removes
HOPELESS = 0.25  # an infeasibility that a minimax solve would only waste time on
# Values of `distrust`. The more a candidate has been settled, the less likely is a remaining miss to go.
UNSETTLED, RACING, PARTLY_SETTLED, SETTLED = 0.01, 0.1, 0.3, 1.0
# Deviation to spare earns a little less than the sixth-power law says, and a miss costs a little more.
_SPARE_RATE, _MISS_RATE = 0.85, 1.15
_MOST_SPARE = 0.1  # in log deviation: the most that a settled candidate gets credit for
# Penalties, linear and quadratic. At rates above 1, breaking a limit does not pay in the objective.
_LEVEL_PENALTY, _VIOLATION_PENALTY, _QUADRATIC_PENALTY = 1.5, 3, 6
_CLIFF_PENALTY = 60  # times distrust: a level that settling has not reached may lie beyond the end of the ridge
_FLOOR_PENALTY = 10  # on a miss in log deviation that may be there to stay, or such basins crowd out the feasible
_WORST_VIOLATION = 1e6  # for a row whose figures are not finite: one NaN would collapse pymoo's ranking
_NO_BETTER = 2e-3  # in merit: a smaller gain is the same place again
_NICHE_RADIUS = 0.15  # descriptors nearer than this belong to one basin


@dataclass(frozen=True)
class Candidates:
    """Rows of genes with their figures."""

    rows: Reals
    values: Reals
    deviation: Reals
    violation: Reals
    """The sum of the positive excesses of the constraints."""
    infeasibility: Reals
    """The same, with that of the problem's limit on deviation."""

    @classmethod
    def of(cls, model: Model, rows: Reals, samples: int = COARSE_SAMPLES) -> Self:
        if not len(rows):
            return cls(rows, np.empty((0, len(model.objectives))), *np.empty((3, 0)))
        if len(rows) > _BATCH:
            return cls.join([cls.of(model, part, samples) for part in np.array_split(rows, len(rows) // _BATCH + 1)])
        batch = model.evaluate(rows, samples)
        deviation = model.errors.largest(model.offsets(batch))
        values, violation = model.values(batch), np.maximum(model.excesses(batch, rough=True), 0).sum(axis=-1)
        finite = np.isfinite(values.sum(axis=-1) + deviation + violation)
        deviation = np.where(finite, np.maximum(deviation, 1e-16), 1.0)
        violation = np.where(finite, np.minimum(violation, _WORST_VIOLATION), _WORST_VIOLATION)
        crooked = np.maximum(np.log(deviation / model.max_deviation), 0) / DEVIATION_POWER
        return cls(rows, np.where(finite[:, None], values, 1.0), deviation, violation, violation + crooked)

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.__dataclass_fields__))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Indices | Flags | slice | list[int]) -> Self:
        return type(self)(*(getattr(self, name)[index] for name in self.__dataclass_fields__))

    def merits(self, model: Model, subproblems: Subproblems, distrust: float = SETTLED) -> Reals:
        """The primary's likely cost once each is refined for its subproblem, with which it broadcasts. Less is better.

        Deviation is traded for the primary by the sixth-power law, in which trust fades with distance by `distrust`.
        """
        over = np.log(self.deviation / subproblems.max_deviation)
        merits = model.objectives[subproblems.primary].cost(self.values[:, subproblems.primary])
        if subproblems.primary != model.deviation_index:
            miss, spare = np.maximum(over, 0), np.clip(over, -_MOST_SPARE / distrust, 0)
            owed = _MISS_RATE * (DEVIATION_POWER / model.errors.power) * miss
            merits = merits + (owed + _SPARE_RATE * spare) / DEVIATION_POWER + distrust * miss**2
        if model.errors.has_floors or model.lengths_fixed:
            merits = merits + distrust * _FLOOR_PENALTY * np.maximum(over, 0)
        levels = np.moveaxis(subproblems.levels, -1, 0)
        for objective, values, level in zip(model.objectives, self.values.T, levels, strict=True):
            if not np.isnan(level).all():
                short = np.fmax(objective.cost(values) - objective.cost(level), 0)
                merits = merits + short * (_LEVEL_PENALTY + _CLIFF_PENALTY * distrust + _QUADRATIC_PENALTY * short)
        return np.asarray(merits + self.violation * (_VIOLATION_PENALTY + _QUADRATIC_PENALTY * self.violation))


@dataclass(frozen=True)
class Basins:
    """Those that have been visited, each with the merit found there."""

    descriptors: Reals
    merits: Reals

    def hold(self, descriptors: Reals, merits: Reals) -> Flags:
        """Which candidates lie in one of these, and are no better than what is known of it."""
        near = np.ones((len(merits), len(self.merits)), bool)
        for own, known in zip(descriptors.T, self.descriptors.T, strict=True):
            near &= np.abs(own[:, None] - known) <= _NICHE_RADIUS
        return np.asarray((near & (merits[:, None] > self.merits - _NO_BETTER)).any(axis=-1))


def best_per_basin(merits: Reals, descriptors: Reals, count: int) -> list[int]:
    """Niching by clearing: up to `count` indices, best first, no two of them in one basin."""
    order = np.argsort(merits, kind="stable")
    columns, left = np.ascontiguousarray(descriptors[order].T), np.ones(len(order), bool)
    chosen: list[int] = []
    while len(chosen) < count and left.any():
        first = left.argmax()
        chosen.append(int(order[first]))
        left &= np.abs(columns - columns[:, first, None]).max(axis=0) > _NICHE_RADIUS
    return chosen
