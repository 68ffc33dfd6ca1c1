"""The coarsest grid of lengths on which a design still keeps its brief."""

import math

from fourbar.arrays import batches
from objectives import MEASURES
from optimiser.results.design import Design
from optimiser.search.plan import Plan
from optimiser.search.recommending.brief import Brief
from optimiser.search.refinement.verify import Solution
from optimiser.search.run import Searcher
from problems import Problem, Target
from problems.defaults import stroke_target
from problems.house_rules import ALLOWANCE_ON_LINE

PRICE = 0.02  # of the size, the stroke or the effort: what round numbers may cost
_COARSEST = 0.02  # of the size
_IN_ALLOWANCES = 45  # on a coarser grid, even thousands of neighbours seldom hold one that draws the line
_GRIDS, _AT_ONCE = 8, 2  # down to a ten-thousandth of the coarsest
_AS_ASKED = 1e-3  # a stroke that is longer by less than this is longer for no reason


def in_round_numbers(brief: Brief, solution: Solution, searcher: Searcher) -> Design:
    """The design as it is, if it has a grid already, has a cusp or a contact to spoil, or suits no grid."""
    need, design = brief.need, solution.design
    if need.build.round_to or need.stops or not need.search.refine or solution.row is None:
        return design
    limit = need.goal.as_length(brief.max_deviation, design.size)
    room = max(design.measures.get("allowance", 0.0), ALLOWANCE_ON_LINE * limit) or math.inf
    problem = _near(brief, design)
    search = searcher(brief.model(problem), Plan.of(problem))
    grids = _grids(min(_COARSEST * design.size, _IN_ALLOWANCES * room))
    for part in batches(len(grids), _AT_ONCE):
        builds = (need.build.model_copy(update={"round_to": grid}) for grid in grids[part])
        models = [brief.model(problem.model_copy(update={"build": build})) for build in builds]
        if best := next(filter(None, search.finish(models, solution.row, "rounding")), None):
            return best.design
    return design


def _near(brief: Brief, design: Design) -> Problem:
    """The brief, for designs that are nearly as good as this one, and that keep its stroke if that is the one asked."""
    objective, figures, asked = brief.usual_objective, design.measures, stroke_target(brief.need)
    problem = brief.problem.bounded({objective: figures[objective] * (1 + PRICE * MEASURES[objective].sign)})
    if asked and abs(figures["stroke"] - asked) < _AS_ASKED * asked and "sweep" not in problem.targets:
        return problem.model_copy(update={"targets": problem.targets | {"stroke": Target(min=asked, max=asked)}})
    return problem


def _grids(coarsest: float) -> list[float]:
    """Such as 1, 0.5, 0.1, 0.05."""
    top = math.ceil(math.log10(coarsest))
    steps = (float(f"{digit}e{power}") for power in range(top, top - _GRIDS, -1) for digit in (5, 1))
    return [step for step in steps if step <= coarsest][:_GRIDS]
