"""How well a path, poses or a function is followed."""

from collections.abc import Callable

import numpy as np

from fourbar.arrays import Indices, Points, Reals, dot, heading
from objectives.goals import FunctionGoal, PlacesGoal
from objectives.sampling import FINE_SAMPLES, both_ways, nodes, shared, spread
from objectives.strokes import Strokes

_WINDOWS, _RANGE_WINDOWS = 24, 12  # one for each lobe of a ripple, and as many between; a range needs all their pairs
# A distance is a cone, which a solver's linear model follows only as a polygon. Its facets are turned so far from the
# present error, in radians: close together there, for the last steps.
_TWO_WAYS = np.array([1.0, -1.0])
_FACETS = np.exp(1j * np.outer([0.07, 0.3, 0.8, 1.5, 2.3], [1, -1]).ravel())


def deviation(strokes: Strokes) -> Reals:
    errors = strokes.sites.errors
    if strokes.exact or strokes.samples < FINE_SAMPLES:
        return np.asarray(np.abs(errors))
    return gauged(strokes, lambda ways, sites: dot(ways, errors[:, None, sites]))


def rms_deviation(strokes: Strokes) -> Reals:
    errors = strokes.meeting.errors
    return np.asarray(np.sqrt(dot(errors, errors).mean(axis=-1, keepdims=True)))


def angle_deviation(strokes: Strokes) -> Reals:
    """Half the range of the errors: each high one above each low one."""
    met = strokes.meeting
    angles = met.errors if met.angles is None else met.angles
    windows = _RANGE_WINDOWS if strokes.samples >= FINE_SAMPLES else _RANGE_WINDOWS // 2
    high, low = (in_windows(way * angles, strokes.probed, windows) for way in (1, -1))
    return np.asarray((high[:, :, None] + low[:, None, :]).reshape(len(angles), -1) / 2)


def excursion(strokes: Strokes) -> Reals:
    goal = strokes.goal
    assert isinstance(goal, PlacesGoal)
    if goal is not strokes.conditions.goal:  # A thinned outline is another outline.
        return np.zeros((len(strokes.turn), 1))
    between = goal.between(strokes.machine, strokes.turn, strokes.meeting, strokes.samples, strokes.probed)
    return in_windows(np.abs(between.errors), strokes.probed, _RANGE_WINDOWS)


def angle_excursion(strokes: Strokes) -> Reals:
    """Of an output that is set as for `angle_deviation`: at its best for the pairs."""
    goal, poses = strokes.conditions.goal, strokes.poses
    assert isinstance(goal, FunctionGoal)
    at_pairs = strokes.meeting.errors - strokes.meeting.errors[:, :1]
    high, low = at_pairs.max(axis=-1, keepdims=True), at_pairs.min(axis=-1, keepdims=True)
    errors = goal.output(poses) - goal.law(goal.shares(poses, nodes(strokes.samples)))
    return np.hstack([both_ways(errors - (high + low) / 2, windows=8), (high - low) / 2])


def speed_variation(strokes: Strokes) -> Reals:
    speed = np.abs(strokes.driven_velocity)
    return spread(speed / (np.trapezoid(speed, nodes(strokes.samples))[:, None] + 1e-300), windows=8)


def gauged(strokes: Strokes, reading: Callable[[Points, Indices | slice], Reals]) -> Reals:
    """Terms from a `reading` in each of some directions, which are by design, facet and site."""
    met, lead = strokes.sites, slice(strokes.probed)
    outwards = np.where(met.errors[lead] != 0, met.errors[lead], 1j * met.tangents[lead])
    outwards = shared(np.where(outwards != 0, heading(outwards), 1), len(met.errors))[:, None]
    blocks: list[tuple[Points, Indices | slice]] = [(_TWO_WAYS, slice(None))]
    blocks += [(_FACETS, pinned)] if len(pinned := strokes.goal.pinned) else []
    readings = (reading(outwards[..., sites] * facets[:, None], sites) for facets, sites in blocks)
    return np.hstack([in_windows(each, strokes.probed, _WINDOWS).reshape(len(each), -1) for each in readings])


def in_windows(values: Reals, probed: int | None, windows: int) -> Reals:
    """The highest of each of so many runs of the last axis. A nudged copy is read where its design is highest."""
    if values.shape[-1] <= windows:
        return values
    return np.take_along_axis(values, highest_in_windows(values, probed, windows), -1)


def highest_in_windows(values: Reals, probed: int | None, windows: int) -> Indices:
    count = values.shape[-1]
    windows = min(windows, count)
    runs = np.linspace(0, count - 1, windows * -(-count // windows)).round().astype(np.intp).reshape(windows, -1)
    return shared(runs[np.arange(windows), values[:probed][..., runs].argmax(axis=-1)], len(values))
