"""Which dyads of a dwell can rest on a linkage's stroke."""

from typing import NamedTuple

import numpy as np

from fourbar import InputError
from fourbar.arrays import Points
from fourbar.dwell.dyads import DwellKind
from fourbar.dwell.fitting import arc_centres, principal_axes
from fourbar.linkage import input_angle
from objectives.goals import LINE, DwellGoal, PlacesGoal
from optimiser.analysis.existing_stroke import asked_stroke
from optimiser.results.design import Design
from problems import Problem

_MEANT = 1e-3  # of their span: points this near to a line or a circle were put on it
_DRAWN = 1e-2  # and a tracer that keeps this near holds a dyad nearly still
_ON_A_LINE: tuple[DwellKind, ...] = ("slotted", "slider")


class RestingStroke(NamedTuple):
    start: float
    """Degrees from the given pose."""
    input_turn: float
    kinds: tuple[DwellKind, ...]
    """The usual one first."""
    pivot: complex | None = None
    """Of the output, if it is a six-bar already."""


def resting_stroke(problem: Problem, design: Design | None) -> RestingStroke | None:
    """The design's stroke, or else that of the problem's [linkage], if it is straight or an arc."""
    goal = problem.goal
    if isinstance(goal, DwellGoal):
        kinds, machine = _ON_A_LINE if goal.dyad in _ON_A_LINE else (), design.machine if design else problem.machine
        return RestingStroke(
            0.0, goal.turn, (goal.dyad, *kinds), machine.places.get("output_pivot") if machine else None
        )
    if goal == LINE:
        given = design or problem.linkage
        return RestingStroke(0.0, given.input_turn, _ON_A_LINE) if given and given.input_turn else None
    if not isinstance(goal, PlacesGoal):
        raise InputError("a dwell is driven by a tracer, and this problem has none; solve for a [line] or a [path]")
    if goal.sweep == 360 or not goal.span or (stroke := design or asked_stroke(problem)) is None:
        return None
    posed = problem.linkage.to_linkage() if problem.linkage and design is None else stroke.linkage
    start = (input_angle(stroke.linkage) - input_angle(posed)) % 360
    tracer = stroke.linkage.poses(np.linspace(0, stroke.input_turn, 181)).tracer
    points, path = (np.subtract(each, goal.origin) / goal.span for each in (goal.points, tracer))
    # However shallow, points are an arc if a circle fits them far better than a line does.
    bowed = _off_line(points) > _MEANT and _off_circle(points) < _off_line(points) / 4
    if not bowed and _off_line(path) < _DRAWN:
        return RestingStroke(start, stroke.input_turn, _ON_A_LINE)
    # A few points may be on a circle, with the tracer far from it between them.
    on_circle = bowed and len(points) > 4 and _off_circle(points) < _MEANT
    return RestingStroke(start, stroke.input_turn, ("pinned",)) if on_circle or _off_circle(path) < _DRAWN else None


def _off_line(points: Points) -> float:
    middle, along = principal_axes(points[None])
    return float(np.ptp(((points - middle) / along).imag)) / 2


def _off_circle(points: Points) -> float:
    return float(np.ptp(np.abs(points - arc_centres(points[None])))) / 2
