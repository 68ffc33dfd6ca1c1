"""How far the tracer travels, how straight, and how far it gets from the line."""

import numpy as np

from fourbar.arrays import Reals
from objectives.sampling import both_ways
from objectives.strokes import Strokes


def stroke(strokes: Strokes) -> Reals:
    return strokes.travel[:, None]


def deviation(strokes: Strokes) -> Reals:
    return both_ways(strokes.poses.tracer.imag, windows=24)


def end_deviation(strokes: Strokes) -> Reals:
    """The offset as the tracer passes the end of the line; or, if it stops short, the distance from where it does."""
    line, length = strokes.conditions.line, strokes.conditions.line_length
    assert line is not None
    end = (line.point + line.direction * (length or 0.0) - strokes.origin) * np.conj(strokes.direction)
    path, rows = strokes.poses.tracer - end[:, None], np.arange(len(end))
    index = ((path.real < 0).sum(axis=-1) - 1).clip(0, strokes.samples - 2)
    before, step = path[rows, index], path[rows, index + 1] - path[rows, index]
    share = -before.real / np.maximum(step.real, 1e-300)
    if strokes.exact:
        return np.asarray(np.abs(before + step * share.clip(0, 1))[:, None])
    # A search needs no corner where its stroke ends on the line's end, so the last chord is carried on a little.
    return np.asarray((before + step * share.clip(-1, 2)).imag[:, None] * [1, -1])


def lift(strokes: Strokes) -> Reals:
    furthest: Reals = both_ways(strokes.while_moving.tracer.imag, windows=1).max(axis=-1, keepdims=True)
    return furthest
