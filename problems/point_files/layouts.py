"""Which rows of a table hold the points, and which column holds what."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from problems import capacity
from problems.errors import ProblemError, shown
from problems.point_files.cells import Row, is_number
from problems.point_files.headings import Heading, Kind, heading, is_header, is_unit, unit_in
from problems.point_files.notes import Mention, mentions

NEEDS: dict[Kind, tuple[str, ...]] = {
    "path": ("x", "y"),
    "poses": ("x", "y", "angle"),
    "function": ("input", "follower"),
}
_MAY_HAVE = {"path": ("z", "input", "time"), "poses": ("z", "input", "time"), "function": ("time",)}
_HEADERS = {
    "path": '"x, y" or "x, y, input_turn" for a path',
    "poses": '"x, y, angle" for poses',
    "function": '"input, follower" for a function',
}
_SLIP = re.compile(r"\W*+\d[\W\d]*+|[-+]?(?:nan|inf)|#\S++", re.IGNORECASE)
_NO_POINT = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|mean|average|avg|median|std ?(?:dev)?|range|count|m(?:ax|in)(?:imum)?"
    r"|(?:\w+ )?pivot(?: \w+)?)\W*",
    re.IGNORECASE,
)
_WORD = re.compile(r"(?!start|begin|first|home|end|finish|last|stop)[^\W\d_]{3}\D*", re.IGNORECASE)


class Column(NamedTuple):
    place: int
    unit: str


class Layout(NamedTuple):
    kind: Kind
    columns: dict[str, Column]
    """Those that hold the numbers, by role."""
    body: list[Row]
    unit_places: list[int]
    """The columns that give each row's units."""
    mentions: list[Mention]
    """Of units, in all the rest of the file."""


def layout_of(rows: list[Row], kind: Kind | None) -> Layout:
    """`kind` is None if the header is to settle it."""
    if all(row.is_comment for row in rows if row.numbers > 1):
        rows = [row._replace(is_comment=False) if row.is_hashed else row for row in rows]
    header, body = _parts(rows)
    names = header.cells if header else []
    headings = [heading(name) for name in names]
    heads = [header] if header else []
    if body and all(is_unit(cell) for cell in body[0].cells if cell.strip("-")):
        heads.append(below := body.pop(0))  # a row of units
        headings = [
            Heading(role, cell_of(below, place).strip("()[]-") or unit) for place, (role, unit) in enumerate(headings)
        ]
    _check_rows(body, kind)
    if header and is_header(names):
        roles = _named(header, headings, body, kind)
    elif header and (kind is None or any(role not in ("", "label") for role, _ in headings)):
        cause = f"the header on line {header.line}, {shown(', '.join(names))}, does not say what the columns are"
        raise ProblemError(cause, _name_them(kind))
    else:
        roles = _by_position(body, kind)
    found, headed = _kind(set(roles), kind), defaultdict(Heading, enumerate(headings))
    columns = {role: Column(place, headed[place].unit) for role, place in roles.items()}
    texts = {place: cells for place, cells in _columns(body).items() if place not in roles.values() and any(cells)}
    unit_places = [place for place, cells in texts.items() if headed[place].role == "unit" or _are_units(cells)]
    labels = {place: cells for place, cells in texts.items() if place not in unit_places}
    _check_labels(rows, body, labels, roles)
    # Every cell that has not been understood is a note, but for short names such as l, m and n.
    short = [place for place, cells in labels.items() if all(0 < len(cell) < 4 for cell in cells) and len({*cells}) > 1]
    understood = {row.line: {*roles.values(), *unit_places, *short} for row in body}
    understood |= {row.line: {*unit_places, *(each.place for each in columns.values() if each.unit)} for row in heads}
    noted = []
    for row in rows:
        cells = (cell for place, cell in enumerate(row.cells) if cell and place not in understood.get(row.line, ()))
        noted += mentions(row.line, ", ".join(cells))
    return Layout(found, columns, body, unit_places, noted)


def _are_units(cells: list[str]) -> bool:
    """One by itself is a note on the whole table."""
    filled = list(filter(None, cells))
    return len(filled) > 1 and all(map(is_unit, filled))


