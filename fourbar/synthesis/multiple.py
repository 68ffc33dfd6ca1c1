"""A Ball point with further contacts on the same line (Tesar 1964, chapter IV), in the frame of `pole_frame`.

Crank A and a slider at the tracer fix the motion. The cranks that can replace the slider come in pairs B, C, each
pair labelled by one number y = (tan alpha_b + tan alpha_c) / N. All three four-bars AB, AC and BC then meet the
line at the Ball point and at the two roots s of

    (y² + mu²)(s² - 2 n sa ca s) - 2 Z y s + (n ca y + sa Z)² - 4 ca² sd² = 0

where sa, ca, sd, cd are sines and cosines of alpha_a and alpha_d. This replaces eq. 4.33-4.39, which do not close.
Angles are degrees; s12 and s13 are signed distances from the Ball point along the line.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fourbar.burmester import Crank
from fourbar.synthesis import checks, roots
from fourbar.synthesis.checks import NEGLIGIBLE
from fourbar.synthesis.family import Construction, Family, Parameter
from fourbar.synthesis.pole_frame import crank_of_ratio, inflection_tangent, ratio_parameter, ray_parameter
from fourbar.synthesis.screening import every_pair
from fourbar.synthesis.trigonometry import tan, unit

_APART = 1e-6  # radians or lengths: closer than this, two rays or two contacts are one


@dataclass(frozen=True)
class _SliderCrank:
    """Crank A, with what follows from it for any tracer ray `d`: radians, one or an array of them."""

    k: float
    alpha_a: float
    sa: float
    ca: float
    mu: float

    @classmethod
    def of(cls, k: float, alpha_a: float) -> "_SliderCrank":
        checks.crank_ratio(k)
        checks.crank_rays(alpha_a=alpha_a)
        return cls(k, alpha_a, unit(alpha_a).imag, unit(alpha_a).real, (k + 1) / (k * tan(alpha_a)))

    def terms(self, d: Any) -> tuple[Any, Any, Any, Any]:
        """n, Z, sd and cd."""
        sd, cd = (math.sin(d), math.cos(d)) if isinstance(d, float) else (np.sin(d), np.cos(d))
        n = self.k * (self.sa * cd / self.ca - sd)
        return n, 2 * cd - n * self.mu, sd, cd

    def burmester_terms(self, d: Any) -> tuple[Any, Any, Any]:
        """n, Z, and the value of n y that makes the Ball point a Burmester point (eq. 4.40)."""
        n, z, sd, cd = self.terms(d)
        return n, z, n - self.sa / self.ca * cd - 3 * sd

    def quadratics(self, d: Any, s12: float, s13: float) -> tuple[tuple[Any, Any, Any], tuple[Any, Any, Any]]:
        """Two quadratics in y: the two roots s have the sum and the product of s12 and s13."""
        n, z, sd, _ = self.terms(d)
        sa, ca, mu = self.sa, self.ca, self.mu
        excess, product = s12 + s13 - 2 * n * sa * ca, s12 * s13
        return (
            (excess, -2 * z, excess * mu**2),
            (product - (n * ca) ** 2, -2 * n * sa * ca * z, product * mu**2 - (sa * z) ** 2 + (2 * ca * sd) ** 2),
        )

    def is_new_ray(self, d: float) -> bool:
        return _APART < d < math.pi - _APART and abs(d - math.radians(self.alpha_a)) > 10 * _APART

    def four_bars(self, d: float, y: float, distances: Sequence[float]) -> list[Construction]:
        """AB, AC and BC for the pair y, which must reach the contacts at `distances`; none if it is not real."""
        n, z, _, cd = self.terms(d)
        spread = y**2 + self.mu**2
        cosine = z / (n * math.sqrt(spread))
        if abs(cosine) > 1:
            return []
        middle, opening = math.atan2(y, self.mu), math.acos(cosine)
        alpha_b, alpha_c = sorted(math.degrees((middle + way * opening) / 2) % 180 for way in (1, -1))
        alpha_d = math.degrees(d)
        cranks = {"A": crank_of_ratio(self.k, self.alpha_a)} | {
            name: _crank_on_pole_normal(n, y) if abs(cd) + abs(unit(alpha).real) < 1e-7 else _crank(n, alpha, alpha_d)
            for name, alpha in (("B", alpha_b), ("C", alpha_c))
        }
        details = {"alpha_d": alpha_d, "alpha_b": alpha_b, "alpha_c": alpha_c, "y": y}
        if len(distances) < 2:  # Name the sixth intersection, from the sum of the two roots.
            details["s13" if distances else "s12"] = 2 * n * self.sa * self.ca + 2 * z * y / spread - sum(distances)
        return _four_bars(cranks, alpha_d, distances, details)


def _crank(n: float, alpha: float, alpha_d: float) -> Crank | None:
    """The crank on this ray that keeps the Ball point (eq. 4.31, 4.32); None if an end is at infinity."""
    ray, lean = unit(alpha), unit(alpha - alpha_d).imag
    if min(abs(lean), abs(lean + n * ray.real)) <= NEGLIGIBLE:
        return None
    reach = n * ray.imag * ray.real * ray
    return Crank(reach / (lean + n * ray.real), reach / lean)


def _crank_on_pole_normal(n: float, y: float) -> Crank | None:
    """The limit of `_crank` as its ray and the tracer's both reach 90 degrees."""
    if min(abs(n * y - 1), abs(n * y - 1 + n)) <= NEGLIGIBLE:
        return None
    return Crank(1j * n / (n * y - 1 + n), 1j * n / (n * y - 1))


