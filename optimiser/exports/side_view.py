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
_NOTE_LETTERS = 76

_size = partial(figure, digits=6)


def stack_view(kit: Kit, height: float) -> list[Drawable]:
    """With lettering of this height. Only for a kit that has a stack."""
    listed = shapes.above(shapes.table(list(_parts_list(kit)), 1.0), _instructions(kit), 1.0)
    return shapes.placed(shapes.above(_section(kit), listed, 3.0), 0, height)


def _section(kit: Kit) -> list[Drawable]:
    top = kit.layers * _PITCH
    heading = f"The stack from the side, opened out and not to scale: {counted(kit.layers, 'layer')}"
    drawn: list[Drawable] = [Label(shapes.LABELS, (complex(-_COLUMN, top + 1),), heading, 1.0)]
    for layer in range(kit.layers):
        name = f"{layer + 1}" + {0: " back", kit.layers - 1: " front"}.get(layer, "")
        drawn.append(Label(shapes.LABELS, (complex(-_COLUMN - 3, layer * _PITCH + 0.6),), name, 1.0))
    for part in kit.parts:
        bottom = part.leaf.layer * _PITCH
        # A plate runs on from one column to the next if it is in both.
        for present, run in itertools.groupby(enumerate(kit.pins), key=lambda pair: part in pair[1].plates):
            if present:
                columns = [column * _COLUMN for column, _ in run]
                left = columns[0] - (_COLUMN - 2 * _COLLAR if len(columns) == 1 else 0.8 * _COLLAR)
                drawn.append(_box(left, columns[-1] + 0.8 * _COLLAR, bottom, bottom + _PLATE))
                middle = (left + columns[0]) / 2 if len(columns) == 1 else columns[0] + _COLUMN / 2
                drawn.append(Label(shapes.LABELS, (complex(middle, bottom + 0.6),), part.name, 1.0, "center"))
    for column, pin in enumerate(kit.pins):
        drawn += shapes.placed(_joint(pin), column * _COLUMN)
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


def _parts_list(kit: Kit) -> Iterator[tuple[str, str, str, str]]:
    sizes = kit.sizes
    yield "part", "layer", "size", "fixed in"
    for part in sorted(kit.parts, key=lambda part: part.leaf.layer):
        yield part.name, f"{part.leaf.layer + 1}", f"{_size(sizes.thickness)} thick", ""
    for pin in kit.pins:
        (tip, head), layers = pin.ends, [plate.leaf.layer + 1 for plate in pin.plates]
        holders = " and ".join(plate.name for plate in pin.fixed_in)
        yield pin.name, f"{layers[0]} to {layers[-1]}", f"Ø{_size(sizes.pin)} × {_size(head - tip)}", holders
    for pin in kit.pins:
        for name, (back, front) in pin.spacers().items():
            yield name, "", f"Ø{_size(sizes.collar)}/{_size(sizes.hole)} × {_size(front - back)}", ""


def _instructions(kit: Kit) -> list[Drawable]:
    sizes = kit.sizes
    sentences = [
        f"Layers are {_size(sizes.gap)} apart. Build from the back. A pin's length is under its head, which is "
        f"Ø{_size(sizes.collar)} × {_size(sizes.head)}. Fix it as listed, and leave it free in the other plate."
    ]
    for first, second in itertools.combinations(kit.parts, 2):
        if first.leaf.body == second.leaf.body:
            sentences.append(
                f"{first.name} and {second.name} are one body: keep their holes in line with loose pins while you "
                "fix them together."
            )
    ground = kit.parts[0]
    if sum(part.leaf.layer <= ground.leaf.layer for part in kit.parts) > 1:
        sentences.append("Links move beside or behind the ground, so mount it on stand-offs that are clear of them.")
    return shapes.paragraph(sentences, 1.0, _NOTE_LETTERS)
