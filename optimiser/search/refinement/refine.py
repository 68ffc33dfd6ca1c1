"""Refine a batch of designs: solve on samples, measure exactly, and solve again for whatever the samples hid."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals
from objectives.measure import OF_A_LOAD
from objectives.sampling import FINE_SAMPLES
from optimiser.search.model.formulation import Model
from optimiser.search.model.scaling import ScaledObjective
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import BRIEF, Care
from optimiser.search.refinement import minimax
from optimiser.search.refinement.verify import Solution, verify

_POLISHING_SAMPLES = 193
_AGAIN = 4  # a solve from a design that is refined already gets one trial in this many
_MENDABLE = 0.02  # beyond this, an excess will not go in another solve from the same place
_STUCK = 1e-3  # an excess that Newton's steps have left, so that a wider back-off is no use
_ATTEMPTS = 4  # at verifying, each after a wider back-off
_BACKOFF, _BACKOFF_GROWTH = 0.3, 3  # of the sampling error, added to it because the next solve moves the design
# Samples that err on the safe side of an active constraint waste some of the objective.
_ACTIVE, _WASTEFUL = 1e-3, 2e-3  # in excess: less is not worth another solve
_CAUTIOUS_BACKOFF = 0.05  # of that error, kept in hand when the rest is won back


def refine(model: Model, rows: Reals, subproblems: Subproblems, care: Care) -> list[Solution | None]:
    """For each, a design that meets every constraint, or None."""
    sampled = [each.is_limit for each in model.constraints]
    shifts = np.tile(np.where([*sampled, False], care.backoff, 0.0), (len(rows), 1))
    rows, worst, gaining = minimax.solve(model, rows, subproblems, care, FINE_SAMPLES, shifts)
    rows = _with_best_struts(model, rows, subproblems, shifts)
    samples, going = _POLISHING_SAMPLES if care.polished else FINE_SAMPLES, np.flatnonzero(worst < _MENDABLE)
    care = replace(care, trials=care.trials // _AGAIN)
    if care.polished:
        rows[going] = minimax.solve(model, rows[going], subproblems[going], care, samples).rows
    best: list[Solution | None] = [None] * len(rows)
    for attempt in range(_ATTEMPTS):
        found = {index: each for index, each in zip(going, verify(model, rows[going]), strict=True) if each}
        for index, solution in found.items():
            best[index] = replace(solution, gaining=float(gaining[index])) if solution.feasible else best[index]
        unsure = {index: each for index, each in found.items() if care.polished or not _is_sound(model, each)}
        if not unsure or attempt == _ATTEMPTS - 1:
            break
        going, solutions = np.array(list(unsure)), list(unsure.values())
        hidden = hidden_excesses(model, solutions, samples)
        cautious = (hidden < -_WASTEFUL) & ([each.excesses for each in solutions] - hidden > -_ACTIVE)
        backoffs = hidden + np.abs(hidden) * np.where(cautious, _CAUTIOUS_BACKOFF, _BACKOFF * _BACKOFF_GROWTH**attempt)
        # Five bits, so that the rounding noise of another unit or origin does not steer the search.
        fraction, exponent = np.frexp(backoffs.round(9))
        shifts = np.ldexp(np.round(32 * fraction) / 32, exponent)
        _aim_equalities(model, solutions, samples, shifts)
        again = np.array([not _is_sound(model, each) for each in solutions]) | (cautious.any(axis=-1) & care.polished)
        going = going[again]
        # The first attempt may move along the ridge; but any such move tilts the strip anew.
        mending = replace(care, trials=0) if attempt else care
        rows[going], worst, _ = minimax.solve(model, rows[going], subproblems[going], mending, samples, shifts[again])
        going = going[worst < (_STUCK if attempt else _MENDABLE)]
    return best


def best_of(model: Model, solutions: Iterable[Solution], subproblem: Subproblems) -> Solution | None:
    """In its primary objective."""
    return min(solutions, key=lambda each: model.axes(each.values[None])[0, subproblem.primary], default=None)


def _with_best_struts(model: Model, rows: Reals, subproblems: Subproblems, shifts: Reals) -> Reals:
    """A solve for another objective leaves a strut anywhere that will do. Moving it costs that objective nothing."""
    purpose, primary = model.struts.purpose, model.objectives[subproblems.primary].measure
    if purpose is None or primary.needs in OF_A_LOAD or primary.name not in model.measures or not len(rows):
        return rows
    fitting = replace(model, objectives=[ScaledObjective(model.measures[purpose], None)], struts_only=True)
    found = minimax.solve(fitting, rows, Subproblems.plain(fitting)[[0] * len(rows)], BRIEF, FINE_SAMPLES, shifts)
    return np.where(found.worst_excess[:, None] < _STUCK, found.rows, rows)


def hidden_excesses(model: Model, solutions: Sequence[Solution], samples: int) -> Reals:
    """By how much each verified excess is above what so many samples show."""
    batch = model.evaluate(np.array([each.row for each in solutions]), samples)
    deviation = model.deviation_excess(batch.terms(model.deviation).max(axis=-1))
    return np.asarray([each.excesses for each in solutions] - np.column_stack([model.excesses(batch), deviation]))


def _is_sound(model: Model, solution: Solution) -> bool:
    exact = any(each.name == "stroke" and each.equality for each in model.constraints)
    return solution.feasible and not (exact and solution.design.measures["stroke"] != model.limits["stroke"].min)


def _aim_equalities(model: Model, solutions: Sequence[Solution], samples: int, shifts: Reals) -> None:
    """An equality takes no back-off. But a stroke is measured along the narrowest strip, which the search's own line
    may miss by a slight tilt; so an exact stroke is aimed at allowing for that."""
    for index, constraint in enumerate(model.constraints):
        if constraint.equality and constraint.name == "stroke":
            sampled = model.evaluate(np.array([each.row for each in solutions]), samples).strokes.travel
            measured = np.array([each.design.measures["stroke"] for each in solutions]) / model.frame.scale
            shifts[:, index] = (sampled - measured) / constraint.scale
        elif constraint.equality:
            shifts[:, index] = 0.0
