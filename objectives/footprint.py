"""The room that a linkage takes as it moves, and the room that it leaves round its ground pivots."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from fourbar.arrays import Points, Reals
from objectives.sampling import peaks
from objectives.strokes import Strokes

# A pivot, and the two ends of a side that must clear it, as indices of joints: the cranks, then the coupler twice.
_SIDES = np.array([(3, 0, 1), (0, 3, 2), *((pivot, *ends) for pivot in (3, 0) for ends in ((1, 2), (2, 4), (4, 1)))])


def width(strokes: Strokes) -> Reals:
    return _extent([joint.real for joint in strokes.while_moving])


def height(strokes: Strokes) -> Reals:
    return _extent([joint.imag for joint in strokes.while_moving])


def pivot_gap(strokes: Strokes) -> Reals:
    """For a search the gaps go on below zero, by how deep a link sweeps over the pivot."""
    joints = strokes.while_moving
    # A crank's coupler always passes over ground_a, so that crank is overhung.
    sides = _SIDES[: -3 if strokes.conditions.drive == "crank" else None]
    lengths, along, aside, beyond, distance = zip(*(_seen(*(joints[n] for n in side)) for side in sides), strict=True)
    depths = [-each for each in distance]
    for first in range(2, len(sides), 3):
        coupler, (one, two, three) = slice(first, first + 3), aside[first : first + 3]
        inside = (one * two > 0) & (two * three > 0)
        if inside.any():
            inside &= reduce(np.minimum, beyond[coupler]) == 0
            nearest = reduce(np.minimum, distance[coupler])
            for depth in depths[coupler]:
                np.copyto(depth, nearest, where=inside)
    gaps = -peaks(_stacked(depths), windows=2)
    # A side may sweep over the pivot between two poses. It would miss if it were shorter, or stopped sooner.
    x, y = _stacked(along), _stacked(aside)
    side, row, pose = np.nonzero(y[..., :-1] * y[..., 1:] < 0)
    share = y[side, row, pose] / (y[side, row, pose] - y[side, row, pose + 1])
    where = x[side, row, pose] * (1 - share) + x[side, row, pose + 1] * share
    depth = np.minimum(where, np.array(lengths)[side, row, 0] - where)
    side, row, depth = side[depth > 0], row[depth > 0], depth[depth > 0]
    swing = np.minimum(y[side, row].max(axis=-1), -y[side, row].min(axis=-1))
    np.minimum.at(gaps, (side, row), -np.minimum(depth, swing)[:, None])
    return np.hstack(list(np.maximum(gaps, 0 if strokes.exact else -np.inf)))


def _seen(pivot: Points, tail: Points, head: Points) -> tuple[Reals, ...]:
    """A side's length; and how far the pivot is along it, to its left, beyond its nearer end, and from it."""
    side = head - tail
    length = np.abs(side[:, :1])
    if not length.all():  # as where the tracer is on a pin
        side = np.where(length > 0, side, 1)
    seen, inverse = (pivot - tail) * np.conj(side), 1 / np.where(length > 0, length, 1)
    along, aside = seen.real * inverse, seen.imag * inverse
    beyond = np.maximum(np.maximum(-along, along - length), 0)
    return length, along, aside, beyond, np.sqrt(beyond * beyond + aside * aside)


def _stacked(traces: Sequence[Reals]) -> Reals:
    """On a new first axis, each laid out in memory as it was."""
    return (
        np.array([each.T for each in traces]).transpose(0, 2, 1) if traces[0].flags.f_contiguous else np.array(traces)
    )


def _extent(places: list[Reals]) -> Reals:
    """From each joint's lowest place to each joint's highest."""
    high, low = (
        np.concatenate([peaks(way * each, 2) if each.shape[-1] > 1 else way * each for each in places], axis=-1)
        for way in (1, -1)
    )
    return np.asarray((high[:, :, None] + low[:, None, :]).reshape(len(high), -1))
