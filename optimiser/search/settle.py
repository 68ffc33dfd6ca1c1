"""Settling: batched Levenberg-Marquardt on a penalty function, on to the nearest ridge of good designs and along it.

Good designs lie on ridges so thin that a mutation never lands on one. This descent, on hundreds of rows at once, costs
a tenth of a minimax solve per design and comes within a few per cent of it. SciPy takes one problem at a time.
"""

import numpy as np

from fourbar.arrays import Flags, Indices, Reals
from optimiser.search.model import genes
from optimiser.search.model.candidates import Candidates
from optimiser.search.model.constraints import DEVIATION_POWER, Evaluation
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems

# The residuals. The tracer's offsets are scaled to a norm of about 1, and these weights are relative to that.
_CONSTRAINT_WEIGHT = 80.0  # so stiff that a step seldom buys straightness with a violation
_PRIMARY_WEIGHT = 25.0  # softer, so that the objective gives way to the constraints
_RMS_PER_PEAK = 0.7  # of an even ripple: offsets below this share of the limit need no more weight
_STRAIGHTEST = 2e-8  # of the scale: below this the normal equations lose their digits
# Continuation: the relative change of the primary that one step asks for.
_LEAST_ADVANCE = 0.01  # at the limit on deviation, to keep pressing along the ridge
_FIRM_ADVANCE = 0.03  # a longer one is weighted less, or it would drag the design through its constraints
_LARGEST_ADVANCE, _LARGEST_RETREAT = 0.15, 0.2  # about as far as a linear model holds
# The step, in `gene_units`.
_DIFFERENCE = 3e-8  # for forward differences: near the square root of the machine's epsilon
_TURN_UNITS = 0.1, 1  # radians: a turn's unit is itself, but a short stroke must be able to grow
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
    parts = []
    for start in range(0, len(rows), _BATCH):
        part = slice(start, start + _BATCH)
        parts.append(Descent(model, rows[part], subproblems[part], penalty).run(steps))
    return Candidates.join(parts)


def gene_units(model: Model, rows: Reals) -> Reals:
    """For each free gene, the change that moves the linkage by about its own size."""
    units = np.ones(rows.shape)
    units[:, genes.SHAPE] = genes.shape_size(rows)
    units[:, [genes.HALF_TURN, genes.MIDDLE]] = np.clip(np.abs(rows[:, [genes.HALF_TURN]]), *_TURN_UNITS)
    return units[:, model.free]


