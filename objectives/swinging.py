"""How an output goes to and fro: how far, how much sooner it comes back, and whether it locks at an end."""

from collections.abc import Callable

import numpy as np

from fourbar.arrays import Reals
from fourbar.kernel import INPUT, Poses
from objectives.goals.goal import swung
from objectives.sampling import spread
from objectives.strokes import Strokes

_ZOOMS, _CLOSER = 4, 8  # parabolas, each so many times narrower, which take an extreme from 17 samples to 1e-7 radians
_AROUND, _WAYS = np.array([-1, 0, 1]), np.array([[1], [-1]])
_BRIEFEST = 1e-6  # of a turn, so that a ratio stays finite


def swing(strokes: Strokes) -> Reals:
    if strokes.conditions.drive == "crank":
        return extremes(strokes, swung)[0]
    return np.asarray(spread(swung(strokes.poses), windows=1)[:, :1])


def time_ratio(strokes: Strokes) -> Reals:
    of_follower = strokes.conditions.times_swing and strokes.poses.topology.swings
    _, share = extremes(strokes, swung if of_follower else strokes.goal.output)
    return np.asarray(np.maximum(share, 1 - share) / np.minimum(share, 1 - share).clip(_BRIEFEST))


def extremes(strokes: Strokes, output: Callable[[Poses], Reals]) -> tuple[Reals, Reals]:
    """As columns: the range of a crank's output, and the share of its cycle from one extreme to the other.

    An output that goes right round has its advance for a range, and a half for that share.
    """
    values, cycle = output(strokes.while_moving), strokes.cycle[..., None]
    signed, step = _WAYS * values[:, None, :-1], cycle / (strokes.samples - 1)  # (design, extreme, pose)
    sampled = turn = signed.argmax(axis=-1, keepdims=True) * step
    for _ in range(_ZOOMS):  # An output counts from the first pose that it is given, which is the sample's.
        poses = strokes.machine[:, None].move(np.concatenate([sampled, turn + step * _AROUND], axis=-1))
        before, middle, after = np.split(_WAYS * output(poses)[..., 1:], 3, axis=-1)
        rise = (after - before) / 2
        vertex = rise / (np.maximum(2 * middle - before - after, np.abs(rise) / 2) + 1e-300)
        turn, step = turn + step * vertex, step / _CLOSER
    extent = (signed.max(axis=-1, keepdims=True) + middle + rise * vertex / 2).sum(axis=1)
    advance, share = np.abs(values[:, -1:]), (np.diff(turn, axis=1) / cycle % 1)[:, 0]
    return np.where(advance > extent / 2, advance, extent), np.where(advance > extent / 2, 0.5, share)


def toggle(end: int, strokes: Strokes) -> Reals:
    """At the last (-1) or the first (0) pose. It is positive only if the stroke crosses the line that is nearest."""
    poses, (pin, far) = strokes.poses, strokes.poses.topology.rod or ("", "")
    bend = (poses[far] - poses[pin]) * np.conj(poses[pin] - poses[poses.topology.body(INPUT).points[0]])
    turned = np.angle(bend[:, 1:] * np.conj(bend[:, :-1])).sum(axis=-1) * (1 if end else -1)
    off = np.angle(bend[:, end] ** 2) / 2
    return np.asarray(np.degrees(np.where(off * (off - turned) < 0, 1, -1) * np.abs(off))[:, None])
