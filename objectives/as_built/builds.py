"""Builds moved in full: under any errors, the worst within a tolerance, and the tolerance that uses up a limit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fourbar.arrays import Flags, Indices, Reals, batches
from objectives.as_built.corners import all_corners, site_corners, worst_corners
from objectives.as_built.deviation import Deviation
from objectives.sampling import FINE_SAMPLES
from objectives.transmission import cosines

_ALLOWANCE_SAMPLES = 257  # enough for a tenth of a per cent, and it is worked out for every design
_SITES_AT_ONCE = 30_000  # which bounds the memory where many builds are nearly the worst
_JAMMED = 1 - 1e-12  # a dyad's cosine. One that cannot even be put together is left at 1.
_FEW = 6  # dimensions, as a four-bar has. With more, the worst build is climbed to.
_JAM_SAMPLES = 97
_NUDGE = 1e-7  # of the size, to see which way a dimension tightens a dyad
# The secant method for the allowance.
_LAST_STEP = 0.01  # of the allowance: after so short a step, what is left is below a tenth of a per cent
_NEGLIGIBLE = 1e-5  # of the limit
_MOST_STEPS = 30  # of that, and of a climb


@dataclass(frozen=True)
class Builds:
    """Its methods take the `rows` of some designs, and a tolerance, a clearance or rows of errors for each of those."""

    deviation: Deviation

    def moved(self, rows: Indices, errors: Reals, clearance: Reals, samples: int) -> Reals:
        """The deviation by design and build, from errors by design, build and dimension. Infinite where it jams."""
        return np.where(self._jams(rows, errors), np.inf, self._by_build(rows, errors, clearance, samples))

    def _by_build(self, rows: Indices, errors: Reals, clearance: Reals, samples: int) -> Reals:
        count = errors.shape[1]
        found = self._moved(rows.repeat(count), errors.reshape(-1, errors.shape[2]), clearance.repeat(count), samples)
        return found.reshape(-1, count)

    def _moved(self, rows: Indices, errors: Reals, clearance: Reals, samples: int) -> Reals:
        """One build for each of the rows, which may repeat."""
        strokes, found = self.deviation.strokes, np.empty(len(rows))
        for part in batches(len(rows), max(_SITES_AT_ONCE // (len(strokes.goal) + samples), 1)):
            built = strokes.machine[rows[part]].built(errors[part])
            found[part] = self.deviation.moved(rows[part], built, clearance[part, None], samples)
        return np.where(np.isnan(found), np.inf, found)

    def worst(self, rows: Indices, tolerance: Reals, clearance: Reals, samples: int) -> Reals:
        """With every dimension off by the whole tolerance."""
        dimensions = len(self.deviation.strokes.machine.topology.dimensions)
        if 2**dimensions <= self.deviation.most_moved:
            corners = all_corners(dimensions)
        else:
            corners = np.array(
                [worst_corners(self._rough, *each) for each in zip(rows, tolerance, clearance, strict=True)]
            )
        errors = tolerance[:, None, None] * corners
        if dimensions > _FEW:
            at_sites = tolerance[:, None, None] * site_corners(self._rough.effects[rows])
            leaders = [self._leader(rows, way * each, clearance) for each in (errors, at_sites) for way in (1, -1)]
            errors = self._climbed(rows, np.stack(leaders, axis=1), clearance)
        close = np.ones(errors.shape[:2], bool)
        for count, share in (*self.deviation.screens, (samples, 1.0)):
            index, found = np.nonzero(close)[0], np.zeros(close.shape)
            found[close] = self._moved(rows[index], errors[close], clearance[index], count)
            close = found >= share * found.max(axis=-1, keepdims=True)
        jams = self._jams(rows, tolerance[:, None, None] * self._tightest[rows]).any(axis=-1)
        return np.where(jams, np.inf, found.max(axis=-1))

    def _leader(self, rows: Indices, errors: Reals, clearance: Reals) -> Reals:
        """Of each design's builds, the worst when moved in full. The first order may even mistake the side."""
        found = self._by_build(rows, errors, clearance, FINE_SAMPLES)
        nearly_worst = found >= (1 - _NEGLIGIBLE) * found.max(axis=-1, keepdims=True)  # so that a tie goes to the first
        return np.asarray(errors[np.arange(len(rows)), nearly_worst.argmax(axis=-1)])

    def _climbed(self, rows: Indices, errors: Reals, clearance: Reals) -> Reals:
        """From these builds, by changing one dimension at a time while that makes them worse.

        The first order misses that a build may also make more of its slack, which counts where a dyad transmits poorly.
        """
        whose, builds = np.arange(len(rows)).repeat(errors.shape[1]), errors.reshape(-1, errors.shape[2]).copy()
        flips = 1 - 2 * np.eye(builds.shape[1] + 1, builds.shape[1], k=-1)  # The first changes nothing.
        climbing = np.arange(len(builds))
        for _ in range(_MOST_STEPS):
            if not len(climbing):
                break
            better = self._leader(rows[whose[climbing]], builds[climbing, None] * flips, clearance[whose[climbing]])
            moved_on = (better != builds[climbing]).any(axis=-1)
            builds[climbing], climbing = better, climbing[moved_on]
        return builds.reshape(errors.shape)

    def allowance(self) -> Reals:
        """For each design, the error that uses up the limit when it is both the tolerance and the clearance."""

        def worst(rows: Indices, error: Reals) -> Reals:
            return self.worst(rows, error, error, _ALLOWANCE_SAMPLES)

        limit, estimate = self.deviation.limit, self._rough.allowances().min(axis=-1)
        # Slack alone would use up the limit by then; unless, as with the input's own angle, no error reaches it.
        most = np.minimum(limit / (self._rough.slack.max(axis=-1) + 1e-100), self.deviation.strokes.machine.scale)
        return _largest_error(worst, self.deviation.drawn, limit, estimate, most)

    @cached_property
    def _rough(self) -> Deviation:
        return replace(self.deviation, strokes=self.deviation.strokes.thinned(self.deviation.rough_samples))

    @cached_property
    def _tightest(self) -> Reals:
        """By design, the corners that bring each dyad nearest to a dead centre, and that with everything short."""
        strokes = self.deviation.strokes
        count = len(strokes.machine.topology.dimensions)
        nudges = _NUDGE * strokes.machine.scale[:, None, None] * np.eye(count + 1, count)  # The last is as drawn.
        found = cosines(
            strokes.machine[:, None].built(nudges), strokes.turn[:, None], strokes.conditions.drive, FINE_SAMPLES
        )
        corners = np.where(found[:, :-1] > found[:, -1:], 1.0, -1.0).swapaxes(1, 2)
        return np.concatenate([corners, np.full((len(corners), 1, count), -1.0)], axis=1)

    def _jams(self, rows: Indices, errors: Reals) -> Flags:
        """Anywhere in its motion: a crank must get round."""
        strokes = self.deviation.strokes
        drawn, bars = strokes.machine[rows, None], sum(len(body.points) > 1 for body in strokes.poses.topology.bodies)
        built, turn = drawn.built(errors), strokes.turn[rows, None]
        closes = cosines(built, turn, strokes.conditions.drive, _JAM_SAMPLES).max(axis=-1) < _JAMMED
        return np.asarray(~closes | ((drawn.dimensions + errors)[..., :bars].min(axis=-1) <= 0))


