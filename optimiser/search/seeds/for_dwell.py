"""Starts for a dwell: of many random cranks, those that are the straightest or roundest for their lift, with dyads."""

from dataclasses import replace
from typing import cast

import numpy as np

from fourbar import Linkage, motion, triangles
from fourbar.arrays import Points, Reals
from fourbar.dwell import dwell_start
from fourbar.dwell.sketching import wobble_and_lift
from fourbar.kernel import Machine
from fourbar.triangles import transmission_cosine
from objectives.goals import DwellGoal
from optimiser.search.model import genes
from optimiser.search.model.dwell_six_bar import DwellSixBar
from optimiser.search.model.formulation import Model
from optimiser.search.plan import Plan
from optimiser.search.seeds.for_goal import GoalSeeder
from optimiser.search.seeds.placing import lengths_of, scale_factor

_DRAWN, _SKETCHED = 8, 0.25  # times the plan's number of starts: four-bars, and those of them that get a dyad
_LONGEST, _ARMS = 5.0, 6.0  # in shortest links: the others, and how far out a tracer is drawn
_LEANING = 0.95  # the cosine of a transmission angle from which a solve can still recover


class DwellSeeder(GoalSeeder):
    goal: DwellGoal

    def __init__(self, model: Model) -> None:
        assert isinstance(model.encoding, DwellSixBar)
        self.model, self.encoding = model, model.encoding
        self.goal = replace(cast(DwellGoal, model.conditions.goal), dyad=self.encoding.goal.dyad)

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        cranks = _cranks(_DRAWN * plan.screened, rng)
        wobble, lift = wobble_and_lift(cranks, np.radians(self.goal.turn), self.goal.dyad)
        best = np.argsort(wobble / lift, kind="stable")[: round(_SKETCHED * plan.screened)]
        points = self._with_dyads(cranks[best], rng)
        points = self._beside(points, given, rng) if len(given) else self._scaled(points, lift[best], rng)
        return [self._rows(points, "random")]

    def placed(self, rows: Reals, rng: np.random.Generator) -> Reals:
        four_bars = self.model.evaluate(super().placed(rows, rng), 3).strokes.joints[:, :5]
        return self._rows(self._with_dyads(four_bars, rng), rows[:, genes.FAMILY])

    def stroke_of(self, linkage: Linkage) -> tuple[Linkage, float]:
        return linkage.turned(dwell_start(linkage, self.goal.turn, self.goal.dyad)), self.goal.turn

    def _with_dyads(self, four_bars: Points, rng: np.random.Generator) -> Points:
        return self.encoding.with_dyads(four_bars, rng.choice([-1.0, 1.0], (len(four_bars), 1)))

    def _rows(self, points: Points, origin: str | Reals) -> Reals:
        return self.rows(points, np.full(len(points), np.radians(self.goal.turn)), origin)

    def _beside(self, points: Points, given: Reals, rng: np.random.Generator) -> Points:
        """Each where a given one is: at its size on its ground link, or else on the chord of its dwell."""
        like = self.model.evaluate(given[rng.integers(len(given), size=len(points))], 3).strokes
        own, theirs = motion.move(points, np.radians([0, self.goal.turn])).tracer, like.poses.tracer[:, ::2]
        heading = np.sign(like.joints[:, 3:4] - like.joints[:, :1])
        grounded = (
            like.joints[:, :1] + points * heading * (motion.size_of(like.joints) / motion.size_of(points))[:, None]
        )
        on_chord = theirs[:, :1] + (points - own[:, :1]) * np.diff(theirs) / np.diff(own)
        may_move = genes.START in self.model.layout.placing_genes
        return np.asarray(np.where(may_move & (rng.random((len(points), 1)) < 0.5), on_chord, grounded))

    def _scaled(self, points: Points, lift: Reals, rng: np.random.Generator) -> Points:
        """As the targets on lengths or a slider's travel ask, and on the homes of any two pivots that have them."""
        model, each = self.model, np.arange(len(points))
        size = Machine(model.encoding.topology, points).scale
        factor = scale_factor(
            model, np.ones(len(points)), lengths_of(Machine(model.encoding.topology, points / size[:, None]))
        )
        factor = self.goal.travel / lift if self.goal.dyad == "slider" else np.where(factor > 1e-3, factor, 0.5) / size
        homes, pivots = [*self.homes(len(points), rng)], [0, 3]
        if model.problem.dwell and model.problem.dwell.pivot:
            homes.append(model.frame.points_in(np.full(len(points), complex(*model.problem.dwell.pivot))))
            pivots.append(model.encoding.topology.columns.index("output_pivot"))
        order = np.argsort(np.isnan(homes), axis=0, kind="stable")[:2]
        (first, second), (tail, head) = np.array(homes)[order, each], points[each, np.array(pivots)[order]]
        turned = factor * triangles.unit(rng.uniform(-np.pi, np.pi, len(points)))
        factor = np.where(np.isnan(second), turned, (second - first) / (head - tail))
        return np.asarray(np.nan_to_num(first)[:, None] + factor[:, None] * (points - tail[:, None]))


def _cranks(count: int, rng: np.random.Generator) -> Points:
    """Of so many random four-bars, those that turn."""
    dimensions = np.hstack([rng.uniform(1, _LONGEST, (count, 4)), rng.uniform(-_ARMS, _ARMS, (count, 2))])
    # The shortest link is the crank; or in one of four the ground, so that both cranks turn.
    dimensions[np.arange(count), np.resize([0, 1, 1, 1], count)] = 1
    ground, crank, coupler, follower = dimensions[:, :4].T[..., None]
    turning = np.abs(transmission_cosine(np.square(ground + crank * [-1, 1]), coupler, follower)) < _LEANING
    angles, sides = rng.uniform(0, 2 * np.pi, count), rng.choice([-1.0, 1.0], count)
    return np.asarray(motion.assembled(dimensions, angles, sides)[turning.all(axis=1)])
