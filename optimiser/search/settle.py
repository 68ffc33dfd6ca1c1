"""Settling: batched Levenberg-Marquardt on `Residuals`, on to the nearest ridge of good designs and along it.

Good designs lie on ridges so thin that a mutation never lands on one. This descent, on hundreds of rows at once, costs
a tenth of a minimax solve per design and comes within a few per cent of it. SciPy takes one problem at a time.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Flags, Indices, Reals, batches
from optimiser.search.model import genes
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.model.jacobian import finite, linearise
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.residuals import Residuals

# The step, in `Encoding.units`.
_DIFFERENCE = 3e-8  # for forward differences: near the square root of the machine's epsilon
_TRUST_RADIUS, _CORRECTED_RADIUS = 0.5, 1.0  # in any one gene: beyond these the shape is another one
_PASSES = 3  # a guess at the active set, and two corrections
# The damping follows the gain ratio: the actual fall in cost over the predicted one.
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 3.0, 0.02, 1e9
_GOOD_GAIN, _POOR_GAIN = 0.6, 0.15  # it falls above the first, and rises below the second,
_DAMPING_FALL, _DAMPING_RISE = 0.25, 6.0  # by factors large enough to adapt within a few steps
_FAILED_DAMPING, _SHORT_STEP_SQUARED = 0.02, 0.01  # after a failure, at least this share of cost / step², floored
_LOST_DAMPING = 1e6  # for a row whose cost is not finite
_BATCH = 128  # rows, so that the arrays stay in the processor's cache


def settle(model: Model, rows: Reals, subproblems: Subproblems, steps: int, penalty: float = 1.0) -> Candidates:
    """The rows after `steps` steps towards their subproblems. `penalty` multiplies the weight of the constraints."""
    parts = batches(len(rows), _BATCH)
    return Candidates.join([Descent(model, rows[part], subproblems[part], penalty).run(steps) for part in parts])


class _Trial(NamedTuple):
    """The rows after one step, and what is needed to judge it."""

    rows: Reals
    aims: Reals
    weights: Reals
    cost_before: Reals
    cost_predicted: Reals
    length: Reals


class Descent:
    """Rows on their way, each with a damping of its own.

    Terms and residuals are (row, term), Jacobians (row, term, free gene), and steps (row, free gene).
    """

    def __init__(self, model: Model, rows: Reals, subproblems: Subproblems, penalty: float = 1.0) -> None:
        self.model, self.rows, self.subproblems = model, rows.copy(), subproblems
        self._residuals, self._damping = Residuals(model, subproblems, penalty), np.full(len(rows), _FIRST_DAMPING)

    def keep(self, chosen: Indices) -> None:
        self.rows, self.subproblems, self._damping = self.rows[chosen], self.subproblems[chosen], self._damping[chosen]

    def run(self, steps: int) -> Candidates:
        """One evaluation both judges a step and gives the Jacobian for the next."""
        if steps and len(self.rows):
            here = self._linearised(self.rows)
            trial = self._trial(*here)
            for _ in range(steps - 1):
                there = self._linearised(trial.rows)
                accepted = self._accept(trial, there[0])
                for old, new in zip(here, there, strict=True):
                    old[accepted] = new[accepted]
                trial = self._trial(*here)
            self._accept(trial, self._residuals.terms(trial.rows))
        return Candidates.of(self.model, self.rows)

    def _linearised(self, rows: Reals) -> tuple[Reals, Reals, Reals]:
        """The terms, their Jacobian, and the unit of each free gene."""
        model, units = self.model, self.model.encoding.units(rows)[:, self.model.free]
        terms, jacobian = linearise(
            partial(self._residuals.terms, probed=len(rows)), rows, model.free, _DIFFERENCE, units
        )
        # With terms side by side in memory, along which the normal equations sum.
        return terms.copy(), np.ascontiguousarray(jacobian.mT).mT, units

    def _trial(self, terms: Reals, jacobian: Reals, units: Reals) -> _Trial:
        (aims, weights), two_sided = (
            self._residuals.aims_and_weights(terms, self.subproblems),
            self._residuals.two_sided,
        )
        residuals, jacobian = finite((terms - aims) * weights), jacobian * weights[..., None]
        step, predicted, normal = _damped_step(residuals, jacobian, two_sided, self._damping)
        shrink = _TRUST_RADIUS / np.maximum(np.abs(step).max(axis=-1, keepdims=True), _TRUST_RADIUS)
        step, predicted = step * shrink, residuals + (predicted - residuals) * shrink

        # The ridge curves away from a straight step; a second-order correction, by the same matrix, brings it back.
        found = self._residuals.terms(self._moved(step * units), two_sided_only=True) * weights[:, :two_sided]
        error = finite(found - predicted[:, :two_sided])
        step = step - np.linalg.solve(normal, jacobian[:, :two_sided].mT @ error[..., None])[..., 0]
        step = step.clip(-_CORRECTED_RADIUS, _CORRECTED_RADIUS)
        costs = self._residuals.cost(residuals), self._residuals.cost(predicted)
        return _Trial(self._moved(step * units), aims, weights, *costs, np.abs(step).max(axis=-1))

    def _accept(self, trial: _Trial, terms: Reals) -> Flags:
        """Take the steps that lower the cost, and say which they are. `terms` are those at their ends."""
        before, after = trial.cost_before, self._residuals.cost((terms - trial.aims) * trial.weights)
        accepted = after < before
        self.rows[accepted] = trial.rows[accepted]
        gain = (before - np.fmin(before, after)) / np.maximum(before - trial.cost_predicted, 1e-12)
        change = np.where(gain > _GOOD_GAIN, _DAMPING_FALL, np.where(gain > _POOR_GAIN, 1.0, _DAMPING_RISE))
        # A failed step in a steep place needs damping in proportion to the cost, not a few more doublings.
        least = np.where(gain > 0, 0, _FAILED_DAMPING * before / (trial.length**2 + _SHORT_STEP_SQUARED))
        damping = np.maximum(self._damping * change, least)
        self._damping = np.where(np.isnan(damping), _LOST_DAMPING, damping).clip(_LEAST_DAMPING, _MOST_DAMPING)
        return accepted

    def _moved(self, changes: Reals) -> Reals:
        """Each stroke keeps its sense, and stays within the layout's bounds."""
        rows, sign = self.rows.copy(), np.where(self.rows[:, genes.HALF_TURN] < 0, -1, 1)
        rows[:, self.model.free] += changes
        rows[:, genes.HALF_TURN] = sign * (sign * rows[:, genes.HALF_TURN]).clip(*self.model.layout.half_turns)
        return rows


