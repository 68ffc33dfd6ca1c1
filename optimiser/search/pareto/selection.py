"""From all the verified designs to those that are reported."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals
from optimiser.results.design import Design
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import distinct
from optimiser.search.pareto.gaps import evenly, non_dominated
from optimiser.search.refinement.verify import Verdict

_ALTERNATIVES = 9


def select(model: Model, verdicts: Sequence[Verdict]) -> tuple[tuple[Design, ...], tuple[Design, ...]]:
    """The front, best in the first objective first; and with one objective, the best of other basins."""
    if not verdicts:
        return (), ()
    axes, most = model.axes(np.array([verdict.values for verdict in verdicts])), model.problem.search.max_designs
    if len(model.goals) == 1:
        # Cognates often tie. Let the first found win, rather than rounding noise.
        costs = model.goals[0].cost(np.array([verdict.values[0] for verdict in verdicts]))
        costs = np.where(costs < costs.min() + 1e-6, costs.min(), costs)
        chosen, on_front = distinct(costs, _proportions(model, verdicts), min(most, _ALTERNATIVES + 1)), 1
    else:
        kept = non_dominated(axes)
        kept = kept[evenly(axes[kept], most)]
        chosen, on_front = kept[np.lexsort(axes[kept].round(6).T[::-1])].tolist(), len(kept)
    designs = tuple(replace(verdicts[index].design, id=number) for number, index in enumerate(chosen))
    return designs[:on_front], designs[on_front:]


def _proportions(model: Model, verdicts: Sequence[Verdict]) -> Reals:
    """The same for mirror twins; and for a passive guide, the same whichever side is called the input."""
    lengths = motion.lengths(np.array([verdict.design.linkage.joints for verdict in verdicts]))
    if model.conditions.drive == "tracer":
        lengths[:, [1, 3]], lengths[:, [4, 5]] = np.sort(lengths[:, [1, 3]]), np.sort(lengths[:, [4, 5]])
    proportions: Reals = lengths / motion.size(lengths)[:, None]
    return proportions
