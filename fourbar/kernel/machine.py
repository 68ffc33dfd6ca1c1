"""A topology with its points, and the poses that it goes through."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot, heading, side_by_side
from fourbar.kernel.bodies import INPUT, TRACER, Hole, Slide, Tracks
from fourbar.kernel.passes import Forces, Load, Placing, Rates
from fourbar.kernel.steps import FourBarLoop
from fourbar.kernel.topology import Topology
from fourbar.loop import Loop
from fourbar.triangles import unit


@dataclass(frozen=True, eq=False)
class Machine:
    """One design in one pose, or a batch of them: `points` has a last axis of the topology's columns."""

    topology: Topology
    points: Points
    smooth: bool = True
    """Whether it goes on smoothly through a change point, or keeps to its branch. Looking for one takes time."""

    @classmethod
    def of(cls, topology: Topology, places: Mapping[str, complex], slots: Mapping[str, float] = {}) -> Self:
        """`slots` has the direction of each slide's, in degrees, by the name of its point."""
        points = np.array([places[name] for name in topology.points], complex)
        reach = np.abs(points - points.mean()).max()  # Any would do; this one keeps the direction's digits.
        aims = [places[it.point] + reach * unit(np.radians([slots[it.point]]))[0] for it in topology.slides]
        return cls(topology, np.append(points, aims))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Machine) and self.topology == other.topology and np.array_equal(self.points, other.points)
        )

    def __hash__(self) -> int:
        return hash(self.topology)

    def __getitem__(self, rows: Any) -> Self:
        """Some of a batch; `[None]` makes a batch of one design."""
        return type(self)(self.topology, self.points[rows], self.smooth)

    def mapped(self, function: Callable[[Points], Points]) -> Self:
        return type(self)(self.topology, function(self.points), self.smooth)

    @cached_property
    def start(self) -> Tracks:
        """Each point, with a last axis of this one pose."""
        return {name: self.points[..., index : index + 1] for index, name in enumerate(self.topology.columns)}

    @property
    def poses(self) -> "Poses":
        """This one alone."""
        return Poses(self.topology, self.start)

    @property
    def places(self) -> dict[str, complex]:
        """The named points of one design."""
        return dict(zip(self.topology.points, self.points.tolist(), strict=False))

    def move(self, turns: Reals, off: Mapping[Hole, Points] = {}) -> "Poses":
        """After each of these turns of the input, which have a last axis of poses.

        Past a dead centre the poses are finite but mean nothing: see `Dyad.cosine`.
        """
        placing = Placing(self.start, turns, off, self.smooth and not off)
        for step in self.topology.steps:
            step.place(placing)
        return Poses(self.topology, placing.tracks)

    def move_for_rates(self, turns: Reals) -> "Poses":
        """As `move`, but a hair past any change point, so that accelerations can be worked out."""
        for loop in self.loops if self.smooth else ():
            turns = loop.well_past(turns)
        return self.move(turns)

    def turned(self, turn: Reals) -> Self:
        """Each design after its own turn."""
        return type(self)(self.topology, self.move(turn[..., None]).at(0))

    def built(self, errors: Reals, turn: Reals | float = 0.0) -> Self:
        """With its `dimensions` off by these, on their last axis, and the input at the same angle but for a `turn`."""
        off: dict[Hole, Points] = {}
        for index, (_, hole, (tail, head), way) in enumerate(self.topology.dimensions):
            direction = way * heading(self.start[head] - self.start[tail])
            off[hole] = off.get(hole, 0) + direction * errors[..., index : index + 1]
        turns = np.zeros((*np.broadcast_shapes(self.points.shape[:-1], errors.shape[:-1]), 1)) + turn
        return type(self)(
            self.topology, side_by_side(np.broadcast_arrays(*self.move(turns, off)))[..., 0, :], smooth=False
        )

    @property
    def dimensions(self) -> Reals:
        """On a last axis, each of the topology's, measured from the first point of its body."""
        start, found = self.start, []
        for _, (body, point), (tail, head), way in self.topology.dimensions:
            arm = start[point] - start[self.topology.body(body).points[0]]
            found.append(dot(arm, way * heading(start[head] - start[tail])))
        return np.concatenate(found, axis=-1)

    @property
    def lengths(self) -> dict[str, float]:
        """The dimensions of one design, by name."""
        return dict(zip((each.name for each in self.topology.dimensions), self.dimensions.tolist(), strict=True))

    @property
    def leans(self) -> Reals:
        """On a last axis, each dyad's."""
        return np.concatenate([dyad.lean(self.start) for dyad in self.topology.dyads], axis=-1)

    @cached_property
    def spans(self) -> Reals:
        """On a last axis, the length of each of the topology's."""
        tails, heads = self.topology.span_columns
        return np.asarray(np.abs(self.points[..., heads] - self.points[..., tails]))

    def span(self, one: str, other: str) -> Reals:
        """Between two points of a body, as a column."""
        return self.spans[..., self.topology.span_numbers[frozenset((one, other))], None]

    @cached_property
    def scale(self) -> Reals:
        """Its size, but for the travel of any slides. For a four-bar it is Tesar's unit length."""
        return np.asarray(self.spans @ self.topology.size_weights)

    @property
    def mean_bar(self) -> Reals:
        """The mean length of a bar, however many there are. For a four-bar it is the `scale`."""
        return np.asarray(self.scale / self.topology.size_weights.sum())

    @property
    def loops(self) -> list[Loop]:
        """The four-bars that its input drives."""
        dyads = (dyad for dyad in self.topology.dyads if isinstance(dyad, FourBarLoop))
        return [Loop(np.concatenate([self.start[name] for name in dyad.corners], axis=-1)) for dyad in dyads]

    @property
    def turns_per_cycle(self) -> Reals:
        """Of a crank, as a column: two where a change point makes it so."""
        return reduce(np.maximum, (loop.turns_per_cycle for loop in self.loops), np.ones(self.start[TRACER].shape))


