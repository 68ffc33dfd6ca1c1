"""The linkages round one design whose lengths are whole numbers of a grid's steps.

A lattice point is those numbers, in the order of `Problem.gridded`. Arrays of them are (point, length).
"""

import itertools

import numpy as np

from fourbar.arrays import Flags, Reals
from fourbar.topologies import FOUR_BAR, LINK_ENDS
from objectives.sampling import COARSE_SAMPLES
from optimiser.search.model import genes
from optimiser.search.model.encoding import Gridded
from optimiser.search.model.formulation import Model
from optimiser.search.model.jacobian import linearise
from optimiser.search.model.refit import own_settings
from problems.defaults import transmissions
from problems.targets import joined

_MOST_ENUMERATED = 6  # lengths, for which every neighbour is tried: each one more trebles their number
_REACH = 4  # steps scattered over, since a ridge seldom passes through the very nearest points
_MOST_RESCALING = 0.3  # of every length, on a grid so coarse that a step is much of a link
_PLACING_STEPS, _PLACING_SAMPLES = 3, 9  # a rough fit, for thousands of rows
_DIFFERENCE, _RCOND = 1e-7, 1e-5  # singular values below the second are the noise of the first
_EQUALITY_WEIGHT = 100  # in that fit, so that a fixed pivot outweighs the line
_OF_LENGTHS = {"size", "link_ratio", "level_size", "level_spacing", *LINK_ENDS}  # measures that nothing else changes


class Lattice:
    def __init__(self, model: Model, row: Reals) -> None:
        """The model has its lengths fixed, and `row` is the design."""
        assert isinstance(model.encoding, Gridded)
        self._model, self._row, self._encoding, self._step = model, row, model.encoding, model.grid or 0.0

    def coordinates(self, rows: Reals) -> Reals:
        """Their lengths in steps, whole or not."""
        scale = np.exp(rows[:, [genes.LOG_SIZE]]) / self._encoding.shape_size(rows)
        return np.asarray(self._encoding.dimensions(self._encoding.points(rows)) * scale / self._step)

    def around(self, centre: Reals, draws: int, rng: np.random.Generator) -> Reals:
        """The nearest points, and so many more at random."""
        # Changing every length in proportion keeps the line, so each draw starts from a slightly different scale.
        rescaling = min(_REACH / self._encoding.shortest_link(centre) / 4, _MOST_RESCALING)
        scattered = centre * (1 + rng.uniform(-1, 1, (draws, 1)) * rescaling)
        scattered += rng.normal(size=scattered.shape) * rng.uniform(0.2, _REACH / 2, (draws, 1))
        moves = list(itertools.product((0, -1, 1) if len(centre) <= _MOST_ENUMERATED else (0,), repeat=len(centre)))
        points = np.vstack([np.round(centre) + moves, np.round(scattered)])
        self._encoding.add_special_cases(points, centre, _REACH)
        return points

    def lengths(self, points: Reals) -> Reals:
        """Of the distinct linkages. A length that the problem fixes stays as it is, on the grid or not."""
        model, names, lengths = self._model, self._model.problem.gridded, points * self._step
        exact = {each.name: each.bound for each in model.constraints if each.equality}
        if refit := model.refit:
            own = zip(refit.settings, own_settings(refit, model.frame).tolist(), strict=True)
            exact |= {setting.name: value for setting, value in own if setting.held}
        given, space = {name: exact[name] for name in names if name in exact}, model.problem.space
        first, second = (region.point if region else None for region in (space.ground_a, space.ground_b))
        if first is not None and second is not None and "ground" in names:
            given["ground"] = abs(second - first) / model.frame.scale
        for group in joined(model.problem.equal):
            columns = [names.index(name) for name in group if name in names]
            lengths[:, columns] = next((given[name] for name in group if name in given), lengths[:, columns[:1]])
        for name, length in given.items():
            lengths[:, names.index(name)] = length
        return np.unique(self._encoding.tied(lengths), axis=0)

    def rows(self, lengths: Reals) -> tuple[Reals, Reals]:
        """Rows posed and placed as the design is, for those lengths that assemble and are allowed; and those."""
        points = self._encoding.assembled(lengths, self._encoding.points(self._row[None])[0])
        closes = np.isfinite(points).all(axis=-1)
        rows = np.tile(self._row, (closes.sum(), 1))
        self._encoding.set_points(rows, points[closes])
        rows[:, genes.LOG_SIZE] = np.log(self._encoding.size(points[closes]))
        if not len(rows) or not (allowed := self._allowed(rows)).any():
            return rows[:0], lengths[:0]
        return self._placed(rows[allowed]), lengths[closes][allowed]

    def _allowed(self, rows: Reals) -> Flags:
        """Once the lengths are fixed, nothing can mend a constraint on them alone, such as a crank's transmission."""
        model, topology = self._model, self._encoding.topology
        if topology.slides and model.conditions.drive != "crank" and model.problem.marked == topology:
            return np.ones(len(rows), bool)  # Its slides' travel counts in its size.
        batch = model.evaluate(rows, 3 if model.problem.marked == FOUR_BAR else COARSE_SAMPLES)
        angles = transmissions(model.problem) if model.conditions.drive == "crank" else ()
        decided = (each for each in model.constraints if each.name in {*_OF_LENGTHS, *model.problem.gridded, *angles})
        return np.asarray(np.all([each.excess(batch).max(axis=-1) <= each.tolerance for each in decided], axis=0))

    def _placed(self, rows: Reals) -> Reals:
        """Moved back on to the target and the pivots, by Gauss-Newton steps that all use the design's Jacobian."""
        model = self._model

        def bearings(trials: Reals) -> Reals:
            batch = model.evaluate(trials, _PLACING_SAMPLES)
            held = [each.excess(batch) * _EQUALITY_WEIGHT for each in model.constraints if each.equality]
            return np.asarray(np.nan_to_num(np.hstack([model.errors.bearings(batch.strokes), *held])))

        (wanted,), (jacobian,) = linearise(bearings, self._row[None], model.free, _DIFFERENCE)
        inverse = np.linalg.pinv(jacobian.T, rcond=_RCOND)
        for _ in range(_PLACING_STEPS):
            rows[:, model.free] -= (bearings(rows) - wanted) @ inverse
        return rows
