"""What is exported, a design, together with what is known of its problem."""

import math
from dataclasses import dataclass
from functools import cached_property

from matplotlib.axes import Axes

from fourbar import Dwell, InputError, Line
from fourbar.mechanism import Mechanism
from optimiser.analysis.dwell_design import dwell_design, dwell_problem
from optimiser.analysis.targets import Sketch, mechanism_of
from optimiser.exports.goals import SHOWN, Columns, Motion
from optimiser.exports.slack import Fit
from optimiser.formatting.figures import with_unit
from optimiser.formatting.words import tidy
from optimiser.plot.design import set_design_scene
from optimiser.results.design import Design
from optimiser.results.workshop import Workshop, workshop
from optimiser.text.design import description, needs, performance
from optimiser.text.level import FLIPS
from optimiser.text.targets import setting
from problems import Problem

_LOOSEST_FIT = 0.25  # of a pin, however much slack the figures allow for: with more the joint would rattle
_RUNNING_FIT = Fit(math.inf, 0.01)  # enough for a pin to turn, where no figure says how much is allowed


@dataclass(frozen=True)
class Subject:
    """All that a drawing, a solid or an animation needs to know."""

    problem: Problem | None
    design: Design

    @property
    def title(self) -> str:
        name = tidy((self.problem or Problem()).name)
        return SHOWN[self.design.goal.kind].title if name == Problem().name else name

    @cached_property
    def workshop(self) -> Workshop:
        return workshop(self.design, self.problem)

    @property
    def fit(self) -> Fit:
        if self.problem and self.problem.build.clearance is not None:
            return Fit(self.problem.build.clearance)
        return Fit(self.workshop.clearance, _LOOSEST_FIT) if self.workshop.clearance else _RUNNING_FIT

    @cached_property
    def mechanism(self) -> Mechanism:
        return mechanism_of(self.design)

    @property
    def unit(self) -> str:
        return self.design.unit

    @cached_property
    def target(self) -> Line | Sketch:
        return SHOWN[self.design.goal.kind].target(self.design)

    @property
    def decimals(self) -> int:
        """To which its dimensions are printed."""
        return self.workshop.decimals

    @property
    def performance(self) -> str:
        return performance(self.design)

    @property
    def description(self) -> list[str]:
        return description(self.design, self.design.drive)

    @property
    def demands(self) -> list[str]:
        """What it asks of whoever builds it, in sentences."""
        return [*setting(self.design), needs(self.workshop, self.design)]

    @property
    def warnings(self) -> list[str]:
        """That go with any file of it."""
        flips = self.design.measures.get("level_transmission") == 0
        # Without [build] the workshop's errors are only supposed, and the drawing's notes suffice.
        missed = self.workshop.misses and "built_deviation" in self.design.measures
        return [FLIPS] * flips + [needs(self.workshop, self.design)] * missed

    def too_loose(self, slack: float) -> list[str]:
        """A warning, if its pins are to be slacker than its figures allow for."""
        if not slack or slack <= self.workshop.clearance * (1 + 1e-6):
            return []
        given, allowed = (with_unit(each, self.unit) for each in (slack, self.workshop.clearance))
        return [
            f"The pins are {given} slack, and the design's figures allow for {allowed}; "
            "name the joint under [parts], or put that clearance under [build], and solve again."
        ]

    def columns(self, motion: Motion) -> tuple[Columns, Columns]:
        """Of a table: where it is, and its rates."""
        return SHOWN[self.design.goal.kind].columns(self.design, motion)

    def more_room(self, width: float) -> str:
        """How to get one whose links keep within `[space]` at this width."""
        if self.design.id < 0 or (self.design.family == "existing" and not self.mechanism.struts):
            return "make that room in [space]"
        return f"put link_width = {width:g} under [parts] and solve again"

    def set_scene(self, ax: Axes) -> None:
        """Plot all that stays still."""
        set_design_scene(self.design, ax, self.problem)


def subject_of(design: Design | Dwell, problem: Problem | None) -> Subject:
    if not isinstance(design, Design | Dwell):
        remedy = "give one design, such as front.recommended or front.pick()"
        raise InputError(f"cannot export a {type(design).__name__}; {remedy}")
    if problem is not None and not (
        isinstance(problem, Problem) and (isinstance(design, Dwell) or problem.unit == design.unit)
    ):
        raise InputError("that is not the design's problem; give front.problem, or leave it out")
    problem = problem and problem.unhidden
    if isinstance(design, Dwell):
        problem = problem and dwell_problem(design, problem)
        design = dwell_design(design, (problem or Problem()).unit, problem.conditions if problem else None)
    return Subject(problem, design.unhidden)
