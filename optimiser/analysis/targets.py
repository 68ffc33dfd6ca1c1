"""A design's path, poses or function as shapes. The pictures and the drawings both ask here, so that they agree."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Indices, Points
from fourbar.mechanism import Mechanism
from fourbar.triangles import unit
from objectives.goals import FunctionGoal, PathGoal, PosesGoal
from optimiser.formatting.figures import degrees
from optimiser.results.design import Design

_MOST_NUMBERED = 12
_MOST_MARKED = 48  # more would merge into a thick line
_FRAME = np.array([0.45j, 0, 1, 0.75 + 0.1j, 1, 0.75 - 0.1j])  # an arrow along a body's x axis, and a stub along its y
_FRAME_PER_SIZE, _FRAME_PER_SPAN = 0.25, 0.12


@dataclass(frozen=True, eq=False)
class Sketch:
    """In the design's own coordinates. A line is an array of points."""

    points: Points
    """Where the tracer is to be; for a function, where the two pins are."""
    lines: tuple[Points, ...]
    """The outline of a path, the frame of each pose, or the sides of the two swings."""
    names: Mapping[str, complex]
    working: tuple[Points, ...]
    """Where the tracer, or the two pins, do go."""
    body: Points | None = None
    """Of poses: the frame that the coupler carries, at the start."""


def mechanism_of(design: Design) -> Mechanism:
    return Mechanism(design.machine, design.input_turn, design.is_crank, design.goal.has_tracer)


def spread_out(count: int, most: int) -> Indices:
    """Up to `most` indices at an even step from the first, and the last."""
    step = max(-(-(count - 1) // (most - 1)), 1)
    return np.append(np.arange(0, count - 1, step), count - 1)


def sketch(design: Design) -> Sketch:
    goal = design.goal
    if isinstance(goal, FunctionGoal):
        return _swings(design, goal)
    assert isinstance(goal, PathGoal | PosesGoal)
    points, working = np.array(goal.points), (design.poses(361).tracer,)
    # Of many points, a few numbers are enough to show the start and the direction.
    numbered = spread_out(len(goal), _MOST_NUMBERED if len(goal) <= _MOST_NUMBERED or goal.kind == "poses" else 5)
    if goal.closed and len(goal) > _MOST_NUMBERED:
        numbered = numbered[:-1]
    names = {str(index + 1): goal.points[index] for index in numbered}
    marked = points if len(goal) <= _MOST_MARKED else points[numbered]
    if isinstance(goal, PathGoal):
        return Sketch(marked, (np.append(points, points[: goal.closed]),), names, working)
    size = design.linkage.size
    frame = _FRAME * np.clip(_FRAME_PER_SPAN * goal.span, _FRAME_PER_SIZE * size / 2, _FRAME_PER_SIZE * size)
    frames = points[numbered, None] + frame * unit(np.radians(goal.angles))[numbered, None]
    coupler = np.sign(design.linkage.pin_b - design.linkage.pin_a)
    body = design.linkage.tracer + frame * coupler * unit(np.radians([design.followed().angle_offset or 0.0]))
    return Sketch(marked, tuple(frames), names, working, body)


def _swings(design: Design, goal: FunctionGoal) -> Sketch:
    """Each link is a pointer on a dial, which is marked at the pairs and named at its ends."""
    linkage, poses, (given, wanted) = design.linkage, design.poses(361), np.array(goal.pairs).T
    inputs = (linkage.pin_a - linkage.ground_a) * unit(goal.turns[0])
    followers = linkage.follower * unit(np.radians(wanted + (design.followed().angle_offset or 0.0)))
    points, lines, names = [], [], dict[str, complex]()
    for name, pivot, arms, angles in (
        ("in", linkage.ground_a, inputs, given),
        ("out", linkage.ground_b, followers, wanted),
    ):
        ends = [angles.argmin(), angles.argmax()]
        points.append(pivot + arms[spread_out(len(goal), _MOST_NUMBERED)])
        lines.append(pivot + np.insert(arms[ends], 1, 0))
        names |= {f"{name} {degrees(angles[end])}": complex(pivot + arms[end]) for end in ends}
    return Sketch(np.concatenate(points), tuple(lines), names, (poses.pin_a, poses.pin_b))
