"""Finish one design: solve, measure exactly, and solve again for whatever the samples hid."""

from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.formulation import DEVIATION_POWER, Model
from optimiser.search.model.subproblems import Aims
from optimiser.search.refinement import minimax
from optimiser.search.refinement.verify import Verdict, verify

_HOPELESS = 0.02  # an excess that another solve from the same place will not remove
_ATTEMPTS = 4


def refine(model: Model, row: Reals, aim: Aims, precise: bool) -> Verdict | None:
    """A design that meets every demand, or None. `precise` spends several times as long on the last 0.1%."""
    subproblem = minimax.Subproblem(aim, iterations=40 if precise else 12, accuracy=1e-6 if precise else 2e-4)
    row, worst = minimax.solve(model, row, subproblem)
    if not worst < _HOPELESS:
        return None
    subproblem = replace(subproblem, samples=193 if precise else 49, iterations=15 if precise else 8)
    if precise:
        row, worst = minimax.solve(model, row, subproblem)
    best = None
    for attempt in range(_ATTEMPTS):
        verdict = verify(model, row)
        if verdict is None:
            break
        hidden = verdict.excesses - _sampled_excesses(model, row, subproblem.samples)
        # An estimate that errs on the safe side of an active demand wastes some of the objective.
        cautious = (hidden < -2e-3) & (verdict.excesses - hidden > -1e-3)
        if verdict.met:
            best = verdict
            if not (precise and cautious.any()):
                break
        if attempt == _ATTEMPTS - 1:
            break
        shifts = hidden + np.abs(hidden) * np.where(cautious, 0.05, 0.3 * 3**attempt)
        # Two digits, so that the rounding noise of another unit or origin does not steer the search.
        subproblem = replace(subproblem, shifts=tuple(float(f"{shift:.1e}") for shift in shifts.round(9)))
        row, worst = minimax.solve(model, row, subproblem)
        if not worst < _HOPELESS:
            break
    return best


def _sampled_excesses(model: Model, row: Reals, samples: int) -> Reals:
    trial = model.trial(row[None], samples)
    deviation = trial.terms(model.measures["deviation"]).max()
    return np.append(model.excesses(trial)[0], (deviation / model.tolerance - 1) / DEVIATION_POWER)
