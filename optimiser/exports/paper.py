"""A drawing laid out on a sheet of paper, in millimetres from its lower left corner."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from fourbar import InputError
from optimiser.exports import shapes
from optimiser.exports.kit import Kit
from optimiser.exports.shapes import Drawable, Label, Plate, Polyline
from optimiser.exports.side_view import stack_view, tables
from optimiser.exports.subject import Subject
from optimiser.exports.views import Views
from optimiser.formatting.figures import figure
from problems import quantities
from problems.errors import ProblemError, shown, within
from problems.units import IMPERIAL, MILLIMETRES

_SHEETS = {"A4": (210, 297), "A3": (297, 420), "A2": (420, 594), "A1": (594, 841), "A0": (841, 1189)}
_BORDER, _MARGIN = 8.0, 13.0
_LETTERING = 2.2  # millimetres, or more for a large linkage
_SMALLEST = 20.0  # millimetres of size, below which the lettering beside the parts is hard to read
_HANDY = 60.0  # millimetres of size, for an A3 sheet
_IMPOSSIBLE = 1e5  # millimetres of size, towards the largest lettering that fonts allow
_LARGEST = 5080.0  # the longest page that every PDF reader opens


@dataclass(frozen=True)
class Sheet:
    title: str
    width: float
    height: float
    shapes: tuple[Polyline | Plate | Label, ...]
    lettering: float
    warnings: tuple[str, ...]

    @property
    def pen(self) -> float:
        """How much thicker than usual its lines are, to go with its lettering."""
        return self.lettering / _LETTERING


def read_scale(scale: float | str) -> float:
    """Length on paper over true length, from a number or from text such as "1:5"."""
    with within("scale"):
        paper, colon, true = scale.partition(":") if isinstance(scale, str) else (scale, "", "")
        try:
            return quantities.positive(paper, "ratio") / (quantities.positive(true, "ratio") if colon else 1)
        except ProblemError:
            raise ProblemError(f"{shown(scale)} is not a scale", "write 1:5 to reduce, or 2:1 to enlarge") from None


def lay_out(subject: Subject, kit: Kit, scale: float) -> Sheet:
    """On the smallest A sheet that holds it; beyond A0, on a sheet cut to fit."""
    to_paper = scale * MILLIMETRES[subject.unit]
    size = subject.mechanism.size * to_paper
    ratio = f"{figure(scale)}:1" if scale >= 1 else f"1:{figure(1 / scale)}"
    advice = f"use a scale such as {_round_scale(_HANDY / size * scale)}"
    if size > _IMPOSSIBLE:
        raise InputError(f"at {ratio} the linkage is too large to draw; {advice}")
    lettering = max(_LETTERING, size / 50)
    views = Views(subject, kit, min(lettering, size / 14) / to_paper)
    assembly = shapes.placed(views.assembly(whole_curve=subject.mechanism.crank), 0, to_paper)
    parts = shapes.placed(views.parts(), 0, to_paper)
    notes = shapes.above(views.notes(lettering, ratio), _ruler(lettering, subject.unit), 1.5 * lettering)

    gap = 4 * lettering
    views_of = [assembly, parts, *([stack_view(kit, lettering)] if kit.pins else [])]
    sheet, pictures, notes = _arranged(views_of, tables(subject, kit, lettering), notes, gap)

    # The notes go in a strip along the bottom, and the pictures in the middle of what is left.
    notes = shapes.placed(notes, _MARGIN * (1 + 1j) - shapes.bounds(notes)[0])
    rule = shapes.bounds(notes)[1].imag + gap / 2
    low, high = shapes.bounds(pictures)
    pictures = shapes.placed(
        pictures, complex(sheet.real, rule + gap / 2 + sheet.imag - _MARGIN) / 2 - (low + high) / 2
    )
    left, right, bottom, top = _BORDER, sheet.real - _BORDER, 1j * _BORDER, 1j * (sheet.imag - _BORDER)
    frame = [
        Polyline(shapes.FRAME, (left + bottom, right + bottom, right + top, left + top), closed=True),
        Polyline(shapes.FRAME, (left + 1j * rule, right + 1j * rule)),
    ]
    warnings = []
    if size < _SMALLEST:
        warnings.append(f"At {ratio} the linkage is too small to read; {advice}.")
    if (longest := max(sheet.real, sheet.imag)) > _LARGEST:
        warnings.append(
            f"At {ratio} the sheet is {figure(longest / 1000, 2)} m long, too long for some programs; {advice}."
        )
    drawn = tuple(shapes.exploded([*frame, *pictures, *notes]))
    return Sheet(subject.title, sheet.real, sheet.imag, drawn, views.height * to_paper, tuple(warnings))


class _Block(NamedTuple):
    size: complex
    views: tuple[tuple[complex, list[Drawable]], ...]
    """Each with the shift that puts it in place. The block's top left corner is the origin."""

    @classmethod
    def of(cls, view: list[Drawable]) -> "_Block":
        low, high = shapes.bounds(view)
        return cls(high - low, ((-complex(low.real, high.imag), view),))

    def joined(self, other: "_Block", gap: float, beside: bool) -> "_Block":
        shift = complex(self.size.real + 2 * gap) if beside else -1j * (self.size.imag + gap)
        far = other.size + shift.conjugate()
        size = complex(max(self.size.real, far.real), max(self.size.imag, far.imag))
        return _Block(size, (*self.views, *((at + shift, view) for at, view in other.views)))

    @property
    def drawn(self) -> list[Drawable]:
        return [shape for shift, view in self.views for shape in shapes.placed(view, shift)]


