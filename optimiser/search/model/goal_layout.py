"""Any goal but a line. A shape is placed by one joint at the start, and by its ground link's heading."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fourbar import triangles
from fourbar.arrays import Points, Reals, as_xy
from fourbar.kernel import GROUND, Machine
from objectives.as_built.measures import deviation_of
from objectives.goals import FromSlide, Goal
from objectives.sampling import COARSE_SAMPLES, nodes
from objectives.strokes import Strokes
from objectives.table import deviation_row, measures_for
from optimiser.search.model import genes
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.encoding import Encoding
from optimiser.search.model.frame import Frame
from optimiser.search.model.layout import Errors, Layout, as_reals
from problems import Problem

_MOST_TIMED = 16  # poses whose timing is free; more leave it little freedom, and each costs a gene
_LEAST_STEP = 1e-3  # of the stroke, from one pose to the next


class GoalErrors(Errors):
    """The output less its target at each site."""

    power = 0.5  # A larger linkage follows a given curve hardly better, so a small one that misses gets no credit.

    def __init__(self, problem: Problem, goal: Goal) -> None:
        measures, has_rms = measures_for(goal), "rms_deviation" in goal.measures
        rms_alone = has_rms and {"rms_deviation", "deviation"} & {*problem.objectives} == {"rms_deviation"}
        self.deviation, self.sensitivity = "rms_deviation" if rms_alone else problem.deviation, deviation_of
        self.steep = tuple(name for name in goal.measures if measures[name].logarithmic)
        self._has_squares = has_rms and "rms_deviation" in {*problem.objectives, *problem.limits}
        self._measure, self._targets = measures.get(self.deviation, deviation_row(goal)), len(goal)
        self._are_points = goal.has_place

    def of(self, strokes: Strokes) -> Points:
        return strokes.sites.errors

    def largest(self, errors: Reals) -> Reals:
        if not self._are_points:
            return super().largest(errors)
        squares = np.square(errors).reshape(len(errors), 2, -1).sum(axis=1)
        return np.asarray(np.sqrt(squares.mean(axis=-1) if self.deviation == "rms_deviation" else squares.max(axis=-1)))

    def ripple(self, batch: Evaluation, designs: int) -> Reals:
        terms = batch.terms(self._measure)
        return terms.reshape(-1, designs, terms.shape[-1])

    def squares(self, strokes: Strokes) -> Reals:
        if not self._has_squares:
            return super().squares(strokes)
        return np.asarray(as_reals(strokes.meeting.errors) / np.sqrt(self._targets))

    def bearings(self, strokes: Strokes) -> Reals:
        angles = strokes.meeting.angles
        return np.hstack([as_reals(self.of(strokes)), *([] if angles is None else [np.radians(angles)])])


class GoalLayout(Layout):
    """Its own genes, if poses leave their timing free, are the share of the stroke at which each inner one is taken."""

    def __init__(self, problem: Problem, frame: Frame, encoding: Encoding) -> None:
        super().__init__(problem, frame, encoding)
        goal = frame.conditions.goal
        self.goal, self.errors, self.sweep = goal, GoalErrors(problem, goal), goal.sweep
        self.has_cognates = goal.kind == "path"
        self._timed = goal.chooses_timing and len(goal) <= _MOST_TIMED
        self._anchor = "tracer" if goal.has_place else encoding.topology.columns[encoding.pivots[0]]
        self.width = encoding.width + (len(goal) - 2 if self._timed else 0)
        # A linkage that nothing places has ground_a at the origin, and its ground link along the x axis. So has
        # a slider-crank its guide, even under a load, which is then along the guide or across it as it is written.
        self._guide = None if (ground := encoding.topology.body(GROUND)).points[1:] else ground.slots[0]
        turnable = problem.load or problem.input_range or {"width", "height"} & problem.named or problem.own_measures
        self.half_turns = (0.0, 2 * np.pi) if goal.sweep else (genes.SHORTEST_HALF_TURN, np.pi)
        self.hold(
            [] if problem.is_placed else genes.PLACE if turnable and not self._guide else genes.PLACING,
            np.zeros(self.width),
        )

    def hold(self, unused: list[int], like: Reals) -> None:
        """These of the genes that place a shape are to stay as in that row, and the others are free."""
        self._unused, self._held = unused, like[unused]
        placing = (each for each in genes.PLACING if each not in unused)
        self.placing_genes = (*placing, *range(self.encoding.width, self.width))
        self.placing_genes += () if self.sweep else (genes.HALF_TURN,)

    def strokes(self, rows: Reals, samples: int, probed: int | None) -> Strokes:
        joints, turn = self.encoding.points(rows), 2 * rows[:, genes.HALF_TURN]
        turns, size = genes.turns(rows, samples), np.exp(rows[:, genes.LOG_SIZE])
        factor = (triangles.unit(rows[:, genes.HEADING]) * size / self.encoding.size(joints))[:, None]
        if isinstance(self.goal, FromSlide):  # Its stroke ends with the slider's travel, whatever the link's angle.
            start = self.encoding.move(joints, turns[:, :1]).at(0) * factor
            turn = self.goal.turns(Machine(self.encoding.topology, start, smooth=False), [0, -1])[:, -1]
            turns = turns[:, :1] + turn[:, None] * nodes(samples)
        moved = self.encoding.move(joints, turns)
        if self._guide and genes.HEADING in self._unused:
            factor = np.abs(factor) * np.conj(self._guide.direction(moved.tracks)[:, :1])
        shift = (rows[:, genes.PLACE] @ [1, 1j])[:, None] - factor * moved[self._anchor][:, :1]
        timing = None
        if self._timed:
            timing = np.column_stack([0 * turn, rows[:, self.encoding.width : self.width] * turn[:, None], turn])
        poses, each = moved.mapped(lambda track: track * factor + shift), np.ones(len(rows), complex)
        return Strokes(poses, turn, 0 * each, each, self.frame.conditions, probed, timing)

    def located(self, rows: Reals, joints: Points) -> Reals:
        first, second = joints[:, self.encoding.pivots].T
        rows[:, genes.LOG_SIZE] = np.log(self.encoding.shape_size(rows)[:, 0] * np.abs(second - first))
        rows[:, genes.PLACE] = as_xy(self.encoding.move(joints, genes.turns(rows, 2))[self._anchor][:, 0])
        return self.fitted(rows)

    def fitted(self, rows: Reals) -> Reals:
        rows, senses = rows.copy(), self.goal.senses
        rows[:, self._unused] = self._held
        half_turn = (
            np.radians(self.sweep) / 2 if self.sweep else np.abs(rows[:, genes.HALF_TURN]).clip(*self.half_turns)
        )
        rows[:, genes.HALF_TURN] = np.copysign(half_turn, rows[:, genes.HALF_TURN] if len(senses) > 1 else senses[0])
        if self._timed and len(rows):
            strokes = replace(self.strokes(rows, COARSE_SAMPLES, None), timing=None)
            rows[:, self.encoding.width : self.width] = strokes.meeting.turns[:, 1:-1] / strokes.turn[:, None]
        return rows

    def constraints(self) -> Iterator[Constraint]:
        if self._timed and len(self.goal) > 2:
            yield Constraint("order", "motion", _out_of_order)


def _out_of_order(batch: Evaluation) -> Reals:
    return np.asarray(_LEAST_STEP - np.diff(batch.strokes.meeting.turns) / batch.strokes.turn[:, None])
