"""Whether a table's points are in order, and whether they close. Unlike a drawing, it does not say."""

import math
from collections.abc import Sequence

import numpy as np

from fourbar.arrays import Points, cross
from problems.errors import ProblemError
from problems.point_files.outlines import is_straight

_BACK = math.radians(120)  # A sharper turn doubles back.
_NOISE = 0.03  # of the span: a shorter side may point any way in a measured path
_CROSSINGS = 3  # A coupler curve has no more double points.
_STEP = 1.5  # of the longest step: a gap that is just one more
# The gap between the ends, as a share of the length of the path.
_TOUCHING, _NEAR, _APART = 0.03, 0.25, 0.6
_FEWEST = 5  # points in a loop: four are as likely a lift, a carry and a drop


def check_order(pairs: Sequence[Sequence[float]], lines: Sequence[int]) -> str:
    """Refuses points that are shuffled. Returns a sentence if they zig-zag, which may be meant."""
    points = np.array([complex(*pair) for pair in pairs])
    sides = np.diff(points)
    long = np.abs(sides) > _NOISE * math.hypot(np.ptp(points.real), np.ptp(points.imag))
    back = long[1:] & long[:-1] & (np.abs(np.angle(sides[1:] * sides[:-1].conj())) > _BACK)
    if 4 * back.sum() > len(back) and (crossings := _crossings(points[:-1][long], points[1:][long])) > _CROSSINGS:
        cause = f"the points seem to be out of order: joined row by row, they cross their own track {crossings} times"
        raise ProblemError(cause, "list them in the order in which the tracer is to meet them")
    for first in np.flatnonzero(back[1:] & back[:-1]).tolist():
        return f"It doubles back at lines {lines[first + 1]} and {lines[first + 2]}: are the points in order?"
    return ""


def is_loop(pairs: Sequence[Sequence[float]], turns: Sequence[float] | None) -> bool | None:
    """Whether one more step would lead from the last point to the first. None if it seems not, but may."""
    points = np.array([complex(*pair) for pair in pairs])
    steps, gap = np.abs(np.diff(points)), abs(points[-1] - points[0])
    left = 360 - abs(turns[-1] - turns[0]) if turns else None
    if gap > _APART * steps.sum() or left == 0 or is_straight([list(pair) for pair in pairs]):
        return False
    near = gap <= max(min(_STEP * steps.max(), _NEAR * steps.sum()), _TOUCHING * steps.sum())
    in_time = turns is None or left is None or left <= _STEP * np.abs(np.diff(turns)).max()
    return True if near and in_time and len(points) >= _FEWEST else None


def _crossings(starts: Points, ends: Points) -> int:
    sides, origins = (ends - starts)[:, None], starts[:, None]
    straddles = cross(sides, starts - origins) * cross(sides, ends - origins) < 0  # [side, other side]
    return int(np.count_nonzero(straddles & straddles.T)) // 2
