"""The stroke that comes with a linkage, or that its problem asks for, and which targets it misses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from fourbar import Line, Linkage, LinkageError
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.topologies import FOUR_BAR
from objectives import MEASURES, Conditions, measure_stroke
from optimiser.analysis.cycle import way_back
from optimiser.analysis.existing_stroke import asked_stroke, best_for, design_as_given, may_wander
from optimiser.analysis.posing import check_unlocked, input_directions
from optimiser.analysis.straight_parts import DeviationCurve, driven_curve
from optimiser.results.design import Design, measured_under
from problems import Problem, Target
from problems.house_rules import limits_as_built
from problems.targets import misses, spread


@dataclass(frozen=True)
class GivenStroke:
    design: Design
    """Posed at its start."""
    max_deviation: float | None
    """The limit that its `allowance` is for, if that is known."""
    answers: str = "input_turn"
    """The key that chose it: "input_turn", "line", "sweep", "stroke", "deviation", "path", "poses" or "function"."""
    missed: tuple[str, ...] = ()
    """The problem's targets that it does not meet."""
    asked: tuple[str, ...] = ()
    """The measures that have targets."""

    @property
    def linkage(self) -> Linkage:
        return self.design.linkage

    @property
    def input_turn(self) -> float:
        return self.design.input_turn

    @property
    def measures(self) -> Mapping[str, float]:
        return self.design.measures

    @property
    def line(self) -> Line | None:
        """This and `curve` are None unless it is to draw one."""
        return self.design.line if "stroke" in self.measures else None

    @property
    def curve(self) -> DeviationCurve | None:
        return driven_curve(self.design.machine, self.input_turn, self.line) if self.line else None


def stroke_of_design(design: Design, conditions: Conditions | None) -> GivenStroke:
    """With its own figures, or else measured afresh. A pipeline's own measures cannot be worked out again here."""
    if conditions is None:
        return GivenStroke(design, design.max_deviation)
    if design.load and conditions.load:  # A problem's conditions cannot know what the search fitted to it.
        own = {name: getattr(design.load, name) for name in ("masses", "springs", "actuator")}
        conditions = replace(conditions, load=replace(conditions.load, **own))
    figures, line = measure_stroke(design.machine, design.input_turn, conditions, input_turns=design.input_turns)
    added = {name: value for name, value in design.measures.items() if name not in MEASURES}
    design = measured_under(replace(design, measures=figures | added, line=line), conditions, design.input_turns)
    return GivenStroke(design, conditions.max_deviation)


def stroke_of_machine(
    machine: Machine, turn: float | None, conditions: Conditions, unit: str, wanders: bool = False
) -> GivenStroke | None:
    """Without a `turn`, a four-bar's best stretch for any targets. See `design_as_given` for `wanders`."""
    answers = "input_turn"
    if without_platform(machine).topology == FOUR_BAR:
        linkage = Linkage.from_points(machine.points[:5])
        if turn is None and (best := best_for(conditions.goal, linkage)):
            machine, turn, answers = best
        elif turn is not None:
            check_unlocked(linkage)
    if turn is None:
        return None
    return GivenStroke(design_as_given(machine, turn, conditions, unit, (), wanders), conditions.max_deviation, answers)


def stroke_of_problem(problem: Problem, conditions: Conditions) -> GivenStroke | None:
    if (asked := asked_stroke(problem)) is None:
        wanted = [name for name in ("stroke", "sweep") if problem.targets.get(name, Target()).min]
        if wanted := ["[line]"] if problem.line else wanted:
            raise LinkageError(f"no stretch that the input can drive has the {' and '.join(wanted)} asked for")
        return None
    given = stroke_of_machine(asked.machine, asked.input_turn, conditions, problem.unit, may_wander(problem))
    return given and held_to(problem, replace(given, answers=asked.answers))


def held_to(problem: Problem, given: GivenStroke) -> GivenStroke:
    """With the problem's targets, and those of them that it misses. A limit on deviation holds as built too."""
    targets = spread(problem.targets)
    targets |= {name: Target(max=most) for name, most in limits_as_built(problem).items() if name not in targets}
    asked = tuple(name for name, it in targets.items() if name in given.measures and (it.min, it.max) != (None, None))
    missed = [name for name in asked if misses(given.measures[name], targets[name])]
    return replace(given, asked=asked, missed=(*missed, *_missed_in_motion(problem, given)))


def _missed_in_motion(problem: Problem, given: GivenStroke) -> Iterator[str]:
    if problem.input_range:
        ends = input_directions(given.design.machine, given.input_turn, problem.input_range)
        if any(misses(end, problem.targets["input_angle"]) for end in ends):
            yield "input_angle"
    if problem.return_side and given.line:
        back = way_back(given.design.machine, given.input_turn, given.line)
        if back.side != problem.return_side or back.dip > (given.max_deviation or 0.0):
            yield "return_side"
