"""Everything that a design must satisfy, as smooth g(x) <= 0. Each g, or excess, is about 1 when badly missed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals
from fourbar.motion import HEADS, LENGTHS, TAILS
from objectives import MEASURES, Measure
from objectives.first_order import FirstOrder
from objectives.sampling import FINE_SAMPLES, nodes, peaks
from objectives.strokes import Strokes
from objectives.transmission import driven
from optimiser.search.model import genes
from optimiser.search.model.frame import Frame
from problems import Problem
from problems.regions import Region

# Margins are how far inside a constraint the search aims, so that the exact check passes.
CLOSED_FORM_MARGIN = 1e-7  # covers only the solver's own error
SAMPLED_MARGIN = 1e-5  # covers too the error of a peak read between samples
_KEEP_OUT_MARGIN = 3e-5  # wider, as the distance to a region has corners, which parabolas follow poorly
_FORWARD_MARGIN = 1e-3  # of the mean speed, so that the tracer never quite stalls
EQUALITY_TOLERANCE = 1e-9  # far finer than any workshop, and still above rounding
_EXTREMUM_BAND = 1e-4  # of an exact target on a peak value, which cannot be hit to the last digit
_CONTACT_SLACK = 1e-8  # radians, so that a stroke may end on its last contact
_LEAST_TRANSMISSION = 0.5  # degrees: at 0 the linkage locks or changes branch
TRANSMISSION_SCALE = 30.0  # degrees: a change that is large however small the angle itself is
_STOP_SPEED_SCALE = 4  # mean speeds, so that a tracer that makes no attempt to stop misses by well under 1
_WELL_CLEAR = 0.1  # of a keep-out region: further than this, the exact distance is not worth working out
_MOST_SIDES = 8  # of an envelope, for each to get terms of its own; more would swamp the solver
DEVIATION_POWER = 6.0  # deviation grows as this power of the stroke, which sets the rate of exchange between them
_CLOSED_FORM = {"stroke", "size", "link_ratio", "sweep", *LENGTHS}


class Budget(NamedTuple):
    """A limit on deviation, which the design must share with these errors of the workshop."""

    tolerance: float
    clearance: float
    limit: float


@dataclass
class Evaluation:
    """A batch of rows with their strokes. Each measure's terms are worked out once."""

    rows: Reals
    strokes: Strokes
    known: dict[str, Reals] = field(default_factory=dict)

    def terms(self, measure: Measure) -> Reals:
        if measure.name not in self.known:
            self.known[measure.name] = measure.terms(self.strokes)
        return self.known[measure.name]

    def spent(self, budget: Budget) -> Reals:
        """In each pose, the share of its limit that the workshop's errors take."""
        return self._first_order.added(budget.tolerance, budget.clearance) / budget.limit

    @cached_property
    def _first_order(self) -> FirstOrder:
        return FirstOrder.of(self.strokes)


@dataclass(frozen=True)
class Constraint:
    name: str
    """The key of the problem file that it comes from."""
    kind: Literal["min", "max", "exact", "distance", "motion"]
    excess: Callable[[Evaluation], Reals]
    equality: bool = False
    """Whether the excess must be 0 rather than at most 0."""
    margin: float = SAMPLED_MARGIN
    bound: float = 0.0
    scale: float = 1.0
    """An excess of 1 is this much of the constraint's own quantity."""
    budget: Budget | None = None

    def rough_excess(self, batch: Evaluation) -> Reals:
        """For ranking and settling. Of a budget, only the workshop's part: `Model.offsets` carries the design's."""
        return self.excess(batch) if self.budget is None else (peaks(batch.spent(self.budget)) - 1) / 2

    @property
    def tolerance(self) -> float:
        """The excess that rounding may leave where constraints pin a quantity from both sides."""
        may_be_pinned = self.equality or self.kind == "distance" or self.margin <= CLOSED_FORM_MARGIN
        return EQUALITY_TOLERANCE if may_be_pinned else 0.0


