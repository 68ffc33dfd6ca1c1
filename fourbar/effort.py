"""What it takes to move a loaded linkage, without friction. By d'Alembert's principle, inertia is one more load."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Flags, Points, Reals, cross, dot
from fourbar.kernel import INPUT, TRACER, Poses
from fourbar.kernel.machine import Reactions
from fourbar.kernel.passes import Load
from fourbar.loading import Loading, Mass, Strut

GRAVITY = 9.80665  # m/s²
_STALLED = 1e-6  # of the input's length, per radian: what is this slow is at a stop, and no push on it moves the input
_ROUND = np.exp(2j * np.pi * (np.arange(64) + 0.5) / 64)  # No way is square to a main bar, where two points would tie.
_PHASES = np.linspace(0, 2 * np.pi, 4097)
_CYCLOID = np.cbrt(_PHASES - np.sin(_PHASES))  # The root makes it straight near 0, so that it can be read backwards.


class Pace(NamedTuple):
    """The input's, in each pose: radians a second, and a second squared."""

    speed: Reals | float
    gain: Reals | float = 0.0


def cycloidal_times(shares: Reals) -> Reals:
    """The share of a stroke's time at which each of these shares of its turn is done."""
    early = np.interp(np.cbrt(2 * np.pi * np.minimum(shares, 1 - shares)), _CYCLOID, _PHASES) / (2 * np.pi)
    return np.asarray(np.where(shares > 0.5, 1 - early, early))


def pace_of(load: Loading, turn: Reals, shares: Reals) -> Pace | None:
    """At these shares of a stroke of `turn` radians. None if inertia does not count."""
    if load.stroke_time:
        phase, mean = 2 * np.pi * cycloidal_times(shares), turn / load.stroke_time
        return Pace(mean * (1 - np.cos(phase)), mean * (2 * np.pi / load.stroke_time) * np.sin(phase))
    return Pace(np.sign(turn) * (load.speed * np.pi / 30)) if load.speed else None


class Effort:
    """In each pose. `to_frame` turns the loading's vectors into the frame of the poses, and its force may be `off`.

    A motor drives the input, unless the loading has an actuator, or it is pushed `at_slider` along the slot, or a hand
    pushes the tracer along its path: `by_hand` is then the sign of the input's turn.
    """

    def __init__(
        self,
        poses: Poses,
        load: Loading,
        pace: Pace | None = None,
        to_frame: Points | complex = 1,
        by_hand: Reals | None = None,
        off: Flags | bool = False,
        at_slider: bool = False,
    ) -> None:
        self.poses, self.load, self.pace, self._by_hand = poses, load, pace, by_hand
        self._slide = poses.topology.slider if at_slider else None
        self.shaking: Points = np.zeros((), complex)
        """The sum of the inertia forces."""
        self._loads, weight = list[Load](), to_frame * (-1j * GRAVITY * load.gravity)
        self._rammed = np.asarray(load.rammed * to_frame)
        self._on_tracer = np.where(off, 0, load.force * to_frame - self._rammed) + load.mass * weight
        if load.mass and pace:
            self._on_tracer = self._on_tracer + self._inertia(load.mass, self.acceleration)
        for body, centre, mass, inertia in (*load.masses, *_bars(poses, load)):
            place, own = poses.carried(body, centre), mass * weight
            if pace:
                rates = poses.velocities, poses.accelerations
                own = own + self._inertia(mass, self._in_time(*(each.at(body, place) for each in rates)))
                self._loads.append(Load(body, None, -inertia * self._in_time(*(each.angular(body) for each in rates))))
            self._loads.append(Load(body, place, own))
        for spring in load.springs:
            base, end = spring.anchors(poses)
            length = np.abs(end - base)
            self._loads.append(Load(spring.body, end, (end - base) * (spring.push(length) / length)))

    @cached_property
    def acceleration(self) -> Points:
        """The tracer's, in m/s²."""
        return self._in_time(self.poses.velocities.of(TRACER), self.poses.accelerations.of(TRACER))

    @property
    def torque(self) -> Reals:
        """That a motor on the input would give, counter-clockwise."""
        return self._by_motor.torque

    @cached_property
    def lever(self) -> Reals:
        """How far the drive moves for each radian of the input."""
        if self.load.actuator:
            return self.load.actuator.extension(self.poses)
        if self._slide:
            return self.poses.sliding(self._slide, self.poses.velocities)
        return np.ones(()) if self._by_hand is None else dot(self._ahead, self.poses.velocities.of(TRACER))

    @cached_property
    def drive(self) -> Reals:
        """The motor's torque, the actuator's or the slider's push, or the hand's in the way that the tracer goes."""
        if self._by_hand is None:
            return self._through(self.torque)
        return np.asarray(self._push - dot(self._ahead, self._rammed))

    def help_of(self, spring: Strut) -> Reals:
        """What it takes off the `drive`."""
        return self._through(spring.push(spring.length(self.poses)) * spring.extension(self.poses))

    @cached_property
    def reactions(self) -> Reactions:
        if actuator := self.load.actuator:
            base, end = actuator.anchors(self.poses)
            push = Load(actuator.body, end, self.drive * np.sign(end - base))
            return self.poses.held({TRACER: self._on_tracer}, [*self._loads, push])
        if self._slide:
            return self.poses.pushed(self.drive, {TRACER: self._on_tracer}, self._loads)
        if self._by_hand is None:
            return self._by_motor
        return self.poses.held({TRACER: self._on_tracer + self._push * self._ahead}, self._loads)

    @cached_property
    def _push(self) -> Reals:
        """The hand's, as the linkage feels it. It meets a force along the path directly, which holds even at a stop."""
        direct = -dot(self._ahead, self._on_tracer)
        left = self.poses.held({TRACER: self._on_tracer + direct * self._ahead}, self._loads).torque
        return np.asarray(direct + self._through(left))

    @cached_property
    def _by_motor(self) -> Reactions:
        return self.poses.held({TRACER: self._on_tracer}, self._loads)

    @cached_property
    def _ahead(self) -> Points:
        """The way that the tracer goes; at a stop, that of its chord."""
        tracer, velocity = self.poses.tracer, self.poses.velocities.of(TRACER)
        moving = np.abs(velocity) > self._floor
        return np.asarray(np.sign(np.where(moving, velocity * self._by_hand, tracer[..., -1:] - tracer[..., :1])))

    @cached_property
    def _floor(self) -> Reals:
        tail, head = self.poses.topology.body(INPUT).bar
        return np.asarray(_STALLED * np.abs(self.poses[head][..., :1] - self.poses[tail][..., :1]))

    def _through(self, torque: Reals) -> Reals:
        """By virtual work, what the drive gives in place of this torque."""
        return torque * self.lever / (self.lever**2 + self._floor**2) if self.lever.ndim else torque

    def _in_time(self, first: Points, second: Points) -> Points:
        """From rates per radian, per second squared and with one length in metres."""
        speed, gain = self.pace or Pace(0.0)
        steady = second * (speed * speed * self.load.metres)
        return np.asarray(steady + first * (gain * self.load.metres) if np.any(gain) else steady)

    def _inertia(self, mass: Reals | float, acceleration: Points) -> Points:
        force = -mass * acceleration
        self.shaking = self.shaking + force
        return np.asarray(force)


