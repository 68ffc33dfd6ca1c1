"""Choosing the format from a file's name, and writing it without harm to anything else."""

import os
from pathlib import Path

from fourbar import Dwell, InputError
from optimiser.analysis.existing_stroke import own_design
from optimiser.exports.animation import gif_bytes
from optimiser.exports.linkage_file import toml_bytes
from optimiser.exports.options import Length, Options
from optimiser.exports.path_table import path_bytes
from optimiser.exports.pylinkage_file import left_out, pylinkage_bytes
from optimiser.exports.subject import subject_of
from optimiser.results.design import Design
from optimiser.results.errors import ResultError
from optimiser.storage import names
from optimiser.storage.atomic import write_atomically
from optimiser.storage.loading import read_document
from problems import Problem
from problems.files import read_table

_PLAIN_WRITERS = {".gif": gif_bytes, ".csv": path_bytes, ".toml": toml_bytes, ".json": pylinkage_bytes}
_EXPORTED = (b"# Design ", b"# The existing linkage: ", b"# A six-bar ")  # how a [linkage] file of ours begins
_ONLY_IN_PROBLEMS = {"targets", "objectives", "space", "search"}
_GOALS = {"line", "path", "poses", "function"}
_LIMITS = {"deviation", "angle_deviation"}


def export(
    design: Design | Dwell | Problem,
    path: str | os.PathLike[str],
    problem: Problem | None = None,
    *,
    link_width: Length = None,
    hole: Length = None,
    scale: float | str | None = None,
    parts_only: bool = False,
    pin: Length = None,
    thickness: Length = None,
    gap: Length = None,
) -> tuple[str, ...]:
    """Write one design, or a dwell six-bar, to `path`, and return any warnings about it, as sentences.

    The suffix names the format: .dxf (assembly and parts to cut), .3mf, .stl or .step (solids), .svg or .pdf (a
    dimensioned drawing), .gif (an animation), .csv (the path), .toml (a [linkage] file) or .json (for pylinkage). Give
    the `problem` (`front.problem`) to carry over its name, regions, tolerance, clearance and load, and a dwell's unit.
    A `Problem` in place of the design gives its [linkage], over the stroke that it asks for.

    `link_width`, `hole` and `pin` (diameters), `thickness` and the `gap` between layers are in the design's unit, or
    text with a unit, such as "1/4 in". `scale` is that of a drawing, such as "1:5"; by default 1:1. `parts_only` lays
    solids out flat to print, and leaves all but outlines and holes out of a DXF, which is then in millimetres or
    inches. Raises InputError, with any old file intact. It never replaces a result's own file or a problem file.
    """
    if isinstance(design, Problem):
        problem = design
        design = own_design(problem)
    subject, options = subject_of(design, problem), Options(link_width, hole, pin, thickness, gap, scale, parts_only)
    suffix = options.suffix_for(path)
    _refuse_to_replace(Path(path))
    if suffix in _PLAIN_WRITERS:
        data, warnings = _PLAIN_WRITERS[suffix](subject), left_out(subject) if suffix == ".json" else []
    else:
        from optimiser.exports.kit_files import kit_file  # The geometry libraries load only for parts.

        data, warnings = kit_file(subject, suffix, options)
    write_atomically(path, data)
    return (*subject.warnings, *warnings)


def _refuse_to_replace(path: Path) -> None:
    target = Path(os.path.realpath(path))
    # Many disks ignore case. A name that the result does not use yet is kept free for the next solve.
    reserved = target.name.lower() in names.ALL and _is_result(target.with_name(names.RESULT))
    if reserved or _is_result(target):
        raise ResultError(f"will not write {path}: that name belongs to a result; choose another")
    if _is_problem(target):
        raise ResultError(f"will not replace {path}: it is a problem file; choose another name")


def _is_problem(path: Path) -> bool:
    try:
        table = read_table(path) if path.suffix.lower() in (".toml", ".json") and os.path.isfile(path) else None
    except InputError:
        return False
    if not isinstance(table, dict):
        return False
    asked = {key.lower(): value for key, value in table.items() if key.lower() in _ONLY_IN_PROBLEMS | _GOALS}
    # An earlier export has what it follows and the limit that its allowance is for, and nothing else of a problem's.
    if path.read_bytes().startswith(_EXPORTED):
        only_limit = isinstance(targets := asked.get("targets"), dict) and targets.keys() <= _LIMITS
        return bool(asked.keys() - _GOALS - ({"targets"} if only_limit else set()))
    return bool(asked.keys() - _GOALS if "fourbar_optimiser" in table else asked)


def _is_result(path: Path) -> bool:
    try:
        return path.suffix.lower() == ".json" and bool(read_document(path))
    except ResultError:
        return False
