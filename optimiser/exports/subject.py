"""A design together with what is known of its problem."""

from dataclasses import dataclass

from fourbar import InputError
from objectives import Conditions, measure_stroke
from objectives.strokes import Drive
from optimiser.formatting.words import tidy
from optimiser.results.design import Design
from problems import Problem


@dataclass(frozen=True)
class Subject:
    design: Design
    problem: Problem | None

    def __post_init__(self) -> None:
        if not isinstance(self.design, Design):
            remedy = "give one design, such as front.recommended or front.pick()"
            raise InputError(f"cannot export a {type(self.design).__name__}; {remedy}")
        if self.problem is not None and not (
            isinstance(self.problem, Problem) and self.problem.unit == self.design.unit
        ):
            raise InputError("that is not the design's problem; give front.problem, or leave it out")

    @property
    def title(self) -> str:
        if self.problem is None and self.design.goal:
            return "Four-bar linkage"
        return tidy((self.problem or Problem()).name)

    @property
    def drive(self) -> Drive:
        """Without the problem, the drive that gives the design's own figures."""
        design = self.design
        if self.problem is not None:
            return self.problem.drive
        if design.drive:
            return design.drive
        if design.is_crank:
            return "crank"
        rocking = measure_stroke(design.linkage, design.input_turn, Conditions("rocker", design.line))[0]
        return "tracer" if design.measures["transmission"] < rocking["transmission"] - 1e-6 else "rocker"
