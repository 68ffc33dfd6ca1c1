"""Each part as a solid, in its place or laid out to print. A solid is one or two outlines, each drawn out along z."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from optimiser.exports import shapes
from optimiser.exports.parts import Kit, Part, Pin
from optimiser.exports.shapes import Plate
from optimiser.formatting import palette
from optimiser.plot.struts import strut_colour

_BED_GAP = 0.3  # of the width, between parts that are printed together


@dataclass(frozen=True)
class Prism:
    outline: Plate
    holes: tuple[Plate, ...]
    back: float
    front: float


@dataclass(frozen=True)
class Solid:
    name: str
    colour: str
    prisms: tuple[Prism, ...]

    def placed(self, shift: complex, scale: float = 1.0) -> Self:
        """Enlarged about the origin, then shifted in the plane."""
        prisms = (
            Prism(
                each.outline.placed(shift, scale),
                tuple(hole.placed(shift, scale) for hole in each.holes),
                each.back * scale,
                each.front * scale,
            )
            for each in self.prisms
        )
        return replace(self, prisms=tuple(prisms))

    def turned_over(self) -> Self:
        """Only for what is round, which this does not mirror."""
        return replace(self, prisms=tuple(replace(each, back=-each.front, front=-each.back) for each in self.prisms))

    def on_bed(self) -> Self:
        low = min(each.back for each in self.prisms)
        lowered = (replace(each, back=each.back - low, front=each.front - low) for each in self.prisms)
        return replace(self, prisms=tuple(lowered))

    def bounds(self) -> tuple[complex, complex]:
        return shapes.bounds(each.outline for each in self.prisms)


def assembled(kit: Kit) -> list[Solid]:
    return [*_plates(kit.parts), *map(_pin, kit.pins), *(spacer for pin in kit.pins for spacer in _spacers(pin))]


def laid_out(kit: Kit) -> list[Solid]:
    """In rows on z = 0, so that nothing needs support: plates face up, and pins on their heads."""
    loose = _plates([part.laid_flat() for part in kit.to_cut])
    loose += [_pin(pin).turned_over() for pin in kit.pins] + [spacer for pin in kit.pins for spacer in _spacers(pin)]
    gap = _BED_GAP * kit.sizes.width * (1 + 1j)
    boxes = [(low, high - low + gap, solid.on_bed()) for solid in loose for low, high in [solid.bounds()]]
    area = sum(size.real * size.imag for _, size, _ in boxes)
    across = max(math.sqrt(area), *(size.real for _, size, _ in boxes))
    rows: list[complex] = []  # where the next part of each would go
    laid, depth = [], 0.0
    for low, size, solid in sorted(boxes, key=lambda box: -box[1].imag):
        row = next((n for n, free in enumerate(rows) if free.real + size.real <= across), len(rows))
        if row == len(rows):
            rows.append(1j * depth)
            depth += size.imag
        laid.append(solid.placed(rows[row] + gap - low))
        rows[row] += size.real
    return laid


def _plates(parts: Sequence[Part]) -> list[Solid]:
    colours = palette.of_bodies(part.leaf.body.name for part in parts)
    return [
        Solid(
            part.name,
            strut_colour(part.bought) if part.bought else colours[part.leaf.body.name],
            (
                Prism(
                    part.outline(shapes.OUTLINES), tuple(part.holes(shapes.HOLES)), *part.sizes.faces(part.leaf.layer)
                ),
            ),
        )
        for part in parts
    ]


def _pin(pin: Pin) -> Solid:
    (tip, neck), sizes = pin.ends, pin.sizes
    shank = Prism(_disc(pin, sizes.pin), (), tip, neck)
    return Solid(pin.name, palette.STROKE, (shank, Prism(_disc(pin, sizes.collar), (), neck, neck + sizes.head)))


def _spacers(pin: Pin) -> list[Solid]:
    ring = _disc(pin, pin.sizes.collar), (_disc(pin, pin.sizes.hole),)
    return [Solid(name, palette.CURVE, (Prism(*ring, *ends),)) for name, ends in pin.spacers().items()]


def _disc(pin: Pin, diameter: float) -> Plate:
    return Plate(shapes.OUTLINES, (pin.place,), diameter / 2)