def _kind(roles: set[str], kind: Kind | None) -> Kind:
    given = roles ^ {"cos", "sin", "angle"} if roles & {"cos", "sin", "angle"} == {"cos", "sin"} else roles
    if "slide" in given and len(given & {"input", "follower"}) == 1:  # It stands for the other.
        given = given - {"slide"} | {"input", "follower"}
    found = kind or ("function" if "follower" in given else "poses" if "angle" in given else "path")
    if not {*NEEDS[found]} <= given <= {*NEEDS[found], *_MAY_HAVE[found]}:
        raise ProblemError(f"columns for {', '.join(sorted(roles))} do not suit [{found}]", _name_them(kind))
    return found


def _columns(body: list[Row]) -> dict[int, list[str]]:
    width = min(max(len(row.cells) for row in body), 100)
    return {place: [cell_of(row, place) for row in body] for place in range(width)}


def cell_of(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def _parts(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The header and the body, less any titles, any comments and any notes set apart at the foot."""
    header = _known_header(rows)
    body = [row for row in rows if not row.is_comment and (header is None or row.line > header.line)]
    points = [index for index, row in enumerate(body) if _meant_as_point(row)]
    if not points:
        return None, []
    first, last = body[points[0]], body[points[-1]]
    if body[-1] is not last and body[points[-1] + 1].line > last.line + 1:
        del body[points[-1] + 1 :]
    if header is None:
        above, body = body[: points[0]], body[points[0] :]
        header = above[-1] if above and len(above[-1].cells) == len(first.cells) else None
    elif _has_comment_mark(header, first):
        header = header._replace(cells=header.cells[1:])
    return header, body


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
        if not row.numbers:
            raise _doubted(row, "is not a point", 'correct it, delete it, or start it with "# "')


def _check_labels(rows: list[Row], body: list[Row], labels: dict[int, list[str]], roles: dict[str, int]) -> None:
    """Refuses a row that has a point's numbers, but whose label sets it apart. `labels` are the columns of text."""
    for row in rows:
        if row.is_comment and row.is_hashed and 0 not in roles.values():
            raise _doubted(row, "may be a point or a comment", "delete the #, or put a space after it for a comment")
    gaps = np.diff([row.line for row in body])
    for place, cells in labels.items():
        odd = [index for index, cell in enumerate(cells) if _NO_POINT.fullmatch(cell)]
        words = [index for index, cell in enumerate(cells) if _WORD.fullmatch(cell)]
        # A word heads or ends a list of numbers or letters, or comes after the only empty row.
        listed = 2 * len(words) < len(cells) and (all(cells) or place < min(roles.values()))
        apart = len(gaps) > 1 and gaps[-1] > gaps[:-1].max()
        odd += [index for index in words if (listed and index == 0) or ((listed or apart) and index == len(gaps))]
        if odd:
            raise _doubted(
                body[odd[0]], "is perhaps not a point", "delete it; if it is one, give it a number for a label"
            )


def _doubted(row: Row, verdict: str, remedy: str) -> ProblemError:
    return ProblemError(f"line {row.line}, {shown(', '.join(row.cells))}, {verdict}", remedy)


def too_many(rows: int) -> ProblemError:
    return ProblemError(f"the table has {rows} rows", f"thin them to {capacity.POINTS} or fewer")


def _named(header: Row, headings: list[Heading], body: list[Row], kind: Kind | None) -> dict[str, int]:
    for row in body:
        if any(map(is_number, row.cells[len(headings) :])):
            cause = f"line {row.line} has {len(row.cells)} cells, but the header has {len(headings)}"
            raise ProblemError(cause, "name every column; between commas, write a decimal point, not a decimal comma")
    roles: dict[str, int] = {}
    for place, (role, unit) in enumerate(headings):
        cells = [cell_of(row, place) for row in body]
        role = "" if role == "time" and unit_in(unit, "angle") else role  # t for theta
        if role in roles:
            raise ProblemError(f"line {header.line} names two columns for {role}", "keep one")
        if role not in ("", "label", "unit"):
            roles[role] = place
        elif not role and 2 * sum(map(is_number, cells)) > len(cells) and not _is_index(cells):
            cause = f"column {place + 1}, {shown(header.cells[place])}, has numbers of unknown meaning"
            raise ProblemError(cause, f'delete it, call it "note", or {_name_them(kind)}')
    return roles


def _by_position(body: list[Row], kind: Kind | None) -> dict[str, int]:
    needs = NEEDS[kind or "path"]
    columns = _columns(body)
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
