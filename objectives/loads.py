"""Peak static loads over the stroke."""

import numpy as np

from fourbar.arrays import Reals
from fourbar.statics import Reactions, reactions
from objectives.sampling import both_ways, peaks
from objectives.strokes import Strokes


def torque(strokes: Strokes) -> Reals:
    if strokes.conditions.drive == "tracer":
        return np.zeros((len(strokes.turn), 1))
    return both_ways(_reactions(strokes).torque, windows=8)


def pin_force(strokes: Strokes) -> Reals:
    found = _reactions(strokes)
    return np.concatenate([peaks(np.abs(found.at_pin_a)), peaks(np.abs(found.at_pin_b))], axis=-1)


def amplification(strokes: Strokes) -> Reals:
    return peaks(strokes.side_load.at_both_pins, windows=8)


def _reactions(strokes: Strokes) -> Reactions:
    force = (strokes.conditions.force or 0j) * np.conj(strokes.direction)[:, None]
    # Nothing holds a guide's input: whoever pushes the tracer meets the force along the line.
    return reactions(strokes.poses, 1j * force.imag if strokes.conditions.drive == "tracer" else force)
