"""What is bolted to the back of the ground, as solids: the motor, and the frame's bolts with their stand-offs."""

from collections.abc import Iterator, Sequence

from fourbar import InputError
from optimiser.exports import shapes
from optimiser.exports.joints import BACK, FRONT, Column, Faces, Joint
from optimiser.exports.mounting import MOUNTS, Mounting
from optimiser.exports.parts import Bore, Part, Pin
from optimiser.exports.prisms import Prism
from optimiser.exports.shapes import Plate
from optimiser.exports.sizes import Sizes
from problems import Box
from problems.catalogue import Bolt, Motor
from problems.hardware import read_bolt
from problems.stock import rounded_up

_TAPPED = 4 / 3  # diameters: how far a screw goes into a stepper, whose holes are 1.5 deep
_INTO_FRAME = 1.5  # diameters


def motor_columns(pin: Pin, ground: Part, mounting: Mounting, sizes: Sizes, faces: Faces) -> list[Column]:
    """The first is its axle's. It stands off from the ground, so that it reaches little further than it must."""
    motor = sizes.motor
    assert motor is not None
    screw = read_bolt(motor.screw, sizes.unit).bolt
    assert screw is not None
    axle = Joint(pin, sizes, faces)
    stand_off = (_servo if motor.flange else _stepper)(axle, motor, screw, ground, mounting)
    columns: list[Column] = [axle]
    for name in mounting.screws:
        columns.append(column := Column(name, ground.points[name], sizes))
        if stand_off:
            column.spacer(screw.washer, screw.hole, (-stand_off, 0.0))
        end = column.nut(screw, -stand_off - motor.flange, BACK) - screw.pitch if motor.flange else -stand_off
        length = column.stock_length(screw, sizes.thickness - end + (0 if motor.flange else screw.diameter))
        head = column.bolt(screw, sizes.thickness, FRONT, length)
        column.stub(f"the head of the {screw.name} screw", screw.head, ground, FRONT, head)
    return columns


def _stepper(axle: Joint, motor: Motor, screw: Bolt, ground: Part, mounting: Mounting) -> float:
    """Returns its stand-off, which suits a stock length of screw."""
    shaft = axle.sizes.shaft
    assert shaft is not None
    sizes, plate = axle.sizes, axle.pin.fixed_in[-1]
    back, front = axle.faces[plate.leaf.layer]
    choices = [each - sizes.thickness - _TAPPED * screw.diameter for each in screw.lengths]
    choices = [
        each if each >= 2 * sizes.shim else 0.0
        for each in choices
        if each >= 2 * sizes.shim or -2 * sizes.shim <= each <= sizes.shim
    ]
    stand_off = max((each for each in choices if each <= motor.reach - front), default=min(choices, default=0.0))
    if (end := motor.reach - stand_off) < (back + front) / 2:
        raise InputError(
            f"at {axle.point}, the {motor.name}'s shaft reaches {sizes.length(end)} from the back of the ground, and "
            f"needs at least {sizes.length((back + front) / 2)}; "
            "use thinner plates, or leave the motor out and drive a shaft"
        )
    face, tapped = -stand_off, tuple(_disc(ground.points[name], screw.diameter) for name in mounting.screws)
    case = Prism(_box(axle.place, mounting, motor.case, sizes), tapped, face - motor.depth, face)
    axle.buy("motor", f"{motor.name} stepper motor", case, axle.prism(motor.boss, (face, face + motor.nose)))
    axle.buy("shaft", "", axle.prism(Bore(shaft.diameter, shaft=shaft), (face + motor.nose, end)))
    axle.stub(f"the shaft of the {motor.name}", shaft.diameter, plate, FRONT, end)
    return stand_off


def _servo(axle: Joint, motor: Motor, screw: Bolt, ground: Part, mounting: Mounting) -> float:
    """Returns its stand-off, which keeps its case behind the ground's front. Its horn is screwed to the input."""
    sizes, plate = axle.sizes, axle.pin.fixed_in[0]
    stand_off = rounded_up(max(motor.nose - sizes.thickness, 0.0), sizes.shim)
    face, (low, high) = -stand_off, motor.case
    left, right = (end(each.real for each in motor.screws) for end in (min, max))
    lugs = _box(
        axle.place,
        mounting,
        (complex(left - screw.diameter, low.imag), complex(right + screw.diameter, high.imag)),
        sizes,
    )
    holes = tuple(_disc(ground.points[name], screw.hole) for name in mounting.screws)
    case = Prism(_box(axle.place, mounting, motor.case, sizes), (), face - motor.depth, face + motor.nose)
    axle.buy("motor", f"{motor.name}, with its horn", case, Prism(lugs, holes, face - motor.flange, face))
    axle.buy("horn", "", axle.prism(motor.boss, (face + motor.nose, top := face + motor.reach)))
    axle.stub(f"the horn of the {motor.name}", motor.boss, ground, FRONT, top, 0.0)
    if (back := axle.face(plate, BACK)) > top + sizes.shim / 2:
        axle.spacer(motor.boss, motor.shaft, (top, back))
    return stand_off


def _box(axle: complex, mounting: Mounting, corners: tuple[complex, complex], sizes: Sizes) -> Plate:
    inner = Box(corners[0] + sizes.shim * (1 + 1j), corners[1] - sizes.shim * (1 + 1j)).outline()[:-1].tolist()
    return Plate(shapes.OUTLINES, tuple(axle + mounting.heading * each for each in inner), sizes.shim)


def _disc(centre: complex, diameter: float) -> Plate:
    return Plate(shapes.HOLES, (centre,), diameter / 2)


def frame_columns(ground: Part, mounting: Mounting, sizes: Sizes, others: Sequence[Column]) -> Iterator[Column]:
    """The ground stands off from the frame by enough for every head, nut and collar behind it."""
    if not (mounting.bolt and (bolt := mounting.bolt.bolt)):
        return
    behind = max((-stub.reach for each in others for stub in each.stubs), default=0.0)
    stand_off = rounded_up(max(behind, 0.0), 2 * sizes.shim)
    for name in MOUNTS:
        column = Column(name, ground.points[name], sizes)
        if stand_off:
            column.spacer(bolt.washer, bolt.hole, (-stand_off, 0.0))
        face = column.washer(bolt, sizes.thickness, FRONT)
        column.bolt(bolt, face, FRONT, column.stock_length(bolt, face + stand_off + _INTO_FRAME * bolt.diameter))
        yield column
