"""Every Jacobian in the search, by forward differences."""

from collections.abc import Callable

import numpy as np

from fourbar.arrays import Reals


def linearise(
    function: Callable[[Reals], Reals], at: Reals, step: float, units: Reals | float = 1.0
) -> tuple[Reals, Reals]:
    """The values as (design, term), and the Jacobian as (design, term, variable), with 0 where it is not finite.

    `at` and `units` are (design, variable), and derivatives are per unit. `function` is called once, to map
    (probe, design, variable) to (probe, design, term). Probe 0 is `at`, and each other moves one variable `step` units.
    """
    count = at.shape[-1]
    probed = function(at + np.eye(count + 1, count, -1)[:, None] * (step * units))
    jacobian = (probed[1:] - probed[0]).transpose(1, 2, 0) / step
    return probed[0], np.where(np.isfinite(jacobian), jacobian, 0.0)
