"""A straight line: the goal where no other is given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from fourbar import Line, LinkageError
from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine, Poses
from objectives.goals.goal import Goal, Meeting
from objectives.sampling import nodes
from objectives.strip import narrowest_strip

_ROUNDING = 1e-6  # of the stroke: a step back that does not count


class TurnsBackError(LinkageError):
    """The tracer does, along the line."""


@dataclass(frozen=True)
class LineGoal(Goal):
    """The x axis of each stroke's own frame. That lies on the line of the conditions, or else on the best one."""

    kind = "line"
    measures = ("deviation", "stroke", "end_deviation", "lift", "step_height", "overtravel")

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        return self

    def frame(self, tracer: Points, anchor: Points, line: Line | None) -> tuple[Points, Points]:
        if line is None:
            return narrowest_strip(tracer)[:2]
        return line.point - anchor, np.where((tracer[:, -1] / line.direction).real < 0, -1, 1) * line.direction

    def output(self, poses: Poses) -> Reals:
        return np.asarray(poses.tracer.real - poses.tracer.real[..., :1])

    def check_path(self, tracer: Points) -> None:
        travel = tracer.real
        if (np.maximum.accumulate(travel) - travel).max() > _ROUNDING * (travel[-1] - travel[0]):
            raise TurnsBackError(
                "the tracer turns back within the stroke; shorten input_turn or start from another pose"
            )

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        return self.meet_as_built(machine, turn, turn[:, None] * nodes(samples))

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        poses = machine.move(designed)
        return Meeting(designed, poses, 1j * poses.tracer.imag, np.ones(designed.shape))


LINE = LineGoal()
