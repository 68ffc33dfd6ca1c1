"""A problem as the search sees it: which genes are free, what is demanded, and what is to be made better."""

import copy
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Literal, Self

import numpy as np

from fourbar import motion
from fourbar.arrays import Indices, Points, Reals
from fourbar.synthesis import FAMILIES
from objectives import MEASURES, Measure
from objectives.strokes import Strokes
from optimiser.search.model import genes
from optimiser.search.model.constraints import Demand, Trial, assembly, demands_of
from optimiser.search.model.frame import Frame
from problems import Problem

# Where a design comes from, if not from a construction.
OTHER_ORIGINS = ("existing", "user", "random")
COARSE_SAMPLES = 17
# Deviation grows as the sixth power of the stroke, which sets the rate of exchange between them.
DEVIATION_POWER = 6.0
_ANY_DEVIATION = 0.5


@dataclass(frozen=True)
class Goal:
    """One objective."""

    measure: Measure
    enough: float | None
    small: float
    """Below this size, differences count in absolute rather than relative terms."""

    @property
    def sign(self) -> int:
        """Makes less better."""
        return 1 if self.measure.better == "less" else -1

    def typical(self, values: Reals) -> Reals:
        """The change near `values` that is worth about as much as doubling the stroke."""
        worth: Reals = np.hypot(values, self.small) * (DEVIATION_POWER if self.measure.logarithmic else 1)
        return worth

    def credited(self, values: Reals) -> Reals:
        """No credit for going beyond enough."""
        return values if self.enough is None else self.sign * np.maximum(self.sign * values, self.sign * self.enough)

    def cost(self, values: Reals) -> Reals:
        """Less is better, in steps of `typical`."""
        cost: Reals = self.sign * np.arcsinh(self.credited(values) / self.small)
        return cost / DEVIATION_POWER if self.measure.logarithmic else cost

    def axis(self, values: Reals) -> Reals:
        """Less is better, on the scale along which a front is spread evenly."""
        credited = self.credited(values)
        return self.sign * (np.log(np.maximum(credited, 1e-300)) if self.measure.logarithmic else credited)

    def from_axis(self, places: Reals) -> Reals:
        return np.exp(self.sign * places) if self.measure.logarithmic else self.sign * places


