"""One design in words."""

import math

from optimiser.formatting.figures import figure, with_unit
from optimiser.formatting.words import tidy
from optimiser.results.design import Design
from optimiser.results.workshop import Workshop


def straightness(design: Design) -> str:
    stroke, deviation = (with_unit(design.measures[name], design.unit) for name in ("stroke", "deviation"))
    return f"{stroke} within ±{deviation}"


def turn(design: Design, digits: int) -> str:
    return f"{figure(abs(design.input_turn), digits)}° {'counter-clockwise' if design.input_turn > 0 else 'clockwise'}"


def needs(shop: Workshop, unit: str) -> str:
    """What the workshop must hold, and what comes of it."""
    tolerance, clearance = (with_unit(each, unit, 6) for each in (shop.tolerance, shop.clearance))
    holes = f"holes within ±{tolerance}" if shop.tolerance else "exact holes"
    pins = f"pins no more than {clearance} slack" if shop.clearance else "not counting any slack in the pins"
    if math.isinf(shop.deviation):
        return f"With {holes}, it may jam."
    spacing = " The ± is on each distance between holes." if shop.tolerance else ""
    return f"To stay within ±{with_unit(shop.deviation, unit)} it needs {holes}, {pins}.{spacing}"


def description(design: Design, drive: str) -> list[str]:
    """Which design this is and what it does, in sentences."""
    origin = "recommended" if design.max_deviation else tidy(design.family)
    which = "The existing linkage" if design.id == -1 else f"Design {design.id} ({origin})"
    return [
        f"{which}: {design.type}, {drive} drive.",
        f"Stroke {straightness(design)}; transmission angle {figure(design.measures['transmission'], 3)}°.",
        f"The input turns {turn(design, 5)} over the stroke.",
    ]
