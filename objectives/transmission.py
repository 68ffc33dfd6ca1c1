"""How squarely the links push on each other."""

import math
from collections.abc import Callable

import numpy as np

from fourbar import Linkage, LinkageError
from fourbar.arrays import Reals, cross, dot, heading
from fourbar.kernel import INPUT, Machine, Poses, Topology
from fourbar.kernel.bodies import Tracks
from fourbar.kernel.steps import FourBarLoop
from fourbar.topologies import FOUR_BAR
from fourbar.triangles import transmission_cosine
from objectives.sampling import both_ways, nodes, peaks
from objectives.strokes import Drive, Strokes

_CHECKED_SAMPLES = 3601
_ROUNDING = 1e-9  # of a cosine
_JUMP = 1.0  # radians that a body turns between two of those samples, as where a pin runs over its lever's pivot


def transmission(strokes: Strokes) -> Reals:
    """Acute angles in degrees. They go on below zero where a dyad cannot close, which shows a search the way back."""
    if strokes.conditions.drive == "tracer" and strokes.poses.topology == FOUR_BAR:
        return np.concatenate([driven(strokes), at_pin_a(strokes)], axis=-1)
    return driven(strokes)


def driven(strokes: Strokes) -> Reals:
    """Of each dyad, over the motion. Where it is 0 the drive is in a dead centre."""
    return _degrees(_cosines(strokes.machine, strokes.turn, strokes.conditions.drive, lambda: strokes.while_moving))


def cosines(machine: Machine, turn: Reals, drive: Drive, samples: int) -> Reals:
    """On a last axis, terms of the largest cosine of any dyad's transmission angle over the motion."""
    if drive == "crank":
        return _cosines(machine, turn, drive, lambda: machine.move(np.linspace(0, 2 * np.pi, 2 * samples - 1)))
    return _cosines(machine, turn, drive, lambda: machine.move(turn[..., None] * nodes(samples)))


def _cosines(machine: Machine, turn: Reals, drive: Drive, moving: Callable[[], Poses]) -> Reals:
    """The poses are asked for only by a dyad that has no closed form."""
    terms, tracks = [], None
    for dyad in machine.topology.dyads:
        if isinstance(dyad, FourBarLoop):
            terms.append(dyad.extreme_cosines(machine.start, machine.span, None if drive == "crank" else turn))
        else:
            tracks = tracks or moving().tracks
            terms.append(both_ways(dyad.cosine(machine.start, tracks)))
    if tracks and drive == "slider":
        terms.append(both_ways(_on_input(machine.topology, tracks)))
    return np.concatenate(terms, axis=-1) if terms[1:] else terms[0]


def _on_input(topology: Topology, tracks: Tracks) -> Reals:
    """The cosine between the input and the line in which the slider pushes it. It goes on beyond ±1 past that line."""
    (pivot, pin), slider = topology.body(INPUT).bar, topology.slider.point
    seen = heading((tracks[slider] - tracks[pin]) * np.conj(tracks[pin] - tracks[pivot]))
    crossed = seen.imag * seen.imag.sum(axis=-1, keepdims=True) < 0
    return np.asarray(np.where(crossed, np.copysign(2, seen.real) - seen.real, seen.real))


def check_motion(machine: Machine, input_turn: float, remedy: str = "turn it less") -> None:
    """Raises LinkageError if one design meets a dead centre as its input turns by so many degrees.

    A four-bar's loop may end in one, and may pass through a change point.
    """
    if machine.topology == FOUR_BAR:  # Its closed form is exact.
        Linkage.from_points(machine.points).poses(input_turn)
        return
    turns = np.radians(np.linspace(0, input_turn, _CHECKED_SAMPLES))
    poses, stops = machine.move(turns), []
    for dyad in machine.topology.dyads:
        cosine, is_loop = np.abs(dyad.cosine(machine.start, poses.tracks)), isinstance(dyad, FourBarLoop)
        if is_loop:
            stuck = cosine > 1 + _ROUNDING
        else:
            jumps = np.abs(np.diff(poses.angle(dyad.bodies[0].name), prepend=0)) > _JUMP
            stuck = jumps | ~(cosine < 1 - _ROUNDING)
            stuck[1::2] |= ~(peaks(cosine, _CHECKED_SAMPLES // 2) < 1 - _ROUNDING)
        stops += [(int(stuck.argmax()), " and ".join(body.name for body in dyad.bodies))] if stuck.any() else []
    if stops:
        index, bodies = min(stops)
        if index == 0:
            raise LinkageError(f"it starts in a dead centre of {bodies}; give its points in another pose")
        reached = math.trunc(10 * math.degrees(turns[max(index - 2, 0)])) / 10
        raise LinkageError(
            f"the input meets a dead centre of {bodies} after it has turned {reached:g} degrees; {remedy}"
        )


def check_slider(topology: Topology) -> None:
    """Raises LinkageError unless its slide can drive it."""
    if topology.slider.point and len(topology.dyads) > 1:
        raise LinkageError('only a slider-crank or a swinging block is driven at its slider; use drive = "rocker"')


def check_pushed(machine: Machine, input_turn: float) -> None:
    """Likewise for one design, over so many degrees of its input."""
    check_slider(machine.topology)
    if cosines(machine, np.radians(input_turn), "slider", _CHECKED_SAMPLES).max() > 1 - _ROUNDING:
        raise LinkageError("the slider would have to turn back, as the input comes in line with it; turn it less")


def at_pin_a(strokes: Strokes) -> Reals:
    gap = strokes.poses.ground_a - strokes.poses.pin_b
    cosine = transmission_cosine(dot(gap, gap), strokes.lengths[:, 2:3], strokes.lengths[:, 1:2])
    angles = _degrees(both_ways(cosine))
    if not strokes.exact:
        return angles
    lean = cross(gap, strokes.poses.pin_a - strokes.poses.pin_b)
    passes_zero = lean.min(axis=-1, keepdims=True) * lean.max(axis=-1, keepdims=True) < 0
    return np.where(passes_zero, 0.0, np.maximum(angles, 0))


def level_transmission(strokes: Strokes) -> Reals:
    """At level_end, which is the angle between follower and ground. For a search it goes on below zero."""
    if strokes.conditions.drive == "crank":  # The follower turns back where the crank is in line with the coupler.
        ground, crank, coupler, follower = strokes.lengths[:, :4].T[..., None]
        gaps = coupler + crank * np.array([-1, 1])
        angles = _degrees(transmission_cosine(gaps * gaps, ground, follower) * np.array([1, -1]))
    else:
        poses = strokes.poses
        seen = (poses.pin_b - poses.ground_b) * np.conj(poses.ground_a - poses.ground_b)
        side = np.copysign(1, seen.imag.sum(axis=-1, keepdims=True))
        angles = 90 - both_ways(np.degrees(np.arctan2(seen.real, side * seen.imag)))
    return np.maximum(angles, 0 if strokes.exact else -np.inf)


def _degrees(cosine: Reals) -> Reals:
    shortfall = (1 - cosine) / 2
    root = np.sqrt(np.abs(shortfall))
    return np.asarray(np.degrees(2 * np.where(shortfall < 0, -root, np.arcsin(np.minimum(root, 1)))))
