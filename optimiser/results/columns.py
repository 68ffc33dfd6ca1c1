"""The columns of `front.csv` and `Front.table`."""

from collections.abc import Iterable

from fourbar.arrays import xy
from fourbar.loading import ACTUATOR, Loading
from optimiser.results.design import Design
from problems import Problem

_OF_A_STRUT = ("base_x", "base_y", "end_x", "end_y", "push", "rate")  # The last two are a spring's, at the start.


def header(problem: Problem) -> list[str]:
    joints = (f"{point}_{axis}" for point in problem.topology.points for axis in "xy")
    struts = (problem.new_loading or Loading()).struts
    fitted = (f"{name}_{each}" for name in struts for each in _OF_A_STRUT[: 4 if name == ACTUATOR else None])
    return ["id", "family", "type", *problem.measures, *joints, "input_turn", "line_x", "line_y", "line_angle", *fitted]


def row(design: Design, measures: Iterable[str]) -> list[str | float]:
    line = design.line
    numbers = [
        *(design.measures[name] for name in measures),
        *(part for joint in design.machine.places.values() for part in xy(joint)),
        *(design.input_turn, *xy(line.point), line.angle),
        *(part for each in design.springs for part in (*each.base, *each.end, each.force, each.rate)),
        *((*actuator.base, *actuator.end) if (actuator := design.actuator) else ()),
    ]
    return [int(design.id), design.family, design.kind, *map(float, numbers)]
