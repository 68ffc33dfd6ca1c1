"""Moving a linkage to a chosen angle of its input, or on to the straight part of its curve."""

import cmath
import math

import numpy as np

from fourbar import Line, Linkage, LinkageError
from fourbar.kernel import INPUT, Machine
from fourbar.linkage import input_angle
from objectives.longest import longest_stroke
from objectives.track import Track

_ROUNDING = 1e-6  # degrees
_STRAIGHT = 0.01  # of size: a finer band would find only a part of the straight part


def input_range(linkage: Linkage) -> tuple[float, float] | None:
    """The input's angles at its two dead centres, or None if it has none."""
    circuit = linkage.circuit()
    if not circuit.dead_centres:
        return None
    low, high = sorted((input_angle(linkage) + circuit.input_turn(np.array(circuit.dead_centres))).tolist())
    return (low + 360, high + 360) if low < -180 else (low, high)


def input_directions(machine: Machine, input_turn: float, allowed: tuple[float, float]) -> tuple[float, float]:
    """Degrees from the x axis at the start and the end of a stroke, counted as the `allowed` range is."""
    centre, half = sum(allowed) / 2, input_turn / 2
    start = math.degrees(cmath.phase(machine.topology.body(INPUT).direction(machine.start)[0]))
    middle = centre + math.remainder(start + half - centre, 360)
    return middle - half, middle + half


def check_unlocked(linkage: Linkage) -> None:
    if linkage.circuit().input_stands:
        raise LinkageError("the input cannot turn while pin_a rests on ground_b; give the linkage in another pose")


def posed_straight(linkage: Linkage, line: Line | None) -> Linkage:
    """In the middle of its straight part, if it has one."""
    stretch = longest_stroke(linkage, _STRAIGHT * linkage.size, line)
    if stretch is None:
        return linkage
    start, end = np.array(stretch.phases)
    middle = Track(linkage).between(start, end, 3)[1:2]
    return Linkage.from_points(linkage.circuit().poses(middle).at(0))


def posed_at(linkage: Linkage, angle: float) -> Linkage:
    """With the input at `angle` degrees from the ground link, reached smoothly and without passing a dead centre."""
    if not abs(angle) <= 1e6:
        raise LinkageError(f"the input cannot be put at {angle:g} degrees; give an angle from -720 to 720")
    check_unlocked(linkage)
    circuit, now = linkage.circuit(), input_angle(linkage)
    limits = input_range(linkage)
    if limits is None:
        phase = (angle - now) / float(circuit.input_turn(np.ones(1))[0])
    else:
        middle, swing = (limits[0] + limits[1]) / 2, (limits[1] - limits[0]) / 2
        wanted = math.remainder(angle - middle, 360)
        if abs(wanted) > swing + _ROUNDING:
            raise LinkageError(
                f"the input cannot reach {angle:g} degrees from the ground link; "
                f"use an angle from {limits[0]:.7f} to {limits[1]:.7f}"
            )
        # Between dead centres the input's angle is a sine of the phase.
        before, after = np.arcsin(np.clip(np.array([math.remainder(now - middle, 360), wanted]) / swing, -1, 1))
        phase = float(after - before) / math.tau
    return Linkage.from_points(circuit.poses(np.array([phase])).at(0))
