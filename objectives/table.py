"""The one table of measures. The problem file, the search, the CSV and the report all read it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from fourbar import Line, Linkage, LinkageError
from fourbar.arrays import denoised
from fourbar.kernel import Machine, Topology
from fourbar.level import check_platform, without_platform
from fourbar.topologies import FOUR_BAR, LINK_ENDS
from objectives import (
    body,
    dwelling,
    following,
    footprint,
    loads,
    proportions,
    return_path,
    speed,
    straightness,
    swinging,
    transmission,
)
from objectives.as_built import measures as as_built
from objectives.goals import LINE, Goal
from objectives.measure import Measure
from objectives.strokes import Conditions, Strokes, drive_measure

_ON_ONE_BODY = {**LINK_ENDS, **dict.fromkeys(("along", "across"), ("pin_a", "pin_b", "tracer"))}

# fmt: off
_ROWS = (
    Measure("stroke", "travel along the line", "length", "more", "min", straightness.stroke),
    Measure("deviation", "largest distance from the line", "length", "less", "max", straightness.deviation,
            logarithmic=True),
    Measure("rms_deviation", "root mean square of the distances from the points", "length", "less", "max",
            following.rms_deviation, needs="goal", logarithmic=True),
    Measure("angle_deviation", "largest error in the angle of the body or the follower", "angle", "less", "max",
            following.angle_deviation, needs="goal", logarithmic=True),
    Measure("excursion", "furthest from the outline between the points", "length", "less", "max",
            following.excursion, needs="goal"),
    Measure("travel", "range of a dwell's output over the cycle", "length", "more", "min", dwelling.travel,
            needs="goal"),
    Measure("end_deviation", "distance from the line's end as the tracer passes it", "length", "less", "max",
            straightness.end_deviation, needs="line"),
    Measure("transmission", "smallest transmission angle", "angle", "more", "min", transmission.transmission),
    Measure("level_transmission", "smallest angle between level link and platform", "angle", "more", "min",
            transmission.level_transmission, needs="level"),
    Measure("level_spacing", "level_pin to the input's nearer other hole / input", "ratio", "more", "min",
            proportions.level_spacing, needs="level"),
    Measure("size", "(four links + mean arm) / 5", "length", "less", "max", proportions.size),
    Measure("level_size", "size, with the level links in the mean", "length", "less", "max",
            proportions.level_size, needs="level"),
    Measure("link_ratio", "longest link or mean arm / shortest link", "ratio", "less", "max", proportions.link_ratio),
    Measure("sweep", "turn of the input over the stroke", "angle", "more", "exact", speed.sweep),
    Measure("speed_variation", "(max - min) / mean of travel per degree", "ratio", "less", "max",
            speed.speed_variation),
    Measure("coupler_rotation", "range of the coupler's angle", "angle", "less", "max", speed.coupler_rotation),
    Measure("joint_rotation", "largest range of the angle at any pin", "angle", "less", "max", speed.joint_rotation),
    Measure("swing", "range of the follower's angle", "angle", "more", "exact", swinging.swing, needs="follower"),
    Measure("time_ratio", "the longer turn between the output's extremes / the shorter", "ratio", "more", "exact",
            swinging.time_ratio, needs="return"),
    Measure("toggle", "how far input and coupler end past lying in line", "angle", "more", "exact",
            partial(swinging.toggle, -1), needs="rod"),
    Measure("start_toggle", "the same at the start, for the stroke made backwards", "angle", "more", "exact",
            partial(swinging.toggle, 0), needs="rod"),
    Measure("slide", "longest travel of a slide", "length", "less", "max", proportions.slide, needs="slide"),
    Measure("lift", "furthest from the line in a full turn", "length", "more", "min", straightness.lift,
            needs="crank"),
    Measure("step_height", "least height of the return path over the middle half of the stroke", "length", "more",
            "min", return_path.step_height, needs="crank"),
    Measure("overtravel", "how far the tracer runs on past either end of the stroke", "length", "less", "max",
            return_path.overtravel, needs="crank"),
    Measure("width", "extent of the moving linkage along the line", "length", "less", "max", footprint.width),
    Measure("height", "extent of the moving linkage square to the line", "length", "less", "max", footprint.height),
    Measure("pivot_gap", "nearest that a link comes to another's ground pivot", "length", "more", "min",
            footprint.pivot_gap, needs="pivots"),
    Measure("space_gap", "nearest that a link comes to the edge of [space]", "length", "more", "min",
            footprint.space_gap, needs="space"),
    Measure("hole_spacing", "least distance between two joints of a body", "length", "more", "min",
            proportions.hole_spacing, needs="parts"),
    Measure("motor_spacing", "the input's pivot to the ground's nearest other joint", "length", "more", "min",
            proportions.motor_spacing, needs="mounted"),
    Measure("body_gap", "nearest that the body comes to where it must keep out", "length", "more", "min",
            body.body_gap, needs="body"),
    Measure("amplification", "what slack in the pins, or a side load, is multiplied by", "ratio", "less", "max",
            as_built.amplification),
    Measure("allowance", "the tolerance and clearance that keep within the limit on deviation", "length", "more",
            "min", as_built.allowance, needs="limit"),
    Measure("built_deviation", "worst deviation when built to the tolerance and clearance", "length", "less", "max",
            as_built.built_deviation, needs="tolerance", logarithmic=True),
    Measure("built_angle_deviation", "worst angle_deviation of poses when so built", "angle", "less", "max",
            as_built.built_angle_deviation, needs="goal", logarithmic=True),
    Measure("built_tilt", "the level platform's worst tilt when so built", "angle", "less", "max",
            as_built.built_tilt, needs="built level"),
    Measure("torque", "peak input torque; of a crank, over its whole turn", "torque", "less", "max",
            loads.torque, needs="motor"),
    Measure("rms_torque", "root mean square of the torque over a whole turn", "torque", "less", "max",
            loads.rms_torque, needs="turning motor"),
    Measure("hand_force", "peak force along the tracer's path, either way", "force", "less", "max",
            loads.drive, needs="hand"),
    Measure("slider_force", "peak force that drives the slider, either way", "force", "less", "max",
            loads.drive, needs="slider"),
    Measure("actuator_force", "the actuator's peak push or pull", "force", "less", "max",
            loads.drive, needs="actuator"),
    Measure("actuator_stroke", "the actuator's travel", "length", "less", "max",
            loads.actuator_stroke, needs="actuator"),
    Measure("actuator_ratio", "the actuator's longest / its shortest", "ratio", "less", "max",
            loads.actuator_ratio, needs="actuator"),
    Measure("spring_force", "the spring's force at its longest; of several, the last's", "force", "less", "max",
            loads.spring_force, needs="spring"),
    Measure("spring_ratio", "that spring's longest / its shortest", "ratio", "less", "max",
            loads.spring_ratio, needs="spring"),
    Measure("pin_force", "peak joint force; of a crank, over its whole turn", "force", "less", "max",
            loads.pin_force, needs="load"),
    Measure("shaking_force", "peak of the summed inertia forces", "force", "less", "max",
            loads.shaking_force, needs="pace"),
    Measure("acceleration", "the tracer's peak acceleration", "acceleration", "less", "max",
            loads.acceleration, needs="pace"),
    Measure("along", "the tracer's place from pin_a towards pin_b", "length", "less", "exact",
            partial(proportions.tracer_place, 1), needs="link"),
    Measure("across", "the tracer's place to the left of the coupler", "length", "less", "exact",
            partial(proportions.tracer_place, 1j), needs="link"),
    *(
        Measure(name, " to ".join(ends).replace("tracer", "the tracer"), "length", "less", "exact",
                partial(proportions.length, ends), needs="link")
        for name, ends in LINK_ENDS.items()
    ),
)
# fmt: on

_SIGNED = ("step_height", "along", "across", "toggle", "start_toggle", "body_gap")
MEASURES: Mapping[str, Measure] = MappingProxyType(
    {row.name: replace(row, built_in=True, signed=row.name in _SIGNED) for row in _ROWS}
)
STROKE_LOADS = (
    replace(MEASURES["torque"], meaning="peak static input torque, as saved: over the stroke alone"),
    replace(MEASURES["pin_force"], meaning="peak static joint force, as saved: over the stroke alone"),
)
"""A crank's, in a result that was saved before they covered its whole turn."""

