"""A chart's two files: the picture and the table."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING

from fourbar import InputError
from optimiser.charts.cells import Chart, header, rows
from optimiser.plot.image_files import figure_bytes, picture_format
from optimiser.storage.atomic import explaining_failure
from optimiser.storage.csv_text import csv_bytes
from optimiser.storage.outputs import check_outputs, is_foreign, write_outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PICTURES = (".png", ".svg", ".pdf")


def chart_paths(family: str, out: Path | None, force: bool) -> tuple[Path, Path]:
    """The picture and the table. `out` names either of them, or their folder.

    Names that we choose step round other people's files; a name that was given is refused instead.
    """
    with explaining_failure(out or family):
        folder = out or Path()
        if folder.is_dir() or not folder.suffix:
            stems = (family if count == 1 else f"{family}-{count}" for count in itertools.count(1))
            pairs = ((folder / f"{stem}.png", folder / f"{stem}.csv") for stem in stems)
            picture, table = next(pair for pair in pairs if force or not any(map(is_foreign, pair)))
        elif folder.suffix.lower() == ".csv":
            picture, table = folder.with_suffix(".png"), folder
        elif folder.suffix.lower() in _PICTURES:
            picture, table = folder, folder.with_suffix(".csv")
        else:
            raise InputError(
                f"cannot write a chart to {out}; end the name in .png, .svg, .pdf or .csv, or give a folder"
            )
    check_outputs(picture, table, force=force)
    return picture, table


def save_chart(chart: Chart, figure: "Figure", picture: Path, table: Path, force: bool) -> None:
    """Write both files or neither."""
    data = csv_bytes(header(chart), (["" if field is None else field for field in row] for row in rows(chart)))
    write_outputs({picture: figure_bytes(figure, picture_format(picture)), table: data}, force=force)
