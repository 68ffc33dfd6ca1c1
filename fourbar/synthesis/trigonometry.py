"""In degrees, as the constructions' equations are."""

import cmath
import math


def unit(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees))


def tan(degrees: float) -> float:
    return math.tan(math.radians(degrees))


def sin(degrees: float) -> float:
    return math.sin(math.radians(degrees))