def _largest_error(
    worst: Callable[[Indices, Reals], Reals], designed: Reals, limit: float, estimate: Reals, most: Reals
) -> Reals:
    """The error, up to `most`, with which the `worst` build of each design deviates by `limit`.

    By secants, with bisection wherever one leaves the bracket, as it does once a build jams.
    """
    found = np.zeros(len(designed))
    rows = np.flatnonzero(designed < limit * (1 - _NEGLIGIBLE))
    low, high, scale = np.zeros(len(rows)), most[rows], most / limit
    before, missed_before = low, designed[rows] - limit
    error = np.clip(np.nan_to_num(estimate[rows]), -missed_before * scale[rows] / 20, high)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        missed = worst(rows, error) - limit
        low, high = np.where(missed <= 0, error, low), np.where(missed <= 0, high, error)
        with np.errstate(all="ignore"):
            after = error - missed * (error - before) / (missed - missed_before)
        sound = (low <= after) & (after <= high) & np.isfinite(missed_before)
        found[rows] = np.where(sound, after, low)
        step = np.where(sound, np.abs(after - error), 10 * (high - low))
        going_on = step > _LAST_STEP * error + _NEGLIGIBLE * most[rows]
        state = rows, low, high, error, missed, np.where(sound, after, (low + high) / 2)
        rows, low, high, before, missed_before, error = (each[going_on] for each in state)
    return found
