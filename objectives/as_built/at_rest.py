"""The wobble of a dwell's output."""

import numpy as np

from fourbar.arrays import Indices, Reals
from fourbar.kernel import Machine, Poses
from fourbar.kernel.machine import Reactions
from objectives.as_built.at_targets import OutputAngle
from objectives.dwelling import goal_of, half_range
from objectives.sampling import nodes


class Wobble(OutputAngle):
    """Half its range, in the output's unit. A build may rest elsewhere than its design."""

    rough_samples = 49

    @property
    def amplification(self) -> Reals:
        """For a unit force where the output is driven."""
        poses, goal = self.strokes.poses, goal_of(self.strokes)
        if goal.dimension == "length":
            return self.slack
        pivot, driven, *_ = poses.topology.output.outline
        return np.asarray(np.radians(self.slack) * np.abs(poses[driven] - poses[pivot]))

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        poses = built.move(self.strokes.turn[rows, None] * nodes(samples))
        slack = clearance * self._twisted(poses).amplification if clearance.any() else 0.0
        return np.asarray(half_range(goal_of(self.strokes).errors(poses), slack).max(axis=-1))

    def _twisted(self, poses: Poses) -> Reactions:
        return poses.held(loads=[goal_of(self.strokes).load(poses)])

    def _in_unit(self, work: Reals) -> Reals:
        return work
