"""Starts where nothing is followed: random linkages of any kind that can make their strokes."""

import numpy as np

from fourbar import Linkage
from fourbar.arrays import Reals
from optimiser.search.model import genes
from optimiser.search.plan import Plan
from optimiser.search.seeds.for_function import FunctionSeeder
from optimiser.search.seeds.growing import random_machines
from optimiser.search.seeds.placing import with_sweep

_DRAWN = 4  # times the plan's number of starts, as many jam


class MotionSeeder(FunctionSeeder):
    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        turning = np.zeros((_DRAWN * plan.screened, self.model.width))
        turning[:, genes.HALF_TURN] = rng.uniform(-np.pi, np.pi, len(turning)) * rng.random(len(turning))
        points, turn = random_machines(self.model, 2 * with_sweep(self.model, turning)[:, genes.HALF_TURN], rng)
        points = self._scaled(points, rng)
        best = np.argsort(self.oversize(points), kind="stable")[: 2 * plan.screened]
        return [self.rows(points[best], turn[best], "random")]

    def stroke_of(self, linkage: Linkage) -> tuple[Linkage, float]:
        return linkage, self.goal.sweep or 1.0
