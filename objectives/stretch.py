"""A straight part of a given linkage's curve, and what the linkage does along it."""

import math
from dataclasses import dataclass

import numpy as np

from fourbar import InputError, Line, Linkage
from fourbar.arrays import Points, Reals, cross
from objectives.sampling import EXACT_SAMPLES, both_ways, peaks
from objectives.track import Track

_FINEST_DEVIATION = 0.999e-9  # of size


@dataclass(frozen=True)
class Stretch:
    """Lengths are in the linkage's unit and angles in degrees."""

    stroke: float
    deviation: float
    """The largest distance from `line` that the tracer reaches."""
    line: Line
    """Points along the stroke."""
    linkage: Linkage
    """Posed at the start."""
    end: complex
    phases: tuple[float, float]
    """Where it starts and ends on the `Circuit` of the linkage as it was given."""
    input_turn: float
    """Signed, from start to end. It describes the motion only if the stretch is `drivable`."""
    input_rotation: float
    """The range of the input's angle."""
    follower_rotation: float
    transmission_a: float
    """The smallest acute angle between the coupler and the input."""
    transmission_b: float
    """The smallest acute angle between the coupler and the follower."""
    passes_dead_centre: bool
    passes_change_point: bool

    @property
    def start(self) -> complex:
        return self.linkage.tracer

    @property
    def drivable(self) -> bool:
        """Whether one sweep of the input on one branch covers it."""
        return not (self.passes_dead_centre or self.passes_change_point)


def check_deviation(linkage: Linkage, deviation: float) -> None:
    if not 0 < deviation < math.inf:
        raise InputError(f"the deviation is {deviation:g}; give a positive, finite length")
    if deviation < _FINEST_DEVIATION * linkage.size:
        raise InputError(
            f"a deviation of {deviation:g} is too fine to measure on a linkage of size {linkage.size:.4g}; "
            f"use at least {1.02 * _FINEST_DEVIATION * linkage.size:.3g}"
        )


def stretch_between(linkage: Linkage, start: float, end: float, line: Line) -> Stretch:
    """Measure the motion from one phase of the linkage's circuit to a later one."""
    track = Track(linkage)
    circuit, phases = track.circuit, track.between(np.array(start), np.array(end), EXACT_SAMPLES)
    poses = circuit.poses(phases)
    local = Line(line.point - linkage.tracer, line.angle).local(poses.tracer)
    travel = float(local[-1].real - local[0].real)
    crank, coupler, follower = poses.pin_a - poses.ground_a, poses.pin_b - poses.pin_a, poses.pin_b - poses.ground_b
    turn = circuit.input_turn(phases)
    return Stretch(
        stroke=abs(travel),
        deviation=float(both_ways(local.imag, windows=1).max()),
        line=line if travel >= 0 else Line(line.point, math.remainder(line.angle + 180, 360)),
        linkage=Linkage.from_points(poses.at(0) + linkage.tracer),
        end=complex(poses.tracer[-1]) + linkage.tracer,
        phases=(start, end),
        input_turn=float(turn[-1] - turn[0]),
        input_rotation=_range(turn),
        follower_rotation=_range(np.degrees(np.unwrap(np.angle(follower)))),
        transmission_a=_smallest_acute(coupler, crank),
        transmission_b=_smallest_acute(coupler, follower),
        passes_dead_centre=any((phase - start) % 1 < end - start for phase in circuit.dead_centres),
        passes_change_point=any((phase - start) % 1 < end - start for phase in circuit.change_points),
    )


def _range(trace: Reals) -> float:
    return float(both_ways(trace, windows=1).sum())


def _smallest_acute(first: Points, second: Points) -> float:
    sine = cross(first, second) / np.abs(first * second)
    least = -float(peaks(-sine * np.sign(sine[len(sine) // 2]), windows=1)[0])
    return math.degrees(math.asin(min(least, 1.0))) if least > 0 else 0.0
