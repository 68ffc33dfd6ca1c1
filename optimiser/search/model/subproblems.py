"""What one refinement is asked for, and how well a candidate promises to meet it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar.arrays import Flags, Indices, Reals
from optimiser.search.model.constraints import Trial
from optimiser.search.model.formulation import DEVIATION_POWER, Model

NEARLY_FEASIBLE = 0.03  # the shortfall that settling leaves, and refinement removes
_WORST_SCORE = 1e6
_BASIN = 0.15  # signatures nearer than this belong to one basin


@dataclass(frozen=True)
class Aims:
    """One row each: make objective `primary` best, within `tolerance`, with the other objectives at `levels`."""

    primary: int
    tolerance: Reals
    levels: Reals
    """One column per objective; NaN where nothing is asked."""

    @classmethod
    def at(cls, model: Model, levels: Reals, primary: int | None = None) -> Self:
        """From wanted values of the objectives. The primary's own column is ignored."""
        primary = model.primary if primary is None else primary
        levels = levels.copy()
        levels[:, primary] = np.nan
        tolerance = np.full(len(levels), model.tolerance)
        if model.deviation_goal is not None:
            tolerance = np.fmin(tolerance, levels[:, model.deviation_goal])
            levels[:, model.deviation_goal] = np.nan
        return cls(primary, tolerance, levels)

    @classmethod
    def plain(cls, model: Model, count: int, primary: int | None = None) -> Self:
        """Nothing but the problem's own demands."""
        return cls.at(model, np.full((count, len(model.goals)), np.nan), primary)

    def __len__(self) -> int:
        return len(self.tolerance)

    def __getitem__(self, index: Indices | Flags | slice | list[int]) -> Self:
        return type(self)(self.primary, self.tolerance[index], self.levels[index])


@dataclass(frozen=True)
class Candidates:
    """Rows of genes with their figures."""

    rows: Reals
    values: Reals
    deviation: Reals
    violation: Reals
    """The sum of the excesses of all demands but deviation."""

    @classmethod
    def of(cls, model: Model, trial: Trial) -> Self:
        deviation = np.abs(trial.strokes.poses.tracer.imag).max(axis=-1)
        values, violation = model.values(trial), np.maximum(model.excesses(trial), 0).sum(axis=-1)
        sound = np.isfinite(values.sum(axis=-1) + deviation + violation)
        # One NaN would collapse pymoo's ranking, so junk gets figures that are merely very bad.
        return cls(
            trial.rows,
            np.where(sound[:, None], values, 1.0),
            np.where(sound, np.maximum(deviation, 1e-16), 1.0),
            np.where(sound, np.minimum(violation, _WORST_SCORE), _WORST_SCORE),
        )

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in cls.__dataclass_fields__))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Indices | Flags | slice | list[int]) -> Self:
        return type(self)(self.rows[index], self.values[index], self.deviation[index], self.violation[index])

    def shortfall(self, model: Model) -> Reals:
        """The violation, with that of the most deviation allowed."""
        shortfall: Reals = self.violation + np.maximum(np.log(self.deviation / model.tolerance), 0) / DEVIATION_POWER
        return shortfall

    def scores(self, model: Model, aims: Aims, doubt: float = 1.0) -> Reals:
        """The primary's likely cost once each is refined to its aim (or to the one aim). Less is better.

        Deviation is traded for the primary by the sixth-power law. `doubt` is how fast trust in that law fades
        with distance: 1 for candidates that have settled and still miss, near 0 for those yet to try.
        """
        over = np.log(self.deviation / aims.tolerance)
        scores = model.goals[aims.primary].cost(self.values[:, aims.primary])
        miss = np.maximum(over, 0)
        if aims.primary != model.deviation_goal:
            credit = 0.85 * np.clip(over, -0.1 / doubt, 0)
            scores = scores + (1.15 * miss + credit) / DEVIATION_POWER + doubt * miss**2
        for index, goal in enumerate(model.goals):
            level = aims.levels[:, index]
            if not np.isnan(level).all():
                short = np.fmax(goal.cost(self.values[:, index]) - goal.cost(level), 0)
                scores = scores + short * (1.5 + 6 * short)
        penalised: Reals = scores + self.violation * (3 + 6 * self.violation)
        return penalised


def distinct(scores: Reals, signatures: Reals, count: int) -> list[int]:
    """Up to `count` indices, best first, no two of them in one basin."""
    left = np.argsort(scores, kind="stable")
    chosen: list[int] = []
    while len(left) and len(chosen) < count:
        chosen.append(int(left[0]))
        left = left[np.abs(signatures[left] - signatures[left[0]]).max(axis=-1) > _BASIN]
    return chosen


def levels_near(model: Model, values: Reals, rng: np.random.Generator, spread: float) -> Reals:
    """Objectives shaken by about `spread` of their typical change, to be asked of the next generation."""
    levels = values.copy()
    for index, goal in enumerate(model.goals):
        shake = spread * rng.normal(size=len(values))
        if goal.measure.logarithmic:
            levels[:, index] *= np.exp(DEVIATION_POWER * shake)
        else:
            levels[:, index] += goal.typical(values[:, index]) * shake
        levels[:, index] = goal.credited(levels[:, index])
    return levels
