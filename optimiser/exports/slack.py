"""How slack a pin is in its hole, unless the user gives the sizes of both."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Fit:
    clearance: float
    most: float = math.inf
    """As a share of the pin."""

    def for_pin(self, pin: float) -> float:
        return min(self.clearance, self.most * pin)

    def for_hole(self, hole: float) -> float:
        return self.clearance if math.isinf(self.most) else self.for_pin(hole / (1 + self.most))
