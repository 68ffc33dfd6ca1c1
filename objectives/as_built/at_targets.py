"""Deviations at the targets of a goal: the tracer's distance from them, and the error in a body's angle."""

from functools import cached_property

import numpy as np

from fourbar.arrays import Indices, Points, Reals, dot
from fourbar.kernel import TRACER, Body, Machine, Poses
from fourbar.kernel.machine import Reactions
from fourbar.kernel.passes import Load
from objectives.as_built.deviation import Deviation
from objectives.following import gauged, highest_in_windows, in_windows
from objectives.goals import Meeting

_ALONG_X_AND_Y = np.array([1, 1j])[:, None, None]  # two unit loads, on a first axis
_RANGE_WINDOWS, _ANGLE_TERMS = 12, 36  # highs and lows of an angle's error, and how many of their pairs are terms


class _AtTargets(Deviation):
    def _met(self, rows: Indices, built: Machine) -> Meeting:
        goal, turn = self.strokes.goal, self.strokes.turn[rows]
        met = goal.meet_as_built(built, turn, self.strokes.meeting.turns[rows])
        return goal.sites(built, turn, met, self.rough_samples, None)  # Each site finds its own peak.


class Distance(_AtTargets):
    """Where the timing is free, only what moves the tracer square to its path counts."""

    @property
    def errors(self) -> Points:
        return self.strokes.sites.errors

    @cached_property
    def effects(self) -> Points:
        x, y = self._held.effects
        return np.asarray(x + 1j * y - self.strokes.sites.tangents[:, None] * self._slipping)

    @cached_property
    def slack(self) -> Reals:
        return _slack(self._held, self.strokes.sites.tangents)

    @property
    def amplification(self) -> Reals:
        return _slack(self.strokes.poses.held({TRACER: _ALONG_X_AND_Y}), np.zeros(1))

    def terms(self, tolerance: float, clearance: float) -> Reals:
        def reading(ways: Points, sites: Indices | slice) -> Reals:
            drawn, moved, bent = self._along(ways, sites)
            return np.asarray(drawn + tolerance * (moved + tolerance * bent) + clearance * self.slack[:, None, sites])

        return gauged(self.strokes, reading)

    def allowances(self) -> Reals:
        def reading(ways: Points, sites: Indices | slice) -> Reals:
            drawn, moved, bent = self._along(ways, sites)
            room, rate = self.limit - drawn, moved + self.slack[:, None, sites]
            return np.asarray(-2 * room / (rate + np.sqrt(rate * rate + 4 * bent * np.maximum(room, 0))))

        return -gauged(self.strokes, reading)

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        met = self._met(rows, built)
        return self.worst(met.errors, clearance * _slack(met.poses.held({TRACER: _ALONG_X_AND_Y}), met.tangents))

    @cached_property
    def _held(self) -> Reactions:
        return self.strokes.sites.poses.held({TRACER: _ALONG_X_AND_Y})

    def _along(self, ways: Points, sites: Indices | slice) -> tuple[Reals, Reals, Reals]:
        """In directions by design, facet and site: the error, and the first and second orders of a tolerance in it.

        A path that is moved along itself also bends away from a point, which counts at a sharp tip.
        """
        moved = dot(ways[:, None], self.effects[:, :, None, sites])  # The dimensions are on the second axis.
        slid = (np.sign(moved) * self._slipping[:, :, None, sites]).sum(axis=1)
        bent = np.maximum(dot(ways, self._curvature[:, None, sites]), 0) * slid * slid / 2
        return dot(ways, self.errors[:, None, sites]), np.abs(moved).sum(axis=1), bent

    @cached_property
    def _slipping(self) -> Reals:
        """The part along the tangent, which `effects` leaves out."""
        (x, y), tangents = self._held.effects, self.strokes.sites.tangents[:, None]
        return np.asarray(x * tangents.real + y * tangents.imag)

    @cached_property
    def _curvature(self) -> Points:
        """Towards its centre. A cusp's is as if its radius were the limit, beyond which a parabola would mislead."""
        met = self.strokes.sites
        with np.errstate(all="ignore"):  # in a dead centre
            velocity, acceleration = met.poses.velocities.of(TRACER), met.poses.accelerations.of(TRACER)
            inwards = acceleration - met.tangents * dot(met.tangents, acceleration)
            curvature: Points = np.nan_to_num(inwards / (dot(velocity, velocity) + self.limit * np.abs(inwards)))
        curvature[:, self.strokes.meeting.errors.shape[-1] :] = 0  # Between targets, an error is from a straight side.
        return curvature


