"""Where one objective leaves designs equally good, the one that a person would rather have."""

from dataclasses import replace

import numpy as np

from objectives import MEASURES, Measure
from optimiser.search.model.candidates import best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.scaling import ScaledObjective
from optimiser.search.refinement.verify import rows_of, verify
from optimiser.search.run import Search


def with_least_turn(search: Search) -> None:
    """With a guide's limit on transmission gone, nothing else keeps a stroke in the middle of its straight part."""
    _break_tie(search, replace(MEASURES["sweep"], better="less"), share=1e-4, basins=1)


def with_weakest_spring(search: Search) -> None:
    """One that is half as far from the pivot and twice as strong balances alike, and only loads the pins more."""
    if any(each.spring for each in search.model.struts.sought):
        _break_tie(search, MEASURES["spring_force"], share=2e-3, basins=4)


def _break_tie(search: Search, measure: Measure, share: float, basins: int) -> None:
    """Of designs within that `share` of the best, the least in the measure takes the lead."""
    model, objective = search.model, search.model.objectives[0]
    known = [each for each in search.solutions if each.row is not None]
    if len(model.objectives) > 1 or not known or search.deadline.passed:
        return
    name, sign = objective.measure.name, objective.measure.sign
    values, rows = np.array([sign * each.design.measures[name] for each in known]), np.array([it.row for it in known])
    worst = values.min() + share * abs(values.min())
    tied = Model.of(model.problem.bounded({name: sign * worst}), model.frame.scale)
    tied = replace(tied, objectives=[ScaledObjective(measure, None)])
    leaders = [index for index in best_per_basin(values, model.descriptors(rows), basins) if values[index] <= worst]
    found = (search.finish([tied], rows[index], "refining")[0] for index in leaders)
    kept = [each for each in verify(model, rows_of(found, rows[:0])) if each and each.feasible]
    if best := min(kept, key=lambda each: each.design.measures[measure.name], default=None):
        worse = (each for each in search.solutions if objective.cost(each.values) > objective.cost(best.values))
        search.solutions = [best, *worse]
