"""What a file is, when it has failed to read as a problem or is to give points."""

import re
from contextlib import suppress
from typing import NamedTuple

from problems.decoding import decoded
from problems.errors import ProblemError

_GLANCE = 8000  # bytes or letters

_START = "start from `fourbar example`"
_WRITE = f"write what it asks for in a TOML file; {_START}"
_PASTE = f"paste the problem into a plain text file, or {_START}"
_MEASURE = "give the coordinates of its joints under [linkage], or of its line under [line], in a TOML file"
_POINTS = "give it to `fourbar solve`, or name it as the file under [path]"
_AS_CSV = f"if it holds points, save it as CSV; otherwise {_WRITE}"
_RESULT = "give it to `fourbar analyse`, its folder to `fourbar export`, or solve its problem file with --resume"
_OF_RESULT = "give the problem file to `fourbar solve`, or the result's folder to `fourbar analyse`"

_COMMENTS = r"\A(?:\s++|#.*+)*+"
_TAG = r"\A\s*+(?s:<\?.*?\?>\s*+|<!--.*?-->\s*+)*+<(?:!doctype\s++)?"
_UNIT = r"(?: ?(?:[a-z]{1,6}+\b|°))?+"
_NUMBER = rf' *+"?[-+]?\.?\d[\d.e+-]*+{_UNIT}"? *+'
_ROWS = (  # Two lines with one separator, the second with a number in a cell; or two lines of bare numbers.
    rf"^(?=.*?([,;\t|]).*+\n(?=.*\1)(?:.*\1)?{_NUMBER}(?:\1|$))"
    + rf"|^ *+(?:[-+]?\.?\d[\d.,e+-]*+{_UNIT} *+){{2,}}+\n *+[-+.\d]"
)
_PYTHON = r"^(?:import [\w.]++(?: as \w++|, .*+)?$|from [\w.]++ import |def \w++\(|print\(|#!.*python)"
_YAML = _COMMENTS + r"(?:%YAML|---\n|[\w-]++:(?: .*+)?\n)(?:\s++|#.*+)*+(?:[\w-]++:\s|- )"
# TOML or JSON, however broken. A script may quote a problem, so a [table] counts only before any long string.
_TOML_TABLE = r"""\A(?s:(?!"{3}|'{3}).)*?^[ \t]*+\[[a-z_. ]++\](?![ \t,;|]++\[)"""  # but not a row of units
_TOML_OR_JSON = _COMMENTS + r'(?:[{/`]|\[\s*+[{\[\]\d]|\Z)|^[^\n:,;#=]*+=|^[ \t]*+(?:\[[^\n,;\t]*+$|"\w++" *+:)'
_NO_BRACKETS = r"\A(?!\s*+(?:\{|\[\s*+[{\[\d]))(?!(?s:.*)[=:]\s*+[\[{])(?s:.*?)"

TABLE, DXF, SVG = "a table (CSV or the like)", "a DXF drawing", "an SVG drawing"
"""The kinds that hold points."""


class _Kind(NamedTuple):
    name: str
    remedy: str
    suffixes: str = ""
    text: str = ""
    """Found in its text, in any case."""
    magic: bytes = b""
    """Matches its first bytes."""
    needs_suffix: bool = False


# The first that fits wins. A row with no name is a problem after all, whose own message is the more precise.
_KINDS = (
    _Kind("a PDF document", _WRITE, "pdf", magic=rb"%PDF-"),
    _Kind("a spreadsheet", _AS_CSV, "xlsx xlsm xls ods", magic=rb"PK\x03\x04.*(?:xl/|opendocument\.spreadsheet)"),
    _Kind("a word processor's document", _PASTE, "docx doc odt", magic=rb"PK\x03\x04.*(?:word/|opendocument\.text)"),
    _Kind("an Office or CAD document", _WRITE, magic=rb"\xd0\xcf\x11\xe0"),
    _Kind("an archive", "unpack it, and give the problem file", "zip gz 7z tar", magic=rb"PK\x03\x04|\x1f\x8b|7z\xbc"),
    _Kind(
        "an image",
        _MEASURE,
        "png jpg jpeg gif bmp tif tiff webp heic",
        magic=rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}",
    ),
    _Kind("a DWG drawing", f"if it shows a path, save it as DXF; otherwise {_MEASURE}", "dwg", magic=rb"AC10\d\d\0"),
    _Kind(DXF, _MEASURE, "dxf", r"\A\s*+(?:999 *+\n.*+\n\s*+)*+0 *+\nSECTION *+$", rb"AutoCAD Binary DXF"),
    _Kind("a STEP model", _MEASURE, "step stp", r"\A\s*+ISO-10303-21;"),
    _Kind("an STL model", _MEASURE, "stl", r"\A\s*+solid\b.*+\s++facet "),
    _Kind("rich text (RTF)", "save it as plain text", "rtf", r"\A\{\\rtf"),
    _Kind(SVG, _MEASURE, "svg", _TAG + r"svg\b"),
    _Kind("an HTML page", f"if it is a report, {_OF_RESULT}", "html htm", _TAG + r"(?:html|head|body)\b"),
    _Kind("an XML document", _WRITE, "xml", r"\A\s*+<(?:\?xml|[\w:]++[^\n]*>\s*+<)"),
    _Kind("a saved result", _RESULT, text=r'\A\s*+\{(?s:.*)"format"\s*+:\s*+"fourbar-optimiser result"'),
    _Kind("a Jupyter notebook", f"open it in Jupyter, or {_START}", "ipynb", r'\A\s*+\{(?s:.*)"(?:cells|nbformat)":'),
    _Kind("", "", text=_TOML_TABLE),
    _Kind("a Python script", f"run it with Python, or {_START}", "py", _PYTHON),
    _Kind("a table of designs", _OF_RESULT, text=r"\A[^\n=#{]*\bground_a_x\b"),
    _Kind(
        TABLE, _POINTS, "csv tsv txt", rf"{_NO_BRACKETS}(?:{_ROWS})", needs_suffix=True
    ),  # Its title may look like a key.
    _Kind("", "", text=rf"\A(?!sep=.$)(?s:.*?)(?:{_TOML_OR_JSON})"),
    _Kind("YAML", f"write it as TOML, with key = value under each [table]; {_START}", "yaml yml", _YAML),
    _Kind(TABLE, _POINTS, "csv tsv", _ROWS),
)


def kind_of(data: bytes, suffix: str) -> _Kind:
    """By its content, or else its suffix. The name is empty for a problem, however broken, and for the unknown."""
    head, text = data[:_GLANCE], None
    named = [kind for kind in _KINDS if suffix[1:].lower() in kind.suffixes.split()]
    kinds = [kind for kind in _KINDS if kind.magic and re.match(kind.magic, head, re.DOTALL)]
    if not kinds:
        with suppress(ProblemError):
            text = decoded(data)[:_GLANCE]
    if text is not None:
        kinds = [kind for kind in _KINDS if kind.text and re.search(kind.text, text, re.MULTILINE | re.IGNORECASE)]
    return next((kind for kind in kinds + named if kind in named or not kind.needs_suffix), _Kind("", ""))
