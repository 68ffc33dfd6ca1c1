"""Settling: batched Levenberg-Marquardt on a penalty function, on to the nearest ridge of good designs and along it.

Good designs lie on ridges so thin that a mutation never lands on one. This descent, on hundreds of rows at once, costs
a tenth of a minimax solve per design and comes within a few per cent of it. SciPy takes one problem at a time.
"""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Flags, Indices, Reals, batches
from optimiser.search.model import genes
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model
from optimiser.search.model.jacobian import linearise
from optimiser.search.model.subproblems import Subproblems

# The residuals. The tracer's offsets are scaled to a norm of about 1, and these weights are relative to that.
_CONSTRAINT_WEIGHT = 80.0  # so stiff that a step seldom buys straightness with a violation
_PRIMARY_WEIGHT = 25.0  # softer, so that the objective gives way to the constraints
_RMS_PER_PEAK = 0.7  # of an even ripple: offsets below this share of the limit need no more weight
_STEEP_NORM = 2.0  # the most for a limit on other errors, which would else be met before the offsets had any say
_STRAIGHTEST = 2e-8  # of the scale: below this the normal equations lose their digits
# Continuation: the relative change of the primary that one step asks for.
_LEAST_ADVANCE = 0.01  # at the limit on deviation, to keep pressing along the ridge
_FIRM_ADVANCE = 0.03  # a longer one is weighted less, or it would drag the design through its constraints
_LARGEST_ADVANCE, _LARGEST_RETREAT = 0.15, 0.2  # about as far as a linear model holds
# The step, in `Encoding.units`.
_DIFFERENCE = 3e-8  # for forward differences: near the square root of the machine's epsilon
_LONGEST_STEP, _LONGEST_CORRECTED_STEP = 0.5, 1.0  # a trust region, beyond which the shape is another one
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
    """A step from each row, and how to judge it: a residual is a term less its aim, times its weight."""

    rows: Reals
    aims: Reals
    weights: Reals
    cost_before: Reals
    cost_expected: Reals
    length: Reals


