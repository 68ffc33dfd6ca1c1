"""What a workshop's errors do to a path, poses or a function. The built linkage is as in `tolerance`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fourbar import motion
from fourbar.arrays import Indices, Points, Reals, batches, dot
from objectives.first_order import CORNERS
from objectives.following import gauged, in_windows
from objectives.sampling import peaks
from objectives.strokes import Strokes
from objectives.tolerance import largest_error

_MOVED = 8  # of the 64 builds, the worst to first order, which are then moved in full
_SAMPLES = 193  # between the points of a curve, where each site finds its own peak
_SITES_AT_ONCE = 60_000  # which bounds the memory


@dataclass(frozen=True)
class FirstOrder:
    strokes: Strokes

    @cached_property
    def effects(self) -> Points:
        return self.strokes.goal.effects(self.strokes.sites)

    @cached_property
    def slack(self) -> Reals:
        return self.strokes.goal.slack(self.strokes.sites.poses)

    def added(self, tolerance: float, clearance: float) -> Reals:
        """At each site, the most that these errors could add."""
        return np.asarray(tolerance * np.abs(self.effects).sum(axis=1) + clearance * self.slack)

    def peaks(self, added: Reals) -> Reals:
        return in_windows(added, self.strokes.probed, 4)

    def deviations(self, tolerance: float, clearance: float) -> Reals:
        return gauged(self.strokes, lambda *at: self._errors(*at) + self._added(*at, tolerance, clearance))

    def allowances(self, limit: float) -> Reals:
        return -gauged(self.strokes, lambda *at: (self._errors(*at) - limit) / self._added(*at, 1.0, 1.0))

    def _errors(self, ways: Points, sites: Indices | slice) -> Reals:
        return dot(ways, self.strokes.sites.errors[:, None, sites])

    def _added(self, ways: Points, sites: Indices | slice, tolerance: float, clearance: float) -> Reals:
        moved = np.abs(dot(ways[:, None], self.effects[:, :, None, sites])).sum(axis=1)
        return np.asarray(tolerance * moved + clearance * self.slack[:, None, sites])


def built_deviation(strokes: Strokes) -> Reals:
    tolerance, clearance = strokes.conditions.tolerance or 0.0, strokes.conditions.clearance or 0.0
    if not strokes.exact:
        return FirstOrder(strokes).deviations(tolerance, clearance)
    each = np.ones(len(strokes.turn))
    return _Builds(strokes).worst(np.arange(len(each)), each * tolerance, each * clearance)[:, None]


def allowance(strokes: Strokes) -> Reals:
    """For a search it goes on below zero, where the design itself is beyond the limit."""
    limit = strokes.conditions.max_deviation or 0.0
    if not strokes.exact:
        return FirstOrder(strokes).allowances(limit)
    builds, goal = _Builds(strokes), strokes.goal
    designed, rough = goal.worst(strokes.sites.errors), builds.first_order
    most = limit / rough.slack.max(axis=-1)  # Slack alone then takes the whole limit.
    estimate = rough.allowances(limit).min(axis=-1)
    return largest_error(lambda rows, error: builds.worst(rows, error, error), designed, limit, estimate, most)[:, None]


def deviations_as_built(strokes: Strokes, errors: Reals, clearance: float, samples: int) -> Reals:
    """Of the first design, under each row of errors in its `motion.DIMENSIONS`. Infinite where it jams."""
    return _moved(strokes, np.zeros(len(errors), np.intp), errors, np.full(len(errors), clearance))


class _Builds:
    def __init__(self, strokes: Strokes) -> None:
        self._strokes, self.first_order = strokes, FirstOrder(strokes.thinned(_SAMPLES))

    def worst(self, rows: Indices, tolerance: Reals, clearance: Reals) -> Reals:
        rough, errors = self.first_order, tolerance[:, None, None] * CORNERS
        sites = rough.strokes.sites.errors
        likely = np.array(
            [
                rough.strokes.goal.worst(sites[row] + own @ rough.effects[row], slack * rough.slack[row])
                for row, own, slack in zip(rows, errors, clearance, strict=True)
            ]
        )
        chosen = np.take_along_axis(errors, np.argsort(-likely, kind="stable")[:, :_MOVED, None], 1)
        found = _moved(self._strokes, rows.repeat(_MOVED), chosen.reshape(-1, 6), clearance.repeat(_MOVED))
        jams = ~_closes(self._strokes, rows.repeat(len(CORNERS)), errors.reshape(-1, 6)).reshape(len(rows), -1)
        return np.where(jams.any(axis=-1), np.inf, found.reshape(len(rows), -1).max(axis=-1))


def _moved(strokes: Strokes, rows: Indices, errors: Reals, clearance: Reals) -> Reals:
    goal, found = strokes.goal, np.empty(len(rows))
    for part in batches(len(rows), max(_SITES_AT_ONCE // (len(goal) + _SAMPLES), 1)):
        given = strokes.joints[rows[part]]
        ground, crank = given[:, 3] - given[:, 0], given[:, 1] - given[:, 0]
        joints = motion.assembled(
            motion.dimensions(given) + errors[part], np.angle(crank / ground), motion.branch(given)
        )
        joints = joints * np.sign(ground)[:, None] + given[:, :1]
        met = goal.meet_as_built(joints, strokes.turn[rows[part]], strokes.meeting.turns[rows[part]])
        met = goal.sites(joints, met, _SAMPLES, None)
        found[part] = goal.worst(met.errors, clearance[part, None] * goal.slack(met.poses))
    return np.where(_closes(strokes, rows, errors) & ~np.isnan(found), found, np.inf)


def _closes(strokes: Strokes, rows: Indices, errors: Reals) -> Reals:
    """The loop is tightest where the input is nearest to the ground link's direction, and furthest from it."""
    ground_a, pin_a, _, ground_b, _ = strokes.poses
    facing = dot(np.sign(pin_a - ground_a), np.sign(ground_b - ground_a))
    facing = np.hstack([way * peaks(way * facing, windows=1) for way in (1, -1)])[rows]
    links = strokes.lengths[rows, :4] + errors[:, :4]
    ground, crank, coupler, follower = links.T[..., None]
    cosine = motion.transmission_cosine(ground**2 + crank**2 - 2 * ground * crank * facing, coupler, follower)
    return np.asarray((np.abs(cosine).max(axis=-1) <= 1) & (links.min(axis=-1) > 0))
