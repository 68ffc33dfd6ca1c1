"""A batch of strokes, sampled once and shared by every measure."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias

import numpy as np

from fourbar import Line, motion
from fourbar.arrays import Points, Reals
from fourbar.effort import Effort, pace_of
from fourbar.kernel import TRACER, Machine, Poses
from fourbar.kernel.machine import Reactions
from fourbar.level import with_platform, without_platform
from fourbar.loading import Loading
from objectives.fences import Fence
from objectives.goals import LINE, Goal, Meeting
from objectives.sampling import EXACT_SAMPLES, FINE_SAMPLES, nodes, shared
from objectives.strip import offsets_in_strip, touching

Drive: TypeAlias = Literal["crank", "rocker", "tracer", "slider"]
Side: TypeAlias = Literal["pivots", "away"]
_PUSHES = {"tracer": "hand_force", "slider": "slider_force"}


def drive_measure(drive: Drive, load: Loading | None) -> str:
    """The name of the measure of what moves it."""
    return "actuator_force" if load and load.actuator else _PUSHES.get(drive, "torque")


@dataclass(frozen=True)
class Conditions:
    """What a stroke is measured under. `line` is in the same coordinates as the linkage."""

    drive: Drive = "rocker"
    line: Line | None = None
    """Without one, deviation is from the middle of the narrowest strip that holds the stroke."""
    tolerance: float | None = None
    load: Loading | None = None
    clearance: float | None = None
    """Hole less pin, on the diameter."""
    max_deviation: float | None = field(default=None, compare=False)
    """The limit that `allowance` is reckoned against."""
    line_length: float | None = field(default=None, compare=False)
    """From the point of `line` to the end that `end_deviation` is measured from."""
    return_side: Side | None = None
    """Of the line, for `step_height`. Without one it is the side on which the tracer does come back."""
    goal: Goal = LINE
    """What is to be followed."""
    level: bool = False
    """Whether two more links hang a platform from the tracer, which moves without turning."""
    fences: tuple[Fence, ...] = field(default=(), compare=False)
    """The regions that `space_gap` is measured from."""
    body_fences: tuple[Fence, ...] = field(default=(), compare=False)
    """Those that `body_gap` is."""
    times_swing: bool = False
    """Whether `time_ratio` is the follower's, whatever the goal's own output."""
    link_width: float = 0.0
    """Where it is known, `space_gap` and `pivot_gap` are from the links' edges, and not their centre lines."""
    motor_radius: float = 0.0
    """Of the room that one takes, if it is mounted on the ground at the input's pivot."""


