"""Minimax solves for a batch of designs, advanced in step so that one evaluation serves them all.

The method is sequential quadratic programming on an exact penalty, with second-order corrections (Fletcher, Practical
Methods of Optimization, section 14.4). Without them a step along a curved ridge leaves it at once, and is refused.
SciPy's solvers take one problem at a time, and make no such correction.
"""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Indices, Reals
from optimiser.search.model.constraints import EQUALITY_TOLERANCE
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import BRIEF, Care
from optimiser.search.refinement.programme import Programme
from optimiser.search.refinement.quadratic import GaussNewton, Prices, cheapest_steps

_TRUST_RADIUS, _REACH = 0.4, 3.0  # in the genes' units: further would be another basin
_CORRECTIONS = 4  # of a step that gains too little, each with a fresh Jacobian, before it is given up
# The damping follows the gain ratio: the actual fall in merit over the predicted one.
_FIRST_DAMPING, _LEAST_DAMPING = 2.0, 1e-3
_FAIR_GAIN = 0.2  # below this, a step is corrected
_MOST_FALL, _MOST_RISE = (0.2, 0.3, 0.5, 0.8, 1.0), 4.0  # The more corrections a step took, the less it falls.
# The price of an excess. It is exact once it is above the sum of the multipliers, which is seldom over 4.
_FIRST_PENALTY, _MOST_PENALTY, _PENALTY_RISE = 4.0, 1000.0, 3.0
_STIFFNESS = 30.0  # times the penalty, on the square of the excess
_UNMENDED = 1e-6  # an excess that a step leaves on purpose, and not because two margins clash
# Restoring feasibility at the end.
_RESTORABLE = 5e-3  # a design that is further outside may get overtime
_FEASIBLE = 2e-8  # within the finest margin
_EQUALITY_RESIDUAL = 1e-12  # about the rounding of the figures
_NEWTON_STEPS = 6  # they converge quadratically, or not at all
_STALLED = 0.1  # of the excess: a step that changes it by less has met constraints that clash
_NEWTON_STIFFNESS = 1e9  # so that a step removes all the excess that can be removed


class Solved(NamedTuple):
    rows: Reals
    worst_excess: Reals
    gaining: Reals
    """What each gained in cost over the second half of the trials; 0 if it has converged."""


def solve(
    model: Model, rows: Reals, subproblems: Subproblems, care: Care, samples: int, shifts: Reals | None = None
) -> Solved:
    """For `shifts`, see `Programme`."""
    if not len(rows):
        return Solved(rows, np.empty(0), np.empty(0))
    shifts = np.zeros((len(rows), len(model.constraints) + 1)) if shifts is None else shifts
    solver = _Solver(Programme(model, rows, subproblems, samples, shifts, care.trials <= BRIEF.trials), len(rows))
    going = solver.defined()
    gaining, half_way = np.zeros(len(rows)), solver.costs()
    for trial in range(2 * care.trials if care.overtime else care.trials):
        if trial == care.trials // 2:
            half_way = solver.costs()
        if trial == care.trials:
            gaining[going] = np.maximum(half_way - solver.costs(), 0)[going]
        if not len(going := going if trial < care.trials else solver.outside(going)):
            break
        going = solver.step(going, care.accuracy)
    worst = solver.restore()
    return Solved(solver.programme.rows(np.arange(len(rows)), solver.moves), worst, gaining)


