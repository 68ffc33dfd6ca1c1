"""From a table, as spreadsheets save it, to numbers."""

import cmath
import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from problems import capacity, quantities, units
from problems.errors import ProblemError, shown
from problems.point_files.as_read import AsRead, PointFile
from problems.point_files.cells import Row, rows_of
from problems.point_files.headings import Kind, unit_in
from problems.point_files.layouts import NEEDS, Layout, cell_of, layout_of, too_many
from problems.point_files.order import check_order
from problems.point_files.outlines import TOLERANCE

_KEYS = {"path": "points", "poses": "list", "function": "pairs"}
_DIMENSIONS = dict.fromkeys((*"xyz", "slide"), "length") | dict.fromkeys(("angle", "input", "follower"), "angle")
_DOUBTFUL = re.compile(r"\D*[1-9]\d{0,2}([.,])\d{3}\D*")  # 1,500 or 1.500
_DIGIT = r"[\d¼-¾⅐-⅞]"


def read_table(text: str, unit: str | None, kind: Kind | None, slide: str | None) -> tuple[Kind, str | None, PointFile]:
    """The kind, the unit and the keys. The table settles the first two where they are None."""
    layout, slide = _with_slide(layout_of(rows_of(text), kind), slide)
    body, columns = layout.body, layout.columns
    mark = _decimal_mark(cell_of(row, column.place) for row in body for column in columns.values())
    words = {role: [_unit_of(layout, row, role) for row in body] for role in columns}
    stated: dict[str, list[str]] = {"length": [], "angle": []}
    for role, dimension in _DIMENSIONS.items():
        names = (unit_in(word, dimension) for word in dict.fromkeys(words.get(role, ())))
        stated[dimension] += [name for name in dict.fromkeys(names) if name and name not in stated[dimension]]
    found = unit or next(iter(stated["length"]), None)
    numbers = {
        role: [_value(layout, row, role, word, mark, found or "mm") for row, word in zip(body, each, strict=True)]
        for role, each in words.items()
    }
    for role, dimension in _DIMENSIONS.items():
        if any(number and not word for number, word in zip(numbers.get(role, ()), words.get(role, ()), strict=True)):
            _check_assumed(layout, role, (unit or "mm") if dimension == "length" else "deg", stated[dimension])
    keys = _keys(layout, numbers, slide)
    doubts = ["The times are not used; to time it, give an input_turn column."] if "time" in columns else []
    if "cos" in columns:
        stated["angle"].insert(0, "cosines and sines")
    if keys.keys() == {"points"}:
        doubts.append(check_order(keys["points"], [row.line for row in body]))
    return layout.kind, found, PointFile(keys, AsRead(stated, tuple(doubts), is_table=True))


def _with_slide(layout: Layout, slide: str | None) -> tuple[Layout, str | None]:
    """With a function's slide under that role; and whether it is the "input" or the "output", if it has one."""
    if "slide" in (columns := layout.columns):
        return layout, slide or ("output" if "input" in columns else "input")
    role = {"input": "input", "output": "follower"}.get(slide or "")
    return layout._replace(columns={"slide" if name == role else name: it for name, it in columns.items()}), slide


def _keys(layout: Layout, numbers: dict[str, list[float]], slide: str | None) -> dict[str, Any]:
    if "z" in numbers and np.ptp(numbers["z"]) > TOLERANCE * max(np.ptp(numbers["x"]), np.ptp(numbers["y"])):
        raise ProblemError("z varies, and a four-bar moves in a plane", "give x and y in that plane, and delete z")
    for index in np.flatnonzero(np.diff(numbers.get("time", [])) < 0).tolist():
        raise ProblemError(f"the time goes back on line {layout.body[index + 1].line}", "sort the rows by time")
    if "cos" in numbers:
        numbers["angle"] = [*map(_direction, layout.body, numbers["cos"], numbers["sin"])]
    if "follower" in numbers:
        numbers["follower"] = _unwrapped(numbers["follower"])
    roles = NEEDS[layout.kind]
    if slide:
        roles = ("slide", "input" if "input" in numbers else "follower")[:: 1 if slide == "input" else -1]
    values = [list(row) for row in zip(*(numbers[role] for role in roles), strict=True)]
    if len(values) > capacity.POINTS + (values[0] == values[-1]):
        raise too_many(len(values))
    timed = layout.kind != "function" and "input" in numbers
    more = {"input_turns": numbers["input"]} if timed else {slide: "slide"} if slide else {}
    return {_KEYS[layout.kind]: values} | more


