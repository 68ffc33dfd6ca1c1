"""Choosing the format from a file's name, and writing it without harm to anything else."""

import os
from pathlib import Path

from fourbar import InputError
from optimiser.analysis.existing_stroke import own_design
from optimiser.analysis.targets import has_tracer
from optimiser.exports.animation import gif_bytes
from optimiser.exports.interchange import path_bytes, pylinkage_bytes, toml_bytes
from optimiser.exports.paper import lay_out, read_scale
from optimiser.exports.parts import make_kit
from optimiser.exports.pdf import pdf_bytes
from optimiser.exports.subject import Subject
from optimiser.exports.svg import svg_bytes
from optimiser.results.design import Design
from optimiser.results.errors import ResultError
from optimiser.storage import names
from optimiser.storage.atomic import write_atomically
from optimiser.storage.loading import read_document
from problems import Problem
from problems.files import read_table

# Each suffix, with the options that it takes.
_OPTIONS = {
    ".dxf": ("link width", "hole", "parts only"),
    ".svg": ("link width", "hole", "scale"),
    ".pdf": ("link width", "hole", "scale"),
    ".gif": (),
    ".csv": (),
    ".toml": (),
    ".json": (),
}
_PLAIN_WRITERS = {".gif": gif_bytes, ".csv": path_bytes, ".toml": toml_bytes, ".json": pylinkage_bytes}
_EXPORTED = (b"# Design ", b"# The existing linkage: ")  # how a [linkage] file of ours begins
_ONLY_IN_PROBLEMS = {"targets", "objectives", "space", "search"}
_GOALS = {"line", "path", "poses", "function"}
_LIMITS = {"deviation", "angle_deviation"}


def export(
    design: Design | Problem,
    path: str | os.PathLike[str],
    problem: Problem | None = None,
    *,
    link_width: float | str | None = None,
    hole: float | str | None = None,
    scale: float | str | None = None,
    parts_only: bool = False,
) -> tuple[str, ...]:
    """Write one design to `path`, and return any warnings about it, as sentences.

    The suffix names the format: .dxf (assembly and parts to cut), .svg or .pdf (a dimensioned drawing), .gif (an
    animation), .csv (the path), .toml (a [linkage] file) or .json (for pylinkage). Give the `problem`
    (`front.problem`) to carry over its name, regions, tolerance and load. A `Problem` in place of the design
    gives its [linkage], over the stroke that it asks for.

    `link_width` and `hole` (a diameter) are in the design's unit, or text with a unit, such as "1/4 in". `scale` is
    that of a drawing, such as "1:5"; by default 1:1. `parts_only` leaves all but outlines and holes out of a DXF,
    which is then in millimetres or inches.
    Raises InputError, with any old file intact. It never replaces a result's own file or a problem file.
    """
    if isinstance(design, Problem):
        problem = design
        design = own_design(problem)
    subject, suffix = Subject(design, problem), Path(path).suffix.lower()
    if suffix not in _OPTIONS:
        raise InputError(f"cannot tell the format from the name {path}; end it in one of {', '.join(_OPTIONS)}")
    given = {"link width": link_width, "hole": hole, "scale": scale, "parts only": parts_only or None}
    for option in (option for option, value in given.items() if value is not None and option not in _OPTIONS[suffix]):
        takers = " or ".join(other for other, options in _OPTIONS.items() if option in options)
        raise InputError(f"a {suffix} file has no use for the {option} option; leave it out, or export to {takers}")
    _refuse_to_replace(Path(path))
    if suffix in _PLAIN_WRITERS:
        write_atomically(path, _PLAIN_WRITERS[suffix](subject))
        return ()
    kit = make_kit(design.linkage, design.unit, link_width, hole, has_tracer(design.goal))
    if suffix == ".dxf":
        from optimiser.exports.dxf import cutting_unit, dxf_bytes  # ezdxf is slow to load.

        write_atomically(path, dxf_bytes(subject, kit, parts_only))
        if parts_only and (unit := cutting_unit(design.unit)) != design.unit:
            return (
                *kit.warnings,
                f"The file is in {unit}, not {design.unit}, as cutting services expect: tell them so.",
            )
        return kit.warnings
    sheet = lay_out(subject, kit, read_scale(1 if scale is None else scale))
    write_atomically(path, (svg_bytes if suffix == ".svg" else pdf_bytes)(sheet))
    return kit.warnings + sheet.warnings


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
