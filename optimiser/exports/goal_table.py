"""A design's path, poses or function as the table of a problem, which reads back with the design's own figures."""

from typing import Any

import numpy as np

from fourbar.arrays import as_xy
from objectives.goals import FunctionGoal, PathGoal, PosesGoal
from optimiser.results.design import Design


def goal_table(design: Design) -> dict[str, dict[str, Any]]:
    """Under its name; nothing for a straight line."""
    goal, table = design.goal, dict[str, Any]()
    if isinstance(goal, FunctionGoal):
        return {goal.kind: {"pairs": goal.pairs}}
    if isinstance(goal, PathGoal):
        table |= {"closed": goal.closed, "follow": "curve" if goal.curve else "points"}
        table["points"] = as_xy(np.array(goal.points)).tolist()
    elif isinstance(goal, PosesGoal):
        table["list"] = np.column_stack([as_xy(np.array(goal.points)), goal.angles]).tolist()
    else:
        return {}
    return {goal.kind: table | ({"input_turns": goal.input_turns} if goal.input_turns else {})}
