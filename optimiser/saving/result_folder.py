"""Writing a front to a folder: all of its designs or none, and only then its pictures, which may fail."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from pathlib import Path

from optimiser.results import columns
from optimiser.results.front import Front
from optimiser.storage import names
from optimiser.storage.atomic import STAGED, explaining_failure, replace_together
from optimiser.storage.csv_text import csv_bytes
from optimiser.storage.loading import holds_designs
from optimiser.storage.ownership import Sealer, our_files, refuse_clashes
from optimiser.storage.result_json import to_document

_ABANDONED_AFTER = 3600  # seconds; a younger staged file may belong to a save in progress
_log = logging.getLogger("optimiser")


def save(front: Front, folder: Path, helper: Executor | None = None, force: bool = False) -> tuple[Path, ...]:
    """Replace the result in `folder`; but a front without designs goes beside one that has them.

    A `helper` paints the picture while the designs and the report are written.
    """
    beside = not front.designs and holds_designs(folder)
    painters = {} if beside else _painters(front)
    begun = {names.PICTURE: helper.submit(_picture, front)} if helper and names.PICTURE in painters else {}
    result, tables = names.MISSES_RESULT if beside else names.RESULT, _tables(front)
    sealer = Sealer(to_document(front))
    # The result comes last: until it is in place, the folder's result is the earlier one, whole.
    files = tables | {result: sealer.sealed(tables)}
    with explaining_failure(folder):
        ours = our_files(folder)
        refuse_clashes(folder, [*files, *painters], ours, force)
        outdated = (ours & {names.MISSES} if beside else ours) - set(files)
        folder.mkdir(parents=True, exist_ok=True)
        replace_together({folder / name: data for name, data in files.items()}, [folder / name for name in outdated])
    pictures: dict[str, bytes] = {}
    for name, paint in painters.items():
        try:
            new = {name: begun[name].result() if name in begun and not begun[name].exception() else paint(front)}
            listing = sealer.sealed(tables | pictures | new)
            replace_together({folder / name: new[name], folder / result: listing})
            pictures |= new
        except Exception as error:
            _log.warning("the designs are saved, but %s is not (%s: %s).", folder / name, type(error).__name__, error)
    _sweep_up(folder)
    return tuple(folder / name for name in (*tables, *pictures, result))


def _tables(front: Front) -> dict[str, bytes]:
    groups = {
        names.RECOMMENDED: (front.recommendation,) if front.recommendation else (),
        names.FRONT: front.designs,
        names.ALTERNATIVES: front.alternatives,
        names.MISSES: front.misses,
    }
    return {name: csv_bytes(*columns.table(designs, front.problem)) for name, designs in groups.items() if designs}


def _painters(front: Front) -> dict[str, Callable[[Front], bytes]]:
    return {names.REPORT: _report} | ({names.PICTURE: _picture} if front.designs else {})


def _report(front: Front) -> bytes:
    from optimiser.report import render_report

    return render_report(front).encode("utf-8", "replace")


def _picture(front: Front) -> bytes:
    from optimiser.plot import front_png

    return front_png(front)


def _sweep_up(folder: Path) -> None:
    """Remove what a killed save left staged."""
    for path in folder.glob(STAGED):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                path.unlink()
