"""A dwell: the output is to stand still while the crank turns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from fourbar import LinkageError
from fourbar.arrays import Points, Reals, dot
from fourbar.dwell.dyads import DwellKind
from fourbar.kernel import GROUND, Machine, Poses, Topology
from fourbar.kernel.passes import Load
from fourbar.kernel.steps import RPP
from objectives.goals.goal import Goal, Meeting
from objectives.sampling import nodes


@dataclass(frozen=True)
class DwellGoal(Goal):
    """The output is the angle of the body `output` in degrees, or for a slider its slide. It may rest anywhere."""

    dyad: DwellKind
    turn: float
    """Of the crank during the dwell, in signed degrees."""
    travel: float
    """The range that the output is to have over the cycle."""

    kind = "dwell"
    measures = ("deviation", "travel")

    @property
    def dimension(self) -> Literal["length", "angle"]:
        return "length" if self.dyad == "slider" else "angle"

    @property
    def senses(self) -> tuple[int, ...]:
        return (int(math.copysign(1, self.turn)),)

    @property
    def sweep(self) -> float:
        return abs(self.turn)

    @property
    def tables(self) -> dict[str, Any]:
        return {self.kind: {"kind": self.dyad, "length": self.turn, "travel": self.travel}}

    def whole(self, stroke: float) -> float:
        return self.travel

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        return replace(self, travel=self.travel / scale) if self.dyad == "slider" else self

    def check_topology(self, topology: Topology) -> None:
        if "output" not in topology.step_of:
            raise LinkageError(
                "no body is called output; give that name to the one that is to rest, or leave [dwell] out and "
                "add a dyad to a four-bar with `fourbar dwell`"
            )
        if _is_yoke(topology) != (self.dyad == "slider"):
            does, kind = ("slides", '"slider"') if _is_yoke(topology) else ("turns", '"slotted" or "pinned"')
            raise LinkageError(f"its output {does}; write kind = {kind} under [dwell]")

    def output(self, poses: Poses) -> Reals:
        """From where it is in the first pose."""
        body = poses.topology.output
        if self.dyad != "slider":
            return np.degrees(poses.angle(body.name))
        track = poses[body.points[0]]
        return dot(track - track[..., :1], _guide(poses))

    def load(self, poses: Poses) -> Load:
        """The one that does a unit of work for each unit of `output`."""
        body = poses.topology.output
        if self.dyad != "slider":
            return Load(body.name, None, math.degrees(1))
        return Load(body.name, poses[body.points[0]], _guide(poses))

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        return self.meet_as_built(machine, turn, turn[:, None] * nodes(samples))

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        poses = machine.move(designed)
        return Meeting(designed, poses, self.errors(poses), np.zeros(designed.shape))

    def errors(self, poses: Poses) -> Reals:
        output = self.output(poses)
        return np.asarray(output - output.mean(axis=-1, keepdims=True))


def _is_yoke(topology: Topology) -> bool:
    step = topology.step_of["output"]
    return isinstance(step, RPP) and topology.carriers[step.guides[0].point] == GROUND


def _guide(poses: Poses) -> Points:
    yoke = poses.topology.step_of["output"]
    assert isinstance(yoke, RPP)
    return yoke.guides[0].direction(poses.tracks)[..., :1]
