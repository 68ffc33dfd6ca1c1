"""How still the output of a dwell stands, and how far it then moves."""

import numpy as np

from fourbar.arrays import Reals
from objectives.goals import DwellGoal
from objectives.sampling import peaks
from objectives.strokes import Strokes

_WINDOWS = 12  # one for each lobe of a ripple, and as many between
_CLOSE = np.array([-0.25, 0, 0.25])  # samples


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
    goal = goal_of(strokes)
    output = goal.output(strokes.while_moving)
    # A few samples misjudge a sharp extreme by a per cent, so each is looked at again where a parabola puts it.
    ways, count = np.array([[1], [-1]]), output.shape[-1] - 1
    signed = ways * output[:, None, :-1]  # (design, extreme, pose)
    best = signed.argmax(axis=-1, keepdims=True)
    before, middle, after = (np.take_along_axis(signed, (best + step) % count, -1) for step in (-1, 0, 1))
    vertex = best + (after - before) / (2 * (2 * middle - before - after) + 1e-300)
    turns = np.concatenate([best, vertex + _CLOSE], axis=-1) * (strokes.cycle[..., None] / count)
    close = ways * goal.output(strokes.machine[:, None].move(turns))[..., 1:]
    advance, extent = np.abs(output[:, -1:]), (middle + peaks(close, windows=1)).sum(axis=1)
    return np.where(advance > extent / 2, advance, extent)
