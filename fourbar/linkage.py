"""A four-bar: five points in one pose."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fourbar import motion
from fourbar.arrays import Points, Reals
from fourbar.circuit import Circuit
from fourbar.errors import LinkageError
from fourbar.grashof import GrashofType, grashof_type
from fourbar.kernel import Machine, Poses
from fourbar.line import Line
from fourbar.motion import LENGTHS, LINKS
from fourbar.topologies import FOUR_BAR, JOINTS
from fourbar.triangles import close_dyad, transmission_cosine

_SHORTEST_LINK = 1e-12  # of the longest


@dataclass(frozen=True)
class Linkage:
    """A four-bar with a tracer on its coupler. Points are complex numbers; angles are degrees."""

    ground_a: complex
    pin_a: complex
    pin_b: complex
    ground_b: complex
    tracer: complex

    def __post_init__(self) -> None:
        for name in JOINTS:
            try:
                point = complex(getattr(self, name))
            except (TypeError, ValueError):
                raise LinkageError(
                    f"{name} is not a complex number; for [x, y] pairs use Linkage.from_points"
                ) from None
            if not cmath.isfinite(point):
                raise LinkageError(f"{name} is not a finite point; give it finite coordinates")
            object.__setattr__(self, name, point)
        links = (self.ground, self.input, self.coupler, self.follower)
        if min(links) <= _SHORTEST_LINK * max(links):
            raise LinkageError(f"the {LINKS[links.index(min(links))]} link has no length; move its two joints apart")

    @classmethod
    def from_points(cls, points: Sequence[Sequence[float]] | Sequence[complex] | Points) -> Self:
        """From five [x, y] pairs or complex numbers: ground_a, pin_a, pin_b, ground_b, tracer."""
        try:
            given = np.asarray(points, complex)
        except (TypeError, ValueError):
            raise LinkageError("a linkage needs five points, each an [x, y] pair or a complex number") from None
        if given.shape not in ((5,), (5, 2)):
            raise LinkageError(
                f"a linkage needs five points ({', '.join(JOINTS)}), not an array of shape {given.shape}"
            )
        return cls(*(given if given.ndim == 1 else given[:, 0] + 1j * given[:, 1]).tolist())

    @classmethod
    def from_lengths(
        cls,
        ground: float,
        input: float,
        coupler: float,
        follower: float,
        tracer: complex,
        *,
        input_angle: float | None = None,
        branch: int = 1,
    ) -> Self:
        """With ground_a at the origin and ground_b on the x axis.

        `tracer` is measured from pin_a: along the coupler (real part) and to its left (imaginary part).
        `branch` is +1 for pin_b to the left of the ray from pin_a to ground_b, and -1 for the right.
        Without an `input_angle`, the pose is midway between the most folded and the most stretched.
        """
        links = dict(zip(LINKS, (ground, input, coupler, follower), strict=True))
        for name, length in links.items():
            if not 0 < length < math.inf:
                raise LinkageError(f"{name} is {length}; give it a positive, finite length")
        if branch not in (1, -1):
            raise LinkageError(f"branch is {branch}; use 1 or -1")
        longest = max(links, key=links.__getitem__)
        others = sum(links.values()) - links[longest]
        if links[longest] >= others:
            raise LinkageError(
                f"the links cannot be assembled: {longest} ({links[longest]:g}) must be shorter than "
                f"the other three together ({others:g})"
            )
        least, most = (
            math.degrees(math.acos(max(-1.0, min(1.0, (ground**2 + input**2 - gap**2) / (2 * ground * input)))))
            for gap in (coupler - follower, coupler + follower)
        )
        angle = (least + most) / 2 if input_angle is None else input_angle
        if not (math.isfinite(angle) and least - 1e-6 <= abs(math.remainder(angle, 360)) <= most + 1e-6):
            raise LinkageError(
                f"the links cannot be assembled with the input at {angle:g} degrees; "
                f"use an angle from {least:.6g} to {most:.6g}, or its negative"
            )
        pin_a = cmath.rect(input, math.radians(angle))
        if abs(pin_a - ground) <= _SHORTEST_LINK * ground:
            raise LinkageError(
                "pin_a lies on ground_b, which leaves the coupler free to swing; use another input angle"
            )
        pin_b = complex(close_dyad(*map(np.array, ([pin_a], [ground], [coupler], [follower], [branch])))[0])
        return cls(0j, pin_a, pin_b, ground, pin_a + tracer * (pin_b - pin_a) / coupler)

    @property
    def joints(self) -> Points:
        """The five points as a complex array, the form that the batch functions take."""
        return np.array([self.ground_a, self.pin_a, self.pin_b, self.ground_b, self.tracer])

    @property
    def machine(self) -> Machine:
        return Machine(FOUR_BAR, self.joints)

    @property
    def ground(self) -> float:
        return abs(self.ground_b - self.ground_a)

    @property
    def input(self) -> float:
        return abs(self.pin_a - self.ground_a)

    @property
    def coupler(self) -> float:
        return abs(self.pin_b - self.pin_a)

    @property
    def follower(self) -> float:
        return abs(self.pin_b - self.ground_b)

    @property
    def arm_a(self) -> float:
        return abs(self.tracer - self.pin_a)

    @property
    def arm_b(self) -> float:
        return abs(self.tracer - self.pin_b)

    @property
    def lengths(self) -> dict[str, float]:
        """The four links and the two arms, by name."""
        return {name: getattr(self, name) for name in LENGTHS}

    @property
    def size(self) -> float:
        """Tesar's unit length: (four links + mean arm) / 5."""
        return float(motion.size_of(self.joints))

    @property
    def link_ratio(self) -> float:
        """The longest of the four links and the mean arm, over the shortest link."""
        return float(motion.link_ratio(motion.lengths(self.joints)))

    @property
    def type(self) -> GrashofType:
        return grashof_type(self.ground, self.input, self.coupler, self.follower)

    def circuit(self) -> Circuit:
        """The whole motion, through dead centres and change points."""
        return Circuit(self.joints)

    def path(self, samples: int = 360) -> Reals:
        """The tracer's whole closed curve from this pose, as `samples` rows of x and y."""
        if samples < 1:
            raise LinkageError(f"a path needs at least one sample, not {samples}")
        circuit, machine, path = self.circuit(), self.machine, np.empty(samples, complex)
        plain_crank = circuit.input_turns_fully and not circuit.change_points
        for start in range(0, samples, motion.BLOCK):
            phases = np.arange(start, min(start + motion.BLOCK, samples)) * (1 / samples)
            poses = machine.move(phases * math.tau) if plain_crank else circuit.poses(phases)
            path[start : start + motion.BLOCK] = poses.tracer
        return path.view(float).reshape(samples, 2)

    def poses(self, input_turns: ArrayLike) -> Poses:
        """The joints after each of `input_turns` degrees, on this branch. Refuses turns past a dead centre."""
        turns = np.radians(np.atleast_1d(np.asarray(input_turns, float)))
        if not np.isfinite(turns).all():
            raise LinkageError("an input turn is not finite; give it in degrees")
        if abs(self.pin_a - self.ground_b) <= _SHORTEST_LINK * self.ground:
            raise LinkageError(
                "pin_a lies on ground_b, so the input does not steer the coupler; start from another pose"
            )
        start = cmath.phase((self.pin_a - self.ground_a) / (self.ground_b - self.ground_a))
        low, high = start + turns.min(initial=0), start + turns.max(initial=0)
        # The dyad is most folded or stretched at an end of the swing, or with the input on the ground line.
        angles = np.clip(np.pi * (np.floor(low / np.pi) + np.arange(4)), low, high)
        gap_squared = self.ground**2 + self.input**2 - 2 * self.ground * self.input * np.cos(angles)
        cosine = transmission_cosine(gap_squared, np.array(self.coupler), np.array(self.follower))
        if np.abs(cosine).max() > 1 + 1e-9:
            raise LinkageError("the input meets a dead centre before it has turned that far; turn it less")
        return self.machine.move(turns)

    def turned(self, input_turn: float) -> Self:
        """The same linkage after its input has turned by `input_turn` degrees."""
        return self.from_points(self.poses(input_turn).at(0))

    def moved(self, shift: complex = 0j, rotation: float = 0.0) -> Self:
        """Rotated about the origin by `rotation` degrees, then shifted."""
        return self.from_points(self.joints * cmath.rect(1, math.radians(rotation)) + shift)

    def scaled(self, factor: float) -> Self:
        """Enlarged about the origin."""
        return self.from_points(self.joints * factor)

    def mirrored(self, line: Line | None = None) -> Self:
        """Reflected in `line`, by default the x axis."""
        axis = line or Line(0j, 0.0)
        return self.from_points(axis.point + axis.direction * np.conj(axis.local(self.joints)))

    def swapped(self) -> Self:
        """The same mechanism driven from the other side: input and follower change places."""
        return self.from_points(self.joints[motion.SWAPPED])


def input_angle(linkage: Linkage) -> float:
    """Degrees counter-clockwise from the ground link to the input, above -180 and up to 180."""
    angle = math.degrees(cmath.phase((linkage.pin_a - linkage.ground_a) / (linkage.ground_b - linkage.ground_a)))
    return 180.0 if angle < -180 + 1e-9 else angle


def tracer_place(linkage: Linkage) -> complex:
    """The tracer, where pin_a is 0 and pin_b is 1."""
    return (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)


def tracer_on_coupler(linkage: Linkage) -> complex:
    """From pin_a: along the coupler (real part) and to its left (imaginary part)."""
    return tracer_place(linkage) * linkage.coupler


def transmission_range(linkage: Linkage) -> dict[str, float]:
    """The least and the greatest angle at pin_b over the whole motion, in degrees."""
    gaps = linkage.ground + linkage.input * np.array([-1, 1])
    cosines = transmission_cosine(gaps**2, np.array(linkage.coupler), np.array(linkage.follower))
    least, most = np.degrees(np.arccos(np.clip(cosines, -1, 1))).tolist()
    return {"transmission_min": least, "transmission_max": most}
