"""The hardware at each joint, as solids, once the height of each layer is known.

Along a pin, a spacer stands between each plate and the next; where a plate has a bearing, it meets the inner ring.
"""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fourbar import InputError
from optimiser.exports import shapes
from optimiser.exports.parts import Bore, Part, Pin
from optimiser.exports.prisms import Prism, Solid
from optimiser.exports.shapes import Plate
from optimiser.exports.sizes import Sizes
from optimiser.formatting import palette
from optimiser.formatting.figures import figure, with_unit
from problems.catalogue import BOLTS, Bolt
from problems.hardware import THINNEST_WALL, Fastener, Shaft
from problems.stock import rounded_up
from problems.units import IMPERIAL, MILLIMETRES

Faces: TypeAlias = Sequence[tuple[float, float]]
"""By layer, the z of its back and of its front."""

BACK, FRONT = -1, 1
_SPACER_SLACK = 0.2  # millimetres, on a pin that is bought
_TAIL = 3  # diameters: how far a shaft runs on, for a coupling or a pulley


class Stub(NamedTuple):
    """What stands out from a plate, such as a nut, with the room that it needs beyond."""

    point: str
    what: str
    diameter: float
    layer: int
    way: int
    reach: float
    """The z of its end."""


@dataclass
class Column:
    """All the hardware on one axis."""

    point: str
    place: complex
    sizes: Sizes
    heading: complex = 1
    pieces: list[Solid] = field(default_factory=list)
    """Each is named for its kind alone."""
    stubs: list[Stub] = field(default_factory=list)

    @property
    def solids(self) -> list[Solid]:
        """Named for their point and their kind, and numbered from the back if there are several."""
        counts, seen, found = Counter(each.name for each in self.pieces), Counter[str](), []
        for piece in sorted(self.pieces, key=lambda each: each.back):
            seen[piece.name] += 1
            number = f" {seen[piece.name]}" if counts[piece.name] > 1 else ""
            found.append(replace(piece, name=f"{self.point} {piece.name}{number}"))
        return found

    def prism(self, outside: Bore | float, ends: tuple[float, float], bore: Bore | float | None = None) -> Prism:
        return Prism(self._cut(outside), (self._cut(bore),) if bore else (), min(ends), max(ends))

    def _cut(self, bore: Bore | float) -> Plate:
        return (bore if isinstance(bore, Bore) else Bore(bore)).cut(shapes.OUTLINES, (self.place,), self.heading)

    def make(self, kind: str, item: str, *prisms: Prism) -> None:
        colour = palette.STROKE if kind == "pin" else palette.CURVE
        self.pieces.append(Solid(kind, colour, prisms, self.place, self.heading, item, False))

    def buy(self, kind: str, item: str, *prisms: Prism) -> None:
        colour = palette.BEARING if kind == "bearing" else palette.INK if kind == "motor" else palette.STEEL
        self.pieces.append(Solid(kind, colour, prisms, self.place, self.heading, item, True))

    def spacer(self, outside: float, bore: float, ends: tuple[float, float]) -> None:
        length = self.sizes.length(round(abs(ends[1] - ends[0]), 12))
        item = f"spacer, Ø{figure(outside)} × {length}, bore {figure(bore, 5)}"
        self.make("spacer", item, self.prism(outside, ends, bore))

    def stub(self, what: str, diameter: float, plate: Part, way: int, end: float, room: float | None = None) -> None:
        reach = end + way * (self.sizes.shim if room is None else room)
        self.stubs.append(Stub(self.point, what, diameter, plate.leaf.layer, way, reach))

    def washer(self, bolt: Bolt, face: float, way: int) -> float:
        """Returns the z of its other face, as do the next two."""
        end = face + way * bolt.washer_height
        self.buy("washer", f"{_size_of(bolt)} washer", self.prism(bolt.washer, (face, end), bolt.hole))
        return end

    def nut(self, bolt: Bolt, face: float, way: int) -> float:
        end, hexagon = face + way * bolt.nut_height, Shaft("hex", bolt.nut)
        shape = self.prism(Bore(hexagon.diameter, shaft=hexagon), (face, end), bolt.diameter)
        self.buy("nut", f"{bolt.name} nylon lock nut", shape)
        return end

    def bolt(self, bolt: Bolt, face: float, way: int, length: float) -> float:
        """With its head that way from the face."""
        end, millimetres = face + way * bolt.head_height, length * MILLIMETRES[self.sizes.unit]
        long = figure(millimetres) if bolt.metric else f"{_fraction(millimetres / 25.4)} in"
        prisms = self.prism(bolt.diameter, (face - way * length, face)), self.prism(bolt.head, (face, end))
        self.buy("bolt", f"{bolt.name} × {long} socket head cap screw", *prisms)
        return end

    def stock_length(self, bolt: Bolt, least: float) -> float:
        """The shortest that will do."""
        if found := [each for each in bolt.lengths if each >= least * (1 - 1e-9)]:
            return found[0]
        millimetres = least * MILLIMETRES[self.sizes.unit]
        longer = (it.name for it in BOLTS.values() if it.metric == bolt.metric and it.lengths[-1] >= millimetres)
        raise InputError(
            f"at {self.point}, an {bolt.name} bolt would have to be {self.sizes.length(least)} long, and none is; "
            f"use {next(longer, 'a dowel')}, or thinner plates"
        )


