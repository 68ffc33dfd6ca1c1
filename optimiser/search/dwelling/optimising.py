"""`optimise_dwell`: race many six-bars through the search's minimax solver, and build the best."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fourbar import InputError, Linkage, ParameterError
from fourbar.arrays import Reals
from fourbar.dwell import Dwell, Slider
from fourbar.dwell.construction import FAIR_TRANSMISSION, built
from fourbar.dwell.request import Request
from objectives import MEASURES
from objectives.sampling import EXACT_SAMPLES, FINE_SAMPLES
from optimiser.search.dwelling.demands import cranked, held
from optimiser.search.dwelling.layout import DwellLayout
from optimiser.search.dwelling.room import gap_wanted, trespass
from optimiser.search.dwelling.seeds import seeds
from optimiser.search.model.constraints import Constraint
from optimiser.search.model.formulation import Model
from optimiser.search.model.scaling import ScaledObjective
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.plan import Care
from optimiser.search.refinement import minimax
from problems import Problem, read_problem

_HEATS = ((320, 20), (64, 30), (10, 80))  # how many six-bars run beside the start, and for how many trials
_COSTLY = 4  # times fewer run where a goal or the workshop's errors make each trial slow
_ACCURACY = 1e-5  # in cost, which is a sixth of the wobble's logarithm
_MISS_PRICE = 2.0  # in cost, of each unit of excess: about what mending it takes
_ENOUGH = 1e-6  # of the travel: less wobble means nothing in metal
_ANY_WOBBLE = 1e3  # the solver wants a limit on it
_POLISHING_SAMPLES, _POLISHING_TRIALS = 385, 12
_ATTEMPTS = 3  # at passing the exact check, each allowing for what the samples hid from the last
_SAME_TRAVEL = 1e-4  # as a share: the dyad is fitted afresh when the six-bar is built
_WORTHWHILE = 0.999  # of the wobble: a smaller gain is no reason to change the four-bar


def optimise_dwell(dwell: Dwell, problem: Problem | None = None, *, keep_pivot: bool = False) -> Dwell:
    """The least wobble that is found for this kind, length of dwell and travel; at worst `dwell` itself.

    Every length may change, as may the output's pivot unless you `keep_pivot`. The four-bar goes on meeting the
    demands of `problem` that it meets now: those on its stroke only if the dwell is on that stroke. Without a problem
    it gets no larger, and keeps a link ratio of 5 and a transmission of 40 degrees, or what it has if that is worse.
    `design_dwell(found.linkage, found.input_turn, kind, pivot=found.dyad.pivot)` builds the answer again.
    """
    if not isinstance(dwell, Dwell):
        raise InputError(f"cannot optimise a {type(dwell).__name__}; give the Dwell that design_dwell returns")
    if not isinstance(problem, Problem | None):
        raise InputError(f"a {type(problem).__name__} is not a Problem; give a front's problem, or use read_problem")
    if keep_pivot and isinstance(dwell.dyad, Slider):
        raise ParameterError("keep_pivot", "means nothing for a slider; leave it out")
    if dwell.length > 359:
        raise ParameterError("input_turn", "is too long to optimise, as the answer repeats each turn; give 359 or less")
    pivot = None if isinstance(dwell.dyad, Slider) or not keep_pivot else dwell.dyad.pivot
    problem = problem.unhidden if problem else read_problem({"linkage": dwell.linkage})
    for demands in held(cranked(problem), dwell):
        with np.errstate(all="ignore"):
            model, layout = _model(problem, demands, dwell, pivot)
            found = [each for each in _built(model, layout, _raced(model, layout)) if _is_better(each, dwell)]
        for each in sorted(found, key=lambda each: each.wobble):
            if not trespass(problem, gap_wanted(problem, dwell.linkage), each):
                return each
    return dwell


def _model(
    problem: Problem, demands: list[Constraint], start: Dwell, pivot: complex | None
) -> tuple[Model, DwellLayout]:
    """The problem's, with the output's errors in place of the tracer's."""
    model = cranked(problem)
    layout = DwellLayout(model.problem, model.frame, start, pivot)
    constraints, enough = [*demands, *layout.constraints()], _ENOUGH * layout.travel / 2
    wobble = ScaledObjective(replace(MEASURES["deviation"], name="wobble"), enough, enough / 1000, is_deviation=True)
    return replace(model, layout=layout, constraints=constraints, objectives=[wobble]), layout


def _raced(model: Model, layout: DwellLayout) -> Reals:
    """The last heat. The start runs in every one, so that the answer is no worse than its own refinement."""
    fewer = _COSTLY if model.problem.goal or any(each.budget for each in model.constraints) else 1
    drawn = seeds(layout)
    rows = np.vstack([layout.own_row(), drawn[: len(drawn) // fewer]])
    for runners, trials in _HEATS:
        batch = model.evaluate(rows, FINE_SAMPLES)
        costs = model.objectives[0].cost(np.ptp(layout.dyads(batch).errors, axis=1))
        costs += _MISS_PRICE * model.excesses(batch).max(axis=1).clip(0)
        order = 1 + np.argsort(costs[1:], kind="stable")[: runners // fewer]
        rows = _solved(model, rows[[0, *order[np.isfinite(costs[order])]]], trials, FINE_SAMPLES)
    return rows


def _built(model: Model, layout: DwellLayout, rows: Reals) -> Iterator[Dwell]:
    """Those that meet every constraint over the continuous motion, once they are polished."""
    shifts, equal = np.zeros((len(rows), len(model.constraints) + 1)), [each.equality for each in model.constraints]
    tolerances = [math.inf if each.name == "travel" else each.tolerance for each in model.constraints]
    for attempt in range(_ATTEMPTS):
        rows = _solved(model, rows, 0 if attempt else _POLISHING_TRIALS, _POLISHING_SAMPLES, shifts)
        batch = model.evaluate(rows, EXACT_SAMPLES)
        excesses, pivots = model.excesses(batch), batch.strokes.placed(layout.dyads(batch).pivot)[:, 0]
        met = (excesses <= tolerances).all(axis=1)
        for joints, pivot in zip(layout.joints(rows[met]), model.frame.points_out(pivots[met]).tolist(), strict=True):
            place = None if layout.kind == "slider" else pivot if layout.pivot is None else layout.pivot
            with suppress(InputError):
                linkage = Linkage.from_points(model.frame.points_out(joints))
                yield built(Request(linkage, layout.start.input_turn, layout.kind, pivot=place))
        again = ~met & np.isfinite(excesses).all(axis=1)
        if not again.any():
            return
        rows, shifts = rows[again], shifts[again]
        shifts[:, :-1] += np.where(equal, 0, 2 * excesses[again].clip(0))


def _solved(model: Model, rows: Reals, trials: int, samples: int, shifts: Reals | None = None) -> Reals:
    subproblems = Subproblems(0, np.full(len(rows), _ANY_WOBBLE), np.full((len(rows), 1), np.nan))
    return minimax.solve(model, rows, subproblems, Care(trials, _ACCURACY, overtime=False), samples, shifts).rows


def _is_better(found: Dwell, start: Dwell) -> bool:
    same_job = math.isclose(found.travel, start.travel, rel_tol=_SAME_TRAVEL)
    return same_job and found.transmission >= FAIR_TRANSMISSION and found.wobble < _WORTHWHILE * start.wobble
