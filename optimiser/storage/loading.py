"""Reading a saved result."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from optimiser.results.errors import ResultError
from optimiser.results.front import Front
from optimiser.storage import names
from optimiser.storage.result_json import FORMAT, VERSION, from_document

LARGEST_FILE = 500_000_000  # bytes; a design takes about 1,200
_REMEDY = "restore it from a copy, or solve again"


def load(path: str | os.PathLike[str]) -> Front:
    """The front saved in a folder, or in its `result.json`. Raises ResultError if there is none to be read.

    A pipeline's own measures come back with their figures, but without their functions.
    """
    file = Path(path, names.RESULT) if os.path.isdir(path) else Path(path)
    document = read_document(file)
    try:
        return from_document(document)
    except ValueError as error:
        raise ResultError(f"{file} is damaged ({error}); {_REMEDY}") from error


def read_document(file: Path) -> dict[str, Any]:
    """The JSON of a result whose format and version can be read. Nothing else about it is checked."""
    give = f"give the folder that `fourbar solve` wrote, or its {names.RESULT}"
    try:
        if not file.is_file():
            raise ResultError(f"there is no result at {file}; {give}")
        if file.stat().st_size > LARGEST_FILE:
            raise ResultError(f"{file} is over {LARGEST_FILE // 10**6} MB, too large to be a result; {give}")
        data = file.read_bytes()
    except OSError as error:
        raise ResultError(f"cannot read {file}: {(error.strerror or str(error)).lower()}; {give}") from error
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        if file.suffix.lower() != ".json":
            raise ResultError(f"{file} is not a result; {give}") from error
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise ResultError(f"{file} is damaged (broken JSON{where}); {_REMEDY}") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ResultError(f"{file} is not a result; {give}")
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise ResultError(f"{file} is damaged (it has no valid format_version); {_REMEDY}")
    if version > VERSION:
        raise ResultError(
            f"{file} has format version {version}, which is newer than the version {VERSION} that this "
            "fourbar-optimiser reads; upgrade fourbar-optimiser"
        )
    return document


def holds_designs(folder: Path) -> bool:
    try:
        return bool(read_document(folder / names.RESULT).get("designs"))
    except ResultError:
        return False


def looks_like_result(file: str | os.PathLike[str]) -> bool:
    """By a glance at its start, in whatever encoding."""
    with suppress(OSError):
        if os.path.isfile(file):
            with open(file, "rb") as opened:
                return b'"format_version"' in opened.read(4096).replace(b"\0", b"")
    return False
