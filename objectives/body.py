"""The body that poses guide: where its own frame is, and how near its outline comes to what it must keep out of."""

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import Poses
from fourbar.triangles import unit
from objectives.fences import Fence
from objectives.goals import PosesGoal
from objectives.sampling import centred
from objectives.strokes import Strokes

_SIDES_APART = 8  # that get terms of their own; more would swamp the solver


def body_direction(strokes: Strokes, poses: Poses) -> Points:
    """Of its x axis. It is set on the coupler so that its largest errors in angle are the same either way."""
    goal, met, coupler = strokes.goal, strokes.meeting, poses.topology.coupler
    assert isinstance(goal, PosesGoal)
    assert met.angles is not None
    first = goal.angles[0] + centred(met.angles)[:, :1]
    setting = unit(np.radians(first)) / coupler.direction(met.poses.tracks)[:, :1]
    return np.asarray(coupler.direction(poses.tracks) * setting)


def corners(strokes: Strokes) -> list[Points]:
    """The track of each of its outline's while the linkage moves; none if it has no outline."""
    if not (outline := strokes.goal.outline):
        return []
    poses = strokes.while_moving
    direction = body_direction(strokes, poses)
    return [poses.tracer + direction * corner for corner in outline]


def body_gap(strokes: Strokes) -> Reals:
    return -np.hstack([intrusion(strokes, fence) for fence in strokes.conditions.body_fences])


def gap_lost(strokes: Strokes, error: float) -> tuple[Reals, Reals]:
    """Of one design: the terms of its `body_gap`, and to first order what that error in each length takes."""
    errors = error * np.eye(len(dimensions := strokes.machine.topology.dimensions) + 1, len(dimensions), k=-1)
    each = np.zeros(len(errors), np.intp)
    built = strokes.machine[each].built(errors).mapped(strokes.placed)
    timing = strokes.meeting.turns[each]
    gaps = body_gap(Strokes.of(built, strokes.turn[each], strokes.conditions, timing=timing))
    return gaps[0], np.abs(gaps[1:] - gaps[0]).sum(axis=0)


def intrusion(strokes: Strokes, fence: Fence) -> Reals:
    """Terms of how deep it goes into one region. They are negative where it keeps clear."""
    tracks = {str(number): strokes.placed(track) for number, track in enumerate(corners(strokes))}
    names = list(tracks)
    ends = list(zip(names, names[1:] + names[:1] * (len(names) > 2), strict=False))
    sides, start = {tail: (tail, head) for tail, head in ends}, {name: it[:, :1] for name, it in tracks.items()}
    # The gap is no more than at the start, so whatever stays well beyond that need not be worked out.
    well_clear = np.maximum(-fence.depths(start, sides).max(axis=1), 0) + strokes.machine.scale / 10
    depths = fence.depths(tracks, sides, well_clear).reshape(len(strokes.turn), len(ends), -1)
    # What starts wholly inside the outline meets none of its sides.
    rays = np.hstack(list(start.values())) - fence.obstacles[0].outline()[0]
    inside = np.abs(np.angle(np.roll(rays, -1, axis=-1) * np.conj(rays)).sum(axis=-1)) > np.pi
    nearest = depths.max(axis=(1, 2), keepdims=True)
    depths = np.where(inside[:, None, None] & (nearest < 0), -nearest, depths)
    return np.asarray(depths.max(axis=1) if len(ends) > _SIDES_APART else depths.reshape(len(depths), -1))