class Model:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.frame = Frame.of(problem)
        self.conditions = self.frame.conditions
        self.measures = {name: self.frame.measure_in(measure) for name, measure in problem.measures.items()}
        self.origins = (*FAMILIES, *OTHER_ORIGINS)
        self.rigid = not problem.search.refine
        self.rounds_lengths = problem.build.round_to is not None
        self.width = genes.PARAMETERS + (max(len(f.parameters) for f in FAMILIES.values()) if self.rigid else 0)
        self.line_is_free = problem.is_placed and problem.line is None
        used = {*problem.objectives, *problem.limits}
        # Whether it matters which side of the line a linkage is on, and which way it faces.
        self.oriented = problem.is_placed or problem.load is not None or not used <= set(MEASURES)
        self.demands = demands_of(problem, self.frame, self.measures, self.rigid)
        self.free = self._free_genes("rigid" if self.rigid else "free")
        self.tolerance = self.frame.value_in(self.measures["deviation"], problem.limits["deviation"].max or 0.0)
        self.goals = self._goals()
        names = problem.objectives
        self.deviation_goal = names.index("deviation") if "deviation" in names else None
        # The objective that each refinement improves while it holds the others at chosen levels.
        by_preference = ("stroke", "size", *(name for name in names if not self.measures[name].logarithmic), *names)
        self.primary = names.index(next(name for name in by_preference if name in names))

    def with_lengths_fixed(self) -> Self:
        fixed = copy.copy(self)
        fixed.free = self._free_genes("fixed")
        return fixed

    def relaxing(self, names: Collection[str]) -> Self:
        """The problem of missing the named demands by as little as possible while meeting all the others."""
        relaxed = copy.copy(self)
        relaxed.demands = [demand for demand in self.demands if demand.name not in names]
        if "transmission" in names:
            relaxed.demands.append(assembly())
        relaxed.primary, relaxed.deviation_goal, relaxed.rounds_lengths = 0, None, False
        if "deviation" in names:
            relaxed.tolerance = max(self.tolerance, _ANY_DEVIATION)
        if set(names) == {"deviation"}:
            relaxed.goals, relaxed.deviation_goal = [Goal(self.measures["deviation"], self.tolerance, 1e-13)], 0
            return relaxed
        missed = [demand for demand in self.demands if demand.name in names]
        terms = partial(_shortfall, missed, self.tolerance if "deviation" in names else None)
        relaxed.goals = [Goal(Measure("shortfall", "1 + the worst excess", "ratio", "less", "max", terms), 1.0, 0.1)]
        return relaxed

    def trial(self, rows: Reals, samples: int = COARSE_SAMPLES) -> Trial:
        if self.line_is_free:
            direction = motion.unit(rows[:, genes.LINE_ANGLE])
        else:
            direction = np.full(len(rows), self.conditions.line.direction if self.conditions.line else 1 + 0j)
        origin = 1j * direction * rows[:, genes.LINE_OFFSET]
        turn = 2 * rows[:, genes.HALF_TURN]
        return Trial(rows, Strokes(genes.poses(rows, samples), turn, origin, direction, self.conditions))

    def values(self, trial: Trial) -> Reals:
        """The objectives, one column each."""
        return np.column_stack([goal.measure.worst(trial.terms(goal.measure)) for goal in self.goals])

    def axes(self, values: Reals) -> Reals:
        return np.column_stack([goal.axis(column) for goal, column in zip(self.goals, values.T, strict=True)])

    def excesses(self, trial: Trial) -> Reals:
        """The worst excess of each demand, one column each."""
        terms = ((demand, demand.excess(trial)) for demand in self.demands)
        return np.column_stack([(np.abs(each) if demand.equality else each).max(axis=-1) for demand, each in terms])

    def rows(self, joints: Points, middle: Reals, half_turn: Reals, origin: str | Indices) -> Reals:
        """Genes for linkages in this frame, whose strokes are centred `middle` radians from the given poses."""
        rows = np.zeros((len(joints), self.width))
        genes.set_shape(rows, joints)
        rows[:, genes.MIDDLE], rows[:, genes.HALF_TURN] = middle, half_turn
        rows[:, genes.CONTACTS] = middle[:, None]
        rows[:, genes.LOG_SIZE] = np.log(motion.size(motion.lengths(joints)))
        rows[:, genes.FAMILY] = self.origins.index(origin) if isinstance(origin, str) else origin
        first, last = motion.move(joints, genes.turns(rows, 2)).tracer.T
        if self.line_is_free:
            rows[:, genes.LINE_ANGLE] = np.angle(last - first)
            start = first * np.exp(-1j * rows[:, genes.LINE_ANGLE])
            rows[:, genes.START], rows[:, genes.LINE_OFFSET] = start.real, start.imag
        elif self.conditions.line is not None:
            first, last = self.conditions.line.local(first), self.conditions.line.local(last)
            rows[:, genes.START] = np.minimum(first.real, last.real)
            rows[:, genes.HALF_TURN] *= np.where(last.real < first.real, -1, 1)
        return rows if self.rigid else genes.recentred(rows)

    def _free_genes(self, shape: Literal["free", "rigid", "fixed"]) -> Indices:
        free = {
            "free": [*genes.SHAPE, genes.LOG_SIZE],
            "rigid": [genes.MIDDLE, genes.LOG_SIZE],
            "fixed": [genes.MIDDLE],
        }
        placing = [genes.START] * self.problem.is_placed + [genes.LINE_OFFSET, genes.LINE_ANGLE] * self.line_is_free
        return np.array(sorted([*free[shape], genes.HALF_TURN, genes.OFFSET, genes.TILT, *placing]))

    def _goals(self) -> list[Goal]:
        goals = []
        for name in self.problem.objectives:
            measure, target = self.measures[name], self.problem.limits.get(name)
            enough = None if target is None or target.enough is None else self.frame.value_in(measure, target.enough)
            goals.append(Goal(measure, enough, self._small(measure)))
        return goals

    def _small(self, measure: Measure) -> float:
        if measure.logarithmic or measure.name == "stroke":
            return 1e-13
        if measure.name == "transmission":
            return 30.0
        # A tenth of what it comes to for ordinary linkages, whatever its unit.
        rng = np.random.default_rng(0)
        rows = np.zeros((64, self.width))
        rows[:, genes.SHAPE], rows[:, genes.HALF_TURN] = rng.normal(size=(64, 6)), 0.3
        with np.errstate(all="ignore"):
            sizes = np.abs(measure.value(self.trial(rows).strokes))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        return float(f"{np.median(sizes) / 10:.1e}") if len(sizes) else 1.0


def _shortfall(demands: list[Demand], tolerance: float | None, strokes: Strokes) -> Reals:
    trial = Trial(np.empty((len(strokes.turn), 0)), strokes)
    terms = [sign * demand.excess(trial) for demand in demands for sign in ((1, -1) if demand.equality else (1,))]
    if tolerance is not None:
        ratio = trial.terms(MEASURES["deviation"]) / tolerance
        terms.append((np.arcsinh(ratio) - np.arcsinh(1)) / DEVIATION_POWER)
    return np.concatenate([1 + each for each in terms], axis=-1)
