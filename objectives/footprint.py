"""The room that a linkage takes as it moves, and the room that it leaves round its ground pivots."""

import numpy as np

from fourbar.arrays import Points, Reals
from objectives.sampling import peaks
from objectives.strokes import Strokes


def width(strokes: Strokes) -> Reals:
    return _extent([joint.real for joint in strokes.while_moving])


def height(strokes: Strokes) -> Reals:
    return _extent([joint.imag for joint in strokes.while_moving])


def pivot_gap(strokes: Strokes) -> Reals:
    """For a search the gaps go on below zero, by how deep a link sweeps over the pivot."""
    ground_a, pin_a, pin_b, ground_b, tracer = strokes.while_moving
    gaps = [
        _gaps(ground_b, [ground_a, pin_a]),
        _gaps(ground_a, [ground_b, pin_b]),
        _gaps(ground_b, [pin_a, pin_b, tracer]),
    ]
    if strokes.conditions.drive != "crank":  # A crank's coupler always passes over ground_a, so it is overhung.
        gaps.append(_gaps(ground_a, [pin_a, pin_b, tracer]))
    terms = np.concatenate(gaps, axis=-1)
    return np.maximum(terms, 0) if strokes.exact else terms


def _extent(places: list[Reals]) -> Reals:
    """From each joint's lowest place to each joint's highest."""
    high, low = (
        np.concatenate([peaks(way * each, 2) if each.shape[-1] > 1 else way * each for each in places], axis=-1)
        for way in (1, -1)
    )
    return np.asarray((high[:, :, None] + low[:, None, :]).reshape(len(high), -1))


def _gaps(pivot: Points, corners: list[Points]) -> Reals:
    """From a pivot to each side of a moving bar or triangle, in each half of the motion."""
    tails = np.stack(np.broadcast_arrays(*corners), axis=1)
    sides = np.roll(tails, -1, axis=1) - tails
    if len(corners) == 2:
        tails, sides = tails[:, :1], sides[:, :1]
    length = np.abs(sides[..., :1])
    seen = (pivot[:, None] - tails) * np.conj(sides) / (length + 1e-300)
    beyond, aside = np.abs(seen.real - length / 2) - length / 2, seen.imag
    distance = np.where(length > 0, np.hypot(np.maximum(beyond, 0), aside), np.abs(pivot[:, None] - tails))
    if len(corners) == 3:
        inside = (aside > 0).all(axis=1, keepdims=True) | (aside < 0).all(axis=1, keepdims=True)
        inside &= (beyond < 0).any(axis=1, keepdims=True)  # or it is only in line with a flat coupler
        distance = np.where(inside, -distance.min(axis=1, keepdims=True), distance)
    gaps = -peaks(-distance, windows=2)
    # A side may sweep over the pivot between two poses. It would miss if it were shorter, or stopped sooner.
    row, side, pose = np.nonzero(aside[..., :-1] * aside[..., 1:] < 0)
    share = aside[row, side, pose] / (aside[row, side, pose] - aside[row, side, pose + 1])
    along = seen.real[row, side, pose] * (1 - share) + seen.real[row, side, pose + 1] * share
    swing = np.minimum(aside.max(axis=-1), -aside.min(axis=-1))[row, side]
    depth = np.minimum(np.minimum(along, length[row, side, 0] - along), swing)
    over = depth > 0
    np.minimum.at(gaps, (row[over], side[over]), -depth[over, None])
    return np.asarray(gaps.reshape(len(gaps), -1))
