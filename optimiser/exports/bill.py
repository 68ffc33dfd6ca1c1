"""The bill of materials: all that is to be made, and all that is to be ordered."""

from collections import defaultdict
from typing import NamedTuple

from optimiser.exports import shapes
from optimiser.exports.buying import strut_item
from optimiser.exports.kit import Kit
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import figure
from optimiser.storage.csv_text import csv_bytes
from problems.catalogue import MATERIALS


class Row(NamedTuple):
    item: int
    quantity: int
    source: str
    """Either "make" or "buy"."""
    part: str
    material: str
    where: str


def bill(subject: Subject, kit: Kit) -> list[Row]:
    """Like parts share a row. Those to make come first."""
    places = defaultdict[tuple[str, str, str], list[str]](list)
    of_plates, of_pins = (kit.material, MATERIALS[kit.material].for_pins.name) if kit.material else ("", "")
    for part in kit.parts:
        layer = f"layer {part.leaf.layer + 1}" if kit.pins else ""
        if part.bought:
            places["buy", strut_item(part.bought, subject), ""].append(layer)
            continue
        low, high = shapes.bounds([part.laid_flat().outline(shapes.OUTLINES)])
        blank = f"{figure((high - low).real)} × {figure((high - low).imag)} × {kit.sizes.length(kit.sizes.thickness)}"
        places["make", f"{part.leaf.body.name} plate, {blank}", of_plates].append(layer)
    pieces = [(piece, point) for point, column in kit.columns.items() for piece in column.pieces if piece.item]
    for piece, point in sorted(pieces, key=lambda pair: pair[0].name):
        places[("buy", piece.item, "") if piece.bought else ("make", piece.item, of_pins)].append(point)
    rows = enumerate(sorted(places.items(), key=lambda row: row[0][0] == "buy"), 1)
    return [Row(number, len(at), *item, ", ".join(dict.fromkeys(at))) for number, (item, at) in rows]


def bill_bytes(subject: Subject, kit: Kit) -> bytes:
    """In ASCII but for users' names, as spreadsheets misread anything else that has no mark."""
    rows = (row._replace(part=row.part.replace("×", "x").replace("Ø", "dia ")) for row in bill(subject, kit))
    return csv_bytes(Row._fields, rows)