class Poses:
    """Where each point is, as an attribute or by its name. The last axis is of poses, with one for a fixed point."""

    def __init__(self, topology: Topology, tracks: Tracks) -> None:
        self.topology, self.tracks = topology, tracks
        self._frames: dict[str, tuple[Points, Points]] = {}

    def __getattr__(self, name: str) -> Points:
        try:
            return vars(self)["tracks"][name]  # type: ignore[no-any-return]
        except KeyError:
            raise AttributeError(f"the linkage has no point {name!r}") from None

    def __getitem__(self, name: str) -> Points:
        return self.tracks[name]

    def __iter__(self) -> Iterator[Points]:
        """In the order of the topology's columns."""
        return map(self.tracks.__getitem__, self.topology.columns)

    def mapped(self, function: Callable[[Points], Points]) -> "Poses":
        return Poses(self.topology, {name: function(track) for name, track in self.tracks.items()})

    def joints(self) -> Points:
        """One array, with a last axis of columns after the axis of poses."""
        return np.stack(np.broadcast_arrays(*self), axis=-1)

    def at(self, index: int) -> Points:
        """The columns in the first (0) or last (-1) pose."""
        return side_by_side([track[..., index] for track in self])

    def angle(self, body: str) -> Reals:
        """The radians that it has turned since the first pose. No step between poses may be half a turn."""
        tail, head = self.topology.body(body).bar
        bar = np.broadcast_to(self[head] - self[tail], self[TRACER].shape)
        turned = np.zeros(bar.shape)
        np.cumsum(np.angle(bar[..., 1:] * np.conj(bar[..., :-1])), axis=-1, out=turned[..., 1:])
        return turned

    def carried(self, body: str, place: Points | complex) -> Points:
        """Where a place in the body's own frame is. That has its first point at 0, and its `bar` along the x axis."""
        origin, direction = self._frame(body)
        return np.asarray(origin + direction * place)

    def local(self, body: str, point: Points | complex) -> Points:
        """The reverse, in the first pose."""
        origin, direction = self._frame(body)
        return np.asarray((point - origin[..., :1]) * np.conj(direction[..., :1]))

    def _frame(self, name: str) -> tuple[Points, Points]:
        if name not in self._frames:
            body = self.topology.body(name)
            self._frames[name] = self[body.points[0]], body.direction(self.tracks)
        return self._frames[name]

    def slid(self, slide: Slide) -> Reals:
        """How far along its slot the pin is, from the first point of the slot's body."""
        return dot(self[slide.point] - self[self.topology.body(slide.body).points[0]], slide.direction(self.tracks))

    def sliding(self, slide: Slide, rates: Rates) -> Reals:
        """The rate of that, from the `velocities` or the `accelerations`."""
        return dot(rates.of(slide.point) - rates.at(slide.body, self[slide.point]), slide.direction(self.tracks))

    @cached_property
    def velocities(self) -> Rates:
        """Per radian of the input. They soar at a dead centre."""
        return Rates(self.topology.step_of, self.topology.carriers, self.tracks)

    @cached_property
    def accelerations(self) -> Rates:
        """Per radian² of an input at steady speed."""
        return Rates(self.topology.step_of, self.topology.carriers, self.tracks, self.velocities)

    def instant_centre(self, body: str) -> Points:
        """The point that it turns about. That of a body that does not turn is very far off."""
        place, spin = self[self.topology.body(body).points[0]], self.velocities.angular(body)
        return np.asarray(place + 1j * self.velocities.at(body, place) / np.where(np.abs(spin) < 1e-12, 1e-12, spin))

    def held(self, on_points: Mapping[str, Points | complex] = {}, loads: Iterable[Load] = ()) -> "Reactions":
        """Against forces on named points, and loads on bodies."""
        return Reactions(self, Forces(self.tracks, on_points, loads, self.topology.steps))

    def pushed(
        self, force: Reals | float, on_points: Mapping[str, Points | complex] = {}, loads: Iterable[Load] = ()
    ) -> "Reactions":
        """Likewise, while that force pushes the slider's pin along its slot, and the slot's body back."""
        point, body = slide = self.topology.slider
        push = force * slide.direction(self.tracks)
        return self.held({**on_points, point: on_points.get(point, 0) + push}, [*loads, Load(body, self[point], -push)])


