"""A function: the follower's angle is to follow the input's; or a slide stands in place of either."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np

from fourbar.arrays import Reals
from fourbar.kernel import INPUT, Machine, Poses, Topology
from objectives.goals.goal import Goal, Guided, Meeting, evenly_chosen, slid

_LONGEST_STEP = 20.0  # degrees of input, over which no follower swings half a turn
_NEWTON_STEPS, _LONGEST_NEWTON_STEP = 4, 0.3  # and its radians, which only a hopeless design would need


@dataclass(frozen=True)
class FunctionGoal(Goal):
    """Both links may start at any angle, so only the changes of these angles count."""

    pairs: tuple[tuple[float, float], ...]
    """Of the input and the follower, in degrees. The input's go one way throughout."""

    kind = "function"
    measures: ClassVar[tuple[str, ...]] = ("angle_deviation", "excursion")
    has_tracer = False
    names: ClassVar[tuple[str, str]] = "input", "follower"
    """Of the two things that each pair is of. A "slide" is a length along its slot."""

    @property
    def tables(self) -> dict[str, Any]:
        slides = {key: name for key, name in zip(("input", "output"), self.names, strict=True) if name == "slide"}
        return {self.kind: slides | {"pairs": self.pairs}}

    @property
    def dimension(self) -> Literal["length", "angle"]:
        return "length" if self.names[1] == "slide" else "angle"

    @property
    def senses(self) -> tuple[int, ...]:
        return (1 if self.changes[self.names.index("input"), -1] > 0 else -1,)

    @property
    def sweep(self) -> float:
        return float(abs(self.changes[self.names.index("input"), -1]))

    @cached_property
    def swing(self) -> float:
        """The range of the output."""
        return float(np.ptp(self.changes[1]))

    @property
    def travel(self) -> float:
        """That of its slide, if it has one."""
        return float(np.ptp(self.changes[self.names.index("slide")])) if "slide" in self.names else 0.0

    @cached_property
    def thinned(self) -> Self:
        return type(self)(evenly_chosen(self.pairs))

    @cached_property
    def changes(self) -> Reals:
        """Of the two, from the first pair."""
        return np.asarray(np.subtract(self.pairs, self.pairs[0]).T)

    def shares(self, poses: Poses, of_turn: Reals) -> Reals:
        """Of the way from the first pair to the last, in poses that are these shares of the input's turn."""
        return of_turn

    def law(self, shares: Reals) -> Reals:
        """The output from the first pair, at these shares of the way to the last.

        It is Fritsch and Butland's cubic: smooth, and from each pair to the next it neither turns back nor overshoots.
        """
        given, wanted = self.changes[0] / self.changes[0, -1], self.changes[1]
        steps, rises = np.diff(given), np.diff(wanted)
        slopes, side = _monotone_slopes(steps, rises / steps), np.searchsorted(given[1:-1], shares)
        t, step, rise = (shares - given[side]) / steps[side], steps[side], rises[side]
        bulge = (1 - t) * (slopes[side] * step - rise) - t * (slopes[side + 1] * step - rise)
        return np.asarray(wanted[side] + t * rise + t * (1 - t) * bulge)

    def __len__(self) -> int:
        return len(self.pairs)

    def whole(self, stroke: float) -> float:
        return self.swing

    def guided(self, topology: Topology) -> Guided | None:
        return Guided(topology.output, self.pairs[0][1], -1)

    def check_topology(self, topology: Topology) -> None:
        _ = topology.slider if "slide" in self.names else topology.output

    def mapped(self, point: Callable[[complex], complex], scale: float) -> Self:
        units = [scale if name == "slide" else 1 for name in self.names]
        pairs = tuple((float(f"{a:.11e}"), float(f"{b:.11e}")) for a, b in np.divide(self.pairs, units))
        return replace(self, pairs=pairs) if self.travel else self

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        given, wanted = np.radians(self.changes[0]), self.changes[1]
        # Where pairs lie far apart, poses between them tell a swing one way from the rest of the turn the other way.
        parts = math.ceil(np.degrees(np.abs(np.diff(given)).max()) / _LONGEST_STEP)
        steps = np.interp(np.arange((len(given) - 1) * parts + 1) / parts, np.arange(len(given)), given)
        poses = machine.move(np.broadcast_to(steps, (len(machine.points), len(steps))))
        errors = self.output(poses)[:, ::parts] - wanted
        errors -= errors.mean(axis=-1, keepdims=True)
        at_pairs = poses.mapped(lambda track: track[:, ::parts])
        return Meeting(np.broadcast_to(given, errors.shape), at_pairs, errors, np.zeros(errors.shape))

    def meet_as_built(self, machine: Machine, turn: Reals, designed: Reals) -> Meeting:
        return self.meet(machine, turn, 0, None, None)


class ToSlide(FunctionGoal):
    """A slide is to follow the input's angle."""

    measures = ("deviation", "excursion")
    names = "input", "slide"

    def output(self, poses: Poses) -> Reals:
        return slid(poses)

    def guided(self, topology: Topology) -> None:
        return None


class FromSlide(FunctionGoal):
    """The slider drives, and the angle of the link that is called the input is to follow it."""

    names = "slide", "input"

    def output(self, poses: Poses) -> Reals:
        return np.degrees(poses.angle(INPUT))

    def shares(self, poses: Poses, of_turn: Reals) -> Reals:
        return np.asarray(slid(poses) / self.changes[0, -1])

    def guided(self, topology: Topology) -> Guided:
        return Guided(topology.body(INPUT), self.pairs[0][1], -1)

    def turns(self, machine: Machine, pairs: slice | list[int]) -> Reals:
        """Radians at which the slide is at these pairs, the first among them: by Newton's method, from those wanted."""
        travel, wanted = self.changes[:, pairs]
        turns = np.tile(np.radians(wanted), (len(machine.points), 1))
        for _ in range(_NEWTON_STEPS):
            poses = machine.move(turns)
            step = (travel - slid(poses)) / poses.sliding(machine.topology.slider, poses.velocities)
            turns = turns + step.clip(-_LONGEST_NEWTON_STEP, _LONGEST_NEWTON_STEP)
        return turns

    def meet(self, machine: Machine, turn: Reals, samples: int, probed: int | None, timing: Reals | None) -> Meeting:
        turns = self.turns(machine, slice(None))
        errors = np.degrees(turns) - self.changes[1]
        return Meeting(turns, machine.move(turns), errors - errors.mean(axis=-1, keepdims=True), np.zeros(turns.shape))


FUNCTIONS = FunctionGoal, ToSlide, FromSlide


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
