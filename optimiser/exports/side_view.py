"""The stack from the side, opened out so that each joint has a column of its own, and how to put it together."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from optimiser.exports import shapes
from optimiser.exports.bill import bill
from optimiser.exports.kit import Kit
from optimiser.exports.mounting import MOUNTS
from optimiser.exports.parts import Pin
from optimiser.exports.shapes import Drawable, Label, Polyline
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import figure
from optimiser.formatting.words import counted
from problems.hardware import SAFETY

# In heights of the lettering. True proportions would leave no room for the names.
_PLATE, _PITCH, _COLUMN, _ACROSS, _MOST_BEYOND = 2.2, 4.0, 14.0, 3.6, 7.0
_NOTE_LETTERS = 84
_SHANKS = ("pin", "bolt", "dowel", "shaft")

_size = partial(figure, digits=6)


def stack_view(kit: Kit, height: float) -> list[Drawable]:
    """With lettering of this height. Only for a kit that has a stack."""
    listed = shapes.beside(shapes.table(list(_plates(kit)), 1.0), shapes.table(list(_joints(kit)), 1.0), 6.0)
    listed = shapes.above(listed, shapes.paragraph(_instructions(kit), 1.0, _NOTE_LETTERS), 1.5)
    return shapes.placed(shapes.above(_section(kit), listed, 3.0), 0, height)


def tables(subject: Subject, kit: Kit, height: float) -> list[list[Drawable]]:
    """The bill of materials, and any checks of strength."""
    rows = [(f"{row.item}", row.source, f"{row.quantity}", row.part, row.material) for row in bill(subject, kit)]
    used = [(each.part, each.mode, f"{each.used:.0%}") for each in kit.checks]
    found = [shapes.table([("item", "", "qty", "bill of materials", ""), *rows], height)]
    heading = "strength of", f"least in (safety factor {SAFETY:g})", "used"
    return [*found, shapes.table([heading, *used], height, left=2)] if used else found


def _section(kit: Kit) -> list[Drawable]:
    widths = [shapes.text_width(part.name, 1.0) + 2 * _ACROSS for part in kit.parts]
    across = max(_COLUMN, *widths, *(shapes.text_width(pin.joint, 1.0) + 1 for pin in kit.pins))
    drawn: list[Drawable] = []
    for layer in range(kit.layers):
        name = f"{layer + 1}" + {0: " back", kit.layers - 1: " front"}.get(layer, "")
        drawn.append(Label(shapes.LABELS, (complex(-across - 3, layer * _PITCH + 0.6),), name, 1.0))
    for part in kit.parts:
        bottom = part.leaf.layer * _PITCH
        # A plate runs on from one column to the next if it is in both.
        for present, run in itertools.groupby(enumerate(kit.pins), key=lambda pair: part in pair[1].plates):
            if present:
                columns = [column * across for column, _ in run]
                left = columns[0] - (across - _ACROSS if len(columns) == 1 else 0.7 * _ACROSS)
                drawn.append(_box(left, columns[-1] + 0.7 * _ACROSS, bottom, bottom + _PLATE))
                middle = (left + columns[0] - _ACROSS / 2) / 2 if len(columns) == 1 else columns[0] + across / 2
                drawn.append(Label(shapes.LABELS, (complex(middle, bottom + 0.6),), part.name, 1.0, "center"))
    for column, pin in enumerate(kit.pins):
        drawn += shapes.placed(_joint(pin, kit), column * across)
    low, high = shapes.bounds(drawn)
    heading = f"The stack from the side, opened out and not to scale: {counted(kit.layers, 'layer')}"
    names = (
        Label(shapes.LABELS, (complex(n * across, low.imag - 2),), it.joint, 1.0, "center")
        for n, it in enumerate(kit.pins)
    )
    return [Label(shapes.LABELS, (complex(-across, high.imag + 2),), heading, 1.0), *drawn, *names]


def _joint(pin: Pin, kit: Kit) -> Iterator[Drawable]:
    """Each layer and each gap has one height on paper, and what stands in them is stretched to suit."""
    pieces, faces = kit.columns[pin.joint].pieces, np.ravel(kit.faces)
    levels = (np.arange(kit.layers)[:, None] * _PITCH + [0, _PLATE]).ravel()
    beyond = np.array([faces[0] - min(it.back for it in pieces), max(it.front for it in pieces) - faces[-1]]).clip(0)
    rise = np.minimum(beyond / kit.sizes.thickness * _PLATE / 2, _MOST_BEYOND)
    level = partial(
        np.interp,
        xp=[faces[0] - beyond[0], *faces, faces[-1] + beyond[1]],
        fp=[-rise[0], *levels, levels[-1] + rise[1]],
    )
    widest = max(kit.sizes.spacer(pin.joint), kit.sizes.fasteners[pin.joint].outside)
    for piece in pieces:
        for prism in piece.prisms:
            radius = prism.outline.radius if len(prism.outline.points) == 1 else widest
            half, (back, front) = min(radius / widest, 1) * _ACROSS, np.ravel(level([prism.back, prism.front]))
            yield _box(-half, half, back, front, filled=piece.name in _SHANKS)
            if piece.name == "bearing":
                yield from (
                    Polyline(shapes.STACK, (way * half + 1j * back, -way * half + 1j * front)) for way in (-1, 1)
                )


def _box(left: float, right: float, bottom: float, top: float, filled: bool = False) -> Polyline:
    corners = (complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top))
    return Polyline(shapes.STACK, corners, closed=True, filled=filled)


def _plates(kit: Kit) -> Iterator[tuple[str, ...]]:
    yield "plate", "layer", "back at"
    for part in sorted(kit.parts, key=lambda part: part.leaf.layer):
        name = part.name + ", bought" * bool(part.bought)
        yield name, f"{part.leaf.layer + 1}", _size(kit.faces[part.leaf.layer][0])


def _joints(kit: Kit) -> Iterator[tuple[str, ...]]:
    yield "joint", "pin length", "fixed in", "spacer length"
    for pin in kit.pins:
        pieces = sorted(kit.columns[pin.joint].pieces, key=lambda each: each.back)
        shanks = (it.prisms[0] for it in pieces if it.name in _SHANKS and it.item)
        spacers = (_size(each.front - each.back) for each in pieces if each.name == "spacer")
        length = "".join(_size(each.front - each.back) for each in shanks)
        yield pin.joint, length, ", ".join(plate.name for plate in pin.fixed_in), ", then ".join(spacers)


def _instructions(kit: Kit) -> Iterator[str]:
    sizes = kit.sizes
    fasteners = [sizes.fasteners[pin.joint] for pin in kit.pins if pin.joint != sizes.axle]
    gaps = [_size(front[0] - back[1]) for back, front in itertools.pairwise(kit.faces)]
    apart = ", then ".join(gaps) if len(set(gaps)) > 1 else gaps[0]
    yield f"Plates are {_size(sizes.thickness)} thick and {apart} apart."
    yield "Build from the back. Fix each pin as listed, and leave it free in any other plate."
    if any(each.kind == "printed" for each in fasteners):
        yield "A pin with a head goes in from the front, and is glued."
    if any(each.bolt and not each.bearing for each in fasteners):
        yield "Tighten the nut of a plain bolt until the joint has no end play, and still turns."
    if any(each.bearing for each in fasteners):
        yield "Press each bearing into the middle of its plate, and tighten its nut fully, on the inner ring."
    links = [part.leaf.body.name for part in kit.parts if part.leaf.body != kit.parts[0].leaf.body]
    for name in (name for name in dict.fromkeys(links) if links.count(name) > 1):
        yield f"Keep the {name}'s two plates in line, by loose pins in their holes, as you bond their pin in both."
    if sizes.motor and sizes.motor.flange:
        yield f"Drill the input to suit the horn, and screw them together. Measure your {sizes.motor.name}: they vary."
    elif sizes.shaft:
        yield "Bond the input to the shaft." + ("" if sizes.motor else " Couple the motor to the shaft's back end.")
    if kit.mounting.bolt:
        bolt = next(each for each in kit.columns[MOUNTS[0]].pieces if each.name == "bolt")
        depth = min(each.back for each in kit.columns[MOUNTS[0]].pieces if each is not bolt)
        way = f", which needs a way through for the {'motor' if sizes.motor else 'shaft'}" if sizes.shaft else ""
        yield f"The mounting bolts go {_size(min(depth, 0.0) - bolt.back)} into the frame{way}."
    elif kit.bracket is not None:
        yield (
            f"The ground lies between moving links: hold it by a bracket in its own layer, no wider than a link, from "
            f"its middle at {kit.bracket}° to the x axis."
        )
    elif sum(part.leaf.layer == 0 for part in kit.parts) > 1:
        yield "A link moves beside the ground, so stand the ground off from whatever it is fixed to."
