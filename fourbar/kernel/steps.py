"""The kinds of step: the ground, the input, and the dyads. Each knows its own place, rates, forces and transmission.

A dyad is named for its three joints: R for a pin and P for a slide. The block of a slide is its pin.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fourbar.arrays import Points, Reals, cross, dot, heading
from fourbar.kernel.bodies import Body, Slide, Tracks
from fourbar.kernel.passes import Forces, Placing, Rates, Step, Twist
from fourbar.loop import Loop, change_points
from fourbar.triangles import TINY, close_dyad, transmission_cosine, unit

# A loop's angle is least at the near end of a stroke or on the pivots' line, and greatest at the far end or on it.
# Each end counts for both, so that the terms stay smooth.
_WAYS, _ENDS = np.array([1.0, 1, 1, -1, -1, -1]), np.array([-1.0, 1, -1, -1, 1, 1])


@dataclass(frozen=True)
class _OneBody(Step):
    body: Body

    @property
    def bodies(self) -> tuple[Body, ...]:
        return (self.body,)


class Ground(_OneBody):
    def place(self, placing: Placing) -> None:
        placing.tracks |= {point: placing.hole(self.body.name, point) for point in self.body.points}

    def twist(self, body: str, rates: Rates) -> Twist:
        return Twist(rates.tracks[self.body.points[0]], 0.0, 0.0)

    def hold(self, forces: Forces) -> None:
        forces.take(self.body)


class Input(_OneBody):
    """Driven about its first point."""

    def place(self, placing: Placing) -> None:
        placing.fix(self.body, self.body.points[0], unit(placing.turns))

    def twist(self, body: str, rates: Rates) -> Twist:
        return Twist(rates.tracks[self.body.points[0]], 0.0, 0.0 if rates.first else 1.0)

    def hold(self, forces: Forces) -> None:
        forces.take(self.body, self.body.points[0])
        forces.hang(self.body.name, self.body.points[0])


class Dyad(Step):
    @abstractmethod
    def cosine(self, start: Tracks, tracks: Tracks) -> Reals:
        """Of its transmission angle, in each pose. At ±1 it is in a dead centre, and beyond that it cannot close."""

    @abstractmethod
    def lean(self, tracks: Tracks) -> Reals:
        """The sine of that angle. Its sign tells one branch from the other."""


@dataclass(frozen=True)
class RRR(Dyad):
    """Two bodies that meet at the pin `middle`. Each hangs from one of the pins `outer`."""

    pair: tuple[Body, Body]
    outer: tuple[str, str]
    middle: str

    @property
    def bodies(self) -> tuple[Body, ...]:
        return self.pair

    def place(self, placing: Placing) -> None:
        start, tracks = placing.start, placing.tracks
        arms = [
            placing.hole(body.name, self.middle) - placing.hole(body.name, pin)
            for body, pin in zip(self.pair, self.outer, strict=True)
        ]
        drawn = [start[self.middle] - start[pin] for pin in self.outer] if placing.off else arms
        side = np.where((drawn[0].conj() * drawn[1]).imag < 0, -1.0, 1.0)
        tracks[self.middle] = self._closed(placing, np.abs(arms[0]), np.abs(arms[1]), side)
        for body, pin, arm in zip(self.pair, self.outer, arms, strict=True):
            if body.points[2:] or body.slots:  # A plain bar has nothing more to place.
                placing.fix(body, pin, tracks[self.middle] - tracks[pin], arm)

    def _closed(self, placing: Placing, first: Reals, second: Reals, side: Reals) -> Points:
        return close_dyad(placing.tracks[self.outer[0]], placing.tracks[self.outer[1]], first, second, side)

    def twist(self, body: str, rates: Rates) -> Twist:
        own = int(body == self.pair[1].name)
        pin, other_pin, other = self.outer[own], self.outer[1 - own], self.pair[1 - own].name
        arm, other_arm = (rates.tracks[self.middle] - rates.tracks[each] for each in (pin, other_pin))
        gap = rates.unturned(other, rates.of(other_pin), other_arm) - rates.unturned(body, rates.of(pin), arm)
        angular = dot(gap, other_arm) * _inverse(cross(arm, other_arm), np.abs(arm[..., :1]) ** 2)
        return Twist(rates.tracks[pin], rates.of(pin), angular)

    def hold(self, forces: Forces) -> None:
        tracks, names, at_middle = forces.tracks, [body.name for body in self.pair], forces.on_pin(self.middle)
        for body, pin in zip(self.pair, self.outer, strict=True):
            forces.take(body, pin)
        first, second = (tracks[self.middle] - tracks[pin] for pin in self.outer)
        moments = [forces.moment(name, tracks[pin]) for name, pin in zip(names, self.outer, strict=True)]
        # Each body's moment about its outer pin is held by a force along the other's arm.
        parts = [(moment, arm) for moment, arm in zip(moments, (second, first), strict=True) if moment is not None]
        if at_middle is not None:
            parts.append((cross(first, at_middle), second))
        if not parts:
            return
        inverse = _inverse(cross(first, second), np.abs(second[..., :1]) ** 2)
        on_second, *more = (moment * inverse * arm for moment, arm in parts)
        on_second = sum(more, on_second)
        forces.bear(names[0], self.middle, -on_second if at_middle is None else at_middle - on_second)
        forces.bear(names[1], self.middle, on_second)
        for name, pin in zip(names, self.outer, strict=True):
            forces.hang(name, pin)

    def cosine(self, start: Tracks, tracks: Tracks) -> Reals:
        first, second = (np.abs(start[self.middle] - start[pin]) for pin in self.outer)
        gap = tracks[self.outer[1]] - tracks[self.outer[0]]
        return transmission_cosine(dot(gap, gap), first, second)

    def lean(self, tracks: Tracks) -> Reals:
        return cross(*(heading(tracks[self.middle] - tracks[pin]) for pin in self.outer))


@dataclass(frozen=True)
class FourBarLoop(RRR):
    """One that hangs between the input and the ground. It goes on smoothly through a change point."""

    pivot: str
    """The input's."""

    @property
    def corners(self) -> tuple[str, str, str, str]:
        """As ground_a, pin_a, pin_b and ground_b."""
        return self.pivot, self.outer[0], self.middle, self.outer[1]

    def extreme_cosines(self, start: Tracks, span: Callable[[str, str], Reals], turn: Reals | None) -> Reals:
        """On a last axis, terms of the largest size of its cosine over this turn; or over a whole one.

        Its angle grows with the input's angle from the line of the two pivots, so the extremes have a closed form.
        """
        pivot, pin, middle, other_pivot = self.corners
        ground, crank, dyad = span(pivot, other_pivot), span(pivot, pin), (span(pin, middle), span(middle, other_pivot))
        if turn is None:
            return np.asarray(_WAYS[2:4] * transmission_cosine((ground - _WAYS[2:4] * crank) ** 2, *dyad))
        seen, half = (start[pin] - start[pivot]) / (start[other_pivot] - start[pivot]), turn[..., None] / 2
        centre = np.abs((np.arctan2(seen.imag, seen.real) + half + np.pi) % (2 * np.pi) - np.pi)
        angles = centre + np.abs(half) * _ENDS
        angles[..., 2], angles[..., 5] = np.maximum(angles[..., 2], 0), np.minimum(angles[..., 5], np.pi)
        gap_squared = ground * ground + crank * crank - 2 * ground * crank * np.cos(angles)
        return np.asarray(_WAYS * transmission_cosine(gap_squared, *dyad))

    def _closed(self, placing: Placing, first: Reals, second: Reals, side: Reals) -> Points:
        middle = super()._closed(placing, first, second, side)
        if not placing.smooth:
            return middle
        pivot, pin, _, other_pivot = corners = [placing.start[name] for name in self.corners]
        changing = np.logical_or(*change_points(np.abs(other_pivot - pivot), np.abs(pin - pivot), first, second))
        if changing.any():  # These few take a slower formula.
            rows = np.broadcast_to(changing[..., 0], middle.shape[:-1])
            few = np.broadcast_to(np.concatenate(corners, axis=-1), (*rows.shape, 4))[rows]
            loop = Loop(few)
            links = loop.closed(loop.start + np.broadcast_to(placing.turns, middle.shape)[rows])
            placing.tracks[self.outer[0]][rows], middle[rows] = few[:, :1] + np.cumsum(links, axis=0)
        return middle


