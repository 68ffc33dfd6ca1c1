"""Giving designs the figures that they lack, many at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fourbar.arrays import batches
from fourbar.level import without_platform
from objectives.strokes import Conditions, Strokes
from objectives.table import applicable
from optimiser.results.design import Design, conditions_of, machines_of, timing_of
from problems import Problem

_SLOW = {"width", "height", "pivot_gap", "amplification", "allowance", "step_height", "overtravel", "excursion"}
_SLOW |= {"space_gap", "joint_rotation", "swing", "time_ratio", "toggle", "start_toggle", "body_gap", "built_tilt"}
EXACT_BATCH = 24  # designs, so that the arrays stay in the processor's cache


def measured_last(problem: Problem) -> set[str]:
    """The measures that a search works out only for the designs that it reports, unless it needs them sooner."""
    return _SLOW - {measure.name for measure in problem.own_measures}


def completed(problem: Problem, designs: Sequence[Design]) -> tuple[Design, ...]:
    """The same designs with every built-in measure of the problem, in its order. No figure that they have changes."""
    topologies = [each.machine.topology for each in designs]
    done = {
        topology: iter(_completed(problem, [it for it in designs if it.machine.topology == topology]))
        for topology in dict.fromkeys(topologies)
    }
    return tuple(next(done[topology]) for topology in topologies)


def strokes_of(designs: Sequence[Design], conditions: Conditions) -> Strokes:
    """They are of one problem and one topology, and keep their own lines, loads and timing."""
    parts = ((np.radians(each.input_turn), each.line.point, each.line.direction) for each in designs)
    turn, origin, direction = map(np.array, zip(*parts, strict=True))
    under = conditions_of(designs, conditions)
    return Strokes.along(machines_of(designs), turn, origin, direction, under, timing_of(designs))


def _completed(problem: Problem, designs: Sequence[Design]) -> tuple[Design, ...]:
    """They have one topology."""
    conditions, found = conditions_of(designs[:1], problem.conditions), list[Design]()
    topology = without_platform(designs[0].machine).topology
    measures = {each.name: each for each in applicable(conditions, problem.measures.values(), topology)}
    lacking = [
        each for name, each in measures.items() if each.built_in and any(name not in d.measures for d in designs)
    ]
    if not lacking:
        return tuple(designs)
    for part in batches(len(designs), EXACT_BATCH):
        batch = designs[part]
        with np.errstate(all="ignore"):
            strokes = strokes_of(batch, conditions)
            values = {each.name: each.value(strokes).tolist() for each in lacking}
        for index, design in enumerate(batch):
            figures = {name: column[index] for name, column in values.items()} | dict(design.measures)
            found.append(replace(design, measures={name: figures[name] for name in measures} | figures))
    return tuple(found)
