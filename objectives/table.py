"""The one table of measures. The problem file, the search, the CSV and the report all read it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from types import MappingProxyType

import numpy as np

from fourbar import Line, Linkage, LinkageError
from fourbar.level import check_platform
from fourbar.motion import LENGTHS
from objectives import (
    following,
    following_as_built,
    footprint,
    loads,
    proportions,
    return_path,
    speed,
    straightness,
    tolerance,
    transmission,
)
from objectives.goals import Goal
from objectives.goals.stretches import check_turn
from objectives.measure import Measure
from objectives.strokes import Conditions, Strokes

_LENGTH_MEANINGS = (
    "ground_a to ground_b",
    "ground_a to pin_a",
    "pin_a to pin_b",
    "ground_b to pin_b",
    "pin_a to the tracer",
    "pin_b to the tracer",
)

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
    Measure("lift", "furthest from the line in a full turn", "length", "more", "min", straightness.lift,
            needs="crank"),
    Measure("step_height", "least height of the return path over the middle half of the stroke", "length", "more",
            "min", return_path.step_height, needs="crank"),
    Measure("overtravel", "how far the tracer runs on past either end of the stroke", "length", "less", "max",
            return_path.overtravel, needs="crank"),
    Measure("width", "extent of the moving linkage along the line", "length", "less", "max", footprint.width),
    Measure("height", "extent of the moving linkage square to the line", "length", "less", "max", footprint.height),
    Measure("pivot_gap", "nearest that a link comes to another's ground pivot", "length", "more", "min",
            footprint.pivot_gap),
    Measure("space_gap", "nearest that a link's centre line comes to the edge of [space]", "length", "more", "min",
            footprint.space_gap, needs="space"),
    Measure("amplification", "what slack in the pins, or a side load, is multiplied by", "ratio", "less", "max",
            loads.amplification),
    Measure("allowance", "the tolerance and clearance that keep within the limit on deviation", "length", "more",
            "min", tolerance.allowance, needs="limit"),
    Measure("built_deviation", "worst deviation when built to the tolerance and clearance", "length", "less", "max",
            tolerance.built_deviation, needs="tolerance", logarithmic=True),
    Measure("built_angle_deviation", "worst angle_deviation of poses when so built", "angle", "less", "max",
            following_as_built.built_angle_deviation, needs="goal", logarithmic=True),
    Measure("torque", "peak static input torque; of a crank, over its whole turn", "torque", "less", "max",
            loads.torque, needs="load"),
    Measure("pin_force", "peak static joint force; of a crank, over its whole turn", "force", "less", "max",
            loads.pin_force, needs="load"),
    Measure("along", "the tracer's place from pin_a towards pin_b", "length", "less", "exact",
            partial(proportions.tracer_place, 0)),
    Measure("across", "the tracer's place to the left of the coupler", "length", "less", "exact",
            partial(proportions.tracer_place, 1)),
    *(
        Measure(name, meaning, "length", "less", "exact", partial(proportions.length, index))
        for index, (name, meaning) in enumerate(zip(LENGTHS, _LENGTH_MEANINGS, strict=True))
    ),
)
# fmt: on

_SIGNED = ("step_height", "along", "across")
MEASURES: Mapping[str, Measure] = MappingProxyType(
    {row.name: replace(row, built_in=True, signed=row.name in _SIGNED) for row in _ROWS}
)
STROKE_LOADS = (
    replace(MEASURES["torque"], meaning="peak static input torque, as saved: over the stroke alone"),
    replace(MEASURES["pin_force"], meaning="peak static joint force, as saved: over the stroke alone"),
)
"""A crank's, in a result that was saved before they covered its whole turn."""

_OF_THE_LINE = {"stroke", "deviation", "end_deviation", "lift", "step_height", "overtravel"}
_WITH_A_GOAL = {  # what these mean instead, and how they are then worked out
    "deviation": ("largest distance from the target", following.deviation),
    "speed_variation": ("(max - min) / mean of the tracer's travel per degree", following.speed_variation),
    "width": ("extent of the moving linkage along x", footprint.width),
    "height": ("extent of the moving linkage along y", footprint.height),
    "amplification": ("what slack in the pins, or a load, is multiplied by", following.amplification),
    "allowance": (MEASURES["allowance"].meaning, following_as_built.allowance),
    "built_deviation": (MEASURES["built_deviation"].meaning, following_as_built.built_deviation),
}


