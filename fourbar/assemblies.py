"""The ways in which one set of links can be put together: its circuits, its collinear poses and its special shapes."""

import itertools
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals, cross
from fourbar.grashof import CHANGE_POINT_TOLERANCE, GrashofType
from fourbar.linkage import Linkage, input_angle, tracer_place

_IN_LINE = 1e-7  # sine of the angle within which links count as in line
_SAME_PLACE = 1e-7  # of the coupler


class Mode(Enum):
    """What tells one circuit of a linkage from another."""

    LEFT = auto()
    RIGHT = auto()
    ONLY = auto()
    PARALLEL = auto()
    PIN_A_RESTS = auto()
    PIN_B_RESTS = auto()


@dataclass(frozen=True)
class Assembly:
    """A linkage's links in one pose, on any of their circuits."""

    linkage: Linkage
    input_angle: float
    """Degrees counter-clockwise from the ground link, above -180 and up to 180."""
    branch: int
    """+1 for pin_b left of the ray from pin_a to ground_b, -1 for right, 0 for on it."""
    circuits: tuple[int, ...]
    """0 is the circuit of the linkage as given. Only a collinear pose of a kite or parallelogram is on two."""


def assembly(linkage: Linkage, pose: Linkage) -> Assembly:
    """Describe `pose`, which has the same links and pivots as `linkage`."""
    own = own_mode(linkage)
    order = sorted(_all_modes(linkage), key=lambda mode: mode is not own)
    lean = ((pose.pin_b - pose.pin_a).conjugate() * (pose.pin_b - pose.ground_b)).imag
    branch = 0 if abs(lean) <= _IN_LINE * pose.coupler * pose.follower else int(motion.branch(pose.joints))
    circuits = tuple(sorted(order.index(mode) for mode in _modes(linkage, pose)))
    return Assembly(pose, input_angle(pose), branch, circuits)


def circuit_count(linkage: Linkage) -> int:
    """How many distinct smooth motions the links have: 1, 2, or 3 for a rhombus."""
    return len(_all_modes(linkage))


def own_mode(linkage: Linkage) -> Mode:
    """The circuit that the linkage is on. From a collinear pose, it is the one that `Linkage.circuit` follows."""
    if not is_collinear(linkage):
        return _modes(linkage, linkage)[0]
    joints = linkage.circuit().poses(np.arange(7) / 7).joints()
    return _modes(linkage, Linkage.from_points(joints[bend(joints).argmax()]))[0]


def bend(joints: Points) -> Reals:
    """The largest sine of the angle between a moving link and the ground link, for each of a batch of poses."""
    links, ground = np.diff(joints[..., :4]), joints[..., 3:4] - joints[..., :1]
    sines: Reals = np.abs(cross(links, ground) / np.abs(links * ground)).max(axis=-1)
    return sines


def is_collinear(linkage: Linkage) -> bool:
    """Whether all four joints are in line in this pose."""
    return bool(bend(linkage.joints) <= _IN_LINE)


def collinear_poses(linkage: Linkage) -> tuple[Linkage, ...]:
    """Every pose with all four joints in line. Only a change-point linkage has any."""
    along = (linkage.ground_b - linkage.ground_a) / linkage.ground
    found = []
    for signs in itertools.product((1, -1), repeat=3):
        r1, r2, r3 = signs[0] * linkage.input, signs[1] * linkage.coupler, signs[2] * linkage.follower
        if _equal(linkage, r1 + r2 + r3, linkage.ground):
            found.append(posed(linkage, linkage.ground_a + r1 * along, linkage.ground_a + (r1 + r2) * along))
    return tuple(found)


def posed(linkage: Linkage, pin_a: complex, pin_b: complex) -> Linkage:
    """The linkage with its coupler, and so its tracer, carried to these two pins."""
    return Linkage(linkage.ground_a, pin_a, pin_b, linkage.ground_b, pin_a + tracer_place(linkage) * (pin_b - pin_a))


