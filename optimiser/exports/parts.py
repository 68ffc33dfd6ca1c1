"""A mechanism as parts: flat plates with holes, and the pins and spacers that join them."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourbar.mechanism import Body, Bought, Mechanism
from objectives.fences import Fence
from optimiser.exports.hulls import hull, points_of
from optimiser.exports.shapes import Layer, Plate
from optimiser.exports.sizes import COINCIDENT, THINNEST_WALL, Sizes, openings
from optimiser.exports.stacking import Leaf, Stack, stacked
from optimiser.exports.sweeps import Sweeps
from optimiser.formatting.figures import with_unit

_FLAT = 1e-3  # of the width: a corner this flat is left out, as arcs so short upset cutters


@dataclass(frozen=True)
class Part:
    """A plate; or the room that is kept for a strut, as a bar of its length at the start."""

    name: str
    leaf: Leaf
    points: Mapping[str, complex]
    drilled: tuple[str, ...]
    sizes: Sizes

    @property
    def bought(self) -> Bought | None:
        return self.leaf.body.bought

    def laid_flat(self) -> "Part":
        """With its first point at the origin and its second on the x axis: turned, never flipped."""
        first, second, *_ = self.points.values()
        turn = abs(second - first) / (second - first)
        return replace(self, points={name: (point - first) * turn for name, point in self.points.items()})

    def sides(self) -> list[tuple[complex, complex]]:
        """The longest distance between its points; of three, all, each running counter-clockwise round the part."""
        points = list(self.points.values())
        first, second = max(
            itertools.combinations(range(len(points)), 2), key=lambda ij: abs(points[ij[0]] - points[ij[1]])
        )
        start, end = points[first], points[second]
        if len(points) != 3:
            return [(start, end)]
        apex = points[3 - first - second]
        if ((apex - start) / (end - start)).imag < -1e-12:
            start, end = end, start
        return [(start, end), (end, apex), (apex, start)]

    def corners(self) -> tuple[complex, ...]:
        """Counter-clockwise. A bar has two."""
        (start, end), *_ = self.sides()
        points, flat = np.array(list(self.points.values())), _FLAT * self.sizes.width
        if np.abs(((points - start) / (end - start)).imag).max() * abs(end - start) <= flat:
            return start, end
        return tuple(points_of(hull(points).simplify(flat).normalize().reverse())[:-1].tolist())

    def outline(self, layer: Layer) -> Plate:
        return Plate(layer, self.corners(), self.sizes.width / 2)

    def holes(self, layer: Layer) -> list[Plate]:
        """Its slots too."""
        centres = [*((name,) for name in self.drilled), *dict.fromkeys(self.leaf.body.slots.values())]
        return [Plate(layer, tuple(self.points[name] for name in names), self.sizes.hole / 2) for names in centres]


@dataclass(frozen=True)
class Pin:
    """It goes in from the front, up to its head, and ends flush with the back of its last plate."""

    joint: str
    place: complex
    plates: tuple[Part, ...]
    """From the back."""
    sizes: Sizes

    @property
    def name(self) -> str:
        return f"{self.joint} pin"

    @property
    def ends(self) -> tuple[float, float]:
        """The z of its tip, and of the underside of its head."""
        return self.sizes.faces(self.plates[0].leaf.layer)[0], self.sizes.faces(self.plates[-1].leaf.layer)[1]

    @property
    def fixed_in(self) -> list[Part]:
        """The plates of a body that it ties together; else the hindmost with a round hole that is no strut."""
        tied = [plate for plate in self.plates if self.joint in plate.leaf.ties]
        return tied or [plate for plate in self.plates if self.joint in plate.drilled and not plate.bought][:1]

    def spacers(self) -> dict[str, tuple[float, float]]:
        """By name, the z of the two ends of each. One stands between each plate and the next."""
        found = {}
        for number, (back, front) in enumerate(itertools.pairwise(plate.leaf for plate in self.plates), 1):
            play = 0.0 if back.body == front.body else self.sizes.end_play
            name = f"{self.joint} spacer" + f" {number}" * (len(self.plates) > 2)
            found[name] = self.sizes.faces(back.layer)[1], self.sizes.faces(front.layer)[0] - play
        return found


@dataclass(frozen=True)
class Kit:
    """The parts in their places at the start of the stroke."""

    parts: tuple[Part, ...]
    pins: tuple[Pin, ...]
    """Empty if there is no stack, and then the layers of the parts mean nothing."""
    sizes: Sizes
    bracket: int | None
    """Where the ground lies between moving links, the bearing in degrees along which a bracket can reach it."""
    warnings: tuple[str, ...]

    @property
    def to_cut(self) -> list[Part]:
        return [part for part in self.parts if not part.bought]

    @property
    def layers(self) -> int:
        return 1 + max(part.leaf.layer for part in self.parts)


def make_kit(mechanism: Mechanism, sizes: Sizes, unit: str, fences: Sequence[Fence]) -> Kit:
    sweeps, warnings = Sweeps(mechanism, sizes, fences), list(sizes.warnings)
    places, drilled = mechanism.start | sweeps.posts, {*mechanism.joints, *sweeps.posts}
    for body in mechanism.bodies:
        for point in (point for point in body.points if point not in drilled):
            apart, other = _nearest_hole(point, body, places, drilled)
            if apart >= (1 + THINNEST_WALL) * sizes.hole:
                drilled.add(point)
            elif apart > COINCIDENT * mechanism.size:
                near = f"it is only {with_unit(apart, unit)} from {other}"
                warnings.append(f"The {point} has no hole, as {near}; a smaller hole may fit.")
    if (stack := stacked(mechanism, sweeps)) is None:
        warnings.append(f"There is no stack: {why_no_stack(mechanism)}.")
    leaves, bracket = stack or Stack(tuple(map(Leaf, mechanism.bodies)))
    parts = _parts(leaves, places, drilled, sizes)
    from_the_back = sorted(parts, key=lambda part: part.leaf.layer)
    pins = (
        Pin(joint, place, plates, sizes)
        for joint, place in places.items()
        if (plates := tuple(part for part in from_the_back if joint in part.leaf.joints))
    )
    return Kit(parts, tuple(pins), sizes, bracket, tuple(warnings))


def why_no_stack(mechanism: Mechanism) -> str:
    other = "anchors where no link passes over them" if mechanism.struts else "a linkage whose links swing less far"
    return f"no order of these plates keeps them clear of every pin; try a smaller hole and link width, or {other}"


def _nearest_hole(point: str, body: Body, places: Mapping[str, complex], drilled: set[str]) -> tuple[float, str]:
    """How far it is from the nearest hole or slot of its body, and the name of that."""
    holes = {name: ends for name, ends in openings(body).items() if ends[0] in drilled or ends[1:]}
    return min(
        (hull([places[end] for end in ends]).distance(hull([places[point]])), name) for name, ends in holes.items()
    )


def _parts(leaves: Sequence[Leaf], places: Mapping[str, complex], drilled: set[str], sizes: Sizes) -> tuple[Part, ...]:
    return tuple(
        Part(
            body.name + (f" {number}" if number > 1 else ""),
            leaf,
            {name: places[name] for name in body.fixed_points},
            tuple(name for name in body.points if name in drilled),
            sizes,
        )
        for body, plates in itertools.groupby(leaves, key=lambda leaf: leaf.body)
        for number, leaf in enumerate(plates, 1)
    )
