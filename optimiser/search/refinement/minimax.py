"""Minimax solves for a batch of designs, advanced in step so that one evaluation serves them all.

The method is sequential quadratic programming on an exact penalty, with second-order corrections (Fletcher, Practical
Methods of Optimization, section 14.4). Without them a step along a curved ridge leaves it at once, and is refused.
SciPy's solvers take one problem at a time, and make no such correction.
"""

from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Indices, Reals
from optimiser.search.model.constraints import EQUALITY_TOLERANCE
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.refinement.programme import Programme
from optimiser.search.refinement.quadratic import Prices, cheapest_steps

_LONGEST_STEP, _REACH = 0.4, 3.0  # in the genes' units: further would be another basin
_CORRECTIONS = 2  # of a step that gains too little; each leaves about a hundredth of the error before it
# The damping follows the gain ratio: the actual fall in merit over the predicted one.
_FIRST_DAMPING, _LEAST_DAMPING = 1.0, 1e-3
_GOOD_GAIN = 0.7
_MOST_FALL, _MOST_RISE = 0.2, 10.0
# The price of an excess. It is exact once it is above the sum of the multipliers, which is seldom over 4.
_FIRST_PENALTY, _MOST_PENALTY, _PENALTY_RISE = 4.0, 1000.0, 3.0
_STIFFNESS = 30.0  # times the penalty, on the square of the excess
_UNMENDED = 1e-6  # an excess that a step leaves on purpose, and not because two margins clash
# Restoring feasibility at the end.
_FEASIBLE = 2e-8  # within the finest margin
_EQUALITY_RESIDUAL = 1e-12  # about the rounding of the figures
_NEWTON_STEPS = 6  # they converge quadratically, or not at all
_NEWTON_STIFFNESS = 1e9  # so that a step removes all the excess that can be removed


@dataclass(frozen=True)
class Settings:
    samples: int
    iterations: int
    accuracy: float
    """A solve ends when a step promises less than this, in the objective's cost."""


def solve(
    model: Model, rows: Reals, subproblems: Subproblems, settings: Settings, shifts: Reals | None = None
) -> tuple[Reals, Reals]:
    """The rows at their optima, and the worst excess of each. For `shifts`, see `Programme`."""
    if not len(rows):
        return rows, np.empty(0)
    shifts = np.zeros((len(rows), len(model.constraints) + 1)) if shifts is None else shifts
    solver = _Solver(Programme(model, rows, subproblems, settings.samples, shifts), len(rows))
    going = solver.defined()
    for _ in range(settings.iterations):
        if not len(going := solver.step(going, settings.accuracy)):
            break
    worst = solver.restore()
    return solver.programme.rows(np.arange(len(rows)), solver.moves), worst


