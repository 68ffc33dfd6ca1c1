"""The four links as flat plates with holes."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fourbar import InputError, Linkage
from optimiser.exports.shapes import Layer, Plate
from optimiser.formatting.figures import with_unit
from problems import quantities
from problems.errors import within
from problems.units import IMPERIAL, MILLIMETRES

JOINTS_OF = {
    "coupler": ("pin_a", "pin_b", "tracer"),
    "follower": ("ground_b", "pin_b"),
    "input": ("ground_a", "pin_a"),
    "ground": ("ground_a", "ground_b"),
}
_HOLE_PER_WIDTH = 0.4
_THINNEST_WALL = 0.25  # of a hole's diameter
_FLAT = 1e-3  # of the width: a coupler this flat is a bar, as arcs so short upset cutters
_METRIC_SIZES = np.outer(10.0 ** np.arange(-18, 19), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
_INCH_SIZES = 25.4 * np.outer(2.0 ** np.arange(-60, 60), [1, 1.5]).ravel()


@dataclass(frozen=True)
class Part:
    name: str
    joints: Mapping[str, complex]
    """The first two are pins or pivots."""
    drilled: tuple[str, ...]
    width: float
    hole: float

    def laid_flat(self) -> "Part":
        """With its first joint at the origin and its second on the x axis: turned, never flipped."""
        first, second, *_ = self.joints.values()
        turn = abs(second - first) / (second - first)
        joints = {name: (point - first) * turn for name, point in self.joints.items()}
        return replace(self, joints=joints)

    def sides(self) -> list[tuple[complex, complex]]:
        """The longest first, each running counter-clockwise round the part. A bar has one."""
        points = list(self.joints.values())
        first, second = max(
            itertools.combinations(range(len(points)), 2), key=lambda ij: abs(points[ij[0]] - points[ij[1]])
        )
        start, end = points[first], points[second]
        if len(points) == 2:
            return [(start, end)]
        apex = points[3 - first - second]
        if ((apex - start) / (end - start)).imag < -1e-12:
            start, end = end, start
        return [(start, end), (end, apex), (apex, start)]

    def corners(self) -> tuple[complex, ...]:
        """Counter-clockwise: three for a bent coupler, else two."""
        (start, end), *others = self.sides()
        apex = others[0][1] if others else start
        flat = ((apex - start) / (end - start)).imag * abs(end - start) <= _FLAT * self.width
        return (start, end) if flat else (start, end, apex)

    def outline(self, layer: Layer) -> Plate:
        return Plate(layer, self.corners(), self.width / 2)

    def holes(self, layer: Layer) -> list[Plate]:
        return [Plate(layer, (self.joints[name],), self.hole / 2) for name in self.drilled]


@dataclass(frozen=True)
class Kit:
    """The parts in their assembled places, with one width and one diameter of hole."""

    parts: tuple[Part, ...]
    width: float
    hole: float
    warnings: tuple[str, ...]


def make_kit(
    linkage: Linkage, unit: str, link_width: float | str | None, hole: float | str | None, tracer: bool = True
) -> Kit:
    """A size that is not given is a stock size that suits the linkage and the other size.

    Without a `tracer` the coupler is a bar like the rest.
    """
    links = {name: getattr(linkage, name) for name in JOINTS_OF}
    shortest = min(links, key=links.__getitem__)
    width, diameter = _read("link width", link_width, unit), _read("hole", hole, unit)
    if width is None:
        width = _stock_size(min(linkage.size / 6, 0.6 * links[shortest]), unit)
        if diameter is not None:
            width = max(width, _stock_size(diameter / _HOLE_PER_WIDTH, unit))
    if diameter is None:
        diameter = _stock_size(min(_HOLE_PER_WIDTH * width, links[shortest] / 2), unit)

    length = partial(with_unit, symbol=unit)
    if diameter >= links[shortest]:
        most = _stock_size(links[shortest] / (1 + _THINNEST_WALL), unit)
        raise InputError(
            f"holes of {length(diameter)} would run into each other in the {shortest} link, which is "
            f"{length(links[shortest])} long; use a hole of at most {length(most)}"
        )
    if diameter >= width:
        raise InputError(
            f"a hole of {length(diameter)} does not fit in a link {length(width)} wide; "
            "use a smaller hole or a larger link width"
        )
    warnings = []
    for wall, where in (
        ((width - diameter) / 2, "round each hole"),
        (links[shortest] - diameter, f"between the holes of the {shortest} link"),
    ):
        if wall < _THINNEST_WALL * diameter * (1 - 1e-9):
            warnings.append(f"Only {length(wall)} of material is left {where}.")
    arm, pin = min((linkage.arm_a, "pin_a"), (linkage.arm_b, "pin_b"))
    crowded = arm < (1 + _THINNEST_WALL) * diameter
    if tracer and crowded and arm > 1e-9 * linkage.size:
        warnings.append(f"The tracer has no hole, as it is only {length(arm)} from {pin}; a smaller hole may fit.")
    parts = tuple(
        Part(name, {joint: getattr(linkage, joint) for joint in joints}, joints[: 2 if crowded else 3], width, diameter)
        for name, joints in ((name, joints[: 2 + tracer]) for name, joints in JOINTS_OF.items())
    )
    return Kit(parts, width, diameter, tuple(warnings))


def _read(name: str, value: float | str | None, unit: str) -> float | None:
    with within(name):
        return None if value is None else quantities.positive(value, "length", unit)


def _stock_size(most: float, unit: str) -> float:
    """The largest round number of millimetres, or fraction of an inch, that is no more than `most`."""
    sizes = (_INCH_SIZES if unit in IMPERIAL else _METRIC_SIZES) / MILLIMETRES[unit]
    return float(f"{sizes[sizes <= most * (1 + 1e-9)].max(initial=sizes[0]):.12g}")
