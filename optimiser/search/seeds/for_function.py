"""Starts for a function, from Freudenstein's equation at Chebyshev spacing.

With the ground 1, an input a at angle θ and a follower c at ψ: cos(θ − ψ) = cos ψ / a − cos θ / c + k, which is linear
in its three coefficients. The angles at which the two links start are drawn at random.
"""

import numpy as np

from fourbar import triangles
from fourbar.arrays import Points, Reals, cross
from fourbar.kernel import Machine
from fourbar.triangles import close_dyad
from objectives.goals import FunctionGoal
from optimiser.search.model import genes
from optimiser.search.plan import Plan
from optimiser.search.seeds.for_goal import GoalSeeder
from optimiser.search.seeds.placing import lengths_of, scale_factor

_DRAWN = 4  # times the plan's number of starts, as most are badly proportioned
_CHEBYSHEV = (1 - np.cos(np.pi * (np.arange(7) + 0.5) / 7)) / 2  # at which least squares is nearly minimax
_RIDGE = 1e-10  # towards random coefficients, which settles them where there are only two pairs


class FunctionSeeder(GoalSeeder):
    goal: FunctionGoal

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        count, turns = _DRAWN * plan.screened, np.radians(self.goal.changes)
        chosen = np.unique(np.abs(turns[0] / turns[0, -1] - _CHEBYSHEV[:, None]).argmin(axis=-1))
        starts = rng.uniform(-np.pi, np.pi, (2, count, 1))
        theta, psi = starts + turns[:, None, chosen]
        basis = np.stack([np.cos(psi), -np.cos(theta), np.ones(psi.shape)], axis=-1)
        transposed = basis.transpose(0, 2, 1)
        wanted = transposed @ np.cos(theta - psi)[..., None] + _RIDGE * rng.normal(size=(count, 3, 1))
        first, second, k = np.linalg.solve(transposed @ basis + _RIDGE * np.eye(3), wanted)[..., 0].T
        crank, follower = 1 / first, 1 / second  # A negative length points the other way.
        coupler = np.sqrt(1 + crank**2 + follower**2 - 2 * crank * follower * k)
        pin_a, pin_b = crank * triangles.unit(starts[0, :, 0]), 1 + follower * triangles.unit(starts[1, :, 0])
        ground_b = np.ones(count, complex)
        pin_b = close_dyad(pin_a, ground_b, coupler, follower, np.sign(cross(1 - pin_a, pin_b - pin_a)))
        joints = self._scaled(np.stack([0 * pin_a, pin_a, pin_b, ground_b, pin_b], axis=-1), rng)
        best = np.argsort(self.oversize(joints), kind="stable")[: plan.screened]
        return [self.rows(joints[best], np.full(len(best), turns[0, -1]), "freudenstein")]

    def placed(self, rows: Reals, rng: np.random.Generator) -> Reals:
        strokes = self.model.evaluate(super().placed(rows, rng), 3).strokes
        return self.rows(self._scaled(strokes.joints, rng), strokes.turn, rows[:, genes.FAMILY])

    def _scaled(self, joints: Points, rng: np.random.Generator) -> Points:
        """As the targets on lengths ask, and between the homes of the pivots if they have any."""
        encoding = self.model.encoding
        joints = (joints - joints[:, :1]) / encoding.size(joints)[:, None]
        factor = scale_factor(self.model, np.ones(len(joints)), lengths_of(Machine(encoding.topology, joints)))
        factor = np.where(factor > 1e-3, factor, 0.5) * triangles.unit(rng.uniform(-np.pi, np.pi, len(joints)))
        first, second = self.homes(len(joints), rng)
        factor = np.where(
            np.isnan(second - first), factor, (second - first) / (ground := joints[:, encoding.pivots[1]])
        )
        origin = np.where(np.isnan(first), np.nan_to_num(second - factor * ground), first)
        return np.asarray(origin[:, None] + factor[:, None] * joints)
