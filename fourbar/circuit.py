"""The whole motion of one linkage, through dead centres and change points."""

import cmath
import math

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals
from fourbar.grashof import CHANGE_POINT_TOLERANCE
from fourbar.kernel import Poses
from fourbar.loop import Loop


class Circuit:
    """Every pose reachable without taking the linkage apart, as a smooth function of `phase`.

    Phase 0 is the given pose, the motion repeats with period 1, and the input first turns counter-clockwise.
    At a change point the motion goes on smoothly, so a cycle may take two turns of the input.
    """

    def __init__(self, joints: Points) -> None:
        self._joints, self._loop = joints, (loop := Loop(joints))
        ground, crank, coupler, follower = motion.lengths(joints)[:4].tolist()
        self._start, self._folds, self._stretches = float(loop.start[0]), bool(loop.folds[0]), bool(loop.stretches[0])
        passes_zero = self._folds or abs(ground - crank) > abs(coupler - follower)
        passes_pi = self._stretches or coupler + follower > ground + crank
        self.input_turns_fully = passes_zero and passes_pi

        nearest, furthest = self._angle_at_gap(coupler - follower), self._angle_at_gap(coupler + follower)
        if passes_zero:
            self._centre, self._swing = 0.0, furthest
        elif passes_pi:
            self._centre, self._swing = math.copysign(math.pi, self._start), math.pi - nearest
        else:
            self._centre, self._swing = math.copysign((nearest + furthest) / 2, self._start), (furthest - nearest) / 2
        self._lead = math.asin(max(-1.0, min(1.0, (self._start - self._centre) / (self._swing or 1.0))))
        self._turns_per_cycle = int(loop.turns_per_cycle[0])
        # With pin_a on ground_b a kite can be in a motion of its own: the input stands, and the other links swing.
        tolerance = CHANGE_POINT_TOLERANCE * (ground + crank + coupler + follower)
        self.input_stands = bool(
            loop.is_kite[0]
            and abs(joints[1] - joints[3]) <= tolerance
            and abs(loop.closed(loop.start)[1][0] - joints[2] + joints[1]) > 1e3 * tolerance
        )
        self.input_turns_fully &= not self.input_stands
        self.cycle = 360.0 * self._turns_per_cycle * self.input_turns_fully  # degrees of input; 0 if it only swings

    @property
    def dead_centres(self) -> tuple[float, ...]:
        """The phases at which the input reaches a limit and turns back."""
        if self.input_turns_fully or self.input_stands:
            return ()
        return tuple(sorted((quarter - self._lead / math.tau) % 1 for quarter in (0.25, 0.75)))

    @property
    def change_points(self) -> tuple[float, ...]:
        """The phases at which all four joints are in line."""
        if self.input_stands:
            swung = cmath.phase((self._joints[2] - self._joints[1]) / (self._joints[3] - self._joints[0])) / math.tau
            return tuple(sorted((half - swung) % 1 for half in (0.0, 0.5)))
        angles = [0.0] * self._folds + [math.pi] * self._stretches
        if not self.input_turns_fully:
            return tuple(sorted((half - self._lead / math.tau) % 1 for half in (0.0, 0.5))) if angles else ()
        turns = self._turns_per_cycle
        return tuple(sorted(((a - self._start) / math.tau + n) / turns % 1 for a in angles for n in range(turns)))

    def input_turn(self, phase: Reals) -> Reals:
        """Degrees that the input has turned from the given pose."""
        return np.degrees(self._input_angle(phase) - self._start)

    def phase_after(self, input_turns: Reals) -> Reals:
        """The phases at which the input has turned by so many degrees, without passing a dead centre."""
        if self.input_turns_fully:
            return input_turns / self.cycle
        from_centre = (self._start + np.radians(input_turns) - self._centre) / (self._swing or 1.0)
        return np.asarray((np.arcsin(np.clip(from_centre, -1, 1)) - self._lead) / math.tau)

    def poses(self, phase: Reals) -> Poses:
        """The joints at each of a one-dimensional array of phases."""
        phase = np.asarray(phase, float)
        ground_a, pin_a, pin_b, ground_b, tracer = motion.split(self._joints)
        way = 1.0 if self.input_turns_fully else np.where(np.cos(self._lead + math.tau * phase) < 0, -1.0, 1.0)
        crank, link = self._loop.closed(self._input_angle(phase), way)
        if self.input_stands:
            link = (pin_b - pin_a) * np.exp(1j * math.tau * phase)
        moved_a = ground_a + crank
        return motion.posed(
            ground_a, moved_a, moved_a + link, ground_b, moved_a + (tracer - pin_a) / (pin_b - pin_a) * link
        )

    def _angle_at_gap(self, gap: float) -> float:
        ground, crank = motion.lengths(self._joints)[:2].tolist()
        return math.acos(max(-1.0, min(1.0, (ground**2 + crank**2 - gap**2) / (2 * ground * crank))))

    def _input_angle(self, phase: Reals) -> Reals:
        if self.input_stands:
            return np.full(np.shape(phase), self._start)
        if self.input_turns_fully:
            return self._start + math.tau * self._turns_per_cycle * phase
        # A sine makes the other links, which go as a square root near a dead centre, smooth in the phase.
        return self._centre + self._swing * np.sin(self._lead + math.tau * phase)
