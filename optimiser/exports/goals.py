"""What each kind of goal puts in an export: a drawing's target, a table's columns, and a problem's tables."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from fourbar import Line, LinkageError, Poses
from fourbar.arrays import Points, Reals, as_xy
from objectives import measure_stroke
from objectives.goals import MotionGoal
from optimiser.analysis.cycle import from_rest, function_rates, function_values, guided_angle, steady_rates
from optimiser.analysis.targets import Sketch, sketch
from optimiser.results.design import Design

Columns: TypeAlias = dict[str, Reals]


class Motion(NamedTuple):
    """The rows of a table."""

    poses: Poses
    turns: Reals
    """Of the input, in degrees."""
    sense: Reals
    """In which the input is then turning."""

    def of_tracer(self, **more: Reals) -> tuple[Columns, Columns]:
        """Where it is, with any more columns of that sort; and its rates."""
        velocity, acceleration = steady_rates(self.poses, self.sense)
        places = xy_columns("", self.poses.tracer) | {"input_turn": self.turns} | more
        return places, xy_columns("velocity_", velocity) | xy_columns("acceleration_", acceleration)


def xy_columns(prefix: str, points: Points) -> Columns:
    return {f"{prefix}x": points.real, f"{prefix}y": points.imag}


def _along_line(design: Design, motion: Motion) -> tuple[Columns, Columns]:
    local = design.line.local(motion.poses.tracer)
    return motion.of_tracer(travel=local.real - local[0].real, offset=local.imag)


def _output_rates(design: Design, motion: Motion) -> Columns:
    poses, _, sense = motion
    return dict(zip(("velocity", "acceleration"), function_rates(design.goal, poses, sense), strict=True))


def _of_follower(design: Design, motion: Motion) -> tuple[Columns, Columns]:
    poses, turns, _ = motion
    return function_values(design, poses, turns) | {"input_turn": turns}, _output_rates(design, motion)


def _of_range(design: Design, motion: Motion) -> tuple[Columns, Columns]:
    poses, turns, _ = motion
    return {"input_turn": turns, "output": design.goal.output(poses)}, _output_rates(design, motion)


def _range_asked(design: Design) -> dict[str, Any]:
    assert isinstance(design.goal, MotionGoal)
    return {"targets": {design.goal.range: {"min": float(f"{0.99 * design.measures[design.goal.range]:.3g}")}}}


def _with_output(design: Design, motion: Motion) -> tuple[Columns, Columns]:
    return motion.of_tracer(output=from_rest(design, motion.turns))


def _line_if_given(design: Design) -> dict[str, Any]:
    """The design's line, unless it is simply the best line for the stroke."""
    try:
        free = measure_stroke(design.machine, design.input_turn)[0]["deviation"]
    except LinkageError:  # The tracer goes forwards along the given line only.
        free = math.inf
    if math.isclose(free, design.deviation, rel_tol=1e-6, abs_tol=1e-12 * design.size):
        return {}
    start, end = as_xy(design.line.point + design.line.direction * design.line.local(design.poses(2).tracer).real)
    return {"line": {"start": start.tolist(), "end": end.tolist()}}


class Shown(NamedTuple):
    columns: Callable[[Design, Motion], tuple[Columns, Columns]]
    target: Callable[[Design], Line | Sketch] = sketch
    tables: Callable[[Design], dict[str, Any]] = lambda design: design.goal.tables
    """Of a problem that reads back with the design's own figures."""
    title: str = "Linkage"
    """Where the problem has no name."""


SHOWN = {
    "line": Shown(_along_line, lambda design: design.line, _line_if_given, "Straight-line linkage"),
    "path": Shown(lambda _, motion: motion.of_tracer()),
    "poses": Shown(lambda design, motion: motion.of_tracer(angle=guided_angle(design, motion.poses))),
    "function": Shown(_of_follower),
    "dwell": Shown(_with_output, title="Dwell linkage"),
    "motion": Shown(_of_range, tables=_range_asked),
}
