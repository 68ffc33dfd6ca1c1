"""One linkage with its stroke and its verified figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fourbar import GrashofType, InputError, Line, Linkage, Poses
from fourbar.arrays import Reals
from fourbar.level import level_points
from fourbar.motion import JOINTS
from objectives.custom import own_name
from objectives.followed import Followed, followed
from objectives.goals import Goal
from objectives.strokes import Conditions, Drive
from objectives.table import deviation_name, measures_for

_OF_A_LINE = ("stroke", "deviation")


@dataclass(frozen=True, repr=False)
class Design:
    """`linkage` is posed at the start of the stroke, and its input turns by `input_turn` degrees to the end."""

    id: int
    family: str
    """The family of the seed that it descends from."""
    linkage: Linkage
    input_turn: float
    line: Line
    """The line that deviation is measured from, pointing along the stroke. With a `goal`, the x axis at its start."""
    measures: Mapping[str, float]
    """Every measure that applies, the six lengths included, in the problem's unit and in degrees."""
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    """With `refine = false`, the parameters from which its family constructs it."""
    unit: str = "mm"
    max_deviation: float | None = None
    """Of a recommended design: the limit on deviation that it was designed to, and that its allowance is for."""
    goal: Goal | None = None
    """The path, poses or function that it follows; None if it draws a straight line."""
    input_turns: tuple[float, ...] = ()
    """With poses that have no timing of their own: the signed degrees from the start at which it takes each."""
    drive: Drive | None = None
    """With a `goal`: the drive that it was measured for."""
    level: bool = False
    """Whether it is a six-bar, with a platform at the tracer that moves without turning."""
    hidden: Mapping[str, float | None] = field(default_factory=dict)
    """The built-in measures whose names a user's own have taken; None for one that does not apply."""

    @property
    def unhidden(self) -> "Design":
        """The same design, in which every built-in name has its built-in meaning."""
        if not self.hidden:
            return self
        ours = {name: value for name, value in self.hidden.items() if value is not None}
        others = {own_name(name) if name in self.hidden else name: value for name, value in self.measures.items()}
        return replace(self, measures=others | ours, hidden={})

    @property
    def type(self) -> GrashofType:
        return self.linkage.type

    @property
    def is_crank(self) -> bool:
        """Whether it was measured as a crank."""
        return self.drive == "crank" if self.drive else "lift" in self.unhidden.measures

    @property
    def deviation(self) -> float:
        """From its line or its goal: a length, or for a function an angle."""
        return self.unhidden.measures[deviation_name(self.goal)]

    def poses(self, samples: int = 181) -> Poses:
        """The joints at even steps of the input over the stroke, both ends included."""
        return self.linkage.poses(np.linspace(0, self.input_turn, samples))

    def followed(self) -> Followed:
        """When it meets each target of its path, poses or function, and how well."""
        if self.goal is None:
            raise InputError("this design draws a straight line, and has no targets to meet; see its measures")
        return followed(self.linkage, self.input_turn, self.goal, self.input_turns)

    def __repr__(self) -> str:
        table, names = measures_for(self.goal), (*(self.goal.measures[:2] if self.goal else _OF_A_LINE), "transmission")
        units = {"length": self.unit, "angle": "degrees"}
        figures = (f"{name} {self.unhidden.measures[name]:.4g} {units[table[name].dimension]}" for name in names)
        return f"<Design {self.id}: {self.family} {self.type}; {', '.join(figures)}>"

    def _repr_html_(self) -> str:
        from optimiser.report.notebook import design_html

        return design_html(self)


def measured_under(design: Design, conditions: Conditions, input_turns: Sequence[float] = ()) -> Design:
    """With what its figures depend on: any goal or platform of those conditions, a goal's drive, and its timing."""
    goal, drive = conditions.goal, conditions.drive if conditions.goal else None
    return replace(design, goal=goal, input_turns=tuple(input_turns), drive=drive, level=conditions.level)


def named_joints(design: Design) -> dict[str, complex]:
    """At the start of the stroke: the five, and any of a level platform."""
    own = {name: getattr(design.linkage, name) for name in JOINTS}
    return own | level_points(design.linkage) if design.level else own


def timing_of(designs: Sequence[Design]) -> Reals | None:
    """Their `input_turns` as `Strokes` takes them."""
    return np.radians([each.input_turns for each in designs]) if all(each.input_turns for each in designs) else None
