"""The step of a minimax solve: a small quadratic programme for each design, by non-negative least squares."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar.arrays import Flags, Reals

_ITERATIONS = 400  # of the active-set method, which needs about twenty


@dataclass(frozen=True)
class Prices:
    """For each design, a step d costs damping d²/2 + (pull + t/2) t + (penalty + stiffness s/2) s.

    t is the worst term of the objective and s the worst excess, or 0. So there is a step even if constraints clash.
    """

    damping: Reals
    pull: Reals
    penalty: Reals
    stiffness: Reals

    def __getitem__(self, index: Reals) -> Self:
        return type(self)(self.damping[index], self.pull[index], self.penalty[index], self.stiffness[index])


def cheapest_steps(terms: Reals, slopes: Reals, of_objective: Flags, prices: Prices) -> Reals:
    """`slopes` is by design, term and gene. The step is 0 where the method fails.

    With its squares completed the cost is a distance, and the least distance within linear constraints follows from
    one non-negative least-squares problem (Lawson and Hanson, Solving Least Squares Problems, chapter 23).
    """
    from scipy.optimize import nnls

    count, rows, genes = slopes.shape
    root = np.sqrt(prices.damping)[:, None]
    table = np.zeros((count, genes + 3, rows + 1))  # The last constraint is s >= 0.
    table[:, :genes, :-1] = slopes.transpose(0, 2, 1) / -root[..., None]
    of_objective = np.append(of_objective, False)
    table[:, genes] = of_objective
    table[:, genes + 1] = ~of_objective / np.sqrt(prices.stiffness)[:, None]
    table[:, -1, :-1] = terms
    table[:, -1] += np.where(of_objective, prices.pull[:, None], (prices.penalty / prices.stiffness)[:, None])
    table /= np.sqrt(np.einsum("ngt,ngt->nt", table[:, :-1], table[:, :-1]))[:, None]
    scale = np.maximum(table[:, -1].max(axis=-1, keepdims=True), 1e-30)
    table[:, -1] /= scale
    target, weights = np.eye(genes + 3)[-1], np.zeros((count, rows + 1, 1))
    for index in range(count):
        try:
            weights[index, :, 0] = nnls(table[index], target, maxiter=_ITERATIONS)[0]
        except (RuntimeError, ValueError):
            continue
    residual = (table @ weights)[..., 0] - target
    steps = residual[:, :genes] * (scale / root) / -residual[:, -1:]
    return np.where(np.isfinite(steps).all(axis=-1, keepdims=True), steps, 0.0)