def _size_of(bolt: Bolt) -> str:
    return bolt.name.partition("-")[0]


def _fraction(inches: float) -> str:
    whole, part = divmod(Fraction(inches).limit_denominator(64), 1)
    return " ".join(str(each) for each in (whole, part) if each)


class Joint(Column):
    def __init__(self, pin: Pin, sizes: Sizes, faces: Faces) -> None:
        super().__init__(pin.joint, pin.place, sizes, next((each.frame[1] for each in pin.fixed_in), 1))
        self.pin, self.faces, self.fastener = pin, faces, sizes.fasteners[pin.joint]

    def plate_at(self, way: int) -> Part:
        return self.pin.plates[-1 if way == FRONT else 0]

    def face(self, plate: Part, way: int) -> float:
        return self.faces[plate.leaf.layer][way == FRONT]

    def has_bearing(self, plate: Part) -> bool:
        return bool(self.fastener.bearing) and not plate.bought and plate not in self.pin.fixed_in

    def shoulder(self, plate: Part, way: int) -> float:
        """What a spacer meets: the plate, or the bearing in the middle of its thickness."""
        if self.fastener.bearing and self.has_bearing(plate):
            return (sum(self.faces[plate.leaf.layer]) + way * self.fastener.bearing.width) / 2
        return self.face(plate, way)

    @property
    def ring_bore(self) -> float:
        """Of a ring that is made for the pin. It follows the pin, however large the plates' holes are."""
        pin, printed = self.fastener.pin, self.fastener.kind == "printed"
        loose = min(self.fastener.slack, THINNEST_WALL * pin) if printed else _SPACER_SLACK * self.fastener.millimetre
        return pin + loose

    def ring(self, ends: tuple[float, float]) -> None:
        self.spacer(self.sizes.spacer(self.point), self.ring_bore, ends)

    def between_plates(self) -> None:
        for back, front in itertools.pairwise(self.pin.plates):
            play = 0.0 if back.leaf.body == front.leaf.body else self.sizes.end_play(self.point)
            self.ring((self.shoulder(back, FRONT), self.shoulder(front, BACK) - play))
        for plate in filter(self.has_bearing, self.pin.plates):
            bearing = self.fastener.bearing
            assert bearing is not None
            ends = self.shoulder(plate, BACK), self.shoulder(plate, FRONT)
            across = " × ".join(
                figure(it / self.fastener.millimetre) for it in (bearing.bore, bearing.outside, bearing.width)
            )
            self.buy(
                "bearing", f"{bearing.name} ball bearing, {across} mm", self.prism(bearing.outside, ends, bearing.bore)
            )
            for way, end in zip((BACK, FRONT), ends, strict=True) if bearing.width > self.sizes.thickness else ():
                self.stub(f"the {self.fastener.name}", bearing.outside, plate, way, end)

    def seat(self, way: int) -> float:
        """The z of what a head, a nut or a collar bears on at that end. It must clear a bearing's outer ring."""
        plate = self.plate_at(way)
        inner, face = self.shoulder(plate, way), self.face(plate, way)
        if self.has_bearing(plate):
            end = inner + way * (max(way * (face - inner), 0) + 2 * self.sizes.shim)
            self.ring((inner, end))
            return end
        return self.washer(self.fastener.bolt, face, way) if self.fastener.bolt else face

    def kept_on(self, way: int) -> float:
        """The z of the end of a dowel or a shaft, with a collar if the last plate there could slide off."""
        plate, fastener = self.plate_at(way), self.fastener
        if plate in self.pin.fixed_in:
            return self.face(plate, way)
        face, (outside, length), bore = self.seat(way), fastener.collar, fastener.pin
        if fastener.kind == "printed":  # Between layers it is as thin as a head, so that it needs no more room.
            outside, length = (
                self.sizes.collar,
                self.sizes.head if plate.leaf.layer or way == FRONT else self.sizes.thickness,
            )
            item = f"collar, Ø{figure(outside)} × {self.sizes.length(length)}, to glue on the shaft"
            self.make("collar", item, self.prism(outside, (face, face + way * length), self.ring_bore))
        else:
            item = f"shaft collar, {self.sizes.length(bore)} bore, up to Ø{figure(outside)} × {figure(length)}"
            self.buy("collar", item, self.prism(outside, (face, face + way * length), bore))
        self.stub("the collar", outside, plate, way, face + way * length, 0.0 if fastener.kind == "printed" else None)
        return face + way * length


