"""The genes that place and size a sought spring and actuator, which follow the layout's; and what they must satisfy.

A base has genes for x and y, and so has an end in a region. Any other end is within its body's outline: its genes are
the weight of each of the body's points but the first. A spring adds the logarithm of its force at its longest, and a
coil how taut it is.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fourbar.arrays import Points, Reals, as_xy
from fourbar.kernel import GROUND
from fourbar.loading import ACTUATOR, Loading, Strut, anchor_names
from objectives.loads import extremes
from objectives.measure import OF_A_LOAD
from objectives.sampling import peaks
from objectives.strokes import Strokes
from optimiser.search.model.constraints import CLOSED_FORM_MARGIN, Constraint, Evaluation
from optimiser.search.model.frame import Frame
from optimiser.search.model.surroundings import held_within
from problems import Problem, loading
from problems.defaults import ANCHOR_SPACING
from problems.equipment import PROGRESSION, Spring

_LEAST_LEVER = 0.05  # of an actuator's mean leverage: it never comes near reversing
_LEAST_HELP = 0.05  # of the drive's peak: a spring that takes off less is no use
_MOST_STRETCH = 2  # times its free length, for a coil
_LEAST_PULL = 0.1  # of the most that a coil could be stretched at its shortest, so that it is never slack


class Sought:
    """One strut. Its genes are (..., row, gene)."""

    def __init__(self, name: str, problem: Problem, frame: Frame, first: int) -> None:
        self.name, self.table = name, loading.sought(problem)[name]
        self.base, self.end = (region and frame.region_in(region) for region in (self.table.base, self.table.end))
        self.body = problem.topology.body(self.table.on)
        self.spring = self.table if isinstance(self.table, Spring) else None
        self.ends = slice(2, 4 if self.end else 1 + len(self.body.points))
        sizes = 0 if self.spring is None else 1 if self.spring.kind == "gas" else 2
        self.columns = slice(first, first + self.ends.stop + sizes)
        self.force = self.ends.stop
        """Which is the gene of a spring's."""

    def anchored(self, genes: Reals, strokes: Strokes) -> Strut:
        """Without any force."""
        start = strokes.whole.poses

        def in_frame(pair: Reals) -> Points:
            return np.asarray(
                (pair[..., :1] + 1j * pair[..., 1:] - strokes.origin[:, None]) / strokes.direction[:, None]
            )

        if self.end:
            end = in_frame(genes[..., self.ends])
        else:
            first, *rest = (start[point] for point in self.body.points)
            end = first + (genes[..., self.ends] * (np.hstack(rest) - first)).sum(axis=-1, keepdims=True)
        return Strut(self.body.name, start.local(GROUND, in_frame(genes[..., :2])), start.local(self.body.name, end))

    def strut(self, genes: Reals, strokes: Strokes) -> Strut:
        strut = self.anchored(genes, strokes)
        return self.sized(strut, genes, *extremes(strut, strokes)) if self.spring else strut

    def sized(self, strut: Strut, genes: Reals, shortest: Reals, longest: Reals) -> Strut:
        assert self.spring is not None
        force = np.exp(genes[..., self.force, None])
        if self.spring.kind == "gas":
            progression = PROGRESSION if self.spring.progression is None else self.spring.progression
            rate = force * progression / (longest - shortest)
            return strut._replace(preload=force + rate * longest, rate=rate)
        # Its free length is at most its shortest, and at least what it may be stretched from.
        least, taut = longest / _MOST_STRETCH, _LEAST_PULL + (1 - _LEAST_PULL) * np.sin(genes[..., -1:]) ** 2
        free = shortest - taut * np.maximum(shortest - least, 0)
        return strut._replace(preload=force * free / (longest - free), rate=force / (longest - free))

    def genes_of(self, strut: Strut, strokes: Strokes) -> Reals:
        """The reverse of `strut`, for one design. An end that is outside the outline goes to the nearest within it."""
        from scipy.optimize import nnls

        start, shortest, longest = strokes.whole.poses, *extremes(strut, strokes)
        base, end = (as_xy(strokes.placed(each)).ravel() for each in strut.anchors(start))
        if not self.end:
            corners = as_xy(strokes.placed(np.hstack([start[point] for point in self.body.points])))[0] - end
            weights = nnls(np.vstack([corners.T, np.ones(len(corners))]), np.array([0.0, 0.0, 1.0]))[0]
            end = weights[1:] / weights.sum()
        if self.spring is None:
            return np.concatenate([base, end])
        taut = (shortest - np.divide(strut.preload, strut.rate)) / (shortest - longest / _MOST_STRETCH)
        taut = np.nan_to_num((taut - _LEAST_PULL) / (1 - _LEAST_PULL)).clip(0, 1)
        sizes = np.log(np.abs(strut.push(longest))), np.arcsin(np.sqrt(taut))
        return np.concatenate([base, end, np.ravel(sizes)])[: self.columns.stop - self.columns.start]

    def off_body(self, genes: Reals) -> Reals:
        """For an end with no region: all are at most 0 within its body's outline."""
        weights = genes[..., self.ends]
        return np.hstack([-weights, weights.sum(axis=-1, keepdims=True) - 1])

    def own(self, load: Loading | None) -> Strut | None:
        """Of a design's struts, the one that stands where this one would."""
        found = load and (load.actuator if self.name == ACTUATOR else next(reversed(load.springs), None))
        return found if found and found.body == self.body.name else None

    def constraints(self, to_help: bool) -> Iterator[Constraint]:
        """A spring that is `to_help` must lessen what the drive gives."""
        for index, region in enumerate((self.base, self.end)):
            key = anchor_names(self.name)[index].replace(" ", ".")
            if region:
                yield from held_within(key, region, partial(self._anchor, index))
            if not (region and region.point is not None):
                yield Constraint(key, "distance", partial(self._crowding, index))
        if self.base is None:
            yield Constraint("near", "motion", self._astray, margin=CLOSED_FORM_MARGIN)
        if self.end is None:
            yield Constraint("outline", "motion", self._off_body, margin=CLOSED_FORM_MARGIN)
        if self.spring is None:
            yield Constraint("one way", "motion", _reversing)
        elif to_help:
            yield Constraint("spring", "side", self._useless)

    def _strut(self, batch: Evaluation) -> Strut:
        found = self.own(batch.strokes.conditions.load)
        assert found is not None
        return found

    def _anchor(self, index: int, batch: Evaluation) -> Points:
        return batch.strokes.placed(self._strut(batch).anchors(batch.strokes.whole.poses)[index])

    def _crowding(self, index: int, batch: Evaluation) -> Reals:
        """Its hole keeps clear of the others in its plate, and of the pin in any slot as that goes by."""
        whole, moving, strut = batch.strokes.whole, batch.strokes.whole_motion, self._strut(batch)
        plate = (whole.topology.body(GROUND), self.body)[index]
        hole = strut.anchors(whole.poses)[index]
        apart = [np.abs(whole.start[point] - hole) for point in plate.points]
        apart += [-peaks(-np.abs(moving[slot.point] - strut.anchors(moving)[index])) for slot in plate.slots]
        return np.asarray(ANCHOR_SPACING * whole.mean_bar[:, None] - np.hstack(apart))

    def _astray(self, batch: Evaluation) -> Reals:
        centre, reach = neighbourhood(batch.strokes)
        return np.asarray(np.abs(self._anchor(0, batch) - centre) - reach)

    def _off_body(self, batch: Evaluation) -> Reals:
        return self.off_body(batch.rows[:, self.columns])

    def _useless(self, batch: Evaluation) -> Reals:
        parts, spring = batch.strokes.efforts, self._strut(batch)
        drive, help = (np.hstack(each) for each in zip(*((it.drive, it.help_of(spring)) for it in parts), strict=True))
        peak, unsprung = (np.abs(each).max(axis=-1, keepdims=True) for each in (drive, drive + help))
        return np.asarray(np.log(peak / ((1 - _LEAST_HELP) * unsprung)))