def _damped_step(residuals: Reals, jacobian: Reals, two_sided: int, damping: Reals) -> tuple[Reals, Reals, Reals]:
    """The step, the residuals that it predicts, and its normal matrix. Past the `two_sided`, only positive ones count.

    Those that will count after the step are the active set. A row is solved again only while its set changes.
    """
    count, _, free = jacobian.shape
    step, predicted, normal = np.empty((count, free)), np.empty(residuals.shape), np.empty((count, free, free))
    always, rows = np.arange(residuals.shape[-1]) < two_sided, np.arange(count)
    active, transposed = always | (residuals > 0), jacobian.mT
    for attempt in range(_PASSES):
        counted = transposed * active[:, None]
        matrix = counted @ transposed.mT
        diagonal = np.einsum("ijj->ij", matrix)  # a view
        diagonal += damping[rows, None] + 1e-14 * diagonal.max(axis=-1, keepdims=True)
        found = -np.linalg.solve(matrix, counted @ residuals[..., None]).mT
        after = residuals + (found @ transposed)[:, 0]
        step[rows], predicted[rows], normal[rows] = found[:, 0], after, matrix
        now = always | (after > 0) | (active & (attempt > 0))  # Later it only grows, so it cannot cycle.
        if attempt == _PASSES - 1 or not (changed := (now != active).any(axis=-1)).any():
            break
        kept = changed if 2 * changed.sum() < len(rows) else slice(None)  # Copying most would cost more than it saves.
        rows, active, residuals, transposed = rows[kept], now[kept], residuals[kept], transposed[kept]
    return step, predicted, normal
