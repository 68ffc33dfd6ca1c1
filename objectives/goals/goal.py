"""What every goal does: it says when a linkage meets each of its targets, and by how much it misses."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple, Self, TypeVar

import numpy as np

from fourbar import Poses
from fourbar.arrays import Indices, Points, Reals, cross, dot

COARSE_TARGETS = 24  # enough to rank by, and to settle on to the right ridge
_Target = TypeVar("_Target")


class Meeting(NamedTuple):
    """Where a batch of linkages meets a goal. Each array has a row for each design and a column for each site."""

    turns: Reals
    """Of the input from the start of the stroke, in radians."""
    poses: Poses
    errors: Points
    """The tracer less its target; for a function, the follower's error in degrees."""
    tangents: Points
    """The direction in which an error only changes the timing, and so does not count; or 0."""
    angles: Reals | None = None
    """Of poses: the body's error in degrees, were it fixed to the coupler so that the first has none."""

    def joined(self, other: Self) -> Self:
        def both(first: Points, second: Points) -> Points:
            return np.concatenate([first, second], axis=-1)

        moving = {
            name: both(getattr(self.poses, name), getattr(other.poses, name)) for name in ("pin_a", "pin_b", "tracer")
        }
        return type(self)(
            both(self.turns, other.turns),
            self.poses._replace(**moving),
            both(self.errors, other.errors),
            both(self.tangents, other.tangents),
        )


@dataclass(frozen=True)
class Goal(ABC):
    """A linkage is posed at the first target, and its input turns on one branch to the last.

    Its methods take `joints` in that pose, measured from `origin`, and signed turns in radians. `samples` says how
    closely to look, as for a stroke, and `probed` which rows are designs rather than nudged copies of them.
    """

    kind: ClassVar[Literal["path", "poses", "function"]]
    """The table of a problem that it comes from."""
    measures: ClassVar[tuple[str, ...]]
    """Its own. The first is the deviation, which the workshop's errors add to."""

    @property
    @abstractmethod
    def origin(self) -> complex: ...

    @property
    @abstractmethod
    def span(self) -> float:
        """The diagonal of the box that holds its points; 0 if it has none."""

    @property
    @abstractmethod
    def senses(self) -> tuple[int, ...]:
        """The ways that the input may turn."""

    @property
    @abstractmethod
    def sweep(self) -> float | None:
        """Degrees from the start to the end, if it fixes them."""

    @property
    @abstractmethod
    def thinned(self) -> Self:
        """Much the same goal in at most `COARSE_TARGETS` targets."""

    @abstractmethod
    def __len__(self) -> int:
        """The number of its targets, which is never 0."""

    @abstractmethod
    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        """In other coordinates, whose unit is `scale`."""

    @abstractmethod
    def meet(self, joints: Points, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        """At each target. `timing` has the turn at each, if the designs have their own."""

    def sites(self, joints: Points, turn: Reals, met: Meeting, samples: int, probed: int | None) -> Meeting:
        """Everywhere that the deviation is taken."""
        return met

    @abstractmethod
    def meet_as_built(self, joints: Points, turn: Reals, designed: Reals) -> Meeting:
        """For linkages that differ a little from those that met the targets at the `designed` turns."""

    @property
    def pinned(self) -> Indices:
        """The targets whose errors may point any way, as their timing does not follow the tracer."""
        return np.empty(0, np.intp)

    def worst(self, errors: Points, slack: Reals | float = 0.0) -> Reals:
        """The deviation, over a last axis of sites, where each error may be `slack` larger."""
        return np.asarray((np.abs(errors) + slack).max(axis=-1))

    @abstractmethod
    def effects(self, met: Meeting) -> Points:
        """On a middle axis, what a unit error in each of `motion.DIMENSIONS` adds to the errors."""

    @abstractmethod
    def amplification(self, poses: Poses) -> Reals:
        """What the forces at the two pins add up to, for a unit force on what it guides."""

    @abstractmethod
    def slack(self, met: Meeting) -> Reals:
        """What a unit of clearance in the pins adds to each error."""

    def as_length(self, deviation: float, size: float) -> float:
        """About how far that deviation moves a part of a linkage of this size."""
        return deviation


def evenly_chosen(targets: tuple[_Target, ...]) -> tuple[_Target, ...]:
    """Up to `COARSE_TARGETS` of them, with the first and the last."""
    return tuple(targets[int(index)] for index in np.unique(np.linspace(0, len(targets) - 1, COARSE_TARGETS).round()))


def half_range(angles: Reals, slack: Reals | float = 0.0) -> Reals:
    """The largest error once a common part is adjusted out, where each may be `slack` more or less."""
    return np.asarray(((angles + slack).max(axis=-1) - (angles - slack).min(axis=-1)) / 2)


def coupler_effects(poses: Poses) -> Reals:
    """On a middle axis, the radians by which a unit error in each link turns the coupler.

    This is the loop's equation, resolved along the follower.
    """
    ground_a, pin_a, pin_b, ground_b, _ = poses
    follower, bars = np.sign(pin_b - ground_b), (ground_b - ground_a, ground_a - pin_a, pin_a - pin_b, pin_b - ground_b)
    along = np.stack([dot(np.sign(bar), follower) for bar in bars], axis=1)
    return np.asarray(along / cross(pin_b - pin_a, follower)[:, None])
