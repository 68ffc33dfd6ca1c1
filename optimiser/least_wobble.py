"""`optimise_dwell`: the search for a dwell, from a given one and within the demands on its four-bar."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fourbar import InputError, ParameterError
from fourbar.arrays import Reals
from fourbar.dwell import Dwell, Slider
from fourbar.dwell.bodies import dwell_machine
from fourbar.dwell.construction import FAIR_TRANSMISSION, built
from fourbar.dwell.request import Request
from optimiser.analysis.dwell_design import dwell_problem
from optimiser.analysis.room import gap_wanted, trespass
from optimiser.search.given import row_of
from optimiser.search.model.formulation import Model
from optimiser.search.model.handy import handy
from optimiser.search.model.inherited import cranked, held, inheriting
from optimiser.search.plan import Deadline, Plan
from optimiser.search.run import Search
from optimiser.search.workers import Workers
from problems import Problem, read_problem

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
    if problem and problem.dwell:
        raise InputError("this problem has a [dwell], so its limits are not a four-bar's; solve it instead")
    if keep_pivot and isinstance(dwell.dyad, Slider):
        raise ParameterError("keep_pivot", "means nothing for a slider; leave it out")
    if dwell.length > 359:
        raise ParameterError("input_turn", "is too long to optimise, as the answer repeats each turn; give 359 or less")
    pivot = None if isinstance(dwell.dyad, Slider) or not keep_pivot else dwell.dyad.pivot
    problem = problem.unhidden if problem else read_problem({"linkage": dwell.linkage})
    base, gap = cranked(problem), gap_wanted(problem, dwell.linkage)
    model = Model.of(_stated(dwell, problem, pivot), problem.scale)
    start = row_of(model, dwell_machine(dwell), dwell.input_turn, "user")
    model = replace(model, constraints=[*handy(model, start, gap / model.frame.scale)])
    for demands in held(base, dwell):
        for found in _searched(inheriting(model, start, base, demands), start, pivot):
            if _is_better(found, dwell) and not trespass(problem, gap, found):
                return found
    return dwell


def _stated(dwell: Dwell, problem: Problem, pivot: complex | None) -> Problem:
    job = {"kind": dwell.dyad.kind, "length": dwell.input_turn, "travel": dwell.travel, "pivot": pivot}
    travel = {"max": dwell.travel * (1 + 0.8 * _SAME_TRAVEL)}
    targets = {"deviation": max(dwell.wobble / 2, 1e-9 * dwell.travel), "travel": travel}
    return dwell_problem(dwell, problem, dwell=job, objectives=["deviation"], targets=targets, build={})


def _searched(model: Model, start: Reals, pivot: complex | None) -> Iterator[Dwell]:
    """The best first."""
    plan, job = Plan.of(model.problem), model.problem.dwell
    assert job is not None
    with Workers(None, 1, plan.widest_round, Deadline()) as workers:
        search = Search(model, plan, (0,), workers, Deadline(), lambda stage, fraction: None)
        search.run(start[None])
    for design in sorted((each.design for each in search.solutions), key=lambda design: design.deviation):
        place = design.machine.places.get("output_pivot") if pivot is None else pivot
        with suppress(InputError):
            yield built(Request(design.linkage, job.length, job.kind, pivot=place))


def _is_better(found: Dwell, start: Dwell) -> bool:
    same_job = math.isclose(found.travel, start.travel, rel_tol=_SAME_TRAVEL)
    return same_job and found.transmission >= FAIR_TRANSMISSION and found.wobble < _WORTHWHILE * start.wobble
