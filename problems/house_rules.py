"""The house rules: what a recommended linkage needs if it is to be built, beyond what its problem asks."""

from objectives.goals import FunctionGoal
from problems import defaults
from problems.problem import Problem
from problems.targets import Target

ALLOWANCE, ALLOWANCE_ON_LINE = 0.25, 0.1  # of the limit on deviation; errors from a given line cannot be adjusted out
TRANSMISSION = 40.0  # degrees: the usual textbook floor
PIVOT_GAP = 0.08  # of the stroke, for bearings and brackets
SPACE_GAP = 0.05  # of the stroke: room for links a tenth of it wide, to which an export narrows them if it must
DEVIATION = 0.002  # of the stroke, where no limit is given


def stroke_asked(need: Problem) -> float:
    """Zero if it is left open. A goal's span stands for it, or else the least ground link."""
    if need.goal is None:
        return defaults.stroke_target(need)
    return need.goal.span or need.limits.get("ground", Target()).min or need.scale / 2


def aimed_deviation(need: Problem, stroke: float) -> float:
    whole = need.goal.swing if isinstance(need.goal, FunctionGoal) else stroke
    return float(f"{(defaults.AIMED_MISFIT if need.goal else DEVIATION) * whole:.3g}")


def allowance_asked(need: Problem, stroke: float, max_deviation: float) -> float:
    if need.goal:
        return ALLOWANCE_ON_LINE * need.goal.as_length(max_deviation, stroke)
    return max_deviation * (ALLOWANCE if need.line is None else ALLOWANCE_ON_LINE)


def house_rules(need: Problem, stroke: float, max_deviation: float) -> dict[str, float]:
    """By measure, the worst value that is accepted of a design with this stroke. The first matters most."""
    measures, allowance = need.measures, allowance_asked(need, stroke, max_deviation)
    rules = {"built_deviation": max_deviation} if "built_deviation" in measures else {"allowance": allowance}
    if need.poses and "built_deviation" in rules:
        rules["built_angle_deviation"] = need.limits["angle_deviation"].max or 0.0
    rules |= dict.fromkeys(defaults.transmissions(need), TRANSMISSION)
    rules |= {"space_gap": SPACE_GAP * stroke} if "space_gap" in measures else {}
    rules |= {"pivot_gap": PIVOT_GAP * stroke}
    return {name: rule for name, rule in rules.items() if name not in need.targets}
