"""The tracer over the whole motion: the way that it comes back, and its velocity and acceleration."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fourbar import Line, Linkage, Poses, motion
from fourbar.arrays import Points, Reals, cross
from objectives import MEASURES, Conditions, return_path
from objectives.goals import FunctionGoal, PosesGoal
from objectives.strokes import Side, Strokes
from optimiser.results.design import Design

_STROKE_STEPS, _RETURN_STEPS = 120, 240
_PEAK_SAMPLES = 20_001  # enough for four digits, however sharply the tracer whips round
_DEAD_CENTRE = 1e-6  # the sine of the angle at pin_b, below which the rates mean nothing
_CHANGE_POINT = 1e-4  # the same at pin_a, below which that is no dead centre, as all four links are in line


@dataclass(frozen=True, eq=False)
class TracerMotion:
    """Over the stroke and, for a crank, on round to its start, with the input at a steady speed.

    Points and rates are along the line (real part) and to its left (imaginary part), unless `frame` says otherwise.
    Rates are NaN in a dead centre.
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
    frame: Literal["line", "xy", "follower"] = "line"
    """With a path or poses they are x and y. With a function they are real: the follower's angle, as it counts that."""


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
    crank, coupler = poses.pin_a - poses.ground_a, np.sign(poses.pin_b - poses.pin_a)
    flat = np.abs(cross(coupler, np.sign(poses.pin_b - poses.ground_b))) <= _DEAD_CENTRE
    changing = flat & (np.abs(cross(coupler, np.sign(crank))) <= _CHANGE_POINT)
    degree = np.where(flat & ~changing, np.nan, np.radians(1))
    with np.errstate(all="ignore"):
        spin, velocity = motion.rates(poses)
        # The motion mirrors itself about a change point, so there the coupler's rate of turn is steady.
        acceleration = np.where(changing, -crank - spin**2 * (poses.tracer - poses.pin_a), motion.acceleration(poses))
        return velocity * degree * sense, acceleration * degree**2


def follower_rates(poses: Poses, sense: Reals | float) -> tuple[Reals, Reals]:
    """As `steady_rates`, of the follower's angle in degrees."""
    rates = steady_rates(poses._replace(tracer=poses.pin_b), sense)
    velocity, acceleration = (np.degrees((each * np.conj(poses.pin_b - poses.ground_b)).imag) for each in rates)
    square = np.abs(poses.pin_b - poses.ground_b) ** 2
    return velocity / square, acceleration / square


def guided_angle(design: Design, poses: Poses) -> Reals:
    """In degrees, of the body of its poses or the follower of its function, counted as their table counts it."""
    goal, met = design.goal, design.followed()
    assert met.angle_offset is not None
    if isinstance(goal, FunctionGoal):
        angles, first = np.angle(poses.pin_b - poses.ground_b, deg=True) - met.angle_offset, goal.pairs[0][1]
    else:
        assert isinstance(goal, PosesGoal)
        angles, first = np.angle(poses.pin_b - poses.pin_a, deg=True) + met.angle_offset, goal.angles[0]
    return np.unwrap(np.append(first, angles), period=360)[1:]


def design_motion(design: Design, crank: bool) -> TracerMotion:
    """Seen from its line, if it has one, and otherwise in the terms of its path, poses or function."""
    linkage, turn = design.linkage, design.input_turn
    if design.goal is None:
        return tracer_motion(linkage, turn, design.line, crank)
    moving = tracer_motion(linkage, turn, Line(linkage.tracer, 0.0), crank)
    if not isinstance(design.goal, FunctionGoal):
        return replace(moving, path=moving.path + linkage.tracer, frame="xy")
    poses, fine = (
        motion.move(linkage.joints, np.sign(turn) * np.radians(each))
        for each in (moving.turn, np.linspace(0, moving.turn[-1], _PEAK_SAMPLES))
    )
    rates, peaks = follower_rates(poses, np.sign(turn)), _peaks(follower_rates(fine, np.sign(turn)))
    return TracerMotion(moving.sweep, moving.turn, guided_angle(design, poses), *rates, *peaks, "follower")


def tracer_motion(linkage: Linkage, input_turn: float, line: Line, crank: bool) -> TracerMotion:
    joints, sweep, sense = line.local(linkage.joints), abs(input_turn), np.sign(input_turn)
    turn = np.linspace(0, sweep, _STROKE_STEPS + 1 + _RETURN_STEPS * (sweep == 360))
    if crank and sweep < (cycle := linkage.circuit().cycle):
        turn = np.append(turn, np.linspace(sweep, cycle, _RETURN_STEPS + 1)[1:])
    poses, fine = (
        motion.move(joints - joints[4].real, sense * np.radians(each))
        for each in (turn, np.linspace(0, turn[-1], _PEAK_SAMPLES))
    )
    return TracerMotion(sweep, turn, poses.tracer, *steady_rates(poses, sense), *_peaks(steady_rates(fine, sense)))


def _peaks(rates: tuple[Points, Points]) -> tuple[float, float]:
    fastest, hardest = (float(np.nan_to_num(np.abs(each).max(), nan=np.inf)) for each in rates)
    return fastest, hardest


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
