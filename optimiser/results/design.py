"""One linkage with its stroke and its verified figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fourbar import GrashofType, Line, Linkage, Poses


@dataclass(frozen=True, repr=False)
class Design:
    """`linkage` is posed at the start of the stroke, and its input turns by `input_turn` degrees to the end."""

    id: int
    family: str
    """The family of the seed that it descends from."""
    linkage: Linkage
    input_turn: float
    line: Line
    """The line that deviation is measured from, pointing along the stroke."""
    measures: Mapping[str, float]
    """Every measure that applies, the six lengths included, in the problem's unit and in degrees."""
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    """With `refine = false`, the parameters from which its family constructs it."""
    unit: str = "mm"
    max_deviation: float | None = None
    """Of a recommended design: the limit on deviation that it was designed to, and that its allowance is for."""

    @property
    def type(self) -> GrashofType:
        return self.linkage.type

    @property
    def is_crank(self) -> bool:
        """Whether it was measured as a crank."""
        return "lift" in self.measures

    def poses(self, samples: int = 181) -> Poses:
        """The joints at even steps of the input over the stroke, both ends included."""
        return self.linkage.poses(np.linspace(0, self.input_turn, samples))

    def __repr__(self) -> str:
        stroke, deviation, transmission = (self.measures[name] for name in ("stroke", "deviation", "transmission"))
        return (
            f"<Design {self.id}: {self.family} {self.type}; stroke {stroke:.4g} {self.unit}, "
            f"deviation {deviation:.4g} {self.unit}, transmission {transmission:.4g} degrees>"
        )

    def _repr_html_(self) -> str:
        from optimiser.report.notebook import design_html

        return design_html(self)
