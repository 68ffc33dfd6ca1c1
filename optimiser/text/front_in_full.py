"""A front in full: the few designs worth a look, side by side, and the pose of the one that leads."""

import textwrap
from collections.abc import Callable, Sequence
from itertools import zip_longest

import numpy as np

from fourbar.level import without_platform
from fourbar.linkage import tracer_on_coupler
from fourbar.loading import anchor_names
from fourbar.motion import LINKS
from fourbar.topologies import FOUR_BAR, LINK_ENDS
from optimiser.analysis.cycle import way_back
from optimiser.analysis.posing import input_directions
from optimiser.formatting.figures import (
    LengthFormat,
    change,
    degrees,
    dimension,
    figure,
    heading,
    point,
)
from optimiser.formatting.layout import sentence, table, table_in_blocks
from optimiser.formatting.words import plain_text
from optimiser.results.design import Design
from optimiser.results.front import Front
from optimiser.results.workshop import workshop
from optimiser.text.cycle import return_sentence
from optimiser.text.design import turn
from optimiser.text.forces import anchor_decimals
from optimiser.text.level import added_lengths
from optimiser.text.recommendation import other_allowances, what_size_buys
from optimiser.text.targets import setting
from problems import Problem

_ONLY_IF_ASKED = {"speed_variation", "coupler_rotation", "joint_rotation", "end_deviation", "along", "across"}
_ONLY_IF_ASKED |= {"swing", "time_ratio", "toggle", "start_toggle"}
_MOST_ALTERNATIVES = 3
_WORDS_WIDTH = 13


def in_full(front: Front, width: int, as_shown: Callable[[str], str]) -> list[list[str]]:
    """The paragraphs that follow the summary."""
    shown = _worth_a_look(front)
    defaults = ["Defaults in force:", *(f"  {each}" for each in front.problem.defaults)]
    cells = [[as_shown(plain_text(cell)) for cell in row] for row in _rows(front, shown)] if shown else []
    bought = what_size_buys(front, front.recommendation) if front.recommendation else []
    return [
        defaults if front.problem.defaults else [],
        table_in_blocks(cells, width) if shown else [],
        other_allowances(front) if front.recommendation else [],
        ["What more size would buy:", *(f"  {each}" for each in bought)] if bought else [],
        _pose(front.recommended, front.problem) if front.designs else [],
    ]


def _worth_a_look(front: Front) -> list[tuple[str, Design]]:
    """Each design once, under all of its titles."""
    if not front.designs:
        needed = {obstacle.design for obstacle in front.obstacles}
        misses = [miss for miss in front.misses if miss.id in needed] or front.misses[:1]
        titled = [("near miss", miss) for miss in misses]
        titled += [("another kind", front.other_kind)] if front.other_kind else []
    elif len(front.problem.objectives) == 1 or len(front) == 1:
        titled = [("best", front.knee), *(("alternative", other) for other in front.alternatives[:_MOST_ALTERNATIVES])]
    else:
        titled = [("knee", front.knee), *((f"best {name}", design) for name, design in front.extremes.items())]
    if front.recommendation:
        titled.insert(0, ("recommended", front.recommendation))
    if front.existing:
        titled.append(("existing", front.existing))
    designs = {design.id: design for _, design in titled}
    return [(", ".join(title for title, it in titled if it.id == id), design) for id, design in designs.items()]


def _rows(front: Front, shown: Sequence[tuple[str, Design]]) -> list[list[str]]:
    problem, designs = front.problem, [design for _, design in shown]
    rows = [
        *_wrapped("", [title for title, _ in shown], from_foot=True),
        ["design", *(str(design.id) for design in designs)],
        *_wrapped("family", [design.family for design in designs]),
        ["type", *(design.kind for design in designs)],
        [],
    ]
    asked = {*problem.objectives, *problem.limits}
    for name, measure in problem.measures.items():
        if name not in LINK_ENDS and (name in asked or (measure.built_in and name not in _ONLY_IF_ASKED)):
            rows.append(
                [
                    heading(measure, problem.unit),
                    *(figure(it.measures[name], 5) if name in it.measures else "" for it in designs),
                ]
            )
    if front.existing and front.designs:
        rows.append([])
        for name in (name for name in problem.objectives if name in front.existing.measures):
            measure, old = problem.measures[name], front.existing.measures[name]
            changes = (change(measure, old, design.measures[name]) for design in designs[:-1])
            rows.append([f"change in {name}", *changes, ""])
    columns = [_dimensions(design, problem) | _anchors(design) for design in designs]
    names = dict.fromkeys(name for column in columns for name in column)
    return [
        *rows,
        [],
        *([f"{name} ({problem.unit})", *(column.get(name, "") for column in columns)] for name in names),
    ]


def _wrapped(label: str, cells: Sequence[str], from_foot: bool = False) -> list[list[str]]:
    step = -1 if from_foot else 1
    lines = (textwrap.wrap(cell, _WORDS_WIDTH, break_long_words=False)[::step] for cell in cells)
    return [list(row) for row in zip_longest([label], *lines, fillvalue="")][::step]


def _dimensions(design: Design, problem: Problem) -> dict[str, str]:
    decimals, machine = workshop(design, problem).decimals, without_platform(design.machine)
    if machine.topology != FOUR_BAR:
        return {name: dimension(length, decimals) for name, length in machine.lengths.items()}
    offset = tracer_on_coupler(design.linkage)
    lengths = design.linkage.lengths | {"tracer along": offset.real, "tracer left": offset.imag}
    found = {name: dimension(lengths[name], decimals) for name in (LINKS if problem.traces_nothing else lengths)}
    added, written = added_lengths(design.linkage) if design.level else {}, LengthFormat(design.linkage.size).number
    return found | {name: written(length) for name, length in added.items()}


def _anchors(design: Design) -> dict[str, str]:
    struts, start = design.load.struts if design.load else {}, design.machine.poses
    named = (zip(anchor_names(name), strut.anchors(start), strict=True) for name, strut in struts.items())
    return {name: point(place.item(), anchor_decimals(design)) for each in named for name, place in each}


def _pose(design: Design, problem: Problem) -> list[str]:
    shop = workshop(design, problem)
    title = f"Design {design.id} at the start of its stroke ({design.unit}); the input then turns {turn(design, 6)}:"
    machine, idle = design.machine, problem.on(design.machine.topology).traces_nothing
    cells = [[name, point(at, shop.decimals)] for name, at in machine.places.items() if not (idle and name == "tracer")]
    for slide in machine.topology.slides:
        angle = np.angle(slide.direction(machine.start), deg=True).item()
        cells.append([f"{slide.point} slot", f"at {degrees(angle, shop.decimals + 1)}"])
    rows = table(cells, left=2)
    sentences = setting(design)
    if "step_height" in design.measures:
        sentences.append(return_sentence(way_back(design.machine, design.input_turn, design.line), design.unit))
    if problem.input_range:
        start, end = map(degrees, input_directions(design.machine, design.input_turn, problem.input_range))
        sentences.append(f"Measured from the x axis, the input goes from {start} to {end}.")
    return [title, *rows, *(line for each in sentences for line in sentence(each))]
