"""Where nothing is followed: how far the swing, turn or slide that was asked for may be off."""

from functools import cached_property

import numpy as np

from fourbar.arrays import Indices, Reals
from fourbar.kernel import Machine, Poses
from objectives.as_built.deviation import Deviation
from objectives.goals import MotionGoal
from objectives.sampling import nodes


class OffRange(Deviation):
    """It has one site, which stands for both extremes."""

    @property
    def _goal(self) -> MotionGoal:
        assert isinstance(self.strokes.goal, MotionGoal)
        return self.strokes.goal

    @property
    def errors(self) -> Reals:
        return np.zeros((len(self.strokes.turn), 1))

    @cached_property
    def _drawn(self) -> Poses:
        return self._moved(self.strokes.machine, slice(None), self.strokes.samples)

    @cached_property
    def effects(self) -> Reals:
        poses = self._drawn
        return -np.diff(np.take_along_axis(self._goal.held(poses).effects, self._extremes(poses)[:, None], -1))

    @cached_property
    def slack(self) -> Reals:
        return self._slack(self._drawn)

    @property
    def amplification(self) -> Reals:
        """For a unit force on the slider, or a couple of them at the ends of the link's main bar."""
        poses = self.strokes.while_moving
        if self._goal.dimension == "length":
            return self._goal.held(poses).amplification
        tail, head = self._goal.body(poses.topology).bar
        return np.asarray(np.radians(self._goal.held(poses).amplification) * np.abs(poses[head] - poses[tail])[:, :1])

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        poses, drawn = (self._moved(each, rows, samples) for each in (built, self.strokes.machine[rows]))
        off = np.ptp(self._goal.output(poses), axis=-1) - np.ptp(self._goal.output(drawn), axis=-1)
        return self.worst(off[:, None], clearance * self._slack(poses))

    def _moved(self, machine: Machine, rows: Indices | slice, samples: int) -> Poses:
        """Through all that the range is taken over."""
        turn = self.strokes.turn[rows, None]
        if self.strokes.conditions.drive == "crank" and self._goal.range != "coupler_rotation":
            turn = np.broadcast_to(self.strokes.cycle, (len(self.strokes.turn), 1))[rows]
        return machine.move(turn * nodes(samples))

    def _extremes(self, poses: Poses) -> Indices:
        output = self._goal.output(poses)
        return np.column_stack([output.argmax(axis=-1), output.argmin(axis=-1)])

    def _slack(self, poses: Poses) -> Reals:
        at_extremes = np.take_along_axis(self._goal.held(poses).amplification, self._extremes(poses), -1)
        return np.asarray(at_extremes.sum(axis=-1, keepdims=True))
