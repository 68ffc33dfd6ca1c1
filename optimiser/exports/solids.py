"""All of a kit as solids: in their places, or those that are to be made laid out to print."""

import math
from collections.abc import Sequence

from optimiser.exports import shapes
from optimiser.exports.kit import Kit
from optimiser.exports.parts import Part
from optimiser.exports.prisms import Prism, Solid
from optimiser.formatting import palette
from optimiser.plot.struts import strut_colour

_BED_GAP = 0.3  # of the width, between parts that are printed together


def assembled(kit: Kit) -> list[Solid]:
    return [*_plates(kit, kit.parts), *kit.loose]


def laid_out(kit: Kit) -> list[Solid]:
    """In rows on z = 0, in the positive octant. Nothing needs support: plates face up, and pins are on their heads."""
    made = _plates(kit, [part.laid_flat() for part in kit.to_cut]) + [each for each in kit.loose if not each.bought]
    gap = _BED_GAP * kit.sizes.width * (1 + 1j)
    boxes = [(low, high - low + gap, solid.on_bed()) for solid in made for low, high in [solid.bounds()]]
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


def _plates(kit: Kit, parts: Sequence[Part]) -> list[Solid]:
    colours = palette.of_bodies(part.leaf.body.name for part in kit.parts)
    return [
        Solid(
            part.name,
            strut_colour(part.bought) if part.bought else colours[part.leaf.body.name],
            (Prism(part.outline(shapes.OUTLINES), tuple(part.holes(shapes.HOLES)), *kit.faces[part.leaf.layer]),),
            *part.frame,
            part.name,
            bool(part.bought),
        )
        for part in parts
    ]
