"""No line and no targets: a link is to swing or turn so far, or a slider to travel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from fourbar import LinkageError
from fourbar.arrays import Reals
from fourbar.kernel import Body, Machine, Poses, Topology
from fourbar.kernel.machine import Reactions
from fourbar.kernel.passes import Load
from objectives.goals.goal import Goal, Meeting, slid

Range = Literal["swing", "coupler_rotation", "slide"]
_POSES = 73  # enough to see what rounding a length does to the range


@dataclass(frozen=True)
class MotionGoal(Goal):
    """Its measures say all that is asked, so nothing deviates as drawn. As built, the `range` may."""

    range: Range
    whole_turn: bool = False
    """Whether it is a crank's, with no part of the turn singled out as a stroke."""

    kind = "motion"
    measures = ()
    has_tracer = asked = False

    @property
    def dimension(self) -> Literal["length", "angle"]:
        return "length" if self.range == "slide" else "angle"

    @property
    def sweep(self) -> float | None:
        return 360.0 if self.whole_turn else None

    def body(self, topology: Topology) -> Body:
        """The one that turns, unless the range is a slide's."""
        return topology.output if self.range == "swing" else topology.coupler

    def output(self, poses: Poses) -> Reals:
        return slid(poses) if self.range == "slide" else np.degrees(poses.angle(self.body(poses.topology).name))

    def held(self, poses: Poses) -> Reactions:
        """Against the load that does a unit of work for each unit of `output`."""
        if self.range == "slide":
            return poses.pushed(1.0)
        return poses.held(loads=[Load(self.body(poses.topology).name, None, math.degrees(1))])

    def check_topology(self, topology: Topology) -> None:
        if self.range == "slide":
            _ = topology.slider
        elif self.range == "swing" and not topology.swings:
            raise LinkageError(f"a {topology.name} has no follower to swing; ask for a slide, or call a body output")

    def check_turn(self, input_turn: float) -> None:
        """Any stroke of a crank will do, as its swing is of the whole turn."""

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        return self

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        none = np.zeros((len(turn), 1))
        return Meeting(none, machine.poses, none, none)

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        poses = machine.move(turn[:, None] * np.linspace(0, 1, _POSES))
        return Meeting(designed, poses, np.ptp(self.output(poses), axis=-1, keepdims=True), 0 * designed)
