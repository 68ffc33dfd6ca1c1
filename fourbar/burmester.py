"""Points of a moving plane that stay on a circle through five positions, finitely or infinitesimally apart.

Tesar 1964, eq. 3.13-3.18. A pin z and a pivot c enter the four conditions linearly through the seven numbers
(1, z, c, conj(c) z). The conditions leave a projective plane of such vectors, in which two conics hold the true ones.
"""

from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals

_NEGLIGIBLE = 1e-9


class Crank(NamedTuple):
    """A point of the coupler, and the fixed centre of the circle on which it moves."""

    pin: complex
    pivot: complex


class BurmesterPoint(NamedTuple):
    point: complex
    centre: complex | None
    """None where the circle is a straight line."""


def conditions(half_square: Reals, drift: Points, shift: Points, turn: Points) -> Reals:
    """One row of eq. 3.16 for each position z -> o + w z, from |o|²/2, conj(o) w, o and w - 1.

    The same Taylor coefficient of all four gives the row for an infinitesimal step.
    """
    return np.stack([half_square, drift.real, -drift.imag, -shift.real, -shift.imag, -turn.real, turn.imag], axis=-1)


def solution_plane(rows: Reals) -> Reals | None:
    """Three orthonormal rows that span the solutions of four conditions; None if the conditions are dependent."""
    _, strengths, directions = np.linalg.svd(rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300))
    return None if strengths[3] < 1e-12 else np.asarray(directions[4:])


def conics(plane: Reals) -> Points:
    """The symmetric 3 × 3 matrix whose real and imaginary parts are the two conics of eq. 3.17."""
    pin, pivot, product = (plane[:, 1::2] + 1j * plane[:, 2::2]).T
    form: Points = np.outer(plane[:, 0], product) - np.outer(np.conj(pivot), pin)
    return np.asarray((form + form.T) / 2)


def point_of(vector: Reals) -> BurmesterPoint | None:
    """The point that seven homogeneous numbers stand for; None if it is at infinity."""
    weight, *parts = (vector / np.linalg.norm(vector)).tolist()
    pin, pivot, product = (complex(*parts[i : i + 2]) for i in (0, 2, 4))
    scale = weight**2 + abs(pivot) ** 2
    if scale < _NEGLIGIBLE**2:
        return None
    centre = pivot / weight if abs(weight) > _NEGLIGIBLE * abs(pivot) else None
    return BurmesterPoint((weight * pin + pivot * product) / scale, centre)


def other_points(rows: Reals, first: Crank, second: Crank) -> list[BurmesterPoint] | None:
    """The real Burmester points besides two known ones (in place of eq. 3.26); None if there are infinitely many.

    One conic of the pencil is a pair of lines: one through the known points, and one through the other two.
    """
    plane = solution_plane(rows)
    if plane is None:
        return None
    one, two = (_unit(plane @ _vector(crank)) for crank in (first, second))
    known_line = _unit(np.cross(one, two))
    both = conics(plane)
    between = complex(one @ both @ two)
    if abs(between) < 1e-13:
        return None
    aligned = both * (between.conjugate() / abs(between))
    line_pair, conic = aligned.imag, aligned.real
    other_line = 2 * line_pair @ known_line - (known_line @ line_pair @ known_line) * known_line
    if np.linalg.norm(other_line) < 1e-13:
        return None
    along = np.linalg.svd(other_line[None])[2][1:]
    (low, high), axes = np.linalg.eigh(along @ conic @ along.T)
    largest = max(-low, high)
    if largest < 1e-13:
        return None
    if min(abs(low), abs(high)) < 1e-11 * largest:  # The two points coincide.
        roots = [axes[:, int(abs(high) < abs(low))]]
    elif low * high > 0:
        roots = []
    else:
        roots = [axes @ [np.sqrt(high), sign * np.sqrt(-low)] for sign in (1, -1)]
    points = (point_of(root @ along @ plane) for root in roots)
    return sorted((point for point in points if point), key=lambda found: (found.point.real, found.point.imag))


def _vector(crank: Crank) -> Reals:
    product = crank.pivot.conjugate() * crank.pin
    return np.array([1, crank.pin.real, crank.pin.imag, crank.pivot.real, crank.pivot.imag, product.real, product.imag])


def _unit(vector: Reals) -> Reals:
    return vector / max(float(np.linalg.norm(vector)), 1e-300)