@dataclass(frozen=True)
class _Sliding(_OneBody, Dyad):
    """A body that hangs from the pin `outer`, and is kept from swinging by a slide."""

    outer: str
    slide: Slide

    def _lever(self, tracks: Tracks) -> tuple[Points, Points, Reals]:
        """From the outer pin to the sliding one; the slot's direction; and one over the leverage of the slide."""
        arm, along = tracks[self.slide.point] - tracks[self.outer], self.slide.direction(tracks)
        return arm, along, _inverse(dot(arm, along), np.abs(arm[..., :1]))

    def lean(self, tracks: Tracks) -> Reals:
        return dot(heading(tracks[self.slide.point] - tracks[self.outer]), self.slide.direction(tracks))

    def _side(self, start: Tracks) -> Reals:
        return np.where(self.lean(start) < 0, -1.0, 1.0)


class RRP(_Sliding):
    """A rod whose far end runs in a slot of an earlier body, as in a slider-crank."""

    def place(self, placing: Placing) -> None:
        (point, slotted), name, outer = self.slide, self.body.name, placing.tracks[self.outer]
        rod = placing.hole(name, point) - placing.hole(name, self.outer)
        along = placing.turned(slotted, self.slide.direction(placing.start))
        aside = cross(along, placing.carried(slotted, placing.hole(slotted, point)) - outer)
        ahead = self._side(placing.start) * np.sqrt(np.maximum(dot(rod, rod) - aside * aside, 0))
        arm = along * (ahead + 1j * aside)
        placing.tracks[point] = outer + arm
        placing.fix(self.body, self.outer, arm, rod)
        placing.aim(self.slide)

    def twist(self, body: str, rates: Rates) -> Twist:
        (arm, along, inverse), base = self._lever(rates.tracks), rates.of(self.outer)
        gap = rates.at(self.slide.body, rates.tracks[self.slide.point]) - rates.unturned(body, base, arm)
        return Twist(rates.tracks[self.outer], base, (cross(along, gap) + rates.coriolis(self.slide, along)) * inverse)

    def hold(self, forces: Forces) -> None:
        (point, slotted), name = self.slide, self.body.name
        forces.take(self.body, self.outer)
        if (moment := forces.moment(name, forces.tracks[self.outer])) is None:
            return
        _, along, inverse = self._lever(forces.tracks)
        on_slot, carried = 1j * along * (moment * inverse), forces.holes.get((name, point), 0)
        forces.bear(slotted, point, on_slot)
        forces.bear(name, point, -on_slot)
        forces.holes[name, point] = carried - on_slot
        forces.hang(name, self.outer)

    def cosine(self, start: Tracks, tracks: Tracks) -> Reals:
        aside = cross(self.slide.direction(tracks), tracks[self.slide.point] - tracks[self.outer])
        return np.asarray(aside / np.abs(start[self.slide.point] - start[self.outer]))


