"""`analyse`, and what it returns."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import fourbar
from fourbar import GrashofType, InputError, Line, Linkage, LinkageError
from fourbar.linkage import input_angle
from objectives import Conditions, measure_stroke
from objectives.goals import LINE
from objectives.goals.stretches import best_stretch
from objectives.stretch import check_deviation
from objectives.table import measures_for
from optimiser.analysis.as_built import AsBuilt, as_built
from optimiser.analysis.cycle import ReturnPath, TracerMotion, design_motion, tracer_motion, way_back
from optimiser.analysis.existing_stroke import asked_stroke
from optimiser.analysis.plain_data import analysis_data
from optimiser.analysis.platform import LevelPlatform, level_platform
from optimiser.analysis.posing import check_unlocked, input_directions, input_range, posed_at, posed_straight
from optimiser.analysis.straight_parts import (
    DeviationCurve,
    StraightPart,
    driven_curve,
    longest_part,
    part_from_tangent,
)
from optimiser.results.design import Design, measured_under, timing_of
from problems import Problem, Target, read_linkage
from problems.house_rules import limits_as_built
from problems.targets import misses, spread

DEFAULT_DEVIATIONS = (1e-4, 1e-2, 5e-2)  # of size: Tesar's
MOST_DEVIATIONS = 100
_FINEST = 1e-9  # of size: the least that can be measured


@dataclass(frozen=True)
class GivenStroke:
    """The stroke that came with the linkage, or that its problem asks for."""

    linkage: Linkage
    """Posed at its start."""
    input_turn: float
    line: Line | None
    measures: Mapping[str, float]
    curve: DeviationCurve | None
    """This and `line` are None if it follows a path, poses or a function."""
    max_deviation: float | None
    """The limit that its `allowance` is for, if that is known."""
    answers: str = "input_turn"
    """The key that chose it: "input_turn", "line", "sweep", "stroke", "deviation", "path", "poses" or "function"."""
    missed: tuple[str, ...] = ()
    """The problem's targets that it does not meet."""
    asked: tuple[str, ...] = ()
    """The measures that have targets."""
    design: Design | None = None
    """If it follows a path, poses or a function: the same as a design, whose `followed()` has each target's error."""


