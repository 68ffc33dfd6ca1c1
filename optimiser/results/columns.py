"""The columns of `front.csv` and `Front.table`."""

from collections.abc import Sequence

import numpy as np

from fourbar.arrays import xy
from fourbar.loading import ACTUATOR, Loading
from fourbar.topologies import MECHANISMS
from objectives import MEASURES
from optimiser.results.design import Design
from problems import Problem

_OF_A_STRUT = ("base_x", "base_y", "end_x", "end_y", "push", "rate")  # The last two are a spring's, at the start.
_HUNG = ("pin_c", "pin_e")  # whose bodies tell one six-bar from another


def table(designs: Sequence[Design], problem: Problem) -> tuple[list[str], list[list[str | float | None]]]:
    """The header and the rows. A cell is None where a design's kind has no such thing."""
    topologies = dict.fromkeys((*problem.topologies, *(design.machine.topology for design in designs)))
    points = dict.fromkeys(point for each in topologies for point in each.points)
    mixed = problem.mechanism != ("four-bar",) or len(topologies) > 1
    hung = [f"{pin}_on" for pin in _HUNG if pin in points and not set(topologies).isdisjoint(MECHANISMS["six-bar"])]
    measures = problem.measures
    others = (name for name in MEASURES if name not in measures and any(name in it.measures for it in designs))
    struts = (problem.new_loading or Loading()).struts
    header = [
        *("id", "family", "type", *(["mechanism", *hung] if mixed else []), *measures, *others),
        *(f"{point}_{axis}" for point in points for axis in "xy"),
        *dict.fromkeys(f"{slide.point}_slot_angle" for each in topologies for slide in each.slides),
        *("input_turn", "line_x", "line_y", "line_angle"),
        *(f"{name}_{each}" for name in struts for each in _OF_A_STRUT[: 4 if name == ACTUATOR else None]),
    ]
    return header, [list(map(_cells(design, list(struts)).get, header)) for design in designs]


def _cells(design: Design, struts: Sequence[str]) -> dict[str, str | float]:
    machine, line = design.machine, design.line
    numbers = {**design.measures, "input_turn": design.input_turn, "line_angle": line.angle}
    for name, place in (*machine.places.items(), ("line", line.point)):
        numbers[f"{name}_x"], numbers[f"{name}_y"] = xy(place)
    for slide in machine.topology.slides:
        numbers[f"{slide.point}_slot_angle"] = np.angle(slide.direction(machine.start), deg=True).item()
    fitted = [(*each.base, *each.end, each.force, each.rate) for each in design.springs]
    actuators = [(*actuator.base, *actuator.end)] if (actuator := design.actuator) else []
    for name, figures in zip(struts, (*fitted, *actuators), strict=True):
        numbers |= {f"{name}_{each}": figure for each, figure in zip(_OF_A_STRUT, figures, strict=False)}
    words = {"family": design.family, "type": design.kind, "mechanism": design.mechanism}
    words |= {f"{pin}_on": body for pin, body in machine.topology.carriers.items()}
    return {"id": int(design.id), **words, **{name: float(number) for name, number in numbers.items()}}