def _four_bars(
    cranks: Mapping[str, Crank | None], alpha_d: float, distances: Sequence[float], details: Mapping[str, float]
) -> list[Construction]:
    line = inflection_tangent(alpha_d)
    contacts = [line.point + s * line.direction for s in sorted(set(distances)) if abs(s) > _APART]
    return every_pair(cranks, line.point, line, contacts, details=details)


def _tracer_ray(alpha_a: float, alpha_d: float) -> float:
    checks.between(0, 180, alpha_d=alpha_d)
    checks.distinct_rays(alpha_a=alpha_a, alpha_d=alpha_d)
    return math.radians(alpha_d)


def _check_apart(**distances: float) -> None:
    for name, distance in distances.items():
        checks.nonzero(distance * NEGLIGIBLE / _APART, name, "0 merges this contact with the Ball point")


@checks.finite
def ball_burmester_slider(k: float, alpha_a: float, alpha_d: float) -> list[Construction]:
    """The four-bars that follow a slider-crank to five coincident points (eq. 2.13-2.25)."""
    slider = _SliderCrank.of(k, alpha_a)
    d = _tracer_ray(alpha_a, alpha_d)
    n, _, ny = slider.burmester_terms(d)
    return slider.four_bars(d, ny / n, ())


@checks.finite
def ball_intersection(k: float, alpha_a: float, alpha_d: float, s12: float) -> list[Construction]:
    """A Ball point and a crossing at s12, in closed form: up to six four-bars. `details` gives the last crossing."""
    slider = _SliderCrank.of(k, alpha_a)
    d = _tracer_ray(alpha_a, alpha_d)
    _check_apart(s12=s12)
    n, z, sd, _ = slider.terms(d)
    sa, ca = slider.sa, slider.ca
    w = s12 * (s12 - 2 * n * sa * ca)
    a, half_b, c = w + (n * ca) ** 2, z * (n * sa * ca - s12), slider.mu**2 * w + (sa * z) ** 2 - (2 * ca * sd) ** 2
    if half_b**2 < a * c or a <= 0:
        return []
    pairs = {(way * math.sqrt(half_b**2 - a * c) - half_b) / a for way in (1, -1)}
    return [found for y in sorted(pairs) for found in slider.four_bars(d, y, (s12,))]


@checks.finite
def ball_two_intersections(k: float, alpha_a: float, s12: float, s13: float) -> list[Construction]:
    """A Ball point and crossings at s12 and s13: three four-bars for each real root alpha_d."""
    slider = _SliderCrank.of(k, alpha_a)
    _check_apart(s12=s12, s13=s13)

    def minors(d: Any) -> tuple[Any, Any, Any]:
        (a1, b1, c1), (a2, b2, c2) = slider.quadratics(d, s12, s13)
        return a1 * b2 - a2 * b1, a1 * c2 - a2 * c1, b1 * c2 - b2 * c1

    def resultant(d: Any) -> Any:
        ab, ac, bc = minors(d)
        return ac**2 - ab * bc

    def equations(d: float, y: float) -> list[tuple[float, ...]]:
        return [(a * y * y, b * y, c) for a, b, c in slider.quadratics(d, s12, s13)]

    starts = ((d, *minors(d)) for d in roots.angle_guesses(resultant, 6))
    solutions = roots.polished(equations, [(d, -ac / ab) for d, ab, ac, _ in starts if ab])
    return [found for d, y in solutions if slider.is_new_ray(d) for found in slider.four_bars(d, y, (s12, s13))]


@checks.finite
def ball_tangent(k: float, alpha_a: float, s12: float) -> list[Construction]:
    """A Ball point and a second tangency at s12: three four-bars for each real root alpha_d."""
    return ball_two_intersections(k, alpha_a, s12, s12)


