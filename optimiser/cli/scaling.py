"""The part of `fourbar synth` that chooses one linkage, scales it and writes it."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from fourbar import InputError
from fourbar.synthesis import Construction
from optimiser.analysis.existing_stroke import own_design
from optimiser.analysis.plain_data import construction_data, plain
from optimiser.analysis.scaling import Scaling, resized, scaled
from optimiser.formatting.figures import degrees, with_unit
from optimiser.formatting.words import counted, plain_text
from optimiser.text.constructions import resized_text, scaled_text
from problems import Problem
from problems.defaults import TRANSMISSION
from problems.errors import within
from problems.house_rules import DEVIATION
from problems.quantities import is_percentage, positive
from problems.units import unit_name

_OTHER_STROKE = (
    "The file holds this linkage, but its pose and stroke are those of the straightest part of its curve, "
    "not of the positions."
)


class Scaled(NamedTuple):
    construction: Construction
    """As printed, with its stroke for a span."""
    title: str
    text: str
    data: dict[str, Any]
    problem: Problem
    warnings: tuple[str, ...] = ()


def read_scaling(unit: str, stroke: str | None, size: str | None, deviation: str | None) -> Scaling:
    if stroke is not None and size is not None:
        raise InputError("--stroke and --size each fix the scale; give one of them")
    with within("--unit"):
        scaling = Scaling(unit_name(unit))
    for name, text in (("stroke", stroke), ("size", size), ("deviation", deviation)):
        with within(f"--{name}"):
            if name == "deviation" and is_percentage(text):
                scaling = replace(scaling, share=positive(text, "ratio"))
            elif text is not None:
                length: dict[str, Any] = {name: positive(text, "length", scaling.unit)}
                scaling = replace(scaling, **length)
    return scaling


def scaled_one(
    found: Sequence[Construction],
    number: int | None,
    stops: bool,
    scaling: Scaling,
    title: str,
    to: Path | None,
    force: bool,
) -> Scaled:
    number = _usable(found, number)
    title += f", linkage {number} of {len(found)}" if len(found) > 1 else ""
    chosen = found[number - 1]
    one = _through_positions(chosen, scaling, title) if chosen.off_line else _for_stroke(chosen, stops, scaling, title)
    warnings = one.warnings
    if to is not None:
        from optimiser.exports.formats import export

        warnings += export(one.problem, to, force=force)
        warnings += (_OTHER_STROKE,) * chosen.off_line
        one = one._replace(text=f"{one.text}\n\nWrote {plain_text(str(to))}")
    for warning in warnings:
        print("Warning:", warning, file=sys.stderr)
    return one


def _through_positions(chosen: Construction, scaling: Scaling, title: str) -> Scaled:
    made = resized(chosen, scaling)
    data = construction_data(made) | {"unit": scaling.unit}
    # Every format is laid out round a straight stroke, so a file must make do with the one that there is.
    problem = scaled(made, False, replace(scaling, deviation=DEVIATION * made.linkage.size), title)
    return Scaled(made, title, resized_text(made, scaling.unit, title), data, problem)


def _for_stroke(chosen: Construction, stops: bool, scaling: Scaling, title: str) -> Scaled:
    problem = scaled(chosen, stops, scaling, title)
    design, warnings = own_design(problem), list[str]()
    figures = design.measures
    if figures["transmission"] < TRANSMISSION:
        remedy = "" if stops else "; a finer --deviation gives a shorter swing"
        warnings.append(f"The transmission angle falls to {degrees(figures['transmission'])}{remedy}.")
    if stops and scaling.deviation and figures["deviation"] > scaling.deviation:
        warnings.append(f"Between its stops it strays by {with_unit(figures['deviation'], design.unit)}.")
    made = replace(chosen, linkage=design.linkage, line=design.line, span=None, details={}, positions=())
    own = {"unit": design.unit, "drive": problem.drive, "input_turn": design.input_turn, "measures": figures}
    text, data = scaled_text(design, problem.drive, title), construction_data(made) | plain(own)
    return Scaled(replace(made, span=(0, design.input_turn)), title, text, data, problem, tuple(warnings))


def _usable(found: Sequence[Construction], number: int | None) -> int:
    """Counted from 1, as they are listed."""
    usable = [index for index, each in enumerate(found, 1) if each.usable]
    if not usable:
        raise InputError(f"these parameters give {counted(len(found), 'linkage')}, and none is usable; try others")
    if number is None:
        return usable[0]
    if number not in usable:
        cause = f"is not usable: {found[number - 1].why_not}" if 0 < number <= len(found) else "does not exist"
        raise InputError(f"linkage {number} {cause}; give --number {' or '.join(map(str, usable))}")
    return number
