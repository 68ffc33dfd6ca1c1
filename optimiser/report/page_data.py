"""What the page's script is given. It computes the motion itself, so a design is its points and its figures."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fourbar.arrays import as_xy, xy
from fourbar.grashof import CHANGE_POINT_TOLERANCE
from fourbar.motion import LENGTHS
from fourbar.topologies import JOINTS
from objectives.goals import LINE
from optimiser.analysis.targets import mechanism_of
from optimiser.formatting.figures import heading, unit_of
from optimiser.formatting.palette import RAMP, of_bodies
from optimiser.report.goal_data import goal_data, meeting_data
from optimiser.results.design import Design
from optimiser.results.featured import featured, knee_role, named_regions
from optimiser.results.front import Front
from optimiser.text.as_built import missed_as_built
from optimiser.text.design import performance
from optimiser.text.linkage_file import LinkageFiles
from optimiser.text.problem import bounds
from problems import Problem, Target
from problems.targets import misses


def page_data(front: Front) -> dict[str, Any]:
    """Plain data, fit for JSON."""
    problem = front.problem
    names, limits, files = list(problem.measures), problem.limits, LinkageFiles.of(problem)
    first, knee = featured(front)[0], front.knee if front.designs else None
    shown: list[tuple[Design, str, Mapping[str, Target]]] = [
        *([(front.recommendation, "recommended", {})] if front.recommendation else []),
        *((design, knee_role(front) if design is knee else "front", {}) for design in front.designs),
        *((design, "alternative", {}) for design in front.alternatives),
        *((design, "miss", limits) for design in front.misses),
        *([(front.existing, "existing", limits)] if front.existing else []),
    ]
    pieces: dict[str, int] = {}  # of the designs' [linkage] files, each held once
    designs = [
        _design(design, role, unverified, names)
        | meeting_data(design, len(shown))
        | {
            "missedAsBuilt": missed_as_built(design, {name: limit.max for name, limit in limits.items()}),
            "file": [pieces.setdefault(piece, len(pieces)) for piece in files.pieces(design)],
        }
        for design, role, unverified in shown
    ]
    regions = [
        {"name": name, "outline": as_xy(region.outline()[: None if region.point is None else 1]).tolist()}
        for name, region in named_regions(problem)
    ]
    return {
        "unit": problem.unit,
        "drive": problem.drive,
        "objectives": problem.objectives,
        "measures": _measures(problem, limits),
        "regions": regions,
        "goal": goal_data(problem.goal),
        "deviation": problem.deviation,
        "segment": problem.line and [problem.line.start, problem.line.end],
        "force": problem.load and problem.load.force,
        "forceDuring": problem.conditions.force_during,
        "loadsOverTurn": problem.drive == "crank" and not problem.has_stroke_loads,
        "linkWeight": problem.conditions.link_weight,
        "returnSide": problem.return_side,
        "bodies": _bodies(shown[0][0]) if shown else [],
        "met": bool(front.designs),
        "first": first and first.id,
        "designs": designs,
        "pieces": list(pieces),
        "ramp": RAMP,
        "changePointTolerance": CHANGE_POINT_TOLERANCE,
    }


def _bodies(design: Design) -> list[dict[str, Any]]:
    """Those that move, which are the same for every design. A tracer's arms have weight even where it is not shown."""
    bodies = mechanism_of(replace(design, goal=LINE)).moving
    colours = of_bodies(body.name for body in bodies)
    return [{"name": it.name, "points": it.points, "turns": it.turns, "colour": colours[it.name]} for it in bodies]


def _measures(problem: Problem, limits: Mapping[str, Target]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "meaning": measure.meaning,
            "heading": heading(measure, problem.unit),
            "unit": unit_of(measure, problem.unit),
            "logarithmic": measure.logarithmic,
            "objective": name in problem.objectives,
            "isLength": name in LENGTHS,
            "isStatic": measure.built_in and measure.needs == "load",
            "builtIn": measure.built_in,
            "min": limits[name].min if name in limits else None,
            "max": limits[name].max if name in limits else None,
            "target": bounds(limits.get(name), measure, problem.unit),
        }
        for name, measure in problem.measures.items()
    ]


def _design(design: Design, role: str, unverified: Mapping[str, Target], names: list[str]) -> dict[str, Any]:
    values = [design.measures.get(name, math.nan) for name in names]
    return {
        "id": design.id,
        "role": role,
        "summary": performance(design),
        "family": design.family,
        "type": design.type.value,
        "parameters": dict(design.parameters),
        "points": [xy(getattr(design.linkage, joint)) for joint in JOINTS],
        "added": {name: xy(place) for name, place in mechanism_of(design).start.items() if name not in JOINTS},
        "maxDeviation": design.max_deviation,
        "inputTurn": design.input_turn,
        "line": {"point": xy(design.line.point), "angle": design.line.angle},
        "values": [value if math.isfinite(value) else str(value).replace("inf", "Infinity") for value in values],
        "missed": [name for name, target in unverified.items() if misses(design.measures.get(name, math.nan), target)],
    }
