"""The linkage that a user already has, doing the problem's job as well as it can."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fourbar import Line, Linkage, LinkageError, motion
from fourbar.arrays import Points, Reals
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
from objectives import MEASURES, Conditions, Measure, measure_stroke
from objectives.goals import LINE, DrawnPath, Goal
from objectives.goals.line import TurnsBackError
from objectives.goals.stretches import best_stretch
from objectives.longest import longest_stroke
from objectives.sampling import nodes
from objectives.strokes import Strokes
from optimiser.results.design import Design, measured_under
from problems import Problem, ProblemError, Target
from problems.existing import as_mistake
from problems.lineless import speaks_of_a_line

_STARTS = 361  # phases tried round the circuit: one a degree, for a crank
_ZOOMS, _ZOOMED_STARTS = 4, 41  # each zoom looks twenty times closer
_TRIMS, _TRIM = 10, 0.02  # of the turn, from each end, until the linkage as built clears its dead centres
_NEAR_LINE = 0.1  # of the line's length: a linkage this near it was put there on purpose


class AskedStroke(NamedTuple):
    machine: Machine
    """Posed at its start."""
    input_turn: float
    answers: str
    """The key that chose it."""

    @property
    def linkage(self) -> Linkage:
        return Linkage.from_points(self.machine.points[:5])


def existing_design(problem: Problem) -> Design | None:
    """The problem's [linkage], to set beside new ones: moved on to a line as they would be, unless it is a refit."""
    if problem.linkage is None:
        return None
    if problem.linkage.vary is None or problem.holds_linkage:
        return own_design(problem, may_move=problem.goal == LINE and not problem.holds_linkage)
    try:
        return own_design(problem)
    except ProblemError:  # That it cannot do the job may be the reason for the refit.
        return None


def own_design(problem: Problem, may_move: bool = False) -> Design:
    """The [linkage] over the stroke that the problem asks for, or else over its longest within the limit."""
    if problem.linkage is None:
        raise ProblemError("missing", "give a problem that has a [linkage], or one design of a front", "linkage")
    try:
        found = asked_stroke(problem, may_move) or _longest(problem, may_move)
        if found is None:
            where = "straight" if may_move or problem.line is None else "on the [line]"
            raise LinkageError(f"no part of its path is {where}; give its input_turn")
        machine, turn, _ = found
        machine = _placed(problem, machine, turn) if may_move else machine
        measured = partial(design_as_given, conditions=problem.conditions, unit=problem.unit)
        measured = partial(measured, wanders=not may_move and may_wander(problem))
        quick = [each for each in problem.measures.values() if not each.budget]
        design = measured(machine, turn, extra=quick)
        for _ in range(_TRIMS if problem.linkage.input_turn is None and problem.goal == LINE else 0):
            if np.isfinite(design.measures.get("built_deviation", 0.0)):
                break
            machine, turn = machine.turned(np.radians(_TRIM * turn)), (1 - 2 * _TRIM) * turn
            design = measured(machine, turn, extra=quick)
        if len(quick) < len(problem.measures):
            design = measured(machine, turn, extra=problem.measures.values())
    except LinkageError as error:
        raise as_mistake(error, "check the lengths").under("linkage") from None
    # That pin_force has no bound at a change point is a finding, and no reason to refuse the linkage.
    for name in (name for name, value in design.measures.items() if not np.isfinite(value) and name != "pin_force"):
        cause = "it could jam when built to the tolerance" if name == "built_deviation" else f"its {name} is not finite"
        raise ProblemError(cause, "give it a shorter input_turn, or leave [linkage] out", "linkage")
    if design.goal.chooses_timing:
        return replace(design, input_turns=tuple(design.followed().input_turns.tolist()))
    return design


def may_wander(problem: Problem) -> bool:
    """Whether its tracer may turn back: nothing is asked of a line, and it has a load or is no four-bar."""
    machine, loaded = problem.machine, problem.conditions.load and not problem.refit
    return not speaks_of_a_line(problem) and machine is not None and bool(loaded or machine.topology != FOUR_BAR)


