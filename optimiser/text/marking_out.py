"""How to mark out a linkage that is no plain four-bar, in sentences."""

import math
from collections.abc import Mapping

import numpy as np

from fourbar.kernel import GROUND, Body, Machine
from optimiser.formatting.figures import degrees, label, point
from optimiser.results.design import Design
from problems import Problem


def marking_out(design: Design, problem: Problem, figures: Mapping[str, str], decimals: int) -> list[str]:
    """`figures` has its dimensions by name, to so many decimals. Any that is missing does not matter."""
    machine = Machine(problem.marked, design.machine.points[: len(problem.marked.columns)])
    topology, holes = machine.topology, dict[tuple[str, str], list[str]]()
    for name, hole, _, _ in topology.dimensions:
        holes.setdefault(hole, []).extend([figures[name]] if name in figures else [])
    bars, sentences = [], []
    for (owner, name), given in holes.items():
        body = topology.body(owner)
        if len(given) == 2:
            way = f"from {body.points[0]} towards {body.points[1]}"
            sentences.append(f"On the {owner}, {name} is {given[0]} {way} and {_aside(given[1])}.")
        elif given and name in body.points:
            bars.append(f"{owner} {given[0]} ({' to '.join(body.bar)})")
        elif given:
            sentences.append(_slot(machine, body, name, given[0], body.name in figures, decimals))
    if problem.is_placed:
        pivots = (f"{name} is at {point(machine.places[name], decimals)}" for name in topology.body(GROUND).points)
        sentences.append(f"{', '.join(pivots)}.")
    return [f"{label('Lengths', design.unit)}: {', '.join(bars)}.", *sentences]


def _aside(figure: str) -> str:
    return "on that line" if figure == "0" else f"{figure.lstrip('-')} to the {'right' if '-' in figure else 'left'}"


def _slot(machine: Machine, body: Body, pin: str, offset: str, has_bar: bool, decimals: int) -> str:
    way, first = next(slide for slide in body.slots if slide.point == pin).direction(machine.start), body.points[0]
    passes = f"through {first}" if offset == "0" else f"{_aside(offset)} of {first}"
    if has_bar or body.name == GROUND:
        angle = np.angle(way / body.direction(machine.start) if has_bar else way, deg=True).item()
        # So that the angle's last digit moves nothing by more than a length's does.
        digits = decimals + max(round(math.log10(math.radians(machine.scale))) + 1, 0)
        passes += f", at {degrees(angle, digits)} from {' to '.join(body.bar) if has_bar else 'the x axis'}"
    return f"{pin} slides in a slot of the {body.name}, which passes {passes}."
