"""A function: the follower's angle is to follow the input's."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from fourbar.arrays import Reals
from fourbar.kernel import Machine, Topology
from objectives.goals.goal import Goal, Guided, Meeting, evenly_chosen

_LONGEST_STEP = 20.0  # degrees of input, over which no follower swings half a turn


@dataclass(frozen=True)
class FunctionGoal(Goal):
    """Both links may start at any angle, so only the changes of these angles count."""

    pairs: tuple[tuple[float, float], ...]
    """Of the input and the follower, in degrees. The input's go one way throughout."""

    kind = "function"
    measures = ("angle_deviation", "excursion")
    has_tracer = False

    @property
    def tables(self) -> dict[str, Any]:
        return {self.kind: {"pairs": self.pairs}}

    @property
    def dimension(self) -> Literal["angle"]:
        return "angle"

    @property
    def senses(self) -> tuple[int, ...]:
        return (1 if self.pairs[-1][0] > self.pairs[0][0] else -1,)

    @property
    def sweep(self) -> float:
        return abs(self.pairs[-1][0] - self.pairs[0][0])

    @cached_property
    def swing(self) -> float:
        """The range of the follower's angle, in degrees."""
        return float(np.degrees(np.ptp(self.turns[1])))

    @cached_property
    def thinned(self) -> Self:
        return type(self)(evenly_chosen(self.pairs))

    @cached_property
    def turns(self) -> Reals:
        """Of the input and of the follower from the first pair, in radians."""
        return np.asarray(np.radians(np.subtract(self.pairs, self.pairs[0])).T)

    def law(self, shares: Reals) -> Reals:
        """The follower's degrees from the first pair, at these shares of the sweep.

        It is Fritsch and Butland's cubic: smooth, and from each pair to the next it neither turns back nor overshoots.
        """
        given, wanted = self.turns[0] / self.turns[0, -1], np.degrees(self.turns[1])
        steps, rises = np.diff(given), np.diff(wanted)
        slopes, side = _monotone_slopes(steps, rises / steps), np.searchsorted(given[1:-1], shares)
        t, step, rise = (shares - given[side]) / steps[side], steps[side], rises[side]
        bulge = (1 - t) * (slopes[side] * step - rise) - t * (slopes[side + 1] * step - rise)
        return np.asarray(wanted[side] + t * rise + t * (1 - t) * bulge)

    def __len__(self) -> int:
        return len(self.pairs)

    def whole(self, stroke: float) -> float:
        return self.swing

    def guided(self, topology: Topology) -> Guided:
        return Guided(topology.output, self.pairs[0][1], -1)

    def check_topology(self, topology: Topology) -> None:
        _ = topology.output

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        return self

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        given, wanted = self.turns
        # Where pairs lie far apart, poses between them tell a swing one way from the rest of the turn the other way.
        parts = math.ceil(np.degrees(np.abs(np.diff(given)).max()) / _LONGEST_STEP)
        steps = np.interp(np.arange((len(given) - 1) * parts + 1) / parts, np.arange(len(given)), given)
        poses = machine.move(np.broadcast_to(steps, (len(machine.points), len(steps))))
        errors = np.degrees(poses.angle(machine.topology.output.name)[:, ::parts] - wanted)
        errors -= errors.mean(axis=-1, keepdims=True)
        at_pairs = poses.mapped(lambda track: track[:, ::parts])
        return Meeting(np.broadcast_to(given, errors.shape), at_pairs, errors, np.zeros(errors.shape))

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        return self.meet(machine, turn, 0, None, None)


def _monotone_slopes(steps: Reals, chords: Reals) -> Reals:
    """At each pair, from the lengths and slopes of the chords. SciPy has this, but takes half a second to load."""
    if len(chords) == 1:
        return np.repeat(chords, 2)
    before, after = 2 * steps[1:] + steps[:-1], steps[1:] + 2 * steps[:-1]
    product, spread = chords[:-1] * chords[1:], before * chords[1:] + after * chords[:-1]
    inner = np.divide((before + after) * product, spread, out=np.zeros(len(product)), where=product > 0)
    end, other = [0, -1], [1, -2]
    parabola = chords[end] + (chords[end] - chords[other]) * steps[end] / (steps[end] + steps[other])
    first, last = parabola.clip(np.minimum(3 * chords[end], 0), np.maximum(3 * chords[end], 0))
    return np.concatenate([[first], inner, [last]])
