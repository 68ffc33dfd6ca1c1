"""Writing a file so that a reader, a crash or a full disk finds the old one or the new one, never part of either."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from optimiser.results.errors import ResultError

STAGED = f".fourbar-{'[0-9a-f]' * 16}.tmp"  # matches the name of every staged file


def replace_together(files: Mapping[Path, bytes], outdated: Iterable[Path] = ()) -> None:
    """Remove `outdated` and put `files` in place, in order. If any step fails, the earlier ones are undone.

    Everything, a copy of each old file included, is on the disk before the first step, so no step needs space.
    """
    targets = [*outdated, *files]
    with ExitStack() as stack:
        new = {path: stack.enter_context(_staged(path, data)) for path, data in files.items()}
        old = {path: stack.enter_context(_copy(path)) for path in targets if path.exists()}
        begun = []
        try:
            for path in targets:
                begun.append(path)
                with explaining_lock(path):
                    if path in new:
                        os.replace(new[path], path)
                    else:
                        path.unlink()
        except BaseException:
            for path in reversed(begun):
                with suppress(OSError):
                    if path in old:
                        os.replace(old[path], path)
                    else:
                        path.unlink()
            raise


def check_writable(path: Path) -> None:
    """Raise OSError unless a file could be put here. Leaves nothing behind."""
    if path.is_dir():
        raise IsADirectoryError("it is a folder")
    base = next(folder for folder in path.absolute().parents if folder.is_symlink() or folder.exists())
    if not base.is_dir():
        raise NotADirectoryError(base)
    # Making the file is the only sure test of its name, so make it inside a folder that is then removed.
    with tempfile.TemporaryDirectory(prefix=".fourbar-", dir=base) as trial:
        file = Path(trial, *(part for part in path.absolute().relative_to(base).parts if part != ".."))
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(b"\n")


def check_replaceable(path: Path) -> None:
    """Locks differ by system and by disk, so the one sure test is to replace the file, with a copy of itself."""
    with _copy(path) as copy, explaining_lock(path):
        os.replace(copy, path)


@contextmanager
def _copy(path: Path) -> Iterator[Path]:
    with explaining_lock(path):
        data, status = path.read_bytes(), path.stat()
    with _staged(path, data) as copy:
        with suppress(OSError):
            os.utime(copy, ns=(status.st_atime_ns, status.st_mtime_ns))
        yield copy


@contextmanager
def _staged(target: Path, data: bytes) -> Iterator[Path]:
    """A hidden file beside `target`, with `data` safely on the disk. It is removed unless renamed."""
    ready = target.with_name(f".fourbar-{secrets.token_hex(8)}.tmp")
    try:
        with open(ready, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no old file, or no modes on this disk.
            shutil.copymode(target, ready)
        yield ready
    finally:
        with suppress(OSError):
            ready.unlink()


@contextmanager
def explaining_failure(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a ResultError."""
    try:
        yield
    except BrokenPipeError:
        raise
    except (FileExistsError, NotADirectoryError) as error:
        raise ResultError(f"cannot write {path}: a file is where a folder should be; choose another place") from error
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise ResultError(f"cannot write {path}: {reason}; put that right, or choose another place") from error


@contextmanager
def explaining_lock(path: str | os.PathLike[str]) -> Iterator[None]:
    """For a file that is there already, where a refusal most often means that a program has it open."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, PermissionError) and error.errno not in (errno.EBUSY, errno.ETXTBSY):
            raise
        raise ResultError(
            f"cannot replace {path}: it is locked or protected; close any spreadsheet or other program that has it "
            "open, or choose another place"
        ) from error
