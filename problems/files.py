"""From a TOML or JSON file to plain data."""

import difflib
import json
import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from problems import capacity
from problems.bundled import example_names
from problems.decoding import decoded
from problems.errors import ProblemError, shown

_SUFFIXES = (".toml", ".json", ".txt", ".csv", ".tsv", ".dxf", ".svg")
# Strings and comments, which a scan for syntax steps over. One that is never closed runs to the end.
_TEXT = (
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:\\[^\n]|[^"\\\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+"
)
# What people type that TOML forbids, and that can mean only one thing.
_LOOSE = (
    _TEXT
    + r"|(?P<key>(?<![^\n{,\[])[ \t]*+[A-Za-z][\w-]*+(?:[ \t]++[A-Za-z][\w-]*+)++(?=[ \t]*+=))"
    + r"|(?<==)[ \t]*+(?P<number>[-+−±]?[.,]?\d(?:[^\n,#\"'{}\[\]=]|,(?=\d))*+)(?=[\n,#}]|\Z)"
    + r"|(?<=[\[,])[ \t]*+(?P<item>[-+−]?\.?\d[\d.]*+[ \t]*+[^\W\d_]*+)(?=[ \t]*+[,\]])"
)
_SPACES = _TEXT + r"|(?P<space>[\u00a0\u2000-\u200b\u202f\u3000\ufeff])"
# Comments and a comma after a last item, which editors allow in JSON.
_JSON_EXTRAS = r'"(?:\\.|[^"\\])*+"?|(?P<extra>//[^\n]*+|/\*.*?(?:\*/|\Z)|,(?=\s*+[\]}]))'


def read_table(path: str | os.PathLike[str]) -> object:
    return parse_table(read_bytes(Path(path)))


def parse_table(data: bytes) -> object:
    """What a file holds. JSON is told from TOML by its opening brace, whatever the file is called."""
    if len(data) > capacity.FILE_BYTES:
        remedy = f"a problem file may have up to {capacity.FILE_BYTES // 1_000_000} MB, so check that this is one"
        raise ProblemError("the file is too large", remedy)
    text = decoded(data)
    if fenced := re.fullmatch(r"(\s*+)```\w*+(\n.*\n)```\s*+", text, flags=re.DOTALL):  # as copied from a page
        text = fenced[1] + fenced[2]
    is_json = re.match(r"(?:\s|//.*+|/\*(?s:.*?)\*/)*+(\{|\[\s*+[{\]\d])", text)
    if is_json:
        text = re.sub(_JSON_EXTRAS, _blanked, text, flags=re.DOTALL)
    _check_nesting(text)
    try:
        table = _parse_json(text) if is_json else _parse_toml(text)
    except ProblemError:
        raise
    except ValueError:  # Python refuses to convert thousands of digits.
        raise ProblemError("a number has too many digits", "shorten it") from None
    if table == {}:
        raise ProblemError("the file is empty", "write stroke = 100 under [targets], or start from `fourbar example`")
    return table


def read_bytes(path: Path, most: int = capacity.FILE_BYTES) -> bytes:
    """No more than it takes to show that the file is too large."""
    try:
        if path.is_dir():
            raise ProblemError("this is a folder", "name a TOML or JSON file")
        with path.open("rb") as file:
            return file.read(most + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise ProblemError("no such file", _instead_of(path)) from None
    except (OSError, ValueError) as error:
        cause = f"the file cannot be read ({getattr(error, 'strerror', None) or error})"
        raise ProblemError(cause, "check its path and its permissions") from None


def _instead_of(missing: Path) -> str:
    with suppress(OSError):
        files = [name for name in os.listdir(missing.parent) if name.lower().endswith(_SUFFIXES)]
        for name in difflib.get_close_matches(missing.name, files, n=1, cutoff=0.7):
            return f'did you mean "{missing.with_name(name)}"?'
    if missing.stem in example_names():
        return f"to start from the bundled example, run `fourbar example {missing.stem} > {missing.stem}.toml`"
    return "check the path"


def _check_nesting(text: str) -> None:
    syntax = re.sub(_TEXT, lambda found: "x" + "\n" * found[0].count("\n"), text, flags=re.DOTALL)
    depth = dots = 0
    for found in re.finditer(r"[\[\]{}.,=\n]", syntax):
        depth += (found[0] in "[{") - (found[0] in "]}")
        dots = dots + 1 if found[0] == "." else 0  # A dotted key nests too.
        if max(depth, dots) > capacity.NESTING:
            line = syntax.count("\n", 0, found.start()) + 1
            cause = f"line {line} is nested more than {capacity.NESTING} deep"
            raise ProblemError(cause, "check its brackets and dots")


def _blanked(found: re.Match[str]) -> str:
    return re.sub(".", " ", found[0]) if found["extra"] else found[0]


def _parse_json(text: str) -> object:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        remedy = "check its double quotes, commas and brackets"
        if re.search(r":\s*-?\d+,\d", line):
            remedy = "write a decimal point, not a decimal comma"
        cause = f"broken JSON on line {error.lineno}, column {error.colno} ({error.msg})"
        raise ProblemError(cause, remedy) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = {}
    for key, value in pairs:
        if key in table:
            raise ProblemError("given twice", "keep one", key[:60])
        table[key] = value
    return table


def _parse_toml(text: str) -> dict[str, Any]:
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    spaced = re.sub(_SPACES, lambda found: " " if found["space"] else found[0], text, flags=re.DOTALL)
    try:
        return tomllib.loads(re.sub(_LOOSE, _tightened, spaced, flags=re.DOTALL))
    except tomllib.TOMLDecodeError as error:
        reason, _, place = str(error).rpartition(" (at ")
        lines = text.rstrip().split("\n")
        found = re.search(r"line (\d+)", place)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()[:500]
        cause = f"broken TOML on line {number} ({reason[:1].lower()}{reason[1:80]}): {shown(line)[1:-1]}"
        raise ProblemError(cause, _toml_remedy(line, reason)) from None


def _tightened(found: re.Match[str]) -> str:
    """A key with spaces gets underscores; a number with a unit or a decimal comma gets quotes."""
    if found["key"]:
        return "_".join(found["key"].split())
    value = found["number"] or found["item"]
    if not value or (found["item"] and re.fullmatch(r"0\d+\D*", value)):  # the tail of a decimal comma, perhaps
        return found[0]
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(f"key = {value}")
        return found[0]
    return f"'{value.strip()}'"


def _toml_remedy(line: str, reason: str) -> str:
    if "twice" in reason or "overwrite" in reason or "Duplicate" in reason:
        return "give each key and each [table] once"
    if re.search(r"[\u2018-\u201e]", line):
        return 'use straight quotes, "like these"'
    if re.search(r"\d,0\d|\d,\d.*;", line):
        return "inside brackets, write a decimal point, not a decimal comma, and put commas between the numbers"
    if "\\" in line:
        return "put text that has a backslash in 'single quotes'"
    if "Unclosed" in reason:
        return "check for a missing comma or closing bracket, on this line or the one before"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        return "write true and false in lower case"
    if re.search(r"=[\s\[]*(?i:[-+]?(nan|inf|infinity))\b", line):
        return "give a finite number"
    if re.search(r"=[\s\[]*[^\W\d]", line):
        return 'put words in "quotes"'
    return 'write key = value, with text in "quotes", every bracket closed, and # before a comment'
