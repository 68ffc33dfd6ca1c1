"""The columns of `front.csv` and `Front.table`."""

from collections.abc import Iterable

from fourbar.arrays import xy
from fourbar.kernel import Topology
from optimiser.results.design import Design


def header(measures: Iterable[str], topology: Topology) -> list[str]:
    joints = (f"{point}_{axis}" for point in topology.points for axis in "xy")
    return ["id", "family", "type", *measures, *joints, "input_turn", "line_x", "line_y", "line_angle"]


def row(design: Design, measures: Iterable[str]) -> list[str | float]:
    line = design.line
    numbers = [
        *(design.measures[name] for name in measures),
        *(part for joint in design.machine.places.values() for part in xy(joint)),
        *(design.input_turn, *xy(line.point), line.angle),
    ]
    return [int(design.id), design.family, design.kind, *map(float, numbers)]