def _slack(held: Reactions, tangents: Points) -> Reals:
    """Each joint's force is linear in the load: that square to the tangent, or with none, the worst for that joint."""
    total, free = np.zeros(held.poses.tracer.shape), tangents != 0
    for x, y in held.bearings.values():
        square = np.abs(tangents.real * y - tangents.imag * x) if free.any() else 0
        total += square if free.all() else np.where(free, square, (np.abs(x - 1j * y) + np.abs(x + 1j * y)) / 2)
    return total / 2


class OutputAngle(_AtTargets):
    """In degrees. The output may be set at any angle, so an error that all targets share does not count."""

    def _body(self, poses: Poses) -> Body:
        guided = self.strokes.goal.guided(poses.topology)
        assert guided is not None
        return guided.body

    def _angles(self, met: Meeting) -> Reals:
        return met.errors

    @property
    def errors(self) -> Reals:
        return self._angles(self.strokes.meeting)

    @cached_property
    def effects(self) -> Reals:
        effects = self._in_unit(self._work)
        return np.asarray(effects - effects.mean(axis=-1, keepdims=True))

    @property
    def _work(self) -> Reals:
        return self._held.effects

    @cached_property
    def slack(self) -> Reals:
        return self._in_unit(self._held.amplification)

    @property
    def amplification(self) -> Reals:
        """For a couple of unit forces at the ends of its main bar."""
        poses, (tail, head) = self.strokes.poses, self._body(self.strokes.poses).bar
        return np.asarray(self._twisted(poses).amplification * np.abs(poses[head] - poses[tail])[:, :1])

    def worst(self, errors: Points, slack: Reals | float) -> Reals:
        return np.asarray(((errors + slack).max(axis=-1) - (errors - slack).min(axis=-1)) / 2)

    def terms(self, tolerance: float, clearance: float) -> Reals:
        drawn, moved, slack = self._pairs
        return in_windows(drawn + tolerance * moved + clearance * slack, self.strokes.probed, _ANGLE_TERMS)

    def allowances(self) -> Reals:
        drawn, moved, slack = self._pairs
        return -in_windows((drawn - self.limit) / (moved + slack + 1e-100), self.strokes.probed, _ANGLE_TERMS)

    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        met = self._met(rows, built)
        return self.worst(self._angles(met), clearance * self._in_unit(self._twisted(met.poses).amplification))

    def _twisted(self, poses: Poses) -> Reactions:
        return poses.held(loads=[Load(self._body(poses).name, None, 1.0)])

    def _in_unit(self, work: Reals) -> Reals:
        """The error that so much work of that load stands for."""
        return np.degrees(work)

    @cached_property
    def _held(self) -> Reactions:
        return self._twisted(self.strokes.meeting.poses)

    @cached_property
    def _pairs(self) -> tuple[Reals, Reals, Reals]:
        """For each high error and each low one, half their difference; and what a unit tolerance and clearance add."""
        high, low = (
            highest_in_windows(way * self.errors, self.strokes.probed, _RANGE_WINDOWS)[:, None] for way in (1, -1)
        )

        def paired(values: Reals, sign: int) -> Reals:
            """From design, dimension and site to design, dimension and pair."""
            one, other = (np.take_along_axis(values, sites, -1) for sites in (high, low))
            return np.asarray((one[..., None] + sign * other[..., None, :]).reshape(*one.shape[:2], -1) / 2)

        drawn, slack = paired(self.errors[:, None], -1), paired(self.slack[:, None], 1)
        return drawn[:, 0], np.abs(paired(self.effects, -1)).sum(axis=1), slack[:, 0]


class SlidePlace(OutputAngle):
    """A length, where the output is a slide."""

    @property
    def amplification(self) -> Reals:
        return self._twisted(self.strokes.poses).amplification

    def _twisted(self, poses: Poses) -> Reactions:
        return poses.pushed(1.0)

    def _in_unit(self, work: Reals) -> Reals:
        return work


class InputAngle(OutputAngle):
    """Where the slider drives: whatever would move that, with the input held, turns the input back instead."""

    @property
    def _work(self) -> Reals:
        """A build's slide counts from where it is at the first pair."""
        rate, effects = _sliding(self._held.poses)[:, None], self._held.effects
        return np.asarray(effects - effects[..., :1] * rate[..., :1] / rate)

    def _twisted(self, poses: Poses) -> Reactions:
        return poses.pushed(-1 / _sliding(poses))


def _sliding(poses: Poses) -> Reals:
    return poses.sliding(poses.topology.slider, poses.velocities)


class BodyAngle(OutputAngle):
    """Of the body that poses guide."""

    @property
    def limit(self) -> float:
        return self.strokes.goal.angle_limit or 0.0

    def _angles(self, met: Meeting) -> Reals:
        assert met.angles is not None
        return met.angles