@dataclass(frozen=True)
class Strokes:
    """One row per design, each in the frame of its own line: the line is the x axis, and travel is towards +x.

    With any other goal, the frame has the user's axes and the goal's origin.
    """

    poses: Poses
    """At `sampling.nodes` of the stroke."""
    turn: Reals
    """Radians, signed."""
    origin: Points
    direction: Points
    """A point z of this frame is origin + direction z in the user's coordinates."""
    conditions: Conditions
    probed: int | None = None
    """If given, only so many rows are designs. The rest are nudged copies, for slopes, and may share their choices."""
    timing: Reals | None = None
    """The turn at each target of the goal, where the designs have chosen it."""

    @classmethod
    def of(
        cls,
        machine: Machine,
        turn: Reals,
        conditions: Conditions,
        samples: int = EXACT_SAMPLES,
        timing: Reals | None = None,
    ) -> Self:
        """From a batch that is posed at the start of its strokes, and turns in radians."""
        machine = without_platform(machine)
        anchor = machine.start[TRACER]  # Working near the tracer keeps precision far from the origin.
        poses = machine.mapped(lambda points: points - anchor).move(turn[:, None] * nodes(samples))
        origin, direction = conditions.goal.frame(poses.tracer, anchor[:, 0], conditions.line)
        local = poses.mapped(lambda track: (track - origin[:, None]) * np.conj(direction)[:, None])
        return cls(local, turn, origin + anchor[:, 0], direction, conditions, timing=timing)

    @classmethod
    def along(
        cls,
        machine: Machine,
        turn: Reals,
        origin: Points,
        direction: Points,
        conditions: Conditions,
        timing: Reals | None = None,
    ) -> Self:
        """As `of`, where the frame of each stroke is known already."""
        local = without_platform(machine).mapped(
            lambda points: (points - origin[:, None]) * np.conj(direction)[:, None]
        )
        return cls(local.move(turn[:, None] * nodes(EXACT_SAMPLES)), turn, origin, direction, conditions, timing=timing)

    @property
    def samples(self) -> int:
        return int(self.poses.tracer.shape[-1])

    @property
    def exact(self) -> bool:
        """Whether these figures are for reporting, so that no measure may take a short cut."""
        return self.samples >= EXACT_SAMPLES

    @cached_property
    def machine(self) -> Machine:
        """At the start of the stroke. A search has no use for change points."""
        return Machine(self.poses.topology, self.poses.at(0), smooth=self.exact)

    @property
    def joints(self) -> Points:
        return self.machine.points

    @property
    def goal(self) -> Goal:
        """As closely as these samples look at it."""
        goal = self.conditions.goal
        return goal if self.samples >= FINE_SAMPLES else goal.thinned

    @cached_property
    def meeting(self) -> Meeting:
        return self.goal.meet(self.machine, self.turn, self.samples, self.probed, self.timing)

    @cached_property
    def sites(self) -> Meeting:
        return self.goal.sites(self.machine, self.turn, self.meeting, self.samples, self.probed)

    @cached_property
    def lengths(self) -> Reals:
        """The six of a four-bar, or of the one that a six-bar is built on."""
        return motion.lengths(self.joints)

    @cached_property
    def travel(self) -> Reals:
        return np.asarray(self.poses.tracer[:, -1].real - self.poses.tracer[:, 0].real)

    @cached_property
    def velocity(self) -> Points:
        """The tracer's, as a multiple of its mean speed along the line."""
        per_mean = self.turn / np.maximum(np.abs(self.travel), 1e-9 * self.machine.scale)
        return self.poses.velocities.of(TRACER) * per_mean[:, None]

    @cached_property
    def driven_velocity(self) -> Points:
        """The same, where it is the drive that goes at a steady speed: the input, or else the slider."""
        if self.conditions.drive != "slider":
            return self.velocity
        poses, slide = self.poses, self.poses.topology.slider
        mean = np.diff(poses.slid(slide)[:, [0, -1]]) / self.turn[:, None]
        return np.asarray(self.velocity * (mean / poses.sliding(slide, poses.velocities)))

    @cached_property
    def side_load(self) -> Reactions:
        """The forces that hold a unit force at the tracer, square to the line."""
        return self.poses.held({TRACER: 1j})

    @cached_property
    def cycle(self) -> Reals:
        """The radians in which a crank's motion repeats, as a column."""
        return 2 * np.pi * (self.machine.turns_per_cycle if self.exact else np.ones((1, 1)))

    @cached_property
    def while_moving(self) -> Poses:
        """The poses that the machine passes through: a crank's full turn, else the stroke."""
        return self.machine.move(self._moving_turns) if self.conditions.drive == "crank" else self.poses

    @property
    def _moving_turns(self) -> Reals:
        if self.conditions.drive == "crank":
            return np.asarray(self.cycle * np.linspace(0, 1, self.samples))
        return np.asarray(self.turn[:, None] * nodes(self.samples))

    @cached_property
    def whole(self) -> Machine:
        """With any level platform. That counts for the room and the loads, and the rest is of its four-bar."""
        return with_platform(self.machine) if self.conditions.level else self.machine

    @cached_property
    def whole_motion(self) -> Poses:
        return self.while_moving if self.whole is self.machine else self.whole.move(self._moving_turns)

    @cached_property
    def efforts(self) -> list[Effort]:
        """Over the stroke, and then over a crank's way back: the force may come and go where the two meet."""
        given, turn, to_frame = self.conditions, self.turn[:, None], np.conj(self.direction)[:, None]
        load, shares = given.load or Loading(), nodes(self.samples)
        pace, by_hand = pace_of(load, turn, shares), np.sign(turn) if given.drive == "tracer" else None
        poses = self.whole.move_for_rates(turn * shares) if self.exact or given.level else self.poses
        found = [Effort(poses, load, pace, to_frame, by_hand, at_slider=given.drive == "slider")]
        if given.drive == "crank":  # A stroke of a whole turn is never free of the force.
            off = load.force_during == "stroke" and ~np.isclose(np.abs(turn), 2 * np.pi)
            found.append(
                Effort(self.whole.move_for_rates(self.turns_back(self.samples)), load, pace, to_frame, off=off)
            )
        return found

    def loaded(self, load: Loading | None) -> Self:
        """The same strokes under another load, with all that has been worked out of their motion."""
        other = replace(self, conditions=replace(self.conditions, load=load))
        vars(other).update({name: it for name, it in vars(self).items() if name not in (*vars(other), "efforts")})
        return other

    @cached_property
    def way_back(self) -> Points:
        """A crank's tracer, from the end of the stroke on round to its start."""
        # Two more than the stroke has, so that `peaks` can divide them evenly once the ends are left out.
        return self.machine.move(self.turns_back(self.samples + 2)).tracer

    def turns_back(self, samples: int) -> Reals:
        """Over the rest of a crank's turn."""
        turn = self.turn[:, None]
        return np.asarray(turn + (np.copysign(self.cycle, turn) - turn) * nodes(samples))

    def levelled(self) -> Self:
        """The same strokes, each in the frame of the narrowest strip that holds its samples."""
        x, y = self.poses.tracer.real, self.poses.tracer.imag
        offsets, tilt = offsets_in_strip(x, y, shared(touching(x[: self.probed], y[: self.probed]), len(x)))
        origin, direction = self.poses.tracer[:, :1] - 1j * offsets[:, :1], np.sign(1 + 1j * tilt)
        origin -= direction * origin.real / direction.real  # so that travel still counts from the same place
        poses = self.poses.mapped(lambda track: (track - origin) * np.conj(direction))
        return replace(self, poses=poses, origin=self.placed(origin)[:, 0], direction=self.direction * direction[:, 0])

    def thinned(self, samples: int) -> Self:
        """The same strokes on some of their samples."""
        step = (self.samples - 1) // (samples - 1)
        return replace(self, poses=self.poses.mapped(lambda track: track[:, ::step]))

    def placed(self, points: Points) -> Points:
        """Rows of points of this frame, in the user's coordinates."""
        return np.asarray(self.origin[:, None] + self.direction[:, None] * points)
