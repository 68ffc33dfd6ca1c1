"""The loop of four links, closed in a way that goes on smoothly through a change point, where all four lie in line."""

import numpy as np

from fourbar.arrays import Flags, Points, Reals
from fourbar.grashof import CHANGE_POINT_TOLERANCE

# A pose is put this many radians past a change point, so that its five points still tell which motion it is on.
_PAST = 1e-10
_WELL_PAST = 1e-4  # radians: any nearer to a change point, rounding swamps an acceleration
_TIE = 1e-13  # of the perimeter: rounding


def change_points(ground: Reals, crank: Reals, coupler: Reals, follower: Reals) -> tuple[Flags, Flags]:
    """Whether links of these lengths have one with the dyad folded, and whether with it stretched."""
    outer, inner = ground + crank, coupler + follower
    tolerance = CHANGE_POINT_TOLERANCE * (outer + inner)
    return np.abs(np.abs(ground - crank) - np.abs(coupler - follower)) <= tolerance, np.abs(outer - inner) <= tolerance


class Loop:
    """Of a batch of linkages. Each figure has a last axis of length 1, to broadcast against one of poses.

    Angles are the input's, in radians from the ground line: the dyad is most folded at 0 and most stretched at pi.
    """

    def __init__(self, joints: Points) -> None:
        ground_a, pin_a, pin_b, ground_b = (joints[..., index, None] for index in range(4))
        self._to_pivot, to_pin_a, to_pin_b = ground_b - ground_a, pin_a - ground_a, pin_b - pin_a
        ground, crank, coupler, follower = map(np.abs, (self._to_pivot, to_pin_a, to_pin_b, pin_b - ground_b))
        perimeter = ground + crank + coupler + follower
        self.start = np.angle(to_pin_a / self._to_pivot)
        self.folds, self.stretches = change_points(ground, crank, coupler, follower)
        self.is_kite = self.folds & (np.abs(ground - crank) <= CHANGE_POINT_TOLERANCE * perimeter)
        """Whether pin_a passes over ground_b."""
        self._changes = bool((self.folds | self.stretches).any())
        self._direction = self._to_pivot / ground
        self._crank, self._reach = crank * self._direction, 2 * np.sqrt(ground * crank)
        self._fold_slack = (ground - crank) ** 2 - (coupler - follower) ** 2
        self._stretch_slack = (coupler + follower) ** 2 - (ground + crank) ** 2
        self._lopsided = coupler**2 - follower**2
        # A pose that is in line is on both motions. It takes the first, on which a parallelogram is open.
        first, second = (np.abs(self._closed(self.start, side)[1] - to_pin_b) for side in (1.0, -1.0))
        self._side = np.where(first > second + _TIE * perimeter, -1.0, 1.0)

    @property
    def turns_per_cycle(self) -> Reals:
        """With just one change point, a turn of the input ends on the other branch."""
        return np.where(self.folds != self.stretches, 2.0, 1.0)

    def meets_change_point(self, turn: Reals) -> Flags:
        """Whether the input does so, as it turns from the start by so many radians."""
        middle = np.abs((self.start + turn / 2 + np.pi) % (2 * np.pi) - np.pi)
        half = np.abs(turn) / 2 + 2 * _PAST
        return np.asarray((self.folds & (middle <= half)) | (self.stretches & (np.pi - middle <= half)))

    def closed(self, angles: Reals, way: Reals | float = 1.0) -> tuple[Points, Points]:
        """The input and the coupler as vectors. `way` is -1 once the input has turned back at a dead centre."""
        if self._changes:
            angles = self._past(angles, _PAST)
        return self._closed(angles, self._side * way)

    def well_past(self, turns: Reals) -> Reals:
        """The same turns from the start, with any that is at a change point moved just beyond it."""
        return np.asarray(self._past(self.start + turns, _WELL_PAST) - self.start) if self._changes else turns

    def _past(self, angles: Reals, by: float) -> Reals:
        half_turns = np.round(angles / np.pi)
        near = np.abs(angles - np.pi * half_turns) < by
        return np.where(near & np.where(half_turns % 2, self.stretches, self.folds), np.pi * half_turns + by, angles)

    def _closed(self, angles: Reals, side: Reals | float) -> tuple[Points, Points]:
        half = np.exp(0.5j * angles)
        crank, reach = self._crank * half * half, self._reach * half
        # Heron's formula for the dyad, in factors that change sign smoothly at a change point.
        fold = np.where(self.folds, reach.imag, np.sqrt(np.maximum(self._fold_slack + reach.imag**2, 0)))
        stretch = np.where(self.stretches, reach.real, np.sqrt(np.maximum(self._stretch_slack + reach.real**2, 0)))
        gap, stretch = self._to_pivot - crank, side * stretch
        # A kite's gap passes through zero, but its direction stays known.
        beside = (self._lopsided + 1j * fold * stretch) / np.where(self.is_kite, 1, np.conj(gap))
        return crank, (gap + np.where(self.is_kite, stretch * self._direction * half, beside)) / 2
