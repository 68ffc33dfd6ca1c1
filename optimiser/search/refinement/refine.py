"""Refine one design: solve on samples, measure exactly, and solve again for whatever the samples hid."""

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
ROUGH = Settings(FINE_SAMPLES, iterations=12, accuracy=2e-4)
_ROUGH_AGAIN = replace(ROUGH, iterations=8)
_PRECISE = Settings(FINE_SAMPLES, iterations=40, accuracy=1e-6)
_PRECISE_AGAIN = replace(_PRECISE, samples=193, iterations=15)
_HOPELESS = 0.02  # an excess that another solve from the same place will not remove
_RESTARTS = 4
_ATTEMPTS = 4  # at verifying, each after a wider back-off
_BACKOFF, _BACKOFF_GROWTH = 0.3, 3  # of the sampling error, added to it because the next solve moves the design
# Samples that err on the safe side of an active constraint waste some of the objective.
_ACTIVE, _WASTEFUL = 1e-3, 2e-3  # in excess: less is not worth another solve
_CAUTIOUS_BACKOFF = 0.05  # of that error, kept in hand when the rest is won back


def refine(model: Model, row: Reals, subproblem: Subproblems, precise: bool) -> Solution | None:
    """A design that meets every constraint, or None. `precise` spends several times as long on the last 0.1%."""
    row, worst = minimax.solve(model, row, subproblem, _PRECISE if precise else ROUGH)
    if not worst < _HOPELESS:
        return None
    settings, best = _PRECISE_AGAIN if precise else _ROUGH_AGAIN, None
    if precise:
        row, _ = minimax.solve(model, row, subproblem, settings)
    for attempt in range(_ATTEMPTS):
        row, solution = _verified(model, row, subproblem, settings)
        if solution is None:
            break
        hidden = hidden_excesses(model, row, solution, settings.samples)
        cautious = (hidden < -_WASTEFUL) & (solution.excesses - hidden > -_ACTIVE)
        best = solution if solution.feasible else best
        if (solution.feasible and not (precise and cautious.any())) or attempt == _ATTEMPTS - 1:
            break
        backoffs = hidden + np.abs(hidden) * np.where(cautious, _CAUTIOUS_BACKOFF, _BACKOFF * _BACKOFF_GROWTH**attempt)
        # Two digits, so that the rounding noise of another unit or origin does not steer the search.
        settings = replace(settings, backoffs=tuple(float(f"{each:.1e}") for each in backoffs.round(9)))
        row, worst = minimax.solve(model, row, subproblem, settings)
        if not worst < _HOPELESS:
            break
    return best


def restarted(model: Model, solution: Solution, subproblem: Subproblems) -> Solution:
    """Rough solves while they gain. Each forgets the false curvature that a corner in the figures taught the last."""
    for _ in range(_RESTARTS):
        again = None if solution.row is None else refine(model, solution.row, subproblem, precise=False)
        if again is None:
            break
        before, after = (
            model.objectives[subproblem.primary].cost(it.values[subproblem.primary]) for it in (solution, again)
        )
        solution = again if after < before else solution
        if after > before - _WASTEFUL:
            break
    return solution


def _verified(model: Model, row: Reals, subproblem: Subproblems, settings: Settings) -> tuple[Reals, Solution | None]:
    """A stroke is measured along the narrowest strip, which the search's own line may miss by a slight tilt.

    So an exact stroke is aimed at again, allowing for that.
    """
    solution = verify(model, row)
    if solution is None:
        return row, None
    stroke = solution.design.measures["stroke"]
    for index, each in enumerate(model.constraints):
        if each.name == "stroke" and each.equality and stroke != model.limits["stroke"].min:
            sampled = model.evaluate(row[None], settings.samples).strokes.travel[0]
            aimed = model.shifting({index: (sampled - stroke / model.frame.scale) / each.scale})
            mended, _ = minimax.solve(aimed, row, subproblem, replace(settings, iterations=0))
            again = verify(model, mended)
            if again and again.feasible >= solution.feasible:
                return mended, again
    return row, solution


def hidden_excesses(model: Model, row: Reals, solution: Solution, samples: int) -> Reals:
    """By how much each of the row's verified excesses is above what so many samples show."""
    batch = model.evaluate(row[None], samples)
    deviation = model.deviation_excess(batch.terms(model.measures["deviation"]).max())
    return np.asarray(solution.excesses - np.append(model.excesses(batch)[0], deviation))
