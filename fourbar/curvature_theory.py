"""The curvature theory of the coupler's motion at one pose.

Tesar 1964, chapter II, worked through the instantaneous invariants (Sabeh Ayoun 1980, appendix C), which stay
finite with a pin on the pole, the pole tangent or the pole normal.
"""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fourbar import burmester
from fourbar.arrays import Points
from fourbar.burmester import BurmesterPoint, Crank
from fourbar.errors import ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage

_NEGLIGIBLE = 1e-9


class Circle(NamedTuple):
    centre: complex
    radius: float


class Invariants(NamedTuple):
    """Derivatives, per radian of the coupler, of the path (a, b) of the coupler point now at the pole.

    They are lengths, with a along the pole tangent and b to its left, so that a1 = b1 = a2 = 0 and b2 > 0.
    """

    b2: float
    a3: float
    b3: float
    a4: float
    b4: float


@dataclass(frozen=True)
class StationaryCubic:
    """The coupler points whose paths have stationary curvature: (x² + y²)(x / M + y / N) = x y (Tesar, eq. 2.1).

    x runs along `frame`, the pole tangent. Where 1/M or 1/N is zero, the cubic is a circle and a line.
    """

    frame: Line
    inverse_m: float
    inverse_n: float

    def points(self, reach: float, samples: int = 720) -> list[Points]:
        """The stretches of the curve within `reach` of the pole, each a complex array to draw as one line."""
        if not 0 < reach < math.inf:
            raise ParameterError("reach", f"is {reach}; give a positive, finite length")
        if samples < 2:
            raise ParameterError("samples", f"is {samples}; give at least 2")
        size = math.hypot(self.inverse_m, self.inverse_n)
        floor = _NEGLIGIBLE * max(size, 1 / reach)
        axis = np.linspace(-reach, reach, samples)
        stretches = [axis * way for way, term in ((1, self.inverse_m), (1j, self.inverse_n)) if abs(term) <= floor]
        if size > floor:
            # Rays crowd towards the asymptote, where a nearly degenerate cubic runs its whole straight part.
            near = np.geomspace(1e-11, 0.1, samples)
            from_asymptote = np.concatenate([near, np.linspace(0.1, np.pi - 0.1, samples), np.pi - near[::-1]])
            if stretches:
                from_asymptote = np.linspace(1e-4, np.pi - 1e-4, samples)
            rays = np.exp(1j * (math.atan2(-self.inverse_m, self.inverse_n) + from_asymptote))
            curve = rays * rays.real * rays.imag / (size * np.sin(from_asymptote))
            inside = np.abs(curve) <= reach
            pieces = np.split(curve, np.flatnonzero(np.diff(inside)) + 1)
            stretches += [piece for piece in pieces[0 if inside[0] else 1 :: 2] if len(piece) > 1]
        return [self.frame.point + self.frame.direction * stretch for stretch in stretches]


@dataclass(frozen=True)
class Curvature:
    """All in the linkage's coordinates. What a singular pose lacks is None or empty, and `reasons` says why."""

    pole: complex | None = None
    pole_tangent: Line | None = None
    """Directed so that the inflection circle lies to its left."""
    inflection_circle: Circle | None = None
    inflection_pole: complex | None = None
    cubic: StationaryCubic | None = None
    ball_point: complex | None = None
    """The coupler point whose path meets its tangent in four coincident points."""
    ball_line: Line | None = None
    """That tangent."""
    burmester_points: tuple[BurmesterPoint, ...] = ()
    """The points, besides the pins, whose paths meet their circles in five coincident points."""
    invariants: Invariants | None = None
    reasons: tuple[str, ...] = ()


def curvature(linkage: Linkage) -> Curvature:
    """The pole, inflection circle, cubic of stationary curvature and special points in the linkage's present pose."""
    frame = canonical_frame(linkage)
    if isinstance(frame, str):
        return Curvature(pole=_pole(linkage), reasons=(frame,))
    tangent, invariants = frame
    b2, a3, b3, _, _ = invariants
    across = 1j * tangent.direction * b2
    ball = ball_tangent(tangent, invariants)
    points = _burmester_points(linkage, tangent, invariants)
    return Curvature(
        pole=tangent.point,
        pole_tangent=tangent,
        inflection_circle=Circle(tangent.point + across / 2, b2 / 2),
        inflection_pole=tangent.point + across,
        cubic=StationaryCubic(tangent, (a3 + 3 * b2) / (3 * b2**2), b3 / (3 * b2**2)),
        ball_point=None if isinstance(ball, str) else ball.point,
        ball_line=None if isinstance(ball, str) else ball,
        burmester_points=() if isinstance(points, str) else points,
        invariants=invariants,
        reasons=tuple(found for found in (ball, points) if isinstance(found, str)),
    )


