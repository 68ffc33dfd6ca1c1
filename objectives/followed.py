"""How a linkage meets each target of a goal, for people to read."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine
from objectives.goals import Goal, ToSlide
from objectives.sampling import EXACT_SAMPLES, centred


@dataclass(frozen=True, eq=False)
class Followed:
    """Each array has an entry for each target. Angles are degrees."""

    input_turns: Reals
    """Signed, from the start of the stroke."""
    tracer: Points
    """Where it is then."""
    distances: Reals | None
    """Of the tracer from each point; None for a function."""
    angle_errors: Reals | None
    """The body's angle, or the follower's, less the one asked for; None for a path."""
    angle_offset: float | None
    """Of poses: the body's angle less the coupler's, from pin_a to pin_b. Of a function: the follower's angle from the
    x axis, less the one in the table."""
    slide_errors: Reals | None = None
    """Of a function whose output is a slide: its place less the one asked for, once its zero is set for the best."""

    @property
    def output_errors(self) -> Reals | None:
        return self.angle_errors if self.slide_errors is None else self.slide_errors


def followed(machines: Machine, turns: Reals, goal: Goal, timing: Reals | None = None) -> list[Followed]:
    """For a batch that is posed at the first target, with its turns and any timing of its own in radians."""
    met = goal.meet(machines.mapped(lambda points: points - goal.origin), turns, EXACT_SAMPLES, None, timing)
    absent: Iterable[Any] = repeat(None)
    distances, angles, offsets = np.abs(met.errors) if goal.has_place else absent, absent, absent
    if guided := goal.guided(machines.topology):
        angles = errors = centred(met.errors if met.angles is None else met.angles)
        shift = guided.first + errors[:, 0] - np.angle(guided.body.direction(met.poses.tracks)[:, 0], deg=True)
        offsets = ((guided.sense * shift + 180) % 360 - 180).tolist()
    slides = centred(met.errors) if isinstance(goal, ToSlide) else absent
    return list(
        map(Followed, np.degrees(met.turns), met.poses.tracer + goal.origin, distances, angles, offsets, slides)
    )
