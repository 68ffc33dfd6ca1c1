"""The tracer over the whole motion: the way that it comes back, and its velocity and acceleration."""

from dataclasses import dataclass

import numpy as np

from fourbar import Line, Linkage, Poses, motion
from fourbar.arrays import Points, Reals, cross
from objectives import MEASURES, Conditions, return_path
from objectives.strokes import Side, Strokes

_STROKE_STEPS, _RETURN_STEPS = 120, 240
_PEAK_SAMPLES = 20_001  # enough for four digits, however sharply the tracer whips round
_DEAD_CENTRE = 1e-6  # the sine of the angle at pin_b, below which the rates mean nothing


@dataclass(frozen=True, eq=False)
class TracerMotion:
    """Over the stroke and, for a crank, on round to its start, with the input at a steady speed.

    Points and rates are along the line (real part) and to its left (imaginary part). Rates are NaN in a dead centre.
    """

    sweep: float
    turn: Reals
    """Degrees that the input has turned from the start of the stroke, whichever way it goes."""
    path: Points
    """Travel counts from the start of the stroke."""
    velocity: Points
    """Per degree."""
    acceleration: Points
    """Per degree²."""
    peak_velocity: float
    peak_acceleration: float
    """The largest magnitudes; infinite if the motion reaches a dead centre."""


@dataclass(frozen=True)
class ReturnPath:
    """How a crank's tracer does come back, whatever a problem asks."""

    side: Side
    left: bool
    """Whether that side is to the left of the line."""
    step_height: float
    overtravel: float
    lift: float
    dip: float
    """The furthest that it gets to the other side of the line."""


def steady_rates(poses: Poses, sense: Reals | float) -> tuple[Points, Points]:
    """The tracer's velocity per degree and acceleration per degree², as the input turns steadily in that sense."""
    sine = cross(np.sign(poses.pin_b - poses.pin_a), np.sign(poses.pin_b - poses.ground_b))
    degree = np.where(np.abs(sine) > _DEAD_CENTRE, np.radians(1), np.nan)
    with np.errstate(all="ignore"):
        return motion.rates(poses)[1] * degree * sense, motion.acceleration(poses) * degree**2


def tracer_motion(linkage: Linkage, input_turn: float, line: Line, crank: bool) -> TracerMotion:
    joints, sweep, sense = line.local(linkage.joints), abs(input_turn), np.sign(input_turn)
    turn = np.linspace(0, sweep, _STROKE_STEPS + 1)
    if crank:
        turn = np.append(turn, np.linspace(sweep, 360, _RETURN_STEPS + 1)[1:])
    poses, fine = (
        motion.move(joints - joints[4].real, sense * np.radians(each))
        for each in (turn, np.linspace(0, turn[-1], _PEAK_SAMPLES))
    )
    fastest, hardest = (float(np.nan_to_num(np.abs(each).max(), nan=np.inf)) for each in steady_rates(fine, sense))
    return TracerMotion(sweep, turn, poses.tracer, *steady_rates(poses, sense), fastest, hardest)


def end_of_stroke(moving: TracerMotion) -> int:
    """The index of its last pose."""
    return int(np.searchsorted(moving.turn, moving.sweep))


def way_back(linkage: Linkage, input_turn: float, line: Line) -> ReturnPath:
    origin, direction = np.array([[line.point], [line.direction]])
    strokes = Strokes.along(linkage.joints[None], np.radians([input_turn]), origin, direction, Conditions("crank"))
    side = return_path.own_side(strokes).item()
    step_height, overtravel, lift = (
        float(MEASURES[name].value(strokes)[0]) for name in ("step_height", "overtravel", "lift")
    )
    towards = side == return_path.pivots_side(strokes).item()
    dip = max(float(return_path.dip(strokes).max()), 0.0)
    return ReturnPath("pivots" if towards else "away", side > 0, step_height, overtravel, lift, dip)
