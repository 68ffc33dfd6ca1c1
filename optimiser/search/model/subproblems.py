"""The ε-constraint method: each point of a front is the best in one objective, with the others held at levels."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar.arrays import Flags, Indices, Reals
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model

_UNASKED = 0.3  # the chance that a level is left out


@dataclass(frozen=True)
class Subproblems:
    """One row each: make objective `primary` best, within `max_deviation`, with the other objectives at `levels`."""

    primary: int
    max_deviation: Reals
    levels: Reals
    """One column per objective; NaN where nothing is asked."""

    @classmethod
    def at(cls, model: Model, levels: Reals, primary: int | None = None) -> Self:
        """From wanted values of the objectives. The primary's own column is ignored."""
        primary = model.primary if primary is None else primary
        levels = levels.copy()
        levels[:, primary] = np.nan
        max_deviation = np.full(len(levels), model.max_deviation)
        if model.deviation_index is not None:
            max_deviation = np.fmin(max_deviation, levels[:, model.deviation_index])
            levels[:, model.deviation_index] = np.nan
        return cls(primary, max_deviation, levels)

    @classmethod
    def plain(cls, model: Model, primary: int | None = None) -> Self:
        """One, with nothing but the problem's own constraints."""
        return cls.at(model, np.full((1, len(model.objectives)), np.nan), primary)

    def __len__(self) -> int:
        return len(self.max_deviation)

    def __getitem__(self, index: Indices | Flags | slice | list[int]) -> Self:
        return type(self)(self.primary, self.max_deviation[index], self.levels[index])


def levels_near(model: Model, values: Reals, rng: np.random.Generator, spread: float) -> Reals:
    """Objectives perturbed by about `spread` of their scales, to be asked of the next generation."""
    levels = values.copy()
    for index, objective in enumerate(model.objectives):
        shift = spread * rng.normal(size=len(values))
        if objective.measure.logarithmic:
            levels[:, index] *= np.exp(DEVIATION_POWER * shift)
        else:
            levels[:, index] += objective.scale(values[:, index]) * shift
        levels[:, index] = objective.saturated(levels[:, index])
        if index != model.deviation_index:  # Some ask nothing of it, or no basin that is worse in it would be found.
            levels[rng.random(len(values)) < _UNASKED, index] = np.nan
    return levels
