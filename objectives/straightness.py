"""How far the tracer travels, how straight, and how far it gets from the line."""

from fourbar.arrays import Reals
from objectives.sampling import both_ways
from objectives.strokes import Strokes


def stroke(strokes: Strokes) -> Reals:
    return strokes.travel[:, None]


def deviation(strokes: Strokes) -> Reals:
    return both_ways(strokes.poses.tracer.imag, windows=24)


def lift(strokes: Strokes) -> Reals:
    furthest: Reals = both_ways(strokes.while_moving.tracer.imag, windows=1).max(axis=-1, keepdims=True)
    return furthest
