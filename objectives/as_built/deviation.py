"""What every way of missing a goal has to say, so that one stack of errors serves them all."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from fourbar.arrays import Indices, Points, Reals
from fourbar.kernel import Machine
from objectives.following import in_windows
from objectives.strokes import Strokes

_TERMS = 24


@dataclass(frozen=True)
class Deviation(ABC):
    """Of a batch of designs. It is taken at sites along the stroke, which are the last axis of each array."""

    strokes: Strokes

    most_moved: ClassVar[int] = 8
    """How many builds, the worst to first order, are moved in full."""
    screens: ClassVar[tuple[tuple[int, float], ...]] = ()
    """Samples to move those on first, and the share of the worst that one must reach to be looked at more closely."""
    rough_samples: ClassVar[int] = 193
    """For the first order, in a reported figure."""

    @property
    def limit(self) -> float:
        """That the allowance is reckoned against."""
        return self.strokes.conditions.max_deviation or 0.0

    @property
    @abstractmethod
    def errors(self) -> Points:
        """By design and site, as drawn."""

    @property
    @abstractmethod
    def effects(self) -> Points:
        """By design, dimension and site: what a unit error in that dimension adds to the errors."""

    @property
    @abstractmethod
    def slack(self) -> Reals:
        """By design and site: what a unit of clearance in every joint may add."""

    @property
    def amplification(self) -> Reals:
        """By design and pose of the stroke: half the sum of the joints' forces, for a unit force on what is guided."""
        return self.slack

    @property
    def drawn(self) -> Reals:
        """The deviation of each design."""
        return self.worst(self.errors, 0.0)

    def worst(self, errors: Points, slack: Reals | float) -> Reals:
        """The deviation, where each error may be `slack` larger."""
        return np.asarray((np.abs(errors) + slack).max(axis=-1))

    def likely(self, row: int, errors: Reals, clearance: float) -> Reals:
        """To first order, the deviation of one design under each row of errors in its dimensions."""
        return self.worst(self.errors[row] + errors @ self.effects[row], clearance * self.slack[row])

    def added(self, tolerance: Reals | float, clearance: Reals | float) -> Reals:
        """At each site, the most that these errors could add."""
        return np.asarray(tolerance * self._all_effects + clearance * self.slack)

    @cached_property
    def _all_effects(self) -> Reals:
        return np.asarray(np.abs(self.effects).sum(axis=1))

    def peaks(self, added: Reals) -> Reals:
        """A few terms, of which the largest is the most of a figure that is given at each site."""
        return in_windows(added, self.strokes.probed, 4)

    def terms(self, tolerance: float, clearance: float) -> Reals:
        """Smooth terms of the built deviation, to first order. These are for signed errors at separate sites."""
        added = self.added(tolerance, clearance)
        return in_windows(np.hstack([added + self.errors, added - self.errors]), self.strokes.probed, _TERMS)

    def allowances(self) -> Reals:
        """Likewise of the allowance. They go on below zero, where the design itself is beyond the limit."""
        room, rate = self.limit - np.hstack([self.errors, -self.errors]), np.tile(self.added(1.0, 1.0), 2) + 1e-100
        return -in_windows(-room / rate, self.strokes.probed, _TERMS)

    @abstractmethod
    def moved(self, rows: Indices, built: Machine, clearance: Reals, samples: int) -> Reals:
        """The deviation of each of a batch of builds. `rows` says whose each is, and `clearance` is a column."""
