"""The tracer over the whole motion: the way that it comes back, and its velocity and acceleration."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from fourbar import Line, Poses
from fourbar.arrays import Points, Reals, cross, denoised, dot
from fourbar.kernel import GROUND, TRACER, Body, Machine
from fourbar.kernel.steps import FourBarLoop
from fourbar.level import without_platform
from objectives import MEASURES, Conditions, return_path
from objectives.goals import DwellGoal, FromSlide, FunctionGoal, Goal, MotionGoal
from objectives.strokes import Side, Strokes
from optimiser.results.design import Design

_STROKE_STEPS, _RETURN_STEPS = 120, 240
_PEAK_SAMPLES = 20_001  # enough for four digits, however sharply the tracer whips round
_RESTING_SAMPLES = 2001
_Rates: TypeAlias = Callable[[Poses, float], tuple[Reals, Reals]]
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
    frame: Literal["line", "xy", "follower", "output", "slide"] = "line"
    """With a path or poses they are x and y. With a function they are real: its follower's angle or its slide.
    With a dwell they are likewise its output's angle or slide, from rest; and with no line, from the start."""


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


def steady_rates(poses: Poses, sense: Reals | float, point: str = TRACER) -> tuple[Points, Points]:
    """Its velocity per degree and acceleration per degree², as the input turns steadily in that sense."""
    topology, degree = poses.topology, np.full(poses.tracer.shape, np.radians(1))
    with np.errstate(all="ignore"):
        velocity, acceleration = poses.velocities.of(point), poses.accelerations.of(point)
    for loop in (dyad for dyad in topology.dyads if isinstance(dyad, FourBarLoop)):
        pivot, pin, middle, other_pivot = (poses[name] for name in loop.corners)
        coupler = np.sign(middle - pin)
        flat = np.abs(cross(coupler, np.sign(middle - other_pivot))) <= _DEAD_CENTRE
        changing = flat & (np.abs(cross(coupler, np.sign(pin - pivot))) <= _CHANGE_POINT)
        known, fixed = changing & (point in loop.pair[0].points), topology.carriers[point] == GROUND
        degree[flat & ~(known | fixed)] = np.nan
        # The motion mirrors itself about a change point, so there the coupler's rate of turn is steady.
        spin = poses.velocities.angular(loop.pair[0].name)
        acceleration = np.where(known, pivot - pin - spin**2 * (poses[point] - pin), acceleration)
    return velocity * degree * sense, acceleration * degree**2


def follower_rates(poses: Poses, sense: Reals | float, body: Body | None = None) -> tuple[Reals, Reals]:
    """As `steady_rates`, of the angle in degrees of that body or else of the output."""
    body = body or poses.topology.output
    if not body.points[1:]:
        rates = poses.velocities.angular(body.name), poses.accelerations.angular(body.name)
        return rates[0] * sense, np.radians(rates[1])
    (tail, head), bar = (steady_rates(poses, sense, end) for end in body.bar), poses[body.bar[1]] - poses[body.bar[0]]
    velocity, acceleration = (np.degrees(((far - near) / bar).imag) for near, far in zip(tail, head, strict=True))
    return velocity, acceleration


def guided_angle(design: Design, poses: Poses) -> Reals:
    """In degrees, of the body of its poses or the follower of its function, counted as their table counts it."""
    guided = design.goal.guided(poses.topology)
    assert guided is not None
    angles = np.angle(guided.body.direction(poses.tracks), deg=True) + guided.sense * (
        design.followed().angle_offset or 0
    )
    return np.unwrap(np.append(guided.first, angles), period=360)[1:]


def slide_place(design: Design, poses: Poses) -> Reals:
    """Of a function's slide, counted as its pairs count it."""
    assert isinstance(design.goal, FunctionGoal)
    slide, errors = poses.topology.slider, design.followed().slide_errors
    first = design.goal.pairs[0][design.goal.names.index("slide")] + (0 if errors is None else errors[0])
    return np.asarray(first + poses.slid(slide) - design.machine.poses.slid(slide))


def function_values(design: Design, poses: Poses, turns: Reals) -> dict[str, Reals]:
    """By name, its input and then its output as its pairs count them, in poses after these degrees."""
    goal = design.goal
    assert isinstance(goal, FunctionGoal)
    if isinstance(goal, FromSlide):
        return {"slide": slide_place(design, poses), "input": guided_angle(design, poses)}
    output = slide_place if goal.travel else guided_angle
    return {"input": goal.pairs[0][0] + turns, goal.names[1]: output(design, poses)}


def function_rates(goal: Goal, poses: Poses, sense: Reals | float) -> tuple[Reals, Reals]:
    """As `steady_rates`, of its slide if it has one, and else of its follower."""
    if isinstance(goal, MotionGoal) and goal.range != "slide":
        return follower_rates(poses, sense, goal.body(poses.topology))
    if isinstance(goal, FunctionGoal) and not goal.travel:
        return follower_rates(poses, sense)
    first, second = (poses.sliding(poses.topology.slider, each) for each in (poses.velocities, poses.accelerations))
    return np.radians(first) * sense, np.radians(np.radians(second))


