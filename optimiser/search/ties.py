"""Where one objective leaves designs equally good, the one that a person would rather have."""

from dataclasses import replace

import numpy as np

from fourbar.arrays import Reals
from objectives import MEASURES, Measure
from optimiser.search.model.candidates import best_per_basin
from optimiser.search.model.formulation import Model
from optimiser.search.model.scaling import ScaledObjective
from optimiser.search.refinement.verify import Solution, rows_of, verify
from optimiser.search.run import Search
from optimiser.search.seeds.fitting import struts_varied

_PLACES = 16
_NUDGE = 1e-3  # of each gene of a strut, to see which constraints feel it


def with_least_turn(search: Search) -> None:
    """With a guide's limit on transmission gone, nothing else keeps a stroke in the middle of its straight part."""
    _break_tie(search, replace(MEASURES["sweep"], better="less"), share=1e-4, basins=1)


def with_weakest_spring(search: Search) -> None:
    """One that is half as far from the pivot and twice as strong balances alike, and only loads the pins more."""
    if any(each.spring for each in search.model.struts.sought):
        _break_tie(search, MEASURES["spring_force"], share=2e-3, basins=4, struts_only=True)


def with_struts_elsewhere(search: Search, row: Reals) -> None:
    """Add that linkage with its struts in other good places, which a search for its size did not compare."""
    rows = struts_varied(search.model, np.tile(row, (_PLACES, 1)), np.random.default_rng(0))
    search.solutions += _finished(search, _for_struts(search.model, row), rows)


def _break_tie(search: Search, measure: Measure, share: float, basins: int, struts_only: bool = False) -> None:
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
    kept = _finished(search, _for_struts(tied, rows[leaders[0]]) if struts_only else tied, rows[leaders])
    kept += [known[index] for index in np.flatnonzero(values <= worst)]  # A solve may fail, or find a poorer basin.
    best = min(kept, key=lambda each: each.design.measures[measure.name])
    worse = (each for each in search.solutions if objective.cost(each.values) > objective.cost(best.values))
    search.solutions = [best, *worse]


def _for_struts(model: Model, row: Reals) -> Model:
    """With the linkage held, and without the limits on it alone: at one of those, a solve could never back off."""
    rows = np.tile(row, (2, 1))
    rows[1, model.struts.genes] += _NUDGE
    with np.errstate(all="ignore"):
        batch = model.evaluate(rows)
        felt = [each for each in model.constraints if np.ptp(each.excess(batch), axis=0).any()]
    return replace(model, constraints=felt, struts_only=True, grid=None)


def _finished(search: Search, model: Model, rows: Reals) -> list[Solution]:
    """Those that, refined under this model, keep the search's own."""
    found = (search.finish([model], row, "refining")[0] for row in rows)
    return [each for each in verify(search.model, rows_of(found, rows[:0])) if each and each.feasible]
