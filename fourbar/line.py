"""A directed straight line."""

import cmath
import math
from dataclasses import dataclass

from fourbar.arrays import Points


@dataclass(frozen=True)
class Line:
    """Through `point`, at `angle` degrees counter-clockwise from the x axis."""

    point: complex
    angle: float

    @property
    def direction(self) -> complex:
        return cmath.rect(1, math.radians(self.angle))

    def local(self, points: Points) -> Points:
        """Points as travel along the line (real part) and offset to its left (imaginary part)."""
        return (points - self.point) * self.direction.conjugate()
