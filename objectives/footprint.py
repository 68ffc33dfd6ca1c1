"""The room that a linkage takes as it moves, and what it leaves round its ground pivots and within `[space]`."""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import pairwise, product

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals
from fourbar.level import LEVEL_JOINTS
from objectives.fences import Bodies
from objectives.sampling import FINE_SAMPLES, peaks
from objectives.strokes import Drive, Strokes

_GROUND_A, _GROUND_B = 0, 3
# The moving bodies, as indices of joints.
_INPUT, _FOLLOWER, _COUPLER = (0, 1), (3, 2), (1, 2, 4)
_LEVEL_INPUT, _LEVEL_LINK, _PLATFORM = (0, 1, 5), (5, 6), (4, 6)
FOUR_BAR: Bodies = {
    "ground": ("ground_a", "ground_b"),
    "input": ("ground_a", "pin_a"),
    "follower": ("ground_b", "pin_b"),
    "coupler": ("pin_a", "pin_b", "tracer"),
}
_LEVEL_SIX_BAR: Bodies = {
    **FOUR_BAR,
    "input": ("ground_a", "pin_a", "level_pin"),
    "level_link": LEVEL_JOINTS,
    "platform": ("tracer", "level_end"),
}


def width(strokes: Strokes) -> Reals:
    return _extent([joint.real for joint in strokes.moving_joints])


def height(strokes: Strokes) -> Reals:
    return _extent([joint.imag for joint in strokes.moving_joints])


def space_gap(strokes: Strokes) -> Reals:
    """For a search the gaps go on below zero, by how far a link trespasses."""
    fences, (tracks, bodies) = strokes.conditions.fences, placed_links(strokes)
    # The gap is no more than at the start, so whatever stays well beyond that need not be worked out.
    start = {name: track[:, :1] for name, track in tracks.items()}
    at_start = -np.hstack([fence.depths(start, bodies) for fence in fences]).max(axis=1)
    well_clear = np.maximum(at_start, 0) + motion.size(strokes.lengths) / 10
    gaps = -np.hstack([fence.depths(tracks, bodies, well_clear) for fence in fences])
    return np.asarray(np.maximum(gaps, 0 if strokes.exact else -np.inf))


def placed_links(strokes: Strokes, closely: bool = True) -> tuple[dict[str, Points], Bodies]:
    """The track of each joint in the user's coordinates, `closely` enough that no link jumps an obstacle."""
    joints = strokes.moving_joints
    if closely and strokes.conditions.drive == "crank" and strokes.samples < FINE_SAMPLES:
        joints = strokes.all_joints(motion.move(strokes.joints, np.linspace(0, 2 * np.pi, 2 * strokes.samples - 1)))
    tracks = dict(zip((*motion.JOINTS, *LEVEL_JOINTS), map(strokes.placed, joints), strict=False))
    return tracks, _LEVEL_SIX_BAR if strokes.conditions.level else FOUR_BAR


def pivot_gap(strokes: Strokes) -> Reals:
    """For a search the gaps go on below zero, by how deep a link sweeps over the pivot."""
    joints, (sides, triangles) = strokes.moving_joints, _sides(strokes.conditions.drive, strokes.conditions.level)
    lengths, along, aside, beyond, distance = zip(*(_seen(*(joints[n] for n in side)) for side in sides), strict=True)
    depths = [-each for each in distance]
    for triangle in triangles:
        one, two, three = aside[triangle]
        inside = (one * two > 0) & (two * three > 0)
        if inside.any():
            inside &= reduce(np.minimum, beyond[triangle]) == 0
            nearest = reduce(np.minimum, distance[triangle])
            for depth in depths[triangle]:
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


@cache
def _sides(drive: Drive, level: bool) -> tuple[list[tuple[int, int, int]], list[slice]]:
    """Each pivot with the two ends of a side that must clear it, and which of those sides make a triangle."""
    bodies = (_LEVEL_INPUT, _FOLLOWER, _COUPLER, _LEVEL_LINK, _PLATFORM) if level else (_INPUT, _FOLLOWER, _COUPLER)
    # What is pinned to a crank passes over ground_a, so that crank is overhung.
    overhung = [(_COUPLER, _GROUND_A), (_LEVEL_LINK, _GROUND_A)] if drive == "crank" else []
    sides, triangles = list[tuple[int, int, int]](), []
    for body, pivot in product(bodies, (_GROUND_B, _GROUND_A)):
        if pivot in body or (body, pivot) in overhung:
            continue
        if len(body) == 3:
            triangles.append(slice(len(sides), len(sides) + 3))
            body = (*body, body[0])
        sides += [(pivot, *ends) for ends in pairwise(body)]
    return sides, triangles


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
