"""From text to rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from problems import units
from problems.errors import ProblemError
from problems.point_files.headings import is_header

_SEPARATORS = ";\t| ,:"  # A tie goes to the earlier: the comma is late, as it may be a decimal one.
_SAMPLE = 200  # rows judged
_UNIT = "|".join(re.escape(name) for name in (*units.MILLIMETRES, *units.FACTORS["angle"], *units.aliases()))
_NUMBER = re.compile(rf"[-+−–]? ?[.,]?\d(?:[.,_'’/\s]?\d)*+\.?(?:e[-+]?\d++)?\s?(?:{_UNIT})?", re.IGNORECASE)
# Between spaces, a unit belongs to the cell before it.
_WORD = re.compile(rf'"([^"]*+)"|(\S++(?: (?:[(\[]\S++|(?:{_UNIT})(?!\S)))?)')
# A spreadsheet's failed formula, such as #N/A or #DIV/0!, is no comment.
_COMMENT = re.compile(r"#(?!N/?[AVDB]\b|[^\sa-z]+[!?]|[¡¿])|//|%|```")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Up to the last that is not empty."""
    is_comment: bool

    @property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def is_hashed(self) -> bool:
        """Whether it starts like `#1,0,0`: with a label, or with a mark that leaves the row out."""
        return re.fullmatch(r"#\d+", self.cells[0]) is not None and self.numbers > 1


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def rows_of(text: str) -> list[Row]:
    """Those that are not empty."""
    if stated := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        return list(_split(text[stated.end() :], stated[1]))
    return list(_split(text, max(_SEPARATORS, key=lambda separator: _sense(text, separator))))


def _sense(text: str, separator: str) -> int:
    """How many rows read as points or as a header."""
    count = 0
    with suppress(ProblemError):
        for row in islice(_split(text, separator), _SAMPLE):
            count += (row.is_hashed or not row.is_comment) and (row.numbers > 1 or is_header(row.cells))
    return count


def _split(text: str, separator: str) -> Iterator[Row]:
    lines = text.split("\n")
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=separator != " ")
    words = ([quoted or bare for quoted, bare in _WORD.findall(line)] for line in lines)
    start = 1
    try:
        for cells in words if separator == " " else reader:
            end = start if separator == " " else reader.line_num
            # A quoted cell may have several lines, but must not swallow points.
            if any(re.match(rf"[-+.,\d\s]*\d\s*{re.escape(separator)}\s*[-+.]?\d", line) for line in lines[start:end]):
                raise csv.Error
            cells = [" ".join(cell.strip("\u200b\ufeff").split()) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(start, cells, _COMMENT.match(next(filter(None, cells))) is not None)
            start = end + 1
    except csv.Error:
        raise ProblemError(f"line {start} has an unclosed quote or a very long cell", "correct it") from None
