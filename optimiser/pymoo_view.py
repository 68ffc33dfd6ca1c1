"""A problem as pymoo sees it, for running under any of its algorithms."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem as PymooBase
from pymoo.core.repair import Repair

from fourbar import InputError
from fourbar.arrays import Reals
from objectives import Measure
from objectives.sampling import FINE_SAMPLES
from optimiser.results.front import Front, NoDesignError
from optimiser.results.hiding import hidden_front
from optimiser.results.measuring import completed
from optimiser.search.model import genes
from optimiser.search.model.candidates import HOPELESS, Candidates
from optimiser.search.model.constraints import DEVIATION_POWER
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.pareto.selection import front_and_alternatives, select
from optimiser.search.plan import ROUGH, Deadline, Plan
from optimiser.search.settle import settle
from optimiser.search.tasks import Construction, Refinement, Seeding
from problems import ProblemError, read_problem
from problems.loading import check_new_designs
from problems.reading import Source

_JUNK = 1e9  # in place of a figure that is not finite, which would collapse pymoo's ranking
_EQUALITY_ROOM = 1e-3  # no general algorithm can hit an equality, so those get room that `front` takes away again
_WIDEST_RATIO = 50.0  # pymoo needs finite bounds, and these are wide enough to hold any useful linkage


class PymooProblem(PymooBase):  # type: ignore[misc]
    """`F` holds the objectives in the problem's units, negated where more is better. `G` is at most 0 when met.

    `F` and `G` come from 49 samples of the stroke. `front` turns any members into verified designs.
    """

    def __init__(self, problem: Source, *, measures: Iterable[Measure] = ()) -> None:
        checked = read_problem(problem, measures=tuple(measures))
        if not checked.search.refine:
            raise ProblemError("a PymooProblem varies the dimensions freely", "leave refine out", "search.refine")
        for slow in (each.name for each in checked.own_measures if each.budget):
            raise ProblemError(f"a PymooProblem would call {slow} for every member", "use solve instead", "measures")
        if checked.topologies[1:]:
            remedy = "name one four-bar or slider, or give a [linkage] whose bodies may vary"
            raise ProblemError("a PymooProblem has the variables of one topology", remedy, "mechanism")
        check_new_designs(checked.unhidden)
        self._model = model = Model.of(checked.unhidden)
        ratio = min(model.max_link_ratio, _WIDEST_RATIO)
        reach = np.zeros(model.width)
        reach[list(model.encoding.shape_genes)] = model.encoding.reach(ratio)
        reach[[genes.HALF_TURN, genes.LOG_SIZE, genes.OFFSET, genes.TILT]] = model.layout.half_turns[1], 4, 0.1, 0.2
        reach[[genes.START, genes.LINE_OFFSET, genes.LINE_ANGLE, genes.HEADING]] = 10, 10, 2 * np.pi, 4 * np.pi
        reach[model.encoding.width :] = 1  # shares of the stroke
        reach[model.struts.genes] = 20  # scales, or the logarithm of newtons
        super().__init__(
            n_var=len(model.free),
            n_obj=len(model.objectives),
            n_ieq_constr=len(model.constraints) + 1,
            xl=-reach[model.free],
            xu=reach[model.free],
        )

    def seeds(self, count: int = 100, seed: int = 1) -> Reals:
        """A first population from the closed-form constructions, to pass as `sampling`."""
        model, plan, none = self._model, Plan.of(self._model.problem), np.empty((0, self._model.width))
        built = Construction(model, plan, (seed,), Deadline())().built
        rows = none
        for number in range(math.ceil(2 * count / (plan.lanes * plan.places))):  # A lane may not fill its places.
            if len(rows) >= count:
                break
            found = Seeding(model, plan, (seed, number), Deadline(), none, none if built is None else built)().found
            rows = np.vstack([rows, found.rows]) if found else rows
        return self._members(np.resize(rows, (count if len(rows) else 0, model.width)))

    def repair(self, steps: int = 6) -> Any:
        """A pymoo `Repair` that slides offspring back on to the thin ridges where good designs lie."""
        return _Settling(steps)

    def front(self, members: ArrayLike) -> Front:
        """Refine and verify members, such as a result's `pop.get("X")`, and keep those that none dominates."""
        model = self._model
        plan, seed = Plan.of(model.problem), model.problem.search.seed
        with np.errstate(all="ignore"):
            given = Candidates.of(model, self._rows(members), FINE_SAMPLES)
            subproblems = Subproblems.at(model, given.values)
            found = settle(model, given.rows, subproblems, sum(plan.heats))
        hopeful = found.infeasibility < HOPELESS
        outcome = Refinement(model, plan, (seed,), Deadline(), found.rows[hopeful], subproblems[hopeful], ROUGH)()
        chosen = select([model], [solution for solution in outcome.solutions if solution])
        designs, alternatives = front_and_alternatives(model, completed(model.problem, chosen))
        front = hidden_front(Front(model.problem, designs, seed, alternatives))
        if not designs:
            raise NoDesignError(front)
        return front

    def _evaluate(self, members: Reals, out: dict[str, Reals], *_: Any, **__: Any) -> None:
        model = self._model
        with np.errstate(all="ignore"):
            batch = model.evaluate(self._rows(members), FINE_SAMPLES)
            deviation = batch.terms(model.deviation).max(axis=-1)
            crooked = np.log(deviation / model.max_deviation) / DEVIATION_POWER
            excesses = model.excesses(batch) - [_EQUALITY_ROOM if each.equality else 0 for each in model.constraints]
            values = model.values(batch)
        pairs = zip(model.objectives, values.T, strict=True)
        costs = [each.measure.sign * model.frame.unit_of(each.measure) * each.saturated(value) for each, value in pairs]
        for key, columns in (("F", costs), ("G", [excesses, crooked])):
            out[key] = np.nan_to_num(np.column_stack(columns), nan=_JUNK, posinf=_JUNK, neginf=_JUNK)

    def _settled(self, members: Reals, steps: int) -> Reals:
        model, rows = self._model, self._rows(members)
        with np.errstate(all="ignore"):
            subproblems = Subproblems.at(model, Candidates.of(model, rows).values)
            return self._members(settle(model, rows, subproblems, steps).rows)

    def _rows(self, members: ArrayLike) -> Reals:
        given = np.atleast_2d(np.asarray(members, float))
        if given.ndim != 2 or given.shape[1] != self.n_var:
            raise InputError(
                f'members must be rows of {self.n_var} numbers; pass result.pop.get("X"), '
                "as pymoo leaves result.X empty when nothing is feasible"
            )
        rows = np.zeros((len(given), self._model.width))
        rows[:, self._model.free], rows[:, genes.FAMILY] = given, self._model.origins.index("user")
        return rows

    def _members(self, rows: Reals) -> Reals:
        return np.nan_to_num(rows[:, self._model.free]).clip(self.xl, self.xu)


class _Settling(Repair):  # type: ignore[misc]
    def __init__(self, steps: int) -> None:
        super().__init__()
        self.steps = steps

    def _do(self, problem: PymooProblem, members: Reals, **_: Any) -> Reals:
        return problem._settled(members, self.steps)
