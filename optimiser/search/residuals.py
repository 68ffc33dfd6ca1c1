"""A subproblem as weighted least squares, for settling. A residual is a term less its aim, times its weight.

| Terms, in order                           | Aim                     | Count         |
| the layout's errors, and the equalities   | 0                       | either way    |
| the inequalities                          | 0                       | when violated |
| the objectives that are held at levels    | the level               | when violated |
| among those, the primary unless deviation | a little beyond its own | when violated |

The primary's aim moves with each step, which is continuation along the ridge. Arrays are (row, term).
"""

from itertools import accumulate, pairwise

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model
from optimiser.search.model.jacobian import finite
from optimiser.search.model.subproblems import Subproblems

# The errors are scaled to a norm of about 1, and these weights are relative to that.
_CONSTRAINT_WEIGHT = 80.0  # so stiff that a step seldom buys straightness with a violation
_PRIMARY_WEIGHT = 25.0  # softer, so that the objective gives way to the constraints
_RMS_PER_PEAK = 0.7  # of an even ripple: errors below this share of the limit need no more weight
_STEEP_NORM = 2.0  # the most for a limit on other errors, which would else be met before the layout's had any say
_STRAIGHTEST = 2e-8  # of the scale: below this the normal equations lose their digits
# The relative change of the primary that one step asks for.
_LEAST_ADVANCE = 0.01  # at the limit on deviation, to keep pressing along the ridge
_FIRM_ADVANCE = 0.03  # a longer one is weighted less, or it would drag the design through its constraints
_LARGEST_ADVANCE, _LARGEST_RETREAT = 0.15, 0.2  # about as far as a linear model holds


class Residuals:
    two_sided: int
    """How many terms count either way. It is known once `terms` has been called."""

    def __init__(self, model: Model, subproblems: Subproblems, penalty: float) -> None:
        self._model, self._constraint_weight = model, _CONSTRAINT_WEIGHT * penalty
        self._equalities = [each for each in model.constraints if each.equality]
        self._constraints = [*self._equalities, *(each for each in model.constraints if not each.equality)]
        self._straightening = subproblems.primary == model.deviation_index
        levelled = np.asarray(~np.isnan(subproblems.levels).all(axis=0))
        levelled[subproblems.primary] = not self._straightening
        self._levelled = np.flatnonzero(levelled).tolist()

    def terms(self, rows: Reals, probed: int | None = None, two_sided_only: bool = False) -> Reals:
        model, batch = self._model, self._model.evaluate(rows, probed=probed)
        constraints = self._equalities if two_sided_only else self._constraints
        blocks = [model.offsets(batch), *(each.rough_excess(batch) for each in constraints)]
        if not two_sided_only:
            blocks += [batch.terms(model.objectives[index].measure) for index in self._levelled]
            ends = list(accumulate(block.shape[-1] for block in blocks))
            self._errors, *self._blocks = (slice(*each) for each in pairwise([0, *ends]))
            self.two_sided = ends[len(self._equalities)]
        return np.concatenate([block.T for block in blocks]).T  # Rows stay side by side in memory.

    def aims_and_weights(self, terms: Reals, subproblems: Subproblems) -> tuple[Reals, Reals]:
        """For a step from where the terms have these values."""
        model, errors, limit = self._model, terms[:, self._errors], subproblems.max_deviation
        aims, weights = np.zeros(terms.shape), np.full(terms.shape, self._constraint_weight)
        least_rms = _STRAIGHTEST if self._straightening else np.maximum(_RMS_PER_PEAK * limit, _STRAIGHTEST)
        norm = np.maximum(np.linalg.norm(errors, axis=-1), least_rms * errors.shape[-1] ** 0.5)
        weights[:, self._errors] = 1 / norm[:, None]
        steep = [block for each, block in zip(self._constraints, self._blocks, strict=False) if each.steep]
        for index, block in zip(self._levelled, self._blocks[len(self._constraints) :], strict=True):
            objective, level = model.objectives[index], subproblems.levels[:, index]
            sign, weight = objective.measure.sign, np.array(_CONSTRAINT_WEIGHT)
            if index == subproblems.primary:
                # Ask for more of it while there is deviation to spare, and for less while there is not.
                spare = np.log(limit / (model.errors.largest(errors) + 1e-300)) / DEVIATION_POWER
                advance = (spare + _LEAST_ADVANCE).clip(-_LARGEST_RETREAT, _LARGEST_ADVANCE)
                value = objective.measure.worst(terms[:, block])
                level = objective.saturated(value - sign * advance * np.hypot(value, objective.linear_below))
                weight = _PRIMARY_WEIGHT * np.sqrt(_FIRM_ADVANCE / np.maximum(advance, _FIRM_ADVANCE))
            elif objective.measure.name in model.errors.steep:
                steep.append(block)
            aims[:, block], weights[:, block] = (
                finite(level)[:, None],
                (sign * weight / objective.scale(level))[:, None],
            )
        for block in steep:
            violations = np.maximum((terms[:, block] - aims[:, block]) * weights[:, block], 0)
            weights[:, block] /= np.maximum(np.linalg.norm(violations, axis=-1, keepdims=True) / _STEEP_NORM, 1)
        return aims, finite(weights)

    def cost(self, residuals: Reals) -> Reals:
        """For each row, the sum of the squares of those that count."""
        counted = np.maximum(residuals, 0)
        counted[:, : self.two_sided] = residuals[:, : self.two_sided]
        return np.asarray(np.einsum("ij,ij->i", counted, counted))