def constraints_of(problem: Problem, frame: Frame, measures: dict[str, Measure], parametric: bool) -> list[Constraint]:
    """All but the most that `deviation` may be, which the search treats on its own."""
    found = [*_targets(problem, frame, measures), *_line(problem, frame), *_space(problem, frame)]
    found += [
        Constraint("equal", "distance", partial(_unequal, LENGTHS.index(one), LENGTHS.index(other)), equality=True)
        for group in problem.equal
        for one, other in pairwise(group)
    ]
    if (problem.limits["transmission"].min or 0) < _LEAST_TRANSMISSION:
        found.append(assembly())
    found.append(Constraint("forward", "motion", partial(_backward, problem.stops), margin=_FORWARD_MARGIN))
    if problem.stops:
        found.append(Constraint("stops", "exact", partial(_moving_at_stops, problem.stops), equality=True))
    if parametric:
        found.append(Constraint("contacts", "motion", _contacts_left_out, margin=0.0))
    return found


def assembly() -> Constraint:
    """For when nothing else keeps the input out of its dead centres. A guide's follower may pass through its own."""
    at_pin_b = replace(MEASURES["transmission"], name="driven transmission", terms=driven)
    excess = partial(_beyond, at_pin_b, -1, _LEAST_TRANSMISSION, TRANSMISSION_SCALE)
    return Constraint("assembly", "motion", excess)


def _targets(problem: Problem, frame: Frame, measures: dict[str, Measure]) -> Iterator[Constraint]:
    for name, target in problem.limits.items():
        measure = measures[name]
        closed_form = name in _CLOSED_FORM
        for kind, sign, given in (("min", -1, target.min), ("max", 1, target.max)):
            # No built-in measure is negative, though a search's terms may be.
            if given is None or (name, kind) == ("deviation", "max") or (measure.built_in and given == 0):
                continue
            bound = frame.value_in(measure, given)
            scale = max(abs(bound), TRANSMISSION_SCALE if name == "transmission" else 0.0) or 1.0
            budget = _budget(measure, kind, bound, frame)
            scale *= DEVIATION_POWER if budget else 1
            excess = partial(_beyond, measure, sign, bound, scale)
            if target.min == target.max and closed_form and name != "link_ratio":
                yield Constraint(name, "exact", excess, equality=True, bound=bound, scale=scale)
                break
            if target.min == target.max:
                excess = partial(_beyond, measure, sign, bound + sign * _EXTREMUM_BAND * abs(bound), scale)
            margin = CLOSED_FORM_MARGIN if closed_form else SAMPLED_MARGIN
            yield Constraint(name, "min" if kind == "min" else "max", excess, False, margin, bound, scale, budget)


def _budget(measure: Measure, kind: str, bound: float, frame: Frame) -> Budget | None:
    given = frame.conditions
    if measure.built_in and (measure.name, kind) == ("allowance", "min"):
        return Budget(bound, bound, given.max_deviation or 0.0)
    if (measure.name, kind) == ("built_deviation", "max"):
        return Budget(given.tolerance or 0.0, given.clearance or 0.0, bound)
    return None


def _beyond(measure: Measure, sign: int, bound: float, scale: float, batch: Evaluation) -> Reals:
    terms = batch.terms(measure)
    if sign != measure.sign:  # A bound on the good side concerns the worst term alone.
        terms = measure.worst(terms)[:, None]
    return (terms - bound) * (sign / scale)


def _unequal(one: int, other: int, batch: Evaluation) -> Reals:
    return batch.strokes.lengths[:, one : one + 1] - batch.strokes.lengths[:, other : other + 1]


def _backward(stops: int, batch: Evaluation) -> Reals:
    speed = batch.strokes.velocity.real
    if stops:  # Speed falls linearly to a stop, so divide that out and leave the stop itself aside.
        gone = nodes(batch.strokes.samples)
        kept = slice(2 if stops == 2 else 0, -2)
        speed = speed[:, kept] / ((1 - gone) * (4 * gone if stops == 2 else 1))[kept]
    return peaks(-speed, windows=6 if stops else 4)


def _moving_at_stops(stops: int, batch: Evaluation) -> Reals:
    velocity = batch.strokes.velocity[:, [-1, 0][:stops]] / _STOP_SPEED_SCALE
    return np.concatenate([velocity.real, velocity.imag], axis=-1)


def _contacts_left_out(batch: Evaluation) -> Reals:
    rows = batch.rows
    outside: Reals = np.abs(rows[:, genes.CONTACTS] - rows[:, genes.MIDDLE, None]) - np.abs(rows[:, [genes.HALF_TURN]])
    return outside - _CONTACT_SLACK


