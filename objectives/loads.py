"""Peak loads while the linkage moves: over a crank's whole turn, and otherwise over the stroke."""

from collections.abc import Callable

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.effort import Effort
from fourbar.loading import Loading, Strut
from objectives.sampling import both_ways, peaks, spread
from objectives.strokes import Strokes


def drive(strokes: Strokes) -> Reals:
    """The motor's torque, or the force of the hand, the slider or the actuator."""
    return np.hstack([both_ways(part.drive, windows=8) for part in strokes.efforts])


def torque(strokes: Strokes) -> Reals:
    """Nothing holds a guide's input."""
    return np.zeros((len(strokes.turn), 1)) if strokes.conditions.drive == "tracer" else drive(strokes)


def rms_torque(strokes: Strokes) -> Reals:
    weights = np.sin(np.linspace(0, np.pi, strokes.samples))  # how far apart the samples are
    on_stroke, back = (np.square(part.drive) @ (weights / weights.sum()) for part in strokes.efforts)
    share = np.abs(strokes.turn) / strokes.cycle[:, 0]
    return np.asarray(np.sqrt(share * on_stroke + (1 - share) * back)[:, None])


def pin_force(strokes: Strokes) -> Reals:
    shape, parts = strokes.poses.tracer.shape, strokes.efforts
    found = np.hstack([peaks(np.broadcast_to(size, shape)) for part in parts for size in part.reactions.sizes])
    if strokes.exact:  # With all four links in line, the follower has no leverage with which to hold the coupler.
        ends = strokes.cycle if strokes.conditions.drive == "crank" else strokes.turn[:, None]
        for loop in strokes.machine.loops:
            found = np.where(loop.meets_change_point(ends), np.inf, found)
    return found


def shaking_force(strokes: Strokes) -> Reals:
    return _largest(strokes, lambda part: part.shaking)


def acceleration(strokes: Strokes) -> Reals:
    return _largest(strokes, lambda part: part.acceleration)


def actuator_stroke(strokes: Strokes) -> Reals:
    return spread(_actuator(strokes).length(strokes.whole_motion), windows=1)


def actuator_ratio(strokes: Strokes) -> Reals:
    return _ratio(_actuator(strokes), strokes)


def spring_ratio(strokes: Strokes) -> Reals:
    return _ratio(_load(strokes).springs[-1], strokes)


def spring_force(strokes: Strokes) -> Reals:
    spring = _load(strokes).springs[-1]
    return np.abs(spring.push(extremes(spring, strokes)[1]))


def extremes(strut: Strut, strokes: Strokes) -> tuple[Reals, Reals]:
    """Its shortest and its longest while the linkage moves, as columns."""
    length = strut.length(strokes.whole_motion)
    return -peaks(-length, windows=1), peaks(length, windows=1)


def _ratio(strut: Strut, strokes: Strokes) -> Reals:
    return np.exp(spread(np.log(strut.length(strokes.whole_motion)), windows=2))


def _largest(strokes: Strokes, vector: Callable[[Effort], Points]) -> Reals:
    shape = strokes.poses.tracer.shape
    return np.hstack([peaks(np.broadcast_to(np.abs(vector(part)), shape), windows=8) for part in strokes.efforts])


def _load(strokes: Strokes) -> Loading:
    assert strokes.conditions.load is not None
    return strokes.conditions.load


def _actuator(strokes: Strokes) -> Strut:
    actuator = _load(strokes).actuator
    assert actuator is not None
    return actuator
