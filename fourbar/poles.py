"""The pole (the coupler's instant centre) and the curves that it draws on the ground and on the coupler."""

import cmath
import math
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from fourbar import motion
from fourbar.arrays import Flags, Points, Reals, cross
from fourbar.assemblies import Assembly, Mode, assembly, bend, is_collinear, own_mode, posed
from fourbar.errors import LinkageError
from fourbar.line import Line
from fourbar.linkage import Linkage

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


@dataclass(frozen=True)
class Asymptote:
    """Where both centrodes run off to infinity: in `pose`, input and follower are parallel."""

    pose: Assembly
    fixed: Line
    moving: Line


@dataclass(frozen=True, eq=False)
class Centrodes:
    """The moving centrode rolls on the fixed one without slipping. It is placed as in the linkage's given pose.

    Each is split where it runs to infinity, and `fixed[i][j]` touches `moving[i][j]` at `phases[i][j]` of the
    linkage's circuit. An open parallelogram has no pieces; a folded kite has one point, which is its pivot.
    """

    fixed: tuple[Points, ...]
    moving: tuple[Points, ...]
    phases: tuple[Reals, ...]
    asymptotes: tuple[Asymptote, ...]


def pole(linkage: Linkage) -> complex | None:
    """Where the lines of input and follower meet in this pose, or None if they are parallel."""
    if is_collinear(linkage):
        raise LinkageError("all four joints are in line, so this pose has two poles; use collinear_poles")
    points, finite = _poles(linkage.joints[None])
    return complex(points[0]) if finite[0] else None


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


def centrodes(linkage: Linkage, samples: int = 720) -> Centrodes:
    """Both centrodes over the whole of the linkage's circuit, in `samples` steps."""
    if samples < 8:
        raise LinkageError(f"centrodes need at least 8 samples, not {samples}")
    mode = own_mode(linkage)
    if mode is Mode.PARALLEL:
        return Centrodes((), (), (), ())
    if mode in (Mode.PIN_A_RESTS, Mode.PIN_B_RESTS):
        pivot = np.array([linkage.ground_b if mode is Mode.PIN_A_RESTS else linkage.ground_a])
        return Centrodes((pivot,), (pivot,), (np.zeros(1),), ())

    phases = np.linspace(0, 1, samples + 1)
    joints = linkage.circuit().poses(phases).joints()
    fixed, finite = _poles(joints)
    for index in np.flatnonzero(bend(joints) <= 1e-5):
        # Two lines that nearly coincide meet anywhere, so interpolate between the poles just before and after.
        fixed[index], finite[index] = _pole_near_change_point(linkage, phases[index]), True
    turned_back = (linkage.pin_b - linkage.pin_a) / (joints[:, 2] - joints[:, 1])
    moving = linkage.pin_a + (fixed - joints[:, 1]) * turned_back

    breaks = sorted(
        ((_step_holding(joints, line.pose.linkage), line) for line in asymptotes(linkage)), key=itemgetter(0)
    )
    pieces = np.split(np.arange(samples + 1), [step + 1 for step, _ in breaks])
    if breaks:
        pieces = [np.concatenate([pieces[-1][:-1], pieces[0]]), *pieces[1:-1]]
    pieces = [piece[finite[piece]] for piece in pieces if finite[piece].any()]
    return Centrodes(
        tuple(fixed[piece] for piece in pieces),
        tuple(moving[piece] for piece in pieces),
        tuple(phases[piece] for piece in pieces),
        tuple(line for _, line in breaks),
    )


def asymptotes(linkage: Linkage) -> tuple[Asymptote, ...]:
    """Those of the centrodes of the linkage's own circuit, in closed form."""
    ground, crank, coupler = linkage.ground, linkage.input, linkage.coupler
    base = linkage.ground_b - linkage.ground_a
    found = []
    for follower in (linkage.follower, -linkage.follower):
        # With input and follower parallel, their difference closes a triangle with the ground and the coupler.
        side = crank - follower
        if not abs(ground - coupler) + 1e-8 * linkage.size < abs(side) < ground + coupler - 1e-8 * linkage.size:
            continue
        angle = math.acos((ground**2 + side**2 - coupler**2) / (2 * ground * side))
        for along in (cmath.rect(1 / ground, angle) * base, cmath.rect(1 / ground, -angle) * base):
            pose = posed(linkage, linkage.ground_a + crank * along, linkage.ground_b + follower * along)
            described = assembly(linkage, pose)
            if 0 not in described.circuits:
                continue
            # The two links turn at rates inverse to their lengths, which sets where the far pole lies between them.
            share, link = -follower / side, linkage.pin_b - linkage.pin_a
            fixed = Line(linkage.ground_a + share * base, math.degrees(cmath.phase(along)))
            moving_angle = math.degrees(cmath.phase(along * link / (pose.pin_b - pose.pin_a)))
            found.append(Asymptote(described, fixed, Line(linkage.pin_a + share * link, moving_angle)))
    return tuple(found)


def _poles(joints: Points) -> tuple[Points, Flags]:
    """The pole of each of a batch of poses, and whether it is finite."""
    crank, follower = joints[:, 1] - joints[:, 0], joints[:, 2] - joints[:, 3]
    reach, skew = cross(joints[:, 3] - joints[:, 0], follower), cross(crank, follower)
    finite = np.abs(reach * crank) < _FAR * motion.size_of(joints) * np.abs(skew)
    return joints[:, 0] + crank * reach / np.where(finite, skew, 1), finite


def _pole_near_change_point(linkage: Linkage, phase: float) -> complex:
    near, _ = _poles(linkage.circuit().poses(phase + 2e-4 * np.array([-2, -1, 1, 2])).joints())
    return complex(near @ np.array([-1, 4, 4, -1]) / 6)


def _step_holding(joints: Points, pose: Linkage) -> int:
    """The index of the sample after which a closed run of poses passes through `pose`."""
    distance = np.linalg.norm(joints[:, 1:3] - pose.joints[1:3], axis=-1)
    steps = np.linalg.norm(np.diff(joints[:, 1:3], axis=0), axis=-1)
    return int(np.argmin((distance[:-1] + distance[1:]) / steps))
