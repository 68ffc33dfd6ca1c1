"""A `Dwell`, which is constructed, as a problem, a design and a front like any other."""

import math
from dataclasses import replace
from typing import Any

from fourbar.dwell import Dwell
from fourbar.dwell.bodies import dwell_machine
from objectives import Conditions
from objectives.goals import DwellGoal
from optimiser.analysis.existing_stroke import design_as_given
from optimiser.results.design import Design
from optimiser.results.front import Front
from problems import Problem, read_problem
from problems.targets import misses

_KEPT = ("name", "unit", "space", "build", "parts", "load")  # which mean the same for the six-bar as for its four-bar


def dwell_problem(dwell: Dwell, problem: Problem | None, /, **tables: Any) -> Problem:
    """That asks for this job, where and as the four-bar's `problem` is to be built."""
    given, usual = (problem or Problem()).to_dict(), Problem().to_dict()
    written = {key: value for key, value in given.items() if key in _KEPT and value != usual.get(key)}
    return read_problem(written | _goal(dwell).tables | tables)


def dwell_design(dwell: Dwell, unit: str, conditions: Conditions | None = None) -> Design:
    conditions = replace(conditions or Conditions("crank"), goal=_goal(dwell))
    return design_as_given(dwell_machine(dwell), dwell.input_turn, conditions, unit, (), wanders=False)


def dwell_front(dwell: Dwell, problem: Problem) -> Front:
    """Of this one design. Its problem asks for the least wobble at its size, with no default that it would miss."""
    figures = dwell_design(dwell, problem.unit).measures
    targets = {"size": {"max": _rounded(figures["size"], 1)}, "ground": {"min": _rounded(figures["ground"] / 2, -1)}}
    for name, limit in dwell_problem(dwell, problem, targets=targets).limits.items():
        if misses(figures[name], limit):
            key, way = ("max", 1) if limit.max and figures[name] > limit.max else ("min", -1)
            targets[name] = {key: _rounded(figures[name], way)}
    own = dwell_problem(dwell, problem, objectives=["deviation"], targets=targets)
    return Front(own, (replace(dwell_design(dwell, own.unit, own.conditions), id=0, family="user"),), own.search.seed)


def _goal(dwell: Dwell) -> DwellGoal:
    return DwellGoal(dwell.dyad.kind, dwell.input_turn, dwell.travel)


def _rounded(value: float, way: int) -> float:
    """To three digits: up for 1, and down for -1."""
    step = 10.0 ** (math.floor(math.log10(value or 1)) - 2)
    return float(f"{way * math.ceil(way * value / step) * step:z.3g}")
