"""The house rules: what a recommended linkage needs if it is to be built, beyond what its problem asks."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from objectives.goals import LINE, FunctionGoal, PathGoal
from problems import defaults, loading
from problems.problem import Problem
from problems.targets import Target

ALLOWANCE, ALLOWANCE_ON_LINE = 0.25, 0.1  # of the limit on deviation; errors from a given line cannot be adjusted out
TRANSMISSION = 40.0  # degrees: the usual textbook floor
PIVOT_GAP = 0.08  # of the stroke, for bearings and brackets
SPACE_GAP = 0.05  # of the stroke: room for links a tenth of it wide, to which an export narrows them if it must
BODY_GAP = 0.5  # of the limit on deviation, so that a body which is asked to touch can stand off so far
DEVIATION = 0.002  # of the stroke, where no limit is given
AMPLIFICATION, AMPLIFICATION_ANY_WAY = 4.0, 6.0  # a line's is for a side load; a goal's for the worst at each pin
# Beyond the limit on deviation. A smooth loop through eight points bulges by a tenth of a side.
BULGE, MOST_BULGE = 0.1, 0.05  # of the widest gap between points, and of the span
SAG = 0.02  # of the follower's widest step between pairs
# Where inertia or a strut is the point of a design, its size may cost this much more effort than the least.
MORE_EFFORT = 0.25
LARGER = 2  # times the least size: where that least is sought, since huge links can be their own counterweight
SHORTER = 0.1  # of the longest stroke, where none is asked: what the least effort may cost
BALANCED = 0.05  # of a load: a spring is sold no closer, and friction is seldom less
AS_BUILT = ("built_deviation", "built_angle_deviation")


class _Kind(NamedTuple):
    deviation: float
    """That is aimed at, as a share of the goal's `whole`."""
    amplification: float | None
    """None where it says no more than the transmission does."""
    excursion: Callable[[Any], float | None] = lambda goal: None
    """Beyond the limit on deviation."""


def _bulge(goal: PathGoal) -> float | None:
    return None if goal.curve else min(BULGE * float(abs(goal.sides).max()), MOST_BULGE * goal.span)


def _sag(goal: FunctionGoal) -> float:
    return SAG * max(abs(b - a) for (_, a), (_, b) in pairwise(goal.pairs))


_KINDS = {
    "line": _Kind(DEVIATION, AMPLIFICATION),
    "path": _Kind(defaults.AIMED_MISFIT, AMPLIFICATION_ANY_WAY, _bulge),
    "poses": _Kind(defaults.AIMED_MISFIT, AMPLIFICATION_ANY_WAY),
    "function": _Kind(defaults.AIMED_MISFIT, None, _sag),
    "dwell": _Kind(DEVIATION, None),
    "motion": _Kind(0.0, None),
}


def spared_effort(need: Problem) -> str | None:
    """The measure of the drive's effort, if the recommended design is to spare it. A limit on it replaces that rule."""
    limited = {name for name, target in need.targets.items() if target.max}
    return None if (name := loading.effort(need)) in limited or "rms_torque" in limited else name


def stroke_asked(need: Problem) -> float:
    """Zero if it is left open. A goal's span stands for it, or else the least ground link, or a slider's travel."""
    if (goal := need.goal) == LINE:
        return defaults.stroke_target(need)
    length = goal.whole(goal.span) if goal.dimension == "length" else 0.0
    length = goal.travel if isinstance(goal, FunctionGoal) else length
    length = length or (goal.kind == "motion" and need.targets.get("slide", Target()).min) or 0.0
    return length or need.limits.get("ground", Target()).min or need.scale / 2


def aimed_deviation(need: Problem, stroke: float) -> float:
    return float(f"{_KINDS[need.goal.kind].deviation * need.goal.whole(stroke):.3g}")


def allowance_asked(need: Problem, stroke: float, max_deviation: float) -> float:
    return (ALLOWANCE if need.fits_its_line else ALLOWANCE_ON_LINE) * need.goal.as_length(max_deviation, stroke)


def limits_as_built(need: Problem) -> dict[str, float]:
    """By the names in `AS_BUILT`, the limits that the user wrote: on the built linkage, or else on the drawn one."""
    drawn = [name for name in ("deviation", "angle_deviation") if name in need.goal.measures]
    written = {name: target.max for name, target in need.targets.items() if target.max}
    found = {built: written.get(built, written.get(name)) for built, name in zip(AS_BUILT, drawn, strict=False)}
    return {name: limit for name, limit in found.items() if limit}


def house_rules(need: Problem, stroke: float, max_deviation: float) -> dict[str, float]:
    """By measure, the worst value that is accepted of a design with this stroke. The first matters most."""
    measures, allowance = need.measures, allowance_asked(need, stroke, max_deviation)
    rules = {"built_deviation": max_deviation} if "built_deviation" in measures else {"allowance": allowance}
    rules = rules if need.goal.measures else {}  # No accuracy was asked of it.
    if "built_angle_deviation" in measures:
        rules["built_angle_deviation"] = need.limits["angle_deviation"].max or 0.0
    kind = _KINDS[need.goal.kind]
    if (excursion := kind.excursion(need.goal)) is not None:
        rules["excursion"] = max_deviation + excursion
    rules |= dict.fromkeys(defaults.transmissions(need), TRANSMISSION)
    rules |= {"amplification": kind.amplification} if kind.amplification else {}
    width = need.link_width or 0.0  # If it is known, gaps are from the links' edges, and a default keeps [space].
    rules |= {"space_gap": SPACE_GAP * stroke} if "space_gap" in measures and not width else {}
    rules |= {"body_gap": BODY_GAP * max_deviation} if "body_gap" in measures else {}
    rules |= {"pivot_gap": width / 2 or PIVOT_GAP * stroke} if "pivot_gap" in measures else {}
    rules = {name: rule for name, rule in rules.items() if name not in need.targets}
    wished = need.fits_its_line and stroke_asked(need) and not need.targets["stroke"].min
    return rules | {"stroke": stroke_asked(need)} if wished else rules