@dataclass(frozen=True)
class ChangePoint:
    """A pose with all four joints in line, and the pole of each of the two motions through it."""

    linkage: Linkage
    input_angle: float
    poles: tuple[fourbar.CollinearPole, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """Lengths are in `unit` and points in the linkage's coordinates. Input angles are from the ground link."""

    linkage: Linkage
    """In the pose that `curvature`, `cognates` and the moving centrode are for."""
    unit: str
    input_angle: float
    input_range: tuple[float, float] | None
    """The input's angles at its dead centres; None if it turns fully."""
    cycle: float | None
    """Degrees that a fully turning input takes to repeat the motion: 360, or 720 with one change point."""
    circuits: int
    measured_from: str
    """The line of `strokes`: "best line", "given line" or "tangent"."""
    strokes: tuple[StraightPart, ...]
    given_stroke: GivenStroke | None
    as_built: AsBuilt | None
    motion: TracerMotion | None
    return_path: ReturnPath | None
    """These three are of the given stroke, or else the first of `strokes`. A return path needs a crank and a line."""
    curvature: fourbar.Curvature
    double_points: tuple[fourbar.DoublePoint, ...]
    circle_of_foci: fourbar.CircleOfFoci
    symmetry_axes: tuple[fourbar.SymmetryAxis, ...]
    centrodes: fourbar.Centrodes
    change_points: tuple[ChangePoint, ...]
    cognates: tuple[Linkage, ...]
    notes: tuple[str, ...]
    """What is degenerate, or could not be answered, in sentences."""
    level: LevelPlatform | None = None
    """Only of a level six-bar."""

    @property
    def type(self) -> GrashofType:
        return self.linkage.type

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON: a point is [x, y], and None stands for anything infinite."""
        return dict(analysis_data(vars(self)))

    def text(self, verbose: bool = False) -> str:
        """What the command prints."""
        from optimiser.text.analysis import analysis_text

        return analysis_text(self, verbose)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        if (design := with_goal(self)) and design.goal:
            return f"<Analysis of a {self.type}: within ±{design.deviation:.4g} of its {design.goal.kind}>"
        strokes = ", ".join(f"{part.stroke:.4g} within ±{part.deviation:.3g}" for part in self.strokes)
        return f"<Analysis of a {self.type}: strokes ({self.unit}) {strokes or 'none'}>"


def analyse(
    subject: Linkage | Design | Problem,
    deviations: Iterable[float] | None = None,
    *,
    at: float | None = None,
    from_tangent: bool = False,
    input_turn: float | None = None,
    conditions: Conditions | None = None,
    seed: int = 1,
    unit: str | None = None,
) -> Analysis:
    """The longest straight strokes of a linkage, the curvature theory of one pose, and the shape of its curve.

    `deviations` are lengths; by default 1e-4, 1e-2 and 5e-2 of the size. Strokes are measured from the best line for
    each, from `conditions.line` if there is one, or `from_tangent` at the pose as Tesar (1964) did. `at` chooses
    that pose by the input's angle from the ground link. A design, or an `input_turn`, adds the measures of its own
    stroke. `conditions.tolerance` adds a study of that stroke as built, or else of the first of `strokes`, with
    `seed` for its random builds and with pins as slack as `conditions.clearance`.
    `unit` only labels the figures.

    A `Problem` with a [linkage] brings its own conditions and unit, and the stroke or deviation that it asks for.
    Where it or the design has a path, poses or a function, the given stroke is measured against that, and straight
    strokes are sought only if `deviations` or `from_tangent` asks for them.
    """
    problem = read_linkage(subject).unhidden if isinstance(subject, Problem) else None
    subject = subject.unhidden if isinstance(subject, Design) else subject
    if problem and problem.linkage:
        subject, conditions, unit = problem.linkage.to_linkage(), conditions or problem.conditions, unit or problem.unit
    if not isinstance(subject, Linkage | Design):
        remedy = "give a Linkage, a Design from a front, or a Problem with a [linkage]"
        raise InputError(f"cannot analyse a {type(subject).__name__}; {remedy}")
    linkage = subject.linkage if isinstance(subject, Design) else subject
    own = subject if isinstance(subject, Design) else None
    under = conditions or Conditions(own.drive if own else "rocker")
    goal = under.goal or (own.goal if own else problem.conditions.goal if problem else LINE)
    level = under.level or (own.level if own else bool(problem and problem.level))
    under, unit = replace(under, goal=goal, level=level), unit if unit is not None else own.unit if own else ""
    wanted = not goal or deviations is not None or from_tangent
    bands = _checked_deviations(linkage, deviations, None if goal else problem) if wanted else []
    line, tolerance, clearance = under.line, under.tolerance, under.clearance
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise InputError(f"the tolerance is {tolerance:g}; give a positive, finite length")
    if not 0 <= (clearance or 0.0) < math.inf:
        raise InputError(f"the clearance is {clearance:g}; give a finite length, 0 or more")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed is {seed!r}; give a whole number, 0 or more")

    notes = [note] if goal.has_tracer and (note := fourbar.degeneracy(linkage)) else []
    try:
        if problem and input_turn is None:
            given_stroke = _asked_stroke(problem, under)
        elif goal:
            given_stroke = _following(subject, input_turn, under, unit, afresh=conditions is not None)
        else:
            given_stroke = _given_stroke(subject, input_turn, conditions and under)
    except LinkageError as error:
        given_stroke = None
        notes.append(f"The given stroke has no measures: {error}.")
    if at is not None:
        linkage = posed_at(linkage, at)
    elif problem and problem.linkage and not problem.linkage.is_posed and input_turn is None:
        halfway = given_stroke and given_stroke.linkage.turned(given_stroke.input_turn / 2)
        linkage = halfway or posed_straight(linkage, line)
    strokes = tuple(part_from_tangent(linkage, d) if from_tangent else longest_part(linkage, d, line) for d in bands)
    follows, study = given_stroke.design if given_stroke else None, None
    stroke = None if goal else _stroke_to_study(given_stroke, strokes)
    studied = (follows.linkage, follows.input_turn) if follows else stroke[:2] if stroke else None
    if (tolerance or clearance) and studied:
        built, timing = Conditions(line=line, clearance=clearance, goal=goal), timing_of([follows]) if follows else None
        study = as_built(*studied, built, tolerance or 0.0, seed, timing)
    elif tolerance or clearance:
        notes.append("There is no stroke on which to study the tolerance.")
    crank = under.drive == "crank" and linkage.circuit().input_turns_fully
    try:
        cognates: tuple[Linkage, ...] = fourbar.cognates(linkage)
    except LinkageError:
        cognates = ()
    return Analysis(
        linkage=linkage,
        unit=unit,
        input_angle=input_angle(linkage),
        input_range=input_range(linkage),
        cycle=linkage.circuit().cycle or None,
        circuits=fourbar.circuit_count(linkage),
        measured_from="tangent" if from_tangent else "given line" if line else "best line",
        strokes=strokes,
        given_stroke=given_stroke,
        as_built=study,
        motion=design_motion(follows, crank)
        if follows
        else tracer_motion(stroke[0].machine, *stroke[1:], crank)
        if stroke
        else None,
        return_path=way_back(stroke[0].machine, *stroke[1:]) if stroke and crank else None,
        curvature=fourbar.curvature(linkage),
        double_points=fourbar.double_points(linkage),
        circle_of_foci=fourbar.circle_of_foci(linkage),
        symmetry_axes=fourbar.symmetry_axes(linkage),
        centrodes=fourbar.centrodes(linkage, 360),
        change_points=tuple(
            ChangePoint(pose, input_angle(pose), fourbar.collinear_poles(pose))
            for pose in fourbar.collinear_poses(linkage)
        ),
        cognates=cognates,
        notes=tuple(notes),
        level=level_platform(linkage, studied, crank) if level else None,
    )


def with_goal(analysis: Analysis) -> Design | None:
    """The given stroke as a design, if it follows a path, poses or a function."""
    return analysis.given_stroke.design if analysis.given_stroke else None


def first_curve(analysis: Analysis) -> tuple[DeviationCurve | None, float | None]:
    """The one to show: the given stroke's; or else the first stroke's, with the deviation that was asked of it."""
    if analysis.given_stroke and analysis.given_stroke.curve:
        return analysis.given_stroke.curve, None
    return next(((part.curve, part.deviation) for part in analysis.strokes if part.curve), (None, None))


def _checked_deviations(linkage: Linkage, deviations: Iterable[float] | None, problem: Problem | None) -> list[float]:
    if deviations is None:
        usual = [share * linkage.size for share in DEFAULT_DEVIATIONS]
        if problem is None or not (own := problem.targets.get("deviation", Target()).max):
            return usual
        return [max(own, _FINEST * linkage.size), *(each for each in usual if not math.isclose(each, own))]
    listed = list(deviations) if isinstance(deviations, Iterable) else [deviations]
    if len(listed) > MOST_DEVIATIONS:
        raise InputError(f"{len(listed)} deviations are too many; ask for at most {MOST_DEVIATIONS} at a time")
    for deviation in listed:
        if not isinstance(deviation, Real):
            raise InputError(f"the deviation {deviation!r} is not a number; give lengths such as [0.01, 0.05]")
        check_deviation(linkage, float(deviation))
    return [float(deviation) for deviation in listed]


def _given_stroke(
    subject: Linkage | Design, input_turn: float | None, conditions: Conditions | None
) -> GivenStroke | None:
    linkage = subject.linkage if isinstance(subject, Design) else subject
    design = subject if isinstance(subject, Design) and input_turn in (None, subject.input_turn) else None
    turn = design.input_turn if design else input_turn
    if turn is None:
        return None
    check_unlocked(linkage)
    if design and conditions is None:
        measures, line = dict(design.measures), design.line
    else:
        unstated = Conditions(level=isinstance(subject, Design) and subject.level)
        measures, line = measure_stroke(linkage, turn, conditions or unstated)
        measures |= _own_figures(design) if design else {}
    limit = conditions.max_deviation if conditions else design.max_deviation if design else None
    return GivenStroke(linkage, turn, line, measures, driven_curve(linkage, turn, line), limit)


def _following(
    subject: Linkage | Design, turn: float | None, conditions: Conditions, unit: str, afresh: bool = True
) -> GivenStroke:
    """As `_given_stroke`, against the goal of the conditions. Without a `turn`, a linkage's best stretch for that."""
    goal, limit, answers = conditions.goal, conditions.max_deviation, "input_turn"
    if isinstance(subject, Design) and subject.goal == goal and turn in (None, subject.input_turn):
        design, limit = subject, limit if afresh else subject.max_deviation
        if afresh:
            measures, _ = measure_stroke(design.linkage, design.input_turn, conditions, input_turns=design.input_turns)
            design = replace(design, measures=measures | _own_figures(design))
    else:
        linkage = subject.linkage if isinstance(subject, Design) else subject
        if turn is None:
            if (found := best_stretch(goal, linkage)) is None:
                raise LinkageError(f"its input cannot turn far enough for the [{goal.kind}]")
            (linkage, turn), answers = found, goal.kind
        check_unlocked(linkage)
        measures, line = measure_stroke(linkage, turn, conditions)
        design = measured_under(Design(-1, "existing", linkage.machine, turn, line, measures, unit=unit), conditions)
    return GivenStroke(design.linkage, design.input_turn, None, design.measures, None, limit, answers, design=design)


def _own_figures(design: Design) -> dict[str, float]:
    """A pipeline's own measures cannot be worked out again here."""
    return {name: value for name, value in design.measures.items() if name not in measures_for(design.goal)}


def _asked_stroke(problem: Problem, conditions: Conditions) -> GivenStroke | None:
    if (asked := asked_stroke(problem)) is None:
        wanted = [name for name in ("stroke", "sweep") if problem.targets.get(name, Target()).min]
        if wanted := ["[line]"] if problem.line else wanted:
            raise LinkageError(f"no stretch that the input can drive has the {' and '.join(wanted)} asked for")
        return None
    if conditions.goal:
        given: GivenStroke | None = _following(asked.linkage, asked.input_turn, conditions, problem.unit)
    else:
        given = _given_stroke(asked.linkage, asked.input_turn, conditions)
    assert given is not None
    return held_to(problem, replace(given, answers=asked.answers))


def held_to(problem: Problem, given: GivenStroke) -> GivenStroke:
    """With the problem's targets, and those of them that it misses. A limit on deviation holds as built too."""
    targets = spread(problem.targets)
    targets |= {name: Target(max=most) for name, most in limits_as_built(problem).items() if name not in targets}
    asked = tuple(name for name, it in targets.items() if name in given.measures and (it.min, it.max) != (None, None))
    missed = [name for name in asked if misses(given.measures[name], targets[name])]
    return replace(given, asked=asked, missed=(*missed, *_missed_in_motion(problem, given)))


def _missed_in_motion(problem: Problem, given: GivenStroke) -> Iterator[str]:
    if problem.input_range:
        ends = input_directions(given.linkage, given.input_turn, problem.input_range)
        yield from ["input_angle"] * any(misses(end, problem.targets["input_angle"]) for end in ends)
    if problem.return_side and given.line:
        back = way_back(given.linkage.machine, given.input_turn, given.line)
        yield from ["return_side"] * (back.side != problem.return_side or back.dip > (given.max_deviation or 0.0))


def _stroke_to_study(given: GivenStroke | None, strokes: Iterable[StraightPart]) -> tuple[Linkage, float, Line] | None:
    sweeps = (part.in_one_sweep or part.stretch for part in strokes)
    found = given or next((stretch for stretch in sweeps if stretch and stretch.drivable), None)
    return (found.linkage, found.input_turn, found.line) if found and found.line else None
