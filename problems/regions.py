"""Parts of the plane: where pivots may go, where the linkage must stay, and where it must not go."""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fourbar.arrays import Points, Reals, bounding_box, cross, side_by_side, xy
from problems import capacity, quantities
from problems.errors import ProblemError, shown, within
from problems.polygons import Shape, distance_to_segment, meeting_sides
from problems.spelling import respelt

_FORMS = "write [x, y], { box = [[x, y], [x, y]] }, { centre = [x, y], radius = r } or { polygon = [[x, y], ...] }"
_CIRCLE_SIDES = 120


class Region(ABC):
    """Points are complex numbers, or arrays of them of any shape."""

    @abstractmethod
    def outside(self, points: Points | complex) -> Reals:
        """Signed distances along a new last axis. A point is in the region where none of them is positive."""

    @abstractmethod
    def clearance(self, tails: Points | complex, heads: Points | complex) -> Reals:
        """The distance to each segment; negative, and the more so the deeper, where it enters."""

    @abstractmethod
    def outline(self) -> Points:
        """The boundary, for drawing. Its last point repeats its first."""

    @property
    @abstractmethod
    def bounds(self) -> tuple[complex, complex]:
        """The lower-left and upper-right corners of the smallest upright box that holds it."""

    @abstractmethod
    def moved(self, shift: complex) -> "Region": ...

    @abstractmethod
    def written(self) -> list[float] | dict[str, Any]:
        """As in a problem file."""

    @property
    def notches(self) -> tuple[Shape, ...]:
        """What it lacks of being convex. A link may cross one, though both its joints are inside."""
        return ()

    @property
    def point(self) -> complex | None:
        """Where it is, if it is a single point."""
        low, high = self.bounds
        return low if low == high else None

    @property
    def has_area(self) -> bool:
        low, high = self.bounds
        return low.real < high.real and low.imag < high.imag


@dataclass(frozen=True)
class Box(Region):
    """Upright, between any two opposite corners. With no width it is a rail, and with no height either, a point."""

    low: complex
    high: complex

    def __post_init__(self) -> None:
        low, high = bounding_box(_finite(self.low, self.high))
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)

    def outside(self, points: Points | complex) -> Reals:
        x, y = np.asarray(points).real, np.asarray(points).imag
        return side_by_side([self.low.real - x, x - self.high.real, self.low.imag - y, y - self.high.imag])

    def clearance(self, tails: Points | complex, heads: Points | complex) -> Reals:
        if self.low == self.high:
            return distance_to_segment(np.asarray(self.low), np.asarray(tails), np.asarray(heads))
        return self._shape.clearance(np.asarray(tails), np.asarray(heads))

    def outline(self) -> Points:
        low, high = self.bounds
        return np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])

    @property
    def bounds(self) -> tuple[complex, complex]:
        return self.low, self.high

    def moved(self, shift: complex) -> "Box":
        return Box(self.low + shift, self.high + shift)

    def written(self) -> list[float] | dict[str, Any]:
        return list(xy(self.low)) if self.low == self.high else {"box": [list(xy(self.low)), list(xy(self.high))]}

    @cached_property
    def _shape(self) -> Shape:
        corners = self.outline()[:-1]
        return Shape(corners if self.has_area else corners[::2])


@dataclass(frozen=True)
class Circle(Region):
    centre: complex
    radius: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "centre", _finite(self.centre)[0])
        with within("radius"):
            object.__setattr__(self, "radius", quantities.positive(self.radius, "length"))

    def outside(self, points: Points | complex) -> Reals:
        distance: Reals = np.abs(np.asarray(points)[..., None] - self.centre)
        return distance - self.radius

    def clearance(self, tails: Points | complex, heads: Points | complex) -> Reals:
        return distance_to_segment(np.asarray(self.centre), np.asarray(tails), np.asarray(heads)) - self.radius

    def outline(self) -> Points:
        steps = np.arange(_CIRCLE_SIDES + 1) % _CIRCLE_SIDES
        return self.centre + self.radius * np.exp(2j * math.pi * steps / _CIRCLE_SIDES)

    @property
    def bounds(self) -> tuple[complex, complex]:
        return self.centre - self.radius * (1 + 1j), self.centre + self.radius * (1 + 1j)

    def moved(self, shift: complex) -> "Circle":
        return Circle(self.centre + shift, self.radius)

    def written(self) -> dict[str, Any]:
        return {"centre": list(xy(self.centre)), "radius": self.radius}


