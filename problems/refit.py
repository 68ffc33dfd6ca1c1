"""A refit: a machine that exists, of which only some settings may change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fourbar import motion, triangles
from fourbar.arrays import Flags, Points, Reals
from fourbar.kernel import GROUND, INPUT, TRACER, Body, Machine, Slide, Topology
from fourbar.kernel.steps import RPP
from fourbar.loading import ACTUATOR, SPRING
from fourbar.topologies import FOUR_BAR

PLACING = ("input_angle", "position", "rotation")
STRUTS = (SPRING, ACTUATOR)
INPUT_ANGLE, X, Y, ROTATION = range(-4, 0)
"""The last columns of the settings."""
_DIGITS = 12
_SAME = 1e-9  # of the size


class Setting(NamedTuple):
    name: str
    freed_by: str
    """A name that `vary` may have for it."""
    held: bool
    is_angle: bool = False
    """In radians."""


def variable(topology: Topology, by_bodies: bool) -> tuple[str, ...]:
    """What `vary` may name. A four-bar that is not given `by_bodies` has its six dimensions in their place."""
    parts = [each.name for each in (topology.bodies if by_bodies else topology.dimensions)]
    return (*parts, *topology.points, *map(_slot, topology.slides), *PLACING, *STRUTS)


def _slot(slide: Slide) -> str:
    return f"{slide.point} slot"


@dataclass(frozen=True)
class Refit:
    """Its settings say which linkage it is and where it stands: its dimensions, its slots' angles and its `PLACING`."""

    machine: Machine
    vary: tuple[str, ...]
    """Without `input_angle`, the stroke starts at the machine's pose."""
    by_bodies: bool
    keeps_branch: bool
    """False if that is not stated, and a four-bar reaches both without being taken apart."""
    input_turn: float | None
    sense: float | None
    """The sign of the input's turn, unless that is not stated or a line decides it."""

    @property
    def size(self) -> float:
        return float(self.machine.scale)

    @cached_property
    def marked(self) -> Topology:
        """The same, with each body marked out from the holes that stay: so each dimension is either held or free."""
        topology = self.machine.topology
        bodies = {it.name: sorted(it.points, key=partial(self._rank, it)) for it in topology.bodies}
        return Topology.of(bodies, dict(topology.slides), topology.points, topology.name)

    @cached_property
    def tracer_pin(self) -> str | None:
        """That which the tracer sits on, and so goes with unless it is named itself."""
        places, topology = self.machine.places, self.machine.topology
        pins = (it for it in topology.coupler.points if it in topology.joints and TRACER not in (it, *self.vary))
        return next(
            (it for it in pins if self.by_bodies and abs(places[it] - places[TRACER]) < _SAME * self.size), None
        )

    @property
    def pivot(self) -> int:
        """The column of the point whose place is the `position`."""
        return self.marked.columns.index(self.marked.body(GROUND).points[0])

    @cached_property
    def settings(self) -> tuple[Setting, ...]:
        return tuple(self._settings())

    @property
    def held(self) -> tuple[str, ...]:
        """The names of those that stay as they are."""
        return tuple(dict.fromkeys(each.name for each in self.settings if each.held))

    @property
    def holds(self) -> Flags:
        return np.array([each.held for each in self.settings])

    @property
    def angles(self) -> Flags:
        return np.array([each.is_angle for each in self.settings])

    @property
    def fixed_pivots(self) -> dict[str, complex]:
        """The points of the ground that cannot move."""
        held, points = set(self.held), self.marked.body(GROUND).points
        needs = {point: {"position"} | ({"rotation"} if index else set()) for index, point in enumerate(points)}
        for name, (body, point), _, _ in self.marked.dimensions:
            if body == GROUND and point in needs:
                needs[point].add(name)
        return {point: self.machine.places[point] for point in points if needs[point] <= held}

    @property
    def dimensions(self) -> dict[str, float]:
        """By name, without the noise of having been placed and measured again."""
        digits, found = _DIGITS - math.ceil(math.log10(self.size)), Machine(self.marked, self.machine.points).lengths
        return {name: round(value, digits) + 0.0 for name, value in found.items()}

    def values(self, points: Points) -> Reals:
        """Of the settings, on a last axis."""
        machine = Machine(self.marked, points)
        start, origin = machine.start, points[..., self.pivot, None]
        ground, driven = (self.marked.body(name).direction(start) for name in (GROUND, INPUT))
        slots = [np.angle(it.direction(start) / self.marked.body(it.body).direction(start)) for it in self._angled]
        placing = np.angle(driven if self._guide_turns else driven / ground), origin.real, origin.imag, np.angle(ground)
        return np.concatenate([machine.dimensions, *slots, *placing], axis=-1)

    def assembled(self, values: Reals, branch: Reals) -> Points:
        """The inverse of `values`, for a batch. A four-bar is put on that `branch`, and any other on its own."""
        count, own = len(self.marked.dimensions), self.values(self.machine.points)
        if self.marked == FOUR_BAR:
            points = motion.assembled(values[:, :count], values[:, INPUT_ANGLE], branch)
        else:
            points = (self.machine.points - complex(own[X], own[Y])) * triangles.unit(-own[[ROTATION]])
            points = np.tile(points, (len(values), 1))
            for column, slide in enumerate(self._angled, count):
                pin, aim = (points[:, self.marked.columns.index(name)] for name in (slide.point, slide.aim))
                aim[:] = pin + (aim - pin) * triangles.unit(values[:, column] - own[column])
            drawn = Machine(self.marked, points)
            turn = (values - own)[:, [INPUT_ANGLE]] - self._guide_turns * (values - own)[:, [ROTATION]]
            points = drawn.built(values[:, :count] - drawn.dimensions, turn).points
        return np.asarray(points * triangles.unit(values[:, [ROTATION]]) + values[:, [X]] + 1j * values[:, [Y]])

    def differences(self, new: Reals, old: Reals) -> Reals:
        """Of values, with angles taken the short way round."""
        change: Reals = new - old
        change[..., self.angles] = (change[..., self.angles] + np.pi) % (2 * np.pi) - np.pi
        return change

    def restored(self, points: Points, length: float, angle: float) -> Points:
        """The same points, with each held setting put back exactly if it is within that length or angle."""
        values, own = self.values(points), self.values(self.machine.points)
        near = np.abs(self.differences(values, own)) < np.where(self.angles, angle, length)
        branch = np.sign(Machine(self.marked, points).leans[:, 0])
        return self.assembled(np.where(near & self.holds, own, values), branch)

    @cached_property
    def _angled(self) -> list[Slide]:
        """The slots that lie at an angle to their body's bar. The first of a body with one point is that bar."""
        return [it for it in self.marked.slides if self.marked.body(it.body).bar != (it.point, it.aim)]

    @cached_property
    def _guide_turns(self) -> bool:
        """Whether the ground's bar is a slot that may turn. The input's angle is then from the x axis, and stays."""
        ground = self.marked.body(GROUND)
        return not ground.points[1:] and bool({ground.slots[0].point, _slot(ground.slots[0])} & set(self.vary))

    def _rank(self, body: Body, point: str) -> int:
        return 2 if point == TRACER and self.tracer_pin else self._moves(body, point)

    def _moves(self, body: Body, point: str) -> bool:
        """Whether its hole in that body may. A pivot moves on the ground, and takes its links with it as they are."""
        if point == TRACER and self.tracer_pin:
            return True
        return point in self.vary and (body.name == GROUND or GROUND not in self.machine.topology.owners[point])

    def _settings(self) -> Iterator[Setting]:
        marked, vary = self.marked, set(self.vary)
        guides = {guide for step in marked.dyads if isinstance(step, RPP) for guide in step.guides}

        def named(slide: Slide) -> bool:
            return bool(vary & {slide.point, _slot(slide)})

        def turns(body: Body) -> bool:
            """Whether its bar may take another direction against all else that it has."""
            return self._moves(body, body.points[1]) if body.points[1:] else named(body.slots[0])

        for name, (owner, point), _, _ in marked.dimensions:
            body, by = marked.body(owner), owner if self.by_bodies else name
            if point in body.points:
                yield Setting(name, by, not (by in vary or self._moves(body, point)))
            else:
                slide = Slide(point, owner)
                yield Setting(name, _slot(slide), not (by in vary or named(slide) or self._moves(body, body.points[0])))
        for slide in self._angled:  # The guides of a yoke must stay parallel.
            free = slide not in guides and (slide.body in vary or named(slide) or turns(marked.body(slide.body)))
            yield Setting(f"{_slot(slide)} angle", _slot(slide), not free, True)
        ground = marked.body(GROUND)
        yield Setting("input_angle", "input_angle", "input_angle" not in vary, True)
        yield from [Setting("position", "position", not vary & {"position", ground.points[0]})] * 2
        name = f"{_slot(ground.slots[0])} angle" if self._guide_turns else "rotation"
        yield Setting(name, "rotation", not ("rotation" in vary or turns(ground)), True)
