"""What a constraint is: a smooth g(x) <= 0. Each g, or excess, is about 1 when badly missed."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, NamedTuple, Protocol, Self

import numpy as np

from fourbar.arrays import Reals
from objectives import Measure
from objectives.strokes import Strokes

# Margins are how far inside a constraint the search aims, so that the exact check passes.
CLOSED_FORM_MARGIN = 1e-7  # covers only the solver's own error
SAMPLED_MARGIN = 1e-5  # covers too the error of a peak read between samples
EQUALITY_TOLERANCE = 1e-9  # far finer than any workshop, and still above rounding
TRANSMISSION_SCALE = 30.0  # degrees: a change that is large however small the angle itself is
DEVIATION_POWER = 6.0  # deviation grows as this power of the stroke, which sets the rate of exchange between them


class Sensitivity(Protocol):
    """A workshop's errors to first order."""

    def added(self, tolerance: float, clearance: float) -> Reals:
        """The most that they add to each of the layout's errors."""

    def peaks(self, added: Reals) -> Reals:
        """Terms, of which the worst is the largest of those."""


class Budget(NamedTuple):
    """A limit on deviation, which the design must share with these errors of the workshop."""

    tolerance: float
    clearance: float
    limit: float
    sensitivity: Callable[[Strokes], Sensitivity]


@dataclass
class Evaluation:
    """A batch of rows with their strokes. Each measure's terms are worked out once."""

    rows: Reals
    strokes: Strokes
    known: dict[str, Reals] = field(default_factory=dict)
    four_bars: "Evaluation | None" = None
    """Those of a batch of six-bars, once a demand on them has been worked out."""
    _sensitivity: Sensitivity | None = None

    def terms(self, measure: Measure) -> Reals:
        if measure.name not in self.known:
            self.known[measure.name] = measure.terms(self.strokes)
        return self.known[measure.name]

    def spent(self, budget: Budget) -> Reals:
        """In each pose, the share of its limit that the workshop's errors take."""
        return self.sensitivity(budget).added(budget.tolerance, budget.clearance) / budget.limit

    def sensitivity(self, budget: Budget) -> Sensitivity:
        self._sensitivity = self._sensitivity or budget.sensitivity(self.strokes)
        return self._sensitivity


@dataclass(frozen=True)
class Constraint:
    name: str
    """The key of the problem file that it comes from."""
    kind: Literal["min", "max", "exact", "distance", "angle", "side", "motion"]
    excess: Callable[[Evaluation], Reals]
    equality: bool = False
    """Whether the excess must be 0 rather than at most 0."""
    margin: float = SAMPLED_MARGIN
    bound: float = 0.0
    scale: float = 1.0
    """An excess of 1 is this much of the constraint's own quantity."""
    budget: Budget | None = None
    steep: bool = False
    """Whether a start may miss it by decades, so that a miss counts by its logarithm."""

    @property
    def is_limit(self) -> bool:
        """Whether it is one on a measure that is read off samples of the motion."""
        return self.kind in ("min", "max") and self.margin == SAMPLED_MARGIN

    def rough_excess(self, batch: Evaluation) -> Reals:
        """For ranking and settling. Of a budget, only the workshop's part: `Model.offsets` carries the design's."""
        if self.budget is None:
            return self.excess(batch)
        return np.asarray((batch.sensitivity(self.budget).peaks(batch.spent(self.budget)) - 1) / 2)

    def shifted(self, shift: float) -> Self:
        """With so much added to its excess."""
        return replace(self, excess=partial(self._plus, shift))

    def _plus(self, shift: float, batch: Evaluation) -> Reals:
        return self.excess(batch) + shift

    @property
    def tolerance(self) -> float:
        """The excess that rounding may leave where constraints pin a quantity from both sides."""
        may_be_pinned = self.equality or self.kind == "distance" or self.margin <= CLOSED_FORM_MARGIN
        return EQUALITY_TOLERANCE if may_be_pinned else 0.0
