"""One design in words."""

from optimiser.formatting.figures import figure, with_unit
from optimiser.formatting.words import tidy
from optimiser.results.design import Design


def straightness(design: Design) -> str:
    stroke, deviation = (with_unit(design.measures[name], design.unit) for name in ("stroke", "deviation"))
    return f"{stroke} within ±{deviation}"


def turn(design: Design, digits: int) -> str:
    return f"{figure(abs(design.input_turn), digits)}° {'counter-clockwise' if design.input_turn > 0 else 'clockwise'}"


def description(design: Design, drive: str) -> list[str]:
    """Which design this is and what it does, in sentences."""
    which = "The existing linkage" if design.id == -1 else f"Design {design.id} ({tidy(design.family)})"
    return [
        f"{which}: {design.type}, {drive} drive.",
        f"Stroke {straightness(design)}; transmission angle {figure(design.measures['transmission'], 3)}°.",
        f"The input turns {turn(design, 5)} over the stroke.",
    ]
