"""A machine as it is drawn and built: its bodies with the ends of their slots, its joints, and how far it moves.

A joint is a point that two or more bodies name. Its pin turns in a hole of each, or runs in a slot of one.
A spring or an actuator is one more body, whose length changes. Its anchors are points of the bodies that it joins.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.kernel import GROUND, TRACER, Machine, Poses, Slide
from fourbar.kernel.steps import FourBarLoop
from fourbar.linkage import Linkage
from fourbar.loading import Strut, anchor_names
from fourbar.topologies import LEVEL, on_four_bar

OVERRUN = 0.02  # of the size: how far a slot runs on past its pin, for a workshop's errors
_STEPS = 1440  # of a cycle
_ROUNDING = 1e-6  # in radians, or of the size


class Bought(NamedTuple):
    """A spring or an actuator, over the whole motion."""

    name: str
    shortest: float
    longest: float
    pulls: bool
    """Whether it is a spring that pulls."""


class _Anchor(NamedTuple):
    body: str
    point: str
    """Its own name, or that of a point that was there already."""
    place: complex


@dataclass(frozen=True)
class Body:
    name: str
    points: tuple[str, ...]
    """The topology's, and then any anchors. A body with a slot may have only one."""
    slots: Mapping[str, tuple[str, str]]
    """By the joint whose pin runs in it, the two ends of a slot. The second is the further from the first point."""
    turns: bool
    bought: Bought | None = None
    """Of a strut, whose points are its base and its end. Any other body is a plate."""
    fitted: tuple[str, ...] = ()
    """Further points of its plate, such as mounting holes, which are nothing to the motion."""

    @property
    def fixed_points(self) -> tuple[str, ...]:
        """With the ends of its slots. Its outline goes round them, and the first two are its main bar."""
        return tuple(dict.fromkeys(sum((ends[::-1] for ends in self.slots.values()), self.points) + self.fitted))


