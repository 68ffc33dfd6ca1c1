"""What a design asks of the workshop: a tolerance, a clearance, and so many decimals."""

import math
from dataclasses import dataclass, replace

import numpy as np

from objectives import Conditions
from objectives.body import gap_lost
from objectives.goals import DrawnPath, MotionGoal, PosesGoal
from objectives.strokes import Strokes
from objectives.table import measures_for
from optimiser.results.design import Design, timing_of
from optimiser.results.precision import cutting_decimals, least_deviation
from problems import Problem, Target
from problems.defaults import DEVIATION
from problems.house_rules import AS_BUILT, limits_as_built
from problems.targets import misses

_NEAR_LIMIT = 0.98  # of a limit on deviation: a design that takes more leaves the workshop nothing to speak of
# An allowance shrinks, to no less than the first share, so that a body stays clear; the second covers the second order.
_LEAST_SHARE, _CURVED = 0.1, 0.95
_OF_A_RANGE = 0.01  # by which a swing may be off as built, where no accuracy was asked


@dataclass(frozen=True)
class Workshop:
    """Made to this tolerance and with this clearance, the design stays within `deviation` of its target."""

    tolerance: float
    clearance: float
    deviation: float
    decimals: int
    """To which its dimensions are printed."""
    angle_deviation: float | None = None
    """Of poses: what the body's angle then stays within."""
    limit: float | None = None
    angle_limit: float | None = None
    """What the user wrote for those two."""
    tilt: float | None = None
    """Of a level platform: the most that it then tilts."""
    body_gap: float | None = None
    """Of a body that must keep out of something: the least that is then left. It is negative if they may meet."""

    @property
    def misses(self) -> bool:
        """Whether it may stray beyond a limit that the user wrote."""
        pairs = (self.deviation, self.limit), (self.angle_deviation, self.angle_limit)
        return any(figure is not None and misses(figure, Target(max=limit)) for figure, limit in pairs)


def workshop(design: Design, problem: Problem | None) -> Workshop:
    """The problem's own `[build]`; else what keeps a recommended design within its limit, or another as straight again.

    A design of a front is chosen for its own straightness, which the problem's limit would let the workshop throw away.
    """
    limit, angle_limit = map((limits_as_built(problem) if problem else {}).get, AS_BUILT)
    given = problem.conditions if problem else Conditions(design.drive, design.line, goal=design.goal)
    shop = _workshop(design, given, problem is not None, limit)
    built = replace(given, tolerance=shop.tolerance, clearance=shop.clearance, level=True)
    tilt = _measured("built_tilt", design, built) if design.level else None
    gap = None
    if given.body_fences:  # Slack at both ends of a link is as good as that much error in its length.
        gaps, lost = gap_lost(_strokes(design, given), shop.tolerance + shop.clearance)
        gap = float((gaps - lost).min())
    return replace(shop, limit=limit, angle_limit=angle_limit, tilt=tilt, body_gap=gap)


def _workshop(design: Design, given: Conditions, has_problem: bool, written: float | None) -> Workshop:
    limit = design.max_deviation or 0.0
    if isinstance(design.goal, MotionGoal):
        limit = float(f"{_OF_A_RANGE * design.measures[design.goal.range]:.2g}")
    if isinstance(design.goal, DrawnPath):  # Its problem does not know that path, and asks only the usual of it.
        given, limit = replace(given, goal=design.goal), given.max_deviation or DEVIATION * design.size
    if given.tolerance is not None or given.clearance is not None:
        decimals = _two_digits(given.tolerance) if given.tolerance else cutting_decimals(design)
        built = _measured("built_deviation", design, given)
        angle = _measured("built_angle_deviation", design, given) if given.goal.angle_limit else None
        return Workshop(given.tolerance or 0.0, given.clearance or 0.0, built, decimals, angle)
    if design.deviation >= _NEAR_LIMIT * limit:
        limit = float(f"{max(2 * design.deviation, least_deviation(design)):.2g}")
        if written and design.deviation <= _NEAR_LIMIT * written:
            limit = min(limit, written)
    angle = None
    if isinstance(given.goal, PosesGoal):
        angle, own = given.goal.max_angle_deviation, design.measures["angle_deviation"]
        angle = angle if own < _NEAR_LIMIT * angle else float(f"{2 * own:.2g}")
        given = replace(given, goal=replace(given.goal, max_angle_deviation=angle))
    if not has_problem and angle is None and limit == design.max_deviation:
        allowance = design.measures["allowance"]
    else:
        allowance = _measured("allowance", design, replace(given, max_deviation=limit))
    if allowance <= 0:
        return Workshop(0.0, 0.0, design.deviation, cutting_decimals(design), angle and own)
    if given.body_fences:
        gaps, lost = gap_lost(_strokes(design, given), 2 * allowance)
        share = (gaps / (lost + 1e-300)).min() * _CURVED
        allowance *= share if _LEAST_SHARE < share < 1 else 1
    # Printing a dimension may move it by half of its last digit, which comes out of the allowance.
    decimals = _two_digits(allowance)
    error = math.floor(allowance * 10**decimals - 0.5) / 10**decimals
    decimals = decimals if design.max_deviation else max(decimals, cutting_decimals(design))
    return Workshop(error, error, limit, decimals, angle)


def _two_digits(length: float) -> int:
    return max(1 - math.floor(math.log10(length)), 0)


def _measured(name: str, design: Design, conditions: Conditions) -> float:
    with np.errstate(all="ignore"):
        return float(measures_for(conditions.goal)[name].value(_strokes(design, conditions))[0])


def _strokes(design: Design, conditions: Conditions) -> Strokes:
    return Strokes.of(design.machine[None], np.radians([design.input_turn]), conditions, timing=timing_of([design]))
