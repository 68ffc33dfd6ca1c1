"""The step of a minimax solve: a small quadratic programme for each design, by DAQP's dual active-set method."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import daqp
import numpy as np

from fourbar.arrays import Flags, Reals

# The peaks of a fine ripple are so nearly the same constraint that the usual tolerances would call them a clash.
_TOLERANCES = {"sing_tol": 1e-15, "zero_tol": 1e-15, "primal_tol": 1e-13, "iter_limit": 400}
# The slack makes every programme feasible. But where constraints clash and are steep, all that tells their planes apart
# is a coefficient on it near 1e-10, whose square DAQP loses in rounding. The slack is then made cheaper, by steps.
_SOFTER, _ATTEMPTS = 30.0, 6
_UNBOUNDED = -1e30


@dataclass(frozen=True)
class Prices:
    """For each design, a step d costs damping d²/2 + (pull + t/2) t + (penalty + stiffness s/2) s.

    t is the worst term of the objective and s the worst excess, or 0. So there is a step even if constraints clash.
    """

    damping: Reals
    pull: Reals
    penalty: Reals
    stiffness: Reals


class GaussNewton(NamedTuple):
    """A further cost of a step d, |jacobian (d - minimum)|²/2: the Gauss-Newton curvature of a sum of squares."""

    jacobian: Reals
    minimum: Reals

    def costs(self, steps: Reals) -> Reals:
        return np.asarray(np.square(self.jacobian @ (steps - self.minimum)[..., None]).sum(axis=(1, 2)) / 2)


def cheapest_steps(
    terms: Reals, jacobian: Reals, of_objective: Flags, prices: Prices, curvature: GaussNewton | None = None
) -> Reals:
    """`jacobian` is (design, term, gene). The step is 0 where the solver fails, as on NaN."""
    count, rows, genes = jacobian.shape
    if (
        curvature is not None and curvature.jacobian.size
    ):  # Along its own axes, and from its lowest point, it is only more damping.
        eigenvalues, axes = np.linalg.eigh(curvature.jacobian.mT @ curvature.jacobian)
        stiffness = (np.maximum(eigenvalues, 0) + prices.damping[:, None])[:, None]
        lowest = axes * (1 - prices.damping[:, None, None] / stiffness) @ axes.mT @ curvature.minimum[..., None]
        axes, plain = axes / np.sqrt(stiffness), replace(prices, damping=np.ones(count))
        steps = cheapest_steps(terms + (jacobian @ lowest)[..., 0], jacobian @ axes, of_objective, plain)
        return np.asarray((lowest + axes @ steps[..., None])[..., 0])
    # With its squares completed the cost is a distance, from the step that would be taken with no constraints.
    root = np.sqrt(prices.damping)[:, None]
    normals, bounds = np.zeros((count, rows + 1, genes + 2)), np.zeros((count, rows + 1))
    of_objective = np.append(of_objective, False)  # The last constraint is s >= 0.
    normals[:, :-1, :genes], bounds[:, :-1] = jacobian / root[..., None], -terms
    normals[..., genes], normals[..., -1] = -1.0 * of_objective, ~of_objective / -np.sqrt(prices.stiffness)[:, None]
    bounds -= np.where(of_objective, prices.pull[:, None], (prices.penalty / prices.stiffness)[:, None])
    # The solver's tolerances are absolute, so the furthest of the planes is put at a distance of 1.
    scale = np.sqrt(np.einsum("ntg,ntg->nt", normals, normals))
    normals /= scale[..., None]
    bounds /= scale
    furthest = np.maximum(-bounds.min(axis=-1, keepdims=True), 1e-30)
    bounds = np.minimum(bounds / furthest, -_UNBOUNDED)
    square, origin, no_bounds = np.eye(genes + 2), np.zeros(genes + 2), np.full(rows + 1, _UNBOUNDED)
    steps = np.zeros((count, genes + 2))
    for index in np.flatnonzero(np.isfinite(bounds).all(axis=-1)):
        own = normals[index]
        for _ in range(_ATTEMPTS):
            step, _, status, _ = daqp.solve(square, origin, own, bounds[index], no_bounds, **_TOLERANCES)
            if status > 0:
                steps[index] = step
                break
            own[:, -1] *= _SOFTER
    return np.asarray(steps[:, :genes] * (furthest / root))
