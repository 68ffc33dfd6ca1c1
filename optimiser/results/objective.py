"""A measure as an objective. The search and the choice of a design both compare designs through it."""

from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Reals
from objectives import Measure


@dataclass(frozen=True)
class Objective:
    measure: Measure
    enough: float | None

    def saturated(self, values: Reals) -> Reals:
        """No credit for going beyond enough."""
        sign = self.measure.sign
        return values if self.enough is None else sign * np.maximum(sign * values, sign * self.enough)

    def axis(self, values: Reals) -> Reals:
        """Less is better, on the scale along which a front is spread evenly."""
        values = self.saturated(values)
        return self.measure.sign * (np.log(np.maximum(values, 1e-300)) if self.measure.logarithmic else values)
