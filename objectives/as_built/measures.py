"""The measures of a linkage as built, for any goal."""

from collections.abc import Callable, Mapping

import numpy as np

from fourbar.arrays import Reals
from objectives.as_built.at_rest import Wobble
from objectives.as_built.at_targets import BodyAngle, Distance, InputAngle, OutputAngle, SlidePlace
from objectives.as_built.builds import Builds
from objectives.as_built.deviation import Deviation
from objectives.as_built.heading import DrilledBody, Tilt
from objectives.as_built.in_range import OffRange
from objectives.as_built.offset import Offset
from objectives.goals import (
    DrawnPath,
    DwellGoal,
    FromSlide,
    FunctionGoal,
    Goal,
    LineGoal,
    MotionGoal,
    PathGoal,
    PosesGoal,
    ToSlide,
)
from objectives.sampling import EXACT_SAMPLES, peaks
from objectives.strokes import Strokes


def _body_angle(strokes: Strokes) -> Deviation:
    return DrilledBody(strokes) if isinstance(strokes.goal, PosesGoal) and strokes.goal.drilled else BodyAngle(strokes)


_DEVIATIONS: Mapping[type[Goal], tuple[Callable[[Strokes], Deviation], ...]] = {  # the chief one first
    LineGoal: (Offset,),
    PathGoal: (Distance,),
    DrawnPath: (Distance,),
    PosesGoal: (Distance, _body_angle),
    FunctionGoal: (OutputAngle,),
    ToSlide: (SlidePlace,),
    FromSlide: (InputAngle,),
    DwellGoal: (Wobble,),
    MotionGoal: (OffRange,),
}


def deviation_of(strokes: Strokes) -> Deviation:
    return _DEVIATIONS[type(strokes.goal)][0](strokes)


def amplification(strokes: Strokes) -> Reals:
    return peaks(deviation_of(strokes).amplification, windows=8)


def built_deviation(strokes: Strokes) -> Reals:
    return _built(deviation_of(strokes))


def built_angle_deviation(strokes: Strokes) -> Reals:
    return _built(_body_angle(strokes))


def built_tilt(strokes: Strokes) -> Reals:
    return _built(Tilt.of(strokes))


def allowance(strokes: Strokes) -> Reals:
    deviations = [kind(strokes) for kind in _DEVIATIONS[type(strokes.goal)]]
    return np.column_stack([Builds(each).allowance() if strokes.exact else each.allowances() for each in deviations])


def _built(deviation: Deviation) -> Reals:
    strokes = deviation.strokes
    errors, count = (strokes.conditions.tolerance or 0.0, strokes.conditions.clearance or 0.0), len(strokes.turn)
    if not strokes.exact:
        return deviation.terms(*errors)
    tolerance, clearance = (np.full(count, each) for each in errors)
    return Builds(deviation).worst(np.arange(count), tolerance, clearance, EXACT_SAMPLES)[:, None]