def _line(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    if problem.line is not None:
        for end, stop in ((0, problem.stops == 2), (-1, problem.stops >= 1)):
            short = partial(_short_of_end, end, frame.line_length)
            yield Constraint("line", "distance", short, stop, CLOSED_FORM_MARGIN, scale=frame.line_length)


def _short_of_end(end: int, length: float, batch: Evaluation) -> Reals:
    reached: Reals = batch.strokes.poses.tracer[:, [end]].real / length
    return 1 - reached if end else reached


def _space(problem: Problem, frame: Frame) -> Iterator[Constraint]:
    space = problem.space
    for name, joints in (("ground_a", [0]), ("ground_b", [3]), ("pivots", [0, 3])):
        if (given := getattr(space, name)) is None:
            continue
        region = frame.region_in(given)
        low, high = region.bounds
        if low.real != high.real and low.imag != high.imag:
            yield _pivots_within(f"space.{name}", region, joints)
            continue
        for axis in (1, 1j):  # A point or a rail has no inside to aim for.
            least, most = (low / axis).real, (high / axis).real
            off = partial(_pivot_off_range, joints, axis, least, most)
            yield Constraint(f"space.{name}", "distance", off, least == most, CLOSED_FORM_MARGIN)
    if space.envelope is not None:
        envelope = frame.region_in(space.envelope)
        yield Constraint("space.envelope", "distance", partial(_pins_outside, envelope))
        yield _pivots_within("space.envelope", envelope, [0, 3])
    first_link = 1 if _is_point(space.ground_a) and _is_point(space.ground_b) else 0
    for number, region in enumerate(space.keep_out, 1):
        name = "space.keep_out" + (f" {number}" if len(space.keep_out) > 1 else "")
        depth = partial(_intrusion, frame.region_in(region), first_link)
        yield Constraint(name, "distance", depth, margin=_KEEP_OUT_MARGIN)


def _pivots_within(name: str, region: Region, joints: list[int]) -> Constraint:
    return Constraint(name, "distance", partial(_pivot_outside, region, joints), margin=CLOSED_FORM_MARGIN)


def _is_point(region: Region | None) -> bool:
    return region is not None and region.point is not None


def _pivots(joints: list[int], batch: Evaluation) -> Points:
    return batch.strokes.placed(batch.strokes.joints[:, joints])


def _pivot_outside(region: Region, joints: list[int], batch: Evaluation) -> Reals:
    return region.outside(_pivots(joints, batch)).reshape(len(batch.rows), -1)


def _pivot_off_range(joints: list[int], axis: complex, least: float, most: float, batch: Evaluation) -> Reals:
    place: Reals = (_pivots(joints, batch) / axis).real
    return place - most if least == most else np.concatenate([least - place, place - most], axis=-1)


def _pins_outside(region: Region, batch: Evaluation) -> Reals:
    moving = batch.strokes.while_moving
    pins = np.stack([batch.strokes.placed(moving.pin_a), batch.strokes.placed(moving.pin_b)], axis=1)
    distances = np.moveaxis(region.outside(pins), -1, -2)
    if distances.shape[-2] > _MOST_SIDES:
        return peaks(distances.max(axis=-2), windows=8).reshape(len(pins), -1)
    return peaks(distances, windows=2).reshape(len(pins), -1)


def _intrusion(region: Region, first_link: int, batch: Evaluation) -> Reals:
    strokes = batch.strokes
    moving = strokes.while_moving
    if strokes.conditions.drive == "crank" and strokes.samples < FINE_SAMPLES:  # A link could jump an obstacle.
        moving = motion.move(strokes.joints, np.linspace(0, 2 * np.pi, 2 * strokes.samples - 1))
    joints = np.stack(np.broadcast_arrays(*map(strokes.placed, moving)), axis=1)
    tails, heads = joints[:, TAILS[first_link:]], joints[:, HEADS[first_link:]]
    low, high = region.bounds
    near = np.ones(tails.shape, bool)
    for part in (np.real, np.imag):
        near &= np.maximum(part(tails), part(heads)) > part(low) - _WELL_CLEAR
        near &= np.minimum(part(tails), part(heads)) < part(high) + _WELL_CLEAR
    depth = np.full(tails.shape, -_WELL_CLEAR)
    if near.any():
        depth[near] = np.maximum(-region.clearance(tails[near], heads[near]), -_WELL_CLEAR)
    return peaks(depth, windows=4).reshape(len(joints), -1)
