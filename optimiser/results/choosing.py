"""Choosing one design from many: the knee, an extreme, or the best within limits."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real

import numpy as np

from fourbar.arrays import Reals
from fourbar.spelling import meant
from objectives import Measure
from optimiser.formatting.figures import quantity
from optimiser.results.design import Design
from optimiser.results.errors import ResultError
from optimiser.results.objective import Objective
from problems import Problem, Target

_ROUNDING = 1e-9  # Figures that agree to this share are equal.


def knee(designs: Sequence[Design], problem: Problem) -> Design:
    """The design nearest the ideal point, with each objective scaled from its best (0) to its worst (1)."""
    return designs[int(_distance_from_ideal(_costs(designs, problem, problem.objectives)).argmin())]


def extreme(designs: Sequence[Design], problem: Problem, objective: str) -> Design:
    """The best in one objective; among equals, the knee."""
    costs = _normalised(_costs(designs, problem, [objective]))[:, 0]
    return knee([design for design, cost in zip(designs, costs, strict=True) if cost <= _ROUNDING], problem)


def best_within(designs: Sequence[Design], problem: Problem, limits: Mapping[str, float]) -> Design:
    """Of the designs at least as good as every limit, the knee of the objectives that have none."""
    meeting = list(designs)
    met: list[str] = []
    for name, limit in limits.items():
        measure = _limited_measure(problem, name, limit)
        sign = measure.sign
        values = [design.measures.get(name, limit) for design in meeting]  # A limit binds only the kinds that have it.
        nearest = sign * min(sign * value for value in values)
        meeting = [
            it for it, value in zip(meeting, values, strict=True) if sign * (value - limit) <= _ROUNDING * abs(limit)
        ]
        wanted = f"{name} {'at most' if sign > 0 else 'at least'} {quantity(limit, measure, problem.unit, 6)}"
        if not meeting:
            among = f" with {' and '.join(met)}" if met else ""
            raise ResultError(
                f"no design{among} has {wanted}: the best is {quantity(nearest, measure, problem.unit, 6)}; "
                "loosen a limit, or solve again with these as targets"
            )
        met.append(wanted)
    remaining = [name for name in problem.objectives if name not in limits]
    if len(remaining) == 1:
        return extreme(meeting, problem, remaining[0])
    if not remaining:
        return knee(meeting, problem)
    import moocore

    # Designs that were on the front only for a limited objective must not stretch the scales of the others.
    costs = _costs(meeting, problem, remaining)
    leading = np.flatnonzero(moocore.is_nondominated(costs))
    return meeting[int(leading[_distance_from_ideal(costs[leading]).argmin()])]


def _limited_measure(problem: Problem, name: str, limit: object) -> Measure:
    if name not in problem.measures:
        close = " or ".join(meant(name, problem.measures))
        remedy = f"did you mean {close}?" if close else f"use one of {', '.join(problem.measures)}"
        raise ResultError(f"this result has no measure {name!r}; {remedy}")
    if isinstance(limit, bool) or not isinstance(limit, Real) or not math.isfinite(limit):
        raise ResultError(f"the limit on {name} is {limit!r}; give a finite number")
    return problem.measures[name]


def _costs(designs: Sequence[Design], problem: Problem, objectives: Sequence[str]) -> Reals:
    """One row per design, less being better, with no credit beyond `enough`."""
    columns = []
    for name in objectives:
        objective = Objective(problem.measures[name], problem.limits.get(name, Target()).enough)
        columns.append(objective.axis(np.array([design.measures[name] for design in designs])))
    return np.stack(columns, axis=-1)


def _normalised(costs: Reals) -> Reals:
    """Each column from 0 to 1; all 0 where it varies by rounding alone."""
    span = np.ptp(costs, axis=0)
    scaled: Reals = (costs - costs.min(axis=0)) / np.where(span > _ROUNDING * np.abs(costs).max(axis=0), span, np.inf)
    return scaled


def _distance_from_ideal(costs: Reals) -> Reals:
    return np.asarray(np.linalg.norm(_normalised(costs), axis=-1))
