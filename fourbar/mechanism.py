"""One description of a machine built on a four-bar: its bodies, its joints and their poses. Whatever draws reads this.

A joint is a point that two bodies both name. Its pin turns in a hole of each, or runs in a slot of one.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine, Poses
from fourbar.level import LEVEL_JOINTS, with_platform
from fourbar.linkage import Linkage


@dataclass(frozen=True)
class Body:
    name: str
    points: tuple[str, ...]
    """Fixed in it. Its outline goes round them, and the first two are its main bar."""
    slots: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """By the joint whose pin runs in it, the two ends of a slot within that outline."""
    turns: bool = True

    @property
    def fixed_points(self) -> tuple[str, ...]:
        """With the ends of its slots."""
        return tuple(dict.fromkeys(sum(self.slots.values(), self.points)))


@dataclass(frozen=True)
class Mechanism:
    """`linkage` is posed at the start of a stroke of `input_turn` degrees. The first body is the ground."""

    linkage: Linkage
    input_turn: float
    crank: bool
    bodies: tuple[Body, ...]
    placing: Callable[[Poses], Mapping[str, Points | complex]] = lambda poses: {}
    """Where the points that it adds to the four-bar's are, in these poses."""

    @property
    def ground(self) -> Body:
        return self.bodies[0]

    @property
    def moving(self) -> tuple[Body, ...]:
        return self.bodies[1:]

    @cached_property
    def joints(self) -> dict[str, tuple[str, ...]]:
        """By joint, the names of its bodies."""
        joined = {
            point: tuple(body.name for body in self.bodies if point in (*body.points, *body.slots))
            for point in self.start
        }
        return {point: names for point, names in joined.items() if len(names) > 1}

    @cached_property
    def marked(self) -> tuple[str, ...]:
        """The points that a reader is shown: the joints, and any tracer."""
        return tuple(point for point in self.start if point in self.joints or point == "tracer")

    @cached_property
    def start(self) -> dict[str, complex]:
        return self.at(self.linkage)

    def at(self, pose: Linkage) -> dict[str, complex]:
        """Every point, by name, with the four-bar in this pose."""
        return {name: complex(track[0]) for name, track in self.tracks(pose.machine.move(np.zeros(1))).items()}

    def tracks(self, poses: Poses) -> dict[str, Points]:
        """Every point, by name, in each of the four-bar's poses."""
        used = {point for body in self.bodies for point in body.fixed_points}
        placed = dict(poses.tracks) | dict(self.placing(poses))
        return {name: np.broadcast_to(track, poses.pin_a.shape) for name, track in placed.items() if name in used}

    def stroke(self, samples: int) -> dict[str, Points]:
        return self.tracks(self.stroke_poses(samples))

    def stroke_poses(self, samples: int) -> Poses:
        """The four-bar's, at even steps of the input over the stroke."""
        turns = np.linspace(0, self.input_turn, samples)
        if self.crank and (circuit := self.linkage.circuit()).change_points:
            return circuit.poses(circuit.phase_after(turns))
        return self.linkage.poses(turns)

    def cycle(self, phases: Reals) -> dict[str, Points]:
        """The tracks at phases from 0 to 1: a crank goes round, and any other input along its stroke and back."""
        if self.crank:
            return self.tracks(self.linkage.circuit().poses(math.copysign(1, self.input_turn) * phases))
        return self.tracks(self.linkage.poses(self.input_turn * np.sin(np.pi * phases) ** 2))

    def extended(
        self, placing: Callable[[Poses], Mapping[str, Points | complex]], *bodies: Body, **holes: tuple[str, ...]
    ) -> Self:
        """With more points, more bodies, and by name more holes in the bodies that it has."""
        drilled = (replace(body, points=body.points + holes.get(body.name, ())) for body in self.bodies)
        return replace(self, bodies=(*drilled, *bodies), placing=lambda at: {**self.placing(at), **placing(at)})


def four_bar(linkage: Linkage, input_turn: float = 0.0, *, crank: bool = False, tracer: bool = True) -> Mechanism:
    """Without its `tracer` the coupler is a bar like the rest."""
    bodies = (
        Body("ground", ("ground_a", "ground_b"), turns=False),
        Body("input", ("ground_a", "pin_a")),
        Body("follower", ("ground_b", "pin_b")),
        Body("coupler", ("pin_a", "pin_b", "tracer")[: 2 + tracer]),
    )
    return Mechanism(linkage, input_turn, crank, bodies)


def with_level_platform(mechanism: Mechanism) -> Mechanism:
    return mechanism.extended(
        lambda poses: {
            name: with_platform(Machine(poses.topology, poses.joints())).start[name][..., 0] for name in LEVEL_JOINTS
        },
        Body("level_link", LEVEL_JOINTS),
        Body("platform", ("tracer", "level_end"), turns=False),
        input=("level_pin",),
    )
