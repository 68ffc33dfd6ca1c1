"""What a minimax solve sees of a batch of designs: smooth terms, and their Jacobian."""

from functools import partial

import numpy as np

from fourbar.arrays import Flags, Indices, Reals
from optimiser.search.model import genes
from optimiser.search.model.constraints import DEVIATION_POWER, SAMPLED_MARGIN, Constraint, Evaluation
from optimiser.search.model.formulation import Model
from optimiser.search.model.jacobian import linearise
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.seeds.members import parameter_genes, rebuilt
from problems.defaults import transmissions

_DIFFERENCE = 2e-8  # for forward differences: near the square root of the machine's epsilon
_FAR_INSIDE = 0.3  # in excess: more than a short solve uses up
_PARAMETER_UNIT = 0.3  # of a parameter's sampling range


class Programme:
    """A design is named by its index, and placed by how far each free gene has moved, in the gene's own unit.

    `shifts` has for each design a column for each constraint, and last for deviation: what to add to its excess.
    """

    objective_terms: int
    """How many come first, and are the objective's. This and the next two are known once it has been linearised."""
    of_equality: Flags
    """For each term. An equality is two terms, one for each sign."""
    margins: Reals

    def __init__(
        self, model: Model, rows: Reals, subproblems: Subproblems, samples: int, shifts: Reals, short: bool
    ) -> None:
        """A `short` solve leaves out the limits that every design starts far inside. Verifying still checks them."""
        self.model, self.subproblems, self.objective = model, subproblems, model.objectives[subproblems.primary]
        self._rows, self._samples, self._shifts = rows, samples, shifts
        self._short, self._watched = short, list(range(len(model.constraints)))
        self._free = model.free[~np.isin(model.free, model.layout.drifting_genes)]
        self._units = model.encoding.units(rows)[:, self._free]
        if model.parametric:  # An exact member of a family changes shape through its parameters alone.
            varies = np.array([np.isin(np.arange(model.width), parameter_genes(model, row)) for row in rows])
            columns = np.flatnonzero(varies.any(axis=0))
            self._free = np.append(self._free, columns)
            self._units = np.hstack([self._units, varies[:, columns] * _PARAMETER_UNIT])
        self.genes = len(self._free)

    def rows(self, which: Indices, moves: Reals) -> Reals:
        """`moves` is (design, gene), or several such one after another."""
        copies = len(moves) // len(which)
        rows = np.tile(self._rows[which], (copies, 1))
        rows[:, self._free] += moves * np.tile(self._units[which], (copies, 1))
        return rebuilt(self.model, rows) if self.model.parametric else rows

    def linearised(self, which: Indices, moves: Reals) -> tuple[Reals, Reals, Reals]:
        """The terms, as (design, term); their Jacobian, as (design, term, gene); and that of a `GaussNewton` cost.

        The objective's terms are in its own unit, with less better; the others are excesses, margins included.
        """
        values, jacobian = linearise(partial(self._probed, which), moves, np.arange(self.genes), _DIFFERENCE)
        count = len(self.margins)
        return values[:, :count], jacobian[:, :count], jacobian[:, count:]

    def _near(self, constraint: Constraint, batch: Evaluation) -> bool:
        """A limit on transmission always counts, as it keeps a linkage assembled."""
        may_wait = constraint.is_limit and constraint.name not in transmissions(self.model.problem)
        return not (may_wait and constraint.excess(batch).max() < -_FAR_INSIDE)

    def _probed(self, which: Indices, moves: Reals) -> Reals:
        """The terms, and then the residuals of any sum of squares. Arrays in here are (probe, design, term)."""
        model, subproblems, shifts = self.model, self.subproblems[which], self._shifts[which]
        batch = model.evaluate(self.rows(which, moves), self._samples, probed=len(which))

        def by_probe(terms: Reals) -> Reals:
            return terms.reshape(len(moves) // len(which), len(which), terms.shape[-1])

        ripple = model.errors.ripple(batch, len(which))

        def of_objective(index: int) -> Reals:
            measure = model.objectives[index].measure
            return measure.sign * (ripple if index == model.deviation_index else by_probe(batch.terms(measure)))

        own = of_objective(subproblems.primary)
        if (enough := self.objective.enough) is not None:
            least = self.objective.measure.sign * enough - SAMPLED_MARGIN * self.objective.scale(np.array(enough))
            own = np.concatenate([own, np.full((*own.shape[:2], 1), least)], axis=-1)
        limit = subproblems.max_deviation * (1 - DEVIATION_POWER * np.maximum(shifts[:, -1], 0.0))
        turn = np.abs(by_probe(batch.rows[:, [genes.HALF_TURN]]))
        turn_limits = (turn - model.layout.half_turns) * [-1, 1]
        # Each block is its terms, their margin, and whether they are of an equality.
        blocks = [(own, 0.0, False), (turn_limits, 0.0, False)]
        blocks.append(((ripple / limit[:, None] - 1) / DEVIATION_POWER, SAMPLED_MARGIN / DEVIATION_POWER, False))
        if self._short:
            self._short, self._watched = False, [n for n, it in enumerate(model.constraints) if self._near(it, batch)]
        for number in self._watched:
            constraint = model.constraints[number]
            excess = by_probe(constraint.excess(batch)) + shifts[:, number, None]
            if constraint.equality:
                blocks += [(excess, 0.0, True), (-excess, 0.0, True)]
            else:
                blocks.append((excess, constraint.margin, False))
        for index in np.flatnonzero(~np.isnan(self.subproblems.levels).all(axis=0)).tolist():
            objective, level = model.objectives[index], subproblems.levels[:, index, None]
            excess = (of_objective(index) - objective.measure.sign * level) / objective.scale(level)
            blocks.append((np.where(np.isnan(level), -1.0, excess), 0.0, False))
        parts, margins, equalities = zip(*blocks, strict=True)
        widths = [part.shape[-1] for part in parts]
        self.objective_terms, self.margins = widths[0], np.repeat(margins, widths)
        self.of_equality = np.repeat(equalities, widths)
        # A sum of squares bends, in cost, by the square of its Jacobian over itself; or over its limit, if it has room.
        squares = by_probe(model.errors.squares(batch.strokes))
        norm = np.linalg.norm(squares[0], axis=-1)
        if model.deviation.name == "rms_deviation" and subproblems.primary != model.deviation_index:
            norm = np.maximum(norm, subproblems.max_deviation)
        probed = np.concatenate([*parts, squares / (norm[:, None] * np.sqrt(DEVIATION_POWER))], axis=-1)
        probed[..., : len(self.margins)] += self.margins
        return probed.reshape(len(moves), -1)