def design_as_given(
    machine: Machine, turn: float, conditions: Conditions, unit: str, extra: Iterable[Measure], wanders: bool
) -> Design:
    """Where it stands. If it `wanders`, one whose tracer turns back is measured against its own path."""
    try:
        figures, line = measure_stroke(machine, turn, conditions, extra)
    except TurnsBackError:
        if not wanders:
            raise
        conditions = replace(conditions, goal=DrawnPath.of(machine, turn))
        figures, line = measure_stroke(machine, turn, conditions, (each for each in extra if not each.built_in))
    return measured_under(Design(-1, "existing", machine, turn, line, figures, unit=unit), conditions)


def best_for(goal: Goal, linkage: Linkage, from_pose: bool = False) -> AskedStroke | None:
    """The stretch that meets the goal's targets best, if it has any."""
    if not len(goal):
        return None
    if (found := best_stretch(goal, linkage, from_pose)) is None:
        raise LinkageError(f"its input cannot turn far enough for the [{goal.kind}]; check the lengths")
    return AskedStroke(found[0].machine, found[1], goal.kind)


def asked_stroke(problem: Problem, may_move: bool = False) -> AskedStroke | None:
    """Its own `input_turn`; else its best stretch for the line, the sweep, the stroke or the deviation that is written.

    Unless it `may_move` on to a given line, only stretches along that line count.
    """
    assert problem.linkage is not None
    if problem.linkage.input_turn is not None and (machine := problem.machine):
        return AskedStroke(machine, problem.linkage.input_turn, "input_turn")
    linkage, line = problem.linkage.to_linkage(), problem.line
    if not (goal := problem.goal).measures:
        if not (turn := goal.sweep or problem.targets.get("sweep", Target()).min):
            raise LinkageError("its input does not turn fully; give its input_turn")
        return AskedStroke(linkage.machine, turn, "input_turn")
    from_pose = problem.refit is not None and "input_angle" in problem.refit.held
    if best := best_for(problem.conditions.goal, linkage, from_pose):
        return best
    if line and (found := _covering(linkage, line.to_line(), line.length)):
        return AskedStroke(*found, "line")
    sweep, stroke = (problem.targets.get(name, Target()) for name in ("sweep", "stroke"))
    # A stroke that is traded against other objectives is compared at its longest.
    traded = may_move and "stroke" in problem.objectives and not problem.states_a_need
    length = max(line.length if line else 0.0, 0.0 if traded else stroke.min or 0.0)
    if may_move or line is None:
        least = np.radians(sweep.min or 0.0)
        if least and (sweep.min == sweep.max or not length) and (found := _straightest(linkage, least, 0, from_pose)):
            return AskedStroke(*found, "sweep")
        if length and (found := _straightest(linkage, least, length, from_pose)):
            return AskedStroke(*found, "stroke")
    return _longest(problem, may_move) if problem.targets.get("deviation", Target()).max else None


def _longest(problem: Problem, may_move: bool) -> AskedStroke | None:
    assert problem.linkage is not None
    linkage, conditions = problem.linkage.to_linkage(), problem.conditions
    deviation = float(np.clip(conditions.max_deviation or 0.0, 1e-8 * linkage.size, 0.1 * linkage.size))
    stretch = longest_stroke(linkage, deviation, None if may_move else conditions.line, drivable=True)
    return AskedStroke(stretch.linkage.machine, stretch.input_turn, "deviation") if stretch else None


def _placed(problem: Problem, machine: Machine, turn: float) -> Machine:
    _, own = measure_stroke(machine, turn)
    ends = machine.move(np.radians([0, turn])).tracer
    if problem.line is not None and (line := problem.conditions.line) is not None:
        local = line.local(ends) / problem.line.length
        if np.abs(local.imag).max() < _NEAR_LINE and local.real.min() < 0.5 < local.real.max():
            return machine
        centring = problem.line.length / 2 - own.local(ends).real.mean()
        return machine.mapped(lambda points: line.point + line.direction * (own.local(points) + centring))
    if problem.conditions.load and not problem.is_placed:  # The load is then given in the line's own frame.
        return machine.mapped(own.local)
    return machine


