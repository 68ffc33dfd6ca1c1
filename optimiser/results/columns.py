"""The columns of `front.csv` and `Front.table`."""

from collections.abc import Iterable

from fourbar.arrays import xy
from fourbar.motion import COORDINATES
from optimiser.results.design import Design


def header(measures: Iterable[str]) -> list[str]:
    return ["id", "family", "type", *measures, *COORDINATES, "input_turn", "line_x", "line_y", "line_angle"]


def row(design: Design, measures: Iterable[str]) -> list[str | float]:
    line = design.line
    numbers = [
        *(design.measures[name] for name in measures),
        *(part for joint in design.linkage.joints for part in xy(joint)),
        *(design.input_turn, *xy(line.point), line.angle),
    ]
    return [int(design.id), design.family, design.type.value, *map(float, numbers)]