def _arranged(
    pictures: list[list[Drawable]], tables: list[list[Drawable]], notes: list[Drawable], gap: float
) -> tuple[complex, list[Drawable], list[Drawable]]:
    """The smallest sheet, its pictures, and the strip at its foot. Each table goes wherever it costs least room."""
    blocks, loose, choices = list(map(_Block.of, pictures)), list(map(_Block.of, tables)), []
    strip = _Block.of(notes)
    for count in range(len(loose) + 1):
        for above in _arrangements([*blocks, *loose[count:]], gap):
            needed = above.joined(strip, gap, beside=False).size + _MARGIN * (2 + 2j)
            sheet = _sheet_for(needed)
            choices.append(((sheet.real * sheet.imag, needed.real * needed.imag), sheet, above, strip))
        strip = strip.joined(loose[count], gap / 2, beside=True) if loose[count:] else strip
    _, sheet, above, strip = min(choices, key=lambda choice: choice[0])
    return sheet, above.drawn, strip.drawn


def _arrangements(blocks: list[_Block], gap: float) -> Iterator[_Block]:
    """Every way to put them beside and above each other, with the first at the top left."""
    if len(blocks) == 1:
        yield blocks[0]
    for (first, second), beside in itertools.product(itertools.combinations(range(len(blocks)), 2), (True, False)):
        both = blocks[first].joined(blocks[second], gap, beside)
        yield from _arrangements([both if n == first else it for n, it in enumerate(blocks) if n != second], gap)


def _round_scale(scale: float) -> str:
    """A round scale near this one."""
    times = figure(float(f"{max(scale, 1 / scale):.0e}"), 9)
    return f"{times}:1" if scale >= 1 else f"1:{times}"


def _sheet_for(needed: complex) -> complex:
    for short, long in _SHEETS.values():
        for sheet in (complex(long, short), complex(short, long)):
            if needed.real <= sheet.real and needed.imag <= sheet.imag:
                return sheet
    return complex(int(needed.real) + 1, int(needed.imag) + 1)


def _ruler(height: float, unit: str) -> list[Drawable]:
    """Shows whether a printer has shrunk the sheet."""
    step, count, words = (6.35, 8, "2 inches") if unit in IMPERIAL else (10.0, 5, "50 mm")
    ticks = [Polyline(shapes.FRAME, (n * step, n * step + (1j if n % count else 2j))) for n in range(count + 1)]
    advice = f"Print at actual size: this bar is then {words} long."
    return [
        Polyline(shapes.FRAME, (0, count * step)),
        *ticks,
        Label(shapes.LABELS, (count * step + height,), advice, height),
    ]
