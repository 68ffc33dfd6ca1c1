"""The house rules: what a recommended linkage needs if it is to be built, beyond what its problem asks."""

from problems.problem import Problem

ALLOWANCE, ALLOWANCE_ON_LINE = 0.25, 0.1  # of the limit on deviation; errors from a given line cannot be adjusted out
TRANSMISSION = 40.0  # degrees: the usual textbook floor
PIVOT_GAP = 0.08  # of the stroke, for bearings and brackets
DEVIATION = 0.002  # of the stroke, where no limit is given


def aimed_deviation(stroke: float) -> float:
    return float(f"{DEVIATION * stroke:.3g}")


def house_rules(need: Problem, stroke: float, max_deviation: float) -> dict[str, float]:
    """By measure, the worst value that is accepted of a design with this stroke. The first matters most."""
    measures, allowance = need.measures, max_deviation * (ALLOWANCE if need.line is None else ALLOWANCE_ON_LINE)
    rules = {"built_deviation": max_deviation} if "built_deviation" in measures else {"allowance": allowance}
    rules |= {"transmission": TRANSMISSION, "pivot_gap": PIVOT_GAP * stroke}
    return {name: rule for name, rule in rules.items() if name not in need.targets and measures[name].built_in}
