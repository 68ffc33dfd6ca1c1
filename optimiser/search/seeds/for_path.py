"""Starts for a path: random four-bars, each placed, turned, scaled and given its tracer by one least-squares solve.

For given links and timing, the tracer is origin + s·pin_a + w·(the coupler's direction), which is linear in all three.
"""

import numpy as np

from fourbar import motion, triangles
from fourbar.arrays import Points, Reals
from fourbar.kernel import TRACER, Machine
from fourbar.triangles import transmission_cosine
from objectives.goals import PlacesGoal
from objectives.goals.stretches import free_turn
from optimiser.search.model import genes
from optimiser.search.plan import Plan
from optimiser.search.seeds.for_goal import GoalSeeder
from optimiser.search.seeds.random_links import CRANK_ROCKERS, random_links

_DRAWN, _KEPT = 5, 0.5  # times the plan's number of starts
_RETIMINGS, _CHORDS = 2, 16
_LEAST_SHARE = 0.1  # of the turn that the input is free to make
_TRANSMISSION_SLACK = 0.6  # of the limit: settling mends that much
_OVERSIZE_POWER = 3  # steep, as a shape fits better the larger it may be
_SMALL_POWER = 3.5  # the most by which size counts against misfit: each task seeds its own part of a front
_CRANK_ROCKERS_IF_SMALL = 0.4  # A drag link swings its tracer right round, and so draws the most for its size.
_PLACED_ANEW = 0.5  # of offspring


class PathSeeder(GoalSeeder):
    goal: PlacesGoal

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        model, count = self.model, _DRAWN * plan.screened
        small = any(each.measure.name == "size" for each in model.objectives)
        links = random_links(model, count, rng, _CRANK_ROCKERS_IF_SMALL if small else CRANK_ROCKERS)
        dimensions = np.hstack([links, np.zeros((count, 2))])
        joints = motion.assembled(dimensions, rng.uniform(-np.pi, np.pi, count), rng.choice([-1.0, 1.0], count))
        sense = rng.choice([-1, 1], count)
        free = np.minimum(free_turn(joints, sense[:, None]), 2 * np.pi)
        turn = sense * (np.radians(self.goal.sweep) if self.goal.sweep else free * rng.uniform(_LEAST_SHARE, 1, count))
        whole = np.full(count, 2 * np.pi) if model.conditions.drive == "crank" else turn
        gap = np.abs(motion.move(joints, whole[:, None] * np.linspace(0, 1, _CHORDS + 1)).pin_a - joints[:, 3:4])
        cosine = transmission_cosine(gap * gap, dimensions[:, 2:3], dimensions[:, 3:4])
        least = np.radians(_TRANSMISSION_SLACK * (model.limits["transmission"].min or 0.0))
        sound = np.abs(cosine).max(axis=-1) < np.cos(least)
        joints, misfit = self._fitted(joints[sound], turn[sound], rng)
        merits = misfit * self.oversize(joints) ** _OVERSIZE_POWER
        if small and model.deviation_index is None:  # Any near enough will do.
            enough = model.max_deviation * len(self.goal.thinned) ** 0.5
            merits = np.maximum(merits, enough) * model.encoding.size(joints)
        elif small:
            merits *= model.encoding.size(joints) ** (_SMALL_POWER * rng.random())
        best = np.argsort(merits)[: int(_KEPT * plan.screened)]
        return [self.rows(joints[best], turn[sound][best], "least-squares")]

    def placed(self, rows: Reals, rng: np.random.Generator) -> Reals:
        rows, anew = super().placed(rows, rng), rng.random(len(rows)) < _PLACED_ANEW
        if anew.any():
            strokes = self.model.evaluate(rows[anew], 3).strokes
            joints, _ = self._fitted(strokes.joints - strokes.joints[:, :1], strokes.turn, rng)
            rows[anew] = self.rows(joints, strokes.turn, rows[anew, genes.FAMILY])
        return rows

    def _fitted(self, joints: Points, turn: Reals, rng: np.random.Generator) -> tuple[Points, Reals]:
        """Shapes with ground_a at 0, laid on the path; and how badly each fits."""
        goal, count, encoding = self.goal.thinned, len(joints), self.model.encoding
        shapes = Machine(encoding.topology, joints)
        progress, homes = goal.course.progress, self.homes(count, rng).T
        if goal.input_turns and goal.sweep:
            shares = np.divide(goal.input_turns, goal.sweep)
        else:  # Points are often given at even steps of time, and as often at even steps along the path.
            steady = np.linspace(0, 1, len(goal), endpoint=not goal.closed)
            shares = steady + rng.random((count, 1)) * (progress - steady)
        # A pivot that has a home is one more equation.
        pivots = np.stack([np.ones((count, 2)), joints[:, encoding.pivots], np.zeros((count, 2))], axis=-1)
        pivots *= np.isfinite(homes)[..., None]
        wanted = np.hstack([np.broadcast_to(goal.course.points, (count, len(goal))), np.nan_to_num(homes)])[..., None]

        def solved(shares: Reals) -> tuple[Points, Reals]:
            basis = np.concatenate([_basis(shapes, turn[:, None] * shares), pivots], axis=1)
            adjoint = basis.conj().transpose(0, 2, 1)
            factors = np.linalg.solve(np.nan_to_num(adjoint @ basis) + 1e-9 * np.eye(3), adjoint @ wanted)
            errors = (basis @ factors - wanted)[..., 0]
            if lever := goal.course.lever:  # The body of poses must turn with them too.
                turned = basis[:, : len(goal), 2] * triangles.unit(-goal.course.turns)
                errors = np.hstack([errors, max(lever, goal.span) * np.angle(turned / turned.mean(-1, keepdims=True))])
            return factors, np.linalg.norm(errors, axis=-1)

        factors, misfit = solved(shares)
        if not goal.input_turns:  # Each point is met where as much of the tracer's own path has gone.
            along = _basis(shapes, turn[:, None] * np.linspace(0, 1, _CHORDS + 1))
            for _ in range(_RETIMINGS):
                again, nearer = solved(_shares_at(progress, (along @ factors)[..., 0]))
                factors, misfit = np.where((nearer < misfit)[:, None, None], again, factors), np.fmin(nearer, misfit)
        origin, scale, arm = factors.transpose(1, 0, 2)
        placed = origin + scale * joints
        body, column = encoding.topology.coupler, encoding.topology.columns.index
        placed[:, column(TRACER)] = placed[:, column(body.points[0])] + (arm * body.direction(shapes.start))[:, 0]
        return placed, misfit


def _basis(shapes: Machine, turns: Reals) -> Points:
    poses, body = shapes.move(turns), shapes.topology.coupler
    return np.stack([np.ones(poses.tracer.shape), poses[body.points[0]], body.direction(poses.tracks)], axis=-1)


def _shares_at(progress: Reals, paths: Points) -> Reals:
    """Of each path's samples, at these shares of its length."""
    gone = np.cumsum(np.nan_to_num(np.abs(np.diff(paths, prepend=paths[:, :1]))) + 1e-12, axis=-1)
    starts = 2 * np.arange(len(paths))[:, None]  # They are laid end to end, so that one interpolation serves all.
    shares = np.tile(np.linspace(0, 1, paths.shape[-1]), len(paths))
    return np.asarray(np.interp(starts + progress, (starts + gone / gone[:, -1:]).ravel(), shares))
