"""Whether a problem that has no table of targets is about a straight line, or only about how far a link moves."""

from collections.abc import Mapping
from typing import Protocol

from objectives.goals import LINE, MotionGoal
from objectives.strokes import Drive, Side
from problems.tables import Search, Segment
from problems.targets import Target

_OF_A_LINE = {*LINE.measures, "built_deviation", "speed_variation"}
_OF_A_STROKE = {"sweep", "input_angle", "toggle", "start_toggle"}


class Asking(Protocol):
    drive: Drive
    level: bool
    stops: int
    return_side: Side | None
    line: Segment | None
    search: Search
    targets: dict[str, Target]

    @property
    def named(self) -> set[str]: ...


def speaks_of_a_line(problem: Asking) -> bool:
    return bool(problem.line or problem.named & _OF_A_LINE or problem.stops or problem.return_side)


def motion_asked(problem: Asking) -> MotionGoal | None:
    """If it names a swing, or a least turn of the coupler or travel of a slide, and nothing that needs a line."""
    named, search = problem.named, problem.search
    if speaks_of_a_line(problem) or "allowance" in named or problem.level or search.families or not search.refine:
        return None
    least: Mapping[str, float | None] = {name: it.min for name, it in problem.targets.items() if name in named}
    whole_turn = problem.drive == "crank" and not named & _OF_A_STROKE
    if "swing" in named:
        return MotionGoal("swing", whole_turn)
    return next((MotionGoal(name, whole_turn) for name in ("coupler_rotation", "slide") if least.get(name)), None)
