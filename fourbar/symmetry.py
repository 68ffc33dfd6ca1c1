"""The lines in which a coupler curve mirrors."""

import cmath
import itertools
import math
from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Points
from fourbar.assemblies import Mode, assembly, own_mode, pin_under_tracer, posed
from fourbar.errors import ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage
from fourbar.singular_points import circle_of_foci
from fourbar.triangles import close_dyad

_PHASES = (np.arange(17) + 0.382) / 17  # off the special poses of any likely linkage


@dataclass(frozen=True)
class SymmetryAxis:
    line: Line
    swaps_circuits: bool
    """True where the mirror image of the tracer's path is the path of the other assembly, not the path itself."""


def axis_of_symmetry(linkage: Linkage, tolerance: float = 1e-7) -> Line | None:
    """A line that mirrors the tracer's own closed path into itself, if there is one."""
    return next((axis.line for axis in symmetry_axes(linkage, tolerance) if not axis.swaps_circuits), None)


def symmetry_axes(linkage: Linkage, tolerance: float = 1e-7) -> tuple[SymmetryAxis, ...]:
    """Every axis, to `tolerance` of the linkage's size. For a path that is a whole circle, one diameter stands for all.

    A reflection of the curve must permute its singular foci, which leaves six lines to try.
    """
    if not 0 < tolerance < 1:
        raise ParameterError("tolerance", f"{tolerance:g} is out of range; give a small share, such as 1e-7")
    if (diameter := _axis_of_circular_path(linkage)) is not None:
        return (SymmetryAxis(diameter, False),)
    near = tolerance * linkage.size
    path = linkage.circuit().poses(_PHASES).tracer
    found: list[SymmetryAxis] = []
    images: list[Points] = []
    for first, second in itertools.combinations(circle_of_foci(linkage).foci, 2):
        angle = math.degrees(cmath.phase(second - first))
        for line in (Line((first + second) / 2, _undirected(angle + 90)), Line(first, _undirected(angle))):
            image = line.point + line.direction * np.conj(line.local(path))
            if any(np.abs(image - seen).max() <= 100 * near for seen in images):
                continue
            circuits = _circuits_through(linkage, image, near)
            if circuits:
                images.append(image)
                found.append(SymmetryAxis(line, 0 not in circuits))
    return tuple(found)


def _circuits_through(linkage: Linkage, points: Points, near: float) -> set[int]:
    """The circuits on which the tracer reaches every one of `points`."""
    sides = np.array([[1.0], [-1.0]])
    across = (linkage.pin_b - linkage.tracer) / (linkage.pin_a - linkage.tracer)
    # Close each side's dyad in turn, since either one is ill-conditioned where it is straight.
    crank, follower, arm_a, arm_b = np.array([linkage.input, linkage.follower, linkage.arm_a, linkage.arm_b])
    from_a = close_dyad(np.array(linkage.ground_a), points, crank, arm_a, sides)
    from_b = close_dyad(np.array(linkage.ground_b), points, follower, arm_b, sides)
    pins_a = np.concatenate([from_a, points + (from_b - points) / across])
    pins_b = points + (pins_a - points) * across
    misfit = (
        np.abs(np.abs(pins_a - linkage.ground_a) - linkage.input)
        + np.abs(np.abs(pins_b - linkage.ground_b) - linkage.follower)
        + np.abs(np.abs(pins_b - pins_a) - linkage.coupler)
    )
    if misfit.min(axis=0).max() > near:
        return set()
    reached = [
        {
            circuit
            for row in np.flatnonzero(misfit[:, column] <= near)
            for circuit in assembly(linkage, posed(linkage, pins_a[row, column], pins_b[row, column])).circuits
        }
        for column in range(len(points))
    ]
    return set.intersection(*reached)


def _axis_of_circular_path(linkage: Linkage) -> Line | None:
    ground_angle = _undirected(math.degrees(cmath.phase(linkage.ground_b - linkage.ground_a)))
    ground_a, ground_b, third = circle_of_foci(linkage).foci
    centres = {Mode.PARALLEL: third, Mode.PIN_A_RESTS: ground_b, Mode.PIN_B_RESTS: ground_a}
    if (mode := own_mode(linkage)) in centres:
        return Line(centres[mode], ground_angle)
    if (pin := pin_under_tracer(linkage)) is None:
        return None
    driven = linkage if pin == "pin_a" else linkage.swapped()
    circuit = driven.circuit()
    if circuit.input_turns_fully:
        return Line(driven.ground_a, ground_angle)
    middle = float(circuit.input_turn(np.array(circuit.dead_centres)).mean())
    return Line(driven.ground_a, _undirected(math.degrees(cmath.phase(driven.pin_a - driven.ground_a)) + middle))


def _undirected(angle: float) -> float:
    """The same line's angle, from 0 up to 180."""
    return max((angle + 1e-9) % 180 - 1e-9, 0.0)