def from_rest(design: Design, turns: Reals) -> Reals:
    """A dwell's output from the middle of its wobble, after each of these degrees, which go on in small steps."""
    assert isinstance(design.goal, DwellGoal)
    resting, lead = design.goal.output(design.poses(_RESTING_SAMPLES)), np.linspace(0, turns[0], _STROKE_STEPS)
    output = design.goal.output(design.machine.move(np.radians(np.append(lead, turns))))[len(lead) :]
    return np.asarray(output - (resting.min() + resting.max()) / 2)


def design_motion(design: Design, crank: bool) -> TracerMotion:
    """Seen from its line, if it has one, and otherwise in the terms of its goal."""
    return _MOTIONS[design.goal.kind](design, crank)


def _from_line(design: Design, crank: bool) -> TracerMotion:
    return tracer_motion(without_platform(design.machine), design.input_turn, design.line, crank)


def _in_place(design: Design, crank: bool) -> TracerMotion:
    start = design.machine.places[TRACER]
    moving = _from_line(replace(design, line=Line(start, 0.0)), crank)
    return replace(moving, path=moving.path + start, frame="xy")


def _of_follower(design: Design, crank: bool) -> TracerMotion:
    moving = _of_output(design, crank, partial(function_rates, design.goal))
    turns = np.sign(design.input_turn) * moving.turn
    values = function_values(design, design.machine.move(np.radians(turns)), turns)
    frame: Literal["slide", "follower"] = "slide" if "slide" in values else "follower"
    return replace(moving, path=values[frame], frame=frame)


def _of_dwell(design: Design, crank: bool) -> TracerMotion:
    goal = design.goal
    assert isinstance(goal, DwellGoal)

    def sliding(poses: Poses, sense: float) -> tuple[Reals, Reals]:
        guide = np.asarray(goal.load(poses).size)
        velocity, acceleration = steady_rates(poses, sense, poses.topology.output.points[0])
        return dot(guide, velocity), dot(guide, acceleration)

    turns = goal.dimension == "angle"
    moving = _of_output(design, crank, follower_rates if turns else sliding)
    path = from_rest(design, np.sign(design.input_turn) * moving.turn)
    return replace(moving, path=path, frame="output" if turns else "slide")


def _of_range(design: Design, crank: bool) -> TracerMotion:
    moving = _of_output(design, crank, partial(function_rates, design.goal))
    path = design.goal.output(design.machine.move(np.radians(np.sign(design.input_turn) * moving.turn)))
    return replace(moving, path=path, frame="output" if design.goal.dimension == "angle" else "slide")


def _of_output(design: Design, crank: bool, rates: _Rates) -> TracerMotion:
    """With those rates in place of the tracer's."""
    moving, sense = _in_place(design, crank), np.sign(design.input_turn)
    own, fine = (
        rates(design.machine.move(sense * np.radians(each)), sense)
        for each in (moving.turn, np.linspace(0, moving.turn[-1], _PEAK_SAMPLES))
    )
    return TracerMotion(moving.sweep, moving.turn, moving.path, *own, *_peaks(fine))


_MOTIONS = {
    "line": _from_line,
    "path": _in_place,
    "poses": _in_place,
    "function": _of_follower,
    "dwell": _of_dwell,
    "motion": _of_range,
}


def tracer_motion(machine: Machine, input_turn: float, line: Line, crank: bool) -> TracerMotion:
    local, sweep, sense = machine.mapped(line.local), abs(input_turn), np.sign(input_turn)
    turn = np.linspace(0, sweep, _STROKE_STEPS + 1 + _RETURN_STEPS * (sweep == 360))
    if crank and sweep < (cycle := 360 * machine.turns_per_cycle.item()):
        turn = np.append(turn, np.linspace(sweep, cycle, _RETURN_STEPS + 1)[1:])
    poses, fine = (
        local.mapped(lambda points: points - local.places[TRACER].real).move(sense * np.radians(each))
        for each in (turn, np.linspace(0, turn[-1], _PEAK_SAMPLES))
    )
    path, velocity, acceleration = (
        denoised(each, machine.scale) for each in (poses.tracer, *steady_rates(poses, sense))
    )
    return TracerMotion(sweep, turn, path, velocity, acceleration, *_peaks(steady_rates(fine, sense)))


def _peaks(rates: tuple[Points, Points]) -> tuple[float, float]:
    fastest, hardest = (float(np.nan_to_num(np.abs(each).max(), nan=np.inf)) for each in rates)
    return fastest, hardest


def end_of_stroke(moving: TracerMotion) -> int:
    """The index of its last pose."""
    return int(np.searchsorted(moving.turn, moving.sweep))


def way_back(machine: Machine, input_turn: float, line: Line) -> ReturnPath:
    origin, direction = np.array([[line.point], [line.direction]])
    strokes = Strokes.along(machine[None], np.radians([input_turn]), origin, direction, Conditions("crank"))
    side = return_path.own_side(strokes).item()
    step_height, overtravel, lift = (
        float(denoised(MEASURES[name].value(strokes)[0], machine.scale))
        for name in ("step_height", "overtravel", "lift")
    )
    towards = side == return_path.pivots_side(strokes).item()
    dip = max(float(denoised(return_path.dip(strokes).max(), machine.scale)), 0.0)
    return ReturnPath("pivots" if towards else "away", side > 0, step_height, overtravel, lift, dip)
