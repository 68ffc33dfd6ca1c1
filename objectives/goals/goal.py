"""What every goal does: it says when a linkage meets each of its targets, and by how much it misses."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeVar

import numpy as np

from fourbar import Line, LinkageError
from fourbar.arrays import Indices, Points, Reals
from fourbar.kernel import Body, Machine, Poses, Topology

COARSE_TARGETS = 24  # enough to rank by, and to settle on to the right ridge
_Target = TypeVar("_Target")


class Meeting(NamedTuple):
    """Where a batch of linkages meets a goal. Each array has a row for each design and a column for each site."""

    turns: Reals
    """Of the input from the start of the stroke, in radians."""
    poses: Poses
    errors: Points
    """The tracer less its target; for a function or a dwell, the output's error."""
    tangents: Points
    """The direction in which an error only changes the timing, and so does not count; or 0."""
    angles: Reals | None = None
    """Of poses: the body's error in degrees, were it fixed to the coupler so that the first has none."""

    def joined(self, other: Self) -> Self:
        def both(first: Points, second: Points) -> Points:
            return np.concatenate([first, second], axis=-1)

        tracks = {
            name: track if track.shape[-1] == 1 else both(track, other.poses[name])
            for name, track in self.poses.tracks.items()
        }
        return type(self)(
            both(self.turns, other.turns),
            Poses(self.poses.topology, tracks),
            both(self.errors, other.errors),
            both(self.tangents, other.tangents),
        )


class Guided(NamedTuple):
    body: Body
    first: float
    """The first of its angles, in degrees."""
    sense: int
    """1 if the offset of those angles is told from the body's direction, and -1 for the reverse."""


@dataclass(frozen=True)
class Goal(ABC):
    """A linkage is posed at the first target, and its input turns on one branch to the last.

    Its methods take a batch in that pose and in its `frame`, and signed turns in radians. `samples` says how
    closely to look, as for a stroke, and `probed` which rows are designs rather than nudged copies of them.
    """

    kind: ClassVar[Literal["line", "path", "poses", "function", "dwell", "motion"]]
    """The table of a problem that it comes from, if any."""
    measures: ClassVar[tuple[str, ...]]
    """Its own, if any. The first is the deviation, which the workshop's errors add to."""
    has_tracer: ClassVar[bool] = True
    """Whether the tracer means anything to it."""
    asked: ClassVar[bool] = True
    """Whether a problem can state it, and limit the deviation from it."""
    has_place: ClassVar[bool] = False
    """Whether its targets are points, which tie a linkage to the user's coordinates."""

    @property
    def dimension(self) -> Literal["length", "angle"]:
        """Of its deviation."""
        return "length"

    @property
    def deviation(self) -> str:
        """The measure that says how well it is followed."""
        return self.measures[0] if self.measures else "deviation"

    @property
    def origin(self) -> complex:
        return 0j

    @property
    def span(self) -> float:
        """The diagonal of the box that holds its points."""
        return 0.0

    @property
    def senses(self) -> tuple[int, ...]:
        """The ways that the input may turn."""
        return 1, -1

    @property
    def sweep(self) -> float | None:
        """Degrees from the start to the end, if it fixes them."""
        return None

    @property
    def tables(self) -> dict[str, Any]:
        """Its targets as a problem states them, under its kind."""
        return {}

    @property
    def chooses_timing(self) -> bool:
        """Whether each design has its own turn for each target, which its figures depend on."""
        return False

    @property
    def angle_limit(self) -> float | None:
        """On `angle_deviation`, where that is not the deviation itself. The `allowance` keeps within both."""
        return None

    @property
    def outline(self) -> tuple[complex, ...]:
        """The corners of the body that it guides, in that body's own frame, if they are known."""
        return ()

    @property
    def thinned(self) -> Self:
        """Much the same goal in at most `COARSE_TARGETS` targets."""
        return self

    def __len__(self) -> int:
        """The number of its targets. A line or a dwell has none: it is followed all along."""
        return 0

    def whole(self, stroke: float) -> float:
        """What a deviation is a share of, where the tracer's stroke or span is this long."""
        return stroke

    @abstractmethod
    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        """In other coordinates, whose unit is `scale`."""

    def frame(self, tracer: Points, anchor: Points, line: Line | None) -> tuple[Points, Points]:
        """The origin and the x direction that each stroke is measured in. Points are from each one's `anchor`."""
        return self.origin - anchor, np.ones(len(anchor), complex)

    def output(self, poses: Poses) -> Reals:
        """What goes to and fro, from where it is in the first pose: here the follower, or else the slider."""
        return swung(poses) if poses.topology.swings else slid(poses)

    def guided(self, topology: Topology) -> Guided | None:
        """The body whose angles it lists, if any."""
        return None

    def check_topology(self, topology: Topology) -> None:
        """Raises LinkageError if that has no output of the kind that it follows."""
        return

    def check_path(self, tracer: Points) -> None:
        """Raises LinkageError if a stroke that goes so cannot be measured against it."""
        return

    def check_turn(self, input_turn: float) -> None:
        """Likewise for a stroke of so many degrees."""
        if self.sweep and not any(math.isclose(input_turn, sense * self.sweep, rel_tol=1e-9) for sense in self.senses):
            turns = " or ".join(f"{sense * self.sweep:.9g}" for sense in self.senses)
            raise LinkageError(f"the [{self.kind}] needs an input_turn of {turns}, not {input_turn:.9g}; give it that")

    @abstractmethod
    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        """At each target. `timing` has the turn at each, if the designs have their own."""

    def sites(self, machine: Machine, turn: Reals, met: Meeting, samples: int, probed: int | None) -> Meeting:
        """Everywhere that the deviation is taken."""
        return met

    @abstractmethod
    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        """For linkages that differ a little from those that met the targets at the `designed` turns."""

    @property
    def pinned(self) -> Indices:
        """The targets whose errors may point any way, as their timing does not follow the tracer."""
        return np.empty(0, np.intp)

    def as_length(self, deviation: float, size: float) -> float:
        """About how far that deviation moves a part of a linkage of this size."""
        return math.radians(deviation) * size if self.dimension == "angle" else deviation


def swung(poses: Poses) -> Reals:
    """The degrees that the output link has turned since the first pose."""
    return np.degrees(poses.angle(poses.topology.output.name))


def slid(poses: Poses) -> Reals:
    """How far the slider has gone since the first pose."""
    along = poses.slid(poses.topology.slider)
    return np.asarray(along - along[..., :1])


def evenly_chosen(targets: tuple[_Target, ...]) -> tuple[_Target, ...]:
    """Up to `COARSE_TARGETS` of them, with the first and the last."""
    return tuple(targets[int(index)] for index in np.unique(np.linspace(0, len(targets) - 1, COARSE_TARGETS).round()))
