"""A path, poses or a function. A shape is placed by one joint at the start, and by its ground link's heading."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fourbar import Poses, motion
from fourbar.arrays import Points, Reals, as_xy
from objectives.following_as_built import FirstOrder
from objectives.goals import PathGoal, PlacesGoal, PosesGoal
from objectives.sampling import COARSE_SAMPLES
from objectives.strokes import Strokes
from objectives.table import measures_for
from optimiser.search.model import genes
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.frame import Frame
from optimiser.search.model.layout import Layout, as_reals
from problems import Problem

_MOST_TIMED = 16  # poses whose timing is free; more leave it little freedom, and each costs a gene
_LEAST_STEP = 1e-3  # of the stroke, from one pose to the next


class GoalLayout(Layout):
    power = 0.5  # A larger linkage follows a given curve hardly better, so a small one that misses gets no credit.

    def __init__(self, problem: Problem, frame: Frame) -> None:
        super().__init__(problem, frame)
        goal = frame.conditions.goal
        assert goal is not None
        self.goal, self.sensitivity, self.sweep = goal, FirstOrder, goal.sweep
        self.steep = tuple(name for name in goal.measures if measures_for(goal)[name].logarithmic)
        self.has_cognates = isinstance(goal, PathGoal)
        self.squared = self.has_cognates and {"rms_deviation", "deviation"} & {*problem.objectives} == {"rms_deviation"}
        self.deviation = "rms_deviation" if self.squared else problem.deviation
        self._has_squares = self.has_cognates and "rms_deviation" in {*problem.objectives, *problem.limits}
        self._measure = measures_for(goal)[self.deviation]
        self._chooses_timing = isinstance(goal, PosesGoal) and not goal.input_turns
        self._timed = self._chooses_timing and len(goal) <= _MOST_TIMED
        self.width = genes.TIMING + (len(goal) - 2 if self._timed else 0)
        self._on_pin, self._anchor = problem.traces_nothing, 4 if isinstance(goal, PlacesGoal) else 0
        self.shape_genes = genes.SHAPE[:4] if self._on_pin else genes.SHAPE
        # A function that nothing places has ground_a at the origin, and its ground link along the x axis.
        turnable = problem.is_placed or problem.load or problem.input_range or {"width", "height"} & problem.named
        placing = [*genes.PLACE] * problem.is_placed + [genes.HEADING] * bool(turnable or problem.own_measures)
        self._unused = [each for each in (*genes.PLACE, genes.HEADING) if each not in placing]
        self.placing_genes = (*placing, *[genes.HALF_TURN] * (goal.sweep is None), *range(genes.TIMING, self.width))
        self.half_turns = genes.SHORTEST_HALF_TURN * (goal.sweep is None), np.pi * (1 if goal.sweep is None else 2)

    def shape(self, rows: Reals) -> Points:
        joints = genes.shape(rows)
        if self._on_pin:
            joints[:, 4] = joints[:, 2]
        return joints

    def strokes(self, rows: Reals, samples: int, probed: int | None) -> Strokes:
        joints, turn = self.shape(rows), 2 * rows[:, genes.HALF_TURN]
        moved = motion.move(joints, genes.turns(rows, samples))
        factor = (motion.unit(rows[:, genes.HEADING]) * np.exp(rows[:, genes.LOG_SIZE]) / motion.size_of(joints))[
            :, None
        ]
        shift = (rows[:, genes.PLACE] @ [1, 1j])[:, None] - factor * moved[self._anchor][:, :1]
        timing = None
        if self._timed:
            timing = np.column_stack([0 * turn, rows[:, genes.TIMING :] * turn[:, None], turn])
        poses, each = Poses(*(joint * factor + shift for joint in moved)), np.ones(len(rows), complex)
        return Strokes(poses, turn, 0 * each, each, self.frame.conditions, probed, timing)

    def located(self, rows: Reals, joints: Points) -> Reals:
        rows[:, genes.LOG_SIZE] = np.log(motion.size_of(self.shape(rows)) * np.abs(joints[:, 3] - joints[:, 0]))
        rows[:, genes.PLACE] = as_xy(motion.move(joints, genes.turns(rows, 2))[self._anchor][:, 0])
        return self.fitted(rows)

    def fitted(self, rows: Reals) -> Reals:
        rows, senses = rows.copy(), self.goal.senses
        rows[:, self._unused] = 0
        half_turn = (
            np.radians(self.sweep) / 2 if self.sweep else np.abs(rows[:, genes.HALF_TURN]).clip(*self.half_turns)
        )
        rows[:, genes.HALF_TURN] = np.copysign(half_turn, rows[:, genes.HALF_TURN] if len(senses) > 1 else senses[0])
        if self._timed and len(rows):
            strokes = replace(self.strokes(rows, COARSE_SAMPLES, None), timing=None)
            rows[:, genes.TIMING :] = strokes.meeting.turns[:, 1:-1] / strokes.turn[:, None]
        return rows

    def constraints(self) -> Iterator[Constraint]:
        if self._timed and len(self.goal) > 2:
            yield Constraint("order", "motion", _out_of_order)

    def errors(self, strokes: Strokes) -> Points:
        return strokes.sites.errors

    def largest(self, errors: Reals) -> Reals:
        if not self._anchor:
            return super().largest(errors)
        squares = np.square(errors).reshape(len(errors), 2, -1).sum(axis=1)
        return np.asarray(np.sqrt(squares.mean(axis=-1) if self.squared else squares.max(axis=-1)))

    def ripple(self, batch: Evaluation, designs: int) -> Reals:
        terms = batch.terms(self._measure)
        return terms.reshape(-1, designs, terms.shape[-1])

    def squares(self, strokes: Strokes) -> Reals:
        if not self._has_squares:
            return super().squares(strokes)
        return np.asarray(as_reals(strokes.meeting.errors) / np.sqrt(len(self.goal)))

    def bearings(self, strokes: Strokes) -> Reals:
        angles = strokes.meeting.angles
        return np.hstack([as_reals(self.errors(strokes)), *([] if angles is None else [np.radians(angles)])])

    def tied(self, lengths: Reals) -> Reals:
        if self._on_pin:
            lengths[:, 4], lengths[:, 5] = lengths[:, 2], 0
        return lengths

    def timing(self, strokes: Strokes) -> Reals:
        return np.degrees(strokes.meeting.turns) if self._chooses_timing else super().timing(strokes)


def _out_of_order(batch: Evaluation) -> Reals:
    return np.asarray(_LEAST_STEP - np.diff(batch.strokes.meeting.turns) / batch.strokes.turn[:, None])