def canonical_frame(linkage: Linkage) -> tuple[Line, Invariants] | str:
    """The pole tangent and the invariants, or the reason that this pose has none."""
    pole = _pole(linkage)
    crank_a, crank_b = linkage.pin_a - linkage.ground_a, linkage.pin_b - linkage.ground_b
    if pole is None:
        if abs(_cross(crank_a, linkage.pin_b - linkage.pin_a)) <= _NEGLIGIBLE * linkage.input * linkage.coupler:
            return "all four joints are in line, so two motions pass through this pose, each with its own pole"
        return "the cranks are parallel, so the coupler is not turning and the pole is at infinity"
    sides = ((linkage.pin_a - pole, crank_a), (linkage.pin_b - pole, crank_b))

    def with_components(on_a: float, on_b: float) -> complex:
        """The vector that has these dot products with the two cranks."""
        return 1j * (on_b * crank_a - on_a * crank_b) / _cross(crank_a, crank_b)

    second = with_components(*(_dot(r - z, z) for z, r in sides))
    if abs(second) <= _NEGLIGIBLE * linkage.coupler:
        return "the pole is at rest, so there is no pole tangent and the inflection circle is a point"
    third = with_components(*(-3 * _cross(z, second) for z, _ in sides))
    fourth = with_components(
        *(_dot(z - r + 6 * second, z) - 4 * _cross(z, third) - 3 * abs(second) ** 2 for z, r in sides)
    )
    along = -1j * second / abs(second)
    third, fourth = third / along, fourth / along
    invariants = Invariants(abs(second), third.real, third.imag, fourth.real, fourth.imag)
    return Line(pole, math.degrees(cmath.phase(along))), invariants


def ball_tangent(pole_tangent: Line, invariants: Invariants) -> Line | str:
    """The tangent of the Ball point's path, through that point, or the reason that there is none."""
    b2, a3, b3, _, _ = invariants
    third = math.hypot(a3, b3)
    if third <= _NEGLIGIBLE * b2:
        return "every point of the inflection circle is a Ball point (a Cardan position)"
    if abs(a3) <= _NEGLIGIBLE * third:
        return "the Ball point falls on the pole, where a path has a cusp"
    ray = pole_tangent.direction * complex(-b3, a3) / third
    return Line(pole_tangent.point + b2 * a3 / third * ray, math.degrees(cmath.phase(1j * ray)))


def _pole(linkage: Linkage) -> complex | None:
    crank_a, crank_b = linkage.pin_a - linkage.ground_a, linkage.pin_b - linkage.ground_b
    spread = _cross(crank_a, crank_b)
    if abs(spread) <= _NEGLIGIBLE * linkage.input * linkage.follower:
        return None
    return linkage.ground_a + crank_a * _cross(linkage.ground_b - linkage.ground_a, crank_b) / spread


def _burmester_points(linkage: Linkage, tangent: Line, invariants: Invariants) -> tuple[BurmesterPoint, ...] | str:
    b2, a3, b3, a4, b4 = invariants
    unit = max(abs(linkage.pin_a - tangent.point), abs(linkage.pin_b - tangent.point)) * tangent.direction
    # Taylor coefficients, in the coupler's angle, of the motion z -> shift + turn z.
    shift = np.array([0, 0, 1j * b2 / 2, complex(a3, b3) / 6, complex(a4, b4) / 24]) / abs(unit)
    turn = np.array([1, 1j, -1 / 2, -1j / 6, 1 / 24])
    half_square, drift = np.convolve(shift.conj(), shift).real / 2, np.convolve(shift.conj(), turn)
    rows = burmester.conditions(half_square[1:5], drift[1:5], shift[1:], turn[1:])
    ground_a, pin_a, pin_b, ground_b, _ = ((linkage.joints - tangent.point) / unit).tolist()
    found = burmester.other_points(rows, Crank(pin_a, ground_a), Crank(pin_b, ground_b))
    if found is None:
        return "the Burmester points are not isolated in this pose"
    if not found:
        return "the pins are the only real Burmester points"
    return tuple(
        BurmesterPoint(tangent.point + unit * point, None if centre is None else tangent.point + unit * centre)
        for point, centre in found
    )


def _dot(u: complex, v: complex) -> float:
    return (u.conjugate() * v).real


def _cross(u: complex, v: complex) -> float:
    return (u.conjugate() * v).imag