class Descent:
    """Rows on their way, each with a damping of its own.

    Their terms are the offsets, the equalities, the other constraints and then the objectives with a level.
    Those after the equalities count only when positive.
    """

    def __init__(self, model: Model, rows: Reals, subproblems: Subproblems, penalty: float = 1.0) -> None:
        self.model, self.rows, self.subproblems = model, rows.copy(), subproblems
        self._constraint_weight = _CONSTRAINT_WEIGHT * penalty
        self._damping = np.full(len(rows), _FIRST_DAMPING)
        self._equalities = [each for each in model.constraints if each.equality]
        self._constraints = [*self._equalities, *(each for each in model.constraints if not each.equality)]
        self._straightening = subproblems.primary == model.deviation_index
        levelled = np.asarray(~np.isnan(subproblems.levels).all(axis=0))
        levelled[subproblems.primary] = not self._straightening
        self._levelled = np.flatnonzero(levelled).tolist()
        names = [each.name * each.steep for each in self._constraints]
        names += [model.objectives[index].measure.name * (index != subproblems.primary) for index in self._levelled]
        self._steep = [block for block, name in enumerate(names) if name in model.errors.steep]
        self._widths: list[int] = []

    def keep(self, chosen: Indices) -> None:
        self.rows, self.subproblems, self._damping = self.rows[chosen], self.subproblems[chosen], self._damping[chosen]

    def run(self, steps: int) -> Candidates:
        """One evaluation both judges a step and gives the slopes for the next."""
        if steps and len(self.rows):
            terms, slopes, units = self._linearised(self.rows)
            trial = self._trial(terms, slopes, units)
            for _ in range(steps - 1):
                linearised = self._linearised(trial.rows)
                taken = self._judge(trial, linearised[0])
                for old, new in zip((terms, slopes, units), linearised, strict=True):
                    old[taken] = new[taken]
                trial = self._trial(terms, slopes, units)
            self._judge(trial, self._terms(trial.rows))
        return Candidates.of(self.model, self.rows)

    def _terms(self, rows: Reals, whole: bool = True, probed: int | None = None) -> Reals:
        """All of them, or only the two-sided."""
        model, batch = self.model, self.model.evaluate(rows, probed=probed)
        blocks = [model.offsets(batch)]
        blocks += [each.rough_excess(batch) for each in (self._constraints if whole else self._equalities)]
        if whole:
            blocks += [batch.terms(model.objectives[index].measure) for index in self._levelled]
            self._widths = [block.shape[-1] for block in blocks]
        return np.concatenate([block.T for block in blocks]).T

    def _linearised(self, rows: Reals) -> tuple[Reals, Reals, Reals]:
        """The terms; their slopes by row, gene and term; and the unit of each gene."""
        free, units = self.model.free, self.model.encoding.units(rows)[:, self.model.free]

        def probed(variables: Reals) -> Reals:
            probes = np.tile(rows, (len(variables), 1, 1))
            probes[..., free] = variables
            return self._terms(probes.reshape(-1, rows.shape[-1]), probed=len(rows)).reshape(*probes.shape[:2], -1)

        terms, jacobian = linearise(probed, rows[:, free], _DIFFERENCE, units)
        return terms.copy(), np.ascontiguousarray(jacobian.transpose(0, 2, 1)), units

    def _trial(self, terms: Reals, slopes: Reals, units: Reals) -> _Trial:
        (aims, weights), (count, free) = self._aims(terms), units.shape
        residuals, slopes = _finite((terms - aims) * weights), slopes * weights[:, None]
        two_sided = self._two_sided
        # Guess which one-sided residuals the step will leave positive: the active set.
        always = np.arange(terms.shape[-1]) < two_sided
        active = always | (residuals > 0)
        for attempt in range(_PASSES):
            weighted = slopes * active[:, None, :]
            normal = weighted @ slopes.transpose(0, 2, 1)
            diagonal = normal.reshape(count, -1)[:, :: free + 1]
            diagonal += self._damping[:, None] + 1e-14 * diagonal.max(axis=-1, keepdims=True)
            move = -np.linalg.solve(normal, weighted @ residuals[..., None])[..., 0]
            expected = residuals + (move[:, None, :] @ slopes)[:, 0]
            if attempt < _PASSES - 1:
                active = always | (expected > 0) | (active & (attempt > 0))
        shrink = _LONGEST_STEP / np.maximum(np.abs(move).max(axis=-1, keepdims=True), _LONGEST_STEP)
        move, expected = move * shrink, residuals + (expected - residuals) * shrink

        # The ridge curves away from a straight step; a second-order correction, by the same matrix, brings it back.
        found = self._terms(self._moved(move * units), whole=False) * weights[:, :two_sided]
        error = _finite(found - expected[:, :two_sided])
        move = move - np.linalg.solve(normal, weighted[..., :two_sided] @ error[..., None])[..., 0]
        move = move.clip(-_LONGEST_CORRECTED_STEP, _LONGEST_CORRECTED_STEP)
        costs = self._cost(residuals), self._cost(expected)
        return _Trial(self._moved(move * units), aims, weights, *costs, np.abs(move).max(axis=-1))

    def _judge(self, trial: _Trial, terms: Reals) -> Flags:
        """Take the steps that gain, and say which they are. `terms` are those at their ends."""
        before, after = trial.cost_before, self._cost((terms - trial.aims) * trial.weights)
        taken = after < before
        self.rows[taken] = trial.rows[taken]
        gain = (before - np.fmin(before, after)) / np.maximum(before - trial.cost_expected, 1e-12)
        change = np.where(gain > _GOOD_GAIN, _DAMPING_FALL, np.where(gain > _POOR_GAIN, 1.0, _DAMPING_RISE))
        # A failed step in a steep place needs damping in proportion to the cost, not a few more doublings.
        steep = np.where(gain > 0, 0, _FAILED_DAMPING * before / (trial.length**2 + _SHORT_STEP_SQUARED))
        damping = np.maximum(self._damping * change, steep)
        self._damping = np.where(np.isnan(damping), _LOST_DAMPING, damping).clip(_LEAST_DAMPING, _MOST_DAMPING)
        return taken

    def _moved(self, changes: Reals) -> Reals:
        rows, sign = self.rows.copy(), np.where(self.rows[:, genes.HALF_TURN] < 0, -1, 1)
        rows[:, self.model.free] += changes
        turn = (sign * rows[:, genes.HALF_TURN]).clip(*self.model.layout.half_turns)
        rows[:, genes.HALF_TURN] = sign * turn
        return rows

    def _aims(self, terms: Reals) -> tuple[Reals, Reals]:
        """For the next step: what each term should be, and its weight."""
        subproblems, samples = self.subproblems, self._widths[0]
        aims, weights = np.zeros(terms.shape), np.full(terms.shape, self._constraint_weight)
        offsets, limit = terms[:, :samples], subproblems.max_deviation
        floor = _STRAIGHTEST if self._straightening else np.maximum(_RMS_PER_PEAK * limit, _STRAIGHTEST)
        weights[:, :samples] = (1 / np.maximum(np.linalg.norm(offsets, axis=-1), floor * samples**0.5))[:, None]
        places = list(pairwise(accumulate(self._widths)))
        for index, (first, last) in zip(self._levelled, places[len(self._constraints) :], strict=True):
            objective, level = self.model.objectives[index], subproblems.levels[:, index]
            sign, weight = objective.measure.sign, np.array(_CONSTRAINT_WEIGHT)
            if index == subproblems.primary:
                # Ask for more of it while there is deviation to spare, and for less while there is not.
                advance = (
                    np.log(limit / (self.model.errors.largest(offsets) + 1e-300)) / DEVIATION_POWER + _LEAST_ADVANCE
                )
                advance = advance.clip(-_LARGEST_RETREAT, _LARGEST_ADVANCE)
                value = objective.measure.worst(terms[:, first:last])
                level = objective.saturated(value - sign * advance * np.hypot(value, objective.linear_below))
                weight = _PRIMARY_WEIGHT * np.sqrt(_FIRM_ADVANCE / np.maximum(advance, _FIRM_ADVANCE))
            aims[:, first:last] = _finite(level)[:, None]
            weights[:, first:last] = (sign * weight / objective.scale(level))[:, None]
        for block in (slice(*places[index]) for index in self._steep):
            missed = np.maximum((terms[:, block] - aims[:, block]) * weights[:, block], 0)
            weights[:, block] /= np.maximum(np.linalg.norm(missed, axis=-1, keepdims=True) / _STEEP_NORM, 1)
        return aims, _finite(weights)

    @property
    def _two_sided(self) -> int:
        return sum(self._widths[: 1 + len(self._equalities)])

    def _cost(self, residuals: Reals) -> Reals:
        counted = np.maximum(residuals, 0)
        counted[:, : self._two_sided] = residuals[:, : self._two_sided]
        return np.asarray(np.einsum("ij,ij->i", counted, counted))


def _finite(values: Reals) -> Reals:
    return np.where(np.isfinite(values), values, 0.0)