class RPR(_Sliding):
    """A slotted lever, in which an earlier pin runs."""

    def place(self, placing: Placing) -> None:
        point, name, along = self.slide.point, self.body.name, self.slide.direction(placing.start)
        aside = cross(along, placing.hole(name, point) - placing.hole(name, self.outer))
        arm = placing.tracks[point] - placing.tracks[self.outer]
        ahead = self._side(placing.start) * np.sqrt(np.maximum(dot(arm, arm) - aside * aside, 0))
        placing.fix(self.body, self.outer, heading(arm * (ahead - 1j * aside)), along)
        placing.aim(self.slide)

    def twist(self, body: str, rates: Rates) -> Twist:
        (arm, along, inverse), base = self._lever(rates.tracks), rates.of(self.outer)
        gap = rates.of(self.slide.point) - rates.unturned(body, base, arm)
        return Twist(rates.tracks[self.outer], base, (cross(along, gap) - rates.coriolis(self.slide, along)) * inverse)

    def hold(self, forces: Forces) -> None:
        forces.take(self.body, self.outer)
        if (moment := forces.moment(self.body.name, forces.tracks[self.outer])) is None:
            return
        _, along, inverse = self._lever(forces.tracks)
        _press(forces, self.slide, -1j * along * (moment * inverse))
        forces.hang(self.body.name, self.outer)

    def cosine(self, start: Tracks, tracks: Tracks) -> Reals:
        aside = cross(self.slide.direction(start), start[self.slide.point] - start[self.outer])
        return np.asarray(aside / (np.abs(tracks[self.slide.point] - tracks[self.outer]) + TINY))


