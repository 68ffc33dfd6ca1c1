"""The three dyads that a tracer can drive. Each `output` is zero at rest, and positive to the left or anticlockwise."""

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from fourbar.arrays import Points, Reals
from fourbar.line import Line
from fourbar.triangles import close_dyad

DwellKind: TypeAlias = Literal["slotted", "slider", "pinned"]


@dataclass(frozen=True)
class Slider:
    """A yoke that slides square to its slot, in which a block on the tracer runs. The output is a length."""

    kind: ClassVar[DwellKind] = "slider"
    slot: Line
    """At rest."""

    def output(self, tracer: Points) -> Reals:
        return self.slot.local(tracer).imag


@dataclass(frozen=True)
class SlottedLink:
    """A link with a slot that points at its pivot, in which a block on the tracer runs. The output is in degrees."""

    kind: ClassVar[DwellKind] = "slotted"
    slot: Line
    """At rest, from the pivot outwards."""

    @property
    def pivot(self) -> complex:
        return self.slot.point

    def output(self, tracer: Points) -> Reals:
        return np.angle(self.slot.local(tracer), deg=True)


@dataclass(frozen=True)
class PinnedDyad:
    """A rod from the tracer to a pin on a rocker. The output is the rocker's turn, in degrees."""

    kind: ClassVar[DwellKind] = "pinned"
    pivot: complex
    rest: complex
    """Where the pin rests: the centre of the arc."""
    rod: float
    side: int
    """+1 for the pin to the left of the ray from the tracer to the pivot, -1 for the right."""

    @property
    def rocker(self) -> float:
        return abs(self.rest - self.pivot)

    def pin(self, tracer: Points) -> Points:
        return close_dyad(tracer, *map(np.array, (self.pivot, self.rod, self.rocker, self.side)))

    def output(self, tracer: Points) -> Reals:
        return np.angle((self.pin(tracer) - self.pivot) / (self.rest - self.pivot), deg=True)


Dyad: TypeAlias = Slider | SlottedLink | PinnedDyad
