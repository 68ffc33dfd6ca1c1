"""What the page is told of a path, poses or a function, and of how each design meets it."""

import math
from typing import Any

import numpy as np

from fourbar.arrays import as_xy
from fourbar.linkage import follower_angle, input_angle
from objectives.followed import Followed
from objectives.following import highest_in_windows
from objectives.goals import FunctionGoal, Goal, PathGoal, PlacesGoal, PosesGoal
from optimiser.results.design import Design

_ROWS_IN_ALL = 20_000  # about half a megabyte, shared among the designs
_LEAST_RUNS, _MOST_RUNS = 32, 250  # enough to show the lobes of an error; about the pixels across its chart


def goal_data(goal: Goal) -> dict[str, Any]:
    if not goal:
        return {"kind": "line"}
    data: dict[str, Any] = {"kind": goal.kind, "count": len(goal), "wholeTurn": goal.sweep == 360}
    if isinstance(goal, PlacesGoal):
        data |= {"points": as_xy(np.array(goal.points)).tolist(), "closed": goal.closed}
    if isinstance(goal, PathGoal):
        data["curve"] = goal.curve
    if isinstance(goal, PosesGoal):
        data["angles"] = goal.angles
    if isinstance(goal, FunctionGoal):
        data["pairs"] = goal.pairs
    return data


def meeting_data(design: Design, designs: int) -> dict[str, Any]:
    """`met` has each target's index, input turn and errors. Of too many, it keeps the worst of each run."""
    if not design.goal:
        return {}
    found = design.followed()
    errors = [each for each in (found.distances, found.angle_errors) if each is not None]
    runs = min(max(_ROWS_IN_ALL // designs, _LEAST_RUNS), _MOST_RUNS)
    worst = highest_in_windows(np.abs(errors), None, runs)
    kept = sorted({0, len(design.goal) - 1, *worst.ravel().tolist()})
    return {
        "met": [[at, round(found.input_turns[at], 4), *(float(f"{each[at]:.4g}") for each in errors)] for at in kept],
        "settings": settings(design, found),
    }


def settings(design: Design, found: Followed) -> dict[str, float]:
    """The angles, in degrees, that it takes to set the linkage up for its goal."""
    if found.angle_offset is None:
        return {}
    if not isinstance(design.goal, FunctionGoal):
        return {"body_angle": found.angle_offset}
    linkage = design.linkage
    crank = linkage.pin_a - linkage.ground_a
    return {
        "input_angle": input_angle(linkage),
        "follower_angle": follower_angle(linkage),
        "input_zero": math.remainder(np.angle(crank, deg=True) - design.goal.pairs[0][0], 360),
        "follower_zero": found.angle_offset,
    }
