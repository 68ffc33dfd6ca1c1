"""How one linkage meets each target of a goal, for people to read."""

from dataclasses import dataclass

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


def followed(machine: Machine, input_turn: float, goal: Goal, input_turns: tuple[float, ...] = ()) -> Followed:
    """For a linkage posed at the first target. `input_turns` is the timing that it has chosen, if any."""
    timing = np.radians([input_turns]) if input_turns else None
    met = goal.meet(
        machine[None].mapped(lambda points: points - goal.origin), np.radians([input_turn]), EXACT_SAMPLES, None, timing
    )
    distances, angles, offset = np.abs(met.errors[0]) if goal.has_place else None, None, None
    if guided := goal.guided(machine.topology):
        angles = (met.errors if met.angles is None else met.angles)[0]
        angles = centred(angles)
        shift = guided.first + angles[0] - np.angle(guided.body.direction(met.poses.tracks), deg=True)[0, 0]
        offset = float((guided.sense * shift + 180) % 360 - 180)
    slides = centred(met.errors[0]) if isinstance(goal, ToSlide) else None
    return Followed(np.degrees(met.turns[0]), met.poses.tracer[0] + goal.origin, distances, angles, offset, slides)