@checks.finite
def ball_burmester_intersection(k: float, alpha_a: float, s12: float) -> list[Construction]:
    """A Ball-Burmester point and a crossing at s12 (eq. 4.40-4.44): three four-bars for each real root alpha_d."""
    slider = _SliderCrank.of(k, alpha_a)

    def terms(d: Any) -> tuple[Any, Any, Any]:
        n, z, ny = slider.burmester_terms(d)
        spread = ny**2 + (n * slider.mu) ** 2
        return s12 * spread, -2 * n * slider.sa * slider.ca * spread, -2 * n * z * ny

    guesses = roots.angle_guesses(lambda d: np.sum(terms(d), axis=0), 3)
    found = []
    for (d,) in roots.polished(lambda d: [terms(d)], [(guess,) for guess in guesses]):
        if slider.is_new_ray(d):
            n, _, ny = slider.burmester_terms(d)
            found += slider.four_bars(d, ny / n, (0.0, s12))
    return found


@checks.finite
def ball_three_rays(alpha_a: float, alpha_b: float, alpha_c: float, rho: float = 1) -> list[Construction]:
    """A Ball point and two more contacts with s13 = rho s12, in closed form from the rays of the three cranks.

    rho = 1 is a second tangency, and rho = 0 a Ball-Burmester point with one crossing.
    """
    checks.crank_rays(alpha_a=alpha_a, alpha_b=alpha_b, alpha_c=alpha_c)
    checks.nonzero(1 + rho, "rho", "-1 leaves the distance between the contacts undetermined")
    rays = {"A": alpha_a, "B": alpha_b, "C": alpha_c}
    product = math.prod(map(tan, rays.values()))
    e = sum(map(tan, rays.values())) + product
    w = sum(unit(2 * ray).imag for ray in rays.values()) / (1 + rho)
    square = e**2 - rho * (w / math.prod(unit(ray).real for ray in rays.values())) ** 2
    if square < 0:
        return []
    slopes = {-e / 2} if rho == 0 else {math.sqrt(square) / 2, -math.sqrt(square) / 2}
    found = []
    for alpha_d in sorted(math.degrees(math.atan(slope)) % 180 for slope in slopes if abs(slope) > _APART):
        n = unit(alpha_d).imag - product * unit(alpha_d).real
        cranks = {name: _crank(n, ray, alpha_d) for name, ray in rays.items()}
        details = {"alpha_d": alpha_d, "s12": n * w, "s13": rho * n * w}
        found += _four_bars(cranks, alpha_d, (n * w, rho * n * w), details)
    return found


def _distance(name: str, low: float, high: float) -> Parameter:
    return Parameter(name, "signed distance along the line from the Ball point to a further contact", low, high)


MULTIPLE_FAMILIES = (
    Family(
        "ball-burmester-slider",
        "5",
        "The four-bar alternates of a slider-crank, at one pose",
        (ratio_parameter(-5, -1.5), ray_parameter("a", 5, 85), ray_parameter("d", 20, 120)),
        ball_burmester_slider,
    ),
    Family(
        "ball-intersection",
        "4+1",
        "A Ball point, and a crossing of the line at a chosen distance",
        (ratio_parameter(-5, -1.5), ray_parameter("a", 10, 85), ray_parameter("d", 55, 90), _distance("s12", 0.5, 1.5)),
        ball_intersection,
        cost=14,
    ),
    Family(
        "ball-tangent",
        "4+2",
        "A Ball point, and a second tangency at a chosen distance",
        (ratio_parameter(-4, -1.75), ray_parameter("a", 15, 45), _distance("s12", 0.75, 1.5)),
        ball_tangent,
        cost=18,
    ),
    Family(
        "ball-two-intersections",
        "4+1+1",
        "A Ball point, and two crossings at chosen distances",
        (ratio_parameter(-5, -2), ray_parameter("a", 20, 60), _distance("s12", 0.75, 2), _distance("s13", 0.5, 1.25)),
        ball_two_intersections,
        cost=18,
    ),
    Family(
        "ball-burmester-intersection",
        "5+1",
        "A Ball-Burmester point, and a crossing at a chosen distance",
        (ratio_parameter(-3.25, -1.75), ray_parameter("a", 10, 50), _distance("s12", 0.25, 1.25)),
        ball_burmester_intersection,
        cost=16,
    ),
    Family(
        "ball-three-rays",
        "4+1+1, 4+2 or 5+1",
        "A Ball point and two more contacts, from the rays of three cranks and with no iteration",
        (
            ray_parameter("a", 2, 18),
            ray_parameter("b", 25, 60),
            ray_parameter("c", 91, 179),
            Parameter("rho", "ratio of the distances to the two further contacts", 0.5, 1, 1),
        ),
        ball_three_rays,
        cost=14,
    ),
)
