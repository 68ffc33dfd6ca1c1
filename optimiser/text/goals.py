"""How each kind of goal is worded: what is asked, how well a design does it, and how it is to be set up."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from fourbar.kernel import GROUND, INPUT, Body
from objectives.goals import (
    DrawnPath,
    DwellGoal,
    FromSlide,
    FunctionGoal,
    Goal,
    LineGoal,
    MotionGoal,
    PathGoal,
    PlacesGoal,
    PosesGoal,
    ToSlide,
)
from objectives.table import deviation_row
from optimiser.analysis.cycle import function_values
from optimiser.formatting.figures import LengthFormat, as_fixed, degrees, unit_of, with_unit
from optimiser.formatting.words import sense
from optimiser.results.design import Design

_Kind = TypeVar("_Kind", bound=Goal)
_Places = TypeVar("_Places", bound=PlacesGoal)


@dataclass(frozen=True)
class Wording(Generic[_Kind]):
    goal: _Kind

    verb = "draws"
    """That goes before its `performance`."""
    noun = ""
    """For one of its targets."""

    def demand(self) -> list[str]:
        return []

    def performance(self, design: Design, gap: str) -> str:
        """Such as "100 mm within ±0.02 mm", or "4 poses within ±0.1 mm and ±0.5°". `gap` parts its clauses."""
        return f"{with_unit(design.measures['stroke'], design.unit)} {within(design)}"

    def headline(self, design: Design) -> str:
        return f"{self.verb.capitalize()} {self.performance(design, ' ')}"

    def where(self) -> str:
        """That its deviation holds, unless it does throughout."""
        return f" at the {self.noun}s" if self.noun else ""

    def setting(self, design: Design) -> list[str]:
        """The angles that its builder must set, in sentences."""
        return []

    def columns(self, words: LengthFormat) -> dict[str, list[str]]:
        """Of a table of its targets."""
        return {}


class _Line(Wording[LineGoal]):
    def headline(self, design: Design) -> str:
        return f"Stroke {self.performance(design, ' ')}"


class _Listed(Wording[_Kind]):
    def performance(self, design: Design, gap: str) -> str:
        between = with_unit(design.measures["excursion"], deviation_unit(design), 3)
        return f"{len(self.goal)} {self.noun}s {within(design)},{gap}straying up to {between} between them"


class _AtPlaces(_Listed[_Places]):
    @property
    def _timed(self) -> str:
        return "timed " if self.goal.input_turns else ""

    def columns(self, words: LengthFormat) -> dict[str, list[str]]:
        points = self.goal.points
        return {"x": [words.number(each.real) for each in points], "y": [words.number(each.imag) for each in points]}


class _Path(_AtPlaces[PathGoal]):
    verb, noun = "passes", "point"

    def demand(self) -> list[str]:
        shape = f"{self._timed}{'curve' if self.goal.curve else 'path'}"
        return [f"{'a closed' if self.goal.closed else 'an open'} {shape} of {len(self.goal)} points"]


class _Curve(_Path):
    verb = "follows"

    def performance(self, design: Design, gap: str) -> str:
        return f"the path {within(design)}"

    def where(self) -> str:
        return ""


class _Drawn(Wording[DrawnPath]):
    noun = "point"

    def performance(self, design: Design, gap: str) -> str:
        return f"a path {with_unit(float(np.abs(self.goal.sides).sum()), design.unit)} long"

    def where(self) -> str:
        return " of that path"


class _Poses(_AtPlaces[PosesGoal]):
    verb, noun = "takes", "pose"

    def demand(self) -> list[str]:
        return [f"{len(self.goal)} {self._timed}poses"]

    def performance(self, design: Design, gap: str) -> str:
        return f"{len(self.goal)} poses {within(design)} and ±{with_unit(design.measures['angle_deviation'], '°')}"

    def setting(self, design: Design) -> list[str]:
        offset, body = design.followed().angle_offset or 0.0, design.machine.topology.coupler
        return [
            f"Fix the body to the {body.name} with its point on the tracer, and its x axis "
            f"{degrees(abs(offset), _decimals(design))} {sense(offset)} from the direction of {bar_words(body)}."
        ]

    def columns(self, words: LengthFormat) -> dict[str, list[str]]:
        return super().columns(words) | {"angle": [degrees(angle, 4) for angle in self.goal.angles]}


class _Function(_Listed[FunctionGoal]):
    verb, noun = "meets", "pair"

    def demand(self) -> list[str]:
        return [f"a function in {len(self.goal)} pairs"]

    def setting(self, design: Design) -> list[str]:
        topology, start, errors = design.machine.topology, design.machine.start, design.followed().angle_errors
        assert errors is not None
        ground, (given, wanted) = topology.body(GROUND), self.goal.pairs[0]
        links = [body.direction(start) / ground.direction(start) for body in (topology.body(INPUT), topology.output)]
        angles = [
            degrees(each, _decimals(design)) for each in (*np.angle(links, deg=True).ravel(), given, wanted + errors[0])
        ]
        return [
            f"The input starts at {angles[0]} and the {topology.output.name} at {angles[1]}, counter-clockwise from "
            f"the direction of {bar_words(ground)}. "
            f"There they stand for {angles[2]} and {angles[3]} of the function."
        ]

    def columns(self, words: LengthFormat) -> dict[str, list[str]]:
        columns = zip(self.goal.names, zip(*self.goal.pairs, strict=True), strict=True)
        return {name: [words.number(it) if name == "slide" else degrees(it, 4) for it in own] for name, own in columns}


class _WithSlide(_Function):
    def setting(self, design: Design) -> list[str]:
        topology, start, poses = design.machine.topology, design.machine.start, design.machine.poses
        ground, slide, words = topology.body(GROUND), topology.slider, LengthFormat(design.size, design.unit)
        angle = np.angle(topology.body(INPUT).direction(start) / ground.direction(start), deg=True).item()
        values, origin = function_values(design, poses, np.zeros(1)), topology.body(slide.body).points[0]
        return [
            f"The input starts at {degrees(angle, 3)}, counter-clockwise from the direction of {bar_words(ground)}, "
            f"and {slide.point} {words.length(poses.slid(slide).item())} along its slot from {origin}. There they "
            f"stand for {degrees(values['input'].item(), 3)} and {words.length(values['slide'].item())} "
            "of the function."
        ]


class _Dwell(Wording[DwellGoal]):
    verb = "holds"

    def demand(self) -> list[str]:
        return [f"a {self.goal.dyad} dwell of {with_unit(self.goal.sweep, '°')}"]

    def performance(self, design: Design, gap: str) -> str:
        travel = with_unit(design.measures["travel"], deviation_unit(design))
        return f"a rest of {with_unit(self.goal.sweep, '°')} {within(design)},{gap}with a travel of {travel}"

    def where(self) -> str:
        return " of rest"


class _Motion(Wording[MotionGoal]):
    verb = "gives"

    @property
    def _what(self) -> str:
        return self.goal.range.replace("_", " ")

    def performance(self, design: Design, gap: str) -> str:
        return f"{with_unit(as_fixed(design.measures[self.goal.range]), deviation_unit(design))} of {self._what}"

    def where(self) -> str:
        return f" of that {self._what}"


_WORDINGS: Mapping[type[Goal], type[Wording[Any]]] = {
    LineGoal: _Line,
    PathGoal: _Path,
    DrawnPath: _Drawn,
    PosesGoal: _Poses,
    FunctionGoal: _Function,
    ToSlide: _WithSlide,
    FromSlide: _WithSlide,
    DwellGoal: _Dwell,
    MotionGoal: _Motion,
}


def wording(goal: Goal) -> Wording[Any]:
    return _Curve(goal) if isinstance(goal, PathGoal) and goal.curve else _WORDINGS[type(goal)](goal)


def bar_words(body: Body) -> str:
    """The line that a body's angle is told by."""
    return " to ".join(body.bar) if body.points[1:] else f"the slot of {body.bar[0]}"


def deviation_unit(design: Design) -> str:
    """That of its lengths, or degrees where the output is an angle."""
    return unit_of(deviation_row(design.goal), design.unit)


def within(design: Design) -> str:
    return f"within ±{with_unit(design.deviation, deviation_unit(design))}"


def _decimals(design: Design) -> int:
    """Rounding an angle to so many adds no more than a two-hundredth to the error."""
    return max(2 - math.floor(math.log10(max(design.measures["angle_deviation"], 1e-5))), 1)
