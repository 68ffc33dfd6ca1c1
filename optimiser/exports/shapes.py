"""What a drawing is made of, whatever file it goes to. Points are complex numbers, with y upwards."""

import cmath
import math
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from fourbar.arrays import Points, bounding_box
from optimiser.formatting import palette

FONT_PER_HEIGHT = 1.37  # a font's size, over the height of its capitals
_LEADING = 1.9  # from one line of text to the next, in heights of the lettering


@dataclass(frozen=True)
class Layer:
    name: str
    colour: str
    weight: float
    """Of its lines, in millimetres on paper."""
    dashes: tuple[float, ...] = ()
    """Dashes and gaps in turn, in heights of the lettering."""


OUTLINES = Layer("CUT_OUTLINES", palette.INK, 0.35)
HOLES = Layer("CUT_HOLES", palette.INK, 0.35)
MARKS = Layer("CENTRE_MARKS", palette.MUTED, 0.13)
ASSEMBLY = Layer("ASSEMBLY", palette.FOLLOWER, 0.25)
STRUTS = Layer("STRUTS", palette.SPRING, 0.25)
SKELETON = Layer("CENTRE_LINES", palette.COUPLER, 0.13)
END_POSE = Layer("END_POSE", palette.COUPLER, 0.18, (0.9, 0.6))
CURVE = Layer("COUPLER_CURVE", palette.CURVE, 0.25)
LINE = Layer("LINE", palette.MUTED, 0.13, (4, 0.7, 0.4, 0.7))
STROKE = Layer("STROKE", palette.STROKE, 0.5)
TARGET = Layer("TARGET", palette.ALLOWED, 0.18)
ALLOWED = Layer("ALLOWED", palette.ALLOWED, 0.18, (1.6, 0.8))
KEEP_OUT = Layer("KEEP_OUT", palette.FORBIDDEN, 0.18)
STACK = Layer("STACK", palette.INK, 0.25)
DIMENSIONS = Layer("DIMENSIONS", palette.INPUT, 0.13)
LABELS = Layer("LABELS", palette.INK, 0.18)
FRAME = Layer("FRAME", palette.INK, 0.25)


@dataclass(frozen=True)
class Shape:
    layer: Layer
    points: tuple[complex, ...]

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        """Enlarged about the origin, then shifted."""
        return replace(self, points=tuple(point * scale + shift for point in self.points))

    def extent(self) -> Points:
        """A line through these points follows the shape, or goes round it."""
        return np.array(self.points)


@dataclass(frozen=True)
class Polyline(Shape):
    closed: bool = False
    filled: bool = False

    def extent(self) -> Points:
        return np.array(self.points + self.points[: self.closed])


@dataclass(frozen=True)
class Plate(Shape):
    """Everything within `radius` of a convex polygon, counter-clockwise. Two points give a bar, and one a disc."""

    radius: float

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        return replace(super().placed(shift, scale), radius=self.radius * scale)

    @property
    def is_disc(self) -> bool:
        return len(self.points) == 1

    def arcs(self) -> list[tuple[complex, float, float]]:
        """The centre, start and sweep (radians) of each corner. Straight edges join each to the next."""
        if self.is_disc:
            return [(self.points[0], 0.0, math.pi), (self.points[0], math.pi, math.pi)]
        found = []
        for index, centre in enumerate(self.points):
            arriving, leaving = centre - self.points[index - 1], self.points[(index + 1) % len(self.points)] - centre
            found.append((centre, cmath.phase(-1j * arriving), abs(cmath.phase(leaving / arriving))))
        return found

    def rim(self, step: float) -> Points:
        """Points round it, no more than `step` radians apart on its arcs."""
        if self.is_disc:
            angles = np.linspace(0, math.tau, round(math.tau / step), endpoint=False)
            return np.asarray(self.points[0] + self.radius * np.exp(1j * angles))
        arcs = (
            at + self.radius * np.exp(1j * np.linspace(start, start + sweep, 1 + math.ceil(sweep / step - 1e-9)))
            for at, start, sweep in self.arcs()
        )
        return np.concatenate(list(arcs))

    def extent(self) -> Points:
        rim = self.rim(math.pi / 12)
        return np.append(rim, rim[0])