# What measures mean with each kind of goal, where that differs from what they mean with a line.
_AT_TARGETS: Mapping[str, Mapping[str, Any]] = {
    "deviation": {"meaning": "largest distance from the target", "terms": following.deviation},
    "speed_variation": {
        "meaning": "(max - min) / mean of the tracer's travel per degree",
        "terms": following.speed_variation,
    },
    "width": {"meaning": "extent of the moving linkage along x"},
    "height": {"meaning": "extent of the moving linkage along y"},
    "amplification": {"meaning": "what slack in the pins, or a load, is multiplied by"},
}
_CHANGES: Mapping[str, Mapping[str, Mapping[str, Any]]] = {
    "line": {},
    "path": _AT_TARGETS,
    "poses": {**_AT_TARGETS, "built_angle_deviation": {"needs": "tolerance"}},
    "function": {
        **_AT_TARGETS,
        "deviation": {"meaning": "largest error in the place of the slide", "terms": following.angle_deviation},
        "excursion": {
            "meaning": "largest error from a smooth law through the pairs",
            "terms": following.angle_excursion,
        },
    },
    "dwell": {
        **_AT_TARGETS,
        "deviation": {
            "meaning": "largest distance of the output from rest: half its wobble",
            "terms": dwelling.deviation,
        },
    },
    "motion": {
        **_AT_TARGETS,
        "built_deviation": {"meaning": "the most that the range asked for is off when built"},
    },
}
_OF_THE_OUTPUT = ("deviation", "excursion", "travel", "built_deviation")  # which have the goal's dimension


