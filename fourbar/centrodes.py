"""The pole (the coupler's instant centre) and the curves that it draws on the ground and on the coupler."""

import math
from dataclasses import dataclass

import numpy as np

from fourbar.arrays import cross
from fourbar.errors import LinkageError
from fourbar.linkage import Linkage

_IN_LINE = 1e-7  # sine of the angle within which links count as in line
_FAR = 1e9  # sizes; a pole beyond this is at infinity


@dataclass(frozen=True)
class CollinearPole:
    """One of the two motions through a pose with all four joints in line. The three rates have a common scale."""

    point: complex | None
    """None where the coupler translates, so that the pole is at infinity."""
    input_rate: float
    """1, or 0 for the motion of a kite in which the input stands still."""
    coupler_rate: float
    follower_rate: float


def is_collinear(linkage: Linkage) -> bool:
    """Whether all four joints are in line in this pose."""
    links = np.diff(linkage.joints[[0, 1, 2, 3, 0]])
    return bool((np.abs(cross(links[:3], links[3:])) <= _IN_LINE * np.abs(links[:3] * links[3])).all())


def pole(linkage: Linkage) -> complex | None:
    """Where the lines of input and follower meet in this pose, or None if they are parallel."""
    if is_collinear(linkage):
        raise LinkageError("all four joints are in line, so this pose has two poles; use collinear_poles")
    crank, follower = linkage.pin_a - linkage.ground_a, linkage.pin_b - linkage.ground_b
    reach = ((linkage.ground_b - linkage.ground_a).conjugate() * follower).imag
    skew = (crank.conjugate() * follower).imag
    if abs(reach) * linkage.input >= _FAR * linkage.size * abs(skew):
        return None
    return linkage.ground_a + crank * reach / skew


def collinear_poles(linkage: Linkage) -> tuple[CollinearPole, ...]:
    """The poles of the two motions through a pose with all four joints in line (Jong, Reynolds and Adams 1996)."""
    if not is_collinear(linkage):
        raise LinkageError("the four joints are not in line, so this pose has one pole; use pole")
    along = (linkage.ground_b - linkage.ground_a) / linkage.ground
    r1, r2, r3 = (np.diff(linkage.joints[:4]) / along).real.tolist()
    discriminant = -r1 * r2 * r3 * (r1 + r2 + r3)
    if discriminant < 0:
        raise LinkageError("the links are pulled straight and cannot move; shorten the longest")
    # The rates solve r2 (r2 + r3) w2^2 + 2 r1 r2 w1 w2 + r1 (r1 + r3) w1^2 = 0, kept as ratios since either may be 0.
    larger = -r1 * r2 - math.copysign(math.sqrt(discriminant), r1 * r2)
    found = []
    for crank, coupler in ((r2 * (r2 + r3), larger), (larger, r1 * (r1 + r3))):
        w1, w2 = (0.0, 1.0) if abs(crank) * _FAR <= abs(coupler) else (1.0, coupler / crank)
        point = None if abs(w2) * _FAR <= 1 else linkage.pin_a - along * r1 * w1 / w2
        found.append(CollinearPole(point, w1, w2, -(r1 * w1 + r2 * w2) / r3))
    return tuple(found)
