"""The room that a linkage takes as it moves, and the room that it leaves round its ground pivots."""

import numpy as np

from fourbar.arrays import Reals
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
    joints = np.stack(np.broadcast_arrays(*strokes.while_moving), axis=1)
    # A crank's coupler always passes over ground_a, so that crank is overhung.
    pivots, tails, heads = _SIDES[: -3 if strokes.conditions.drive == "crank" else None].T
    sides, towards = joints[:, heads] - joints[:, tails], joints[:, pivots] - joints[:, tails]
    length = np.abs(sides[..., :1])
    seen = towards * np.conj(np.where(length > 0, sides, 1)) / np.where(length > 0, length, 1)
    along, aside = seen.real, seen.imag
    beyond = np.maximum(np.abs(along - length / 2) - length / 2, 0)
    distance = np.sqrt(beyond * beyond + aside * aside)
    for first in range(2, len(pivots), 3):
        coupler = slice(first, first + 3)
        inside = (np.abs(np.sign(aside[:, coupler]).sum(axis=1)) == 3) & (beyond[:, coupler].min(axis=1) == 0)
        if inside.any():
            nearest = distance[:, coupler].min(axis=1, keepdims=True)
            distance[:, coupler] = np.where(inside[:, None], -nearest, distance[:, coupler])
    gaps = -peaks(-distance, windows=2)
    # A side may sweep over the pivot between two poses. It would miss if it were shorter, or stopped sooner.
    row, side, pose = np.nonzero(aside[..., :-1] * aside[..., 1:] < 0)
    share = aside[row, side, pose] / (aside[row, side, pose] - aside[row, side, pose + 1])
    where = along[row, side, pose] * (1 - share) + along[row, side, pose + 1] * share
    depth = np.minimum(where, length[row, side, 0] - where)
    row, side, depth = row[depth > 0], side[depth > 0], depth[depth > 0]
    swing = np.minimum(aside[row, side].max(axis=-1), -aside[row, side].min(axis=-1))
    np.minimum.at(gaps, (row, side), -np.minimum(depth, swing)[:, None])
    return np.maximum(gaps, 0 if strokes.exact else -np.inf).reshape(len(gaps), -1)


def _extent(places: list[Reals]) -> Reals:
    """From each joint's lowest place to each joint's highest."""
    high, low = (
        np.concatenate([peaks(way * each, 2) if each.shape[-1] > 1 else way * each for each in places], axis=-1)
        for way in (1, -1)
    )
    return np.asarray((high[:, :, None] + low[:, None, :]).reshape(len(high), -1))
