"""When a tracer passes each of a list of points, in their order, so that the sum of squares of its errors is least."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Flags, Indices, Points, Reals, batches, dot, heading
from fourbar.kernel import TRACER, Machine, Poses
from fourbar.triangles import unit
from objectives.sampling import EXACT_SAMPLES, FINE_SAMPLES, shared

_ANCHORS = 48  # more points than this are matched by a few of them, and the rest timed from those
_FINE_CHORDS = 96  # fewer are matched in single precision, which is twice as quick
_CELLS_AT_ONCE = 60_000  # points times chords times designs, so that the arrays stay in the processor's cache
_LEAST_STIFFNESS = 0.3  # of its first-order part: beyond a centre of curvature, Newton's step would go uphill


class Timed(NamedTuple):
    shares: Reals
    """Of the input's turn."""
    poses: Poses
    errors: Points
    angles: Reals
    """The coupler's turn from the start, less the one wanted, in radians."""
    tangents: Points
    """0 where the timing is held: by an end of the stroke, or by the order of the points."""


@dataclass(frozen=True, eq=False)
class Course:
    points: Points
    turns: Reals
    """Of the coupler at each, in radians from the first."""
    lever: float
    """The length that an error of a radian counts as; 0 if angles do not matter."""
    closed: bool

    @cached_property
    def progress(self) -> Reals:
        """From 0 to 1 at each point, by the distance along the outline."""
        ends = np.append(np.arange(len(self.points)), [0] * self.closed).astype(np.intp)
        steps = np.hypot(np.abs(np.diff(self.points[ends])), self.lever * np.diff(self.turns[ends]))
        gone = np.append(0, np.cumsum(steps + 1e-300))
        return np.asarray(gone[: len(self.points)] / gone[-1])

    def at(self, machine: Machine, turn: Reals, shares: Reals) -> Timed:
        """With the timing given."""
        poses = machine.move(turn[:, None] * shares)
        errors = poses.tracer - self.points
        return Timed(np.broadcast_to(shares, errors.shape), poses, errors, self._angles(machine, poses), 0 * errors)

    def timed(self, machine: Machine, turn: Reals, samples: int, probed: int | None) -> Timed:
        """A search holds the first point at the start and the last at the end, which keeps the stroke between them."""
        exact = samples >= EXACT_SAMPLES
        chords, steps = (384, 6) if exact else (_FINE_CHORDS, 2) if samples >= FINE_SAMPLES else (32, 0)
        lead, low, high = slice(probed), np.zeros(len(self.points)), np.ones(len(self.points))
        if not exact:
            high[0], low[-1] = 0, not self.closed
        guess = self._matched(machine[lead], turn[lead], chords).clip(low, high)
        if not steps:
            return self._slid(machine, turn, np.maximum.accumulate(guess, axis=-1), 1 / chords, low, high)
        shares, free, stiffness = self._polished(machine[lead], turn[lead], guess, steps, 1.5 / chords, low, high)
        shares, free, stiffness = (shared(each, len(machine.points)) for each in (shares, free, stiffness))
        found = self.at(machine, turn, shares)
        spin, velocity = _rates(found.poses, turn)
        found = found._replace(tangents=np.where(free | (self.closed and high == 0), heading(velocity), 0))
        if probed is None:
            return found
        # A nudged copy's timing differs by what keeps the slope of each squared error as it was.
        slopes = self._slopes(found, velocity, spin)
        slide = np.where(free, (shared(slopes[lead], len(machine.points)) - slopes) / stiffness, 0)
        return found._replace(
            shares=shares + slide, errors=found.errors + velocity * slide, angles=found.angles + spin * slide
        )

    def _slid(self, machine: Machine, turn: Reals, guess: Reals, longest: float, low: Reals, high: Reals) -> Timed:
        """For ranking and settling, in place of Newton's method: each error slides straight along its tangent.

        Nudged copies take the guess and the rates of their design.
        """
        count, lead = len(turn), slice(len(guess))
        found = self.at(machine, turn, shared(guess, count))
        spin, velocity = _rates(found.poses.mapped(lambda track: track[lead]), turn[lead])
        inverse = -1 / (dot(velocity, velocity) + (self.lever * spin) ** 2 + 1e-300)
        least, most = np.maximum(low - guess, -longest), np.minimum(high - guess, longest)
        along, velocity = heading(velocity), shared(velocity, count)
        spin = shared(spin, count) if self.lever else np.zeros(1)
        slide = self._slopes(found, velocity, spin).reshape(-1, *guess.shape) * inverse
        tangents = np.where(((least < slide[0]) & (slide[0] < most)) | (self.closed and high == 0), along, 0)
        slide = np.minimum(np.maximum(slide, least), most).reshape(count, -1)
        errors, angles = found.errors + velocity * slide, found.angles + spin * slide if self.lever else found.angles
        return Timed(found.shares + slide, found.poses, errors, angles, shared(tangents, count))

    def retimed(self, machine: Machine, turn: Reals, guess: Reals) -> Timed:
        """From a timing that is nearly right. On a closed path the first point may come before the start."""
        beyond = np.full(len(self.points), 0.5 * self.closed)
        found = self.at(machine, turn, self._polished(machine, turn, guess, 3, 0.02, -beyond, 1 + beyond)[0])
        tangents = heading(found.poses.velocities.of(TRACER))
        tangents[:, [0, -1]] *= self.closed  # Slack may leave an open path short of its ends.
        return found._replace(tangents=tangents)

    def _angles(self, machine: Machine, poses: Poses) -> Reals:
        if not self.lever:
            return np.zeros((len(machine.points), 1))
        tail, head = machine.topology.coupler.bar
        start = (machine.start[head] - machine.start[tail]) * unit(self.turns)
        return np.asarray(np.angle((poses[head] - poses[tail]) * np.conj(start)))

    def _slopes(self, found: Timed, velocity: Points, spin: Reals) -> Reals:
        slopes = dot(found.errors, velocity)
        if self.lever:  # The body is taken as fixed so that the two ends err alike.
            slopes += self.lever**2 * spin * (found.angles - (found.angles[:, :1] + found.angles[:, -1:]) / 2)
        return slopes

    def _polished(
        self, machine: Machine, turn: Reals, shares: Reals, steps: int, longest: float, low: Reals, high: Reals
    ) -> tuple[Reals, Flags, Reals]:
        """By Newton's method. Also which points are free to slide, and the second derivative of each squared error."""
        for _ in range(steps):
            found = self.at(machine, turn, shares)
            spin, velocity = _rates(found.poses, turn)
            first_order = dot(velocity, velocity) + (self.lever * spin) ** 2 + 1e-300
            with np.errstate(all="ignore"):  # in a dead centre
                bending = dot(found.errors, found.poses.accelerations.of(TRACER)) * turn[:, None] ** 2
            stiffness = np.fmax(first_order + bending, _LEAST_STIFFNESS * first_order)
            alone = shares - np.nan_to_num(self._slopes(found, velocity, spin) / stiffness)
            ordered = _pooled(np.where(low < high, alone, low), np.nan_to_num(stiffness, nan=1.0))
            shares = ordered.clip(shares - longest, shares + longest).clip(low, high)
        return np.maximum.accumulate(shares, axis=-1), (shares == alone) & (low < high), stiffness

    def _matched(self, machine: Machine, turn: Reals, chords: int) -> Reals:
        poses = machine.move(turn[:, None] * np.linspace(0, 1, chords + 1))
        path, points = [poses.tracer.real, poses.tracer.imag], [self.points.real, self.points.imag]
        if self.lever:
            spun = poses.angle(machine.topology.coupler.name)
            path.append(self.lever * (spun - (spun[:, -1:] - self.turns[-1]) / 2))
            points.append(self.lever * self.turns)
        anchors, kind = self._anchors, np.float32 if chords < _FINE_CHORDS else np.float64
        paths, wanted = np.nan_to_num(np.array(path, kind)), np.array(points, kind).T[anchors]
        parts = batches(len(machine.points), max(_CELLS_AT_ONCE // (len(anchors) * chords), 1))
        places = np.hstack([_in_order(paths[:, part], wanted, self.closed) for part in parts]).T
        return np.asarray((places if len(anchors) == len(self.points) else self._filled_in(places, paths)) / chords)

    def _filled_in(self, places: Reals, paths: Reals) -> Reals:
        """Between its anchors, each point is as far along the tracer's path as it is along the outline."""
        between = np.interp(self.progress, self.progress[self._anchors], np.arange(len(self._anchors)))
        before = between.astype(np.intp).clip(max=len(self._anchors) - 2)
        # The paths of all the designs are laid end to end, so that one interpolation serves them all.
        gone = np.cumsum(np.linalg.norm(np.diff(paths, prepend=0), axis=0).clip(1e-12, 1e3), dtype=float)
        samples, firsts = np.arange(len(gone)), np.arange(len(places))[:, None] * paths.shape[-1]
        known = np.interp(firsts + places, samples, gone)
        return np.asarray(
            np.interp(known[:, before] + np.diff(known)[:, before] * (between - before), gone, samples) - firsts
        )

    @cached_property
    def _anchors(self) -> Indices:
        """Spread both by distance and by count, with both ends of any long side."""
        count = len(self.points)
        if count <= _ANCHORS:
            return np.arange(count)
        steps = np.diff(np.floor((self.progress + np.arange(count) / count) * _ANCHORS / 2))
        return np.unique([0, *np.flatnonzero(steps) + 1, *np.flatnonzero(steps > 1), count - 1]).astype(np.intp)


def _rates(poses: Poses, turn: Reals) -> tuple[Reals, Points]:
    """The coupler's rate of turn and the tracer's velocity, per whole stroke."""
    rates = poses.velocities
    return rates.angular(poses.topology.coupler.name) * turn[:, None], rates.of(TRACER) * turn[:, None]


def _pooled(shares: Reals, weights: Reals) -> Reals:
    """Points that would pass each other go together to their weighted mean: isotonic regression, of each row."""
    muddled = np.flatnonzero((np.diff(shares) < 0).any(axis=-1))
    values, weights = shares[muddled].ravel(), weights[muddled].ravel()
    firsts, means = np.arange(len(values)), values
    while (passed := (np.diff(means) < 0) & (firsts[1:] % shares.shape[-1] > 0)).any():
        firsts = firsts[np.append(True, ~passed)]
        means = np.add.reduceat(weights * values, firsts) / np.add.reduceat(weights, firsts)
    counts = np.diff(firsts, append=len(values))
    shares[muddled] = np.where(counts.repeat(counts) > 1, means.repeat(counts), values).reshape(-1, shares.shape[-1])
    return shares


def _in_order(path: Reals, points: Reals, closed: bool) -> Reals:
    """Each point's place along the chords, by point and design. `path` is by coordinate, design and sample."""
    start, chord = path[..., :-1], np.diff(path)
    square = (chord * chord).sum(axis=0) + 1e-30
    along = np.tensordot(points, chord, 1) - (start * chord).sum(axis=0)
    share = (along / square).clip(0, 1)
    # Each point's own square is the same for every chord, and is left out.
    costs = (start * start).sum(axis=0) - np.tensordot(2 * points, start, 1) + share * (share * square - 2 * along)
    if closed:  # The end of the turn would do as well for the first point.
        costs[0, :, costs.shape[-1] // 2 :] = np.inf
    index = costs.argmin(axis=-1)
    if (muddled := (np.diff(index, axis=0) < 0).any(axis=0)).any():
        index[:, muddled] = _cheapest_in_order(costs[:, muddled])
    return np.asarray(index + np.take_along_axis(share, index[..., None], -1)[..., 0])


def _cheapest_in_order(costs: Reals) -> Indices:
    """By dynamic programming. Each cost becomes the least total of the points so far, by that chord at the latest."""
    least = np.zeros_like(costs[0])
    for cost in costs:
        least = np.minimum.accumulate(cost + least, axis=-1, out=cost)
    designs, chosen = np.arange(costs.shape[1]), np.full((len(costs) + 1, costs.shape[1]), -1)
    for number in reversed(range(len(costs))):
        chosen[number] = (costs[number] <= costs[number, designs, chosen[number + 1], None]).argmax(axis=-1)
    return chosen[:-1]
