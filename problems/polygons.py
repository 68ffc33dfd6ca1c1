"""Signed distances to a simple polygon, on batches. Inside the kernels, sides are rows and queries are columns."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fourbar.arrays import Points, Reals, as_xy, bounding_box, cross, dot

_CELLS = 1 << 16  # sides times queries worked at once, which bounds the memory
_STRAIGHT = 1e-9  # the sine of a bend that counts as none


def distance_to_segment(points: Points, tails: Points, heads: Points) -> Reals:
    along, offset = heads - tails, points - tails
    share = np.clip(dot(offset, along) / (dot(along, along) + 1e-300), 0, 1)
    distance: Reals = np.abs(offset - share * along)
    return distance


def signed_area(corners: Points) -> float:
    """Positive for counter-clockwise corners."""
    local = corners - corners[0]
    return float(cross(local, np.roll(local, -1)).sum() / 2)


def meeting_sides(corners: Points) -> tuple[int, int] | None:
    """Two sides that cross or touch, other than neighbours at their corner. Side i starts at corner i."""
    count = len(corners)
    tails = corners - corners[0]
    heads = np.roll(tails, -1)
    touch = distance_to_segment(tails[None, :], tails[:, None], heads[:, None]) <= 1e-12 * np.abs(tails).max()
    apart = (np.arange(count)[None, :] - np.arange(count)[:, None]) % count
    side = np.sign(cross((heads - tails)[:, None], tails[None, :] - tails[:, None]))
    straddle = side * np.roll(side, -1, axis=1) < 0
    # Rounding can make two distant sides on one line straddle each other.
    near = np.abs((tails + heads)[:, None] - (tails + heads)) <= np.abs(heads - tails)[:, None] + np.abs(heads - tails)
    found = np.argwhere((apart > 1) & (touch | (straddle & straddle.T & near & (apart < count - 1))))
    return (int(found[0].min()), int(found[0].max())) if len(found) else None


class Shape:
    """A simple polygon of either winding, prepared for many queries."""

    def __init__(self, corners: Points) -> None:
        self._origin = corners[0]  # Working near the polygon keeps precision far from the origin.
        local = corners - self._origin
        self._corners = local if signed_area(local) >= 0 else local[::-1]
        self._tails, self._heads = self._corners[:, None], np.roll(self._corners, -1)[:, None]
        self.convex = _is_convex(self._corners)

    @property
    def bounds(self) -> tuple[complex, complex]:
        return bounding_box(self.outline())

    def outline(self) -> Points:
        return np.asarray(self._origin + np.append(self._corners, self._corners[0]))

    @cached_property
    def notches(self) -> tuple["Shape", ...]:
        """The parts of its convex hull that it does not fill."""
        if self.convex:
            return ()
        import shapely

        whole = shapely.Polygon(as_xy(self._corners))
        parts = [each for each in shapely.get_parts(whole.convex_hull - whole) if each.area > _STRAIGHT * whole.area]
        return tuple(Shape(self._origin + shapely.get_coordinates(each)[:-1] @ [1, 1j]) for each in parts)

    def outside(self, points: Points) -> Reals:
        """The distance beyond each side of a convex polygon; for a concave one, the signed distance alone."""
        if self.convex:
            return dot((points - self._origin)[..., None] - self._corners, self._normals)
        return self._in_batches(self._signed_distance, points)[..., None]

    def clearance(self, tails: Points, heads: Points) -> Reals:
        """The gap to each segment or, negated, the least shift that frees it from the convex piece it is deepest in."""
        return self._in_batches(self._clearance, tails, heads)

    def _in_batches(self, kernel: Callable[..., Reals], *queries: Points) -> Reals:
        arrays = np.broadcast_arrays(*queries)
        flat = [array.ravel() - self._origin for array in arrays]
        found: Reals = np.empty(flat[0].size)
        step = max(1, _CELLS // len(self._corners))
        for start in range(0, found.size, step):
            found[start : start + step] = kernel(*(array[start : start + step] for array in flat))
        return found.reshape(arrays[0].shape)

    def _signed_distance(self, points: Points) -> Reals:
        distance = distance_to_segment(points, self._tails, self._heads).min(axis=0)
        spans = (self._tails.imag > points.imag) != (self._heads.imag > points.imag)
        rising = self._heads.imag > self._tails.imag
        crossings = spans & ((cross(self._heads - self._tails, points - self._tails) > 0) == rising)
        return np.asarray(np.where(np.logical_xor.reduce(crossings, axis=0), -distance, distance))

    def _clearance(self, tails: Points, heads: Points) -> Reals:
        along = heads - tails
        length = np.abs(along)
        direction = np.where(length > 0, along, 1) * (1 / np.where(length > 0, length, 1))
        overlap = np.full(tails.shape, np.inf)
        for corners, normals in self._pieces:
            # Separating axes: the normal of each side, and the segment's own.
            from_tail = tails - corners
            beyond = (dot(from_tail, normals) + np.minimum(dot(along, normals), 0)).max(axis=0)
            across = cross(direction, from_tail)
            overlap = np.minimum(overlap, np.maximum(beyond, np.maximum(across.min(axis=0), -across.max(axis=0))))
        if self.convex:
            ends = np.minimum(*(distance_to_segment(end, self._tails, self._heads) for end in (tails, heads))).min(0)
        else:
            # A segment along the seam between two pieces enters neither: it ends in the polygon or crosses a disc.
            ends = np.minimum(self._signed_distance(tails), self._signed_distance(heads))
            centres, radii = self._discs
            discs = (distance_to_segment(centres, tails, heads) - radii).min(axis=0, initial=np.inf)
            overlap = np.minimum(overlap, np.minimum(ends, discs))
        gap = np.minimum(ends, distance_to_segment(self._tails, tails, heads).min(axis=0))
        return np.where(overlap < 0, overlap, gap)

    @cached_property
    def _normals(self) -> Points:
        return _outward_normals(self._corners)

    @cached_property
    def _rings(self) -> list[list[int]]:
        return [list(range(len(self._corners)))] if self.convex else _convex_rings(self._corners)

    @cached_property
    def _pieces(self) -> list[tuple[Points, Points]]:
        return [(self._corners[ring, None], _outward_normals(self._corners[ring])[:, None]) for ring in self._rings]

    @cached_property
    def _discs(self) -> tuple[Points, Reals]:
        """The largest disc in the polygon about the middle of each seam."""
        sides = {side for ring in self._rings for side in _sides(ring)}
        seams = [[i, j] for i, j in sorted(sides) if i < j and (j, i) in sides]
        centres = self._corners[np.array(seams, int).reshape(-1, 2)].mean(axis=1)
        return centres[:, None], -self._signed_distance(centres)[:, None]


def _outward_normals(corners: Points) -> Points:
    sides = np.roll(corners, -1) - corners
    return np.asarray(-1j * sides / (np.abs(sides) + 1e-300))


def _is_convex(corners: Points) -> bool:
    normals = _outward_normals(corners)
    return bool((cross(normals, np.roll(normals, -1)) >= -_STRAIGHT).all())


def _sides(ring: list[int]) -> list[tuple[int, int]]:
    return list(zip(ring, [*ring[1:], ring[0]], strict=True))


def _convex_rings(corners: Points) -> list[list[int]]:
    """Convex pieces, as indices of corners: triangles, merged wherever they stay convex (Hertel and Mehlhorn)."""
    rings = dict(enumerate(_triangles(corners)))
    owner = {side: index for index, ring in rings.items() for side in _sides(ring)}
    for i, j in [(i, j) for i, j in owner if i < j and (j, i) in owner]:
        kept, dropped = owner[i, j], owner[j, i]
        first, second = rings[kept], rings[dropped]
        at_j, at_i = first.index(j), second.index(i)
        merged = (first[at_j:] + first[:at_j])[:-1] + (second[at_i:] + second[:at_i])[:-1]
        if _is_convex(corners[merged]):
            rings[kept] = merged
            del rings[dropped]
            owner.update(dict.fromkeys(_sides(merged), kept))
    return list(rings.values())


def _triangles(corners: Points) -> list[list[int]]:
    """Clip ears, going round the polygon so that they stay stout."""
    ring, found, at, misses = list(range(len(corners))), [], 0, 0
    slack = 1e-13 * np.abs(corners).max()
    while len(ring) > 3 and misses <= len(ring):
        ear = [ring[(at + step) % len(ring)] for step in (-1, 0, 1)]
        normals = _outward_normals(corners[ear])
        others = corners[[index for index in ring if index not in ear]]
        empty = (dot(others[:, None] - corners[ear], normals).max(axis=1) > slack).all()
        if cross(normals[0], normals[1]) > _STRAIGHT and empty:
            found.append(ear)
            ring.remove(ear[1])
            misses = 0
        else:
            misses += 1
        at = (at + 1) % len(ring)
    return [*found, ring]
