"""The stack from the side, opened out so that each joint has a column of its own, and the parts list."""

import itertools
from collections.abc import Iterator
from functools import partial

from optimiser.exports import shapes
from optimiser.exports.parts import Kit, Pin
from optimiser.exports.shapes import Drawable, Label, Polyline
from optimiser.formatting.figures import figure
from optimiser.formatting.words import counted

# In heights of the lettering. True proportions would leave no room for the names.
_PLATE, _PITCH, _COLUMN, _PIN, _COLLAR, _HEAD = 2.2, 3.2, 14.0, 0.9, 2.2, 0.55
_NOTE_LETTERS = 84

_size = partial(figure, digits=6)


def stack_view(kit: Kit, height: float) -> list[Drawable]:
    """With lettering of this height. Only for a kit that has a stack."""
    listed = shapes.beside(shapes.table(list(_plates(kit)), 1.0), shapes.table(list(_joints(kit)), 1.0), 8.0)
    listed = shapes.above(listed, _instructions(kit), 1.5)
    return shapes.placed(shapes.above(_section(kit), listed, 3.0), 0, height)


def _section(kit: Kit) -> list[Drawable]:
    top = kit.layers * _PITCH
    widths = [shapes.text_width(part.name, 1.0) + 2 * _COLLAR for part in kit.parts]
    across = max(_COLUMN, *widths, *(shapes.text_width(pin.joint, 1.0) + 1 for pin in kit.pins))
    heading = f"The stack from the side, opened out and not to scale: {counted(kit.layers, 'layer')}"
    drawn: list[Drawable] = [Label(shapes.LABELS, (complex(-across, top + 1),), heading, 1.0)]
    for layer in range(kit.layers):
        name = f"{layer + 1}" + {0: " back", kit.layers - 1: " front"}.get(layer, "")
        drawn.append(Label(shapes.LABELS, (complex(-across - 3, layer * _PITCH + 0.6),), name, 1.0))
    for part in kit.parts:
        bottom = part.leaf.layer * _PITCH
        # A plate runs on from one column to the next if it is in both.
        for present, run in itertools.groupby(enumerate(kit.pins), key=lambda pair: part in pair[1].plates):
            if present:
                columns = [column * across for column, _ in run]
                left = columns[0] - (across - 2 * _COLLAR if len(columns) == 1 else 0.8 * _COLLAR)
                drawn.append(_box(left, columns[-1] + 0.8 * _COLLAR, bottom, bottom + _PLATE))
                middle = (left + columns[0]) / 2 if len(columns) == 1 else columns[0] + across / 2
                drawn.append(Label(shapes.LABELS, (complex(middle, bottom + 0.6),), part.name, 1.0, "center"))
    for column, pin in enumerate(kit.pins):
        drawn += shapes.placed(_joint(pin), column * across)
    return drawn


def _joint(pin: Pin) -> list[Drawable]:
    backs = [plate.leaf.layer * _PITCH for plate in pin.plates]
    front = backs[-1] + _PLATE
    return [
        *(_box(-_COLLAR / 2, _COLLAR / 2, lower + _PLATE, upper) for lower, upper in itertools.pairwise(backs)),
        _box(-_PIN / 2, _PIN / 2, backs[0], front, filled=True),
        _box(-_COLLAR / 2, _COLLAR / 2, front, front + _HEAD, filled=True),
        Label(shapes.LABELS, (-2j,), pin.joint, 1.0, "center"),
    ]


def _box(left: float, right: float, bottom: float, top: float, filled: bool = False) -> Polyline:
    corners = (complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top))
    return Polyline(shapes.STACK, corners, closed=True, filled=filled)


def _plates(kit: Kit) -> Iterator[tuple[str, ...]]:
    yield "plate", "layer"
    for part in sorted(kit.parts, key=lambda part: part.leaf.layer):
        yield part.name + ", bought" * bool(part.bought), f"{part.leaf.layer + 1}"


def _joints(kit: Kit) -> Iterator[tuple[str, ...]]:
    yield "joint", "pin length", "fixed in", "spacer length"
    for pin in kit.pins:
        (tip, neck), spacers = pin.ends, (_size(front - back) for back, front in pin.spacers().values())
        yield pin.joint, _size(neck - tip), ", ".join(plate.name for plate in pin.fixed_in), ", then ".join(spacers)


def _instructions(kit: Kit) -> list[Drawable]:
    sizes = kit.sizes
    sentences = [
        f"Plates are {_size(sizes.thickness)} thick and {_size(sizes.gap)} apart. "
        f"Spacers are Ø{_size(sizes.collar)}, with a bore of {_size(sizes.hole)}.",
        f"Pins are Ø{_size(sizes.pin)}, measured under a head of Ø{_size(sizes.collar)} × {_size(sizes.head)}.",
        "Build from the back. Fix each pin as listed, and leave it free in any other plate.",
    ]
    links = [part.leaf.body.name for part in kit.parts if part.leaf.body != kit.parts[0].leaf.body]
    for name in (name for name in dict.fromkeys(links) if links.count(name) > 1):
        sentences.append(f"Keep the {name}'s two plates in line, by loose pins in their holes, as you fix them.")
    if kit.bracket is not None:
        sentences.append(
            f"The ground lies between moving links: hold it by a bracket in its own layer, no wider than a link, from "
            f"its middle at {kit.bracket}° to the x axis."
        )
    elif sum(part.leaf.layer == 0 for part in kit.parts) > 1:
        sentences.append("A link moves beside the ground, so stand the ground off from whatever it is fixed to.")
    return shapes.paragraph(sentences, 1.0, _NOTE_LETTERS)
