"""A flat plate with its holes, and a pin with the plates that it goes through."""

import cmath
import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fourbar.mechanism import Bought
from optimiser.exports.hulls import hull, points_of
from optimiser.exports.shapes import Flatted, Layer, Plate
from optimiser.exports.stacking import Leaf
from optimiser.formatting.figures import figure
from problems.hardware import Shaft

_FLAT = 1e-3  # of the width: a corner this flat is left out, as arcs so short upset cutters


@dataclass(frozen=True)
class Bore:
    """Of a hole; or the width of a slot."""

    diameter: float
    fit: Literal["", "snug", "press"] = ""
    shaft: Shaft | None = None
    """Whose flats it has."""

    def cut(self, layer: Layer, centres: tuple[complex, ...], heading: complex = 1) -> Plate:
        """The first of any flats faces along the `heading`."""
        if self.shaft and self.shaft.flats:
            return Flatted(
                layer, centres, self.diameter / 2, self.shaft.flats, self.shaft.apothem, cmath.phase(heading)
            )
        return Plate(layer, centres, self.diameter / 2)

    @property
    def callout(self) -> str:
        shaft, size = self.shaft, f"Ø{figure(self.diameter, 5)}"
        if shaft and shaft.flats == 1:
            size += f" D ({figure(shaft.to_flat, 5)} to flat)"
        elif shaft and shaft.flats:
            size = f"{figure(shaft.size, 5)} AF {shaft.profile}"
        return f"{size} {self.fit}".rstrip()


@dataclass(frozen=True)
class Part:
    """A plate; or the room that is kept for a strut, as a bar of its length at the start."""

    name: str
    leaf: Leaf
    points: Mapping[str, complex]
    bores: Mapping[tuple[str, ...], Bore]
    """By the centre of a hole, the two of a slot, or the corners of a window."""
    width: float

    @property
    def bought(self) -> Bought | None:
        return self.leaf.body.bought

    @property
    def frame(self) -> tuple[complex, complex]:
        """Its first point, and the direction from that to its second."""
        first, second, *_ = self.points.values()
        return first, (second - first) / abs(second - first)

    def bore_at(self, joint: str) -> Bore | None:
        """Of the hole or the slot that this joint's pin is in."""
        return self.bores.get(self.leaf.body.slots.get(joint, (joint,)))

    def laid_flat(self) -> "Part":
        """In its own frame: turned, never flipped."""
        origin, heading = self.frame
        return replace(self, points={name: (point - origin) / heading for name, point in self.points.items()})

    def longest(self) -> tuple[complex, complex]:
        """Its two points that are furthest apart."""
        return max(itertools.combinations(self.points.values(), 2), key=lambda pair: abs(pair[0] - pair[1]))

    def corners(self) -> tuple[complex, ...]:
        """Counter-clockwise. A bar has two."""
        start, end = self.longest()
        points, flat = np.array(list(self.points.values())), _FLAT * self.width
        if np.abs(((points - start) / (end - start)).imag).max() * abs(end - start) <= flat:
            return start, end
        return tuple(points_of(hull(points).simplify(flat).normalize().reverse())[:-1].tolist())

    def outline(self, layer: Layer) -> Plate:
        return Plate(layer, self.corners(), self.width / 2)

    def holes(self, layer: Layer) -> list[Plate]:
        """Its slots too."""
        heading = self.frame[1]
        return [it.cut(layer, tuple(map(self.points.__getitem__, names)), heading) for names, it in self.bores.items()]


@dataclass(frozen=True)
class Pin:
    """At a joint, or a post."""

    joint: str
    place: complex
    plates: tuple[Part, ...]
    """From the back."""
    holder: str | None
    """The body that it is fixed in."""
    open_front: bool
    """Whether no plate passes in front of it."""

    @property
    def fixed_in(self) -> list[Part]:
        return [plate for plate in self.plates if plate.leaf.body.name == self.holder]
