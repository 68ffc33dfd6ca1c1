"""A straight line. A shape is laid on it by its own chord, so that changing the shape does not throw it off."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fourbar import Poses, triangles
from fourbar.arrays import Points, Reals
from fourbar.synthesis import FAMILIES
from objectives import return_path
from objectives.as_built.measures import deviation_of
from objectives.sampling import FINE_SAMPLES, nodes, peaks
from objectives.strokes import Strokes
from optimiser.search.model import genes
from optimiser.search.model.constraints import DEVIATION_POWER, Constraint, Evaluation
from optimiser.search.model.encoding import Encoding
from optimiser.search.model.frame import Frame
from optimiser.search.model.layout import Errors, Layout
from optimiser.search.plan import builds_on_own_lines
from problems import Problem, Target

_FORWARD_MARGIN = 1e-3  # of the mean speed, so that the tracer never quite stalls
_CONTACT_SLACK = 1e-8  # radians, so that a stroke may end on its last contact
_STOP_SPEED_SCALE = 4  # mean speeds, so that a tracer that makes no attempt to stop misses by well under 1
_WINDOWS = 24  # peaks of the ripple that are followed on each side of the line, as `deviation` has
_SHORTENED = 0.65  # of a stroke that has come to the end of its ridge


class LineErrors(Errors):
    """The tracer's offsets from the line."""

    deviation = "deviation"

    def __init__(self, problem: Problem) -> None:
        self.sensitivity, self.has_floors = deviation_of, problem.shapes_return
        # A grid holds the stroke's ends, unless a fixed sweep already decides its length.
        sweep = problem.limits.get("sweep", Target(min=0))
        self._held_ends = [0] if sweep.min and sweep.min == sweep.max else [0, -1]

    def of(self, strokes: Strokes) -> Reals:
        return strokes.poses.tracer.imag

    def ripple(self, batch: Evaluation, designs: int) -> Reals:
        """As `sampling.both_ways`, but every probe is read where the first one peaks.

        A finite difference is not small beside a ripple of a millionth, and would move the peaks themselves.
        """
        offsets = batch.strokes.poses.tracer.imag.reshape(-1, designs, batch.strokes.samples)
        before, middle, after = offsets[..., :-2:2], offsets[..., 1::2], offsets[..., 2::2]
        slope, bend = (after - before) / 2, 2 * middle - before - after
        sides = []
        for way in (1, -1):
            place = way * slope[0] / np.maximum(np.maximum(way * bend[0], np.abs(slope[0])), 1e-300)
            heights = way * (middle + place * (slope - bend * (place / 2)))
            if heights.shape[-1] > _WINDOWS:
                windows = heights.reshape(*heights.shape[:2], _WINDOWS, -1)
                heights = np.take_along_axis(windows, windows[:1].argmax(axis=-1, keepdims=True), -1)[..., 0]
            sides.append(heights)
        return np.concatenate(sides, axis=-1)

    def bearings(self, strokes: Strokes) -> Reals:
        tracer = strokes.poses.tracer
        return np.hstack([tracer.imag, tracer.real[:, self._held_ends]])