def joint_for(pin: Pin, sizes: Sizes, faces: Faces) -> Joint:
    joint = Joint(pin, sizes, faces)
    joint.between_plates()
    _BY_KIND["shaft" if pin.joint == sizes.axle else joint.fastener.kind](joint, joint.fastener)
    return joint


def _printed(joint: Joint, fastener: Fastener) -> None:
    """It goes in from the front, up to its head, and ends flush with the back of its last plate."""
    sizes, (tip, neck) = joint.sizes, (joint.face(joint.plate_at(way), way) for way in (BACK, FRONT))
    length, head = sizes.length(round(neck - tip, 12)), f"Ø{figure(sizes.collar)} × {figure(sizes.head)}"
    prisms = joint.prism(fastener.pin, (tip, neck)), joint.prism(sizes.collar, (neck, neck + sizes.head))
    joint.make("pin", f"pin, Ø{figure(fastener.pin, 5)} × {length}, under a head of {head}", *prisms)
    joint.stub("the head of the pin", sizes.collar, joint.plate_at(FRONT), FRONT, neck + sizes.head, 0.0)


def _bolted(joint: Joint, fastener: Fastener) -> None:
    """The nut, and what a stock length leaves beyond it, go in front if nothing passes there."""
    bolt = fastener.bolt
    assert bolt is not None
    way = FRONT if joint.pin.open_front else BACK
    under_head, nut_end = joint.seat(-way), joint.nut(bolt, joint.seat(way), way)
    length = joint.stock_length(bolt, abs(nut_end - under_head) + bolt.pitch)  # The thread must pass the nylon.
    head_end = joint.bolt(bolt, under_head, -way, length)
    joint.stub(f"the head of the {bolt.name} bolt", bolt.washer, joint.plate_at(-way), -way, head_end)
    joint.stub(f"the nut of the {bolt.name} bolt", bolt.washer, joint.plate_at(way), way, under_head + way * length)


def _dowelled(joint: Joint, fastener: Fastener) -> None:
    back, front, sizes = joint.kept_on(BACK), joint.kept_on(FRONT), joint.sizes
    millimetres = (front - back) / fastener.millimetre
    step = (25.4 / 8 if millimetres <= 25.4 else 25.4 / 4) if sizes.unit in IMPERIAL else 2 if millimetres <= 32 else 5
    length = rounded_up(front - back, step * fastener.millimetre)
    item = f"dowel pin, Ø{figure(fastener.pin)} × {sizes.length(length)}"
    joint.buy("dowel", item, joint.prism(fastener.pin, (back, back + length)))
    joint.stub("the end of the dowel", fastener.pin, joint.plate_at(FRONT), FRONT, back + length)


def _shafted(joint: Joint, fastener: Fastener) -> None:
    """It runs out behind every layer. The stack keeps that way clear."""
    shaft = joint.sizes.shaft
    assert shaft is not None
    back, front = min(joint.kept_on(BACK), 0.0) - _TAIL * shaft.size, joint.kept_on(FRONT)
    length = rounded_up(front - back, min(2 * joint.sizes.shim, shaft.size))
    item = f"{_shaft_name(shaft, joint.sizes.unit)}, {joint.sizes.length(length)} long"
    joint.buy("shaft", item, joint.prism(Bore(shaft.diameter, shaft=shaft), (front - length, front)))


def _shaft_name(shaft: Shaft, unit: str) -> str:
    size, flat = with_unit(shaft.size, unit, 5), f", {figure(shaft.to_flat, 5)} to its flat"
    return f"{size} D-shaft{flat}" if shaft.flats == 1 else f"{size} {shaft.profile} shaft"


_BY_KIND = {"printed": _printed, "bolt": _bolted, "dowel": _dowelled, "shaft": _shafted}
