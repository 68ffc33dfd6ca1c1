"""The three passes over the steps: forwards to place the bodies, forwards for their rates, and backwards for forces.

Each holds what the steps so far have found, and each step adds its own bodies to that.
"""

import operator
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot
from fourbar.kernel.bodies import GROUND, INPUT, Body, Hole, Slide, Tracks


class Step(ABC):
    """Bodies whose places follow from those of the earlier steps."""

    @property
    @abstractmethod
    def bodies(self) -> tuple[Body, ...]: ...

    @abstractmethod
    def place(self, placing: "Placing") -> None: ...

    @abstractmethod
    def twist(self, body: str, rates: "Rates") -> "Twist": ...

    @abstractmethod
    def hold(self, forces: "Forces") -> None:
        """Balance its bodies, and pass what holds them on to those of the earlier steps."""


class Placing:
    """Every pose comes from the starting one, so no step size can flip a branch."""

    def __init__(self, start: Tracks, turns: Reals, off: Mapping[Hole, Points], smooth: bool) -> None:
        self.start, self.turns, self.smooth = start, turns, smooth
        self.off = off
        """How far holes and slots are from where they were drawn."""
        self.tracks: dict[str, Points] = {}
        self._frames: dict[str, tuple[Points, Points, Points | None, Points]] = {}

    def hole(self, body: str, point: str) -> Points:
        """Where it is in its body, with that body as it was drawn."""
        return self.start[point] + self.off[body, point] if (body, point) in self.off else self.start[point]

    def fix(self, body: Body, anchor: str, now: Points, before: Points | None = None) -> None:
        """Place the rest of a body from its `anchor`. It has turned so that its vector `before`, or 1, is `now`."""
        self._frames[body.name] = self.hole(body.name, anchor), self.tracks[anchor], before, now
        for point in body.points:
            if point not in self.tracks:
                self.tracks[point] = self.carried(body.name, self.hole(body.name, point))

    def carried(self, body: str, place: Points) -> Points:
        """Where a place of the drawing has gone with this body."""
        if body == GROUND:
            return place
        anchor, track, _, _ = self._frames[body]
        arm = self.turned(body, place - anchor)
        return np.asarray(np.add(arm, track, out=arm if arm.shape == track.shape else None))

    def turned(self, body: str, vector: Points) -> Points:
        if body == GROUND:
            return vector
        _, _, before, now = self._frames[body]
        return (vector if before is None else vector / before) * now

    def aim(self, slide: Slide) -> None:
        ahead = self.start[slide.aim] - self.start[slide.point]
        self.tracks[slide.aim] = self.tracks[slide.point] + self.turned(slide.body, ahead)


class Twist(NamedTuple):
    """One derivative of a body's motion."""

    origin: Points
    linear: Points | float
    """Of the body's point that is at `origin`."""
    angular: Reals | float


class Rates:
    """Velocities per radian of the input; or, given those as `first`, accelerations at a steady speed.

    Both orders solve the same linear equations. Each body is worked out when it is first asked for.
    """

    def __init__(
        self, steps: Mapping[str, Step], carriers: Mapping[str, str], tracks: Tracks, first: "Rates | None" = None
    ) -> None:
        self.tracks, self.first = tracks, first
        self._steps, self._carriers = steps, carriers
        self._twists: dict[str, Twist] = {}
        self._points: dict[str, Points | float] = {}

    def angular(self, body: str) -> Reals:
        return np.asarray(0.0 if body == GROUND else self._twist(body).angular)

    def of(self, point: str) -> Points:
        if point not in self._points:
            self._points[point] = self.at(self._carriers[point], self.tracks[point])
        return np.asarray(self._points[point])

    def at(self, body: str, place: Points) -> Points:
        """Of the body's own point that is there."""
        if body == GROUND:
            return np.zeros((), complex)
        origin, linear, angular = self._twist(body)
        spin = 1j * angular if self.first is None else 1j * angular - self.first.angular(body) ** 2
        swing = np.asarray(spin * (place - origin))
        return swing if body == INPUT else swing + linear

    def unturned(self, body: str, base: Points, arm: Points) -> Points:
        """What `at` would give at the end of an arm from `base`, but for the body's own unknown `angular`."""
        return base if self.first is None else base - self.first.angular(body) ** 2 * arm

    def coriolis(self, slide: Slide, along: Points) -> Reals | float:
        """What the pin's rate must be, to the left of its slot, beyond that of the slot itself."""
        if self.first is None:
            return 0.0
        sliding = self.first.of(slide.point) - self.first.at(slide.body, self.tracks[slide.point])
        return np.asarray(2 * self.first.angular(slide.body) * dot(along, sliding))

    def _twist(self, body: str) -> Twist:
        if body not in self._twists:
            self._twists[body] = self._steps[body].twist(body, self)
        return self._twists[body]


class Load(NamedTuple):
    """A force on a body at a place; or, with no place, a counter-clockwise couple. Weight is a load like any other."""

    body: str
    place: Points | None
    size: Points | complex


class Forces:
    """What holds a linkage still against its loads, without friction."""

    def __init__(
        self, tracks: Tracks, on_points: Mapping[str, Points | complex], loads: Iterable[Load], steps: Sequence[Step]
    ) -> None:
        self.tracks = tracks
        self.holes: dict[Hole, Points] = {}
        """The force of each pin on each of its bodies. One that carries nothing may be missing."""
        self._pins = {point: np.asarray(force) for point, force in on_points.items()}
        self._loads = defaultdict[str, list[Load]](list)
        for load in loads:
            self._loads[load.body].append(load)
        for step in reversed(steps):
            step.hold(self)

    def on_pin(self, point: str) -> Points | None:
        """From outside and from the later steps. The step that placed the point takes it, once."""
        return self._pins.pop(point, None)

    def take(self, body: Body, *but: str) -> None:
        """Load it with what bears on the points that it carries."""
        for point in body.points:
            if point not in but and (force := self.on_pin(point)) is not None:
                self.bear(body.name, point, force)

    def bear(self, body: str, point: str, force: Points) -> None:
        self.holes[body, point] = force
        self._loads[body].append(Load(body, self.tracks[point], force))

    def push(self, point: str, force: Points) -> None:
        self._pins[point] = self._pins[point] + force if point in self._pins else force

    def hang(self, body: str, point: str) -> None:
        """This pin holds the sum of the forces on the body."""
        if (total := self.resultant(body)) is not None:
            self.holes[body, point] = -total
            self.push(point, total)

    def resultant(self, body: str) -> Points | None:
        return _sum(np.asarray(load.size) for load in self._loads[body] if load.place is not None)

    def moment(self, body: str, about: Points) -> Reals | None:
        return _sum(
            np.asarray(size) if place is None else cross(place - about, np.asarray(size))
            for _, place, size in self._loads[body]
        )


def _sum(terms: Iterable[Reals]) -> Reals | None:
    """None for no terms: most bodies carry no load, and adding arrays of zeros would double the work."""
    listed = list(terms)
    return reduce(operator.add, listed) if listed else None
