"""A design's path, poses or function as the table of a problem, which reads back with the design's own figures."""

from dataclasses import replace
from typing import Any

import numpy as np

from fourbar.arrays import as_xy
from objectives.goals import FunctionGoal, PathGoal, PosesGoal
from optimiser.results.design import Design

_APART = 1e-9  # degrees: a file may not have two poses at one turn


def with_own_timing(design: Design) -> Design:
    """Poses that had no timing get the design's, which its figures depend on. Its stroke is from first to last."""
    goal = design.goal
    if not isinstance(goal, PosesGoal) or goal.input_turns:
        return design
    met = design.followed().input_turns
    steps = _APART * np.arange(len(goal))
    turns = np.maximum.accumulate(np.abs(met - met[0]) - steps) + steps
    linkage = design.linkage.turned(met[0]) if met[0] else design.linkage
    turn = float(np.copysign(turns[-1], design.input_turn))
    return replace(design, linkage=linkage, input_turn=turn, goal=replace(goal, input_turns=tuple(turns.tolist())))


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
