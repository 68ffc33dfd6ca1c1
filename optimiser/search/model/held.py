"""A linkage of any topology that stays as it is, so that only its struts have genes that count."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine
from objectives.as_built.measures import deviation_of
from objectives.strokes import Strokes
from optimiser.search.model.constraints import Constraint, Evaluation
from optimiser.search.model.encoding import Encoding
from optimiser.search.model.frame import Frame
from optimiser.search.model.layout import Errors, Layout
from problems import Problem


class Held(Encoding):
    def __init__(self, problem: Problem) -> None:
        assert problem.machine is not None
        super().__init__(problem.machine.topology)
        self._machine, self.free_genes = problem.machine, ()

    def adopted(self, machine: Machine) -> Machine:
        """A seed brings only its struts."""
        return self._machine

    def proportions(self, points: Points, passive: bool = False) -> Reals:
        return np.empty((len(points), 0))

    def descriptors(self, rows: Reals, oriented: bool) -> Reals:
        return rows[:, :0]


class _Unchanging(Errors):
    """No gene moves them, so the solvers are shown none. Verification still holds a design to any limit."""

    def __init__(self, problem: Problem) -> None:
        self.deviation, self.sensitivity = problem.deviation, deviation_of

    def of(self, strokes: Strokes) -> Reals:
        return np.zeros((len(strokes.turn), 1))

    bearings = of

    def ripple(self, batch: Evaluation, designs: int) -> Reals:
        return self.of(batch.strokes).reshape(-1, designs, 1)


class HeldLayout(Layout):
    placing_genes = sizing_genes = ()
    half_turns, has_cognates = (0.0, np.pi), False

    def __init__(self, problem: Problem, frame: Frame, encoding: Encoding) -> None:
        super().__init__(problem, frame, encoding)
        assert problem.machine is not None
        turn = (problem.linkage and problem.linkage.input_turn) or 0.0
        self.errors, self.width, self.sweep = _Unchanging(problem), encoding.width, abs(turn)
        self._stroke = problem.machine[None].mapped(frame.points_in), np.radians([turn])
        self._sampled: dict[int, Strokes] = {}

    def strokes(self, rows: Reals, samples: int, probed: int | None) -> Strokes:
        if samples not in self._sampled:
            self._sampled[samples] = Strokes.of(*self._stroke, self.frame.conditions, samples)
        one, count = self._sampled[samples], len(rows)
        poses = one.poses.mapped(lambda track: np.broadcast_to(track, (count, track.shape[-1])))
        turn, origin, direction = (np.repeat(each, count) for each in (one.turn, one.origin, one.direction))
        return replace(one, poses=poses, turn=turn, origin=origin, direction=direction, probed=probed)

    def located(self, rows: Reals, joints: Points) -> Reals:
        return rows

    def constraints(self) -> Iterator[Constraint]:
        yield from ()