@dataclass(frozen=True)
class RPP(_OneBody, Dyad):
    """A Scotch yoke. Two pins of one earlier body run in its parallel `guides`, and a third drives it by a slot."""

    guides: tuple[Slide, Slide]
    slide: Slide

    def place(self, placing: Placing) -> None:
        slides, name = (*self.guides, self.slide), self.body.name
        (first, second, driver), pins = (
            [placing.hole(name, each.point) for each in slides],
            [placing.tracks[each.point] for each in slides],
        )
        guide, slot = self.guides[0].direction(placing.start), self.slide.direction(placing.start)
        between, aside = pins[1] - pins[0], cross(guide, second - first)
        side = np.where(dot(second - first, guide) < 0, -1.0, 1.0)
        ahead = side * np.sqrt(np.maximum(dot(between, between) - aside * aside, 0))
        turn = heading(between * (ahead - 1j * aside)) / guide
        # With the first pin where it was drawn, the yoke is moved along its guides until the driver is in its slot.
        shift = cross(slot, (pins[2] - pins[0]) / turn - (driver - first)) / cross(slot, guide)
        anchor = self.body.points[0]
        placing.tracks[anchor] = pins[0] + turn * (placing.hole(name, anchor) - first + shift * guide)
        placing.fix(self.body, anchor, turn)
        for each in slides:
            placing.aim(each)

    def twist(self, body: str, rates: Rates) -> Twist:
        guide, slot, origin, arms = self._shape(rates.tracks)
        first, second, driver = (
            cross(along, rates.of(each.point) - rates.unturned(body, 0 * arm, arm)) - rates.coriolis(each, along)
            for each, along, arm in zip((*self.guides, self.slide), (guide, guide, slot), arms, strict=True)
        )
        angular = (second - first) * _inverse(dot(arms[1], guide), np.abs(arms[1]))
        linear = (first * slot - (driver - angular * dot(arms[2], slot)) * guide) / cross(guide, slot)
        return Twist(origin, linear, angular)

    def hold(self, forces: Forces) -> None:
        (guide, slot, origin, arms), name = self._shape(forces.tracks), self.body.name
        forces.take(self.body)
        if (moment := forces.moment(name, origin)) is None:
            return
        total = np.zeros(()) if (resultant := forces.resultant(name)) is None else resultant
        driving = 1j * slot * (dot(guide, total) / cross(guide, slot))
        steadying = -1j * guide * ((moment + cross(arms[2], driving)) * _inverse(dot(arms[1], guide), np.abs(arms[1])))
        _press(forces, self.guides[0], -total - driving - steadying)
        _press(forces, self.guides[1], steadying)
        _press(forces, self.slide, driving)

    def cosine(self, start: Tracks, tracks: Tracks) -> Reals:
        """It jams if its slot is along its guides, and also if their pins are abreast."""
        guide, slot, _, arms = self._shape(tracks)
        return np.asarray(np.maximum(np.abs(dot(guide, slot)), np.abs(cross(guide, heading(arms[1])))))

    def lean(self, tracks: Tracks) -> Reals:
        return cross(*self._shape(tracks)[:2])

    def _shape(self, tracks: Tracks) -> tuple[Points, Points, Points, list[Points]]:
        """The directions of the guides and of the slot; the first pin; and the arms from it to all three."""
        origin = tracks[self.guides[0].point]
        arms = [tracks[each.point] - origin for each in (*self.guides, self.slide)]
        return self.guides[0].direction(tracks), self.slide.direction(tracks), origin, arms


def _press(forces: Forces, slide: Slide, force: Points) -> None:
    """An earlier pin presses so on the slot."""
    forces.bear(slide.body, slide.point, force)
    forces.push(slide.point, -force)


def _inverse(leverage: Reals, scale: Reals) -> Reals:
    """The floor keeps it finite in a dead centre, and changes nothing 1e-4 degrees away from one."""
    return np.asarray(leverage / (leverage * leverage + ((1e-14 * scale) ** 2 + TINY)))
