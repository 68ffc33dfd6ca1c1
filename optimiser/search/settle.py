"""Slide a batch of candidates on to the nearest ridge of good designs, and along it.

Good designs lie on ridges so thin that a mutation never lands on one. This damped Gauss-Newton descent,
on hundreds of rows at once, costs a twentieth of a minimax solve per design and comes within a few per cent
of it. SciPy's solvers take one problem at a time, which is why it is written out here.
"""

import numpy as np

from fourbar import motion
from fourbar.arrays import Flags, Reals
from optimiser.search.model import genes
from optimiser.search.model.constraints import Trial
from optimiser.search.model.formulation import DEVIATION_POWER, Model
from optimiser.search.model.subproblems import Aims, Candidates

_DEMAND_WEIGHT = 80.0
_GOAL_WEIGHT = 25.0
_FIRM_PUSH = 0.03
_LARGEST_PUSH = 0.15
_LARGEST_RETREAT = 0.2
_STRAIGHTEST = 2e-8  # below this the normal equations lose their digits
_DIFFERENCE = 3e-8
_LONGEST_STEP = 0.5
_BATCH = 128  # rows, so that the arrays stay in the processor's cache


def settle(model: Model, rows: Reals, aims: Aims, steps: int, firmness: float = 1.0) -> Candidates:
    """The rows after `steps` steps towards their aims. `firmness` multiplies the pull of the demands."""
    parts = []
    for start in range(0, len(rows), _BATCH):
        part = slice(start, start + _BATCH)
        descent = _Descent(model, rows[part], aims[part], firmness)
        for _ in range(steps):
            descent.step()
        parts.append(Candidates.of(model, model.trial(descent.rows)))
    return Candidates.join(parts)


def gene_units(model: Model, rows: Reals) -> Reals:
    """For each free gene, the change that moves the linkage by about its own size."""
    units = np.ones(rows.shape)
    units[:, genes.SHAPE] = motion.size(motion.lengths(genes.shape(rows)))[:, None]
    units[:, [genes.HALF_TURN, genes.MIDDLE]] = np.clip(np.abs(rows[:, [genes.HALF_TURN]]), 0.1, 1)
    return units[:, model.free]