def measures_for(goal: Goal | None) -> Mapping[str, Measure]:
    """The table as it stands for a goal, or for the line."""
    return _table(goal.measures if goal else ())


def deviation_name(goal: Goal | None) -> str:
    """The measure that says how well it is followed."""
    return goal.measures[0] if goal else "deviation"


@cache
def _table(own: tuple[str, ...]) -> Mapping[str, Measure]:
    rows = {name: row for name, row in MEASURES.items() if row.needs != "goal" or name in own}
    if own:
        rows |= {name: replace(rows[name], meaning=words, terms=terms) for name, (words, terms) in _WITH_A_GOAL.items()}
        rows["built_deviation"] = replace(rows["built_deviation"], dimension=rows[own[0]].dimension)
        if own[0] == "angle_deviation":  # of a function
            words = "largest error from a smooth law through the pairs"
            rows["excursion"] = replace(
                rows["excursion"], meaning=words, dimension="angle", terms=following.angle_excursion
            )
        rows |= {name: replace(rows[name], needs="tolerance") for name in own if name.startswith("built_")}
        rows = {name: row for name, row in rows.items() if name in own or name not in _OF_THE_LINE}
    return MappingProxyType(rows)


def applicable(conditions: Conditions, extra: Iterable[Measure] = ()) -> list[Measure]:
    """The measures that mean something under these conditions, in the table's order with the lengths last."""
    given = {
        None: True,
        "goal": True,
        "crank": conditions.drive == "crank",
        "line": conditions.line is not None and conditions.line_length is not None,
        "tolerance": conditions.tolerance is not None or conditions.clearance is not None,
        "limit": conditions.max_deviation is not None,
        "load": conditions.force is not None or conditions.link_weight > 0,
        "level": conditions.level,
        "space": bool(conditions.fences),
    }
    added = {row.name: row for row in extra}
    hidden = {name for name, row in added.items() if not row.built_in}
    # Nothing holds a guide's input, so its torque is there only if it is among the extra ones.
    left_out = {*LENGTHS, *hidden, *["torque"] * (conditions.drive == "tracer")}
    rows = {name: row for name, row in measures_for(conditions.goal).items() if name not in left_out} | added
    lengths = [rows.pop(name, MEASURES[name]) for name in LENGTHS]
    return [row for row in (*rows.values(), *lengths) if given[row.needs]]


def measure_stroke(
    linkage: Linkage,
    input_turn: float,
    conditions: Conditions | None = None,
    measures: Iterable[Measure] = (),
    *,
    input_turns: Sequence[float] = (),
) -> tuple[dict[str, float], Line]:
    """Every measure of the stroke from this pose through `input_turn` degrees, and the line it is measured from.

    With a `goal` in the conditions, that line is the x axis moved to the goal's first point. `input_turns` is the
    timing of a design for poses.
    """
    conditions = conditions or Conditions()
    linkage.poses(input_turn)
    if input_turn == 0:
        raise LinkageError("the stroke has no length; give an input_turn other than 0")
    if conditions.level:
        check_platform(linkage)
    if conditions.drive == "crank" and not linkage.circuit().input_turns_fully:
        raise LinkageError(f'the input of this {linkage.type} cannot make a full turn; use drive = "rocker"')
    strokes = Strokes.of(
        linkage.joints[None],
        np.radians([input_turn]),
        conditions,
        timing=np.radians([input_turns]) if input_turns else None,
    )
    travel = strokes.poses.tracer[0].real
    if conditions.goal is not None:
        check_turn(conditions.goal, input_turn)
    elif (np.maximum.accumulate(travel) - travel).max() > 1e-6 * travel[-1] - 1e-6 * travel[0]:
        raise LinkageError("the tracer turns back within the stroke; shorten input_turn or start from another pose")
    rows = applicable(conditions, measures)
    values = {row.name: float(row.value(strokes)[0]) for row in rows}
    if MEASURES["transmission"] in rows:
        values["transmission"] = max(values["transmission"], 0.0)  # rounding, in a dead centre
    return values, Line(complex(strokes.origin[0]), float(np.angle(strokes.direction[0], deg=True)))
