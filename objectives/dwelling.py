"""How still the output of a dwell stands, and how far it then moves."""

import numpy as np

from fourbar.arrays import Reals
from objectives.goals import DwellGoal
from objectives.sampling import peaks
from objectives.strokes import Strokes
from objectives.swinging import extremes

_WINDOWS = 12  # one for each lobe of a ripple, and as many between


def goal_of(strokes: Strokes) -> DwellGoal:
    assert isinstance(strokes.goal, DwellGoal)
    return strokes.goal


def deviation(strokes: Strokes) -> Reals:
    return half_range(goal_of(strokes).errors(strokes.poses))


def half_range(errors: Reals, slack: Reals | float = 0.0) -> Reals:
    """Terms: each peak above each trough, where any error may be `slack` larger."""
    high, low = (peaks(way * errors + slack, _WINDOWS) for way in (1, -1))
    return np.asarray((high[..., None] + low[..., None, :]).reshape(*high.shape[:-1], -1) / 2)


def travel(strokes: Strokes) -> Reals:
    """Of an output that goes right round, its advance in a cycle."""
    return extremes(strokes, strokes.goal.output)[0]
