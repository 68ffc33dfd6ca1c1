"""The search's own units and origin.

Lengths are divided by the problem's scale, taken from a point of the problem, and cut to a dozen digits.
The same problem in another unit or another place thus becomes the very same numbers, and the same search.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fourbar import Line
from fourbar.arrays import Points, Reals
from objectives import Conditions, Measure
from objectives.strokes import Strokes
from objectives.table import deviation_row
from problems import Problem
from problems.fencing import body_fences, fences
from problems.regions import Box, Circle, Polygon, Region

_DECIMALS = 11  # finer than any tolerance of the search, and coarser than the noise of converting a unit
_SCALE_DECIMALS = 8  # the scale may come from a difference of large coordinates, and need not be exact


@dataclass(frozen=True)
class Frame:
    anchor: complex
    scale: float
    conditions: Conditions
    """The problem's, in this frame."""

    @classmethod
    def of(cls, problem: Problem, scale: float) -> Self:
        given, load = problem.conditions, problem.new_loading
        home = complex(refit.machine.points[refit.pivot]) if (refit := problem.refit) else 0j
        regions = (*problem.space.regions, *(region for region, _ in problem.homes.values()), *problem.berths.values())
        anchor = next((sum(region.bounds) / 2 for region in regions), home)
        line, length, scale = None, 0.0, float(f"{scale:.{_SCALE_DECIMALS}e}")
        if problem.line is not None:
            anchor = complex(*problem.line.start)
            along = _tidy_point((complex(*problem.line.end) - anchor) / scale)
            line, length = Line(0j, float(np.angle(along, deg=True))), abs(along)
        anchor = given.goal.origin if given.goal.has_place else anchor
        goal = given.goal.mapped(lambda point: _tidy_point((point - anchor) / scale), scale)
        tolerance, clearance = (each and _tidy(each / scale) for each in (given.tolerance, given.clearance))
        frame = cls(anchor, scale, given)
        most = given.max_deviation and frame.value_in(deviation_row(given.goal), given.max_deviation)
        conditions = replace(given, line=line, goal=goal, tolerance=tolerance, clearance=clearance, max_deviation=most)
        conditions = replace(conditions, line_length=length, load=load and load.in_unit(scale, _tidy))
        width, radius = _tidy(given.link_width / scale), _tidy(given.motor_radius / scale)
        conditions = replace(conditions, link_width=width, motor_radius=radius)
        fenced, of_body = fences(problem, problem.scale, frame.region_in), body_fences(problem, frame.region_in)
        return cls(anchor, scale, replace(conditions, fences=tuple(fenced), body_fences=tuple(of_body)))

    @property
    def line_length(self) -> float:
        """0 if there is no line."""
        return self.conditions.line_length or 0.0

    def points_in(self, points: Points) -> Points:
        return (points - self.anchor) / self.scale

    def points_out(self, points: Points) -> Points:
        return self.anchor + points * self.scale

    def region_in(self, region: Region) -> Region:
        if isinstance(region, Circle):
            return Circle(self._point_in(region.centre), _tidy(region.radius / self.scale))
        if isinstance(region, Polygon):
            return Polygon(tuple(map(self._point_in, region.corners)))
        return Box(*map(self._point_in, region.bounds))

    def value_in(self, measure: Measure, value: float) -> float:
        return _tidy(value / self.unit_of(measure))

    def unit_of(self, measure: Measure) -> float:
        """What 1 of this measure in the search is to the user. A pipeline's own measure keeps the user's units."""
        return self.scale if measure.built_in and measure.dimension in ("length", "torque") else 1.0

    def measure_in(self, measure: Measure) -> Measure:
        if measure.built_in:
            return measure

        def terms(strokes: Strokes) -> Reals:
            poses = strokes.poses.mapped(lambda track: track * self.scale)
            load = strokes.conditions.load
            conditions = replace(strokes.conditions, load=load and load.in_unit(1 / self.scale))
            origin = self.points_out(strokes.origin)
            return measure.terms(replace(strokes, poses=poses, origin=origin, conditions=conditions))

        return replace(measure, terms=terms)

    def _point_in(self, point: complex) -> complex:
        return _tidy_point((point - self.anchor) / self.scale)


def _tidy(value: float) -> float:
    return float(f"{value:.{_DECIMALS}e}")


def _tidy_point(point: complex) -> complex:
    # Fewer digits than a length: coordinates far from the origin have lost some already.
    return complex(round(point.real, _DECIMALS - 1) + 0.0, round(point.imag, _DECIMALS - 1) + 0.0)