def _direction(row: Row, cos: float, sin: float) -> float:
    if not math.isclose(math.hypot(cos, sin), 1, abs_tol=0.02):
        raise ProblemError(f"line {row.line}: no angle has this cosine and sine", "correct them, or give the angle")
    return math.degrees(cmath.phase(complex(cos, sin)))


def _unwrapped(angles: list[float]) -> list[float]:
    """Angles that are kept within one turn jump at its end. A long stride the same way as the rest is no such jump."""
    steps = np.diff(angles)
    strides = (all(steps >= 0) or all(steps <= 0)) and all(np.abs(steps) < 270)
    return angles if strides or np.ptp(angles) > 360 else list(np.unwrap(angles, period=360).tolist())


def _decimal_mark(cells: Iterable[str]) -> str:
    """The marks that the cells show to be decimal ones: a point, a comma, both or neither."""
    found = set()
    for cell in cells:
        marks = re.findall(r"[.,](?=\d)", cell)
        if marks and not _DOUBTFUL.fullmatch(cell):
            found.add(marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], ""))
    return "".join(found)


def _own_unit(cell: str) -> str:
    return re.split(rf"{_DIGIT}\.?", cell)[-1].strip()


def _unit_of(layout: Layout, row: Row, role: str) -> str:
    """The nearest that is stated: in the cell, its row, its heading, another axis or the notes. Empty if none is."""
    column, dimension = layout.columns[role], _DIMENSIONS.get(role)
    if dimension is None:
        return ""
    beside = sorted(layout.unit_places, key=lambda place: (place < column.place, abs(place - column.place)))
    others = "angle" if dimension == "length" else "length"
    words = [_own_unit(cell_of(row, column.place))]
    words += [word for place in beside if not unit_in(word := cell_of(row, place), others)]
    words.append(column.unit)
    if dimension == "length":
        axes = [axis for name, axis in layout.columns.items() if _DIMENSIONS.get(name) == "length"]
        words += [axis.unit for axis in axes]
        words += [unit_in(_own_unit(cell_of(row, axis.place)), "length") or "" for axis in axes]
    noted = [each for each in layout.mentions if each.dimension == dimension]
    if len({each.unit for each in noted}) == 1:
        words += [each.unit or "" for each in noted if each.is_statement]
    return next(filter(None, words), "")


def _check_assumed(layout: Layout, role: str, assumed: str, stated: list[str]) -> None:
    """A bare number has the usual unit only if the table speaks of no other, anywhere."""
    noted = [each for each in layout.mentions if each.dimension == _DIMENSIONS[role]]
    others = [f"line {each.line} says {shown(each.word)}" for each in noted if each.unit != assumed]
    others += [f"other numbers are in {shown(name)}" for name in stated if name != assumed]
    if others:
        remedy = f'put its unit in its heading, such as "{role} ({assumed})"'
        raise ProblemError(f"the unit of {role} is unclear, as {others[0]}", remedy)


def _value(layout: Layout, row: Row, role: str, word: str, mark: str, unit: str) -> float:
    """`word` is the cell's unit, and `unit` the one wanted for a length."""
    cell, dimension = cell_of(row, layout.columns[role].place), _DIMENSIONS.get(role, "count")
    try:
        if not cell:
            raise ProblemError("the cell is empty", "fill it in, or delete the row")
        if not re.search(_DIGIT, cell):
            raise ProblemError(f"{shown(cell)} is not a number", "correct it, or delete the row")
        if (doubtful := _DOUBTFUL.fullmatch(cell)) and len(mark) == 1:
            cell = cell.replace(doubtful[1], "." if doubtful[1] == mark else "", 1)
        elif doubtful and doubtful[1] == "." and mark:
            cause = f"the point in {shown(cell)} may be a thousands separator, as other cells have decimal commas"
            raise ProblemError(cause, "use one decimal mark throughout")
        number = quantities.quantity(cell, dimension, unit)
        if word and not _own_unit(cell):
            name = unit_in(word, dimension) or units.unit_name(word, dimension)
            return quantities.quantity(f"{number!r} {name}", dimension, unit)
        return number
    except ProblemError as error:
        place = f"line {row.line}, column {layout.columns[role].place + 1} ({role})"
        raise ProblemError(f"{place}: {error.cause}", error.remedy) from None
