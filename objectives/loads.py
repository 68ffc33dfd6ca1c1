"""Peak static loads while the linkage moves: over a crank's whole turn, and otherwise over the stroke."""

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.loop import Loop
from fourbar.motion import rates
from fourbar.statics import Held, held_four_bar, held_level, reactions
from objectives.sampling import both_ways, peaks
from objectives.strokes import Strokes

_STALLED = 1e-6  # of the coupler, per radian: a tracer this slow is at a stop, where no push moves the input


def torque(strokes: Strokes) -> Reals:
    if strokes.conditions.drive == "tracer":
        return np.zeros((len(strokes.turn), 1))
    return np.concatenate([both_ways(part.torque, windows=8) for part in _held(strokes)], axis=-1)


def pin_force(strokes: Strokes) -> Reals:
    found = np.concatenate([peaks(np.abs(force)) for part in _held(strokes) for force in part.joint_forces], axis=-1)
    if not strokes.exact:
        return found
    # With all four links in line, the follower has no leverage with which to keep the coupler from turning.
    ends = strokes.cycle if strokes.conditions.drive == "crank" else strokes.turn[:, None]
    return np.where(Loop(strokes.joints).meets_change_point(ends), np.inf, found)


def amplification(strokes: Strokes) -> Reals:
    return peaks(strokes.side_load.at_both_pins, windows=8)


def _weight(strokes: Strokes) -> Points:
    return np.asarray(-1j * strokes.conditions.link_weight * np.conj(strokes.direction)[:, None])


def _held(strokes: Strokes) -> list[Held]:
    """Over the stroke, and then over a crank's way back: the force may come and go where the two meet."""
    held = held_level if strokes.conditions.level else held_four_bar
    poses, weight = strokes.poses, _weight(strokes) if strokes.conditions.link_weight else None
    force: Points = (strokes.conditions.force or 0j) * np.conj(strokes.direction)[:, None]
    if strokes.conditions.drive == "tracer":
        # Nothing holds a guide's input: whoever pushes the tracer meets the force along its way, and lifts the links.
        along = 1 if strokes.conditions.goal is None else np.sign(rates(poses)[1])
        force = force - along * (force * np.conj(along)).real
        if weight is not None:
            lever, floor = reactions(poses, along).torque, _STALLED * strokes.lengths[:, 2:3]
            force = force - along * held(poses, 0, weight).torque * lever / (lever**2 + floor**2)
    parts = [held(poses, force, weight)]
    if strokes.conditions.drive == "crank":
        if strokes.conditions.force_during == "stroke":  # A stroke of a whole turn is never free of the force.
            force = np.where(np.isclose(np.abs(strokes.turn), 2 * np.pi)[:, None], force, 0)
        parts.append(held(strokes.coming_back(strokes.samples), force, weight))
    return parts
