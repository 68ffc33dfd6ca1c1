"""Refine a batch of designs: solve on samples, measure exactly, and solve again for whatever the samples hid."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals
from objectives.sampling import FINE_SAMPLES
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.refinement import minimax
from optimiser.search.refinement.minimax import Settings
from optimiser.search.refinement.verify import Solution, verify

# Iterations are few because settling has done most of the work. A rough solve is for one of a front's many points.
ROUGH = Settings(FINE_SAMPLES, trials=20, accuracy=2e-4)
PRECISE = Settings(FINE_SAMPLES, trials=100, accuracy=1e-6)
_ROUGH_AGAIN = replace(ROUGH, trials=6)
_PRECISE_AGAIN = replace(PRECISE, samples=193, trials=20)
MENDABLE = 0.02  # beyond this, an excess will not go in another solve from the same place
_ATTEMPTS = 4  # at verifying, each after a wider back-off
_BACKOFF, _BACKOFF_GROWTH = 0.3, 3  # of the sampling error, added to it because the next solve moves the design
# Samples that err on the safe side of an active constraint waste some of the objective.
_ACTIVE, _WASTEFUL = 1e-3, 2e-3  # in excess: less is not worth another solve
_CAUTIOUS_BACKOFF = 0.05  # of that error, kept in hand when the rest is won back


def refine(model: Model, rows: Reals, subproblems: Subproblems, precise: bool) -> list[Solution | None]:
    """For each, a design that meets every constraint, or None. `precise` takes several times as long for the last 0.1%."""
    rows, worst, gaining = minimax.solve(model, rows, subproblems, PRECISE if precise else ROUGH)
    settings, going = _PRECISE_AGAIN if precise else _ROUGH_AGAIN, np.flatnonzero(worst < MENDABLE)
    if precise:
        rows[going] = minimax.solve(model, rows[going], subproblems[going], settings).rows
    best: list[Solution | None] = [None] * len(rows)
    for attempt in range(_ATTEMPTS):
        found = {index: each for index, each in zip(going, verify(model, rows[going]), strict=True) if each}
        for index, solution in found.items():
            best[index] = replace(solution, gaining=bool(gaining[index])) if solution.feasible else best[index]
        unsure = {index: each for index, each in found.items() if precise or not _is_sound(model, each)}
        if not unsure or attempt == _ATTEMPTS - 1:
            break
        going, solutions = np.array(list(unsure)), list(unsure.values())
        hidden = hidden_excesses(model, solutions, settings.samples)
        cautious = (hidden < -_WASTEFUL) & ([each.excesses for each in solutions] - hidden > -_ACTIVE)
        backoffs = hidden + np.abs(hidden) * np.where(cautious, _CAUTIOUS_BACKOFF, _BACKOFF * _BACKOFF_GROWTH**attempt)
        # Five bits, so that the rounding noise of another unit or origin does not steer the search.
        fraction, exponent = np.frexp(backoffs.round(9))
        shifts = np.ldexp(np.round(32 * fraction) / 32, exponent)
        _aim_equalities(model, solutions, settings.samples, shifts)
        again = np.array([not _is_sound(model, each) for each in solutions]) | (cautious.any(axis=-1) & precise)
        going = going[again]
        # The first attempts may move along the ridge; but any such move tilts the strip anew.
        mending = replace(settings, trials=0) if attempt else settings
        rows[going], worst, _ = minimax.solve(model, rows[going], subproblems[going], mending, shifts[again])
        going = going[worst < MENDABLE]
    return best


def hidden_excesses(model: Model, solutions: Sequence[Solution], samples: int) -> Reals:
    """By how much each verified excess is above what so many samples show."""
    batch = model.evaluate(np.array([each.row for each in solutions]), samples)
    deviation = model.deviation_excess(batch.terms(model.measures["deviation"]).max(axis=-1))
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
