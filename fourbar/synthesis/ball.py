"""One contact of four or five coincident points, from curvature theory (Tesar 1964, chapter II).

Angles are degrees. All but the Ball point of a given four-bar are in the frame of `pole_frame`.
"""

import math
from dataclasses import replace

from fourbar.burmester import Crank
from fourbar.curvature_theory import ball_tangent, canonical_frame
from fourbar.errors import ParameterError
from fourbar.line import Line
from fourbar.synthesis import checks
from fourbar.synthesis.chain import chain, chain_parameters
from fourbar.synthesis.checks import NEGLIGIBLE
from fourbar.synthesis.family import Construction, Family
from fourbar.synthesis.pole_frame import crank_at, crank_of_ratio, inflection_tangent, ratio_parameter, ray_parameter
from fourbar.synthesis.screening import every_pair, screened
from fourbar.synthesis.trigonometry import tan, unit

_THROUGH_INFLECTION_POLE = Line(1j, 180.0)


@checks.finite
def ball_point(input: float, coupler: float, follower: float, angle: float) -> list[Construction]:
    """The four-bar with ground 1, its input at `angle`, and the tracer at its Ball point (eq. 2.1-2.6)."""
    linkage = chain(input, coupler, follower, angle)
    frame = canonical_frame(linkage)
    line = frame if isinstance(frame, str) else ball_tangent(*frame)
    if isinstance(line, str):
        raise ParameterError("angle", f"{line}; use another value")
    return [screened(replace(linkage, tracer=line.point), line)]


@checks.finite
def ball_burmester(alpha_a: float, alpha_b: float, alpha_d: float) -> list[Construction]:
    """Five coincident points: the four-bars made by cranks A, B and the third crank C (eq. 2.9-2.12).

    Where C has an end at infinity, only A and B are left.
    """
    checks.crank_rays(alpha_a=alpha_a, alpha_b=alpha_b)
    checks.between(0, 180, alpha_d=alpha_d)
    checks.distinct_rays(alpha_a=alpha_a, alpha_b=alpha_b, alpha_d=alpha_d)
    cranks, alpha_c = _burmester_cranks(alpha_a, alpha_b, alpha_d, "alpha_d")
    line = inflection_tangent(alpha_d)
    return every_pair(cranks, line.point, line, details={"alpha_c": alpha_c})


@checks.finite
def ball_double_burmester(alpha_a: float, alpha_b: float) -> list[Construction]:
    """Five coincident points, with the tracer on the line of the pins (eq. 2.9a-2.11a)."""
    checks.crank_rays(alpha_a=alpha_a, alpha_b=alpha_b)
    v, w = tan(alpha_a) + tan(alpha_b), tan(alpha_a) * tan(alpha_b)
    checks.nonzero(v, "alpha_b", "with alpha_a it makes 180 degrees, which collapses the linkage into the pole")
    checks.nonzero(w - 1, "alpha_b", "with alpha_a it makes 90 or 270 degrees, which collapses the linkage")
    alpha_d = math.degrees(math.atan2(-v, w + 3)) % 180
    cranks, _ = _burmester_cranks(alpha_a, alpha_b, alpha_d, "alpha_b")
    del cranks["C"]  # It has merged with the tracer.
    line = inflection_tangent(alpha_d)
    return every_pair(cranks, line.point, line, details={"alpha_d": alpha_d})


def _burmester_cranks(
    alpha_a: float, alpha_b: float, alpha_d: float, blamed: str
) -> tuple[dict[str, Crank | None], float]:
    """Eq. 2.9-2.12 multiplied through by cos(alpha_d), so that they hold at 90 degrees too. Also the ray of C."""
    v, w = tan(alpha_a) + tan(alpha_b), tan(alpha_a) * tan(alpha_b)
    cos_d, sin_d = unit(alpha_d).real, unit(alpha_d).imag
    g = (3 * w + 1) * sin_d + v * w * cos_d
    checks.nonzero(g, blamed, "with the other rays it puts every pin on the pole")
    ray_c = complex((w + 1) * cos_d, -(2 * sin_d + v * cos_d))
    cranks: dict[str, Crank | None] = {}
    for name, alpha in (("A", alpha_a), ("B", alpha_b)):
        denominator = ray_c.real * tan(alpha) - w * ray_c.imag
        checks.nonzero(denominator, blamed, f"with the other rays it puts pin {name} at infinity")
        cranks[name] = crank_at(g * unit(alpha).imag / denominator * unit(alpha))
        if cranks[name] is None:
            raise ParameterError(blamed, f"with the other rays it makes crank {name} a slider; use another value")
    denominator_c = (1 - w) * ray_c.conjugate()
    cranks["C"] = crank_at(g / denominator_c) if abs(denominator_c) > NEGLIGIBLE else None
    return cranks, math.degrees(math.atan2(ray_c.imag, ray_c.real)) % 180


