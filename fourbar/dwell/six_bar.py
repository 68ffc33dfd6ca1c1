"""A four-bar with a dyad on its tracer, and what the output does over a whole cycle."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fourbar.arrays import Points, Reals
from fourbar.dwell.cranks import in_python, no_crank
from fourbar.dwell.dyads import Dyad, PinnedDyad, Slider, SlottedLink
from fourbar.dwell.extrema import bounds, peak_places
from fourbar.errors import LinkageError, ParameterError
from fourbar.linkage import Linkage
from fourbar.triangles import transmission_cosine

_STEPS = 3600


class CrankedCurve:
    """The tracer's place after any turn of a crank, in degrees, going smoothly through change points."""

    def __init__(self, linkage: Linkage) -> None:
        self.circuit = linkage.circuit()
        if not self.circuit.input_turns_fully:
            raise LinkageError(no_crank(linkage, in_python))
        self.cycle = self.circuit.cycle
        self.whole = self(np.linspace(0, self.cycle, 721))
        self.extent = float(np.hypot(np.ptp(self.whole.real), np.ptp(self.whole.imag)))
        if self.extent <= 1e-6 * linkage.size:
            raise LinkageError("the tracer does not move, so it can drive nothing; put it elsewhere on the coupler")

    def __call__(self, turns: Reals) -> Points:
        return self.circuit.poses(turns / self.cycle).tracer

    def check_dwell(self, input_turn: float) -> None:
        if not 1 <= abs(input_turn) <= self.cycle - 1:
            reason = f"{input_turn:g} degrees cannot be a dwell; give from 1 to {self.cycle - 1:g}, with either sign"
            raise ParameterError("input_turn", reason)


@dataclass(frozen=True)
class Dwell:
    """`linkage` is posed where the dwell begins, and its crank turns by `input_turn` degrees to where it ends.

    Every figure is an extremum of the continuous motion. Outputs are degrees, or lengths for a slider.
    A dyad that cannot stay assembled for the whole cycle raises `LinkageError`.
    """

    linkage: Linkage
    input_turn: float
    dyad: Dyad

    def __post_init__(self) -> None:
        self._curve.check_dwell(self.input_turn)
        nearest, furthest = self.reach
        if isinstance(self.dyad, SlottedLink) and nearest <= 1e-3 * self._curve.extent:
            raise LinkageError("the tracer runs into the slotted link's pivot; move the pivot off the coupler curve")
        if isinstance(self.dyad, PinnedDyad):
            least, most = abs(self.dyad.rod - self.dyad.rocker), self.dyad.rod + self.dyad.rocker
            if not least < nearest <= furthest < most:
                raise LinkageError(
                    f"the dyad does not assemble over the whole turn: it spans from {least:.6g} to {most:.6g}, but "
                    f"the tracer is from {nearest:.6g} to {furthest:.6g} from the pivot; "
                    "make rod and rocker longer, and more nearly equal"
                )

    @property
    def length(self) -> float:
        """Of the dwell, in crank degrees."""
        return abs(self.input_turn)

    @property
    def cycle(self) -> float:
        """Crank degrees after which the motion repeats: 360, or 720 for some change-point linkages."""
        return self._curve.cycle

    @cached_property
    def wobble(self) -> float:
        """The output's range during the dwell, peak to peak."""
        low, high = bounds(self.output, *sorted((0, self.input_turn)))
        return high - low

    @property
    def turns_fully(self) -> bool:
        """Whether the output goes right round, pausing on its way, rather than to and fro."""
        return self._advance != 0

    @cached_property
    def travel(self) -> float:
        """The output's range over the cycle, or its advance in a cycle if it turns fully."""
        low, high = bounds(self.output, 0, self.cycle)
        return abs(self._advance) or high - low

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The tracer's least and greatest distance from the output's pivot, or along a slider's slot."""
        dyad = self.dyad
        if isinstance(dyad, Slider):
            return bounds(lambda turns: dyad.slot.local(self._curve(turns)).real, 0, self.cycle)
        return bounds(lambda turns: np.abs(self._curve(turns) - dyad.pivot), 0, self.cycle)

    @property
    def transmission(self) -> float:
        """The dyad's smallest over the cycle: between rod and rocker, or 90 where a block pushes square to a slot."""
        if not isinstance(self.dyad, PinnedDyad):
            return 90.0
        return _smallest_angle(np.array(self.reach), self.dyad.rod, self.dyad.rocker)

    @property
    def four_bar_transmission(self) -> float:
        """The smallest acute angle between coupler and follower over the cycle."""
        if self._curve.circuit.change_points:
            return 0.0
        gaps = self.linkage.ground + self.linkage.input * np.array([-1, 1])
        return _smallest_angle(gaps, self.linkage.coupler, self.linkage.follower)

    def output(self, input_turns: ArrayLike) -> Reals:
        """How far the output is from rest after each of `input_turns` degrees from the start of the dwell."""
        turns = np.atleast_1d(np.asarray(input_turns, float))
        if not np.isfinite(turns).all():
            raise LinkageError("an input turn is not finite; give it in degrees")
        found = self.dyad.output(self._curve(turns))
        if isinstance(self.dyad, Slider):
            return found
        cycles, within = np.divmod(turns, self.cycle)
        roughly = np.interp(within, *self._unwrapped) + cycles * self._advance
        return found + 360 * np.round((roughly - found) / 360)

    def held_within(self, tolerance: float) -> float:
        """The most crank degrees, in one run that overlaps the dwell, with the output within ±`tolerance` of rest."""
        if not 0 < tolerance < math.inf:
            raise ParameterError("tolerance", f"{tolerance:g} is out of range; give a positive, finite one")

        def excess(turns: Reals) -> Reals:
            return np.abs(self.output(turns)) - tolerance

        first, last = sorted((0, self.input_turn))
        start, end = first - self.cycle, last + self.cycle
        turns = np.union1d(np.linspace(start, end, 3 * _STEPS), peak_places(excess, start, end))
        outside = np.concatenate([[True], excess(turns[1:-1]) > 0, [True]])
        edges = np.flatnonzero(np.diff(outside))
        before, after = turns[edges], turns[edges + 1]
        for _ in range(36):
            middle = (before + after) / 2
            unchanged = (excess(middle) > 0) == outside[edges]
            before, after = np.where(unchanged, middle, before), np.where(unchanged, after, middle)
        enters, leaves = before[::2], before[1::2]
        return min(float((leaves - enters)[(leaves > first) & (enters < last)].max(initial=0)), self.cycle)

    @cached_property
    def _curve(self) -> CrankedCurve:
        return CrankedCurve(self.linkage)

    @cached_property
    def _unwrapped(self) -> tuple[Reals, Reals]:
        turns = np.linspace(0, self.cycle, _STEPS + 1)
        return turns, np.unwrap(self.dyad.output(self._curve(turns)), period=360)

    @cached_property
    def _advance(self) -> float:
        if isinstance(self.dyad, Slider):
            return 0.0
        angles = self._unwrapped[1]
        return 360.0 * round(float(angles[-1] - angles[0]) / 360)


def _smallest_angle(gaps: Reals, first: float, second: float) -> float:
    cosines = transmission_cosine(gaps * gaps, np.array(first), np.array(second))
    return math.degrees(math.acos(min(float(np.abs(cosines).max()), 1.0)))
