"""Writing a front to a folder: all of its files, or none."""

import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from optimiser.results import columns
from optimiser.results.design import Design
from optimiser.results.front import Front
from optimiser.storage import names
from optimiser.storage.atomic import STAGED, explaining_failure, replace_together
from optimiser.storage.csv_text import csv_bytes
from optimiser.storage.loading import holds_designs
from optimiser.storage.ownership import our_files, refuse_clashes, sealed
from optimiser.storage.result_json import to_document

_ABANDONED_AFTER = 3600  # seconds; a younger staged file may belong to a save in progress


def save(front: Front, folder: Path) -> tuple[Path, ...]:
    """Replace the result in `folder`; but a front without designs goes beside one that has them."""
    beside = not front.designs and holds_designs(folder)
    files = _tables(front) if beside else _tables(front) | _pictures(front)
    # The result comes last: until it is in place, the folder's result is the earlier one, whole.
    files[names.MISSES_RESULT if beside else names.RESULT] = sealed(to_document(front), files)
    with explaining_failure(folder):
        ours = our_files(folder)
        refuse_clashes(folder, files, ours)
        outdated = (ours & {names.MISSES} if beside else ours) - set(files)
        folder.mkdir(parents=True, exist_ok=True)
        replace_together({folder / name: data for name, data in files.items()}, [folder / name for name in outdated])
    _sweep_up(folder)
    return tuple(folder / name for name in files)


def _tables(front: Front) -> dict[str, bytes]:
    groups = {
        names.RECOMMENDED: (front.recommendation,) if front.recommendation else (),
        names.FRONT: front.designs,
        names.ALTERNATIVES: front.alternatives,
        names.MISSES: front.misses,
    }
    return {name: _table(designs, list(front.problem.measures)) for name, designs in groups.items() if designs}


def _table(designs: Sequence[Design], measures: Sequence[str]) -> bytes:
    return csv_bytes(columns.header(measures), (columns.row(design, measures) for design in designs))


def _pictures(front: Front) -> dict[str, bytes]:
    from optimiser.plot import front_png
    from optimiser.report import render_report

    report = {names.REPORT: render_report(front).encode("utf-8", "replace")}
    return report | {names.PICTURE: front_png(front)} if front.designs else report


def _sweep_up(folder: Path) -> None:
    """Remove what a killed save left staged."""
    for path in folder.glob(STAGED):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                path.unlink()
