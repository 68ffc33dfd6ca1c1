"""How the input's turn becomes travel and rotation."""

import numpy as np

from fourbar.arrays import Reals
from objectives.sampling import spread
from objectives.strokes import Strokes


def sweep(strokes: Strokes) -> Reals:
    return np.degrees(np.abs(strokes.turn))[:, None]


def speed_variation(strokes: Strokes) -> Reals:
    return spread(strokes.velocity.real, windows=8)


def coupler_rotation(strokes: Strokes) -> Reals:
    coupler = strokes.poses.pin_b - strokes.poses.pin_a
    angle = np.zeros(coupler.shape)
    np.cumsum(np.angle(coupler[:, 1:] * np.conj(coupler[:, :-1])), axis=-1, out=angle[:, 1:])
    return spread(np.degrees(angle))
