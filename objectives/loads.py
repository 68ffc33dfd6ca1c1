"""Peak static loads over the stroke."""

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.motion import rates
from fourbar.statics import Reactions, reactions
from objectives.sampling import both_ways, peaks
from objectives.strokes import Strokes

_STALLED = 1e-6  # of the coupler, per radian: a tracer this slow is at a stop, where no push moves the input


def torque(strokes: Strokes) -> Reals:
    if strokes.conditions.drive == "tracer":
        return np.zeros((len(strokes.turn), 1))
    return both_ways(_reactions(strokes).torque, windows=8)


def pin_force(strokes: Strokes) -> Reals:
    found = _reactions(strokes)
    forces = [found.at_pin_a, found.at_pin_b]
    if strokes.conditions.link_weight:  # Each ground pivot carries its own link too.
        weight = _weight(strokes)
        forces += [found.at_pin_a - weight * strokes.lengths[:, 1:2], found.at_pin_b - weight * strokes.lengths[:, 3:4]]
    return np.concatenate([peaks(np.abs(force)) for force in forces], axis=-1)


def amplification(strokes: Strokes) -> Reals:
    return peaks(strokes.side_load.at_both_pins, windows=8)


def _weight(strokes: Strokes) -> Points:
    return np.asarray(-1j * strokes.conditions.link_weight * np.conj(strokes.direction)[:, None])


def _reactions(strokes: Strokes) -> Reactions:
    poses, weight = strokes.poses, _weight(strokes) if strokes.conditions.link_weight else None
    force: Points = (strokes.conditions.force or 0j) * np.conj(strokes.direction)[:, None]
    if strokes.conditions.drive == "tracer":
        # Nothing holds a guide's input: whoever pushes the tracer meets the force along its way, and lifts the links.
        along = 1 if strokes.conditions.goal is None else np.sign(rates(poses)[1])
        force = force - along * (force * np.conj(along)).real
        if weight is not None:
            lever, floor = reactions(poses, along).torque, _STALLED * strokes.lengths[:, 2:3]
            force = force - along * reactions(poses, 0, weight).torque * lever / (lever**2 + floor**2)
    return reactions(poses, force, weight)
