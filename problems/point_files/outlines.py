"""From the pieces of a drawing to one polyline, with no more points than it needs."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from fourbar.arrays import Points
from problems import capacity, units
from problems.errors import ProblemError
from problems.polygons import distance_to_segment

# Lengths here are shares of the drawing's diagonal.
TOLERANCE = 1e-4
"""Between the polyline and the curve; also the widest gap between two ends that join."""
SAMPLING = 1e-6
"""Between the pieces and the curve: small, so as to leave nearly all of the tolerance for dropping points."""
ROUGH = 8
"""Chords from which the bend of a smooth segment is judged."""
MOST_SAMPLES = 1_000_000
_SAME = 1e-9
_LONG_SIDE = 0.02  # Samples of a curve are closer than this, so such a side was drawn straight.
_CORNER = math.radians(3)  # Samples of a curve turn by less than this.
_STRAIGHT = 1e-3  # Points on a sloping line are rounded as they are typed.

_ONE_CURVE = "keep only the path, as one curve or as pieces that join end to end, and delete or hide the rest"


class Drawing(NamedTuple):
    pieces: list[Points]
    """Polylines, in any order and direction."""
    unit: str | None
    stated: str | None = None
    """What the file is drawn in, where that is not `unit`."""


def outline(drawing: Drawing, unit: str | None) -> dict[str, Any]:
    """The keys of [path]. A drawing with no unit is taken to be in `unit`."""
    scale = units.MILLIMETRES[drawing.unit] / units.MILLIMETRES[unit] if drawing.unit and unit else 1.0
    size = diagonal(drawing.pieces)
    chain, closed = _joined(_distinct(drawing.pieces, size), size)
    points = _thinned(chain, size, _corners(chain, size)) or _thinned(chain, size, [])
    if not points:
        raise _too_detailed(f"needs more than {capacity.POINTS} points")
    closed = closed and len(points) > 3  # There and back is an open path.
    points = points[:-1] if points[0] == points[-1] else points
    digits = -math.floor(math.log10(_SAME * size * scale))  # The rest is noise from transforms and units.
    listed = [[round(part * scale, digits) + 0.0 for part in (point.real, point.imag)] for point in points]
    return {"points": listed, **({"closed": True} if closed else {}), "follow": "curve"}


def diagonal(pieces: Iterable[Points]) -> float:
    points = np.concatenate([np.zeros(0, complex), *pieces])
    if not np.all(np.abs(points) <= capacity.LARGEST):
        raise ProblemError("a coordinate is too large, or is not a number", "export the drawing again")
    size = math.hypot(np.ptp(points.real), np.ptp(points.imag)) if len(points) else 0.0
    if size < capacity.SMALLEST:
        raise ProblemError("the drawing has no visible curve", "draw the path as a curve, or give its points as CSV")
    return size


def _too_detailed(how: str) -> ProblemError:
    return ProblemError(f"the drawing {how}", "simplify the path, and delete the rest")


def check_counts(pieces: int = 0, vertices: int = 0, samples: int = 0) -> None:
    if pieces > capacity.DRAWING_PIECES:
        raise _too_detailed(f"has more than {capacity.DRAWING_PIECES} objects")
    if vertices > capacity.DRAWING_VERTICES:
        raise _too_detailed(f"has more than {capacity.DRAWING_VERTICES} vertices")
    if samples >= MOST_SAMPLES:
        raise _too_detailed("has too many bends")


def chords_for(rough: Points, sag: float) -> int:
    """How many a segment needs. A chord sags by an eighth of the second difference, which falls with its square."""
    return 1 if len(rough) == 2 else math.ceil(ROUGH * math.sqrt(1 + np.abs(np.diff(rough, 2)).max() / (8 * sag)))


def is_straight(pairs: list[list[float]]) -> bool:
    points = np.array([complex(*pair) for pair in pairs])
    start = points[np.argmax(np.abs(points - points[0]))]
    end = points[np.argmax(np.abs(points - start))]
    return bool(start != end and _stray(points, start, end) <= _STRAIGHT * abs(end - start))


def _distinct(pieces: list[Points], size: float) -> list[Points]:
    """Less repeated vertices, dots, and pieces that are drawn twice."""
    found: dict[bytes, Points] = {}
    for piece in pieces:
        piece = piece[np.abs(np.diff(piece, prepend=np.inf)) > _SAME * size]
        if len(piece) > 1:
            found.setdefault(np.unique(np.round(piece / (SAMPLING * size)) + 0.0).tobytes(), piece)
    diagonal(found.values())  # Something must be left.
    return list(found.values())


def _joined(pieces: list[Points], size: float) -> tuple[Points, bool]:
    """The one curve, in the direction of the first piece, and whether it is closed. If so it ends at its start."""
    ends = np.array([piece[[0, -1]] for piece in pieces])  # Those of a piece that is taken become infinite.
    curves, forks = [], []
    for first, piece in enumerate(pieces):
        if np.isinf(ends[first, 0]):
            continue
        ends[first] = np.inf
        chain, closed = [piece], False
        extent = np.abs(piece - piece[0]).max()
        for _ in ("forwards", "backwards"):
            while not closed:
                tip, tail = chain[-1][-1], chain[0][0]
                extent = max(extent, abs(tip - tail))
                # The last gap is the one that would close the curve. A speck cannot close on itself.
                gaps = np.abs(np.append(ends, tail if extent > 2 * TOLERANCE * size else np.inf) - tip)
                nearest = int(np.argmin(gaps))
                if gaps[nearest] > TOLERANCE * size:
                    break
                if np.count_nonzero(gaps <= 2 * gaps[nearest] + _SAME * size) > 1:
                    forks.append(tip)
                    break
                if nearest == ends.size:
                    chain[-1], closed = np.append(chain[-1][:-1], tail), True
                else:
                    index, backwards = divmod(nearest, 2)
                    chain.append(pieces[index][-2::-1] if backwards else pieces[index][1:])
                    ends[index] = np.inf
            chain = [np.concatenate(chain)[::-1]]
        curves.append((chain[0], closed))
    if len(curves) > 1:
        loose = forks or [curve[-1] for curve, closed in curves if not closed]
        where = (
            f", with a {'fork' if forks else 'loose end'} at ({loose[0].real:.6g}, {loose[0].imag:.6g})"
            if loose
            else ""
        )
        raise ProblemError(f"the drawing has {len(curves)} separate curves{where}", _ONE_CURVE)
    return curves[0]


def _corners(chain: Points, size: float) -> list[int]:
    """The vertices to keep exactly: sharp ones, and the ends of straight sides."""
    sides = np.diff(chain)
    turns = np.abs(np.angle(sides[1:] * sides[:-1].conj()))
    long = np.maximum(np.abs(sides[1:]), np.abs(sides[:-1])) > _LONG_SIDE * size
    return [int(index) + 1 for index in np.flatnonzero(turns > np.where(long, TOLERANCE, _CORNER))]


def _thinned(chain: Points, size: float, corners: list[int]) -> list[complex]:
    """Each side reaches as far as the tolerance lets it. Empty if that takes too many points."""
    kept = [0]
    most = capacity.POINTS + (chain[0] == chain[-1])
    for corner in (*corners, len(chain) - 1):
        while (start := kept[-1]) < corner:
            good, bad = start + 1, corner + 1
            while bad - good > 1:
                trial = min(2 * good - start, (good + bad) // 2)  # Double the reach, and then halve the doubt.
                fits = _stray(chain[start:trial], chain[start], chain[trial]) <= (TOLERANCE - 5 * SAMPLING) * size
                good, bad = (trial, bad) if fits else (good, trial)
            kept.append(good)
            if len(kept) > most:
                return []
    return [complex(point) for point in chain[kept]]


def _stray(points: Points, start: complex, end: complex) -> float:
    """The distance of the furthest point from a side."""
    return float(distance_to_segment(points, np.asarray(start), np.asarray(end)).max())
