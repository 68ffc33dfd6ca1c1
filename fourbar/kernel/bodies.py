"""What a linkage is made of: bodies, which share pins, and slides."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from fourbar.arrays import Points, heading

GROUND, INPUT, TRACER = "ground", "input", "tracer"

Tracks: TypeAlias = Mapping[str, Points]
"""By name, where each point is. The last axis is of poses; a point that stands still has one there."""
Hole: TypeAlias = tuple[str, str]
"""The names of a body, and of a point that is fixed in it or runs in its slot."""


class Slide(NamedTuple):
    """The pin at `point` runs in a straight slot of `body`."""

    point: str
    body: str

    @property
    def aim(self) -> str:
        """One more point, which keeps a fixed way ahead of the pin along the slot.

        So a design is points alone, and whatever moves, scales or mirrors those does the same to its slots.
        """
        return f"{self.point} aim"

    @property
    def ends(self) -> tuple[str, str]:
        """Names for those of the slot. Like the aim's, they have spaces, which no name of a user's has."""
        return f"{self.point} slot start", f"{self.point} slot end"

    def direction(self, tracks: Tracks) -> Points:
        return heading(tracks[self.aim] - tracks[self.point])


class Body(NamedTuple):
    name: str
    points: tuple[str, ...]
    """Fixed in it. The first two are its main bar."""
    slots: tuple[Slide, ...] = ()

    @property
    def outline(self) -> tuple[str, ...]:
        """Its points, and the pins in its slots."""
        return (*self.points, *(slot.point for slot in self.slots))

    @property
    def bar(self) -> tuple[str, str]:
        """Two points whose line turns with it: its main bar, or else its slot."""
        return (self.points[0], self.points[1]) if self.points[1:] else (self.slots[0].point, self.slots[0].aim)

    def direction(self, tracks: Tracks) -> Points:
        tail, head = self.bar
        return heading(tracks[head] - tracks[tail])
