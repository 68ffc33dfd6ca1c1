"""The seam between the search and what is to be followed: a straight line, a path, poses or a function."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np

from fourbar.arrays import Points, Reals
from objectives.strokes import Strokes
from optimiser.search.model import genes
from optimiser.search.model.constraints import DEVIATION_POWER, Constraint, Evaluation, Sensitivity
from optimiser.search.model.encoding import Encoding
from optimiser.search.model.frame import Frame
from problems import Problem


class Errors(ABC):
    """How far strokes are from their target, in the form that each solver needs. Arrays are (row, error)."""

    deviation: str
    """The measure whose limit each subproblem may tighten."""
    power: float = DEVIATION_POWER
    """Too large a deviation is expected to fall as this power of what the primary objective gives up."""
    has_floors: bool = True
    """Whether a basin has a least deviation, which no change of size then lowers."""
    steep: tuple[str, ...] = ()
    """The measures of these errors. A start may miss a limit on one of them by decades."""
    sensitivity: Callable[[Strokes], Sensitivity]

    @abstractmethod
    def of(self, strokes: Strokes) -> Points:
        """Signed or complex, and smooth: what settling makes small."""

    def largest(self, errors: Reals) -> Reals:
        """The deviation that they come to, from `as_reals` of them."""
        return np.asarray(np.abs(errors).max(axis=-1))

    @abstractmethod
    def ripple(self, batch: Evaluation, designs: int) -> Reals:
        """The terms of the deviation as (probe, design, term), for a minimax solve."""

    def squares(self, strokes: Strokes) -> Reals:
        """The errors whose root sum of squares is `rms_deviation`, if that is in use."""
        return np.empty((len(strokes.turn), 0))

    @abstractmethod
    def bearings(self, strokes: Strokes) -> Reals:
        """A few figures that stay the same while a design stays in its place."""


class Layout(ABC):
    """How a shape of any encoding is placed against its target. Its seeds are in `seeds`."""

    errors: Errors
    width: int
    """Of a row, before the genes of any struts."""
    placing_genes: tuple[int, ...]
    """Those that are free, besides the shape and the size."""
    sizing_genes: tuple[int, ...] = (genes.LOG_SIZE,)
    drifting_genes: tuple[int, ...] = ()
    """Those of them that fine samples undo, so that a minimax solve must leave them alone."""
    half_turns: tuple[float, float]
    """The least and the most, in radians."""
    sweep: float | None = None
    """The degrees that every stroke takes, if they are fixed."""
    oriented: bool = True
    """Whether a linkage and its mirror twins differ in how they do the job."""
    has_cognates: bool = True
    """Whether a linkage that draws the same curve does the same job."""

    def __init__(self, problem: Problem, frame: Frame, encoding: Encoding) -> None:
        self.problem, self.frame, self.encoding = problem, frame, encoding

    @abstractmethod
    def strokes(self, rows: Reals, samples: int, probed: int | None) -> Strokes: ...

    @abstractmethod
    def located(self, rows: Reals, joints: Points) -> Reals:
        """Rows that have the shapes and turns of these joints, placed as the joints are, as far as that is free."""

    @abstractmethod
    def constraints(self) -> Iterator[Constraint]:
        """On its motion."""

    def fitted(self, rows: Reals) -> Reals:
        """Rows whose shapes have jumped, with the turn and the timing that the target then asks."""
        return rows

    def shortened(self, rows: Reals) -> Reals:
        """With a shorter stroke, if that may be."""
        return rows

    def upright(self, rows: Reals) -> Reals:
        """Of the twins that do the same job, the one to report."""
        return rows

    def timing(self, strokes: Strokes) -> Reals:
        """The degrees at each target that a design must keep, if its figures depend on a choice of them."""
        chooses = self.frame.conditions.goal.chooses_timing
        return np.degrees(strokes.meeting.turns) if chooses else np.empty((len(strokes.turn), 0))


def as_reals(errors: Points) -> Reals:
    """Complex ones as their real parts, and then their imaginary parts."""
    return np.concatenate([errors.real, errors.imag], axis=-1) if np.iscomplexobj(errors) else errors
