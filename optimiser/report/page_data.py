"""What the page's script is given. It computes the motion itself, so a design is its points and its figures."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from fourbar.arrays import as_xy, xy
from fourbar.grashof import CHANGE_POINT_TOLERANCE
from objectives import Measure
from objectives.goals import Goal
from objectives.measure import OF_A_LOAD
from objectives.table import measures_for
from optimiser.formatting.figures import heading, unit_of
from optimiser.formatting.palette import RAMP
from optimiser.report.force_data import colour_of, force_data, load_data
from optimiser.report.goal_data import goal_data, idle_measures, meeting_data
from optimiser.report.topology_data import topology_data
from optimiser.results.design import Design
from optimiser.results.featured import named_regions
from optimiser.text.as_built import missed_as_built
from optimiser.text.design import performance
from optimiser.text.problem import bounds
from problems import Problem, Target
from problems.targets import misses

_STATIC = ("torque", "rms_torque", "hand_force", "slider_force", "actuator_force", "pin_force")  # with no pace


class Shown(NamedTuple):
    design: Design
    role: str
    verified: bool = True
    """Whether it is known to meet the limits."""


def page_data(
    problem: Problem, limits: Mapping[str, Target], shown: Sequence[Shown], file_of: Callable[[Design], list[str]]
) -> dict[str, Any]:
    """Plain data, fit for JSON. `file_of` gives the pieces of a design's [linkage] file."""
    goal = shown[0].design.goal if shown else problem.goal
    measures = _measures(problem, goal, [each.design for each in shown])
    topologies = list(dict.fromkeys(each.design.machine.topology for each in shown))
    pieces: dict[str, int] = {}  # each held once
    load = next((each.design.load for each in shown if each.design.load), None)
    whole_turn, layouts = problem.drive == "crank" and not problem.has_stroke_loads, list[object]()
    static = not (load and load.is_paced)
    designs = [
        _design(design, role, {} if verified else limits, measures)
        | met
        | force_data(design, len(shown), whole_turn, layouts)
        | {
            "topology": topologies.index(design.machine.topology),
            "missedAsBuilt": missed_as_built(design, {name: limit.max for name, limit in limits.items()}),
            "file": [pieces.setdefault(piece, len(pieces)) for piece in file_of(design)],
        }
        for (design, role, verified), met in zip(shown, meeting_data([each.design for each in shown]), strict=True)
    ]
    regions = [
        {"name": name, "outline": as_xy(region.outline()[: None if region.point is None else 1]).tolist()}
        | {"colour": colour_of(name)}
        for name, region in named_regions(problem)
    ]
    return {
        "unit": problem.unit,
        "drive": problem.drive,
        "objectives": problem.objectives,
        "measures": [_measure(measure, problem, limits.get(name), static) for name, measure in measures.items()],
        "regions": regions,
        "goal": goal_data(goal),
        "deviation": goal.deviation,
        "segment": problem.line and [problem.line.start, problem.line.end],
        "load": load_data(load, whole_turn),
        "layouts": layouts,
        "held": problem.holds_linkage,
        "returnSide": problem.return_side,
        "topologies": [topology_data(topology, problem.drive) for topology in topologies],
        "designs": designs,
        "pieces": list(pieces),
        "ramp": RAMP,
        "changePointTolerance": CHANGE_POINT_TOLERANCE,
    }


def _measures(problem: Problem, goal: Goal, designs: Sequence[Design]) -> dict[str, Measure]:
    """The problem's, and any others that a design of another topology, or with a goal of its own, has."""
    held, table = {name for design in designs for name in design.measures}, measures_for(goal)
    own = problem.measures if goal.kind == problem.goal.kind else {it.name: it for it in problem.own_measures}
    found = {**own, **{name: row for name, row in table.items() if name in held and name not in own}}
    names = [name for name in found if name in problem.objectives or name not in idle_measures(goal)]
    if problem.holds_linkage:  # Its designs differ in nothing else.
        names.sort(key=lambda name: found[name].needs not in OF_A_LOAD)
    return {name: found[name] for name in names}


def _measure(measure: Measure, problem: Problem, limit: Target | None, static: bool) -> dict[str, Any]:
    return {
        "name": measure.name,
        "meaning": measure.meaning,
        "heading": heading(measure, problem.unit),
        "unit": unit_of(measure, problem.unit),
        "logarithmic": measure.logarithmic,
        "objective": measure.name in problem.objectives,
        "isDimension": measure.built_in and measure.needs == "link",
        "isStatic": static and measure.built_in and measure.name in _STATIC,
        "isPrinted": measure.name in problem.named or measure.needs not in ("follower", "return", "rod"),
        "builtIn": measure.built_in,
        "min": limit and limit.min,
        "max": limit and limit.max,
        "target": bounds(limit, measure, problem.unit),
    }


def _design(design: Design, role: str, limits: Mapping[str, Target], measures: Mapping[str, Measure]) -> dict[str, Any]:
    values = [design.measures.get(name, math.nan) for name in measures]
    return {
        "id": design.id,
        "role": role,
        "summary": performance(design),
        "family": design.family,
        "type": design.kind,
        "parameters": dict(design.parameters),
        "points": as_xy(design.machine.points).tolist(),
        "maxDeviation": design.max_deviation,
        "inputTurn": design.input_turn,
        "line": {"point": xy(design.line.point), "angle": design.line.angle},
        "values": [value if math.isfinite(value) else str(value).replace("inf", "Infinity") for value in values],
        "missed": [name for name, target in limits.items() if misses(design.measures.get(name, math.nan), target)],
    }