def pin_under_tracer(linkage: Linkage) -> str | None:
    """The name of the pin that the tracer is on, if it is on one."""
    if min(linkage.arm_a, linkage.arm_b) > _SAME_PLACE * linkage.coupler:
        return None
    return "pin_a" if linkage.arm_a < linkage.arm_b else "pin_b"


def degeneracy(linkage: Linkage) -> str | None:
    """In plain words, why the tracer's curve is not the usual one of degree six; None if it is."""
    if pin := pin_under_tracer(linkage):
        return (
            f"The tracer is on {pin}, so it stays on a circle about {pin.replace('pin', 'ground')}. "
            "Two poses reach each place on its path, and there are no separate double points."
        )
    special = _special_modes(linkage)
    if not special:
        return None
    if len(special) > 1:
        return "The links form a rhombus. It has three motions, and the tracer draws a circle in each."
    on_circle = own_mode(linkage) is special[0]
    if special[0] is Mode.PARALLEL:
        shape, circle, other = "parallelogram", "open, the coupler translates", "crossed"
    else:
        rest = "pin_a resting on ground_b" if special[0] is Mode.PIN_A_RESTS else "pin_b resting on ground_a"
        shape, circle, other = "kite", f"with {rest}, the coupler turns about that pivot", "open"
    return (
        f"The links form a {shape}, which has two motions: {circle} and the tracer draws a circle; {other}, it draws "
        f"a curve of degree four. This pose is on the {'first' if on_circle else 'second'}. "
        "The linkage can slip from one to the other whenever its joints are in line."
    )


def _equal(linkage: Linkage, first: float, second: float) -> bool:
    perimeter = linkage.ground + linkage.input + linkage.coupler + linkage.follower
    return abs(first - second) <= CHANGE_POINT_TOLERANCE * perimeter


def _special_modes(linkage: Linkage) -> list[Mode]:
    ground, crank, coupler, follower = linkage.ground, linkage.input, linkage.coupler, linkage.follower
    pairs = {
        Mode.PARALLEL: ((crank, follower), (coupler, ground)),
        Mode.PIN_A_RESTS: ((crank, ground), (coupler, follower)),
        Mode.PIN_B_RESTS: ((crank, coupler), (follower, ground)),
    }
    return [mode for mode, both in pairs.items() if all(_equal(linkage, *pair) for pair in both)]


def _all_modes(linkage: Linkage) -> list[Mode]:
    if special := _special_modes(linkage):
        return [Mode.PARALLEL, Mode.PIN_A_RESTS, Mode.PIN_B_RESTS] if len(special) > 1 else [*special, Mode.ONLY]
    if linkage.type in (GrashofType.TRIPLE_ROCKER, GrashofType.CHANGE_POINT):
        return [Mode.ONLY]
    return [Mode.LEFT, Mode.RIGHT]


def _modes(linkage: Linkage, pose: Linkage) -> list[Mode]:
    modes = _all_modes(linkage)
    if Mode.LEFT in modes:
        # In a Grashof linkage, two neighbours of which neither is the shortest link never come into line.
        links = np.diff(pose.joints[[0, 1, 2, 3, 0]])
        shortest = int(np.argmin([linkage.input, linkage.coupler, linkage.follower, linkage.ground]))
        return [Mode.LEFT if cross(links[shortest - 2], links[shortest - 1]) > 0 else Mode.RIGHT]
    misfits = {
        Mode.PARALLEL: abs(pose.pin_b - pose.pin_a - pose.ground_b + pose.ground_a),
        Mode.PIN_A_RESTS: abs(pose.pin_a - pose.ground_b),
        Mode.PIN_B_RESTS: abs(pose.pin_b - pose.ground_a),
        Mode.ONLY: 1e-6 * linkage.coupler,
    }
    return sorted(modes, key=misfits.__getitem__)[: 2 if is_collinear(pose) else 1]
