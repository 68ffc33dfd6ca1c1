"""Which files of a result are ours to replace: those that it lists, with their contents unchanged."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from optimiser.results.errors import ResultError
from optimiser.storage import names
from optimiser.storage.atomic import STAGED, check_replaceable, check_writable, explaining_failure, explaining_lock
from optimiser.storage.loading import read_document


class Sealer:
    """A result is sealed anew as each file joins it, so the text of its designs is made only once."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._opening = json.dumps(document, indent=1, allow_nan=False).removesuffix("\n}")
        self._entries = _entries(document)

    def sealed(self, companions: Mapping[str, bytes]) -> bytes:
        """The text of the result, listing the files written with it and ending in its own checksum."""
        listing = {"files": {name: digest(data) for name, data in companions.items()}}
        closing = json.dumps({**listing, "checksum": _checksum(self._entries | _entries(listing))}, indent=1)
        return f"{self._opening},{closing.removeprefix('{')}\n".encode()


def our_files(folder: Path) -> set[str]:
    """The names of the files in `folder` that we wrote and that nobody has edited since."""
    ours = set()
    # A result that was staged but never renamed vouches for the files that a crashed save had already put in place.
    for path in (folder / names.RESULT, folder / names.MISSES_RESULT, *folder.glob(STAGED)):
        try:
            document = read_document(path)
        except ResultError:
            continue
        if path.name in names.ALL and document.pop("checksum", None) == _checksum(_entries(document)):
            ours.add(path.name)
        listed = document.get("files")
        for name in names.ALL if isinstance(listed, dict) else ():
            with suppress(OSError, KeyError):
                if (folder / name).is_file() and document["files"][name] == digest((folder / name).read_bytes()):
                    ours.add(name)
    return {name for name in ours if not (folder / name).is_symlink()}


def refuse_clashes(folder: Path, wanted: Iterable[str], ours: set[str], force: bool) -> None:
    clashes = [folder / name for name in wanted if name not in ours and os.path.lexists(folder / name)]
    for path in clashes:
        if not path.is_file():
            raise ResultError(f"cannot write {path}: it is not a file; move it away, or choose another folder")
        with explaining_lock(path):  # One that cannot be read may well be ours.
            path.open("rb").close()
    if clashes and not force:
        raise not_ours(f"{', '.join(path.name for path in clashes)} in {folder}")


def not_ours(files: str) -> ResultError:
    return ResultError(
        f"will not replace {files}: edited, or not known to be written by fourbar; "
        "choose another place, or replace it with --force (force=True in Python)"
    )


def check_folder(folder: Path, force: bool = False) -> None:
    """Raise ResultError unless any result could be saved in `folder`. Leaves nothing behind."""
    with explaining_failure(folder):
        check_writable(folder / names.RESULT)
        ours = our_files(folder)
        refuse_clashes(folder, names.ALL, ours, force)
        for name in sorted(ours):
            check_replaceable(folder / name)


def digest(data: bytes) -> str:
    """Blind to line endings, which version control may change."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()


def _entries(document: Mapping[str, Any]) -> dict[str, str]:
    return {key: f"{json.dumps(key)}: {json.dumps(value, sort_keys=True)}" for key, value in document.items()}


def _checksum(entries: Mapping[str, str]) -> str:
    """Of the document as one line of JSON, with its keys sorted."""
    return digest(f"{{{', '.join(entries[key] for key in sorted(entries))}}}".encode())
