"""Starts for a slider or a six-bar: its closed forms, and random machines with their best tracers."""

from contextlib import suppress

import numpy as np

from fourbar import InputError
from fourbar.arrays import Points, Reals
from fourbar.kernel import TRACER, Machine
from fourbar.synthesis.least_squares import straightest_tracer
from fourbar.synthesis.table import MACHINES
from fourbar.topologies import kind_of
from objectives.goals import FunctionGoal
from objectives.goals.goal import slid
from optimiser.search.model import genes
from optimiser.search.plan import Plan
from optimiser.search.seeds.for_function import FunctionSeeder
from optimiser.search.seeds.for_line import FITTED_AT, LineSeeder, expanded, half_turns, plausible
from optimiser.search.seeds.for_path import PathSeeder
from optimiser.search.seeds.growing import random_machines
from optimiser.search.seeds.members import parameters
from optimiser.search.seeds.placing import placed, randomly_oriented, with_sweep

_DRAWN = 8  # times the plan's number of starts, as most are unsound
_CONSTRUCTED, _HALF_TURN = 0.25, 0.4  # of the budget and of the starts, for closed forms; and radians for their strokes
_OVERSIZE_POWER = 3  # steep, as a shape fits better the larger it may be


class AnyLineSeeder(LineSeeder):
    def constructed(self, budget: float, rng: np.random.Generator) -> Reals:
        model, topology = self.model, self.model.encoding.topology
        rows = [np.empty((0, model.width))]
        for name in model.problem.search.families or MACHINES:
            if (family := MACHINES.get(name)) is None or family.mechanism != kind_of(topology):
                continue
            found: list[Machine] = []
            for draw in rng.random((int(_CONSTRUCTED * budget), len(family.parameters))):
                with suppress(InputError):
                    found += [made.machine for made in family.construct(**parameters(family, draw))]
            if points := [each.points for each in found if each.topology == topology]:
                rows.append(model.rows(np.array(points), np.zeros(len(points)), np.full(len(points), _HALF_TURN), name))
        return np.concatenate(rows)

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        model, families = self.model, self.model.problem.search.families
        parts = [expanded(model, each, int(_CONSTRUCTED * plan.screened), rng) for each in (given, built) if len(each)]
        if families and "least-squares" not in families:
            return parts
        turning = np.zeros((_DRAWN * plan.screened, model.width))
        turning[:, genes.HALF_TURN] = half_turns(len(turning), rng)
        points, turn = random_machines(model, 2 * with_sweep(model, turning)[:, genes.HALF_TURN], rng)
        topology, turns = model.encoding.topology, turn[:, None] * (1 + FITTED_AT) / 2
        points[:, topology.columns.index(TRACER)] = straightest_tracer(Machine(topology, points, smooth=False), turns)
        rows = model.rows(points, turn / 2, turn / 2, "least-squares")
        rows = rows[plausible(model, rows)][: 2 * plan.screened]
        return [*parts, placed(model, randomly_oriented(model, rows, rng), rng)]


class AnyPlacesSeeder(PathSeeder):
    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        turn = np.radians(self.goal.sweep or np.nan) * rng.choice([-1, 1], 2 * _DRAWN * plan.screened)
        points, turn = random_machines(self.model, turn, rng)
        points, misfit = self._fitted(points, turn, rng)
        best = np.argsort(misfit * self.oversize(points) ** _OVERSIZE_POWER)[: plan.screened // 2]
        return [self.rows(points[best], turn[best], "least-squares")]


class AnyOutputSeeder(FunctionSeeder):
    """For a function or a dwell."""

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        turn = np.full(_DRAWN * plan.screened, self.goal.senses[0] * np.radians(self.goal.sweep))
        points, turn = random_machines(self.model, turn, rng)
        points = self._scaled(points, rng)
        best = np.argsort(self.oversize(points), kind="stable")[: 3 * plan.screened]
        return [self.rows(points[best], turn[best], "random")]

    def _scaled(self, joints: Points, rng: np.random.Generator) -> Points:
        """A slide's travel sets the scale, and which way its slot points."""
        joints, goal, topology = super()._scaled(joints, rng), self.goal.thinned, self.model.encoding.topology
        if not (isinstance(goal, FunctionGoal) and goal.travel):
            return joints
        turns, wanted = goal.changes if goal.names[0] == "input" else goal.changes[::-1]
        moved = slid(Machine(topology, joints, smooth=False).move(np.radians(turns)))
        factor = ((moved @ wanted) / np.square(moved).sum(axis=-1))[:, None]
        pin, aim = (topology.columns.index(name) for name in (topology.slider.point, topology.slider.aim))
        joints[:, aim] = joints[:, pin] + np.sign(factor[:, 0]) * (joints[:, aim] - joints[:, pin])
        return np.asarray(joints[:, :1] + np.abs(factor) * (joints - joints[:, :1]))
