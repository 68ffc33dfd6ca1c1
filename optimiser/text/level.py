"""A level platform in words."""

import math

from fourbar import Linkage
from fourbar.level import level_lengths, level_points
from optimiser.formatting.figures import LengthFormat, figure

FLIPS = "The level link comes into line with the platform, which may then flip over."


def added_lengths(linkage: Linkage) -> dict[str, float]:
    """By label. As for the tracer, two distances would not locate a hole that is nearly in line with the other two."""
    place = (level_points(linkage)["level_pin"] - linkage.ground_a) / (linkage.pin_a - linkage.ground_a) * linkage.input
    lengths = {name.replace("_to_", " to "): length for name, length in level_lengths(linkage).items()}
    return lengths | {"level_pin along": place.real, "level_pin left": place.imag}


def added_lengths_text(linkage: Linkage) -> str:
    """They are ratios of the other lengths, so they are seldom round even where those are."""
    written = LengthFormat(linkage.size).number
    return ", ".join(f"{name} {written(length)}" for name, length in added_lengths(linkage).items())


def tilt_sentence(tilt: float | None) -> list[str]:
    """As built, if it has a platform."""
    if tilt is None or not math.isfinite(tilt):
        return [] if tilt is None else ["The level link may then jam."]
    return [f"The platform then tilts by up to ±{figure(tilt, 3)}°."]


def level_sentence(transmission: float | None, over: str = "") -> str:
    angle = "" if transmission is None else f"; level_transmission {figure(transmission, 3)}°{over}"
    return f"A level six-bar: its platform does not turn{angle}." + f" {FLIPS}" * (transmission == 0)
