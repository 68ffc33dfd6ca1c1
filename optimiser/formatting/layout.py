"""Lengths, points and tables in the text of an analysis, a construction or a chart."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from fourbar import Line, Linkage
from optimiser.formatting.figures import dimension, figure

_WIDTH = 100
_DIGITS = 7  # of the size


@dataclass(frozen=True)
class Wording:
    """Writes the geometry of one linkage to a fixed number of places, so that rounding noise reads as 0."""

    size: float
    unit: str = ""

    def number(self, length: float) -> str:
        text = dimension(length, max(_DIGITS - 1 - math.floor(math.log10(self.size)), 0))
        return text.rstrip("0").rstrip(".") if "." in text else text

    def length(self, length: float) -> str:
        return f"{self.number(length)} {self.unit}".rstrip()

    def small(self, length: float) -> str:
        """For a deviation, which needs significant digits rather than places."""
        return f"{figure(length)} {self.unit}".rstrip() if math.isfinite(length) else "jams"

    def point(self, point: complex) -> str:
        return f"({self.number(point.real)}, {self.number(point.imag)})"

    def line(self, line: Line) -> str:
        return f"through {self.point(line.point)} at {direction(line.angle)}"

    def lengths(self, linkage: Linkage) -> str:
        return ", ".join(f"{name} {self.number(length)}" for name, length in linkage.lengths.items())

    def label(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name


def degrees(angle: float, places: int = 2) -> str:
    return dimension(angle, places).rstrip("0").rstrip(".") + "°"


def direction(angle: float) -> str:
    return degrees(angle, 5).replace("-180°", "180°")


def table(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Indented lines, with the first `left` columns set to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(
            "  " + (cell.ljust(width) if index < left else cell.rjust(width))
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def sentence(text: str) -> list[str]:
    """Indented and wrapped."""
    return textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)
