"""Where a coupler curve crosses itself, touches itself or stops (Sabeh Ayoun 1980, chapter 2)."""

import cmath
import itertools
import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from fourbar.assemblies import Assembly, assembly, collinear_poses, is_collinear, pin_under_tracer
from fourbar.errors import ParameterError
from fourbar.linkage import Linkage, tracer_place
from fourbar.poles import collinear_poles

_ROUNDING = 1e-13  # of the terms that were added
_SAME_PLACE = 1e-6  # of the linkage's size
_NEAR_CUSP = 1e-3


class DoublePointKind(StrEnum):
    CRUNODE = "crunode"
    CUSP = "cusp"
    ISOLATED = "isolated"
    SELF_CONTACT = "self-contact"


@dataclass(frozen=True)
class DoublePoint:
    point: complex
    kind: DoublePointKind
    poses: tuple[Assembly, ...]
    """Two at a crossing, or one if it is a collinear pose; one at a cusp; none at an isolated point."""
    on_circle_of_foci: bool
    note: str = ""
    """Anything unusual about it, in plain words."""

    @property
    def circuits(self) -> tuple[int, ...]:
        """Those that pass through it. 0 is the circuit of the linkage as given."""
        return tuple(sorted({circuit for pose in self.poses for circuit in pose.circuits}))

    @property
    def same_circuit(self) -> bool:
        """Whether one continuous motion passes the point twice."""
        passes = [circuit for pose in self.poses for circuit in pose.circuits]
        folds = any(is_collinear(pose.linkage) and len(pose.circuits) == 1 for pose in self.poses)
        return folds or len(passes) > len(set(passes))


@dataclass(frozen=True)
class CircleOfFoci:
    """The circle through the three singular foci: the two ground pivots, and that of the Roberts cognates."""

    foci: tuple[complex, complex, complex]
    centre: complex | None
    radius: float | None
    """Centre and radius are None for a tracer in line with the pins: the circle is then the ground line."""


def circle_of_foci(linkage: Linkage) -> CircleOfFoci:
    """Every double point lies on it, but for the tracer's place in a collinear pose."""
    place, base = tracer_place(linkage), linkage.ground_b - linkage.ground_a
    foci = (linkage.ground_a, linkage.ground_b, linkage.ground_a + place * base)
    if abs(place.imag) <= 1e-9 * max(1, abs(place)):
        return CircleOfFoci(foci, None, None)
    centre = complex(0.5, (abs(place) ** 2 - place.real) / (2 * place.imag))
    return CircleOfFoci(foci, linkage.ground_a + centre * base, abs(centre * base))


def double_points(linkage: Linkage, tolerance: float = 1e-7) -> tuple[DoublePoint, ...]:
    """All real, finite double points of the complete curve, on every circuit, from left to right.

    Rounding the lengths turns a cusp into a tiny loop or an isolated point; those within `tolerance`, roughly a share
    of the linkage's size, count as cusps. A tracer on a pin has none: see `degeneracy`.
    """
    if not 0 <= tolerance < 1:
        raise ParameterError("tolerance", f"{tolerance:g} is out of range; give a small share, such as 1e-7")
    if pin_under_tracer(linkage):
        return ()
    folds = list(collinear_poses(linkage))
    found = []
    for point, repeats in _points_on_circle(linkage):
        here = [fold for fold in folds if abs(fold.tracer - point) <= _SAME_PLACE * linkage.size]
        folds = [fold for fold in folds if fold not in here]
        found.append(_at_folds(linkage, here, True) if here else _on_circle(linkage, point, repeats, tolerance))
    found += [_at_folds(linkage, [fold], False) for fold in folds]
    return tuple(sorted(found, key=lambda double: (round(double.point.real / linkage.size, 6), double.point.imag)))


def _points_on_circle(linkage: Linkage) -> list[tuple[complex, int]]:
    """Where the two cranks put the same condition on the coupler's angle, with how often each is a root.

    With w the tracer's place, U = (input / arm_a)^2 - 1 and V = (follower / arm_b)^2 - 1, each real root of
    (U t - V (t - 1)) |t - w|^2 coupler^2 + t (t - 1) ground^2 = 0 gives the point w (t - 1) / (t - w) of the ground.
    """
    if linkage.arm_b < linkage.arm_a:  # Roots crowd round the nearer pin, and floats are densest at 0.
        linkage = linkage.swapped()
    place, ratio = tracer_place(linkage), (linkage.ground / linkage.coupler) ** 2
    u, v = (linkage.input / linkage.arm_a) ** 2 - 1, (linkage.follower / linkage.arm_b) ** 2 - 1
    distance = np.array([1, -2 * place.real, abs(place) ** 2])
    cubic = np.convolve([u - v, v], distance) + np.array([0, ratio, -ratio, 0])
    noise = _ROUNDING * (np.convolve([u + v + 4, v + 2], np.abs(distance)) + np.array([0, ratio, ratio, 0]))
    infinite = int(np.argmax(np.abs(cubic) > noise))
    cubic, noise = cubic[infinite:], noise[infinite:]

    def vanishes(at: complex, order: int) -> bool:
        return all(
            abs(np.polyval(np.polyder(cubic, n), at)) <= np.polyval(np.polyder(noise, n), abs(at)) for n in range(order)
        )

    # Rounding scatters a repeated root, even off the real axis, but leaves the mean of the scatter in place.
    roots, real = dict(enumerate(np.roots(cubic).tolist())), []
    for repeats in (3, 2):
        for group in itertools.combinations(tuple(roots), repeats):
            if all(index in roots for index in group):
                mean = sum(roots[index] for index in group) / repeats
                if mean.imag == 0 and vanishes(mean, repeats):
                    real.append((mean.real, repeats))
                    roots = {index: root for index, root in roots.items() if index not in group}
    real += [(root.real, 1) for root in roots.values() if root.imag == 0]
    shares = [(place * (t - 1) / (t - place), repeats) for t, repeats in real] + [(place, infinite)] * (infinite > 0)
    return [(linkage.ground_a + share * (linkage.ground_b - linkage.ground_a), repeats) for share, repeats in shares]


