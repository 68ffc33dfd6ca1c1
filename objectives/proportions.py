"""The lengths of a linkage, and its size and proportions."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Reals
from objectives.strokes import Strokes

# Every pair of one of (four links, mean arm) over another of the four links.
_LONGER, _SHORTER = np.array([(longer, shorter) for longer in range(5) for shorter in range(4) if longer != shorter]).T


def size(strokes: Strokes) -> Reals:
    return motion.size(strokes.lengths)[:, None]


def link_ratio(strokes: Strokes) -> Reals:
    parts = strokes.lengths[:, :5].copy()
    parts[:, 4] = (parts[:, 4] + strokes.lengths[:, 5]) / 2
    return parts[:, _LONGER] / parts[:, _SHORTER]


def level_size(strokes: Strokes) -> Reals:
    """Each added bar is one of the four-bar's links, times an arm over the coupler."""
    ground, crank, coupler, follower, arm_a, arm_b = strokes.lengths.T[..., None]
    added = (crank * (arm_a + arm_b) / 2 + (follower + ground) * arm_a) / coupler
    return np.asarray((5 * size(strokes) + added) / 8)


def level_spacing(strokes: Strokes) -> Reals:
    """The input's three holes make a triangle of the same shape as the coupler's."""
    return strokes.lengths[:, 4:] / strokes.lengths[:, 2:3]


def tracer_place(index: int, strokes: Strokes) -> Reals:
    """Along the coupler (0), or across it (1)."""
    return motion.dimensions(strokes.joints)[:, 4 + index, None]


def length(index: int, strokes: Strokes) -> Reals:
    return strokes.lengths[:, index : index + 1]