class Struts:
    """All that a problem seeks, which may be none."""

    def __init__(self, problem: Problem, frame: Frame, first: int) -> None:
        self.sought, self.width = list[Sought](), first
        for name in loading.sought(problem):
            self.sought.append(Sought(name, problem, frame, self.width))
            self.width = self.sought[-1].columns.stop
        self.genes = list(range(first, self.width))
        self.purpose: str | None = None
        """The measure that they are to make least, unless the objectives ask other things of them too."""
        self._to_help = False
        if self.sought:
            effort, measures = loading.effort(problem), problem.measures
            aims = {name for name in problem.objectives if measures[name].needs in (*OF_A_LOAD, "space")}
            self.purpose = effort if aims <= {effort} else None
            self._to_help = bool(self.purpose or aims & {effort, "rms_torque"})

    def __bool__(self) -> bool:
        return bool(self.sought)

    def on(self, strokes: Strokes, rows: Reals) -> Strokes:
        """Those strokes, with the struts of their rows."""
        load = strokes.conditions.load
        for each in self.sought:
            assert load is not None
            strut = each.strut(rows[:, each.columns], strokes)
            load = replace(load, springs=(*load.springs[:-1], strut)) if each.spring else replace(load, actuator=strut)
        return strokes.loaded(load) if self else strokes

    def descriptors(self, rows: Reals) -> Reals:
        """For niching: where the anchors are."""
        return np.hstack([rows[:, :0], *(rows[:, each.columns][:, : each.force] for each in self.sought)])

    def constraints(self, load: Loading | None) -> Iterator[Constraint]:
        for each in self.sought:
            yield from each.constraints(self._to_help)
        if load and load.actuator and not any(each.name == ACTUATOR for each in self.sought):
            yield Constraint("one way", "motion", _reversing)  # A refit must not spoil the one that it has.


def neighbourhood(strokes: Strokes) -> tuple[Points, Reals]:
    """The centre and the radius of the circle that holds a base with no region: a bar beyond the ground's points."""
    whole = strokes.whole
    pivots = strokes.placed(np.hstack([whole.start[point] for point in whole.topology.body(GROUND).points]))
    centre = pivots.mean(axis=-1, keepdims=True)
    return centre, np.abs(pivots - centre).max(axis=-1, keepdims=True) + whole.mean_bar[:, None]


def _reversing(batch: Evaluation) -> Reals:
    lever = batch.strokes.efforts[0].lever
    way = np.sign(lever.sum(axis=-1, keepdims=True)) / np.abs(lever).mean(axis=-1, keepdims=True)
    return _LEAST_LEVER + peaks(-lever * way)