class _Descent:
    def __init__(self, model: Model, rows: Reals, aims: Aims, firmness: float) -> None:
        self.model, self.rows, self.aims = model, rows.copy(), aims
        self.demand_weight = _DEMAND_WEIGHT * firmness
        self.damping = np.full(len(rows), 3.0)

    def step(self) -> None:
        count, free = len(self.rows), self.model.free
        units = gene_units(self.model, self.rows)
        probes = np.tile(self.rows, (len(free) + 1, 1, 1))
        probes[np.arange(1, len(free) + 1), :, free] += _DIFFERENCE * units.T
        trial = self.model.trial(probes.reshape(-1, probes.shape[-1]))
        self._weigh(trial)
        probed, one_sided = self._residuals(trial)
        probed = np.where(np.isfinite(probed), probed, 0.0)
        residuals = probed[0]
        slopes = np.ascontiguousarray((probed[1:] - residuals).transpose(1, 0, 2)) / _DIFFERENCE

        # Guess which one-sided residuals the step will leave positive, and correct the guess twice.
        active = ~one_sided | (residuals > 0)
        for attempt in range(3):
            weighted = slopes * active[:, None, :]
            normal = weighted @ slopes.transpose(0, 2, 1)
            diagonal = normal.reshape(count, -1)[:, :: len(free) + 1]
            diagonal += self.damping[:, None] + 1e-14 * diagonal.max(axis=-1, keepdims=True)
            move = -np.linalg.solve(normal, weighted @ residuals[..., None])[..., 0]
            expected = residuals + (move[:, None, :] @ slopes)[:, 0]
            if attempt < 2:
                active = ~one_sided | (expected > 0) | (active & (attempt > 0))
        shrink = _LONGEST_STEP / np.maximum(np.abs(move).max(axis=-1, keepdims=True), _LONGEST_STEP)
        move, expected = move * shrink, residuals + (expected - residuals) * shrink

        # The ridge curves away from a straight step; the same matrix brings the step back on to it.
        before = _cost(residuals, one_sided)
        best, start = before.copy(), self.rows.copy()
        for attempt in range(3):
            rows = start.copy()
            rows[:, free] += move * units
            rows[:, genes.HALF_TURN] = _bounded_turn(rows[:, genes.HALF_TURN], start[:, genes.HALF_TURN])
            found = self._residuals(self.model.trial(rows))[0][0]
            cost = _cost(found, one_sided)
            better = cost < best
            self.rows[better], best[better] = rows[better], cost[better]
            if attempt < 2:
                error = np.where(np.isfinite(found), found - expected, 0.0)
                move = np.clip(move - np.linalg.solve(normal, weighted @ error[..., None])[..., 0], -1, 1)
        gain = (before - best) / np.maximum(before - _cost(expected, one_sided), 1e-12)
        stride = np.abs(move).max(axis=-1)
        self.damping *= np.where(gain > 0.6, 0.25, np.where(gain > 0.15, 1.0, 6.0))
        # A failed step in a steep place needs damping in proportion to the cost, not a few more doublings.
        self.damping = np.where(gain > 0, self.damping, np.maximum(self.damping, 0.02 * before / (stride**2 + 0.01)))
        self.damping = np.clip(np.nan_to_num(self.damping, nan=1e6), 0.02, 1e9)

    def _weigh(self, trial: Trial) -> None:
        """Fix this step's weights and the primary's next level, from the unperturbed rows."""
        count, aims, model = len(self.rows), self.aims, self.model
        offsets = trial.strokes.poses.tracer[:count].imag
        deviation, goal = np.abs(offsets).max(axis=-1), model.goals[aims.primary]
        straightening = aims.primary == model.deviation_goal
        floor = _STRAIGHTEST if straightening else np.maximum(0.7 * aims.tolerance, _STRAIGHTEST)
        self.offset_weight = 1 / np.maximum(np.sqrt(np.mean(offsets**2, axis=-1)), floor) / np.sqrt(offsets.shape[-1])
        self.levels = aims.levels.copy()
        if not straightening:
            # Ask for more of the primary while there is deviation to spare, and for less while there is not.
            push = np.log(aims.tolerance / (deviation + 1e-300)) / DEVIATION_POWER + 0.01
            value = goal.measure.worst(trial.terms(goal.measure)[:count])
            wanted = value - goal.sign * np.clip(push, -_LARGEST_RETREAT, _LARGEST_PUSH) * np.hypot(value, goal.small)
            self.levels[:, aims.primary] = goal.credited(wanted)
            # A long push is a soft one, or it would drag the design through its demands.
            self.goal_weight = _GOAL_WEIGHT * np.sqrt(_FIRM_PUSH / np.clip(push, _FIRM_PUSH, _LARGEST_PUSH))[:, None]

    def _residuals(self, trial: Trial) -> tuple[Reals, Flags]:
        """By probe, row and residual; and which residuals count only when positive."""
        count = len(self.rows)

        def by_probe(terms: Reals) -> Reals:
            return terms.reshape(-1, count, terms.shape[-1])

        blocks = [(by_probe(trial.strokes.poses.tracer.imag) * self.offset_weight[:, None], False)]
        for demand in self.model.demands:
            blocks.append((by_probe(demand.excess(trial)) * self.demand_weight, not demand.equality))
        for index, goal in enumerate(self.model.goals):
            level = self.levels[:, index, None]
            if not np.isnan(level).all():
                weight = goal.sign * (self.goal_weight if index == self.aims.primary else _DEMAND_WEIGHT)
                excess = (by_probe(trial.terms(goal.measure)) - level) * (weight / goal.typical(level))
                blocks.append((np.where(np.isnan(level), -1.0, excess), True))
        one_sided = np.repeat([flag for _, flag in blocks], [block.shape[-1] for block, _ in blocks])
        return np.concatenate([block for block, _ in blocks], axis=-1), one_sided


def _cost(residuals: Reals, one_sided: Flags) -> Reals:
    counted = np.where(one_sided, np.maximum(residuals, 0), residuals)
    cost: Reals = np.einsum("ij,ij->i", counted, counted)
    return cost


def _bounded_turn(half_turn: Reals, before: Reals) -> Reals:
    sign = np.where(before < 0, -1, 1)
    bounded: Reals = sign * np.clip(sign * half_turn, genes.SHORTEST_HALF_TURN, genes.LONGEST_HALF_TURN)
    return bounded
