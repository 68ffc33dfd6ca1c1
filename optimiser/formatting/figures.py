"""Numbers and units as people should read them. Files keep full precision instead."""

import math
from dataclasses import dataclass

from fourbar import Line, Linkage
from objectives import Measure

_SIZE_DIGITS = 7


def figure(value: float, digits: int = 4) -> str:
    """To `digits` significant digits, without trailing zeros, and with an exponent only if tiny or vast."""
    if value == 0:
        return "0"
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def dimension(value: float, decimals: int) -> str:
    """To exactly `decimals` places, as a length to cut must be."""
    return f"{value:z.{decimals}f}"


def trimmed(value: float, decimals: int) -> str:
    """To at most `decimals` places."""
    text = dimension(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text else text


def degrees(angle: float, decimals: int = 2) -> str:
    return f"{trimmed(angle, decimals)}°"


def direction(angle: float) -> str:
    return degrees(angle, 5).replace("-180°", "180°")


def point(place: complex, decimals: int) -> str:
    return f"({dimension(place.real, decimals)}, {dimension(place.imag, decimals)})"


def as_fixed(value: float) -> float:
    """A measure that is fixed is met to 0.01%, and should not read 79.99 for 80."""
    rounded = float(f"{value:.3g}")
    return rounded if math.isclose(value, rounded, rel_tol=1.01e-4) else value


def with_unit(value: float, symbol: str, digits: int = 4) -> str:
    """Such as "0.05 mm" or "41.2°"."""
    return figure(value, digits) + (symbol if symbol in ("", "°") else f" {symbol}")


def label(name: str, symbol: str | None) -> str:
    """For a column or an axis, such as "stroke (mm)"."""
    return f"{name} ({symbol})" if symbol else name


def unit_of(measure: Measure, unit: str) -> str:
    """The measure's unit, given the problem's unit of length."""
    return symbol_of(measure.dimension, unit)


def symbol_of(dimension: str, unit: str) -> str:
    fixed = {"angle": "°", "ratio": "", "force": "N", "power": "W", "acceleration": "m/s²"}
    return {"length": unit, "torque": f"N·{unit}", **fixed}[dimension]


def quantity(value: float, measure: Measure, unit: str, digits: int = 4) -> str:
    return with_unit(value, unit_of(measure, unit), digits)


def heading(measure: Measure, unit: str) -> str:
    return label(measure.name, unit_of(measure, unit))


def change(measure: Measure, old: float, new: float) -> str:
    """A difference of angles, a percentage, or a factor once a percentage would be hard to read."""
    ratio = new / old if old > 0 else 0.0
    if measure.dimension == "angle" or not 0 < ratio < math.inf:
        return ("+" if new > old else "") + figure(new - old, 3) + ("°" if measure.dimension == "angle" else "")
    if 0.5 < ratio < 2:
        return f"{100 * (ratio - 1):+z.1f}%"
    return f"×{figure(ratio, 3)}" if ratio > 1 else f"÷{figure(1 / ratio, 3)}"


@dataclass(frozen=True)
class LengthFormat:
    """Writes the geometry of one linkage to a fixed number of places, so that rounding noise reads as 0."""

    size: float
    unit: str = ""

    def number(self, length: float) -> str:
        return trimmed(length, max(_SIZE_DIGITS - 1 - math.floor(math.log10(self.size)), 0))

    def length(self, length: float) -> str:
        return f"{self.number(length)} {self.unit}".rstrip()

    def small(self, length: float) -> str:
        """For a deviation, which needs significant digits rather than places."""
        return with_unit(length, self.unit) if math.isfinite(length) else "jams"

    def point(self, point: complex) -> str:
        return f"({self.number(point.real)}, {self.number(point.imag)})"

    def line(self, line: Line) -> str:
        return f"through {self.point(line.point)} at {direction(line.angle)}"

    def lengths(self, linkage: Linkage) -> str:
        return ", ".join(f"{name} {self.number(length)}" for name, length in linkage.lengths.items())

    def label(self, name: str) -> str:
        return label(name, self.unit)
