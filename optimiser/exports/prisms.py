"""A solid is one or more outlines, each drawn out along z."""

from dataclasses import dataclass, replace
from typing import Self

from optimiser.exports import shapes
from optimiser.exports.shapes import Plate


@dataclass(frozen=True)
class Prism:
    outline: Plate
    holes: tuple[Plate, ...]
    back: float
    front: float

    def placed(self, shift: complex, scale: float) -> "Prism":
        holes = tuple(hole.placed(shift, scale) for hole in self.holes)
        return Prism(self.outline.placed(shift, scale), holes, self.back * scale, self.front * scale)


@dataclass(frozen=True)
class Solid:
    name: str
    colour: str
    prisms: tuple[Prism, ...]
    origin: complex
    heading: complex
    """With `origin` and its back, its own frame."""
    item: str
    """What to make, or to order. It is empty for what comes with another."""
    bought: bool

    @property
    def back(self) -> float:
        return min(each.back for each in self.prisms)

    @property
    def front(self) -> float:
        return max(each.front for each in self.prisms)

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        """Enlarged about the origin, then shifted in the plane."""
        prisms = tuple(each.placed(shift, scale) for each in self.prisms)
        return replace(self, prisms=prisms, origin=self.origin * scale + shift)

    def on_bed(self) -> Self:
        """On z = 0, and a pin on its head. Only what is round is turned over, which does not mirror it."""
        if self.prisms[1:]:
            ends = [(self.front - each.front, self.front - each.back) for each in self.prisms]
        else:
            ends = [(0.0, self.front - self.back)]
        prisms = (replace(it, back=back, front=front) for it, (back, front) in zip(self.prisms, ends, strict=True))
        return replace(self, prisms=tuple(prisms))

    def bounds(self) -> tuple[complex, complex]:
        return shapes.bounds(each.outline for each in self.prisms)
