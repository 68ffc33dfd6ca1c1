"""What the seeders of every goal but a line have in common."""

from abc import ABC, abstractmethod

import numpy as np

from fourbar import Linkage
from fourbar.arrays import Points, Reals
from objectives.goals import PlacesGoal
from objectives.goals.stretches import best_stretch
from optimiser.search.model.formulation import Model
from optimiser.search.plan import Plan
from optimiser.search.seeds.placing import somewhere

_AT_HOME = 0.7  # the share of starts that are made for a pivot somewhere in its region, where it has one


class GoalSeeder(ABC):
    def __init__(self, model: Model) -> None:
        self.model, self.goal = model, model.conditions.goal

    def constructed(self, budget: float, rng: np.random.Generator) -> Reals:
        return np.empty((0, self.model.width))

    @abstractmethod
    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]: ...

    def placed(self, rows: Reals, rng: np.random.Generator) -> Reals:
        return self.model.layout.fitted(rows)

    def towards(self, joints: Points, half_turn: Reals) -> Points:
        """By the rigid motion that fits its curve best to the points, taken evenly along the stroke."""
        refit, goal = self.model.refit, self.goal.thinned
        if refit is None or not isinstance(goal, PlacesGoal):
            return joints
        drawn = self.model.encoding.move(joints, 2 * half_turn[:, None] * goal.course.progress).tracer
        wanted, bolted = goal.course.points, "position" in refit.held
        centre, place = (
            (joints[:, [refit.pivot]],) * 2 if bolted else (drawn.mean(axis=-1, keepdims=True), wanted.mean())
        )
        turn = np.sign(((wanted - place) * np.conj(drawn - centre)).sum(axis=-1, keepdims=True))
        return np.asarray((joints - centre) * (1 if "rotation" in refit.held else turn) + place)

    def stroke_of(self, linkage: Linkage) -> tuple[Linkage, float]:
        return best_stretch(self.model.problem.conditions.goal, linkage) or (linkage, 1.0)

    def homes(self, count: int, rng: np.random.Generator) -> Points:
        """For each ground pivot, places in its region; NaN for a start that is to put it anywhere."""
        space, homes = self.model.problem.space, np.full((2, count), np.nan, complex)
        for home, own in zip(homes, (space.ground_a, space.ground_b), strict=True):
            if region := own or space.pivots or space.stowed or space.envelope:
                chosen = (rng.random(count) < _AT_HOME) | (region.point is not None)
                home[chosen] = somewhere(self.model, region, chosen.sum(), rng)
        return homes

    def rows(self, joints: Points, turn: Reals, origin: str | Reals) -> Reals:
        """For linkages that are posed at the start."""
        return self.model.rows(joints, turn / 2, turn / 2, origin)

    def oversize(self, joints: Points) -> Reals:
        """The factor by which each is beyond the limits on size and proportions; 1 if it is within them."""
        model, encoding = self.model, self.model.encoding
        size = model.limits["size"].max if "size" in model.limits else None
        most = size / model.frame.scale if size else np.inf
        factor = np.maximum(encoding.size(joints) / most, 1)
        factor *= np.maximum(encoding.link_ratio(joints) / model.max_link_ratio, 1)
        return np.asarray(np.nan_to_num(factor, nan=np.inf))
