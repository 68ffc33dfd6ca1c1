"""The linkage that a user already has, doing the problem's job as well as it can."""

import numpy as np

from fourbar import Line, Linkage, LinkageError, motion
from fourbar.arrays import Points, Reals
from objectives import MEASURES, Conditions, measure_stroke
from objectives.longest import longest_stroke
from objectives.sampling import nodes
from objectives.strokes import Strokes
from optimiser.results.design import Design
from problems import Problem, ProblemError
from problems.existing import as_mistake

_STARTS = 361  # phases tried round the circuit: one a degree, for a crank
_ZOOMS, _ZOOMED_STARTS = 4, 41  # each zoom looks twenty times closer
_TRIMS, _TRIM = 10, 0.02  # of the turn, from each end, until the linkage as built clears its dead centres
_NEAR_LINE = 0.1  # of the line's length: a linkage this near it was put there on purpose


def existing_design(problem: Problem) -> Design | None:
    """Over its own `input_turn` if it has one; else over its best stretch for the line, the sweep or the stroke.

    A linkage that does not already run along the problem's line is moved on to it, as a new one would be.
    """
    if problem.linkage is None:
        return None
    linkage, turn = problem.linkage.to_linkage(), problem.linkage.input_turn
    try:
        if turn is None:
            linkage, turn = _best_stretch(problem, linkage)
        linkage = _placed(problem, linkage, turn)
        figures, line = measure_stroke(linkage, turn, problem.conditions, problem.measures.values())
        for _ in range(_TRIMS if problem.linkage.input_turn is None else 0):
            if np.isfinite(figures.get("built_deviation", 0.0)):
                break
            linkage, turn = linkage.turned(_TRIM * turn), (1 - 2 * _TRIM) * turn
            figures, line = measure_stroke(linkage, turn, problem.conditions, problem.measures.values())
    except LinkageError as error:
        raise as_mistake(error, "check the lengths").under("linkage") from None
    for name in (name for name, value in figures.items() if not np.isfinite(value)):
        cause = "it could jam when built to the tolerance" if name == "built_deviation" else f"its {name} is not finite"
        raise ProblemError(cause, "give it a shorter input_turn, or leave [linkage] out", "linkage")
    return Design(-1, "existing", linkage, turn, line, figures, unit=problem.unit)


def _placed(problem: Problem, linkage: Linkage, turn: float) -> Linkage:
    _, own = measure_stroke(linkage, turn)
    ends = linkage.poses([0, turn]).tracer
    if problem.line is not None and (line := problem.conditions.line) is not None:
        local = line.local(ends) / problem.line.length
        if np.abs(local.imag).max() < _NEAR_LINE and local.real.min() < 0.5 < local.real.max():
            return linkage
        centring = problem.line.length / 2 - own.local(ends).real.mean()
        return Linkage.from_points(line.point + line.direction * (own.local(linkage.joints) + centring))
    if problem.load is not None and not problem.is_placed:  # The load is then given in the line's own frame.
        return Linkage.from_points(own.local(linkage.joints))
    return linkage


def _best_stretch(problem: Problem, linkage: Linkage) -> tuple[Linkage, float]:
    limits = problem.limits
    sweep, stroke = limits.get("sweep"), problem.targets.get("stroke")
    wanted = problem.line.length if problem.line else None
    if stroke is not None and "stroke" not in problem.objectives:
        wanted = max(wanted or 0.0, stroke.min or 0.0) or None
    found = None
    if problem.line is not None and problem.conditions.line is not None:
        found = _covering(linkage, problem.conditions.line, problem.line.length)
    if found is None and sweep is not None and sweep.min is not None and (sweep.min == sweep.max or wanted is None):
        found = _straightest(linkage, np.radians(sweep.min), None)
    if found is None and wanted is not None:
        found = _straightest(linkage, None, wanted)
    if found is not None:
        return found
    deviation = np.clip(limits["deviation"].max or 0.0, 1e-8 * linkage.size, 0.1 * linkage.size)
    stretch = longest_stroke(linkage, float(deviation), drivable=True)
    if stretch is None:
        raise LinkageError("no part of its path is straight; give its input_turn, or leave [linkage] out")
    return stretch.linkage, stretch.input_turn


def _covering(linkage: Linkage, line: Line, length: float) -> tuple[Linkage, float] | None:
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
            options.append((figures["deviation"], posed, turn))
    return min(options, key=lambda option: option[0])[1:] if options else None


def _straightest(linkage: Linkage, sweep: float | None, stroke: float | None) -> tuple[Linkage, float] | None:
    """The straightest stretch with that sweep, or else that stroke, if it has one."""
    circuit, centre, reach = linkage.circuit(), 0.5, 0.5
    for zoom in range(_ZOOMS):
        phases = centre + reach * np.linspace(-1, 1, _ZOOMED_STARTS if zoom else _STARTS)
        joints = circuit.poses(phases).joints()
        with np.errstate(all="ignore"):
            turns = np.full(len(joints), sweep) if stroke is None else _turns_for(joints, stroke)
            strokes = Strokes.of(joints, turns, Conditions(), samples=97)
            sound = (strokes.velocity.real.min(axis=-1) > 0) & (MEASURES["transmission"].value(strokes) > 0.01)
            deviations = np.where(sound, MEASURES["deviation"].value(strokes) / strokes.travel, np.inf)
        best = int(deviations.argmin())
        if not np.isfinite(deviations[best]):
            return None
        centre, reach = phases[best], phases[1] - phases[0]
    return Linkage.from_points(joints[best]), float(np.degrees(turns[best]))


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
