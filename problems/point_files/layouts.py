"""Which rows of a table hold the points, and which column holds what."""

import re
from typing import NamedTuple

from problems import capacity
from problems.errors import ProblemError, shown
from problems.point_files.cells import Row, is_number
from problems.point_files.headings import Heading, Kind, heading, is_header, unit_in

NEEDS: dict[Kind, tuple[str, ...]] = {
    "path": ("x", "y"),
    "poses": ("x", "y", "angle"),
    "function": ("input", "follower"),
}
_MAY_HAVE = {"path": ("z", "input", "unit"), "poses": ("z", "input", "unit"), "function": ("unit",)}
_HEADERS = {
    "path": '"x, y" or "x, y, input_turn" for a path',
    "poses": '"x, y, angle" for poses',
    "function": '"input, follower" for a function',
}
_TITLE_UNIT = re.compile(r"(?:\bunits?\b\W*+(?:are )?(?:in )?|\bin |[(\[])([^\W\d]++)[)\].]*+$", re.IGNORECASE)
_SLIP = re.compile(r"\W*+\d[\W\d]*+|[-+]?(?:nan|inf)|#\S++", re.IGNORECASE)
_SUMMARY = re.compile(r"(?:(?:grand |sub-?)?totals?|sum|mean|average)\W*", re.IGNORECASE)


class Column(NamedTuple):
    place: int
    unit: str


class Layout(NamedTuple):
    kind: Kind
    columns: dict[str, Column]
    """By role."""
    body: list[Row]
    unit: str | None
    """Of length, if a title states it."""


def layout_of(rows: list[Row], kind: Kind | None) -> Layout:
    """`kind` is None if the header is to settle it."""
    titles, header, body = _parts(rows)
    names = header.cells if header else []
    headings = [heading(name) for name in names]
    if body and all(unit_in(cell, "length") or unit_in(cell, "angle") for cell in body[0].cells if cell.strip("-")):
        below = dict(enumerate(body.pop(0).cells))  # a row of units
        headings = [
            Heading(role, below.get(place, "").strip("()[]-") or unit) for place, (role, unit) in enumerate(headings)
        ]
    _check_rows(body, kind)
    if header and is_header(names):
        roles = _named(header, headings, body, kind)
    elif header and (kind is None or any(role not in ("", "label") for role, _ in headings)):
        cause = f"the header on line {header.line}, {shown(', '.join(names))}, does not say what the columns are"
        raise ProblemError(cause, _name_them(kind))
    else:
        roles = _by_position(body, kind)
    found = kind or ("function" if "follower" in roles else "poses" if "angle" in roles else "path")
    if not {*NEEDS[found]} <= roles.keys() <= {*NEEDS[found], *_MAY_HAVE[found]}:
        raise ProblemError(f"columns for {', '.join(roles)} do not suit [{found}]", _name_them(kind))
    units = {place: unit for place, (_, unit) in enumerate(headings)}
    stated = (unit_in(said[1], "length") for row in titles if (said := _TITLE_UNIT.search(" ".join(row.cells))))
    columns = {role: Column(place, units.get(place, "")) for role, place in roles.items()}
    return Layout(found, columns, body, next(filter(None, stated), None))


