"""The coarsest grid of lengths on which a design still keeps its brief."""

import math
from collections.abc import Callable

from optimiser.results.design import Design
from optimiser.search.model.formulation import Model
from optimiser.search.plan import Plan
from optimiser.search.recommending.rules import Brief, asked_stroke, bounded
from optimiser.search.refinement.verify import Solution
from optimiser.search.run import Search
from problems import Problem, Target

_PRICE = 0.01  # of the size, or of the stroke: what round numbers may cost
_COARSEST = 0.02  # of the size
_GRIDS, _AT_ONCE = 10, 2  # down to about a millionth of the size
_AS_ASKED = 1e-3  # a stroke that is longer by less than this is longer for no reason


def in_round_numbers(brief: Brief, solution: Solution, searcher: Callable[[Model, Plan], Search]) -> Design:
    """The design as it is, if it has a grid already, if rounding would spoil a cusp or a contact, or if no grid will do."""
    need, design = brief.need, solution.design
    if need.build.round_to or need.stops or not need.search.refine or solution.row is None:
        return design
    problem = _most_forgiving(brief, design)
    search, grids = searcher(Model(problem), Plan.of(problem)), _grids(design.linkage.size)
    for first in range(0, len(grids), _AT_ONCE):
        builds = (need.build.model_copy(update={"round_to": grid}) for grid in grids[first : first + _AT_ONCE])
        models = [Model(problem.model_copy(update={"build": build})) for build in builds]
        if best := next(filter(None, search.finish(models, solution.row, "rounding")), None):
            return best.design
    return design


def _most_forgiving(brief: Brief, design: Design) -> Problem:
    """A little of the objective is given up for room in the workshop, which rounding then takes its share of."""
    measures, figures, asked = brief.need.measures, design.measures, asked_stroke(brief.need)
    problem = bounded(
        brief.problem, {brief.objective: figures[brief.objective] * (1 + _PRICE * measures[brief.objective].sign)}
    )
    targets = dict(problem.targets)
    if abs(figures["stroke"] - asked) < _AS_ASKED * asked:
        targets["stroke"] = Target(min=asked, max=asked)
    objective = next(
        name for name in ("built_deviation", "allowance", "deviation") if name in measures and measures[name].built_in
    )
    return problem.model_copy(update={"objectives": (objective,), "targets": targets})


def _grids(size: float) -> list[float]:
    """Such as 1, 0.5, 0.1, 0.05."""
    top = math.ceil(math.log10(_COARSEST * size))
    steps = (float(f"{digit}e{power}") for power in range(top, top - _GRIDS, -1) for digit in (5, 1))
    return [step for step in steps if step <= _COARSEST * size][:_GRIDS]
