"""Goals that say where the tracer is to go: a path, and poses, which add the angle of a body."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from fourbar.arrays import Indices, Points, Reals, as_xy, bounding_box, dot
from fourbar.kernel import Machine, Topology
from objectives.goals.goal import COARSE_TARGETS, Goal, Guided, Meeting, evenly_chosen
from objectives.goals.timing import Course, Timed
from objectives.sampling import EXACT_SAMPLES, FINE_SAMPLES, shared

_OWN_POINTS = 361
_ROUND = 1e-3  # of the span
_AROUND = np.array([-1.0, 0.0, 1.0])[:, None]


@dataclass(frozen=True)
class PlacesGoal(Goal):
    points: tuple[complex, ...]
    input_turns: tuple[float, ...] | None = None
    """Degrees from the first point to each, where timing matters. The input may make them in either sense."""
    closed: bool = False

    has_place = True

    @property
    def origin(self) -> complex:
        return self.points[0]

    @cached_property
    def span(self) -> float:
        low, high = bounding_box(self.points)
        return abs(high - low)

    @property
    def sweep(self) -> float | None:
        return 360.0 if self.closed else self.input_turns[-1] if self.input_turns else None

    @cached_property
    def course(self) -> Course:
        return Course(np.subtract(self.points, self.origin), np.zeros(len(self)), 0.0, self.closed)

    @cached_property
    def sides(self) -> Points:
        """Of its outline, from each point to the next."""
        points = self.course.points
        return np.diff(np.append(points, points[: self.closed]))

    def __len__(self) -> int:
        return len(self.points)

    def _timed(self, table: dict[str, Any]) -> dict[str, Any]:
        return (
            {self.kind: table | ({"input_turns": self.input_turns} if self.input_turns else {})} if self.asked else {}
        )

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        return replace(self, points=tuple(map(point, self.points)))

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        if self.input_turns and self.sweep:
            return self._meeting(turn, self.course.at(machine, turn, np.divide(self.input_turns, self.sweep)))
        return self._meeting(turn, self.course.timed(machine, turn, samples, probed))

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        return self._meeting(turn, self.course.at(machine, turn, designed / turn[:, None]))

    @property
    def pinned(self) -> Indices:
        return np.arange(len(self))

    def between(self, machine: Machine, turn: Reals, met: Meeting, samples: int, probed: int | None) -> Meeting:
        """From the side of the outline that the tracer is passing, at about `samples` places between the targets."""
        lengths = np.abs(self.sides)
        counts = np.ceil(samples * lengths / (lengths.sum() or 1)).clip(1).astype(np.intp)
        side = np.repeat(np.arange(len(counts)), counts)
        reach = 0.5 / counts[side]
        shares = (2 * (np.arange(len(side)) - (np.cumsum(counts) - counts)[side]) + 1) * reach
        if self.closed:
            ends = np.column_stack([met.turns, met.turns[:, 0] + turn])
        else:  # Any of the stroke before the first point or after the last counts too.
            ends = np.column_stack([0 * turn, met.turns[:, 1:-1], turn])
        first, step = ends[:, side], np.diff(ends)[:, side]
        start, way = self.course.points[side], np.where(lengths > 0, np.sign(self.sides), 1)[side]

        def errors(tracer: Points) -> Points:
            return np.asarray(tracer - start - way * dot(tracer - start, way).clip(0, lengths[side]))

        # Each site climbs to the highest point of its own cell, on a parabola through the cell's ends.
        lead = slice(probed)
        for _ in range((samples >= FINE_SAMPLES) + (samples >= EXACT_SAMPLES)):
            turns = first[lead, None] + step[lead, None] * (shares[..., None, :] + reach * _AROUND).clip(0, 1)
            before, middle, after = np.abs(errors(machine[lead, None].move(turns).tracer)).transpose(1, 0, 2)
            rise = (after - before) / 2
            vertex = rise / (np.maximum(2 * middle - before - after, np.abs(rise)) + 1e-300)
            shares, reach = (shares + reach * vertex).clip(0, 1), reach / 4
        turns = first + step * (shared(shares, len(machine.points)) if shares.ndim > 1 else shares)
        poses = machine.move(turns)
        return Meeting(turns, poses, errors(poses.tracer), np.broadcast_to(way, turns.shape))

    def _fewer(self) -> Self:
        turns = self.input_turns and evenly_chosen(self.input_turns)
        return replace(self, points=evenly_chosen(self.points), input_turns=turns)

    def _meeting(self, turn: Reals, timed: Timed) -> Meeting:
        angles = np.degrees(timed.angles) if self.course.lever else None
        return Meeting(turn[:, None] * timed.shares, timed.poses, timed.errors, timed.tangents, angles)


@dataclass(frozen=True)
class PathGoal(PlacesGoal):
    curve: bool = False
    """Whether the outline between the points is to be followed too."""

    kind = "path"
    measures: ClassVar[tuple[str, ...]] = ("deviation", "rms_deviation", "excursion")

    @property
    def tables(self) -> dict[str, Any]:
        points = as_xy(np.array(self.points)).tolist()
        return self._timed({"closed": self.closed, "follow": "curve" if self.curve else "points", "points": points})

    @cached_property
    def is_arc(self) -> bool:
        """Whether it lies on one circle, and not by chance as any three points do."""
        points = self.course.points / self.span
        rows = np.column_stack([points.real, points.imag, np.ones(len(self))])
        x, y, _ = np.linalg.lstsq(rows, dot(points, points))[0]
        radii = np.abs(points - complex(x, y) / 2)
        return bool(len(self) > 4 and np.ptp(radii) < _ROUND)

    @cached_property
    def thinned(self) -> Self:
        if self.curve and not self.input_turns:  # Points spread evenly along it stand in for the whole outline.
            gone = np.append(self.course.progress, [1.0] * self.closed)
            places = np.linspace(0, 1, COARSE_TARGETS, endpoint=not self.closed)
            points = np.interp(places, gone, self.points + self.points[: self.closed])
            return replace(self, points=tuple(np.asarray(points).tolist()), curve=False)
        return self if len(self) <= COARSE_TARGETS else replace(self._fewer(), curve=False)

    def sites(self, machine: Machine, turn: Reals, met: Meeting, samples: int, probed: int | None) -> Meeting:
        return met.joined(self.between(machine, turn, met, samples, probed)) if self.curve else met

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        if self.input_turns:
            return super().meet_as_built(machine, turn, designed)
        return self._meeting(turn, self.course.retimed(machine, turn, designed / turn[:, None]))

    @property
    def pinned(self) -> Indices:
        return super().pinned if self.input_turns else np.array([0] if self.closed else [0, len(self) - 1])


class DrawnPath(PathGoal):
    """A linkage's own, with its timing: for one that was asked nothing else, and draws no line."""

    asked = False
    measures = ("deviation", "rms_deviation")  # An excursion would be from the chords between its points.

    @classmethod
    def of(cls, machine: Machine, input_turn: float) -> Self:
        turns = np.linspace(0, abs(input_turn), _OWN_POINTS)
        path = machine.move(np.radians(np.copysign(turns, input_turn))).tracer
        return cls(tuple(path.tolist()), tuple(turns.tolist()))