def cell_of(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def _parts(rows: list[Row]) -> tuple[list[Row], Row | None, list[Row]]:
    """The titles, the header and the body, less any comments and any notes set apart at the foot."""
    header = _known_header(rows)
    body = [row for row in rows if not row.is_comment and (header is None or row.line > header.line)]
    points = [index for index, row in enumerate(body) if _meant_as_point(row)]
    if not points:
        return [], None, []
    first, last = body[points[0]], body[points[-1]]
    if body[-1] is not last and body[points[-1] + 1].line > last.line + 1:
        del body[points[-1] + 1 :]
    if header is None:
        above, body = body[: points[0]], body[points[0] :]
        header = above[-1] if above and len(above[-1].cells) == len(first.cells) else None
    elif _has_comment_mark(header, first):
        header = header._replace(cells=header.cells[1:])
    return [row for row in rows if row.line < first.line and not (header and row.line == header.line)], header, body


def _known_header(rows: list[Row]) -> Row | None:
    """The last before the points. It may be a comment, as NumPy writes it, and titles above it may hold numbers."""
    header = None
    for row in rows:
        if is_header(row.cells):
            header = row
        elif row.numbers and not row.is_comment and (header or row.numbers == sum(map(bool, row.cells)) > 1):
            break
    return header


def _has_comment_mark(header: Row, point: Row) -> bool:
    """A # in a cell of its own heads an index, unless the points have no number to spare for one."""
    named = sum(heading(cell).role not in ("", "label", "unit") for cell in header.cells)
    return header.cells[0] == "#" and is_number(point.cells[0]) and point.numbers == named


def _meant_as_point(row: Row) -> bool:
    """Generously, as a slip must not turn the first point into a title."""
    return bool(row.numbers) or any(map(_SLIP.fullmatch, row.cells))


def _check_rows(body: list[Row], kind: Kind | None) -> None:
    if not body:
        raise ProblemError("the table has no rows of numbers", f"give one point to a row, and {_name_them(kind)}")
    if is_header([row.cells[0] for row in body[:5]]):
        raise ProblemError("the points run across the table", "transpose it, to give one point to a row")
    if len(body) > capacity.POINTS + 1:  # The last may repeat the first.
        raise too_many(len(body))
    for row in body:
        if not row.numbers or any(map(_SUMMARY.fullmatch, row.cells)):
            cause = f"line {row.line}, {shown(', '.join(row.cells))}, is not a point"
            raise ProblemError(cause, "correct it, delete it, or start it with #")


def too_many(rows: int) -> ProblemError:
    return ProblemError(f"the table has {rows} rows", f"thin them to {capacity.POINTS} or fewer")


def _named(header: Row, headings: list[Heading], body: list[Row], kind: Kind | None) -> dict[str, int]:
    for row in body:
        if any(map(is_number, row.cells[len(headings) :])):
            cause = f"line {row.line} has {len(row.cells)} cells, but the header has {len(headings)}"
            raise ProblemError(cause, "name every column; between commas, write a decimal point, not a decimal comma")
    roles: dict[str, int] = {}
    for place, (role, _) in enumerate(headings):
        cells = [cell_of(row, place) for row in body]
        if role in roles:
            raise ProblemError(f"line {header.line} names two columns for {role}", "keep one")
        if role not in ("", "label"):
            roles[role] = place
        elif not role and 2 * sum(map(is_number, cells)) > len(cells) and not _is_index(cells):
            cause = f"column {place + 1}, {shown(header.cells[place])}, has numbers of unknown meaning"
            raise ProblemError(cause, f'delete it, call it "note", or {_name_them(kind)}')
    return roles


def _by_position(body: list[Row], kind: Kind | None) -> dict[str, int]:
    needs = NEEDS[kind or "path"]
    columns = {
        place: [cell_of(row, place) for row in body] for place in range(min(max(len(row.cells) for row in body), 100))
    }
    places = [place for place, cells in columns.items() if any(map(is_number, cells))]
    if len(places) > len(needs):
        for row in body:
            if any(is_number(cell_of(row, place)) != is_number(cell_of(body[0], place)) for place in places):
                cause = f"lines {body[0].line} and {row.line} have their numbers in different columns"
                raise ProblemError(cause, "correct them; between commas, write a decimal point, not a decimal comma")
        index = _is_index(columns[places[0]])
        flat = kind in (None, "path") and len(set(columns[places[-1]])) == 1
        if index + flat == len(places) - len(needs):  # Otherwise there is no reading, or there are two.
            places = places[index : len(places) - flat]
    if len(places) != len(needs):
        cause = (
            f"the table has {len(places)} column{'s' * (len(places) != 1)} of numbers, and no header that names them"
        )
        raise ProblemError(cause, _name_them(kind))
    return dict(zip(needs, places, strict=True))


def _is_index(cells: list[str]) -> bool:
    return any(cells == [str(first + step) for step in range(len(cells))] for first in (0, 1))


def _name_them(kind: Kind | None) -> str:
    return "head the columns " + (_HEADERS[kind] if kind else ", or ".join(_HEADERS.values()))
