"""Everything that a design must satisfy, and the constraints on its measures and its motion."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from fourbar import triangles
from fourbar.arrays import Reals
from fourbar.kernel import INPUT
from fourbar.motion import DIMENSIONS
from fourbar.topologies import LINK_ENDS
from objectives import MEASURES, Measure
from objectives.transmission import driven
from optimiser.search.model import refit, surroundings
from optimiser.search.model.constraints import (
    CLOSED_FORM_MARGIN,
    DEVIATION_POWER,
    SAMPLED_MARGIN,
    TRANSMISSION_SCALE,
    Budget,
    Constraint,
    Evaluation,
)
from optimiser.search.model.layout import Layout
from problems.defaults import LEAST_LEVEL_SPACING, LEVEL_SPACING, transmissions
from problems.targets import FIXED_BAND

_SETTING_MARGIN = 0.008  # of the limit on a body's angle, for the last digit to which it is set on the coupler
_LEAST_TRANSMISSION = 0.5  # degrees: at 0 the linkage locks or changes branch
# A change that is large however small the bound is: degrees, and shares of the scale.
_LEAST_SCALES = {
    "transmission": TRANSMISSION_SCALE,
    "level_transmission": TRANSMISSION_SCALE,
    "along": 0.5,
    "across": 0.5,
    "step_height": 0.1,
    "overtravel": 0.05,
    "body_gap": 0.5,
    "toggle": TRANSMISSION_SCALE,
    "start_toggle": TRANSMISSION_SCALE,
}
_CLOSED_FORM = {
    "stroke",
    "size",
    "link_ratio",
    "level_size",
    "level_spacing",
    "sweep",
    "toggle",
    "start_toggle",
    "spring_force",
    *LINK_ENDS,
    *DIMENSIONS,
}
_WITH_SLIDES = ("size", "link_ratio")  # which then depend on the motion


def constraints_of(layout: Layout, measures: dict[str, Measure]) -> list[Constraint]:
    """All but the most that the layout's deviation may be, which the search treats on its own."""
    problem, frame = layout.problem, layout.frame
    found = [*_targets(layout, measures), *surroundings.line_ends(problem, frame), *surroundings.space(problem, frame)]
    found += refit.constraints(problem, frame)
    found += [
        Constraint("equal", "distance", partial(_unequal, measures[one], measures[other]), equality=True)
        for group in problem.equal
        for one, other in pairwise(name for name in group if name in measures)
    ]
    angles = () if problem.holds_linkage else transmissions(problem)
    found += [assembly(name) for name in angles if (problem.limits[name].min or 0) < _LEAST_TRANSMISSION]
    found += layout.constraints()
    if problem.input_range:
        outside = partial(_input_outside, *np.radians(problem.input_range))
        found.append(Constraint("input_angle", "angle", outside))
    return found


def assembly(name: str) -> Constraint:
    """For when nothing else keeps that transmission angle from 0. A guide's follower may pass through a dead centre."""
    angle = (
        replace(MEASURES[name], name="driven transmission", terms=driven) if name == "transmission" else MEASURES[name]
    )
    excess = partial(_beyond, angle, -1, _LEAST_TRANSMISSION, TRANSMISSION_SCALE)
    return Constraint("assembly", "motion", excess)


def holes_apart() -> Constraint:
    """For when the limit on level_spacing is relaxed: with the tracer on a pin there is no six-bar to offer."""
    excess = partial(_beyond, MEASURES["level_spacing"], -1, LEAST_LEVEL_SPACING, LEVEL_SPACING)
    return Constraint("holes", "motion", excess)


def _targets(layout: Layout, measures: dict[str, Measure]) -> Iterator[Constraint]:
    for name, target in layout.problem.limits.items():
        measure = measures[name]
        closed_form = name in _CLOSED_FORM and not (name in _WITH_SLIDES and layout.encoding.topology.slides)
        for kind, sign, given in (("min", -1, target.min), ("max", 1, target.max)):
            # A search's terms may be negative even where the measure cannot.
            if given is None or (name, kind) == (layout.errors.deviation, "max") or (not measure.signed and given == 0):
                continue
            bound = layout.frame.value_in(measure, given)
            scale = max(abs(bound), _LEAST_SCALES.get(name, 0.0)) or 1.0
            budget, steep = _budget(measure, kind, bound, layout), name in layout.errors.steep and kind == "max"
            scale *= DEVIATION_POWER if budget or steep else 1
            excess = partial(_beyond, measure, sign, bound, scale)
            if target.min == target.max and closed_form and measure.dimension != "ratio":
                yield Constraint(name, "exact", excess, equality=True, bound=bound, scale=scale)
                break
            if target.min == target.max:
                excess = partial(_beyond, measure, sign, bound + sign * FIXED_BAND * abs(bound), scale)
            margin = CLOSED_FORM_MARGIN if closed_form else SAMPLED_MARGIN
            if steep and name == "angle_deviation" and target.min is None:
                margin = _SETTING_MARGIN / DEVIATION_POWER
            yield Constraint(
                name, "min" if kind == "min" else "max", excess, False, margin, bound, scale, budget, steep
            )


def _budget(measure: Measure, kind: str, bound: float, layout: Layout) -> Budget | None:
    given = layout.frame.conditions
    if (measure.name, kind) == ("allowance", "min"):
        return Budget(bound, bound, given.max_deviation or 0.0, layout.errors.sensitivity)
    if (measure.name, kind) == ("built_deviation", "max"):
        return Budget(given.tolerance or 0.0, given.clearance or 0.0, bound, layout.errors.sensitivity)
    return None


def _beyond(measure: Measure, sign: int, bound: float, scale: float, batch: Evaluation) -> Reals:
    terms = batch.terms(measure)
    if sign != measure.sign:  # A bound on the good side concerns the worst term alone.
        terms = measure.worst(terms)[:, None]
    return (terms - bound) * (sign / scale)


def _unequal(one: Measure, other: Measure, batch: Evaluation) -> Reals:
    return batch.terms(one) - batch.terms(other)


def _input_outside(least: float, most: float, batch: Evaluation) -> Reals:
    """In radians, at each end of the range."""
    strokes = batch.strokes
    pivot, pin = (strokes.poses[point][:, 0] for point in strokes.poses.topology.body(INPUT).bar)
    crank = (pin - pivot) * strokes.direction
    off_centre = np.angle(crank * triangles.unit((strokes.turn - least - most) / 2))
    return np.asarray(off_centre[:, None] * [1, -1] + (np.abs(strokes.turn)[:, None] - (most - least)) / 2)