@dataclass(frozen=True)
class PosesGoal(PlacesGoal):
    angles: tuple[float, ...] = ()
    """Of the body at each point, in degrees. It may be fixed to the coupler at any angle."""
    lever: float = field(default=1.0, compare=False)
    """The length that an error of a radian counts as, in timing a linkage that has no timing of its own."""
    max_angle_deviation: float = field(default=180.0, compare=False)
    """The limit that `allowance` keeps the body's angle within."""
    corners: tuple[complex, ...] = ()
    """Those of its `outline`."""
    drilled: bool = field(default=False, compare=False)
    """Whether the pins have places on the body, whose angle then cannot be set afresh on the built linkage."""

    kind = "poses"
    measures = ("deviation", "angle_deviation", "excursion", "built_angle_deviation")

    @property
    def angle_limit(self) -> float:
        return self.max_angle_deviation

    @property
    def outline(self) -> tuple[complex, ...]:
        return self.corners

    def guided(self, topology: Topology) -> Guided:
        return Guided(topology.coupler, self.angles[0], 1)

    @property
    def tables(self) -> dict[str, Any]:
        outline = {"outline": as_xy(np.array(self.corners)).tolist()} if self.corners else {}
        return self._timed({"list": np.column_stack([as_xy(np.array(self.points)), self.angles]).tolist()} | outline)

    @property
    def chooses_timing(self) -> bool:
        return not self.input_turns

    @cached_property
    def course(self) -> Course:
        turns = np.unwrap(np.radians(self.angles))
        return Course(np.subtract(self.points, self.origin), turns - turns[0], self.lever, self.closed)

    @cached_property
    def thinned(self) -> Self:
        return self if len(self) <= COARSE_TARGETS else replace(self._fewer(), angles=evenly_chosen(self.angles))

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        corners = tuple(np.round(np.divide(self.corners, scale), 10).tolist())
        return replace(super().mapped(point, scale), lever=float(f"{self.lever / scale:.6e}"), corners=corners)

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        """Each pose trades its point against its angle, so a design that has chosen its timing keeps it."""
        if timing is None or self.input_turns:
            return super().meet(machine, turn, samples, probed, None)
        return self.meet_as_built(machine, turn, timing)
