"""One linkage with its stroke and its verified figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from fourbar import GrashofType, Line, Linkage, Poses


@dataclass(frozen=True)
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

    @property
    def type(self) -> GrashofType:
        return self.linkage.type

    def poses(self, samples: int = 181) -> Poses:
        """The joints at even steps of the input over the stroke, both ends included."""
        return self.linkage.poses(np.linspace(0, self.input_turn, samples))
