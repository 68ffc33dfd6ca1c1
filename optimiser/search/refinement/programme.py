"""What a minimax solve sees of a batch of designs: smooth terms, and their slopes by finite differences."""

from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Flags, Indices, Reals
from optimiser.search.model import genes
from optimiser.search.model.constraints import DEVIATION_POWER, SAMPLED_MARGIN
from optimiser.search.model.formulation import Model
from optimiser.search.model.subproblems import Subproblems
from optimiser.search.seeds.members import parameter_genes, rebuilt
from optimiser.search.settle import gene_units

_DIFFERENCE = 2e-8  # for forward differences: near the square root of the machine's epsilon
_PARAMETER_UNIT = 0.3  # of a parameter's sampling range


@dataclass(frozen=True)
class Terms:
    """What each term is. An equality is two terms, one for each sign."""

    of_objective: Flags
    of_equality: Flags
    margins: Reals


class Programme:
    """A design is named by its index, and placed by how far each free gene has moved, in the gene's own unit.

    `shifts` has for each design a column for each constraint, and last for deviation: what to add to its excess.
    """

    kinds: Terms

    def __init__(self, model: Model, rows: Reals, subproblems: Subproblems, samples: int, shifts: Reals) -> None:
        self.model, self.subproblems, self.objective = model, subproblems, model.objectives[subproblems.primary]
        self._rows, self._samples, self._shifts = rows, samples, shifts
        kept = ~np.isin(model.free, model.layout.drifting_genes)
        self._free, self._units = model.free[kept], gene_units(model, rows)[:, kept]
        if model.parametric:  # An exact member of a family changes shape through its parameters alone.
            varies = np.array([np.isin(np.arange(model.width), parameter_genes(model, row)) for row in rows])
            columns = np.flatnonzero(varies.any(axis=0))
            self._free = np.append(self._free, columns)
            self._units = np.hstack([self._units, varies[:, columns] * _PARAMETER_UNIT])
        self.genes = len(self._free)

    def rows(self, which: Indices, moves: Reals) -> Reals:
        """`moves` may have a first axis of probes, which is then joined to that of the designs."""
        rows = np.tile(self._rows[which], (*moves.shape[:-2], 1, 1))
        rows[..., self._free] += moves * self._units[which]
        rows = rows.reshape(-1, rows.shape[-1])
        return rebuilt(self.model, rows) if self.model.parametric else rows

    def linearised(self, which: Indices, moves: Reals) -> tuple[Reals, Reals, Reals]:
        """The terms; their slopes by design, term and gene; and the `Bowl.slopes` of any sum of squares among them.

        The objective's terms are in its own unit, with less better; the others are excesses, margins included.
        """
        probed, squares = self._probed(which, moves + np.eye(self.genes + 1, self.genes, -1)[:, None] * _DIFFERENCE)
        # A sum of squares bends, in cost, by the square of its slopes over itself; or over its limit, if it has room.
        bounded = self.model.layout.squared and self.subproblems.primary != self.model.deviation_index
        norm = np.maximum(np.linalg.norm(squares[0], axis=-1), bounded * self.subproblems.max_deviation[which])
        return probed[0], _slopes(probed), _slopes(squares / (norm[:, None] * np.sqrt(DEVIATION_POWER)))

    def _probed(self, which: Indices, moves: Reals) -> tuple[Reals, Reals]:
        model, subproblems, shifts = self.model, self.subproblems[which], self._shifts[which]
        batch = model.evaluate(self.rows(which, moves), self._samples, probed=len(which))

        def by_probe(terms: Reals) -> Reals:
            return terms.reshape(*moves.shape[:2], terms.shape[-1])

        ripple = model.layout.ripple(batch, len(which))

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
        for constraint, shift in zip(model.constraints, shifts.T, strict=False):
            excess = by_probe(constraint.excess(batch)) + shift[:, None]
            if constraint.equality:
                blocks += [(excess, 0.0, True), (-excess, 0.0, True)]
            else:
                blocks.append((excess, constraint.margin, False))
        for index in np.flatnonzero(~np.isnan(self.subproblems.levels).all(axis=0)).tolist():
            objective, level = model.objectives[index], subproblems.levels[:, index, None]
            excess = (of_objective(index) - objective.measure.sign * level) / objective.scale(level)
            blocks.append((np.where(np.isnan(level), -1.0, excess), 0.0, False))
        parts, margins, equalities = zip(*blocks, strict=True)
        if not hasattr(self, "kinds"):
            widths = [part.shape[-1] for part in parts]
            flags = np.arange(sum(widths)) < widths[0], np.repeat(equalities, widths)
            self.kinds = Terms(*flags, np.repeat(margins, widths))
        return np.concatenate(parts, axis=-1) + self.kinds.margins, by_probe(model.layout.squares(batch.strokes))


def _slopes(probed: Reals) -> Reals:
    slopes = (probed[1:] - probed[0]).transpose(1, 2, 0) / _DIFFERENCE
    return np.where(np.isfinite(slopes), slopes, 0.0)
