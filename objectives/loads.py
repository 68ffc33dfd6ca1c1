"""Peak static loads while the linkage moves: over a crank's whole turn, and otherwise over the stroke."""

from itertools import combinations

import numpy as np

from fourbar.arrays import Points, Reals, dot
from fourbar.kernel import TRACER, Poses
from fourbar.kernel.machine import Reactions
from fourbar.kernel.passes import Load
from fourbar.topologies import FOUR_BAR
from objectives.sampling import both_ways, nodes, peaks
from objectives.strokes import Strokes

_STALLED = 1e-6  # of the size, per radian: a tracer this slow is at a stop, where no push moves the input


def torque(strokes: Strokes) -> Reals:
    if strokes.conditions.drive == "tracer":
        return np.zeros((len(strokes.turn), 1))
    return np.concatenate([both_ways(part.torque, windows=8) for part in _held(strokes)], axis=-1)


def pin_force(strokes: Strokes) -> Reals:
    shape = strokes.poses.tracer.shape
    found = np.hstack([peaks(np.broadcast_to(size, shape)) for part in _held(strokes) for size in part.sizes])
    if strokes.exact:  # With all four links in line, the follower has no leverage with which to hold the coupler.
        ends = strokes.cycle if strokes.conditions.drive == "crank" else strokes.turn[:, None]
        for loop in strokes.machine.loops:
            found = np.where(loop.meets_change_point(ends), np.inf, found)
    return found


def _held(strokes: Strokes) -> list[Reactions]:
    """Over the stroke, and then over a crank's way back: the force may come and go where the two meet."""
    given, to_frame = strokes.conditions, np.conj(strokes.direction)[:, None]
    force: Points = (given.force or 0j) * to_frame

    def held(poses: Poses, at_tracer: Points) -> Reactions:
        return poses.held(
            {TRACER: at_tracer}, _weights(poses, -1j * given.link_weight * to_frame) if given.link_weight else ()
        )

    poses = strokes.whole_poses(strokes.poses, strokes.turn[:, None] * nodes(strokes.samples))
    if given.drive == "tracer":
        # Nothing holds a guide's input, so a push along the tracer's path does; or along a four-bar's given line.
        floor, velocity = _STALLED * strokes.machine.scale[:, None], poses.velocities.of(TRACER)
        is_ram = given.line is not None and strokes.poses.topology == FOUR_BAR
        along = np.where((np.abs(velocity) > floor) & (not is_ram), np.sign(velocity), 1)
        force, lever = force - along * dot(along, force), -dot(along, velocity)
        force = force - along * held(poses, force).torque * lever / (lever**2 + floor**2)
    parts = [held(poses, force)]
    if given.drive == "crank":
        if given.force_during == "stroke":  # A stroke of a whole turn is never free of the force.
            force = np.where(np.isclose(np.abs(strokes.turn), 2 * np.pi)[:, None], force, 0)
        parts.append(held(strokes.whole.move(strokes.turns_back(strokes.samples)), force))
    return parts


def _weights(poses: Poses, per_length: Points) -> list[Load]:
    """A moving body is a bar between each two of its points."""
    bars = [
        (body.name, poses[tail], poses[head])
        for body in poses.topology.bodies[1:]
        for tail, head in combinations(body.points, 2)
    ]
    return [Load(body, (tail + head) / 2, per_length * np.abs(head[:, :1] - tail[:, :1])) for body, tail, head in bars]
