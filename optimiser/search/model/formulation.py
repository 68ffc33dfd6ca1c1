"""A problem as the search sees it: its free variables, constraints and objectives.

    minimise    objectives(x), each the worst of its smooth terms
    subject to  deviation(x) <= max_deviation
                excess(x) <= 0, or = 0, for each of the constraints

where x is the `free` genes of a row. An `Encoding` makes a row a shape, a `Layout` makes that a stroke, and `Struts`
gives it any spring or actuator that is sought.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fourbar.arrays import Indices, Points, Reals
from fourbar.synthesis.table import FAMILIES, MACHINES
from fourbar.topologies import FOUR_BAR
from objectives import Measure
from objectives.goals import LINE
from objectives.sampling import COARSE_SAMPLES
from objectives.table import deviation_row
from optimiser.search.model import genes
from optimiser.search.model.any_linkage import AnyLinkage
from optimiser.search.model.constraints import DEVIATION_POWER, Constraint, Evaluation
from optimiser.search.model.demands import constraints_of
from optimiser.search.model.dwell_six_bar import DwellSixBar
from optimiser.search.model.encoding import Encoding
from optimiser.search.model.four_bar import FourBar
from optimiser.search.model.frame import Frame
from optimiser.search.model.goal_layout import GoalLayout
from optimiser.search.model.held import Held, HeldLayout
from optimiser.search.model.layout import Layout, as_reals
from optimiser.search.model.line_layout import LineLayout
from optimiser.search.model.scaling import ScaledObjective, scaled
from optimiser.search.model.struts import Struts
from problems import Problem, Target

# Where a design comes from, if not from a construction.
_OTHER_ORIGINS = ("existing", "user", "random", "circle-fit", "freudenstein", "four-bar")
_NO_LIMIT = 1e3  # times the linkage: the limit on the deviation of one that is held, or follows nothing
_LEAST_ROOM = 0.1  # of a budget: what a design counts on, however much the workshop takes


@dataclass(eq=False)
class Model:
    """Make one with `of`, and a variant with `dataclasses.replace`. Figures are in the units of its `frame`."""

    encoding: Encoding
    layout: Layout
    struts: Struts
    measures: dict[str, Measure]
    objectives: list[ScaledObjective]
    constraints: list[Constraint]
    max_deviation: float
    whole_deviation: float
    """One that is about as large as the linkage: the scale, or a radian."""
    max_link_ratio: float
    """For seeds and mutations to keep to. The limit itself is among `constraints`."""
    grid: float | None
    """The step to which lengths are rounded."""
    lengths_fixed: bool = False
    """Whether only the stroke and the placing may vary."""
    struts_only: bool = False
    """Whether only the struts may."""
    aimed_errors: Points | float = 0.0
    """What the layout's errors are to be brought to."""

    @classmethod
    def of(cls, problem: Problem, scale: float | None = None) -> Self:
        """Rows pass between models only if they have one `scale` and one encoding."""
        frame, limits = Frame.of(problem, scale or problem.scale), problem.limits
        held = problem.holds_linkage
        encoding = _encoding(problem)
        layout = (HeldLayout if held else LineLayout if problem.goal == LINE else GoalLayout)(problem, frame, encoding)
        struts = Struts(problem, frame, layout.width)
        measures = {name: frame.measure_in(measure) for name, measure in problem.measures.items()}
        deviation = measures.get(layout.errors.deviation, deviation_row(problem.goal))
        whole_deviation = 1.0 if deviation.dimension == "length" else math.degrees(1)
        most = limits.get(deviation.name, Target()).max
        return cls(
            encoding,
            layout,
            struts,
            measures,
            objectives=[scaled(measures[name], layout, whole_deviation) for name in problem.objectives],
            constraints=[*constraints_of(layout, measures), *struts.constraints(frame.conditions.load)],
            max_deviation=frame.value_in(deviation, most) if most else _NO_LIMIT * whole_deviation,
            whole_deviation=whole_deviation,
            max_link_ratio=limits.get("link_ratio", Target()).max or np.inf,
            grid=problem.build.round_to and problem.build.round_to / frame.scale,
        )

    def __post_init__(self) -> None:
        layout, problem = self.layout, self.layout.problem
        self.problem, self.limits, self.refit = problem, problem.limits, problem.refit
        self.frame, self.conditions = layout.frame, layout.frame.conditions
        self.width, self.errors = self.struts.width, layout.errors
        self.deviation = self.measures.get(layout.errors.deviation, deviation_row(self.conditions.goal))
        self.origins = (*FAMILIES, *_OTHER_ORIGINS, *MACHINES)
        # Whether every shape must stay an exact member of its family, and so vary through its parameters alone.
        self.parametric = not (problem.search.refine or self.struts_only)
        # A shape that stays as it is may still take its stroke from another part of its curve.
        fixed = self.parametric or self.lengths_fixed
        shape = (genes.MIDDLE, *self.encoding.ungridded_genes) if fixed else self.encoding.free_genes
        size = () if self.lengths_fixed else layout.sizing_genes
        own = () if self.struts_only else (*shape, *sorted([*size, *layout.placing_genes]))
        self.free = np.array([*own, *self.struts.genes])
        self.deviation_index = next((n for n, each in enumerate(self.objectives) if each.is_deviation), None)
        # The objective that each refinement improves while it holds the others at chosen levels.
        named = [each.measure for each in self.objectives]
        self.primary = named.index(min(named, key=lambda it: (it.name != "stroke", it.name != "size", it.logarithmic)))

    @property
    def finest_deviation(self) -> float:
        """That any subproblem will ask for."""
        enough = None if self.deviation_index is None else self.objectives[self.deviation_index].enough
        return enough or self.max_deviation

    def without_grid(self) -> Self:
        """Itself if it has none, since a search keeps only the designs that were found under its very own model."""
        return replace(self, grid=None) if self.grid else self

    def range_of(self, name: str) -> tuple[float, float]:
        """The least and the most that the constraints allow of a measure."""
        bounds = [each for each in self.constraints if each.name == name]
        least = max((each.bound for each in bounds if each.kind != "max"), default=-np.inf)
        return least, min((each.bound for each in bounds if each.kind != "min"), default=np.inf)

    def evaluate(self, rows: Reals, samples: int = COARSE_SAMPLES, probed: int | None = None) -> Evaluation:
        """If only the first rows are designs, and the rest are probes for a Jacobian, `probed` counts the designs."""
        return Evaluation(rows, self.struts.on(self.layout.strokes(rows, samples, probed), rows))

    def values(self, batch: Evaluation) -> Reals:
        """The objectives, one column each."""
        return np.column_stack([each.measure.worst(batch.terms(each.measure)) for each in self.objectives])

    def axes(self, values: Reals) -> Reals:
        """Those values as the axes of a front, on which less is better."""
        return np.column_stack([each.axis(column) for each, column in zip(self.objectives, values.T, strict=True)])

    def excesses(self, batch: Evaluation, rough: bool = False) -> Reals:
        """The worst excess of each constraint, one column each; for `rough`, see `Constraint.rough_excess`."""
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
        return as_reals((self.errors.of(batch.strokes) - self.aimed_errors) * (self.max_deviation / room))

    def deviation_excess(self, deviation: Reals) -> Reals:
        """The limit on deviation is not among `constraints`, because each subproblem may tighten it."""
        return (deviation / self.max_deviation - 1) / DEVIATION_POWER

    def descriptors(self, rows: Reals) -> Reals:
        return np.hstack([self.encoding.descriptors(rows, self.layout.oriented), self.struts.descriptors(rows)])

    def rows(self, joints: Points, middle: Reals, half_turn: Reals, origin: str | Indices) -> Reals:
        """Genes for linkages in this frame, whose strokes are centred `middle` radians from the given poses."""
        rows = np.zeros((len(joints), self.width))
        self.encoding.set_points(rows, joints)
        rows[:, genes.MIDDLE], rows[:, genes.HALF_TURN] = middle, half_turn
        rows[:, genes.CONTACTS] = middle[:, None]
        rows[:, genes.LOG_SIZE] = np.log(self.encoding.size(joints))
        rows[:, genes.FAMILY] = self.origins.index(origin) if isinstance(origin, str) else origin
        rows = self.layout.located(rows, joints)
        return rows if self.parametric else self.encoding.recentred(rows)


def _encoding(problem: Problem) -> Encoding:
    if problem.holds_linkage:
        return Held(problem)
    if problem.marked != FOUR_BAR:
        return AnyLinkage(problem)
    return DwellSixBar(problem) if problem.dwell else FourBar(problem)
