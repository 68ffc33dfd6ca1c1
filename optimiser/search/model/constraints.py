"""What a constraint is: a smooth g(x) <= 0. Each g, or excess, is about 1 when badly missed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from fourbar.arrays import Reals
from objectives import Measure
from objectives.first_order import FirstOrder
from objectives.sampling import peaks
from objectives.strokes import Strokes

# Margins are how far inside a constraint the search aims, so that the exact check passes.
CLOSED_FORM_MARGIN = 1e-7  # covers only the solver's own error
SAMPLED_MARGIN = 1e-5  # covers too the error of a peak read between samples
EQUALITY_TOLERANCE = 1e-9  # far finer than any workshop, and still above rounding
TRANSMISSION_SCALE = 30.0  # degrees: a change that is large however small the angle itself is
DEVIATION_POWER = 6.0  # deviation grows as this power of the stroke, which sets the rate of exchange between them


class Budget(NamedTuple):
    """A limit on deviation, which the design must share with these errors of the workshop."""

    tolerance: float
    clearance: float
    limit: float


@dataclass
class Evaluation:
    """A batch of rows with their strokes. Each measure's terms are worked out once."""

    rows: Reals
    strokes: Strokes
    known: dict[str, Reals] = field(default_factory=dict)

    def terms(self, measure: Measure) -> Reals:
        if measure.name not in self.known:
            self.known[measure.name] = measure.terms(self.strokes)
        return self.known[measure.name]

    def spent(self, budget: Budget) -> Reals:
        """In each pose, the share of its limit that the workshop's errors take."""
        return self._first_order.added(budget.tolerance, budget.clearance) / budget.limit

    @cached_property
    def _first_order(self) -> FirstOrder:
        return FirstOrder.of(self.strokes)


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

    def rough_excess(self, batch: Evaluation) -> Reals:
        """For ranking and settling. Of a budget, only the workshop's part: `Model.offsets` carries the design's."""
        return self.excess(batch) if self.budget is None else (peaks(batch.spent(self.budget)) - 1) / 2

    @property
    def tolerance(self) -> float:
        """The excess that rounding may leave where constraints pin a quantity from both sides."""
        may_be_pinned = self.equality or self.kind == "distance" or self.margin <= CLOSED_FORM_MARGIN
        return EQUALITY_TOLERANCE if may_be_pinned else 0.0