class LineLayout(Layout):
    half_turns = genes.SHORTEST_HALF_TURN, genes.LONGEST_HALF_TURN

    def __init__(self, problem: Problem, frame: Frame, encoding: Encoding) -> None:
        super().__init__(problem, frame, encoding)
        self.errors = LineErrors(problem)
        self._parametric, self._line_is_free = not problem.search.refine, line_is_free(problem)
        most_parameters = max(len(family.parameters) for family in FAMILIES.values())
        self.width = genes.PARAMETERS + most_parameters if self._parametric else encoding.width
        self.placing_genes = (genes.HALF_TURN, genes.OFFSET, genes.TILT)
        if problem.kept_line:  # A held tracer takes it along.
            self.placing_genes += tuple(genes.PLACE) if "held.tracer" in problem.homes else (genes.START,)
        elif problem.is_placed:
            self.placing_genes += (*genes.PLACE, genes.LINE_ANGLE) if self._line_is_free else (genes.START,)
        # Where the workshop takes part of the limit on deviation, that limit no longer holds a free line in its place.
        self._levels = builds_on_own_lines(problem)
        self.drifting_genes = (genes.OFFSET, genes.TILT) if self._levels else ()
        limits, measures = problem.limits, problem.measures
        across = limits.get("across", Target(min=0, max=0))
        lopsided = "across" in problem.objectives or across.max is None or across.min != -across.max
        own = not all(measures[name].built_in for name in (*problem.objectives, *limits))
        self.oriented = problem.is_placed or bool(problem.load or problem.input_range) or lopsided or own

    def strokes(self, rows: Reals, samples: int, probed: int | None) -> Strokes:
        conditions = self.frame.conditions
        if self._line_is_free:
            direction = triangles.unit(rows[:, genes.LINE_ANGLE])
        else:
            direction = np.full(len(rows), conditions.line.direction if conditions.line else 1 + 0j)
        origin = 1j * direction * rows[:, genes.LINE_OFFSET]
        strokes = Strokes(
            self._poses(rows, samples), 2 * rows[:, genes.HALF_TURN], origin, direction, conditions, probed
        )
        return strokes.levelled() if self._levels and samples >= FINE_SAMPLES else strokes

    def located(self, rows: Reals, joints: Points) -> Reals:
        first, last = self.encoding.move(joints, genes.turns(rows, 2)).tracer.T
        if self._line_is_free:
            if line := self.problem.kept_line:
                first, last = (self.frame.points_in(np.array(line.point + n * line.direction)) for n in (0, 1))
            rows[:, genes.LINE_ANGLE] = np.angle(last - first)
            start = first * np.exp(-1j * rows[:, genes.LINE_ANGLE])
            rows[:, genes.START], rows[:, genes.LINE_OFFSET] = start.real, start.imag
        elif (line := self.frame.conditions.line) is not None:
            first, last = line.local(first), line.local(last)
            rows[:, genes.START] = np.minimum(first.real, last.real)
            way = np.where(last.real < first.real, -1, 1)
            rows[:, genes.HALF_TURN] *= way
            if self.problem.linkage and self.problem.linkage.vary:  # Any other linkage is laid on the line.
                rows[:, genes.OFFSET] = (first + last).imag / 2 / self.encoding.size(joints)
                rows[:, genes.TILT] = np.angle((last - first) * way)
        return rows

    def constraints(self) -> Iterator[Constraint]:
        problem = self.problem
        yield Constraint("forward", "motion", partial(_backward, problem.stops), margin=_FORWARD_MARGIN)
        if problem.return_side:
            yield Constraint("return_side", "side", _dipping)
        if problem.stops:
            yield Constraint("stops", "exact", partial(_moving_at_stops, problem.stops), equality=True)
        if self._parametric:
            yield Constraint("contacts", "motion", _contacts_left_out, margin=0.0)

    def shortened(self, rows: Reals) -> Reals:
        rows = rows.copy()
        rows[:, genes.HALF_TURN] *= _SHORTENED
        return rows

    def upright(self, rows: Reals) -> Reals:
        """Of four mirror twins, the one with its pivots below the line and ground_a on the left."""
        if self.oriented:
            return rows
        ground_a, ground_b = self._poses(rows, 3).at(0)[:, self.encoding.pivots].T
        # Turning end for end also changes the side; a stroke with one stop has no such twin.
        reverse = np.where((ground_a.real > ground_b.real) & (self.problem.stops != 1), -1.0, 1.0)
        return self.encoding.reoriented(rows, np.where((ground_a + ground_b).imag * reverse > 0, -1.0, 1.0), reverse)

    def _poses(self, rows: Reals, samples: int) -> Poses:
        """The stroke, at full size and in the frame of its line."""
        rows = np.asfortranarray(rows)
        joints = self.encoding.points(rows)
        moved = self.encoding.move(joints, genes.turns(rows, samples))
        first, last = moved.tracer[:, 0], moved.tracer[:, -1]
        size, shape_size = np.exp(rows[:, genes.LOG_SIZE]), self.encoding.size(joints)
        chord = last - first
        factor = triangles.unit(rows[:, genes.TILT]) * np.conj(chord) * (size / shape_size / np.abs(chord))
        shift = (
            rows[:, genes.START]
            - (factor * first).real
            + 1j * (rows[:, genes.OFFSET] * size - (factor * (first + last)).imag / 2)
        )
        return moved.mapped(lambda track: track * factor[:, None] + shift[:, None])


def line_is_free(problem: Problem) -> bool:
    """Whether the linkage has a place, in which its line may lie anywhere."""
    return problem.is_placed and problem.line is None


def _backward(stops: int, batch: Evaluation) -> Reals:
    speed = batch.strokes.velocity.real
    if stops:  # Speed falls linearly to a stop, so divide that out and leave the stop itself aside.
        gone = nodes(batch.strokes.samples)
        kept = slice(2 if stops == 2 else 0, -2)
        speed = speed[:, kept] / ((1 - gone) * (4 * gone if stops == 2 else 1))[kept]
    return peaks(-speed, windows=6 if stops else 4)


def _dipping(batch: Evaluation) -> Reals:
    """A stroke that is itself too crooked is not blamed twice. The scale is that of deviation, however far it dips."""
    strokes = batch.strokes
    own = np.abs(strokes.poses.tracer.imag).max(axis=-1, keepdims=True)
    allowed = np.maximum(strokes.conditions.max_deviation or 0.0, own)
    return np.asarray((np.arcsinh(return_path.dip(strokes) / allowed) - np.arcsinh(1)) / DEVIATION_POWER)


def _moving_at_stops(stops: int, batch: Evaluation) -> Reals:
    velocity = batch.strokes.velocity[:, [-1, 0][:stops]] / _STOP_SPEED_SCALE
    return np.concatenate([velocity.real, velocity.imag], axis=-1)


def _contacts_left_out(batch: Evaluation) -> Reals:
    rows = batch.rows
    outside: Reals = np.abs(rows[:, genes.CONTACTS] - rows[:, genes.MIDDLE, None]) - np.abs(rows[:, [genes.HALF_TURN]])
    return np.where(rows[:, [genes.HAS_CONTACTS]] > 0, outside - _CONTACT_SLACK, -1.0)
