"""How the input's turn becomes travel and rotation."""

import numpy as np

from fourbar.arrays import Reals
from fourbar.kernel import GROUND
from objectives.sampling import spread
from objectives.strokes import Strokes


def sweep(strokes: Strokes) -> Reals:
    return np.degrees(np.abs(strokes.turn))[:, None]


def speed_variation(strokes: Strokes) -> Reals:
    return spread(strokes.driven_velocity.real, windows=8)


def coupler_rotation(strokes: Strokes) -> Reals:
    return spread(np.degrees(strokes.poses.angle(strokes.poses.topology.coupler.name)))


def joint_rotation(strokes: Strokes) -> Reals:
    poses, owners = strokes.whole_motion, strokes.whole.topology.owners
    angles = {GROUND: np.zeros(1)} | {it.name: np.degrees(poses.angle(it.name)) for it in poses.topology.bodies[1:]}
    return np.hstack(
        [spread(angles[first] - angles[other], 2) for first, *others in owners.values() for other in others]
    )