@dataclass(frozen=True)
class Flatted(Plate):
    """A disc with flats evenly round it: a D, a square or a hexagon. Where two flats meet, the arc has no sweep."""

    flats: int
    apothem: float
    facing: float
    """The direction of the first flat from the centre, in radians."""

    @property
    def is_disc(self) -> bool:
        return False

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        return replace(super().placed(shift, scale), apothem=self.apothem * scale)

    def arcs(self) -> list[tuple[complex, float, float]]:
        pitch = math.tau / self.flats
        half = math.acos(self.apothem / self.radius) if self.flats == 1 else pitch / 2
        return [(self.points[0], self.facing + half + n * pitch, pitch - 2 * half) for n in range(self.flats)]


@dataclass(frozen=True)
class Label(Shape):
    """One line of plain text. Its point is on the baseline; `height` is that of the capitals."""

    text: str
    height: float
    align: Literal["left", "center", "right"] = "left"
    angle: float = 0.0

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        return replace(super().placed(shift, scale), height=self.height * scale)

    def extent(self) -> Points:
        width = text_width(self.text, self.height)
        left = -width * {"left": 0, "center": 0.5, "right": 1}[self.align]
        box = left + width * np.array([0, 1, 1, 0, 0]) + 1j * self.height * np.array([-0.3, -0.3, 1, 1, -0.3])
        return np.asarray(self.points[0] + box * cmath.rect(1, math.radians(self.angle)))


@dataclass(frozen=True)
class Dimension(Shape):
    """The distance between two points, written `offset` to the left of the ray from the first to the second."""

    offset: float
    text: str
    height: float

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        return replace(super().placed(shift, scale), offset=self.offset * scale, height=self.height * scale)

    def upright(self) -> Self:
        """The same, running the way that its text reads: rightwards or upwards."""
        start, end = self.points
        if -89.9 < math.degrees(cmath.phase(end - start)) <= 90.1:
            return self
        return replace(self, points=(end, start), offset=-self.offset)

    def exploded(self) -> list[Polyline | Label]:
        """Its extension lines, its line, its arrows and its text, which lies on the side away from the part."""
        upright = self.upright()
        (start, end), offset = upright.points, upright.offset
        along = (end - start) / abs(end - start)
        outwards = 1j * along * math.copysign(1, offset)
        tips = [point + 1j * along * offset for point in (start, end)]
        size = self.height
        drawn: list[Polyline | Label] = [Polyline(self.layer, tuple(tips))]
        for point, tip, inwards in zip((start, end), tips, (along, -along), strict=True):
            back = inwards * size * (1 if abs(end - start) > 3 * size else -1)  # outside, if there is no room
            drawn.append(Polyline(self.layer, (point + 0.8 * size * outwards, tip + 0.4 * size * outwards)))
            drawn.append(Polyline(self.layer, (tip, tip + back * (1 + 0.17j), tip + back * (1 - 0.17j)), True, True))
        baseline = sum(tips) / 2 + outwards * size * (0.7 if offset > 0 else 1.7)
        return [*drawn, Label(self.layer, (baseline,), self.text, size, "center", math.degrees(cmath.phase(along)))]

    def extent(self) -> Points:
        return np.concatenate([shape.extent() for shape in self.exploded()])


Drawable: TypeAlias = Polyline | Plate | Label | Dimension


