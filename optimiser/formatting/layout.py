"""Tables and paragraphs for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence

from optimiser.formatting.words import plain_text

_WIDTH = 100
_GAP = "  "


def table(rows: Sequence[Sequence[str]], left: int = 1, indent: str = _GAP) -> list[str]:
    """The first `left` columns are set to the left, and the others to the right. An empty row is a blank line."""
    widths = _widths(rows)
    padded = ([(str.ljust if n < left else str.rjust)(cell, widths[n]) for n, cell in enumerate(row)] for row in rows)
    return [(indent + _GAP.join(row)).rstrip() for row in padded]


def table_in_blocks(rows: Sequence[Sequence[str]], width: int) -> list[str]:
    """As many blocks of columns as `width` calls for, each with the first column as its labels."""
    widths = _widths(rows)
    blocks = [[0]]
    for column in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[each] + len(_GAP) for each in blocks[-1]) + widths[column] > width:
            blocks.append([0])
        blocks[-1].append(column)
    lines = []
    for block in blocks:
        cells = ([row[column] for column in block if row] for row in rows)
        lines += ["", *table([row for row in cells if any(row) or not row], indent="")]
    return lines[1:]


def sentence(text: str) -> list[str]:
    """Indented and wrapped."""
    return textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def paragraphs(groups: Iterable[Sequence[str]]) -> str:
    """Groups of lines, which may hold a user's text, with a blank line between. Empty groups are left out."""
    return "\n\n".join("\n".join(map(plain_text, lines)) for lines in groups if lines)


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*filter(None, rows), strict=True)]
