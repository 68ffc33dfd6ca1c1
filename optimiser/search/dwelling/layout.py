"""A six-bar as a row of genes. Its stroke is the dwell, and its errors are those of the output."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fourbar import motion, triangles
from fourbar.arrays import Points, Reals, as_xy, cross, dot
from fourbar.dwell import Dwell, PinnedDyad, Slider
from fourbar.dwell.construction import CLEARANCE, FAIR_TRANSMISSION
from fourbar.dwell.starts import HANDY_ROD
from fourbar.kernel import Machine
from fourbar.mechanism import OVERRUN
from fourbar.topologies import FOUR_BAR
from fourbar.triangles import close_dyad, transmission_cosine
from objectives import proportions
from objectives.fences import outlines
from objectives.sampling import EXACT_SAMPLES, both_ways, peaks
from objectives.strokes import Strokes
from optimiser.search.dwelling.room import gap_wanted
from optimiser.search.model import genes
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.four_bar import FourBar
from optimiser.search.model.frame import Frame
from optimiser.search.model.line_layout import LineErrors, LineLayout
from problems import Problem

# The dyad's genes are reckoned from a chord of the dwell, so that changing the four-bar does not throw it off.
_REST = 18  # the middle of the wobble
_LOG_LEVER, _BEARING = 19, 20  # to the output's pivot; a slider has only the bearing, of its slot
_CENTRE = [21, 22]  # of a pinned dyad's arc, from that of the circle through the dwell's ends and middle
_DYAD_GENES = {
    "slider": [_REST, _BEARING],
    "slotted": [_REST, _LOG_LEVER, _BEARING],
    "pinned": [_REST, _LOG_LEVER, _BEARING, *_CENTRE],
}
_SHORTEST = 0.25  # sizes, for an arm, a rod or a lever: room for a joint, and a shorter lever magnifies every error
_REFIT_MARGIN = 2e-4  # of a limit on the dyad, which is fitted afresh when the six-bar is built
_ROOM_MARGIN = 3e-3  # of the scale, likewise
_ALONG_SLOT = 1e6  # sizes: a point so far away gives the slot's direction from anywhere
_NEARLY_WORST = 8  # the power of a mean that stands for a maximum, and is smooth


class Dyads(NamedTuple):
    """A row for each six-bar, in the frame of its stroke. Outputs are radians, or lengths for a slider."""

    errors: Reals
    """Over the dwell."""
    outputs: Reals
    """Over the cycle, as is `reach`."""
    reach: Reals
    pivot: Points
    end: Points
    """Of the output link, over the cycle."""
    rod: Reals
    rocker: Reals


class DwellLayout(LineLayout):
    def __init__(self, problem: Problem, frame: Frame, start: Dwell, pivot: complex | None) -> None:
        """`start` gives the kind, the turn and the travel. A `pivot` stays where it is."""
        super().__init__(problem, frame, FourBar(problem))
        self.errors = _OutputErrors(self)
        self.start, self.pivot, self.kind = start, pivot, start.dyad.kind
        self.travel = start.travel / frame.scale if self.kind == "slider" else float(np.radians(start.travel))
        self.width, self.drifting_genes, self.half_turns = _CENTRE[-1] + 1, (), (0.0, 2 * np.pi)
        # A four-bar that nothing places keeps ground_a, and the direction of its ground link.
        self.placing_genes = (*[*genes.PLACE, genes.HEADING] * problem.is_placed, *_DYAD_GENES[self.kind])
        self._last: tuple[Evaluation, Dyads] | None = None

    def joints(self, rows: Reals) -> Points:
        """At the start of the dwell."""
        shape = self.encoding.points(rows)
        factor = triangles.unit(rows[:, genes.HEADING]) * np.exp(rows[:, genes.LOG_SIZE]) / motion.size_of(shape)
        posed = motion.move(shape, -rows[:, [genes.HALF_TURN]]).at(0)
        return np.asarray(posed * factor[:, None] + (rows[:, genes.PLACE] @ [1, 1j])[:, None])

    def strokes(self, rows: Reals, samples: int, probed: int | None) -> Strokes:
        return Strokes.of(
            Machine(FOUR_BAR, self.joints(rows)), 2 * rows[:, genes.HALF_TURN], self.frame.conditions, samples
        )

    def rows(self, joints: Points, pivots: Points, centres: Points) -> Reals:
        """For four-bars at the start of their dwells. A slider's `pivots` are any points along its slots."""
        rows, turn = np.zeros((len(joints), self.width)), np.radians(self.start.input_turn)
        moved = motion.move(joints, turn * np.array([0, 0.5, 1]))
        self.encoding.set_points(rows, moved.joints()[:, 1])
        size = motion.size_of(joints)
        rows[:, genes.HALF_TURN], rows[:, genes.LOG_SIZE] = turn / 2, np.log(size)
        rows[:, genes.PLACE] = as_xy(joints[:, 0])
        middle, chord = _chord(moved.tracer, size[:, None])
        if self.kind == "pinned":
            rows[:, _CENTRE] = as_xy(((centres - _circumcentre(moved.tracer)) / chord)[:, 0])
        lever = (pivots - (centres if self.kind == "pinned" else middle)) / chord
        rows[:, [_LOG_LEVER, _BEARING]] = as_xy(np.log(lever[:, 0]))
        rows[:, _LOG_LEVER] *= self.kind != "slider"
        return rows

    def own_row(self) -> Reals:
        """The start, as a batch of one."""
        dyad, joints = self.start.dyad, self.start.linkage.joints
        far = _ALONG_SLOT * self.start.linkage.size
        pivot = dyad.slot.point + far * dyad.slot.direction if isinstance(dyad, Slider) else dyad.pivot
        centre = dyad.rest if isinstance(dyad, PinnedDyad) else 0j
        return self.rows(*(self.frame.points_in(np.atleast_2d(each)) for each in (joints, pivot, centre)))

    def dyads(self, batch: Evaluation) -> Dyads:
        """Worked out once for all the constraints on a batch."""
        if self._last is None or self._last[0] is not batch:
            self._last = batch, self._dyads(batch.rows, batch.strokes)
        return self._last[1]

    def _dyads(self, rows: Reals, strokes: Strokes) -> Dyads:
        part, whole, rest = strokes.poses.tracer, strokes.while_moving.tracer, rows[:, [_REST]]
        size = proportions.size(strokes)
        middle, chord = _chord(part, size)
        lever = chord * np.exp(rows[:, [_LOG_LEVER]] + 1j * rows[:, [_BEARING]])
        if self.kind == "slider":
            errors, outputs = (cross(lever / size, each - middle) for each in (part, whole))
            return Dyads(errors - rest, outputs, np.abs(whole - middle), middle, whole, size, size)
        if self.kind == "slotted":
            errors, outputs = (np.angle(1 - (each - middle) / lever) for each in (part, whole))
            arm = whole - (pivot := middle + lever)
            end = pivot + np.sign(arm) * (np.abs(arm).max(axis=1, keepdims=True) + OVERRUN * size)
            return Dyads(errors - rest, outputs, np.abs(arm), pivot, end, size, size)
        centre = _circumcentre(part) + chord * (rows[:, _CENTRE] @ [1, 1j])[:, None]
        pivot, rod, rocker = centre + lever, np.abs(middle - centre) + rest, np.abs(lever)
        pins = close_dyad(whole, pivot, rod, rocker, np.sign(cross(pivot - middle, centre - middle)))
        # The dyad that is built has the circle nearest to the dwell, so the radial errors are levelled, all at one
        # rate: about the most that any of them turns the rocker by.
        rates = 1 / np.abs(cross(np.sign(part - centre), lever))
        rate = np.mean(rates**_NEARLY_WORST, axis=1, keepdims=True) ** (1 / _NEARLY_WORST)
        errors = (np.abs(part - centre) - rod) * rate
        return Dyads(errors, np.angle((pivot - pins) / lever), np.abs(whole - pivot), pivot, pins, rod, rocker)

    def constraints(self) -> Iterator[Constraint]:
        """What keeps it the same job, and a machine to build. A length that starts beyond its limit gets no worse."""
        if not self.start.turns_fully:
            yield Constraint("travel", "exact", self._off_travel, equality=True)
        if self.pivot is not None:
            yield Constraint("pivot", "distance", partial(self._off_pivot, self.pivot), equality=True)
        if self.kind == "pinned":
            yield Constraint("dyad transmission", "min", self._leaning, margin=_REFIT_MARGIN)
        if self.frame.conditions.fences:
            gap = gap_wanted(self.problem, self.start.linkage) / self.frame.scale
            yield Constraint("room", "distance", partial(self._trespass, gap), margin=_ROOM_MARGIN)
        own = Evaluation(row := self.own_row(), self.strokes(row, EXACT_SAMPLES, None))
        allowed = np.maximum(self._unhandy(own), 0)
        yield Constraint("handy", "max", lambda batch: self._unhandy(batch) - allowed, margin=_REFIT_MARGIN)

    def _off_travel(self, batch: Evaluation) -> Reals:
        travel = both_ways(self.dyads(batch).outputs, windows=1).sum(axis=1, keepdims=True)
        return np.asarray(np.log(travel / self.travel))

    def _off_pivot(self, pivot: complex, batch: Evaluation) -> Reals:
        return as_xy(batch.strokes.placed(self.dyads(batch).pivot)[:, 0] - self.frame.points_in(np.array(pivot)))

    def _trespass(self, gap: float, batch: Evaluation) -> Reals:
        dyads, strokes, end = (
            self.dyads(batch),
            batch.strokes,
            "output_pin" if self.kind == "pinned" else "tracer slot end",
        )
        places = dict(strokes.while_moving.tracks) | {"output_pivot": dyads.pivot, end: dyads.end}
        tracks = {name: np.broadcast_to(strokes.placed(track), dyads.end.shape) for name, track in places.items()}
        bodies = {**outlines(FOUR_BAR), "rod": ("tracer", end)} if self.kind == "pinned" else {**outlines(FOUR_BAR)}
        if self.kind != "slider":  # A yoke is only checked once it is built.
            bodies |= {"ground": (*bodies["ground"], "output_pivot"), "output": ("output_pivot", end)}
        return np.hstack([gap + fence.depths(tracks, bodies, 2 * gap + 0.1) for fence in self.frame.conditions.fences])

    def _leaning(self, batch: Evaluation) -> Reals:
        dyads = self.dyads(batch)
        cosines = transmission_cosine(dyads.reach**2, dyads.rod, dyads.rocker)
        return np.asarray(both_ways(cosines) - np.cos(np.radians(FAIR_TRANSMISSION)))

    def _unhandy(self, batch: Evaluation) -> Reals:
        """For each length that may be too short or too long, the logarithm of how many times it is."""
        dyads, size = self.dyads(batch), proportions.size(batch.strokes)
        short, long, ratios = [batch.strokes.lengths[:, 4:]], [], []
        if self.kind == "pinned":
            short, long = [*short, dyads.rod, dyads.rocker], [dyads.rod, dyads.rocker]
        if self.kind == "slotted":
            whole, nearest = batch.strokes.placed(batch.strokes.while_moving.tracer), -peaks(-dyads.reach, windows=1)
            extent = np.hypot(*(np.ptp(each, axis=1, keepdims=True) for each in (whole.real, whole.imag)))
            short, long, ratios = [*short, nearest], [peaks(dyads.reach, windows=1)], [CLEARANCE * extent / nearest]
        ratios += [_SHORTEST * size / each for each in short] + [each / (HANDY_ROD * size) for each in long]
        return np.asarray(np.log(np.hstack(ratios)))


class _OutputErrors(LineErrors):
    def __init__(self, layout: DwellLayout) -> None:
        super().__init__(layout.problem)
        self._layout, self.deviation = layout, layout.problem.deviation

    def ripple(self, batch: Evaluation, designs: int) -> Reals:
        poses = motion.posed(*list(batch.strokes.poses)[:4], 1j * self._layout.dyads(batch).errors)
        return super().ripple(Evaluation(batch.rows, replace(batch.strokes, poses=poses)), designs)


def _chord(part: Points, size: Reals) -> tuple[Points, Points]:
    """The middle of each dwell, and a step of one size along its first half: the tracer may end where it began."""
    middle = part[:, [part.shape[1] // 2]]
    return middle, np.sign(middle - part[:, :1]) * size


def _circumcentre(part: Points) -> Points:
    middle = part[:, [part.shape[1] // 2]]
    first, last = part[:, :1] - middle, part[:, -1:] - middle
    return np.asarray(middle + 1j * (dot(last, last) * first - dot(first, first) * last) / (2 * cross(first, last)))