@dataclass(frozen=True)
class Polygon(Region):
    """Convex or not, with its corners in either order round it."""

    corners: tuple[complex, ...]

    def __post_init__(self) -> None:
        _count_corners(len(self.corners) - 1)  # one may repeat the first
        given = _finite(*self.corners)
        numbers = [index for index, corner in enumerate(given) if index == 0 or corner != given[index - 1]]
        if len(numbers) > 1 and given[numbers[-1]] == given[0]:
            numbers.pop()
        _count_corners(len(numbers))
        if len(numbers) < 3:
            raise ProblemError("a polygon needs three different corners", "add corners, or use a point or a box")
        corners = np.array(given)[numbers]
        local = corners - corners[0]
        span = local[np.abs(local).argmax()]
        if np.abs(cross(local, span)).max() <= 1e-12 * abs(span) ** 2:
            raise ProblemError("the corners lie on one line", "give the polygon some width")
        if sides := meeting_sides(corners):
            first, second = (numbers[side] + 1 for side in sides)
            raise ProblemError(
                f"the polygon crosses or touches itself, on the sides that start at corners {first} and {second}",
                "list the corners in order round the outline",
            )
        object.__setattr__(self, "corners", tuple(corners.tolist()))

    def outside(self, points: Points | complex) -> Reals:
        return self._shape.outside(np.asarray(points))

    def clearance(self, tails: Points | complex, heads: Points | complex) -> Reals:
        return self._shape.clearance(np.asarray(tails), np.asarray(heads))

    def outline(self) -> Points:
        return np.array([*self.corners, self.corners[0]])

    @property
    def bounds(self) -> tuple[complex, complex]:
        return bounding_box(self.corners)

    def moved(self, shift: complex) -> "Polygon":
        return Polygon(tuple(corner + shift for corner in self.corners))

    def written(self) -> dict[str, Any]:
        return {"polygon": [list(xy(corner)) for corner in self.corners]}

    @property
    def notches(self) -> tuple[Shape, ...]:
        return self._shape.notches

    @cached_property
    def _shape(self) -> Shape:
        return Shape(np.array(self.corners))


def read_region(value: object, unit: str | None) -> Region:
    if isinstance(value, Region):
        return value
    if not isinstance(value, Mapping):
        items = quantities.as_list(value)
        if not isinstance(value, complex) and (not items or quantities.as_list(items[0]) is not None):
            raise ProblemError(f"{shown(value)} is not a region", _FORMS)
        return _point(value, unit)
    parts = respelt(value, ("box", "centre", "radius", "polygon", "x", "y"), {"center": "centre"})
    if parts.keys() == {"x", "y"}:
        return _point(parts, unit)
    if parts.keys() == {"box"}:
        with within("box"):
            corners = quantities.as_list(parts["box"]) or []
            if len(corners) != 2:
                raise ProblemError("a box needs two opposite corners", "write [[x, y], [x, y]]")
            return Box(*quantities.points(corners, unit))
    if parts.keys() == {"polygon"}:
        with within("polygon"):
            _count_corners(len(quantities.as_list(parts["polygon"]) or []) - 1)
            return Polygon(tuple(quantities.points(parts["polygon"], unit)))
    if parts.keys() == {"centre", "radius"}:
        with within("centre"):
            centre = _point(parts["centre"], unit)
        with within("radius"):
            radius = quantities.positive(parts["radius"], "length", unit, or_zero=True)
        return Circle(centre.low, radius) if radius else centre
    raise ProblemError(f"{{ {', '.join(parts)} }} is not a region", _FORMS)


def _point(value: object, unit: str | None) -> Box:
    point = complex(*quantities.pair(value, "length", unit))
    return Box(point, point)


def _count_corners(count: int) -> None:
    if count > capacity.POLYGON_CORNERS:
        raise ProblemError("the polygon has too many corners", f"simplify it to {capacity.POLYGON_CORNERS} or fewer")


def _finite(*given: complex) -> list[complex]:
    points = [complex(point) if np.isscalar(point) else complex(*quantities.pair(point, "length")) for point in given]
    if not all(map(cmath.isfinite, points)):
        raise ProblemError("a point of the region is not finite", "give it finite coordinates")
    return points