@dataclass(frozen=True)
class Reactions:
    """In each pose."""

    poses: Poses
    forces: Forces

    @property
    def torque(self) -> Reals:
        """What the drive applies to the input, counter-clockwise positive."""
        moment = self.forces.moment(INPUT, self.poses[self.poses.topology.body(INPUT).points[0]])
        return np.zeros(self.poses.tracer.shape) if moment is None else -moment

    @property
    def bearings(self) -> dict[Hole, Points]:
        """The force in each of the topology's that carries one."""
        return {hole: self.forces.holes[hole] for hole in self.poses.topology.bearings if hole in self.forces.holes}

    @property
    def sizes(self) -> list[Reals]:
        return [np.abs(force) for force in self.bearings.values()]

    @cached_property
    def amplification(self) -> Reals:
        """Half the sum of those. For a unit load, it is how far a unit of clearance in every joint lets that move."""
        return np.asarray(sum(self.sizes, np.zeros_like(self.poses.tracer, float)) / 2)

    @property
    def effects(self) -> Reals:
        """On an axis before the poses, the work that the loads do as each dimension grows by one unit.

        By virtual work, that is the force on its hole in its direction. So for a unit load it is how far that moves.
        """
        poses, holes, ways = self.poses, self.forces.holes, dict[tuple[str, str], Points]()
        found = []
        for _, hole, line, way in poses.topology.dimensions:
            if line not in ways:
                bar = poses[line[1]] - poses[line[0]]
                ways[line] = bar * (1 / np.abs(bar[..., :1]))
            found.append((dot if way == 1 else cross)(ways[line], holes.get(hole, np.zeros(()))))
        return np.stack(np.broadcast_arrays(*found, poses.tracer.real)[:-1], axis=-2)
