"""The room that a linkage takes as it moves, and what it leaves round its ground pivots and within `[space]`."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import combinations, pairwise, product

import numpy as np

from fourbar.arrays import Points, Reals, dot
from fourbar.kernel import GROUND, INPUT, Topology
from fourbar.loading import Loading, anchor_names
from objectives.body import corners
from objectives.fences import Bodies
from objectives.sampling import FINE_SAMPLES, peaks
from objectives.strokes import Drive, Strokes

_NO_LENGTH = 1e-9  # of the size: a side as short as that to a tracer on a pin has only rounding for a direction


def width(strokes: Strokes) -> Reals:
    return _extent(strokes, np.real)


def height(strokes: Strokes) -> Reals:
    return _extent(strokes, np.imag)


def space_gap(strokes: Strokes) -> Reals:
    """For a search the gaps go on below zero, by how far a link trespasses."""
    fences, (tracks, bodies) = strokes.conditions.fences, placed_links(strokes)
    # The gap is no more than at the start, so whatever stays well beyond that need not be worked out.
    start = {name: track[:, :1] for name, track in tracks.items()}
    at_start = -np.hstack([fence.depths(start, bodies) for fence in fences]).max(axis=1)
    well_clear = np.maximum(at_start, 0) + strokes.machine.scale / 10
    gaps = -np.hstack([fence.depths(tracks, bodies, well_clear) for fence in fences])
    if not (radius := strokes.conditions.motor_radius):
        return _from_edges(gaps, strokes)
    axle = strokes.whole.topology.body(INPUT).points[0]
    from_axle = -np.hstack([fence.depths(start, {"motor": (axle, axle)}) for fence in fences])
    return np.hstack([_from_edges(gaps, strokes), from_axle - radius])


def _from_edges(gaps: Reals, strokes: Strokes) -> Reals:
    return np.asarray(np.maximum(gaps, 0 if strokes.exact else -np.inf) - strokes.conditions.link_width / 2)


def placed_links(strokes: Strokes, closely: bool = True) -> tuple[dict[str, Points], Bodies]:
    """The track of each joint in the user's coordinates, `closely` enough that no link jumps an obstacle."""
    crank, topology = strokes.conditions.drive == "crank", strokes.whole.topology
    if closely and crank and strokes.samples < FINE_SAMPLES:
        poses = strokes.whole.move(np.linspace(0, 2 * np.pi, 2 * strokes.samples - 1))
    else:
        poses = strokes.whole_motion
    tracks, bodies = dict(poses.tracks), {body.name: body.points for body in topology.bodies}
    for slide in topology.slides:  # A slot is as long as its pin ever goes.
        gone, along = poses.slid(slide), slide.direction(tracks)
        for name, end in zip(slide.ends, (np.min, np.max), strict=True):
            tracks[name] = poses[slide.point] + along * (end(gone, axis=-1, keepdims=True) - gone)
        bodies[slide.body] += slide.ends
    for name, strut in (strokes.conditions.load or Loading()).struts.items():
        bodies[f"{name} strut"] = anchors = anchor_names(name)
        tracks |= zip(anchors, strut.anchors(poses), strict=True)
        bodies[GROUND] += anchors[:1]
        bodies[strut.body] += anchors[1:]
    return {name: strokes.placed(track) for name, track in tracks.items()}, bodies


def pivot_gap(strokes: Strokes) -> Reals:
    """For a search the gaps go on below zero, by how deep a link sweeps over the pivot."""
    poses, (sides, triangles) = strokes.whole_motion, passing(strokes.whole.topology, strokes.conditions.drive)
    least, shape = _NO_LENGTH * strokes.machine.scale[:, None], poses.tracer.shape
    seen = (
        _seen(poses[pivot] - poses[tail], np.broadcast_to(poses[head] - poses[tail], shape), rigid, least)
        for pivot, tail, head, rigid in sides
    )
    lengths, along, aside, beyond, distance = zip(*seen, strict=True)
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
    crosses = y[..., :-1] * y[..., 1:] < 0
    for number, (_, tail, head, rigid) in enumerate(sides):
        if not rigid:  # One that ends at a sliding pin may shrink to nothing and turn about, which sweeps over nothing.
            bar = np.broadcast_to(poses[head] - poses[tail], shape)
            crosses[number] &= dot(bar[..., :-1], bar[..., 1:]) > least**2
    side, row, pose = np.nonzero(crosses)
    share = y[side, row, pose] / (y[side, row, pose] - y[side, row, pose + 1])
    where = x[side, row, pose] * (1 - share) + x[side, row, pose + 1] * share
    depth = np.minimum(where, np.array([each.max(axis=-1) for each in lengths])[side, row] - where)
    side, row, depth = side[depth > 0], row[depth > 0], depth[depth > 0]
    swing = np.minimum(y[side, row].max(axis=-1), -y[side, row].min(axis=-1))
    np.minimum.at(gaps, (side, row), -np.minimum(depth, swing)[:, None])
    return np.hstack(list(_from_edges(gaps, strokes)))


@cache
def passing(topology: Topology, drive: Drive) -> tuple[list[tuple[str, str, str, bool]], list[slice]]:
    """Each pivot with the ends of a side that must clear it, and whether that is rigid; and which make a triangle."""
    pivots = [point for point in topology.body(GROUND).points if topology.owners[point][1:]]
    axle, *crank_pins = topology.body(INPUT).points
    sides, triangles = list[tuple[str, str, str, bool]](), []
    for body, pivot in product(topology.bodies[1:], pivots[::-1]):
        outline = body.outline
        # What is pinned to a crank passes over its pivot, so that crank is overhung.
        if pivot in outline or (drive == "crank" and pivot == axle and set(crank_pins) & set(outline)):
            continue
        for points in combinations(outline, min(len(outline), 3)):
            if len(points) == 3:
                triangles.append(slice(len(sides), len(sides) + 3))
                points = (*points, points[0])
            sides += [(pivot, *ends, set(ends) <= set(body.points)) for ends in pairwise(points)]
    return sides, triangles


def _seen(pivot: Points, side: Points, rigid: bool, least: Reals) -> tuple[Reals, ...]:
    """A side's length; and how far the pivot is along it, to its left, beyond its nearer end, and from it.

    Both are from the side's tail.
    """
    length = np.abs(side[:, :1] if rigid else side)
    if (short := length < least).any():
        side, length = np.where(short, least, side), np.maximum(length, least)
    seen, inverse = pivot * np.conj(side), 1 / length
    along, aside = seen.real * inverse, seen.imag * inverse
    beyond = np.maximum(np.maximum(-along, along - length), 0)
    return length, along, aside, beyond, np.sqrt(beyond * beyond + aside * aside)


def _stacked(traces: Sequence[Reals]) -> Reals:
    """On a new first axis, each laid out in memory as it was."""
    return (
        np.array([each.T for each in traces]).transpose(0, 2, 1) if traces[0].flags.f_contiguous else np.array(traces)
    )


def _extent(strokes: Strokes, axis: Callable[[Points], Reals]) -> Reals:
    """From each joint's lowest place to each joint's highest. A body's outline counts as its two furthest corners."""
    places = [axis(strokes.whole_motion[point]) for point in strokes.whole.topology.points]
    if outline := list(map(axis, corners(strokes))):
        places += [reduce(np.minimum, outline), reduce(np.maximum, outline)]
    high, low = (
        np.concatenate([peaks(way * each, 2) if each.shape[-1] > 1 else way * each for each in places], axis=-1)
        for way in (1, -1)
    )
    return np.asarray((high[:, :, None] + low[:, None, :]).reshape(len(high), -1))
