"""What a level platform adds to a linkage."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fourbar import Line, Linkage
from fourbar.level import check_platform, level_lengths, level_points
from fourbar.linkage import input_angle
from objectives import MEASURES, Conditions
from objectives.strokes import Strokes
from optimiser.results.design import Design


@dataclass(frozen=True)
class LevelPlatform:
    level_pin: complex
    level_end: complex
    """Both in the pose of the analysis."""
    lengths: Mapping[str, float]
    level_transmission: float | None
    input_range: tuple[float, float] | None
    """The angles that it is taken between: a crank's full turn, or else a stroke. Both are None if there is neither."""


def level_platform(linkage: Linkage, design: Design | None, crank: bool) -> LevelPlatform:
    """Over the stroke of the `design`, unless it is a crank."""
    check_platform(linkage)
    angle, between = None, None
    if moving := (linkage, 360.0) if crank else design and (design.linkage, design.input_turn):
        posed, turn = moving
        conditions = Conditions("crank" if crank else "rocker", Line(0j, 0.0), level=True)
        strokes = Strokes.of(posed.machine[None], np.radians([turn]), conditions)
        angle = float(MEASURES["level_transmission"].value(strokes)[0])
        between = input_angle(posed), input_angle(posed) + turn
    level_pin, level_end = level_points(linkage).values()
    return LevelPlatform(level_pin, level_end, level_lengths(linkage), angle, between)
