"""What touches what as a mechanism moves, seen from the front."""

import cmath
import math
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from fourbar.arrays import Points, Reals, as_xy
from fourbar.mechanism import Mechanism
from objectives.fences import Fence
from optimiser.exports.hulls import hull, points_of
from optimiser.exports.sizes import POSTS, Sizes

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
        self.posts = _posts(self._tracks, mechanism, sizes, fences)
        middle = np.mean([mechanism.start[pivot] for pivot in mechanism.ground.fixed_points])
        beyond = max(np.abs(track - middle).max() for track in self._tracks.values()) + sizes.width
        brackets = {"middle": middle} | {
            bracket(way)[1]: middle + cmath.rect(beyond, math.radians(way)) for way in BEARINGS
        }
        self._tracks |= {name: np.full(_STEPS + 1, place) for name, place in (self.posts | brackets).items()}
        self._swept, self.within = cache(self._sweep), cache(self._within)

    def touch(self, one: tuple[str, ...], other: tuple[str, ...]) -> bool:
        sizes = self._sizes
        return self.within(one, other, sum(sizes.width if it[1:] else sizes.spacer(it[0]) for it in (one, other)) / 2)

    def _within(self, one: tuple[str, ...], other: tuple[str, ...], reach: float) -> bool:
        """Whether their centre lines ever come so near. Between two poses they close by no more than they both move."""
        if set(one) & set(other):
            return True
        (first, first_moved), (second, second_moved) = self._swept(one), self._swept(other)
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


def _posts(
    tracks: Mapping[str, Points], mechanism: Mechanism, sizes: Sizes, fences: Sequence[Fence]
) -> dict[str, complex]:
    step = max(np.abs(np.diff(track)).max() for track in tracks.values())
    standoff = (sizes.width + sizes.spacer(POSTS[0])) / 2 + sizes.room + step + _POST_ROOM * sizes.width
    places = two_places(hull(np.concatenate([*tracks.values()])).buffer(standoff), mechanism, sizes, fences)
    return dict(zip(POSTS, places, strict=True))


def two_places(taken: shapely.Geometry, mechanism: Mechanism, sizes: Sizes, fences: Sequence[Fence]) -> list[complex]:
    """On the rim of what is taken: well apart, within the fences if any are, and as near to the pivots as can be."""
    rim = shapely.get_exterior_ring(max(shapely.get_parts(taken), key=shapely.area))
    around = points_of(shapely.line_interpolate_point(rim, np.arange(240) / 240, normalized=True))
    reach = np.abs(around[:, None] - [mechanism.start[pivot] for pivot in mechanism.ground.fixed_points]).sum(axis=1)
    apart = np.abs(around[:, None] - around)
    pairs = np.argwhere(np.triu(apart >= min(max(_POSTS_APART * mechanism.size, sizes.width), apart.max())))
    trespass = trespass_of(around[pairs.T], mechanism, sizes, fences)
    return list(around[pairs[np.lexsort([reach[pairs].sum(axis=1), trespass])[0]]].tolist())


def trespass_of(added: Points, mechanism: Mechanism, sizes: Sizes, fences: Sequence[Fence]) -> Reals:
    """For each column of further points, how far the ground's plate would then go where it may not; or 0."""
    count = added.shape[1]
    points = {name: np.full((count, 1), mechanism.start[name]) for name in mechanism.ground.fixed_points}
    points |= {f"added {number}": row[:, None] for number, row in enumerate(added)}
    depths = [fence.depths(points, {"ground": list(points)}, sizes.width) + sizes.width / 2 for fence in fences]
    return np.asarray(np.hstack([np.zeros((count, 1)), *depths]).max(axis=1))
