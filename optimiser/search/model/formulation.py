"""A problem as the search sees it: its free variables, constraints and objectives."""

import copy
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from fourbar import motion
from fourbar.arrays import Indices, Points, Reals
from fourbar.synthesis import FAMILIES
from objectives import Measure
from objectives.sampling import COARSE_SAMPLES
from objectives.strokes import Strokes
from optimiser.results.objective import Objective
from optimiser.search.model import genes
from optimiser.search.model.constraints import (
    DEVIATION_POWER,
    TRANSMISSION_SCALE,
    Constraint,
    Evaluation,
)
from optimiser.search.model.demands import assembly, constraints_of, holes_apart
from optimiser.search.model.frame import Frame
from optimiser.search.model.goal_layout import GoalLayout
from optimiser.search.model.layout import Layout, as_reals
from optimiser.search.model.line_layout import LineLayout
from problems import Problem
from problems.defaults import transmissions

# Where a design comes from, if not from a construction.
_OTHER_ORIGINS = ("existing", "user", "random", "circle-fit", "freudenstein")
_ANY_DEVIATION = 0.5  # of the scale: as good as no limit
_LEAST_ROOM = 0.1  # of a budget: what a design counts on, however much the workshop takes
_ANY_RATIO = 50.0  # wide enough for any useful linkage
_NEVER_LINEAR = 1e-13  # as `linear_below`, for a measure whose differences count relatively at any size
_SURVEYED, _SURVEY_HALF_TURN = 64, 0.3  # random strokes, enough to learn a measure's order of magnitude


@dataclass(frozen=True)
class ScaledObjective(Objective):
    """On a scale common to all objectives, on which 1 is worth as much as a stroke e times as long."""

    linear_below: float
    """Below this size, differences count in absolute rather than relative terms."""

    def scale(self, values: Reals) -> Reals:
        """The change near `values` that is worth 1."""
        return np.hypot(values, self.linear_below) * (DEVIATION_POWER if self.measure.logarithmic else 1)

    def cost(self, values: Reals) -> Reals:
        """Less is better, in steps of `scale`."""
        cost: Reals = self.measure.sign * np.arcsinh(self.saturated(values) / self.linear_below)
        return cost / DEVIATION_POWER if self.measure.logarithmic else cost