def text_width(text: str, height: float) -> float:
    """A generous guess, as each viewer has its own font."""
    wide = sum(letter in "MW@%" or unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return height * (0.85 * len(text) + 0.55 * wide + 0.15 * sum(map(str.isupper, text)))


def bounds(shapes: Iterable[Drawable]) -> tuple[complex, complex]:
    """The lower left and upper right corners."""
    return bounding_box(np.concatenate([shape.extent() for shape in shapes]))


def placed(shapes: Iterable[Drawable], shift: complex, scale: float = 1.0) -> list[Drawable]:
    return [shape.placed(shift, scale) for shape in shapes]


def exploded(shapes: Iterable[Drawable]) -> list[Polyline | Plate | Label]:
    """For files that know nothing of dimensions."""
    return [part for shape in shapes for part in (shape.exploded() if isinstance(shape, Dimension) else [shape])]


def beside(first: Sequence[Drawable], second: Sequence[Drawable], gap: float) -> list[Drawable]:
    """Both, with the second moved to the right of the first and their tops level."""
    (_, corner), (low, high) = bounds(first), bounds(second)
    return [*first, *placed(second, corner + gap - complex(low.real, high.imag))]


def above(first: Sequence[Drawable], second: Sequence[Drawable], gap: float) -> list[Drawable]:
    """Both, with the second moved below the first and their left sides in line."""
    (corner, _), (low, high) = bounds(first), bounds(second)
    return [*first, *placed(second, corner - 1j * gap - complex(low.real, high.imag))]


def paragraph(sentences: Iterable[str], height: float, letters: int) -> list[Drawable]:
    """Each starts a new line, and is wrapped. The first line is just below the origin."""
    rows = (row for sentence in sentences for row in textwrap.wrap(sentence, letters, break_on_hyphens=False))
    return [Label(LABELS, (-1j * _LEADING * height * number,), row, height) for number, row in enumerate(rows, 1)]


def table(rows: Sequence[Sequence[str]], height: float, left: int | None = None) -> list[Drawable]:
    """With a rule under the first row. Columns after the first `left` are set to the right."""
    drawn: list[Drawable] = []
    x = 0.0
    for column, cells in enumerate(zip(*rows, strict=True)):
        width = max(text_width(cell, height) for cell in cells)
        to_right = left is not None and column >= left
        for row, cell in enumerate(cells):
            place = complex(x + width * to_right, -height * (_LEADING * row + 0.6 * bool(row)))
            drawn += [Label(LABELS, (place,), cell, height, "right" if to_right else "left")] * bool(cell)
        x += width + 2 * height
    return [Polyline(LABELS, (-0.8j * height, x - 2 * height - 0.8j * height)), *drawn]


def labelled(shapes: Sequence[Drawable], names: Mapping[str, complex], height: float, reach: float) -> list[Drawable]:
    """The shapes, and each name in the nearest clear place that is at least `reach` from its point.

    A name that might be taken for another point's gets a line to its own.
    """
    found = list(shapes)
    taken = np.concatenate([dotted(shape.extent(), height / 2) for shape in exploded(shapes)])
    directions = np.exp(1j * np.pi / 8 * np.array([0, 8, 4, -4, 2, 6, -2, -6, 1, 7, -1, -7, 3, 5, -3, -5]))
    for name, point in names.items():
        half = complex(text_width(name, height) / 2 + 0.2 * height, height)
        # From a point on the label's rim to its centre, for each direction.
        inwards = half.real * np.clip(2 * directions.real, -1, 1) + 1j * half.imag * np.clip(2 * directions.imag, -1, 1)
        steps = np.arange(10)[:, None]
        centres = point + (reach + steps * height / 2) * directions + inwards
        gaps = taken[np.abs(taken - point) < reach + 5 * height + 2 * abs(half)] - centres[..., None]
        crossed = ((np.abs(gaps.real) < half.real) & (np.abs(gaps.imag) < half.imag)).sum(axis=-1)
        centre = complex(centres.flat[np.argmin(crossed + 2 * (crossed > 0) + 0.7 * steps)])
        label = Label(LABELS, (centre - 0.4j * height,), name, height, "center")
        found.append(label)
        gap = point - centre
        rim = centre + complex(np.clip(gap.real, -half.real, half.real), np.clip(gap.imag, -half.imag, half.imag))
        if any(abs(other - rim) < abs(point - rim) + height for other in names.values() if other != point):
            found.append(Polyline(MARKS, (rim, point)))
        taken = np.concatenate([taken, np.repeat(dotted(label.extent(), height / 2), 5)])
    return found


def dotted(line: Points, spacing: float) -> Points:
    distance = np.concatenate([[0], np.cumsum(np.abs(np.diff(line)))])
    count = min(2 + int(distance[-1] / spacing), 2000)
    return np.interp(np.linspace(0, distance[-1], count), distance, line)