class _Solver:
    """Each design has a point that it has accepted, and a trial step from there, which may be corrected.

    Terms are (design, term), Jacobians (design, term, gene), and moves and steps (design, gene).
    """

    def __init__(self, programme: Programme, count: int) -> None:
        self.programme, self.moves = programme, np.zeros((count, programme.genes))
        self._terms, self._jacobian, self._rms_jacobian = programme.linearised(np.arange(count), self.moves)
        # The linear model of the next step: that of the point itself, or of the trial that is being corrected.
        self._trial_terms, self._trial_jacobian = self._terms.copy(), self._jacobian.copy()
        self._curvature = GaussNewton(self._rms_jacobian.copy(), np.zeros(self.moves.shape))
        self._corrections, self._promised = np.zeros(count, int), np.zeros(count)
        self._first_excess = programme.objective_terms
        self._own = np.arange(len(programme.margins)) < self._first_excess
        self._damping, self._penalty = np.full(count, _FIRST_DAMPING), np.full(count, _FIRST_PENALTY)

    def defined(self) -> Indices:
        return np.flatnonzero(np.isfinite(self._terms).all(axis=-1))

    def costs(self) -> Reals:
        """The objective, with a miss counted at about what it will cost to mend."""
        objective = self.programme.objective
        value = objective.measure.sign * self._terms[:, : self._first_excess].max(axis=-1)
        return np.asarray(objective.cost(value) + self._excess(self._terms))

    def outside(self, which: Indices) -> Indices:
        return which[self._excess(self._terms[which]) > _RESTORABLE]

    def step(self, which: Indices, accuracy: float) -> Indices:
        """One trial for each of these designs. Returns those that have not converged."""
        terms, jacobian = self._scaled(which, self._trial_terms[which], self._trial_jacobian[which])
        curvature = GaussNewton(*(part[which] for part in self._curvature))
        steps = _in_trust_region(cheapest_steps(terms, jacobian, self._own, self._prices(which), curvature))
        expected, first = terms + _change(jacobian, steps), self._corrections[which] == 0
        promised = self._merit(which, terms) - self._merit(which, expected) - curvature.costs(steps)
        self._promised[which[first]] = promised[first]
        # A step that leaves most of an excess is being paid for it by the objective, so that must cost more.
        bought = first & (self._excess(expected) > np.maximum(self._excess(terms) / 2, _UNMENDED))
        bought &= self._penalty[which] < _MOST_PENALTY
        worthwhile = self._promised[which] > accuracy
        if worthwhile.any():
            self._try(which[worthwhile], steps[worthwhile])
        self._penalty[which[bought]] *= _PENALTY_RISE
        going: Indices = which[(worthwhile | bought) & (np.abs(self.moves[which]).max(axis=-1) < _REACH)]
        return going

    def _try(self, which: Indices, steps: Reals) -> None:
        terms, jacobian, rms_jacobian = self.programme.linearised(which, self.moves[which] + steps)
        before, after = (
            self._merit(which, self._scaled(which, each, jacobian)[0]) for each in (self._terms[which], terms)
        )
        gain = np.nan_to_num((before - after) / self._promised[which], nan=-np.inf)
        corrections = self._corrections[which]
        correcting = (gain < _FAIR_GAIN) & (corrections < _CORRECTIONS) & np.isfinite(terms).all(axis=-1)
        taken = ~correcting & (gain > 0)
        self.moves[which[taken]] += steps[taken]
        self._terms[which[taken]], self._jacobian[which[taken]] = terms[taken], jacobian[taken]
        self._rms_jacobian[which[taken]] = rms_jacobian[taken]
        self._curvature.jacobian[which] = np.where(correcting[:, None, None], rms_jacobian, self._rms_jacobian[which])
        self._curvature.minimum[which] = np.where(correcting[:, None], steps, 0)
        self._trial_terms[which] = np.where(correcting[:, None], terms - _change(jacobian, steps), self._terms[which])
        self._trial_jacobian[which] = np.where(correcting[:, None, None], jacobian, self._jacobian[which])
        self._corrections[which] = np.where(correcting, corrections + 1, 0)
        # On a parabola, this is the damping that would have landed the step at the bottom.
        change = (2 * (1 - gain)).clip(np.take(_MOST_FALL, corrections), _MOST_RISE)
        self._damping[which] = np.maximum(self._damping[which] * np.where(correcting, 1, change), _LEAST_DAMPING)

    def restore(self) -> Reals:
        """Steps end just outside, so a few least-norm Newton steps bring each inside. Returns its worst excess."""
        margins, of_equality, which = self.programme.margins, self.programme.of_equality, self.defined()
        waived, worst = np.zeros(self._terms.shape), np.full(len(self.moves), np.inf)
        for steps_left in range(_NEWTON_STEPS, -1, -1):
            terms, jacobian = self._scaled(which, self._terms[which] - waived[which], self._jacobian[which])
            before, worst[which] = worst[which], np.nan_to_num(self._excess(terms), nan=np.inf)
            allowed = np.where(waived[which] > 0, EQUALITY_TOLERANCE / 10, np.maximum(margins / 4, _FEASIBLE))
            outside = (terms > np.where(of_equality, _EQUALITY_RESIDUAL, allowed)) & ~self._own
            going = outside.any(axis=-1) & (worst[which] < 1)
            going &= np.abs(worst[which] - before) >= _STALLED * worst[which]
            if not (steps_left and going.any()):
                break
            which, terms, jacobian, each = which[going], terms[going], jacobian[going], np.ones(going.sum())
            steps = cheapest_steps(
                terms, jacobian, self._own, Prices(each, 0 * each, 0 * each, _NEWTON_STIFFNESS * each)
            )
            # Constraints may pin a quantity from both sides, as a fixed pivot on a region's edge. It has no margin.
            clashing = (terms + _change(jacobian, steps) > _FEASIBLE / 2) & (margins > 0)
            waived[which] = np.where(clashing, margins + EQUALITY_TOLERANCE / 5, waived[which])
            short = np.abs(steps).max(axis=-1) < _TRUST_RADIUS
            if len(which := which[short]):
                self.moves[which] += steps[short]
                self._terms[which], self._jacobian[which], _ = self.programme.linearised(which, self.moves[which])
        return worst

    def _scaled(self, which: Indices, terms: Reals, jacobian: Reals) -> tuple[Reals, Reals]:
        """With the objective's terms taken from its value at the accepted point, and in its scale there."""
        value = self._terms[which, : self._first_excess].max(axis=-1, keepdims=True)
        scale = np.where(self._own, self.programme.objective.scale(value), 1.0)
        return (terms - value * self._own) / scale, jacobian / scale[..., None]

    def _prices(self, which: Indices) -> Prices:
        return Prices(
            self._damping[which], np.ones(len(which)), self._penalty[which], _STIFFNESS * self._penalty[which]
        )

    def _excess(self, terms: Reals) -> Reals:
        return np.asarray(terms[:, self._first_excess :].max(axis=-1, initial=0.0))

    def _merit(self, which: Indices, terms: Reals) -> Reals:
        excess = self._excess(terms)
        objective = terms[:, : self._first_excess].max(axis=-1)
        return np.asarray(objective + self._penalty[which] * excess * (1 + _STIFFNESS * excess / 2))


def _change(jacobian: Reals, steps: Reals) -> Reals:
    return np.asarray((jacobian @ steps[..., None])[..., 0])


def _in_trust_region(steps: Reals) -> Reals:
    return np.asarray(steps * (_TRUST_RADIUS / np.abs(steps).max(axis=-1, keepdims=True, initial=_TRUST_RADIUS)))
