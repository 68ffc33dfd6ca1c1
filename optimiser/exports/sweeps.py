"""What touches what as a mechanism moves, seen from the front."""

import cmath
import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from fourbar.arrays import Reals, as_xy
from fourbar.mechanism import Mechanism
from objectives.fences import Fence
from optimiser.exports.hulls import hull, points_of
from optimiser.exports.sizes import Sizes

POSTS = ("ground_post_1", "ground_post_2")
BEARINGS = range(0, 360, 15)  # degrees: the ways in which a bracket may leave the ground
_STEPS = 1440
_STRIDES = (_STEPS, 48, 8, 1)
_POSTS_APART = 0.6  # of the size, so that the two hold the plates square
_POST_ROOM = 0.25  # of the width, beyond the widest link


def bracket(bearing: int) -> tuple[str, str]:
    """The shape of a bar from the middle of the ground, out past all that moves."""
    return "middle", f"out at {bearing}"


class Sweeps:
    """A shape is the names of its points: several for a plate, and one for a pin with its spacers."""

    def __init__(self, mechanism: Mechanism, sizes: Sizes, fences: Sequence[Fence]) -> None:
        self._sizes = sizes
        self._tracks = mechanism.cycle(np.linspace(0, 1, _STEPS + 1))
        self.posts = self._posts(mechanism, fences)
        middle = np.mean([mechanism.start[pivot] for pivot in mechanism.ground.fixed_points])
        beyond = max(np.abs(track - middle).max() for track in self._tracks.values()) + sizes.width
        brackets = {"middle": middle} | {
            bracket(way)[1]: middle + cmath.rect(beyond, math.radians(way)) for way in BEARINGS
        }
        self._tracks |= {name: np.full(_STEPS + 1, place) for name, place in (self.posts | brackets).items()}
        self._swept, self.touch = cache(self._sweep), cache(self._touch)

    def _touch(self, one: tuple[str, ...], other: tuple[str, ...]) -> bool:
        """Anywhere in the motion: between two poses they can close by no more than they both move."""
        if set(one) & set(other):
            return True
        (first, first_moved), (second, second_moved) = self._swept(one), self._swept(other)
        reach = sum(self._sizes.width if len(shape) > 1 else self._sizes.collar for shape in (one, other)) / 2
        moved, doubtful = first_moved + second_moved, np.array([0])
        for whole, step in pairwise(_STRIDES):  # Most pairs are settled by a few poses.
            poses = doubtful[:, None] + np.arange(0, whole + 1, step)
            spare = shapely.distance(first[poses], second[poses]) - reach - self._sizes.room
            doubtful = poses[:, :-1][spare[:, :-1] + spare[:, 1:] < np.diff(moved[poses])]
            if not len(doubtful) or spare.min() < 0:
                break
        return bool(len(doubtful) or spare.min() < 0)

    def _sweep(self, shape: tuple[str, ...]) -> tuple[NDArray[np.object_], Reals]:
        """Its centre lines in each pose, and a running total of the furthest that any of it moves to the next."""
        points = np.stack([self._tracks[name] for name in (*shape, shape[0])], axis=-1)
        hulls = np.asarray(shapely.convex_hull(shapely.linestrings(as_xy(points))))
        return hulls, np.abs(np.diff(points, axis=0, prepend=points[:1])).max(axis=1).cumsum()

    def _posts(self, mechanism: Mechanism, fences: Sequence[Fence]) -> dict[str, complex]:
        """Two places outside all that is swept, within the fences if any are, and as near to the pivots as can be."""
        swept = hull(np.concatenate([*self._tracks.values()]))
        sizes = self._sizes
        step = max(np.abs(np.diff(track)).max() for track in self._tracks.values())
        standoff = (sizes.width + sizes.collar) / 2 + sizes.room + step + _POST_ROOM * sizes.width
        rim = swept.buffer(standoff).exterior
        around = points_of(shapely.line_interpolate_point(rim, np.arange(240) / 240, normalized=True))
        reach = np.abs(around[:, None] - [mechanism.start[pivot] for pivot in mechanism.ground.fixed_points]).sum(
            axis=1
        )
        apart = np.abs(around[:, None] - around)
        wanted = min(max(_POSTS_APART * mechanism.size, sizes.width), apart.max())
        pairs = np.argwhere(np.triu(apart >= wanted))
        points = {name: np.full((len(pairs), 1), mechanism.start[name]) for name in mechanism.ground.fixed_points}
        points |= dict(zip(POSTS, around[pairs.T, None], strict=True))
        depths = [fence.depths(points, {"ground": list(points)}, sizes.width) + sizes.width / 2 for fence in fences]
        trespass = np.hstack([np.zeros((len(pairs), 1)), *depths]).max(axis=1)
        best = pairs[np.lexsort([reach[pairs].sum(axis=1), trespass])[0]]
        return dict(zip(POSTS, around[best].tolist(), strict=True))
