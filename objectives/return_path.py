"""The way back: where a crank's tracer goes between the end of one stroke and the start of the next."""

import numpy as np

from fourbar.arrays import Reals
from fourbar.kernel import GROUND
from objectives.sampling import nodes, peaks
from objectives.strokes import Strokes

_MIDDLE_HALF = np.linspace(0.25, 0.75, 5)  # of the stroke, in parts, so that a level path has a term at each end
_NOISE = 1e-9  # of the stroke: what rounding leaves beyond a cusp


def overtravel(strokes: Strokes) -> Reals:
    travel = strokes.way_back.real
    beyond = np.concatenate([peaks(travel - travel[:, :1], 1), peaks(travel[:, -1:] - travel, 1)], axis=-1)
    return np.where(beyond > _NOISE * strokes.travel[:, None], beyond, 0.0)


def step_height(strokes: Strokes) -> Reals:
    """Negative where the tracer comes back on the wrong side. The path is taken as straight between its samples."""
    gone, height = _gone(strokes).T, (strokes.way_back.imag * _side(strokes)).T  # Designs are side by side in memory.
    low, high = _MIDDLE_HALF[:-1, None, None], _MIDDLE_HALF[1:, None, None]
    before, after = gone[:-1], gone[1:]
    within = (np.minimum(before, after) <= high) & (np.maximum(before, after) >= low)  # by part, side and design
    slope, held = np.diff(height, axis=0) / np.where(after == before, 1, after - before), gone.clip(low, high)
    least = height[:-1] + np.minimum(slope * (held[:, :-1] - before), slope * (held[:, 1:] - before))
    return np.asarray(np.where(within, least, np.inf).min(axis=1).T)


def dip(strokes: Strokes) -> Reals:
    """How far it crosses to the other side of the line. The very ends are the stroke's, and are left to it."""
    return peaks(strokes.way_back.imag[:, 1:-1] * -_side(strokes))


def pivots_side(strokes: Strokes) -> Reals:
    """1 where the middle of the ground's points is to the left of the line, else -1; as a column."""
    return np.where(
        sum(strokes.poses[point].imag for point in strokes.poses.topology.body(GROUND).points) < 0, -1.0, 1.0
    )


def own_side(strokes: Strokes) -> Reals:
    """Likewise for the way back, over the middle half of the stroke."""
    middle = np.abs(_gone(strokes) - 0.5) <= 0.25
    spacing = np.gradient(nodes(middle.shape[-1]))  # so that every degree of the turn counts alike
    return np.where((strokes.way_back.imag * middle * spacing).sum(axis=-1, keepdims=True) < 0, -1.0, 1.0)


def _side(strokes: Strokes) -> Reals:
    asked = strokes.conditions.return_side
    return own_side(strokes) if asked is None else pivots_side(strokes) * (1 if asked == "pivots" else -1)


def _gone(strokes: Strokes) -> Reals:
    travel = strokes.way_back.real
    return np.asarray((travel - travel[:, -1:]) / (travel[:, :1] - travel[:, -1:]))
