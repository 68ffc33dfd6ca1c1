"""What the page is told of each kind of goal, and of how a design meets it. The page's TARGETS has the other half."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby, repeat
from typing import Any, NamedTuple

import numpy as np

from fourbar.arrays import as_xy, batches, xy
from fourbar.kernel import GROUND, INPUT
from objectives.followed import Followed
from objectives.following import highest_in_windows
from objectives.goals import (
    FUNCTIONS,
    DrawnPath,
    DwellGoal,
    FunctionGoal,
    Goal,
    LineGoal,
    MotionGoal,
    PathGoal,
    PlacesGoal,
    PosesGoal,
)
from optimiser.analysis.cycle import function_values
from optimiser.results.design import Design, all_followed
from optimiser.results.measuring import EXACT_BATCH

_ROWS_IN_ALL = 20_000  # about half a megabyte, shared among the designs
_LEAST_RUNS, _MOST_RUNS = 32, 250  # enough to show the lobes of an error; about the pixels across its chart


class _Kind(NamedTuple):
    target: str
    """Its name in TARGETS."""
    data: Callable[[Any], dict[str, Any]] = lambda goal: {"count": 0}
    """Its targets, which are listed if it has a count of them."""
    settings: Callable[[Design, Any, float], dict[str, float]] = lambda design, goal, offset: {}
    """The degrees that it takes to set a design up, given its `angle_offset`."""


def _places(goal: PlacesGoal) -> dict[str, Any]:
    return {"points": as_xy(np.array(goal.points)).tolist(), "closed": goal.closed}


def _poses(goal: PosesGoal) -> dict[str, Any]:
    return _places(goal) | {"angles": goal.angles, "outline": list(map(xy, goal.outline))}


def _dials(design: Design, goal: FunctionGoal, offset: float) -> dict[str, float]:
    topology = design.machine.topology
    start = {name: it.item() for name, it in function_values(design, design.machine.poses, np.zeros(1)).items()}
    ground, driven = (topology.body(name).direction(design.machine.start).item() for name in (GROUND, INPUT))
    found = {
        "input_angle": float(np.angle(driven / ground, deg=True)),
        "input_zero": math.remainder(np.angle(driven, deg=True) - start["input"], 360),
    }
    if goal.travel:
        along = design.machine.poses.slid(topology.slider).item()
        return found | {"slide_place": along, "slide_zero": along - start["slide"]}
    output = topology.output.direction(design.machine.start).item()
    return found | {"follower_angle": float(np.angle(output / ground, deg=True)), "follower_zero": offset}


_KINDS: Mapping[type[Goal], _Kind] = {
    LineGoal: _Kind("line"),
    DrawnPath: _Kind("drawn"),
    PathGoal: _Kind("path", lambda goal: _places(goal) | {"curve": goal.curve}),
    PosesGoal: _Kind("poses", _poses, lambda *at: {"body_angle": at[2]}),
    **dict.fromkeys(FUNCTIONS, _Kind("function", lambda goal: {"pairs": goal.pairs, "names": goal.names}, _dials)),
    DwellGoal: _Kind("dwell"),
    MotionGoal: _Kind("motion", lambda goal: {"range": goal.range}),
}


def goal_data(goal: Goal) -> dict[str, Any]:
    kind = _KINDS[type(goal)]
    return {"kind": kind.target, "count": len(goal), "wholeTurn": goal.sweep == 360} | kind.data(goal)


def idle_measures(goal: Goal) -> tuple[str, ...]:
    """Those that say nothing of a linkage whose goal is only its own path."""
    return () if goal.asked else (*goal.measures, "allowance")


def meeting_data(designs: Sequence[Design]) -> Iterator[dict[str, Any]]:
    """For each, `met` has each target's index, input turn and errors. Of too many, it keeps the worst of each run."""
    for (goal, *_), run in groupby(designs, lambda it: (it.goal, it.machine.topology, bool(it.input_turns))):
        alike = list(run)
        if not (len(goal) and goal.asked):
            yield from ({"met": [], "settings": {}} for _ in alike)
            continue
        for part in batches(len(alike), EXACT_BATCH):
            yield from map(_meeting, alike[part], all_followed(alike[part]), repeat(len(designs)))


def _meeting(design: Design, found: Followed, designs: int) -> dict[str, Any]:
    errors = [each for each in (found.distances, found.output_errors) if each is not None]
    runs = min(max(_ROWS_IN_ALL // designs, _LEAST_RUNS), _MOST_RUNS)
    worst = highest_in_windows(np.abs(errors), None, runs)
    kept = sorted({0, len(design.goal) - 1, *worst.ravel().tolist()})
    return {
        "met": [[at, round(found.input_turns[at], 4), *(float(f"{each[at]:.4g}") for each in errors)] for at in kept],
        "settings": _KINDS[type(design.goal)].settings(design, design.goal, found.angle_offset or 0.0),
    }