def _reaching(linkage: Linkage, point: complex) -> tuple[float, complex]:
    """The coupler puts the tracer on `point` when turned by `middle` exp(±i acos(`cosine`)) from the given pose."""
    sides = (
        (point - linkage.ground_a, linkage.pin_a - linkage.tracer, linkage.input),
        (point - linkage.ground_b, linkage.pin_b - linkage.tracer, linkage.follower),
    )
    offset, arm, crank = max(sides, key=lambda side: abs(side[0] * side[1]))
    lever = offset * arm.conjugate()
    return (crank**2 - abs(arm) ** 2 - abs(offset) ** 2) / (2 * abs(lever)), lever / abs(lever)


def _poses_at(linkage: Linkage, point: complex) -> list[Linkage]:
    """Both poses; they are the same one at or beyond a cusp."""
    cosine, middle = _reaching(linkage, point)
    spread = math.acos(max(-1.0, min(1.0, cosine)))
    return [_carried(linkage, point, middle * cmath.rect(1, angle)) for angle in (spread, -spread)]


def _carried(linkage: Linkage, point: complex, turn: complex) -> Linkage:
    pin_a, pin_b = (point + (pin - linkage.tracer) * turn for pin in (linkage.pin_a, linkage.pin_b))
    return Linkage(linkage.ground_a, pin_a, pin_b, linkage.ground_b, point)


def _on_circle(linkage: Linkage, point: complex, repeats: int, tolerance: float) -> DoublePoint:
    cosine, middle = _reaching(linkage, point)
    excess = abs(cosine) - 1
    # The excess is small anyway where the arms are nearly in line, although the tracer does not slow down there.
    openness = math.sin(cmath.phase((linkage.pin_a - linkage.tracer) / (linkage.pin_b - linkage.tracer))) ** 2
    if abs(excess) <= tolerance * openness + _ROUNDING:
        pose = assembly(linkage, _carried(linkage, point, math.copysign(1, cosine) * middle))
        note = "a repeated root: both flanks bend the same way" if repeats > 1 else ""
        return DoublePoint(point, DoublePointKind.CUSP, (pose,), True, note)
    note = "very nearly a cusp; were the lengths rounded?" if abs(excess) <= _NEAR_CUSP * openness else ""
    if excess > 0:
        return DoublePoint(point, DoublePointKind.ISOLATED, (), True, "a repeated root" if repeats > 1 else note)
    poses = _described(linkage, _poses_at(linkage, point))
    if repeats > 1:
        note = "a repeated root: the two passes have the same tangent"
        return DoublePoint(point, DoublePointKind.SELF_CONTACT, poses, True, note)
    return DoublePoint(point, DoublePointKind.CRUNODE, poses, True, note)


def _at_folds(linkage: Linkage, folds: list[Linkage], on_circle: bool) -> DoublePoint:
    """The tracer's place in a collinear pose, through which two motions pass."""
    fold, near = folds[0], _SAME_PLACE * linkage.size
    point, note = fold.tracer, "the four joints are in line"
    if abs(tracer_place(linkage).imag) * linkage.coupler <= near:
        poles = [way.point for way in collinear_poles(fold) if way.point is not None]
        if any(abs(centre - point) <= near for centre in poles):
            note += "; one motion stops here and the other passes across"
            return DoublePoint(point, DoublePointKind.CUSP, _described(linkage, folds), on_circle, note)
        return DoublePoint(point, DoublePointKind.SELF_CONTACT, _described(linkage, folds), on_circle, note)
    if on_circle and len(folds) == 1:
        folds = [fold, max(_poses_at(linkage, point), key=lambda pose: abs(pose.pin_a - fold.pin_a))]
        note += " in one pose; with the other, this is a triple point"
    return DoublePoint(point, DoublePointKind.CRUNODE, _described(linkage, folds), on_circle, note)


def _described(linkage: Linkage, poses: list[Linkage]) -> tuple[Assembly, ...]:
    return tuple(sorted((assembly(linkage, pose) for pose in poses), key=lambda pose: pose.input_angle))
