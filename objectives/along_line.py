"""Strokes measured from a fixed line: a given one, or the tangent at the design pose as Tesar (1964, ch. VI) did."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from fourbar import Line, Linkage, LinkageError, motion
from fourbar.arrays import Points, Reals, cross
from fourbar.linkage import tracer_place
from fourbar.triangles import close_dyad
from objectives.stretch import Stretch, check_deviation, stretch_between
from objectives.track import Track

_ZOOM = np.linspace(0, 1, 33)
_STILL = 1e-11  # of size: a step back that is only rounding


class Run(NamedTuple):
    """A stretch before it is measured in full: its travel, and its first and last phase."""

    stroke: float
    start: float
    end: float


def tangent_line(linkage: Linkage) -> Line:
    """The tangent of the tracer's path in this pose. At a cusp it is the line along which the tracer leaves."""
    ground_a, pin_a, pin_b, ground_b, tracer = (linkage.joints - linkage.tracer) / linkage.size
    crank, coupler, follower = pin_a - ground_a, pin_b - pin_a, pin_b - ground_b
    # The velocity times the leverage at pin_b, which stays finite in a dead centre.
    heading = 1j * (crank * cross(coupler, follower) + cross(follower, crank) * (tracer - pin_a))
    if abs(heading) > 1e-8:
        heading *= math.copysign(1, cross(coupler, follower))
    else:  # A cusp or a change point: only the motion itself can tell.
        before, here, after = Track(linkage).tracer(np.array([-1e-5, 0, 1e-5]))
        heading = max(after - before, after + before - 2 * here, key=abs)
    return Line(linkage.tracer, math.degrees(cmath.phase(heading)))


def stroke_from_pose(
    linkage: Linkage, deviation: float, line: Line | None = None, *, drivable: bool = True
) -> Stretch | None:
    """The stretch round this pose that stays within ±`deviation` of `line`, by default the path's tangent.

    Each side ends where the tracer leaves the band or turns back and, if `drivable`, at a dead centre or change
    point. None if the pose itself is outside the band.
    """
    line = line or tangent_line(linkage)
    run = run_from_pose(linkage, deviation, line, drivable=drivable)
    return stretch_between(linkage, run.start, run.end, line) if run else None


def run_from_pose(linkage: Linkage, deviation: float, line: Line, *, drivable: bool = True) -> Run | None:
    """`stroke_from_pose` without the other figures, for charts."""
    slack = 2e-6  # a pose in a dead centre belongs to the sweeps on both sides
    runs = runs_along(linkage, deviation, line, drivable=drivable)
    return max((run for run in runs if (slack - run.start) % 1 <= run.end - run.start + 2 * slack), default=None)


def runs_along(linkage: Linkage, deviation: float, line: Line, *, drivable: bool) -> list[Run]:
    """Every stretch of the circuit that stays within ±`deviation` of the line without turning back."""
    check_deviation(linkage, deviation)
    track = Track(linkage)
    if track.circuit.input_stands:
        return []
    centred = Line(line.point - linkage.tracer, line.angle)
    ranges = track.sweeps() if drivable else []
    knots, local = _knots(track, centred, deviation, np.ravel(ranges) % 1)
    # Two cycles, so that a run may pass through the given pose.
    knots, local = np.concatenate([knots - 1, knots]), np.tile(local, 2)
    inside = np.abs(local.imag) <= deviation
    allowed = inside[:-1] & inside[1:]
    if ranges:
        middles = (knots[:-1] + knots[1:]) / 2
        allowed &= np.any([(middles - start) % 1 < end - start for start, end in ranges], axis=0)
    runs = []
    for way in (1, -1):
        advancing = allowed & (way * np.diff(local.real) > -_STILL * linkage.size)
        for first, last in np.flatnonzero(np.diff(advancing, prepend=False, append=False)).reshape(-1, 2):
            travel = way * float(local[last].real - local[first].real)
            if travel > _STILL * linkage.size:
                runs.append(Run(travel, float(knots[first]), float(knots[last])))
    return runs


def _knots(track: Track, line: Line, deviation: float, extra: Reals) -> tuple[Reals, Points]:
    """Phases in one cycle, and the tracer there, between which it neither turns back nor crosses the band's edge."""
    grid = np.append(track.phases[-2] - 1, track.phases)
    local = line.local(np.append(track.points[-2], track.points))
    # Each of these picks out one of travel, offset and their negatives as a real part.
    parts = np.array([1, -1, 1j, -1j])[:, None]
    traces = (parts * local).real
    part, peak = np.nonzero((traces[:, 1:-1] >= traces[:, :-2]) & (traces[:, 1:-1] > traces[:, 2:]))
    extrema, reach = (grid[peak] + grid[peak + 2]) / 2, (grid[peak + 2] - grid[peak]) / 2
    for zoom in 16.0 ** np.arange(4):
        trials = extrema[:, None] + reach[:, None] / zoom * (2 * _ZOOM - 1)
        best = (parts[part] * line.local(track.tracer(trials))).real.argmax(axis=-1)
        extrema = trials[np.arange(len(best)), best]
    knots, local = _merged(track, line, grid[1:], local[1:], np.concatenate([extrema % 1, extra]))

    sides = np.array([1, -1])[:, None]
    within = sides * local.imag <= deviation
    side, cell = np.nonzero(within[:, :-1] != within[:, 1:])
    leaving = within[side, cell]
    inner, outer = knots[cell + ~leaving], knots[cell + leaving]
    for _ in range(5):
        trials = inner[:, None] + (outer - inner)[:, None] * _ZOOM
        beyond = sides[side] * line.local(track.tracer(trials)).imag > deviation
        beyond[:, 0], beyond[:, -1] = False, True
        rows, first = np.arange(len(side)), beyond.argmax(axis=-1)
        inner, outer = trials[rows, first - 1], trials[rows, first]
    knots, local = _merged(track, line, knots, local, inner)
    return knots[:-1], local[:-1]


def _merged(track: Track, line: Line, knots: Reals, local: Points, more: Reals) -> tuple[Reals, Points]:
    merged, order = np.unique(np.concatenate([knots, more]), return_index=True)
    return merged, np.concatenate([local, line.local(track.tracer(more))])[order]


def stepped_stroke(linkage: Linkage, deviation: float, line: Line | None = None) -> float:
    """The length that Tesar's program prints: whole degrees of input each way, and the step that goes too far counts.

    It is for comparing with his tables only, being up to 7% off the true length either way.
    """
    check_deviation(linkage, deviation)
    line = line or tangent_line(linkage)
    # His program keeps to one branch, even through a change point.
    dyad = [np.array(it) for it in (linkage.ground_b, linkage.coupler, linkage.follower, motion.branch(linkage.joints))]
    total = 0.0
    for way in (1, -1):
        reach = _whole_degrees_of_reach(linkage, way)
        pin_a = linkage.poses(way * np.arange(reach + 1.0)).pin_a
        pin_b = close_dyad(pin_a, *dyad)
        local = line.local(pin_a + tracer_place(linkage) * (pin_b - pin_a))
        advance = np.diff(local.real)
        stopped = (np.abs(local.imag[1:]) > deviation) | (advance * advance[:1] < 0)
        total += abs(float(local[stopped.argmax() + 1 if stopped.any() else reach].real - local[0].real))
    return total


def _whole_degrees_of_reach(linkage: Linkage, way: int) -> int:
    reached, refused = 0, 181
    while refused - reached > 1:
        middle = (reached + refused) // 2
        try:
            linkage.poses(way * middle)
            reached = middle
        except LinkageError:
            refused = middle
    return reached
