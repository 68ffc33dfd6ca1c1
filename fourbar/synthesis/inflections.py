"""Symmetrical coupler curves through an inflection (Tesar 1964, eq. 4.13-4.27), in the frame of `pole_frame`.

Input, coupler and arm_a are equal, so the curve mirrors in an axis through ground_a. Angles are degrees.
"""

import cmath
import math

from fourbar.synthesis import checks
from fourbar.synthesis.family import Construction, Family, Parameter
from fourbar.synthesis.pole_frame import crank_at, crank_of_ratio, inflection_tangent, ratio_parameter, ray_parameter
from fourbar.synthesis.screening import every_pair
from fourbar.synthesis.trigonometry import unit

_APART = 1e-5  # degrees


@checks.finite
def symmetrical_inflection(k: float, alpha_a: float, epsilon: float) -> list[Construction]:
    """A symmetrical curve with the tracer at an inflection; `epsilon` is the angle from arm_a to the coupler.

    `details` gives `axis_angle`, the direction of the axis of symmetry through the pivot of crank A.
    """
    rays = _tracer_rays(k, alpha_a)
    checks.nonzero(abs(unit(epsilon) - 1), "epsilon", "0 puts pin_b on the tracer and its pivot at infinity")
    a = crank_of_ratio(k, alpha_a)
    found = []
    for alpha_d in rays:
        line = inflection_tangent(alpha_d)
        b = crank_at(a.pin + (line.point - a.pin) * unit(epsilon))
        if b:
            axis = (math.degrees(cmath.phase(b.pivot - a.pivot)) - epsilon / 2) % 180
            found += every_pair({"A": a, "B": b}, line.point, line, details={"alpha_d": alpha_d, "axis_angle": axis})
    return found


@checks.finite
def two_inflections(k: float, alpha_a: float) -> list[Construction]:
    """Two inflections on one line, `s12` apart: the symmetrical curves whose axis is normal to the line.

    The thesis iterates on epsilon; with the false root epsilon = 0 divided out, this closed form is left.
    """
    rays = _tracer_rays(k, alpha_a)
    a = crank_of_ratio(k, alpha_a)
    p = k * unit(alpha_a).imag
    found = []
    for alpha_d in rays:
        line, ray, between = inflection_tangent(alpha_d), unit(alpha_d), unit(alpha_a - alpha_d)
        s12 = 2 * p * between.imag
        if abs(s12) < 1e-6:
            continue
        arm = (line.point - a.pin) / ray
        f = 2 * arm.real - ray.imag
        g0, g1 = (arm / ray).real, (arm / ray).imag + 2 * abs(arm) ** 2
        h0 = f * ray.imag**2 - 2 * p * g0 * between.imag
        h1 = 2 * f * (arm * ray).real + 2 * p * (g1 * between.imag + g0 * between.real)
        epsilon = (math.degrees(math.atan2(-2 * h0, h1)) + 90) % 180 - 90
        coupler = (line.point - a.pin) * unit(epsilon)
        cranks = {"A": a, "B": crank_at(a.pin + coupler), "C": crank_at(a.pin - coupler)}
        details = {"alpha_d": alpha_d, "epsilon": epsilon, "s12": s12}
        found += every_pair(cranks, line.point, line, [line.point + s12 * line.direction], details=details)
    return found


def _tracer_rays(k: float, alpha_a: float) -> list[float]:
    """The rays of the inflection points that are one crank's length from pin A (eq. 4.17, corrected)."""
    checks.crank_ratio(k)
    checks.crank_rays(alpha_a=alpha_a)
    double = unit(2 * alpha_a)
    wave, level = 1 + k * double, (k**3 - k**2 + k) * double.real - k**3 + k**2 + 1
    if abs(level) > abs(wave):
        return []
    opening = math.acos(level / abs(wave))
    rays = {math.degrees((cmath.phase(wave) + way * opening) / 2) % 180 for way in (1, -1)}
    return sorted(ray for ray in rays if _APART < ray < 180 - _APART)


INFLECTION_FAMILIES = (
    Family(
        "symmetrical-inflection",
        "3",
        "A symmetrical coupler curve with the tracer at an inflection",
        (
            ratio_parameter(-4, -1.2),
            ray_parameter("a", 4, 15),
            Parameter("epsilon", "degrees from arm_a to the coupler", -180, 180),
        ),
        symmetrical_inflection,
    ),
    Family(
        "two-inflections",
        "3+3",
        "A symmetrical coupler curve with two inflections on one line",
        (ratio_parameter(-5, -1.4), ray_parameter("a", 3, 16)),
        two_inflections,
        cost=12,
    ),
)
