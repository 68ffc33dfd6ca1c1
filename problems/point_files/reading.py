"""From a file of any kind to the keys of [path], [poses] or [function]."""

from pathlib import Path
from typing import Any

from problems import capacity
from problems.decoding import decoded
from problems.errors import ProblemError
from problems.file_kinds import DXF, SVG, TABLE, kind_of
from problems.files import read_bytes
from problems.point_files.as_read import AsRead, PointFile
from problems.point_files.dxf import read_dxf
from problems.point_files.headings import Kind
from problems.point_files.outlines import is_straight, outline
from problems.point_files.svg import read_svg
from problems.point_files.tables import read_table

POINT_FILES = (TABLE, DXF, SVG)


def read_point_file(path: Path, unit: str, kind: Kind, slide: str | None = None) -> PointFile:
    """The keys of the table `kind`, with lengths in `unit` and angles in degrees. Raises `ProblemError`.

    `slide` is "input" or "output", if that of a function is known to be one.
    """
    try:
        data = read_bytes(path, capacity.DRAWING_BYTES)
        form = kind_of(data, path.suffix).name
        if form not in (*POINT_FILES, "", "YAML"):  # A title may look like a problem's key, or like YAML.
            raise ProblemError(
                f"this is {form}, not a file of points", "save the points as CSV, or a path as DXF or SVG"
            )
        return _read(data, form if form in POINT_FILES else TABLE, unit, kind, slide)[2]
    except ProblemError as error:  # The error's own `file` is for the problem that names this one.
        raise ProblemError(f"{path}: {error.cause}", error.remedy) from None


def problem_of_points(data: bytes, form: str) -> dict[str, Any]:
    """The problem that a file sets by itself. `form` is one of `POINT_FILES`."""
    kind, unit, keys = _read(data, form, None, None)
    if kind == "path" and is_straight(keys["points"]):  # Its author wants the line between the points too.
        keys["follow"] = "curve"
    return {"unit": unit, kind: keys} if unit else {kind: keys}


def _read(
    data: bytes, form: str, unit: str | None, kind: Kind | None, slide: str | None = None
) -> tuple[Kind, str | None, PointFile]:
    """The file settles `unit` and `kind` where they are None."""
    most = capacity.FILE_BYTES if form == TABLE else capacity.DRAWING_BYTES
    if len(data) > most:
        remedy = f"{form} may have up to {most // 1_000_000} MB, so save the points or the curve alone"
        raise ProblemError("the file is too large", remedy)
    if form == TABLE:
        return read_table(decoded(data), unit, kind, slide)
    if kind not in (None, "path"):
        raise ProblemError(f"this is {form}, which can give only a path", f"give the {kind} as CSV")
    drawing = read_dxf(data) if form == DXF else read_svg(data)
    unit = unit or drawing.unit
    stated = drawing.stated or drawing.unit
    return "path", unit, PointFile(outline(drawing, unit), AsRead({"length": [stated] if stated else []}))