def masses_of(poses: Poses, load: Loading) -> list[Mass]:
    """All of them, with that at the tracer."""
    carrier = poses.topology.coupler.name
    at_tracer = [Mass(carrier, poses.local(carrier, poses.tracer[..., :1]), load.mass)] if load.mass else []
    return [*load.masses, *_bars(poses, load), *at_tracer]


def _bars(poses: Poses, load: Loading) -> Iterator[Mass]:
    """Each moving body whose mass is not given: a plate, or else a bar between each two of its points."""
    given = {each.body for each in load.masses}
    for body in poses.topology.bodies[1:] if load.link_weight else ():
        if body.name in given or not body.points[1:]:
            continue
        points = [poses.local(body.name, poses[point][..., :1]) for point in body.points]
        if load.link_width:
            yield plate_mass(body.name, points, load.link_width, load.link_weight / GRAVITY)
            continue
        ends = list(combinations(points, 2))
        lengths, middles = np.array([np.abs(b - a) for a, b in ends]), np.array([(a + b) / 2 for a, b in ends])
        centre, density = (lengths * middles).sum(axis=0) / lengths.sum(axis=0), load.link_weight / GRAVITY
        inertia = (lengths * (lengths**2 / 12 + np.abs(middles - centre) ** 2)).sum(axis=0)
        yield Mass(body.name, centre, density * lengths.sum(axis=0), density * inertia)


def plate_mass(body: str, points: Sequence[Points], width: float, density: float) -> Mass:
    """Of all within half the `width` of the hull of these points, to 0.3%. `density` is a bar's, per length."""
    corners = np.stack(np.broadcast_arrays(*points), axis=-1)
    furthest = dot(corners[..., None, :], _ROUND[:, None]).argmax(axis=-1)
    rim = np.take_along_axis(corners, furthest, axis=-1) + width / 2 * _ROUND
    after = np.roll(rim, -1, axis=-1)
    masses = cross(rim, after) * (density / width / 2)  # of the triangles between the origin and each side
    mass = masses.sum(axis=-1)
    centre = (masses * (rim + after)).sum(axis=-1) / (3 * mass)
    inertia = (masses * (dot(rim, rim + after) + dot(after, after))).sum(axis=-1) / 6
    return Mass(body, centre, mass, inertia - mass * dot(centre, centre))
