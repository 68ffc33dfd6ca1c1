"""`analyse`, and what it returns."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import fourbar
from fourbar import GrashofType, InputError, Linkage, LinkageError
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.linkage import input_angle
from fourbar.topologies import FOUR_BAR
from objectives import Conditions, Forces
from objectives.goals import LINE, DrawnPath, Goal
from objectives.stretch import check_deviation
from optimiser.analysis.as_built import AsBuilt, as_built
from optimiser.analysis.cycle import ReturnPath, TracerMotion, design_motion, way_back
from optimiser.analysis.given_stroke import GivenStroke, stroke_of_design, stroke_of_machine, stroke_of_problem
from optimiser.analysis.plain_data import analysis_data
from optimiser.analysis.platform import LevelPlatform, level_platform
from optimiser.analysis.posing import input_range, posed_at, posed_straight
from optimiser.analysis.straight_parts import (
    DeviationCurve,
    StraightPart,
    longest_part,
    part_from_tangent,
)
from optimiser.results.design import Design
from problems import Problem, Target, read_linkage

DEFAULT_DEVIATIONS = (1e-4, 1e-2, 5e-2)  # of size: Tesar's
MOST_DEVIATIONS = 100
_FINEST = 1e-9  # of size: the least that can be measured


@dataclass(frozen=True)
class ChangePoint:
    """A pose with all four joints in line, and the pole of each of the two motions through it."""

    linkage: Linkage
    input_angle: float
    poles: tuple[fourbar.CollinearPole, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """Of any linkage. Lengths are in `unit`, and points in the linkage's coordinates."""

    machine: Machine
    unit: str
    given_stroke: GivenStroke | None
    as_built: AsBuilt | None
    motion: TracerMotion | None
    return_path: ReturnPath | None
    """These three are of the given stroke, or else the first of `strokes`. A return path needs a crank and a line."""
    notes: tuple[str, ...]
    """What is degenerate, or could not be answered, in sentences."""
    strokes: tuple[StraightPart, ...]
    """The longest straight ones, which are sought only for a four-bar."""

    @property
    def goal(self) -> Goal:
        return self.given_stroke.design.goal if self.given_stroke else LINE

    @property
    def forces(self) -> Forces | None:
        """Over the given stroke and the rest of a crank's turn, if there is a load."""
        design = self.given_stroke and self.given_stroke.design
        return design.forces() if design and design.load else None

    @property
    def first_curve(self) -> tuple[DeviationCurve | None, float | None]:
        """The one to show: the given stroke's; or else the first stroke's, with the deviation that was asked of it."""
        if self.given_stroke and (curve := self.given_stroke.curve):
            return curve, None
        return next(((part.curve, part.deviation) for part in self.strokes if part.curve), (None, None))

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON: a point is [x, y], and None stands for anything infinite."""
        return dict(analysis_data(vars(self) | {"forces": self.forces}))

    def text(self, verbose: bool = False) -> str:
        """What the command prints."""
        from optimiser.text.analysis import analysis_text

        return analysis_text(self, verbose)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        found = [f"{part.stroke:.4g} {self.unit} within ±{part.deviation:.3g}" for part in self.strokes]
        if self.given_stroke and self.goal.measures:
            found.insert(0, f"within ±{self.given_stroke.design.deviation:.4g} of its {self.goal.kind}")
        return f"<Analysis of a {self.machine.topology.name}: {', '.join(found) or 'no straight stroke'}>"


@dataclass(frozen=True, eq=False, repr=False)
class FourBarAnalysis(Analysis):
    """With the theory that only a four-bar has. Input angles are from the ground link."""

    linkage: Linkage
    """In the pose that `curvature`, `cognates` and the moving centrode are for."""
    input_angle: float
    input_range: tuple[float, float] | None
    """The input's angles at its dead centres; None if it turns fully."""
    cycle: float | None
    """Degrees that a fully turning input takes to repeat the motion: 360, or 720 with one change point."""
    circuits: int
    measured_from: str
    """The line of `strokes`: "best line", "given line" or "tangent"."""
    curvature: fourbar.Curvature
    double_points: tuple[fourbar.DoublePoint, ...]
    circle_of_foci: fourbar.CircleOfFoci
    symmetry_axes: tuple[fourbar.SymmetryAxis, ...]
    centrodes: fourbar.Centrodes
    change_points: tuple[ChangePoint, ...]
    cognates: tuple[Linkage, ...]
    level: LevelPlatform | None = None
    """Only of a level six-bar."""

    @property
    def type(self) -> GrashofType:
        return self.linkage.type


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
    strokes are sought only if `deviations` or `from_tangent` asks for them. Of a linkage that is no four-bar, only
    the given stroke is studied.
    """
    problem = read_linkage(subject).unhidden if isinstance(subject, Problem) else None
    own = subject.unhidden if isinstance(subject, Design) else None
    machine = problem.machine if problem else getattr(subject, "machine", None)
    if not isinstance(subject, Linkage | Design | Problem) or machine is None:
        remedy = "give a Linkage, a Design from a front, or a Problem with a [linkage]"
        raise InputError(f"cannot analyse a {type(subject).__name__}; {remedy}")
    usual = (
        problem.conditions
        if problem
        else Conditions(own.drive, load=own.load, goal=own.goal, level=own.level)
        if own
        else Conditions()
    )
    under = conditions or usual
    under = replace(under, goal=usual.goal if under.goal == LINE else under.goal, level=under.level or usual.level)
    unit = unit if unit is not None else problem.unit if problem else own.unit if own else ""
    _check_errors(under, seed)

    notes = []
    try:
        if problem and input_turn is None:
            given = stroke_of_problem(problem, under)
        elif own and own.goal == under.goal and input_turn in (None, own.input_turn):
            given = stroke_of_design(own, conditions and under)
        else:
            given = stroke_of_machine(machine, input_turn, under, unit)
    except LinkageError as error:
        given = None
        notes.append(f"The given stroke has no measures: {error}.")
    if without_platform(machine).topology != FOUR_BAR:
        if deviations is not None or at is not None or from_tangent:
            raise InputError("only a four-bar is posed, or searched for straight strokes; leave those options out")
        return Analysis(
            machine, unit, given, *_studies(given.design if given else None, under, seed, notes), tuple(notes), ()
        )

    linkage, line = Linkage.from_points(machine.points[:5]), under.line
    if under.goal.has_tracer and (note := fourbar.degeneracy(linkage)):
        notes.insert(0, note)
    straight = problem if under.goal == LINE else None
    bands = (
        _checked_deviations(linkage, deviations, straight)
        if under.goal == LINE or deviations is not None or from_tangent
        else []
    )
    if at is not None:
        linkage = posed_at(linkage, at)
    elif problem and problem.linkage and not problem.linkage.is_posed and input_turn is None:
        linkage = given.linkage.turned(given.input_turn / 2) if given else posed_straight(linkage, line)
    strokes = tuple(part_from_tangent(linkage, d) if from_tangent else longest_part(linkage, d, line) for d in bands)
    studied = given.design if given else _first_drivable(strokes) if under.goal == LINE else None
    under = under if linkage.circuit().input_turns_fully else replace(under, drive="rocker")
    try:
        cognates: tuple[Linkage, ...] = fourbar.cognates(linkage)
    except LinkageError:
        cognates = ()
    return FourBarAnalysis(
        linkage.machine,
        unit,
        given,
        *_studies(studied, under, seed, notes),
        tuple(notes),
        strokes,
        linkage=linkage,
        input_angle=input_angle(linkage),
        input_range=input_range(linkage),
        cycle=linkage.circuit().cycle or None,
        circuits=fourbar.circuit_count(linkage),
        measured_from="tangent" if from_tangent else "given line" if line else "best line",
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
        level=level_platform(linkage, studied, under.drive == "crank") if under.level else None,
    )


def _check_errors(conditions: Conditions, seed: int) -> None:
    tolerance, clearance = conditions.tolerance, conditions.clearance
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise InputError(f"the tolerance is {tolerance:g}; give a positive, finite length")
    if not 0 <= (clearance or 0.0) < math.inf:
        raise InputError(f"the clearance is {clearance:g}; give a finite length, 0 or more")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed is {seed!r}; give a whole number, 0 or more")


def _studies(
    design: Design | None, conditions: Conditions, seed: int, notes: list[str]
) -> tuple[AsBuilt | None, TracerMotion | None, ReturnPath | None]:
    """Of one stroke. Adds to the notes."""
    errs, crank = conditions.tolerance or conditions.clearance, conditions.drive == "crank"
    if design is None:
        notes += ["There is no stroke on which to study the tolerance."] if errs else []
        return None, None, None
    if isinstance(design.goal, DrawnPath):
        notes.append("Its tracer turns back within the stroke, so it is measured against its own path, and not a line.")
    back = way_back(design.machine, design.input_turn, design.line) if crank and design.goal == LINE else None
    return as_built(design, conditions, seed) if errs else None, design_motion(design, crank), back


def _first_drivable(strokes: Iterable[StraightPart]) -> Design | None:
    """As a design without figures."""
    sweeps = (part.in_one_sweep or part.stretch for part in strokes)
    found = next((stretch for stretch in sweeps if stretch and stretch.drivable), None)
    return Design(-1, "existing", found.linkage.machine, found.input_turn, found.line, {}) if found else None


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
