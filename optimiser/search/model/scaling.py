"""Objectives on one scale, on which 1 is worth as much as a stroke e times as long."""

from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Reals
from objectives import Measure
from objectives.measure import OF_A_LOAD
from objectives.sampling import COARSE_SAMPLES
from objectives.transmission import driven
from optimiser.results.objective import Objective
from optimiser.search.model import genes
from optimiser.search.model.constraints import DEVIATION_POWER, TRANSMISSION_SCALE
from optimiser.search.model.layout import Layout
from problems.defaults import transmissions
from problems.loading import effort

_NEVER_LINEAR = 1e-13  # as `linear_below`, for a measure whose differences count relatively at any size
_SURVEYED, _SURVEY_HALF_TURN = 64, 0.3  # random strokes, enough to learn a measure's order of magnitude
_OWN_SURVEYED = 512  # for a pipeline's own measure, as only those count that can make the motion


@dataclass(frozen=True)
class ScaledObjective(Objective):
    linear_below: float = _NEVER_LINEAR
    """Below this size, differences count in absolute rather than relative terms."""
    is_deviation: bool = False
    """Whether it is the size of the layout's errors, which the solvers treat apart from any other measure."""

    def scale(self, values: Reals) -> Reals:
        """The change near `values` that is worth 1."""
        return np.hypot(values, self.linear_below) * (DEVIATION_POWER if self.measure.logarithmic else 1)

    def cost(self, values: Reals) -> Reals:
        """Less is better, in steps of `scale`."""
        cost: Reals = self.measure.sign * np.arcsinh(self.saturated(values) / self.linear_below)
        return cost / DEVIATION_POWER if self.measure.logarithmic else cost


def scaled(measure: Measure, layout: Layout, whole_deviation: float) -> ScaledObjective:
    """One of the problem's objectives. For `whole_deviation`, see `Model`."""
    target = layout.problem.limits.get(measure.name)
    enough = None if target is None or target.enough is None else layout.frame.value_in(measure, target.enough)
    linear_below = _linear_below(measure, layout, whole_deviation)
    return ScaledObjective(measure, enough, linear_below, measure.name == layout.errors.deviation)


def _linear_below(measure: Measure, layout: Layout, whole_deviation: float) -> float:
    if measure.logarithmic or measure.name == "stroke":
        return _NEVER_LINEAR
    if effort(layout.problem) and measure.needs in OF_A_LOAD:  # Random linkages would say nothing of these.
        return _NEVER_LINEAR
    if measure.name in transmissions(layout.problem):
        return TRANSMISSION_SCALE
    if measure.needs == "limit":
        return (layout.frame.conditions.max_deviation or 0.0) / whole_deviation / 4
    # A tenth of what it comes to for ordinary linkages, whatever its unit.
    count, shape = _SURVEYED if measure.built_in else _OWN_SURVEYED, layout.encoding.shape_genes
    rows = np.zeros((count, layout.width))
    rows[:, shape] = np.random.default_rng(0).normal(size=(count, len(shape)))
    rows[:, genes.HALF_TURN] = _SURVEY_HALF_TURN
    with np.errstate(all="ignore"):
        sizes = np.abs(measure.value(strokes := layout.strokes(rows, COARSE_SAMPLES, None)))
        moves = measure.built_in | (driven(strokes).min(axis=-1) > 0)  # The rates of one that jams are boundless.
    sizes = sizes[np.isfinite(sizes) & (sizes > 0) & moves]
    return float(f"{np.median(sizes) / 10:.1e}") if len(sizes) else 1.0
