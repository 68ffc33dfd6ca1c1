"""The frame of Tesar's curvature constructions.

The pole is the origin, x runs along the pole tangent, and the inflection circle has diameter 1 and centre i/2.
A ray is an angle from 0 to 180 degrees, along which distances are signed.
"""

from fourbar.burmester import Crank
from fourbar.line import Line
from fourbar.synthesis.checks import NEGLIGIBLE
from fourbar.synthesis.family import Parameter
from fourbar.synthesis.trigonometry import unit


def inflection_tangent(alpha_d: float) -> Line:
    """The path tangent of the point of the inflection circle on this ray, through that point (eq. 4.12)."""
    ray = unit(alpha_d)
    return Line(ray.imag * ray, alpha_d + 90)


def crank_at(pin: complex) -> Crank | None:
    """The crank that guides this pin, by Euler-Savary; None on the inflection circle, where it would be a slider."""
    square = abs(pin) ** 2
    if abs(pin.imag - square) <= NEGLIGIBLE * square or square <= NEGLIGIBLE**2:
        return None
    return Crank(pin, pin * pin.imag / (pin.imag - square))


def crank_of_ratio(k: float, alpha: float) -> Crank:
    """The crank whose pivot is k times as far along its ray as the inflection circle (eq. 2.16, 2.25)."""
    ray = unit(alpha)
    pivot = k * ray.imag * ray
    return Crank(pivot / (k + 1), pivot)


def ratio_parameter(low: float, high: float) -> Parameter:
    return Parameter("k", "distance from the pole to the pivot of crank A, over sin(alpha_a)", low, high)


def ray_parameter(point: str, low: float, high: float) -> Parameter:
    carried = "the tracer" if point == "d" else f"crank {point.upper()}"
    return Parameter(f"alpha_{point}", f"degrees from the pole tangent to the ray of {carried}", low, high)
