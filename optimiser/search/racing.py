"""Settling by successive halving: two steps show most starts to be hopeless, so only the better ones get more."""

from collections.abc import Sequence

import numpy as np

from fourbar.arrays import Indices, Reals
from optimiser.search.model.candidates import RACING, UNSETTLED, Basins, Candidates
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.settle import Descent

_TIE = 6  # decimals of merit: starts that tie are twins, of which one is enough


def race(
    model: Model,
    starts: Candidates,
    lanes: Indices,
    subproblems: Subproblems,
    places: int,
    heats: Sequence[int],
    known: Basins | None = None,
) -> tuple[Candidates, Indices]:
    """The finishers, and the lane of each. A start competes only within its lane, which has its own subproblem.

    Each lane has `places` in the last heat, and twice as many in each before it. `heats` has the steps of each.
    A runner that has only found its way back into a `known` basin goes last, which keeps the places for new ones.
    """
    chosen = _best_in_lanes(starts.merits(model, subproblems[lanes], UNSETTLED), lanes, places << (len(heats) - 1))
    lanes, descent = lanes[chosen], Descent(model, starts.rows[chosen], subproblems[lanes[chosen]])
    found = descent.run(heats[0])
    for number, steps in enumerate(heats[1:], 2):
        merits = found.merits(model, descent.subproblems, RACING)
        stale = known.hold(model.descriptors(found.rows), merits) if known else None
        chosen = _best_in_lanes(merits, lanes, places << (len(heats) - number), stale)
        descent.keep(chosen)
        lanes, found = lanes[chosen], descent.run(steps)
    return found, lanes


def _best_in_lanes(merits: Reals, lanes: Indices, places: int, last: Reals | None = None) -> Indices:
    """Indices of the best `places` in each lane, with one of any twins. Those flagged `last` rank behind the rest."""
    merits = merits.round(_TIE)
    order = np.lexsort([merits, np.zeros(len(lanes)) if last is None else last, lanes])
    order = order[(np.diff(merits[order], prepend=np.nan) != 0) | (np.diff(lanes[order], prepend=-1) != 0)]
    rank = np.arange(len(order)) - np.searchsorted(lanes[order], lanes[order])
    return np.asarray(order[rank < places])