def _covering(linkage: Linkage, line: Line, length: float) -> tuple[Machine, float] | None:
    """The stretch that runs from one end of the line to the other and keeps nearest to it, if one keeps near."""
    from scipy.optimize import brentq

    circuit = linkage.circuit()

    def beyond(phase: float, place: float) -> float:
        return float(line.local(circuit.poses(np.array([phase])).tracer)[0].real - place)

    phases = np.linspace(0, 1, 8 * _STARTS) - 1e-7
    along = line.local(circuit.poses(phases).tracer).real
    starts, ends = (
        [brentq(beyond, phases[n], phases[n + 1], (place,)) for n in np.flatnonzero(np.diff(along > place))]
        for place in (0.0, length)
    )
    options = []
    for start, end in ((start, end + cycle) for start in starts for end in ends for cycle in (-1, 0, 1)):
        posed = Linkage.from_points(circuit.poses(np.array([start])).at(0))
        turn = float(np.diff(circuit.input_turn(np.array([start, end])))[0])
        try:
            figures, _ = measure_stroke(posed, turn, Conditions(line=line))
        except LinkageError:
            continue
        if abs(figures["stroke"] - length) < 1e-6 * length and figures["deviation"] < _NEAR_LINE * length:
            options.append((figures["deviation"], posed.machine, turn))
    return min(options, key=lambda option: option[0])[1:] if options else None


def _straightest(linkage: Linkage, sweep: float, stroke: float, from_pose: bool) -> tuple[Machine, float] | None:
    """The straightest stretch that has at least that sweep, in radians, and that stroke; if it has one."""
    if from_pose:  # Its mirror image turns the other way.
        best, turn = _best_start(np.stack([linkage.joints, linkage.joints.conj()]), sweep, stroke)
        return (linkage.machine, -turn if best else turn) if turn else None
    circuit, centre, reach = linkage.circuit(), 0.5, 0.5
    for zoom in range(_ZOOMS):
        phases = centre + reach * np.linspace(-1, 1, _ZOOMED_STARTS if zoom else _STARTS)
        joints = circuit.poses(phases).joints()
        best, turn = _best_start(joints, sweep, stroke)
        if not turn:
            return None
        centre, reach = phases[best], phases[1] - phases[0]
    return Linkage.from_points(joints[best]).machine, turn


def _best_start(joints: Points, sweep: float, stroke: float) -> tuple[int, float]:
    """Which of these poses starts the straightest stretch, and its turn in degrees; 0 if none can make one."""
    with np.errstate(all="ignore"):
        turns = np.maximum(_turns_for(joints, stroke), sweep) if stroke else np.full(len(joints), sweep)
        strokes = Strokes.of(Machine(FOUR_BAR, joints), turns, Conditions(), samples=97)
        sound = (strokes.velocity.real.min(axis=-1) > 0) & (MEASURES["transmission"].value(strokes) > 0.01)
        deviations = np.where(sound, MEASURES["deviation"].value(strokes) / strokes.travel, np.inf)
        best = int(deviations.argmin())
        if not np.isfinite(deviations[best]):
            return best, 0.0
        turn = turns[best]
        if strokes.travel[best] < stroke:  # A stroke is measured along its strip, which the chord crosses aslant.
            turn = np.fmax(turn, _turns_for(joints[[best]], stroke**2 / strokes.travel[best])[0])
    return best, float(np.degrees(turn))


def _turns_for(joints: Points, stroke: float) -> Reals:
    """The least turn after which each tracer is `stroke` from where it began; NaN if there is none."""
    low, high = np.zeros(len(joints)), np.full(len(joints), 2 * np.pi)
    each, found = np.arange(len(joints)), np.ones(len(joints), bool)
    for _ in range(6):
        turns = low[:, None] + (high - low)[:, None] * nodes(65)
        far = np.abs(motion.move(joints, turns).tracer - joints[:, 4:]) >= stroke
        found &= far.any(axis=-1)
        low, high = turns[each, far.argmax(axis=-1) - 1], turns[each, far.argmax(axis=-1)]
    return np.where(found, high, np.nan)
