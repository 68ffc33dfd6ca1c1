"""One linkage with its stroke and its verified figures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fourbar import GrashofType, InputError, Line, Linkage, Poses
from fourbar.arrays import Reals
from fourbar.kernel import Machine
from fourbar.level import with_platform, without_platform
from fourbar.loading import Loading
from fourbar.topologies import FOUR_BAR, LEVEL, kind_of, on_four_bar
from objectives.custom import own_name
from objectives.followed import Followed, followed
from objectives.forces import Forces, forces, working_turns
from objectives.goals import LINE, Goal
from objectives.strokes import Conditions, Drive
from objectives.table import measures_for
from problems import Problem
from problems.equipment import FixedActuator, FixedSpring

_DIGITS = 9  # of a dimension; the rest is the noise of placing a design


@dataclass(frozen=True, repr=False)
class Design:
    """`machine` is posed at the start of the stroke, and its input turns by `input_turn` degrees to the end."""

    id: int
    family: str
    """The family of the seed that it descends from."""
    machine: Machine
    input_turn: float
    line: Line
    """The line that deviation is measured from, pointing along the stroke. With targets, the x axis at the first."""
    measures: Mapping[str, float]
    """Every measure that applies, the six lengths included, in the problem's unit and in degrees."""
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    """With `refine = false`, the parameters from which its family constructs it."""
    unit: str = "mm"
    max_deviation: float | None = None
    """Of a recommended design: the limit on deviation that it was designed to, and that its allowance is for."""
    goal: Goal = LINE
    """What it follows."""
    input_turns: tuple[float, ...] = ()
    """With poses that have no timing of their own: the signed degrees from the start at which it takes each."""
    drive: Drive = "rocker"
    """That it was measured for."""
    hidden: Mapping[str, float | None] = field(default_factory=dict)
    """The built-in measures whose names a user's own have taken; None for one that does not apply."""
    load: Loading | None = field(default=None, compare=False)
    """That it was measured under, with its own springs and actuator."""

    @property
    def unhidden(self) -> "Design":
        """The same design, in which every built-in name has its built-in meaning."""
        if not self.hidden:
            return self
        ours = {name: value for name, value in self.hidden.items() if value is not None}
        others = {own_name(name) if name in self.hidden else name: value for name, value in self.measures.items()}
        return replace(self, measures=others | ours, hidden={})

    @cached_property
    def linkage(self) -> Linkage:
        """The four-bar that it is, or is built on."""
        if not on_four_bar(self.machine.topology):
            raise InputError(
                f"this design is a {self.kind}, not a four-bar; in Python, its points are in machine.places"
            )
        return Linkage.from_points(self.machine.points[:5])

    @property
    def level(self) -> bool:
        """Whether it is a six-bar, with a platform at the tracer that moves without turning."""
        return self.machine.topology is LEVEL

    @property
    def size(self) -> float:
        """A typical length, for whatever is drawn or printed to suit it."""
        return float(without_platform(self.machine).scale)

    @property
    def type(self) -> GrashofType:
        return self.linkage.type

    @property
    def kind(self) -> str:
        """A four-bar's `type`, or else the name of its mechanism."""
        topology = self.machine.topology
        return self.type.value if topology in (FOUR_BAR, LEVEL) else topology.name

    @property
    def mechanism(self) -> str:
        """As a problem names it, such as "slider-crank" or "six-bar"."""
        return kind_of(self.machine.topology)

    @property
    def is_crank(self) -> bool:
        return self.drive == "crank"

    @property
    def deviation(self) -> float:
        """From its line or its goal: a length, or for a function an angle. It is 0 where nothing is followed."""
        return self.unhidden.measures[self.goal.deviation] if self.goal.measures else 0.0

    def poses(self, samples: int = 181) -> Poses:
        """The joints at even steps of the input over the stroke, both ends included."""
        return self.machine.move(np.radians(np.linspace(0, self.input_turn, samples)))

    @property
    def springs(self) -> tuple[FixedSpring, ...]:
        """At the start of the stroke, as [[linkage.springs]] has them."""
        return tuple(FixedSpring.of(each, self.machine) for each in (self.load.springs if self.load else ()))

    @property
    def actuator(self) -> FixedActuator | None:
        """Likewise, as [linkage.actuator]."""
        return FixedActuator.of(self.load.actuator, self.machine) if self.load and self.load.actuator else None

    def forces(self, samples: int = 181) -> Forces:
        """At even steps of the input over the stroke, and at as many over the rest of a crank's turn."""
        if self.load is None:
            raise InputError("this design has no forces; give its problem a [load]")
        turns = working_turns(self.machine, self.input_turn, self.drive, samples)
        return forces(self.machine, self.input_turn, self.drive, self.load, turns)

    def followed(self) -> Followed:
        """When it meets each target of its path, poses or function, and how well."""
        if not len(self.goal):
            raise InputError("this design has no points, poses or pairs to meet; see its measures")
        return all_followed([self])[0]

    def __repr__(self) -> str:
        table, names = measures_for(self.goal), (*self.goal.measures[:2], "transmission")
        units = {"length": self.unit, "angle": "degrees"}
        figures = (
            f"{name} {self.unhidden.measures[name]:.4g} {units[table[name].dimension]}"
            for name in table
            if name in names
        )
        return f"<Design {self.id}: {self.family} {self.kind}; {', '.join(figures)}>"

    def _repr_html_(self) -> str:
        from optimiser.report.notebook import design_html

        return design_html(self)


def measured_under(design: Design, conditions: Conditions, input_turns: Sequence[float] = ()) -> Design:
    """With what its figures depend on: the goal, drive, load and any platform of those conditions, and its timing."""
    machine = without_platform(design.machine)
    machine = with_platform(machine) if conditions.level else machine
    design = replace(design, machine=machine, input_turns=tuple(input_turns))
    return replace(design, goal=conditions.goal, drive=conditions.drive, load=conditions.load)


def dimensions_of(design: Design, problem: Problem) -> dict[str, float]:
    """By name, those that go on the problem's grid. A four-bar's are measures, which are on it to the last digit."""
    own = problem.on(design.machine.topology)
    if (marked := own.marked) == FOUR_BAR:
        return {name: design.measures[name] for name in own.gridded}
    lengths = Machine(marked, design.machine.points[: len(marked.columns)]).lengths
    return {name: round(lengths[name], _DIGITS - math.ceil(math.log10(design.size))) + 0.0 for name in own.gridded}


def conditions_of(designs: Sequence[Design], conditions: Conditions) -> Conditions:
    """With their own loads, as one batch. They are of one problem."""
    loads = [each.load for each in designs if each.load]
    return replace(conditions, load=Loading.batch(loads) if loads else None)


def machines_of(designs: Sequence[Design]) -> Machine:
    """As one batch. They have one topology."""
    return Machine(designs[0].machine.topology, np.array([each.machine.points for each in designs]))


def all_followed(designs: Sequence[Design]) -> list[Followed]:
    """They have one topology and one goal."""
    turns = np.radians([each.input_turn for each in designs])
    return followed(machines_of(designs), turns, designs[0].goal, timing_of(designs))


def timing_of(designs: Sequence[Design]) -> Reals | None:
    """Their `input_turns` as `Strokes` takes them."""
    return np.radians([each.input_turns for each in designs]) if all(each.input_turns for each in designs) else None
