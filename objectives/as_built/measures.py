"""The measures of a linkage as built, for any goal."""

from collections.abc import Mapping

import numpy as np

from fourbar.arrays import Reals
from objectives.as_built.at_rest import Wobble
from objectives.as_built.at_targets import BodyAngle, Distance, OutputAngle
from objectives.as_built.builds import Builds
from objectives.as_built.deviation import Deviation
from objectives.as_built.offset import Offset
from objectives.sampling import EXACT_SAMPLES, peaks
from objectives.strokes import Strokes

_DEVIATIONS: Mapping[str, tuple[type[Deviation], ...]] = {  # by kind of goal, the chief one first
    "line": (Offset,),
    "path": (Distance,),
    "poses": (Distance, BodyAngle),
    "function": (OutputAngle,),
    "dwell": (Wobble,),
}


def deviation_of(strokes: Strokes) -> Deviation:
    return _DEVIATIONS[strokes.goal.kind][0](strokes)


def amplification(strokes: Strokes) -> Reals:
    return peaks(deviation_of(strokes).amplification, windows=8)


def built_deviation(strokes: Strokes) -> Reals:
    return _built(deviation_of(strokes))


def built_angle_deviation(strokes: Strokes) -> Reals:
    return _built(BodyAngle(strokes))


def allowance(strokes: Strokes) -> Reals:
    deviations = [kind(strokes) for kind in _DEVIATIONS[strokes.goal.kind]]
    return np.column_stack([Builds(each).allowance() if strokes.exact else each.allowances() for each in deviations])


def _built(deviation: Deviation) -> Reals:
    strokes = deviation.strokes
    errors, count = (strokes.conditions.tolerance or 0.0, strokes.conditions.clearance or 0.0), len(strokes.turn)
    if not strokes.exact:
        return deviation.terms(*errors)
    tolerance, clearance = (np.full(count, each) for each in errors)
    return Builds(deviation).worst(np.arange(count), tolerance, clearance, EXACT_SAMPLES)[:, None]