def measures_for(goal: Goal) -> Mapping[str, Measure]:
    """The table as it stands for a goal."""
    return _table(goal.kind, goal.measures, goal.dimension)


def deviation_row(goal: Goal) -> Measure:
    """Where nothing is followed it is always 0, and in no table."""
    nothing = replace(MEASURES["deviation"], dimension=goal.dimension, terms=lambda it: it.sites.errors)
    return measures_for(goal).get(goal.deviation, nothing)


@cache
def _table(kind: str, own: tuple[str, ...], dimension: Literal["length", "angle"]) -> Mapping[str, Measure]:
    rows = (row for name, row in MEASURES.items() if name in own or not (row.needs == "goal" or name in LINE.measures))
    rows = (row for row in rows if own or row.name != "speed_variation")
    rows = (replace(row, dimension=dimension) if row.name in _OF_THE_OUTPUT else row for row in rows)
    return MappingProxyType({row.name: replace(row, **_CHANGES[kind].get(row.name, {})) for row in rows})


def applicable(conditions: Conditions, extra: Iterable[Measure] = (), *topologies: Topology) -> list[Measure]:
    """Those that mean something under these conditions for any of these, in the table's order with the lengths last."""
    load, topologies = conditions.load, topologies or (FOUR_BAR,)
    driven_by = load and drive_measure(conditions.drive, load)
    built, goal = conditions.tolerance is not None or conditions.clearance is not None, conditions.goal
    given = {
        None: True,
        "goal": True,
        "crank": conditions.drive == "crank",
        "line": conditions.line is not None and conditions.line_length is not None,
        "tolerance": built,
        "limit": conditions.max_deviation is not None,
        "load": load,
        "motor": driven_by in ("torque", "hand_force"),
        "turning motor": load and conditions.drive == "crank",
        "hand": driven_by == "hand_force",
        "slider": driven_by == "slider_force",
        "pace": load and load.is_paced,
        "spring": load and load.springs,
        "actuator": load and load.actuator,
        "level": conditions.level,
        "built level": conditions.level and built,
        "space": bool(conditions.fences),
        "parts": conditions.link_width,
        "mounted": conditions.motor_radius,
        "body": bool(conditions.body_fences),
        "follower": any(each.swings for each in topologies),
        "return": conditions.drive == "crank" and any(goal == LINE or it.swings or it.slides for it in topologies),
        "rod": any(each.rod for each in topologies),
        "slide": any(each.slides for each in topologies),
        "pivots": any(footprint.passing(each, conditions.drive)[0] for each in topologies),
    }
    added = {row.name: row for row in extra}
    hidden = {name for name, row in added.items() if not row.built_in}
    # Nothing holds a guide's input, so its torque is there only if it is among the extra ones.
    left_out = {*LINK_ENDS, *hidden, *["torque"] * (conditions.drive == "tracer")}
    rows = {name: row for name, row in measures_for(goal).items() if name not in left_out} | added
    lengths = [rows.pop(name, MEASURES[name]) for name in LINK_ENDS]
    links = {name for name, points in _ON_ONE_BODY.items() if any(each.joins(*points) for each in topologies)}
    return [
        row for row in (*rows.values(), *lengths) if (row.name in links if row.needs == "link" else given[row.needs])
    ]


