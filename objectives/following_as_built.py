"""What a workshop's errors do to a path, poses or a function. The built linkage is as in `tolerance`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fourbar import Poses, motion
from fourbar.arrays import Flags, Indices, Points, Reals, batches, cross, dot
from objectives.first_order import CORNERS
from objectives.following import gauged, highest_in_windows, in_windows
from objectives.goals import FunctionGoal, Meeting, PosesGoal
from objectives.goals.goal import coupler_effects, half_range
from objectives.sampling import peaks
from objectives.strokes import Strokes
from objectives.tolerance import largest_error

_MOVED = 8  # of the 64 builds, the worst to first order, which are then moved in full
_SAMPLES = 193  # between the points of a curve, where each site finds its own peak
_SITES_AT_ONCE = 60_000  # which bounds the memory
_RANGE_WINDOWS, _ANGLE_TERMS = 12, 36  # highs and lows of an angle's error, and how many of their pairs are terms


@dataclass(frozen=True)
class FirstOrder:
    strokes: Strokes

    @cached_property
    def effects(self) -> Points:
        return self.strokes.goal.effects(self.strokes.sites)

    @cached_property
    def slack(self) -> Reals:
        return self.strokes.goal.slack(self.strokes.sites)

    def added(self, tolerance: float, clearance: float) -> Reals:
        """At each site, the most that these errors could add."""
        return np.asarray(tolerance * np.abs(self.effects).sum(axis=1) + clearance * self.slack)

    def peaks(self, added: Reals) -> Reals:
        return in_windows(added, self.strokes.probed, 4)

    def deviations(self, tolerance: float, clearance: float) -> Reals:
        if isinstance(self.strokes.goal, FunctionGoal):
            return self.angle_deviations(tolerance, clearance)
        return gauged(self.strokes, lambda *at: self._errors(*at) + self._added(tolerance, clearance, *at))

    def angle_deviations(self, tolerance: float, clearance: float) -> Reals:
        designed, moved, slack = self._angles
        return in_windows(designed + tolerance * moved + clearance * slack, self.strokes.probed, _ANGLE_TERMS)

    def allowances(self, limit: float) -> Reals:
        if isinstance(goal := self.strokes.goal, FunctionGoal):
            return self._angle_allowances(limit)
        terms = -gauged(self.strokes, lambda *at: (self._errors(*at) - limit) / self._added(1.0, 1.0, *at))
        if isinstance(goal, PosesGoal):
            return np.hstack([terms, self._angle_allowances(goal.max_angle_deviation)])
        return terms

    def _angle_allowances(self, limit: float) -> Reals:
        designed, moved, slack = self._angles
        return -in_windows((designed - limit) / (moved + slack), self.strokes.probed, _ANGLE_TERMS)

    def _errors(self, ways: Points, sites: Indices | slice) -> Reals:
        return dot(ways, self.strokes.sites.errors[:, None, sites])

    def _added(self, tolerance: float, clearance: float, ways: Points, sites: Indices | slice) -> Reals:
        moved = np.abs(dot(ways[:, None], self.effects[:, :, None, sites])).sum(axis=1)
        return np.asarray(tolerance * moved + clearance * self.slack[:, None, sites])

    @cached_property
    def _angles(self) -> tuple[Reals, Reals, Reals]:
        """For pairs of targets, half the difference of their errors; and what a unit tolerance and clearance add."""
        met, probed = self.strokes.meeting, self.strokes.probed
        if met.angles is None:
            angles, effects, slack = met.errors, self.effects, self.slack
        else:
            angles, effects, slack = met.angles, np.degrees(coupler_effects(met.poses)), _angle_slack(met.poses)
        high, low = (highest_in_windows(way * angles, probed, _RANGE_WINDOWS)[:, None] for way in (1, -1))

        def paired(values: Reals, sign: int) -> Reals:
            one, other = (
                np.take_along_axis(values.reshape(len(values), -1, len(self.strokes.goal)), each, -1)
                for each in (high, low)
            )
            return np.asarray((one[..., None] + sign * other[..., None, :]).reshape(*one.shape[:2], -1) / 2)

        return paired(angles, -1)[:, 0], np.abs(paired(effects, -1)).sum(axis=1), paired(slack, 1)[:, 0]


def built_deviation(strokes: Strokes) -> Reals:
    if not strokes.exact:
        return FirstOrder(strokes).deviations(*_errors_given(strokes))
    return _Builds(strokes).worst(*_for_each(strokes))[:, None]


def built_angle_deviation(strokes: Strokes) -> Reals:
    if not strokes.exact:
        return FirstOrder(strokes).angle_deviations(*_errors_given(strokes))
    return _Builds(strokes).worst_angle(*_for_each(strokes))[:, None]


def allowance(strokes: Strokes) -> Reals:
    """For a search it goes on below zero, where the design itself is beyond a limit."""
    limit, goal = strokes.conditions.max_deviation or 0.0, strokes.goal
    if not strokes.exact:
        return FirstOrder(strokes).allowances(limit)
    builds = _Builds(strokes)
    estimate, most = builds.rough.allowances(limit).min(axis=-1), limit / builds.rough.slack.max(axis=-1)
    designed = goal.worst(strokes.sites.errors)
    found = largest_error(lambda rows, error: builds.worst(rows, error, error), designed, limit, estimate, most)
    if isinstance(goal, PosesGoal) and (angles := strokes.meeting.angles) is not None:
        limit = goal.max_angle_deviation
        estimate, most = np.minimum(estimate, found), limit / _angle_slack(strokes.meeting.poses).max(axis=-1)
        turning = largest_error(
            lambda rows, error: builds.worst_angle(rows, error, error), half_range(angles), limit, estimate, most
        )
        found = np.minimum(found, turning)
    return np.asarray(found[:, None])


def deviations_as_built(strokes: Strokes, errors: Reals, clearance: float, samples: int) -> Reals:
    """Of the first design, under each row of errors in its `motion.DIMENSIONS`. Infinite where it jams."""
    return np.ravel(_Builds(strokes).moved(np.zeros(1, np.intp), errors[None], np.array([clearance])))


def _errors_given(strokes: Strokes) -> tuple[float, float]:
    return strokes.conditions.tolerance or 0.0, strokes.conditions.clearance or 0.0


def _for_each(strokes: Strokes) -> tuple[Indices, Reals, Reals]:
    count, (tolerance, clearance) = len(strokes.turn), _errors_given(strokes)
    return np.arange(count), np.full(count, tolerance), np.full(count, clearance)


def _angle_slack(poses: Poses) -> Reals:
    """The degrees by which a unit of clearance lets the coupler turn: a moment on it loads all four pins alike."""
    leverage = cross(poses.pin_b - poses.pin_a, np.sign(poses.pin_b - poses.ground_b))
    return np.asarray(np.degrees(2 / (np.abs(leverage) + 1e-100)))


@dataclass(frozen=True)
class _Builds:
    """Its methods take the `rows` of the designs, and for each a tolerance or rows of errors, and a clearance."""

    strokes: Strokes

    @cached_property
    def rough(self) -> FirstOrder:
        return FirstOrder(self.strokes.thinned(_SAMPLES))

    def worst(self, rows: Indices, tolerance: Reals, clearance: Reals) -> Reals:
        rough, errors = self.rough, tolerance[:, None, None] * CORNERS
        sites, likely = rough.strokes.sites.errors, np.empty(errors.shape[:2])
        for own, row, built, slack in zip(likely, rows, errors, clearance, strict=True):
            added = np.einsum("bd,ds->bs", built, np.ascontiguousarray(rough.effects[row]).view(float))
            own[:] = rough.strokes.goal.worst(sites[row] + added.view(sites.dtype), slack * rough.slack[row])
        chosen = np.take_along_axis(errors, np.argsort(-likely, kind="stable")[:, :_MOVED, None], 1)
        return np.where(self._close(rows, errors).all(axis=-1), self.moved(rows, chosen, clearance).max(-1), np.inf)

    def worst_angle(self, rows: Indices, tolerance: Reals, clearance: Reals) -> Reals:
        errors = tolerance[:, None, None] * CORNERS[::4]  # The tracer's place has no say in it.
        return np.asarray(self.moved(rows, errors, clearance, angles=True).max(axis=-1))

    def moved(self, rows: Indices, errors: Reals, clearance: Reals, angles: bool = False) -> Reals:
        """The deviation of each build, or that of its `angles`."""
        goal, each = self.strokes.goal, errors.shape[1]
        whose, flat, slack = rows.repeat(each), errors.reshape(-1, 6), clearance.repeat(each)[:, None]
        found = np.empty(len(whose))
        for part in batches(len(whose), max(_SITES_AT_ONCE // (len(goal) + _SAMPLES), 1)):
            met = self._met(whose[part], flat[part])
            if angles and met.angles is not None:
                found[part] = half_range(met.angles, slack[part] * _angle_slack(met.poses))
            else:
                found[part] = goal.worst(met.errors, slack[part] * goal.slack(met))
        return np.where(self._close(rows, errors), np.nan_to_num(found, nan=np.inf).reshape(-1, each), np.inf)

    def _met(self, rows: Indices, errors: Reals) -> Meeting:
        strokes, given = self.strokes, self.strokes.joints[rows]
        ground, crank = given[:, 3] - given[:, 0], given[:, 1] - given[:, 0]
        joints = motion.assembled(motion.dimensions(given) + errors, np.angle(crank / ground), motion.branch(given))
        joints = joints * np.sign(ground)[:, None] + given[:, :1]
        met = strokes.goal.meet_as_built(joints, strokes.turn[rows], strokes.meeting.turns[rows])
        return strokes.goal.sites(joints, strokes.turn[rows], met, _SAMPLES, None)

    @cached_property
    def _facing(self) -> Reals:
        """The most and the least cosine of the input's angle from the ground link: there the loop is tightest."""
        ground_a, pin_a, _, ground_b, _ = self.strokes.poses
        facing = dot(np.sign(pin_a - ground_a), np.sign(ground_b - ground_a))
        return np.hstack([way * peaks(way * facing, windows=1) for way in (1, -1)])

    def _close(self, rows: Indices, errors: Reals) -> Flags:
        links = self.strokes.lengths[rows, None, :4] + errors[..., :4]
        ground, crank, coupler, follower = np.moveaxis(links[..., None], -2, 0)
        gap_squared = ground**2 + crank**2 - 2 * ground * crank * self._facing[rows, None]
        cosine = motion.transmission_cosine(gap_squared, coupler, follower)
        return np.asarray((np.abs(cosine).max(axis=-1) <= 1) & (links.min(axis=-1) > 0))
