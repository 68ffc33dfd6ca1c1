"""What a level platform adds to a linkage."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fourbar import Line, Linkage
from fourbar.level import check_platform, level_lengths, level_points
from objectives import MEASURES, Conditions
from objectives.strokes import Strokes


@dataclass(frozen=True)
class LevelPlatform:
    level_pin: complex
    level_end: complex
    """Both in the pose of the analysis."""
    lengths: Mapping[str, float]
    level_transmission: float | None
    """Over a crank's full turn, or else the stroke that was studied. None if there is neither."""


def level_platform(linkage: Linkage, stroke: tuple[Linkage, float] | None, crank: bool) -> LevelPlatform:
    """`stroke` is the linkage at its start, and its turn in degrees."""
    check_platform(linkage)
    angle = None
    if moving := (linkage, 180.0) if crank else stroke:  # Any turn will do for a crank.
        conditions = Conditions("crank" if crank else "rocker", Line(0j, 0.0), level=True)
        strokes = Strokes.of(moving[0].joints[None], np.radians([moving[1]]), conditions)
        angle = float(MEASURES["level_transmission"].value(strokes)[0])
    return LevelPlatform(**level_points(linkage), lengths=level_lengths(linkage), level_transmission=angle)