@dataclass(frozen=True)
class Mechanism:
    """`machine` is posed at the start of a stroke of `input_turn` degrees."""

    machine: Machine
    input_turn: float = 0.0
    crank: bool = False
    tracer: bool = True
    """False leaves it out, unless it is a joint: a function's coupler is a bar like the rest."""
    struts: Mapping[str, Strut] = field(default_factory=dict)
    fitted: Mapping[str, tuple[str, complex]] = field(default_factory=dict)
    """Its bodies' own: by name, the body of each and its place at the start."""

    @cached_property
    def size(self) -> float:
        return float(self.machine.mean_bar)

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        """The ground, any struts, and then the rest in the order that they are placed, up to the output."""
        topology, tracks = self.machine.topology, self._moved.tracks
        ground, *moving = (
            Body(
                body.name,
                (
                    *(point for point in body.points if point in self.marked),
                    *(point for point, (owner, _) in self._added.items() if owner == body.name),
                ),
                {slide.point: self._first_in_slot(slide).ends for slide in body.slots},
                bool(np.abs(body.direction(tracks) - body.direction(self.machine.start)).max() > _ROUNDING),
                fitted=tuple(point for point, (owner, _) in self.fitted.items() if owner == body.name),
            )
            for step in topology.steps
            for body in sorted(step.bodies, key=lambda body: (body.name == "output", TRACER in body.points))
        )
        return ground, *map(self._strut_body, self.struts), *moving

    @property
    def ground(self) -> Body:
        return self.bodies[0]

    @property
    def moving(self) -> tuple[Body, ...]:
        """The plates that move."""
        return self.bodies[1 + len(self.struts) :]

    @cached_property
    def joints(self) -> dict[str, tuple[str, ...]]:
        """By joint, the names of its bodies."""
        return {
            joint: tuple(body.name for body in self.bodies if joint in (*body.points, *body.slots))
            for joint in (*self.machine.topology.joints, *(anchor.point for anchor in self._anchors.values()))
        }

    @cached_property
    def marked(self) -> tuple[str, ...]:
        """The points that a reader is shown: all but the ends of slots."""
        return *self._own, *self._added

    @cached_property
    def start(self) -> dict[str, complex]:
        return self._own | {name: at for name, (_, at) in self._further.items()}

    def poses(self, turns: Reals) -> Poses:
        """After each of these turns of the input, in degrees."""
        poses, start = self.machine.move(np.radians(turns)), self.machine.start
        if self.machine.topology is not LEVEL:
            return poses
        # Where its link comes into line with it, a platform is meant to go on level; a dyad would keep to its side.
        return Poses(LEVEL, {**poses.tracks, "level_end": poses.tracer + (start["level_end"] - start[TRACER])})

    def tracks(self, poses: Poses) -> dict[str, Points]:
        """Every point, by name, in each of these poses."""
        found = {name: poses[name] for name in self._own}
        found |= {name: self.carried(*held, poses) for name, held in self._further.items()}
        return {name: np.broadcast_to(track, poses.tracer.shape) for name, track in found.items()}

    def carried(self, body: str, place: complex | Points, poses: Poses) -> Points:
        """Where a place that goes with this body from the start is, in each of these poses."""
        return poses.carried(body, self.machine.poses.local(body, place))

    def stroke(self, samples: int) -> dict[str, Points]:
        """The tracks at even steps of the input over the stroke."""
        return self.tracks(self.poses(np.linspace(0, self.input_turn, samples)))

    def cycle(self, phases: Reals) -> dict[str, Points]:
        """The tracks at phases from 0 to 1: a crank goes round, and any other input along its stroke and back."""
        return self.tracks(self.poses(self.whole_turn * (phases if self.crank else np.sin(np.pi * phases) ** 2)))

    @property
    def whole_turn(self) -> float:
        """The signed degrees that the input turns while it works: a crank's cycle, or else the stroke."""
        return math.copysign(self._period, self.input_turn) if self.crank else self.input_turn

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The least and the greatest turn of the input short of a dead centre; with none, 0 and a whole cycle."""
        turns = np.linspace(0, self._period, 8 * _STEPS + 1) * np.array([[-1], [1]])
        tracks, stuck = self.poses(turns).tracks, np.zeros(turns.shape, bool)
        for dyad in self.machine.topology.dyads:
            most = 1 + 1e-9 if isinstance(dyad, FourBarLoop) else 1 - _ROUNDING  # Only a loop passes a change point.
            stuck |= np.abs(dyad.cosine(self.machine.start, tracks)) > most
        if self.crank or not stuck.any():
            return 0.0, self._period
        back, on = (float(way[max(stops.argmax() - 1, 0)]) for way, stops in zip(turns, stuck, strict=True))
        return back, on

    @cached_property
    def curve(self) -> Points:
        """All that the tracer can draw. A four-bar's goes on through its dead centres. If closed, its ends meet."""
        if on_four_bar(self.machine.topology):
            path = Linkage.from_points(self.machine.points[:5]).path(720) @ np.array([1, 1j])
            return np.append(path, path[0])
        # Closer steps at the ends, as the tracer is fastest by a dead centre.
        return self.poses(np.interp(-np.cos(np.linspace(0, np.pi, _STEPS + 1)), (-1, 1), self.reach)).tracer

    @property
    def _further(self) -> dict[str, tuple[str, complex]]:
        return {**self._added, **self._slot_ends, **self.fitted}

    @property
    def _period(self) -> float:
        return 360 * float(self.machine.turns_per_cycle.item())

    @cached_property
    def _moved(self) -> Poses:
        return self.poses(np.linspace(0, self.whole_turn, _STEPS + 1))

    @cached_property
    def _own(self) -> dict[str, complex]:
        """The machine's points that are marked, at the start."""
        shown = self.tracer or TRACER in self.machine.topology.joints
        return {name: place for name, place in self.machine.places.items() if shown or name != TRACER}

    @cached_property
    def _anchors(self) -> dict[str, _Anchor]:
        owners = self.machine.topology.owners
        holes = [_Anchor(body, point, place) for point, place in self._own.items() for body in owners[point]]
        found, near = dict[str, _Anchor](), _ROUNDING * self.size
        for name, strut in self.struts.items():
            places = (place.item() for place in strut.anchors(self.machine.poses))
            for own in map(_Anchor, (GROUND, strut.body), anchor_names(name), places):
                holes.append(own)
                found[own.point] = next(it for it in holes if it.body == own.body and abs(it.place - own.place) <= near)
        return found

    @cached_property
    def _added(self) -> dict[str, tuple[str, complex]]:
        """The anchors that need holes of their own: by name, the body of each and its place at the start."""
        return {name: (it.body, it.place) for name, it in self._anchors.items() if it.point == name}

    def _strut_body(self, name: str) -> Body:
        strut, points = self.struts[name], tuple(self._anchors[anchor].point for anchor in anchor_names(name))
        lengths = strut.length(self._moved)
        bought = Bought(name, float(lengths.min()), float(lengths.max()), bool(strut.push(lengths).mean() < 0))
        return Body(f"{name} strut", points, {}, True, bought)  # A user's body may be called "spring".

    def _first_in_slot(self, slide: Slide) -> Slide:
        """Guides in line, whose pins are on one body, share the slot of the first, unless a slot lies between."""
        topology, start = self.machine.topology, self.machine.start
        slots = topology.body(slide.body).slots

        def sides(point: str) -> list[int]:
            """Which side of each slot it is on, or 0 in its line."""
            asides = (cross(each.direction(start), start[point] - start[each.point]).item() for each in slots)
            return [int(np.sign(aside)) if abs(aside) > _ROUNDING * self.size else 0 for aside in asides]

        own = slots.index(slide)
        return next(
            other
            for other in slots
            if topology.carriers[other.point] == topology.carriers[slide.point]
            and sides(other.point) == sides(slide.point)
            and sides(other.aim)[own] == 0
        )

    @cached_property
    def _slot_ends(self) -> dict[str, tuple[str, complex]]:
        """By name, the body of each and its place at the start."""
        topology, places, moved = self.machine.topology, self.machine.places, self._moved
        found: dict[str, tuple[str, complex]] = {}
        for first in dict.fromkeys(map(self._first_in_slot, topology.slides)):
            origin = self.carried(first.body, places[first.point], moved)
            pins = [moved[slide.point] for slide in topology.slides if self._first_in_slot(slide) == first]
            travel = np.concatenate([dot(pin - origin, first.direction(moved.tracks)) for pin in pins])
            limits = np.array([travel.min(), travel.max()]) + OVERRUN * self.size * np.array([-1, 1])
            ends = (places[first.point] + first.direction(self.machine.start) * limits).tolist()
            ends.sort(key=lambda end: abs(end - places[topology.body(first.body).points[0]]))
            found |= {name: (first.body, end) for name, end in zip(first.ends, ends, strict=True)}
        return found
