"""Writing an export, a plot or a chart without losing a user's file.

Each folder keeps a hidden record of what we wrote there, so the files themselves need no mark and every format is
treated alike. The record is only added to, and before the file is written: a crash, or another command at work in the
same folder, cannot make a file of ours look foreign.
"""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from optimiser.results.errors import ResultError
from optimiser.storage import names
from optimiser.storage.atomic import check_writable, explaining_failure, explaining_lock, replace_together
from optimiser.storage.loading import looks_like_result
from optimiser.storage.ownership import digest, not_ours

RECORD = ".fourbar-checksums"


def check_outputs(*paths: str | os.PathLike[str] | None, force: bool) -> None:
    """Raise ResultError unless all can be written. Call it before slow work. None is an output that is not wanted."""
    targets = set()
    for path in map(Path, filter(None, paths)):
        with explaining_failure(path):
            if _is_stream(path):
                continue
            if (target := _real(path)) in targets:
                raise ResultError(f"{path} is named for two outputs; give each its own name")
            targets.add(target)
            # A name that the result does not use yet is kept free for the next solve. Many disks ignore case.
            if target.name.lower() in names.ALL and looks_like_result(target.with_name(names.RESULT)):
                raise ResultError(
                    f"will not write {path}, even with --force: that name belongs to a result; choose another"
                )
            if not force and is_foreign(path):
                raise not_ours(str(path))
            check_writable(target)


def refuse_same_file(read: str | os.PathLike[str], *written: str | os.PathLike[str] | None) -> None:
    for path in filter(None, written):
        if os.path.isfile(read) and os.path.exists(path) and os.path.samefile(read, path):
            raise ResultError(
                f"will not replace {path}, even with --force: it is the file that is read; choose another name"
            )


def write_outputs(files: Mapping[Path, bytes], *, force: bool) -> None:
    """Write all or none, and their folders if need be. Raises ResultError with any old file intact."""
    check_outputs(*files, force=force)  # again, as the user may have saved one meanwhile
    regular = {}
    with explaining_failure(" and ".join(map(str, files))):
        for path, data in files.items():
            if _is_stream(path):
                path.write_bytes(data)
                continue
            target = _real(path)
            target.parent.mkdir(parents=True, exist_ok=True)
            # A record that is another user's costs no more than a --force next time.
            with suppress(PermissionError), open(target.with_name(RECORD), "ab") as record:
                record.write(_entry(target, data))
            regular[target] = data
        replace_together(regular)


def is_foreign(path: Path) -> bool:
    """Whether the file holds anything but what we wrote under that name. An empty one holds nothing to lose."""
    if not path.is_file():
        return False
    target = _real(path)
    with explaining_lock(path):
        data = target.read_bytes()
    with suppress(OSError):
        if _entry(target, data) in target.with_name(RECORD).read_bytes():
            return False
    return bool(data)


def _entry(target: Path, data: bytes) -> bytes:
    return os.fsencode(f"{digest(data)}  {target.name.lower()}\n")


def _real(path: Path) -> Path:
    """A link stays a link, and it is the file at its end that is judged and replaced."""
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    return path.is_fifo() or path.is_char_device()