class Descent:
    """Rows on their way, each with a damping of its own."""

    def __init__(self, model: Model, rows: Reals, subproblems: Subproblems, penalty: float = 1.0) -> None:
        self.model, self.rows, self.subproblems = model, rows.copy(), subproblems
        self.constraint_weight = _CONSTRAINT_WEIGHT * penalty
        self.damping = np.full(len(rows), _FIRST_DAMPING)
        self._equalities = [each for each in model.constraints if each.equality]
        self._constraints = [*self._equalities, *(each for each in model.constraints if not each.equality)]

    def keep(self, chosen: Indices) -> None:
        self.rows, self.subproblems, self.damping = self.rows[chosen], self.subproblems[chosen], self.damping[chosen]

    def run(self, steps: int) -> Candidates:
        for _ in range(steps if len(self.rows) else 0):
            self.step()
        return Candidates.of(self.model, self.rows)

    def step(self) -> None:
        count, free = len(self.rows), self.model.free
        units = gene_units(self.model, self.rows)
        probes = np.tile(self.rows, (len(free) + 1, 1, 1))
        probes[np.arange(1, len(free) + 1), :, free] += _DIFFERENCE * units.T
        batch = self.model.evaluate(probes.reshape(-1, probes.shape[-1]))
        self._weigh(batch)
        probed, one_sided = self._residuals(batch)
        probed = np.where(np.isfinite(probed), probed, 0.0)
        residuals = probed[0]
        slopes = np.ascontiguousarray((probed[1:] - residuals).transpose(1, 0, 2)) / _DIFFERENCE

        # Guess which one-sided residuals the step will leave positive: the active set.
        active = ~one_sided | (residuals > 0)
        for attempt in range(_PASSES):
            weighted = slopes * active[:, None, :]
            normal = weighted @ slopes.transpose(0, 2, 1)
            diagonal = normal.reshape(count, -1)[:, :: len(free) + 1]
            diagonal += self.damping[:, None] + 1e-14 * diagonal.max(axis=-1, keepdims=True)
            move = -np.linalg.solve(normal, weighted @ residuals[..., None])[..., 0]
            expected = residuals + (move[:, None, :] @ slopes)[:, 0]
            if attempt < _PASSES - 1:
                active = ~one_sided | (expected > 0) | (active & (attempt > 0))
        shrink = _LONGEST_STEP / np.maximum(np.abs(move).max(axis=-1, keepdims=True), _LONGEST_STEP)
        move, expected = move * shrink, residuals + (expected - residuals) * shrink

        # The ridge curves away from a straight step; a second-order correction, by the same matrix, brings it back.
        found = self._residuals(self.model.evaluate(self._moved(move * units)), whole=False)[0][0]
        two_sided = slice(found.shape[-1])
        error = np.where(np.isfinite(found), found - expected[:, two_sided], 0.0)
        move = move - np.linalg.solve(normal, weighted[..., two_sided] @ error[..., None])[..., 0]
        move = move.clip(-_LONGEST_CORRECTED_STEP, _LONGEST_CORRECTED_STEP)
        rows = self._moved(move * units)
        before, after = _cost(residuals, one_sided), _cost(self._residuals(self.model.evaluate(rows))[0][0], one_sided)
        self.rows[after < before], best = rows[after < before], np.fmin(before, after)
        gain = (before - best) / np.maximum(before - _cost(expected, one_sided), 1e-12)
        self.damping *= np.where(gain > _GOOD_GAIN, _DAMPING_FALL, np.where(gain > _POOR_GAIN, 1.0, _DAMPING_RISE))
        # A failed step in a steep place needs damping in proportion to the cost, not a few more doublings.
        steep = _FAILED_DAMPING * before / (np.abs(move).max(axis=-1) ** 2 + _SHORT_STEP_SQUARED)
        self.damping = np.where(gain > 0, self.damping, np.maximum(self.damping, steep))
        self.damping = np.where(np.isnan(self.damping), _LOST_DAMPING, self.damping).clip(_LEAST_DAMPING, _MOST_DAMPING)

    def _moved(self, changes: Reals) -> Reals:
        rows, sign = self.rows.copy(), np.where(self.rows[:, genes.HALF_TURN] < 0, -1, 1)
        rows[:, self.model.free] += changes
        turn = (sign * rows[:, genes.HALF_TURN]).clip(genes.SHORTEST_HALF_TURN, genes.LONGEST_HALF_TURN)
        rows[:, genes.HALF_TURN] = sign * turn
        return rows

    def _weigh(self, batch: Evaluation) -> None:
        """Fix this step's weights and the primary's next level, from the unperturbed rows."""
        count, subproblems, model = len(self.rows), self.subproblems, self.model
        offsets = model.offsets(batch)[:count]
        deviation, objective = np.abs(offsets).max(axis=-1), model.objectives[subproblems.primary]
        straightening = subproblems.primary == model.deviation_index
        floor = _STRAIGHTEST if straightening else np.maximum(_RMS_PER_PEAK * subproblems.max_deviation, _STRAIGHTEST)
        self.offset_weight = 1 / np.maximum(np.sqrt(np.mean(offsets**2, axis=-1)), floor) / np.sqrt(offsets.shape[-1])
        self.levels = subproblems.levels.copy()
        if not straightening:
            # Ask for more of the primary while there is deviation to spare, and for less while there is not.
            advance = np.log(subproblems.max_deviation / (deviation + 1e-300)) / DEVIATION_POWER + _LEAST_ADVANCE
            advance = advance.clip(-_LARGEST_RETREAT, _LARGEST_ADVANCE)
            value = objective.measure.worst(batch.terms(objective.measure)[:count])
            wanted = value - objective.measure.sign * advance * np.hypot(value, objective.linear_below)
            self.levels[:, subproblems.primary] = objective.saturated(wanted)
            self.primary_weight = _PRIMARY_WEIGHT * np.sqrt(_FIRM_ADVANCE / np.maximum(advance, _FIRM_ADVANCE))[:, None]

    def _residuals(self, batch: Evaluation, whole: bool = True) -> tuple[Reals, Flags]:
        """By probe, row and residual; and which count only when positive. Those come last, or not at all."""
        count = len(self.rows)

        def by_probe(terms: Reals) -> Reals:
            return terms.reshape(-1, count, terms.shape[-1])

        blocks = [(by_probe(self.model.offsets(batch)) * self.offset_weight[:, None], False)]
        for constraint in self._constraints if whole else self._equalities:
            blocks.append((by_probe(constraint.rough_excess(batch)) * self.constraint_weight, not constraint.equality))
        for index, objective in enumerate(self.model.objectives if whole else ()):
            level = self.levels[:, index, None]
            if not np.isnan(level).all():
                weight = self.primary_weight if index == self.subproblems.primary else _CONSTRAINT_WEIGHT
                excess = by_probe(batch.terms(objective.measure)) - level
                excess = excess * (objective.measure.sign * weight / objective.scale(level))
                blocks.append((np.where(np.isnan(level), -1.0, excess), True))
        one_sided = np.repeat([flag for _, flag in blocks], [block.shape[-1] for block, _ in blocks])
        return np.concatenate([block for block, _ in blocks], axis=-1), one_sided


def _cost(residuals: Reals, one_sided: Flags) -> Reals:
    counted = np.where(one_sided, np.maximum(residuals, 0), residuals)
    return np.asarray(np.einsum("ij,ij->i", counted, counted))
