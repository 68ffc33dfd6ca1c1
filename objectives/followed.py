"""How one linkage meets each target of a goal, for people to read."""

from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine
from objectives.goals import FunctionGoal, Goal, PlacesGoal, PosesGoal
from objectives.sampling import EXACT_SAMPLES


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


def followed(machine: Machine, input_turn: float, goal: Goal, input_turns: tuple[float, ...] = ()) -> Followed:
    """For a linkage posed at the first target. `input_turns` is the timing that it has chosen, if any."""
    timing = np.radians([input_turns]) if input_turns else None
    met = goal.meet(
        machine[None].mapped(lambda points: points - goal.origin), np.radians([input_turn]), EXACT_SAMPLES, None, timing
    )
    distances = np.abs(met.errors[0]) if isinstance(goal, PlacesGoal) else None
    angles, offset = met.errors if distances is None else met.angles, None
    if angles is not None:
        angles = angles[0] - (angles.max() + angles.min()) / 2
        if isinstance(goal, PosesGoal):
            offset = (
                goal.angles[0]
                + angles[0]
                - np.angle(machine.topology.coupler.direction(met.poses.tracks), deg=True)[0, 0]
            )
        else:
            assert isinstance(goal, FunctionGoal)
            offset = (
                np.angle(machine.topology.output.direction(machine.start), deg=True)[0] - angles[0] - goal.pairs[0][1]
            )
        offset = float((offset + 180) % 360 - 180)
    return Followed(np.degrees(met.turns[0]), met.poses.tracer[0] + goal.origin, distances, angles, offset)
