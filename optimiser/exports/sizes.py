"""The sizes that all the parts share. One that is not given is a stock size that suits the mechanism and the others."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fourbar import InputError
from fourbar.mechanism import Body, Mechanism
from optimiser.exports.hulls import hull
from optimiser.exports.options import SIZES, Length, Options
from optimiser.exports.slack import Fit
from optimiser.formatting.figures import with_unit
from problems import quantities
from problems.defaults import ANCHOR_SPACING
from problems.errors import within
from problems.units import IMPERIAL, MILLIMETRES

THINNEST_WALL = 0.25  # of a hole's diameter
_HOLE_PER_WIDTH, _THICKNESS_PER_WIDTH, _GAP_PER_THICKNESS = 0.4, 1 / 3, 0.4
_HEAD, _MOST_END_PLAY = 0.6, 0.2  # of the gap, so that a head never reaches the next layer
_ROOM = 0.02  # of the width: parts that pass any closer, with their pins' slack taken up, count as touching
COINCIDENT = 1e-9  # of the size
_METRIC_SIZES = np.outer(10.0 ** np.arange(-18, 19), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
_INCH_SIZES = 25.4 * np.outer(2.0 ** np.arange(-60, 60), [1, 1.5]).ravel()


@dataclass(frozen=True)
class Sizes:
    width: float
    hole: float
    pin: float
    collar: float
    """The outside diameter of a spacer, and of a pin's head."""
    thickness: float
    gap: float
    """Between one layer and the next."""
    warnings: tuple[str, ...]

    @property
    def slack(self) -> float:
        return self.hole - self.pin

    @property
    def thin_walled(self) -> bool:
        return _is_thin((self.width - self.hole) / 2, self.hole)

    @property
    def head(self) -> float:
        return _HEAD * self.gap

    @property
    def end_play(self) -> float:
        """By which a spacer is shorter than its place, so that the joint turns."""
        return min(self.slack, _MOST_END_PLAY * self.gap)

    @property
    def room(self) -> float:
        """The least that is kept between parts that pass each other."""
        return self.slack + _ROOM * self.width

    def faces(self, layer: int) -> tuple[float, float]:
        """The z of a layer's back and front."""
        back = layer * (self.thickness + self.gap)
        return back, back + self.thickness


def choose_sizes(mechanism: Mechanism, unit: str, options: Options, fit: Fit) -> Sizes:
    width, hole, pin, thickness, gap = (_read(name, getattr(options, name), unit) for name in SIZES)
    stock, length = partial(_stock_size, unit=unit), partial(with_unit, symbol=unit)
    pairs = _pairs_of_holes(mechanism)
    apart, body, *nearest, anchored = pairs[0]
    # An anchor that just misses a hole is a slip to point out, and no reason to make every part minute.
    room = min(max(it.apart, it.anchored * ANCHOR_SPACING * mechanism.size) for it in pairs)
    if width is None:
        width = stock(min(mechanism.size / 6, 0.6 * room))
        if given := pin or hole:
            width = max(width, stock(given / _HOLE_PER_WIDTH))
    if hole is None:
        pin = pin or stock(min(_HOLE_PER_WIDTH * width, room / 2))
        hole = pin + fit.for_pin(pin)
    elif pin is None:
        pin = hole - fit.for_hole(hole)
    if pin <= 0:
        clearance = length(fit.clearance)
        raise InputError(f"a hole of {length(hole)} leaves no pin, with a clearance of {clearance}; enlarge it")
    if pin > hole * (1 + 1e-12):
        raise InputError(f"a pin of {length(pin)} does not go in a hole of {length(hole)}; give one of the two")
    if hole >= apart:
        raise InputError(
            f"holes of {length(hole)} would run into each other in the {body}, where they are "
            f"{length(apart)} apart; use a hole of at most {length(stock(apart / (1 + THINNEST_WALL)))}"
            + (f", or move {' and '.join(nearest)} apart" if anchored else "")
        )
    if hole >= width:
        raise InputError(
            f"a hole of {length(hole)} does not fit in a link {length(width)} wide; "
            "use a smaller hole or a larger link width"
        )
    walls = {"round each hole": (width - hole) / 2, f"between the holes of the {body}": apart - hole}
    warnings = tuple(
        f"Only {length(wall)} of material is left {where}." for where, wall in walls.items() if _is_thin(wall, hole)
    )
    # No wider than its link, which then clears the way for it, nor so wide as to meet its neighbour.
    collar = min(width, hole + pin, (hole + apart) / 2)
    collar = stock(collar) if stock(collar) > (hole + collar) / 2 else collar
    thickness = thickness or stock(_THICKNESS_PER_WIDTH * width)
    return Sizes(width, hole, min(pin, hole), collar, thickness, gap or stock(_GAP_PER_THICKNESS * thickness), warnings)


def _is_thin(wall: float, hole: float) -> bool:
    return wall < THINNEST_WALL * hole * (1 - 1e-9)


def openings(body: Body) -> dict[str, tuple[str, ...]]:
    """By a name for each, the centre of each hole that it may have, and the two ends of each slot."""
    slots = {ends: f"the slot of {pin}" for pin, ends in reversed(dict(body.slots).items())}
    return {point: (point,) for point in body.points} | {name: ends for ends, name in slots.items()}


class _Pair(NamedTuple):
    apart: float
    """The least distance between their centres."""
    body: str
    one: str
    other: str
    anchored: bool
    """Whether either is there only for a strut."""


def _pairs_of_holes(mechanism: Mechanism) -> list[_Pair]:
    """Each two joints' holes or slots in one body, the nearest first."""
    found, anchors = [], set(mechanism.joints) - set(mechanism.machine.topology.joints)
    for body in mechanism.bodies:
        if body.bought:
            base, end = body.points
            found.append(_Pair(body.bought.shortest, f"{body.bought.name} at its shortest", base, end, True))
            continue
        needed = {name: ends for name, ends in openings(body).items() if name in mechanism.joints or ends[1:]}
        holes = {name: hull([mechanism.start[end] for end in ends]) for name, ends in needed.items()}
        found += [
            _Pair(holes[one].distance(holes[other]), f"{body.name} link", one, other, bool(anchors & {one, other}))
            for one, other in combinations(holes, 2)
        ]
    apart, name, first, second, _ = min(found)
    if apart <= COINCIDENT * mechanism.size:
        raise InputError(f"{first} and {second} would be one hole in the {name}; move them apart")
    return sorted(found)


def _read(name: str, value: Length, unit: str) -> float | None:
    with within(name.replace("_", " ")):
        return None if value is None else quantities.positive(value, "length", unit)


def stock_sizes(least: float, most: float, unit: str) -> list[float]:
    """The round numbers of millimetres, or fractions of an inch, in this range, from the largest down."""
    sizes = (_INCH_SIZES if unit in IMPERIAL else _METRIC_SIZES) / MILLIMETRES[unit]
    return [float(f"{size:.12g}") for size in sizes[::-1] if least * (1 - 1e-9) <= size <= most * (1 + 1e-9)]


def _stock_size(most: float, unit: str) -> float:
    return next(iter(stock_sizes(0, most, unit)), most)
