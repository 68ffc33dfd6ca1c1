"""From a table, as spreadsheets save it, to numbers."""

import re
from collections.abc import Iterable
from typing import Any

from problems import capacity, quantities, units
from problems.errors import ProblemError, shown
from problems.point_files.cells import Row, rows_of
from problems.point_files.headings import Kind, unit_in
from problems.point_files.layouts import NEEDS, Layout, cell_of, layout_of, too_many
from problems.point_files.outlines import TOLERANCE

_KEYS = {"path": "points", "poses": "list", "function": "pairs"}
_LENGTHS = ("x", "y", "z")
_DOUBTFUL = re.compile(r"\D*[1-9]\d{0,2}([.,])\d{3}\D*")  # 1,500 or 1.500


def read_table(
    text: str, unit: str | None, kind: Kind | None
) -> tuple[Kind, str | None, dict[str, Any], dict[str, list[str]]]:
    """The kind, the unit, the keys and the units stated. The table settles the first two where they are None."""
    layout = layout_of(rows_of(text), kind)
    roles = [role for role in layout.columns if role != "unit"]
    cells = [{role: cell_of(row, layout.columns[role].place) for role in roles} for row in layout.body]
    mark = _decimal_mark(cell for row in cells for cell in row.values())
    if unit is None and layout.kind != "function":
        words = (_unit_of(layout, row, role) for row in layout.body for role in "xy")
        unit = next(filter(None, (unit_in(word, "length") for word in words if word)), None)
    rows = [{role: _value(layout, row, role, mark, unit or "mm") for role in roles} for row in layout.body]
    values = [[row[role] for role in NEEDS[layout.kind]] for row in rows]
    if len(values) > capacity.POINTS + (values[0] == values[-1]):
        raise too_many(len(values))
    if "z" in roles:
        spans = [max(row[axis] for row in rows) - min(row[axis] for row in rows) for axis in _LENGTHS]
        if spans[2] > TOLERANCE * max(spans[:2]):
            raise ProblemError("z varies, and a four-bar moves in a plane", "give x and y in that plane, and delete z")
    keys: dict[str, Any] = {_KEYS[layout.kind]: values}
    if layout.kind != "function" and "input" in roles:
        keys["input_turns"] = [row["input"] for row in rows]
    said = dict.fromkeys(_unit_of(layout, row, role) for row in layout.body for role in roles)
    stated = {
        each: [*dict.fromkeys(filter(None, (unit_in(word, each) for word in said)))] for each in ("length", "angle")
    }
    return layout.kind, unit, keys, stated


def _decimal_mark(cells: Iterable[str]) -> str:
    """The marks that the cells show to be decimal ones: a point, a comma, both or neither."""
    found = set()
    for cell in cells:
        marks = re.findall(r"[.,](?=\d)", cell)
        if marks and not _DOUBTFUL.fullmatch(cell):
            found.add(marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], ""))
    return "".join(found)


def _own_unit(cell: str) -> str:
    return re.split(r"[\d¼-¾⅐-⅞]\.?", cell)[-1].strip()


def _unit_of(layout: Layout, row: Row, role: str) -> str:
    """The nearest that is stated: in the cell, its row, its heading, another axis's heading or a title."""
    columns = layout.columns
    words = [_own_unit(cell_of(row, columns[role].place)), columns[role].unit]
    if "unit" in columns and (role in _LENGTHS or layout.kind == "function"):
        words.insert(1, cell_of(row, columns["unit"].place))
    if role in _LENGTHS:
        words += [columns["x"].unit, columns["y"].unit, layout.unit or ""]
    return next(filter(None, words), "")


def _value(layout: Layout, row: Row, role: str, mark: str, unit: str) -> float:
    cell = cell_of(row, layout.columns[role].place)
    dimension = "length" if role in _LENGTHS else "angle"
    try:
        if not cell:
            raise ProblemError("the cell is empty", "fill it in, or delete the row")
        if not re.search(r"[\d¼-¾⅐-⅞]", cell):
            raise ProblemError(f"{shown(cell)} is not a number", "correct it, or delete the row")
        if (doubtful := _DOUBTFUL.fullmatch(cell)) and len(mark) == 1:
            cell = cell.replace(doubtful[1], "." if doubtful[1] == mark else "", 1)
        elif doubtful and doubtful[1] == "." and mark:
            cause = f"the point in {shown(cell)} may be a thousands separator, as other cells have decimal commas"
            raise ProblemError(cause, "use one decimal mark throughout")
        number = quantities.quantity(cell, dimension, unit)
        if not _own_unit(cell) and (word := _unit_of(layout, row, role)):
            return quantities.quantity(f"{number!r} {units.unit_name(word.rstrip('.'), dimension)}", dimension, unit)
        return number
    except ProblemError as error:
        place = f"line {row.line}, column {layout.columns[role].place + 1} ({role})"
        raise ProblemError(f"{place}: {error.cause}", error.remedy) from None
