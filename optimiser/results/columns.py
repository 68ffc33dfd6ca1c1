"""The columns of `front.csv` and `Front.table`."""

from collections.abc import Iterable

from fourbar.motion import JOINTS
from optimiser.results.design import Design


def header(measures: Iterable[str]) -> list[str]:
    coordinates = [f"{joint}_{axis}" for joint in JOINTS for axis in "xy"]
    return ["id", "family", "type", *measures, *coordinates, "input_turn", "line_x", "line_y", "line_angle"]


def row(design: Design, measures: Iterable[str]) -> list[str | float]:
    line = design.line
    numbers = [
        *(design.measures[name] for name in measures),
        *(part for joint in design.linkage.joints for part in (joint.real, joint.imag)),
        *(design.input_turn, line.point.real, line.point.imag, line.angle),
    ]
    return [int(design.id), design.family, design.type.value, *map(float, numbers)]
