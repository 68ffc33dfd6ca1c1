"""The longest stroke at each deviation, and how the tracer strays along it."""

from dataclasses import dataclass

import numpy as np

from fourbar import Line, Linkage
from fourbar.arrays import Flags, Points, Reals, cross, denoised
from fourbar.kernel import TRACER, Machine
from objectives.along_line import stepped_stroke, stroke_from_pose
from objectives.longest import longest_stroke
from objectives.stretch import Stretch
from objectives.track import Track

_CURVE_SAMPLES = 121
_STENCIL = np.arange(-2, 3)
_FIRST, _SECOND = np.array([1, -8, 0, 8, -1]) / 12, np.array([-1, 16, -30, 16, -1]) / 12
_STEEPEST = 1e4


@dataclass(frozen=True)
class DeviationCurve:
    """The offset v to the left of the line against the travel u along it, from the start of a stroke to its end.

    The derivatives are None where the tracer stops or moves across the line.
    """

    travel: tuple[float, ...]
    offset: tuple[float, ...]
    first_derivative: tuple[float | None, ...]
    """dv/du."""
    second_derivative: tuple[float | None, ...]
    """d²v/du², per unit of length."""


@dataclass(frozen=True)
class StraightPart:
    """The answer for one deviation."""

    deviation: float
    """As asked for; `stretch.deviation` is how much of it is used."""
    stretch: Stretch | None
    """None if the tracer does not come that near a fixed line, or cannot be moved."""
    curve: DeviationCurve | None
    in_one_sweep: Stretch | None = None
    """Where the input cannot drive `stretch` in one sweep, the longest stretch that it can."""
    stepped_stroke: float | None = None
    """From the tangent only: the length by the whole-degree steps of Tesar's program."""

    @property
    def stroke(self) -> float:
        return self.stretch.stroke if self.stretch else 0.0


def longest_part(linkage: Linkage, deviation: float, line: Line | None) -> StraightPart:
    stretch = longest_stroke(linkage, deviation, line)
    if stretch is None:
        return StraightPart(deviation, None, None)
    in_one_sweep = None if stretch.drivable else longest_stroke(linkage, deviation, line, drivable=True)
    return StraightPart(deviation, stretch, deviation_curve(linkage, stretch), in_one_sweep)


def part_from_tangent(linkage: Linkage, deviation: float) -> StraightPart:
    stretch = stroke_from_pose(linkage, deviation)
    if stretch is None:
        return StraightPart(deviation, None, None)
    curve = deviation_curve(linkage, stretch)
    return StraightPart(deviation, stretch, curve, stepped_stroke=stepped_stroke(linkage, deviation))


def deviation_curve(linkage: Linkage, stretch: Stretch) -> DeviationCurve:
    """`stretch` is one of this linkage's, in this pose."""
    track = Track(linkage)
    first, last = track.place(np.array(stretch.phases))
    phases = track.phase(np.linspace(first, last, _CURVE_SAMPLES))
    around = track.tracer(phases[:, None] + np.gradient(phases)[:, None] / 8 * _STENCIL)
    local = Line(stretch.line.point - linkage.tracer, stretch.line.angle).local(around)
    return _curve(local[:, 2], local)


def driven_curve(machine: Machine, input_turn: float, line: Line) -> DeviationCurve:
    """Of the stroke from this pose through `input_turn` degrees."""
    start = machine.places[TRACER]
    frame, machine = Line(line.point - start, line.angle), machine.mapped(lambda points: points - start)

    def tracer(steps: Reals) -> Points:
        # Steps shrink towards the ends, as in `sampling.nodes`, which keeps the motion smooth up to a dead centre.
        turns = np.radians(input_turn) * (1 - np.cos(np.pi * steps.ravel() / (_CURVE_SAMPLES - 1))) / 2
        return denoised(frame.local(machine.move(turns).tracer.reshape(steps.shape)), machine.scale)

    # They also stop the tracer at the very ends, whose derivatives are taken from a hair inside.
    steps = np.arange(float(_CURVE_SAMPLES))
    return _curve(tracer(steps), tracer(np.clip(steps, 0.25, _CURVE_SAMPLES - 1.25)[:, None] + _STENCIL / 8))


def _curve(path: Points, around: Points) -> DeviationCurve:
    """From points in the frame of the line, and five closely and evenly spaced points at each."""
    moves = around - around[:, 2:3]
    velocity, acceleration = moves @ _FIRST, moves @ _SECOND
    defined = velocity.real * _STEEPEST > np.abs(velocity).max()
    advance = np.where(defined, velocity.real, 1)
    return DeviationCurve(
        tuple((path.real - path.real[0]).tolist()),
        tuple(path.imag.tolist()),
        _where(defined, velocity.imag / advance),
        _where(defined, cross(velocity, acceleration) / advance**3),
    )


def _where(defined: Flags, values: Reals) -> tuple[float | None, ...]:
    return tuple(value if known else None for known, value in zip(defined, values.tolist(), strict=True))