class _Solver:
    def __init__(self, programme: Programme, count: int) -> None:
        self.programme, self.moves = programme, np.zeros((count, programme.genes))
        self._terms, self._slopes = programme.linearised(np.arange(count), self.moves)
        self._stale = np.zeros(count, bool)
        self._own = programme.layout.of_objective
        self._first_excess = int(self._own.sum())
        self._damping, self._penalty = np.full(count, _FIRST_DAMPING), np.full(count, _FIRST_PENALTY)

    def defined(self) -> Indices:
        return np.flatnonzero(np.isfinite(self._terms).all(axis=-1))

    def step(self, which: Indices, accuracy: float) -> Indices:
        """One step for each of these designs. Returns those that have not converged."""
        terms, slopes, origin, scale = self._linear_model(which)
        penalty = self._penalty[which]
        prices = Prices(self._damping[which], np.ones(len(which)), penalty, _STIFFNESS * penalty)
        steps = _shortened(cheapest_steps(terms, slopes, self._own, prices))
        expected = terms + _along(slopes, steps)
        before = self._merit(terms, prices)
        promised = before - self._merit(expected, prices)
        # A step that leaves most of an excess is being paid for it by the objective.
        bought = (self._excess(expected) > np.maximum(self._excess(terms) / 2, _UNMENDED)) & (penalty < _MOST_PENALTY)
        self._penalty[which[bought]] *= _PENALTY_RISE

        start, gain = self.moves[which], np.full(len(which), -np.inf)
        trying = worthwhile = np.flatnonzero(promised > accuracy)
        for corrections_left in range(_CORRECTIONS, -1, -1):
            if not len(trying):
                break
            raw = self.programme.terms(which[trying], start[trying] + steps[trying])
            found = (raw - origin[trying]) / scale[trying]
            ratio = np.nan_to_num((before[trying] - self._merit(found, prices[trying])) / promised[trying], nan=-np.inf)
            better = ratio > np.maximum(gain[trying], 0)
            taken = which[trying[better]]
            self.moves[taken], self._terms[taken] = (start + steps)[trying[better]], raw[better]
            self._stale[taken], gain[trying] = True, np.maximum(gain[trying], ratio)
            poor = np.isfinite(ratio) & (ratio < _GOOD_GAIN)
            trying, found = trying[poor], found[poor]
            if corrections_left and len(trying):
                curved = found - _along(slopes[trying], steps[trying])
                steps[trying] = _shortened(cheapest_steps(curved, slopes[trying], self._own, prices[trying]))
        # On a parabola, this is the damping that would have landed the step at the bottom.
        self._damping[which[worthwhile]] *= (2 * (1 - gain[worthwhile])).clip(_MOST_FALL, _MOST_RISE)
        self._damping = np.maximum(self._damping, _LEAST_DAMPING)
        return which[((promised > accuracy) | bought) & (np.abs(self.moves[which]).max(axis=-1) < _REACH)]

    def restore(self) -> Reals:
        """Steps end just outside, so a few least-norm Newton steps bring each inside. Returns its worst excess."""
        layout, which = self.programme.layout, self.defined()
        waived, worst = np.zeros(self._terms.shape), np.full(len(self.moves), np.inf)
        for steps_left in range(_NEWTON_STEPS, -1, -1):
            terms = self._terms[which] - waived[which]
            worst[which] = np.nan_to_num(self._excess(terms), nan=np.inf)
            allowed = np.where(waived[which] > 0, EQUALITY_TOLERANCE / 10, _FEASIBLE)
            outside = (terms > np.where(layout.of_equality, _EQUALITY_RESIDUAL, allowed)) & ~self._own
            which = which[outside.any(axis=-1) & (worst[which] < 1)]
            if not (steps_left and len(which)):
                break
            terms, slopes, *_ = self._linear_model(which)
            terms, each = terms - waived[which], np.ones(len(which))
            steps = cheapest_steps(terms, slopes, self._own, Prices(each, 0 * each, 0 * each, _NEWTON_STIFFNESS * each))
            # Constraints may pin a quantity from both sides, as a fixed pivot on a region's edge. It has no margin.
            clashing = (terms + _along(slopes, steps) > _FEASIBLE / 2) & (layout.margins > 0)
            waived[which] = np.where(clashing, layout.margins + EQUALITY_TOLERANCE / 5, waived[which])
            short = np.abs(steps).max(axis=-1) < _LONGEST_STEP
            if len(which := which[short]):
                self.moves[which] += steps[short]
                self._terms[which], self._stale[which] = self.programme.terms(which, self.moves[which]), True
        return worst

    def _linear_model(self, which: Indices) -> tuple[Reals, Reals, Reals, Reals]:
        """Terms and slopes, with the objective's taken from its value and in its scale; and that origin and scale."""
        if len(stale := which[self._stale[which]]):
            self._terms[stale], self._slopes[stale] = self.programme.linearised(stale, self.moves[stale])
            self._stale[stale] = False
        value = self._terms[which, : self._first_excess].max(axis=-1, keepdims=True)
        origin, scale = value * self._own, np.where(self._own, self.programme.objective.scale(value), 1.0)
        return (self._terms[which] - origin) / scale, self._slopes[which] / scale[..., None], origin, scale

    def _excess(self, terms: Reals) -> Reals:
        return np.asarray(terms[:, self._first_excess :].max(axis=-1, initial=0.0))

    def _merit(self, terms: Reals, prices: Prices) -> Reals:
        excess = self._excess(terms)
        objective = terms[:, : self._first_excess].max(axis=-1)
        return np.asarray(objective + excess * (prices.penalty + prices.stiffness * excess / 2))


def _along(slopes: Reals, steps: Reals) -> Reals:
    return np.asarray((slopes @ steps[..., None])[..., 0])


def _shortened(steps: Reals) -> Reals:
    return np.asarray(steps * (_LONGEST_STEP / np.abs(steps).max(axis=-1, keepdims=True, initial=_LONGEST_STEP)))
