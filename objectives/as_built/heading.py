"""The angle of a body that cannot be set afresh once the linkage is built, so that all of its error counts."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from fourbar.arrays import Indices, Reals
from fourbar.kernel import Body, Machine, Poses
from fourbar.kernel.machine import Reactions
from fourbar.kernel.passes import Load
from objectives.as_built.deviation import Deviation
from objectives.goals import LINE
from objectives.sampling import centred, nodes, peaks
from objectives.strokes import Strokes


class _Heading(Deviation):
    """In degrees."""

    @property
    @abstractmethod
    def _body(self) -> Body: ...

    @property
    @abstractmethod
    def _poses(self) -> Poses:
        """At its sites."""

    @cached_property
    def _at_sites(self) -> Reactions:
        return self._twisted(self._poses)

    @cached_property
    def effects(self) -> Reals:
        return self._at_sites.effects

    @cached_property
    def slack(self) -> Reals:
        return self._at_sites.amplification

    def _twisted(self, poses: Poses) -> Reactions:
        return poses.held(loads=[Load(self._body.name, None, np.degrees(1))])

    def _off(self, rows: Indices, built: Machine, turns: Reals, errors: Reals | float, clearance: Reals) -> Reals:
        poses, drawn = built.move(turns), self.strokes.machine[rows].move(turns)
        off = np.angle(self._body.direction(poses.tracks) / self._body.direction(drawn.tracks), deg=True)
        return self.worst(errors + off, clearance * self._twisted(poses).amplification)


class DrilledBody(_Heading):
    """That of poses, where the pins are in given places on it."""

    @property
    def _body(self) -> Body:
        return self.strokes.poses.topology.coupler

    @property
    def _poses(self) -> Poses:
        return self.strokes.meeting.poses

    @property
    def limit(self) -> float:
        return self.strokes.goal.angle_limit or 0.0

    @cached_property
    def errors(self) -> Reals:
        assert self.strokes.meeting.angles is not None
        return centred(self.strokes.meeting.angles)

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        return self._off(rows, built, self.strokes.meeting.turns[rows], self.errors[rows], clearance)


class Tilt(_Heading):
    """That of a level platform, from its drawn direction."""

    screens = ((65, 0.98),)

    @classmethod
    def of(cls, strokes: Strokes) -> Self:
        """From the strokes of the four-bars. Its own are the six-bars' whole motion."""
        turn = strokes.cycle[:, 0] + 0 * strokes.turn if strokes.conditions.drive == "crank" else strokes.turn
        poses = strokes.whole.move(turn[:, None] * nodes(strokes.samples))
        conditions = replace(strokes.conditions, goal=LINE, level=False)
        return cls(replace(strokes, poses=poses, turn=turn, conditions=conditions, timing=None))

    @property
    def _body(self) -> Body:
        return self._poses.topology.body("platform")

    @property
    def _poses(self) -> Poses:
        return self.strokes.poses

    @property
    def errors(self) -> Reals:
        return np.zeros(self._poses.tracer.shape)

    def terms(self, tolerance: float, clearance: float) -> Reals:
        return peaks(self.added(tolerance, clearance), windows=8)

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        return self._off(rows, built, self.strokes.turn[rows, None] * nodes(samples), 0.0, clearance)