def check_stroke(machine: Machine, input_turn: float, conditions: Conditions) -> None:
    """Raises LinkageError if it cannot move so."""
    linkage = Linkage.from_points(machine.points) if machine.topology == FOUR_BAR else None
    transmission.check_motion(machine, input_turn)
    if input_turn == 0:
        raise LinkageError("the stroke has no length; give an input_turn other than 0")
    if conditions.drive == "slider":
        transmission.check_pushed(machine, input_turn)
    if linkage and conditions.level:
        check_platform(linkage)
    if conditions.drive == "crank" and not linkage:
        transmission.check_motion(
            machine, math.copysign(360 * machine.turns_per_cycle.item(), input_turn), 'use drive = "rocker"'
        )
    elif conditions.drive == "crank" and linkage and not linkage.circuit().input_turns_fully:
        raise LinkageError(f'the input of this {linkage.type} cannot make a full turn; use drive = "rocker"')


def measure_stroke(
    linkage: Linkage | Machine,
    input_turn: float,
    conditions: Conditions | None = None,
    measures: Iterable[Measure] = (),
    *,
    input_turns: Sequence[float] = (),
) -> tuple[dict[str, float], Line]:
    """Every measure of the stroke from this pose through `input_turn` degrees, and the line it is measured from.

    With a path, poses or a function, that line is the x axis moved to the goal's first point. `input_turns` is the
    timing of a design for poses.
    """
    conditions = conditions or Conditions()
    machine = without_platform(linkage.machine if isinstance(linkage, Linkage) else linkage)
    check_stroke(machine, input_turn, conditions)
    timing = np.radians([input_turns]) if input_turns else None
    strokes = Strokes.of(machine[None], np.radians([input_turn]), conditions, timing=timing)
    conditions.goal.check_turn(input_turn)
    conditions.goal.check_path(strokes.poses.tracer[0])
    rows = applicable(conditions, measures, machine.topology)
    values = {row.name: float(row.value(strokes)[0]) for row in rows}
    lengths = (row.name for row in rows if row.built_in and row.dimension == "length")
    values |= {name: float(denoised(values[name], machine.scale)) for name in lengths}
    if MEASURES["transmission"] in rows:
        values["transmission"] = max(values["transmission"], 0.0)  # rounding, in a dead centre
    return values, Line(complex(strokes.origin[0]), float(np.angle(strokes.direction[0], deg=True)))