@checks.finite
def inflection_pole(k: float, alpha_a: float) -> list[Construction]:
    """Five coincident points, with the tracer at the inflection pole (eq. 2.26-2.29). No crank C for k = -2 or -4."""
    checks.crank_ratio(k)
    checks.nonzero(k + 3, "k", "-3 puts crank B on the pole normal, where it is singular")
    checks.crank_rays(alpha_a=alpha_a)
    alpha_b = math.degrees(math.atan(-(k + 1) / ((k + 3) * tan(alpha_a)))) % 180
    checks.nonzero(math.radians(alpha_a - alpha_b), "alpha_a", "with this k, cranks A and B coincide")
    finite_c = min(abs(k + 2), abs(k + 4)) > NEGLIGIBLE
    cranks = {
        "A": crank_of_ratio(k, alpha_a),
        "B": crank_of_ratio(k, alpha_b),
        "C": Crank(1j * k / (2 * k + 4), 1j * k / (k + 4)) if finite_c else None,
    }
    return every_pair(cranks, 1j, _THROUGH_INFLECTION_POLE, details={"alpha_b": alpha_b})


@checks.finite
def inflection_pole_equal(k: float) -> list[Construction]:
    """Six coincident points: the tracer at the inflection pole, with cranks A and B equal (eq. 2.30)."""
    if -3 - NEGLIGIBLE <= k <= -1 + NEGLIGIBLE:
        raise ParameterError("k", f"is {k:g}; equal cranks need k below -3 or above -1")
    alpha_a = math.degrees(math.atan(math.sqrt((k + 1) / (k + 3))))
    return [replace(found, details={"alpha_a": alpha_a, **found.details}) for found in inflection_pole(k, alpha_a)]


@checks.finite
def inflection_pole_double(alpha_a: float) -> list[Construction]:
    """Five coincident points (six at 60 degrees), with the inflection pole on the line of the pins (eq. 2.27a)."""
    return inflection_pole(-4.0, alpha_a)


BALL_FAMILIES = (
    Family(
        "ball-point",
        "4",
        "The Ball point of a given four-bar in a given pose",
        chain_parameters((0.25, 1.0), (0.5, 1.6), (0.7, 1.8), (100, 230)),
        ball_point,
    ),
    Family(
        "ball-burmester",
        "5",
        "A Ball point that is also a Burmester point, with its three alternate four-bars",
        (ray_parameter("a", 1, 89), ray_parameter("b", 1, 179), ray_parameter("d", 1, 179)),
        ball_burmester,
    ),
    Family(
        "ball-double-burmester",
        "5",
        "A Ball-Burmester point on the line of the pins, so that the coupler is a straight bar",
        (ray_parameter("a", 1, 89), ray_parameter("b", 1, 179)),
        ball_double_burmester,
    ),
    Family(
        "inflection-pole",
        "5",
        "A Ball-Burmester point at the inflection pole",
        (ratio_parameter(-8, 4), ray_parameter("a", 5, 85)),
        inflection_pole,
    ),
    Family(
        "inflection-pole-equal",
        "6",
        "The tracer at the inflection pole, with equal cranks: the closest contact that a four-bar can make",
        (ratio_parameter(-10, -3.05),),
        inflection_pole_equal,
    ),
    Family(
        "inflection-pole-double",
        "5",
        "The tracer at the inflection pole and on the line of the pins",
        (ray_parameter("a", 30, 80),),
        inflection_pole_double,
    ),
)