class Model:
    _ripple: Reals | float = 0.0  # the offsets that are aimed at

    def __init__(self, problem: Problem, scale: float | None = None) -> None:
        """Rows pass between the models of kindred problems only if they are given one `scale`."""
        self.problem = problem
        self.frame = Frame.of(problem, scale or problem.scale)
        self.layout: Layout = (GoalLayout if problem.goal else LineLayout)(problem, self.frame)
        self.width, self.limits = self.layout.width, problem.limits
        self.conditions = self.frame.conditions
        self.measures = {name: self.frame.measure_in(measure) for name, measure in problem.measures.items()}
        self.origins = (*FAMILIES, *_OTHER_ORIGINS)
        # Whether every shape must stay an exact member of its family, and so vary through its parameters alone.
        self.parametric = not problem.search.refine
        self.max_link_ratio = self.limits["link_ratio"].max or np.inf
        self.refit = problem.refit
        self.rounds_lengths = problem.build.round_to is not None
        self.used = {*problem.objectives, *self.limits}
        self.has_floors = self.layout.has_floors
        self.constraints = constraints_of(self.layout, self.measures)
        self.free = self.layout.free(
            (genes.MIDDLE, genes.LOG_SIZE) if self.parametric else (*self.layout.shape_genes, genes.LOG_SIZE)
        )
        self.deviation = self.measures[self.layout.deviation]
        self.max_deviation = self.frame.value_in(self.deviation, self.limits[self.deviation.name].max or 0.0)
        # A deviation that is about as large as the linkage: the scale, or a radian.
        self.whole_deviation = 1.0 if self.deviation.dimension == "length" else math.degrees(1)
        self.objectives = [self._objective(name) for name in problem.objectives]
        names = problem.objectives
        self.deviation_index = names.index(self.deviation.name) if self.deviation.name in names else None
        # The objective that each refinement improves while it holds the others at chosen levels.
        by_preference = ("stroke", "size", *(name for name in names if not self.measures[name].logarithmic), *names)
        self.primary = names.index(next(name for name in by_preference if name in names))

    @property
    def finest_deviation(self) -> float:
        """That any subproblem will ask for."""
        enough = None if self.deviation_index is None else self.objectives[self.deviation_index].enough
        return enough or self.max_deviation

    def with_lengths_fixed(self) -> Self:
        fixed = copy.copy(self)
        fixed.free, fixed.has_floors = self.layout.free((genes.MIDDLE,)), True
        return fixed

    def without_grid(self) -> Self:
        free = copy.copy(self)
        free.rounds_lengths = False
        return free

    def within(self, max_deviation: float) -> Self:
        """With that limit on deviation, no grid, and the primary as its only objective.

        A coarser limit makes strokes longer, and so a rocker's transmission worse. Its limit gives way in proportion.
        """
        given_up = 1 - min(self.max_deviation / max_deviation, 1) ** (1 / DEVIATION_POWER)
        angles = transmissions(self.problem)
        limits = {n: each for n, each in enumerate(self.constraints) if each.name in angles and each.kind == "min"}
        shifts = {index: -given_up * each.bound / each.scale for index, each in limits.items()}
        eased = self.shifting({} if self.conditions.drive == "crank" else shifts).without_grid()
        eased.max_deviation, eased.objectives = max_deviation, [self.objectives[self.primary]]
        eased.primary, eased.deviation_index = 0, None
        return eased

    def shifting(self, shifts: Mapping[int, float]) -> Self:
        """With so much added to the excess of each of these constraints, by index."""
        shifted = copy.copy(self)
        shifted.constraints = list(self.constraints)
        for index, shift in shifts.items():
            given = self.constraints[index]
            shifted.constraints[index] = replace(given, excess=partial(_shifted, given.excess, shift))
        return shifted

    def minimising(self, measure: Measure) -> Self:
        """With that in place of its objectives."""
        copied = copy.copy(self)
        copied.objectives = [ScaledObjective(replace(measure, better="less"), None, _NEVER_LINEAR)]
        copied.primary, copied.deviation_index = 0, None
        return copied

    def imitating(self, row: Reals) -> Self:
        """The problem of drawing the same ripple as `row`, on coarse samples, in place of meeting any budget."""
        ripple = self.layout.errors(self.evaluate(row[None]).strokes)
        copied = self.minimising(replace(self.deviation, name="misfit", terms=partial(_misfit, self.layout, ripple)))
        copied.constraints = [constraint for constraint in self.constraints if constraint.budget is None]
        copied._ripple, copied.deviation_index = ripple, 0
        return copied

    def relaxing(self, names: Collection[str], idle: Collection[str] = ()) -> Self:
        """The problem of missing the named constraints by as little as possible while meeting all the others.

        Those of them that are `idle` may be missed by any amount, unless they are all that is named.
        """
        relaxed = copy.copy(self)
        relaxed.constraints = [constraint for constraint in self.constraints if constraint.name not in names]
        relaxed.constraints += [assembly(name) for name in transmissions(self.problem) if name in names]
        if self.problem.level and "level_spacing" in names:
            relaxed.constraints.append(holes_apart())
        if "link_ratio" in names:
            relaxed.max_link_ratio = max(self.max_link_ratio, _ANY_RATIO)
        relaxed.primary, relaxed.deviation_index, relaxed.rounds_lengths = 0, None, False
        if self.deviation.name in names:
            relaxed.max_deviation = max(self.max_deviation, _ANY_DEVIATION * self.whole_deviation)
        names = set(names) - set(idle) or names
        if set(names) == {self.deviation.name}:
            relaxed.objectives = [ScaledObjective(self.deviation, self.max_deviation, _NEVER_LINEAR)]
            relaxed.deviation_index = 0
            return relaxed
        missed = [constraint for constraint in self.constraints if constraint.name in names]
        terms = partial(
            _violation, missed, self.deviation, self.max_deviation if self.deviation.name in names else None
        )
        worst = Measure("violation", "1 + the worst excess", "ratio", "less", "max", terms)
        relaxed.objectives = [ScaledObjective(worst, enough=1.0, linear_below=0.1)]
        return relaxed

    def evaluate(self, rows: Reals, samples: int = COARSE_SAMPLES, probed: int | None = None) -> Evaluation:
        return Evaluation(rows, self.layout.strokes(rows, samples, probed))

    def values(self, batch: Evaluation) -> Reals:
        """The objectives, one column each."""
        return np.column_stack([each.measure.worst(batch.terms(each.measure)) for each in self.objectives])

    def axes(self, values: Reals) -> Reals:
        return np.column_stack([each.axis(column) for each, column in zip(self.objectives, values.T, strict=True)])

    def excesses(self, batch: Evaluation, rough: bool = False) -> Reals:
        """The worst excess of each constraint, one column each."""
        terms = ((each, (each.rough_excess if rough else each.excess)(batch)) for each in self.constraints)
        worst = np.column_stack([(np.abs(found) if each.equality else found).max(axis=-1) for each, found in terms])
        steep = [index for index, each in enumerate(self.constraints) if each.steep and rough]
        worst[:, steep] = np.log1p(DEVIATION_POWER * np.maximum(worst[:, steep], 0)) / DEVIATION_POWER
        return worst

    def offsets(self, batch: Evaluation) -> Reals:
        """The layout's errors, magnified where the workshop's errors leave less room than `max_deviation`.

        A limit on the built linkage thus ranks and settles as a finer limit on deviation does, by the sixth-power law.
        """
        room: Reals | float = self.max_deviation
        for budget in filter(None, (each.budget for each in self.constraints)):
            room = np.minimum(room, budget.limit * np.maximum(1 - batch.spent(budget), _LEAST_ROOM))
        return as_reals((self.layout.errors(batch.strokes) - self._ripple) * (self.max_deviation / room))

    def deviation_excess(self, deviation: Reals) -> Reals:
        """The limit on deviation is not among `constraints`, because each subproblem may tighten it."""
        return (deviation / self.max_deviation - 1) / DEVIATION_POWER

    def descriptors(self, rows: Reals) -> Reals:
        """For niching: they differ between basins, but little along the front within one."""
        joints = self.layout.shape(genes.recentred(rows))
        lengths = motion.lengths(joints)
        # Which way the two cranks point tells apart the poses of one set of lengths.
        ends = joints[:, [1, 2]] - joints[:, [0, 3]]
        coupler = joints[:, 2:3] - joints[:, 1:2]
        facing = np.cos(np.angle(np.column_stack([ends, ends[:, 0]]) / np.column_stack([coupler, coupler, ends[:, 1]])))
        way = [motion.branch(joints), np.sign(rows[:, genes.HALF_TURN])] if self.layout.oriented else []
        return np.column_stack([lengths / motion.size(lengths)[:, None], facing / 2, *way])

    def rows(self, joints: Points, middle: Reals, half_turn: Reals, origin: str | Indices) -> Reals:
        """Genes for linkages in this frame, whose strokes are centred `middle` radians from the given poses."""
        rows = np.zeros((len(joints), self.width))
        genes.set_shape(rows, joints)
        rows[:, genes.MIDDLE], rows[:, genes.HALF_TURN] = middle, half_turn
        rows[:, genes.CONTACTS] = middle[:, None]
        rows[:, genes.LOG_SIZE] = np.log(motion.size_of(joints))
        rows[:, genes.FAMILY] = self.origins.index(origin) if isinstance(origin, str) else origin
        rows = self.layout.located(rows, joints)
        return rows if self.parametric else genes.recentred(rows)

    def _objective(self, name: str) -> ScaledObjective:
        measure, target = self.measures[name], self.limits.get(name)
        enough = None if target is None or target.enough is None else self.frame.value_in(measure, target.enough)
        return ScaledObjective(measure, enough, self._linear_below(measure))

    def _linear_below(self, measure: Measure) -> float:
        if measure.logarithmic or measure.name == "stroke":
            return _NEVER_LINEAR
        if measure.name in transmissions(self.problem):
            return TRANSMISSION_SCALE
        if measure.needs == "limit":
            return (self.conditions.max_deviation or 0.0) / self.whole_deviation / 4
        # A tenth of what it comes to for ordinary linkages, whatever its unit.
        rng = np.random.default_rng(0)
        rows = np.zeros((_SURVEYED, self.width))
        rows[:, genes.SHAPE], rows[:, genes.HALF_TURN] = rng.normal(size=(_SURVEYED, 6)), _SURVEY_HALF_TURN
        with np.errstate(all="ignore"):
            sizes = np.abs(measure.value(self.evaluate(rows).strokes))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        return float(f"{np.median(sizes) / 10:.1e}") if len(sizes) else 1.0


def _shifted(excess: Callable[[Evaluation], Reals], shift: float, batch: Evaluation) -> Reals:
    return excess(batch) + shift


def _misfit(layout: Layout, ripple: Reals, strokes: Strokes) -> Reals:
    return np.asarray(np.abs(layout.errors(strokes) - ripple))


def _violation(
    constraints: list[Constraint], deviation: Measure, max_deviation: float | None, strokes: Strokes
) -> Reals:
    batch = Evaluation(np.empty((len(strokes.turn), 0)), strokes)
    # A budget's excess is scaled as deviation's is. Here each demand is missed by a share of itself.
    excesses = [each.excess(batch) * (DEVIATION_POWER if each.budget or each.steep else 1) for each in constraints]
    terms = [*excesses, *(-excess for each, excess in zip(constraints, excesses, strict=True) if each.equality)]
    if max_deviation is not None:
        ratio = batch.terms(deviation) / max_deviation
        terms.append((np.arcsinh(ratio) - np.arcsinh(1)) / DEVIATION_POWER)
    return np.concatenate([1 + each for each in terms], axis=-1)
