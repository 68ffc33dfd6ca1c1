"""All that loads a linkage: a force, masses and their pace, springs, and an actuator in place of the motor.

A place is in the frame of its body, which `Poses.carried` defines. So it holds for any pose and any placing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np

from fourbar.arrays import Points, Reals, dot
from fourbar.kernel import GROUND, Poses

ForceDuring: TypeAlias = Literal["motion", "stroke"]
SPRING, ACTUATOR = "spring", "actuator"


class Mass(NamedTuple):
    body: str
    centre: Points | complex
    mass: Reals | float
    inertia: Reals | float = 0.0
    """About its centre, in kilograms times the square of the unit of length."""


class Strut(NamedTuple):
    """A spring or an actuator, from a `base` on the ground to an `end` on a body. A batch has columns of figures."""

    body: str
    base: Points | complex
    end: Points | complex
    preload: Reals | float = 0.0
    """Of a spring: what its push would be at no length."""
    rate: Reals | float = 0.0

    def anchors(self, poses: Poses) -> tuple[Points, Points]:
        return poses.carried(GROUND, self.base), poses.carried(self.body, self.end)

    def length(self, poses: Poses) -> Reals:
        return np.asarray(np.abs(np.subtract(*self.anchors(poses))))

    def extension(self, poses: Poses) -> Reals:
        """How fast it lengthens, per radian of the input."""
        base, end = self.anchors(poses)
        return dot(np.sign(end - base), poses.velocities.at(self.body, end))

    def push(self, length: Reals) -> Reals:
        """In newtons. A pull is negative."""
        return np.asarray(self.preload - self.rate * length)


@dataclass(frozen=True)
class Loading:
    """In newtons, kilograms and seconds. `force` is in the linkage's coordinates, and weight is along their -y."""

    force: complex = 0j
    """On the tracer."""
    force_during: ForceDuring = "motion"
    """Whether a crank meets it all the way round, or only on its stroke."""
    mass: float = 0.0
    """At the tracer."""
    link_weight: float = 0.0
    """Newtons on each unit of length of a bar between each two points of a moving body, unless it is among `masses`."""
    gravity: bool = True
    speed: float | None = None
    """A crank's, in turns a minute."""
    stroke_time: float | None = None
    """From rest to rest, with the input following the cycloidal law."""
    metres: float = 1e-3
    """In the unit of length."""
    masses: tuple[Mass, ...] = ()
    springs: tuple[Strut, ...] = ()
    actuator: Strut | None = None
    rammed: complex = 0j
    """The part of `force` that whoever pushes a guide along its given line meets, so that no link feels it."""
    link_width: float = 0.0
    """If given, a body is no frame of bars, but a solid plate that reaches half of this beyond its points."""

    @property
    def is_paced(self) -> bool:
        """Whether inertia counts."""
        return bool(self.speed or self.stroke_time)

    @property
    def has_mass(self) -> bool:
        return bool(self.mass or self.link_weight or self.masses)

    @property
    def struts(self) -> dict[str, Strut]:
        """By name: "spring", or "spring_1" and so on if there are several; and "actuator"."""
        numbered = len(self.springs) > 1
        found = {f"{SPRING}_{n}" if numbered else SPRING: each for n, each in enumerate(self.springs, 1)}
        return found | ({ACTUATOR: self.actuator} if self.actuator else {})

    def with_struts(self, struts: Sequence[Strut]) -> Self:
        """In place of its own, and in their order."""
        count = len(self.springs)
        return replace(self, springs=tuple(struts[:count]), actuator=self.actuator and struts[count])

    def in_unit(self, unit: float, tidy: Callable[[float], float] = lambda value: value) -> Self:
        """The same, where a length of `unit` is called 1."""
        masses = (it._replace(centre=it.centre / unit, inertia=it.inertia / unit**2) for it in self.masses)
        struts = [
            it._replace(base=it.base / unit, end=it.end / unit, rate=it.rate * unit) for it in self.struts.values()
        ]
        weight, metres = tidy(self.link_weight * unit), tidy(self.metres * unit)
        scaled = replace(self, link_weight=weight, link_width=tidy(self.link_width / unit), metres=metres)
        return replace(scaled.with_struts(struts), masses=tuple(masses))

    def row(self, index: int) -> Self:
        """Of a batch, that of one design."""

        def own(figure: Reals | complex) -> complex:
            return figure[index, 0].item() if isinstance(figure, np.ndarray) else figure

        return self.with_struts([Strut(it.body, *map(own, it[1:])) for it in self.struts.values()])  # type: ignore[arg-type]

    @staticmethod
    def batch(designs: Sequence["Loading"]) -> "Loading":
        """One with the struts of all of these, which differ in nothing else."""
        alike = zip(*(each.struts.values() for each in designs), strict=True)
        fields = (list(zip(*struts, strict=True)) for struts in alike)
        columns = [Strut(bodies[0], *(np.c_[list(it)] for it in figures)) for bodies, *figures in fields]
        return designs[0].with_struts(columns)


def anchor_names(strut: str) -> tuple[str, str]:
    """Of its base and its end, as points. They have spaces, which no name of a user's has."""
    return f"{strut} base", f"{strut} end"
