"""Every Jacobian in the search, by forward differences."""

from collections.abc import Callable

import numpy as np

from fourbar.arrays import Indices, Reals


def linearise(
    function: Callable[[Reals], Reals], rows: Reals, free: Indices, step: float, units: Reals | float = 1.0
) -> tuple[Reals, Reals]:
    """The values as (row, term), and their Jacobian in the `free` columns as (row, term, free column).

    `function` maps (row, column) to (row, term). It is called once: on `rows`, followed by a copy of them for each free
    column, moved `step` units in it. `units` are (row, free column), and derivatives are per unit.
    """
    probes = np.tile(rows, (len(free) + 1, 1, 1))  # (probe, row, column)
    probes[np.arange(1, len(probes)), :, free] += step * np.transpose(units)
    probed = function(probes.reshape(-1, rows.shape[-1])).reshape(*probes.shape[:2], -1)
    slopes = probed[1:] - probed[0]
    slopes /= step
    return probed[0], finite(slopes.transpose(1, 2, 0))


def finite(values: Reals) -> Reals:
    """With 0 for any that is not, so that one wild design cannot stop the linear algebra of its batch."""
    return values if (sound := np.isfinite(values)).all() else np.where(sound, values, 0.0)
