"""Starts for poses: pairs of cranks, each from a point of the body that stays on a circle, or nearly.

Any point does through three poses. Those of four and of five are Burmester's; through more, they are fitted.
"""

from contextlib import suppress
from itertools import permutations

import numpy as np

from fourbar import InputError
from fourbar.arrays import Points, Reals, dot
from fourbar.synthesis.family import Position
from fourbar.synthesis.positions import burmester_pairs, cranks_turning
from objectives.goals import PosesGoal
from optimiser.search.plan import Plan
from optimiser.search.seeds.for_goal import GoalSeeder
from optimiser.search.seeds.placing import somewhere

_DRAWN = 4  # times the plan's number of starts, as most pairs of cranks meet the poses out of order
_SPREADS = np.log(0.05), np.log(1.5)  # of the scale: how far from the poses a crank is first tried
_STEPS, _DAMPING = 5, 1e-7  # of Gauss-Newton. Each crank takes some of them, so that not all end as the best few.


class PosesSeeder(GoalSeeder):
    goal: PosesGoal

    def constructed(self, budget: float, rng: np.random.Generator) -> Reals:
        course = self.goal.course
        positions = list(map(Position, course.points.tolist(), np.degrees(course.turns).tolist()))
        with suppress(InputError):  # Some poses single out no cranks, as when the body does not turn.
            if len(positions) == 5 and (cranks := burmester_pairs(positions)):
                pairs = np.array(list(permutations(cranks, 2)), complex).reshape(-1, 2, 2)
                return self._paired(pairs[:, 0], pairs[:, 1], "five-positions")
            if len(positions) == 4:
                found = np.column_stack(cranks_turning(positions, rng.uniform(-180, 180, int(budget)))[:2])
                inputs, followers = rng.choice(found, (2, _DRAWN * len(found)))
                return self._paired(inputs, followers, "four-positions")
        return super().constructed(budget, rng)

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        count = plan.screened
        cranks = map(self._cranks, self.homes(count, rng), self._pins(count, rng), (rng, rng))
        inputs, followers = [rng.choice(each, _DRAWN * count) for each in cranks]
        return [self._paired(inputs, followers, "circle-fit", count), rng.permutation(built)[:count]]

    def _pins(self, count: int, rng: np.random.Generator) -> Points:
        """For each pin, places in the first pose that are in its region, from the body's point; or else NaN."""
        model, found = self.model, np.full((2, count), np.nan, complex)
        for places, pin in zip(found, ("pin_a", "pin_b"), strict=True):
            if region := model.problem.poses and model.problem.poses.pins.get(pin):
                places[:] = somewhere(model, region.moved(model.frame.anchor), count, rng)
                places *= np.exp(1j * np.radians(self.goal.angles[0]))
            elif region := getattr(model.problem.space, pin):
                places[:] = somewhere(model, region, count, rng)
        return found

    def _cranks(self, homes: Points, places: Points, rng: np.random.Generator) -> Points:
        """Rows of a pin in the first pose and its pivot: at `places` and `homes`, where those are given."""
        course, count = self.goal.thinned.course, len(homes)
        spin, loose, free = np.exp(1j * course.turns), np.isnan(homes), np.isnan(places)
        scatter = np.exp(rng.uniform(*_SPREADS, (2, count))) * (rng.normal(size=(2, count, 2)) @ [1, 1j])
        pins, pivots = np.where(free, scatter[0], places), np.where(loose, course.points.mean() + scatter[1], homes)
        steps = np.where(loose, rng.integers(1, _STEPS + 1, count), _STEPS)
        for step in range(_STEPS):
            radii = course.points + spin * pins[:, None] - pivots[:, None]
            slopes = np.stack([radii * spin.conj() * free[:, None], -radii * loose[:, None]], axis=-1).view(float)
            errors = dot(radii, radii)[..., None] / 2
            slopes, errors = (each - each.mean(axis=1, keepdims=True) for each in (slopes, errors))
            transposed = slopes.transpose(0, 2, 1)
            change = np.linalg.solve(np.nan_to_num(transposed @ slopes) + _DAMPING * np.eye(4), transposed @ errors)
            change = change[..., 0].view(complex) * (step < steps)[:, None]
            pins, pivots = pins - change[:, 0], pivots - change[:, 1]
        return np.column_stack([pins, pivots])

    def _paired(self, inputs: Points, followers: Points, origin: str, most: int | None = None) -> Reals:
        """Rows for those whose input meets the poses in order within a turn; the `most` best proportioned."""
        course, (pin_a, ground_a), (pin_b, ground_b) = self.goal.thinned.course, inputs.T, followers.T
        cranks = course.points + np.exp(1j * course.turns) * pin_a[:, None] - ground_a[:, None]
        steps = np.angle(cranks[:, 1:] * cranks[:, :-1].conj())
        forward, back = ((way * steps % (2 * np.pi)).sum(axis=-1) for way in (1, -1))
        turn, joints = (
            np.where(forward < back, forward, -back),
            np.stack([ground_a, pin_a, pin_b, ground_b, 0 * pin_a], -1),
        )
        oversize = self.oversize(joints)
        usable = np.flatnonzero((np.abs(turn) < 2 * np.pi + 1e-9) & np.isfinite(oversize))
        best = usable[np.argsort(oversize[usable], kind="stable")[:most]]
        return self.rows(joints[best], turn[best], origin)
