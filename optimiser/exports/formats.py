"""Choosing the format from a file's name, and writing it without harm to anything else."""

import os
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

from fourbar import Dwell, InputError
from optimiser.analysis.existing_stroke import own_design
from optimiser.exports.animation import gif_bytes
from optimiser.exports.interchange import left_out, path_bytes, pylinkage_bytes, toml_bytes
from optimiser.exports.paper import lay_out, read_scale
from optimiser.exports.parts import Kit, make_kit
from optimiser.exports.pdf import pdf_bytes
from optimiser.exports.sizes import Asked, Length
from optimiser.exports.solid_files import solid_file
from optimiser.exports.subject import Subject, subject_of
from optimiser.exports.svg import svg_bytes
from optimiser.results.design import Design
from optimiser.results.errors import ResultError
from optimiser.storage import names
from optimiser.storage.atomic import write_atomically
from optimiser.storage.loading import read_document
from problems import Problem
from problems.files import read_table

_SIZES = ("link width", "hole", "pin", "thickness", "gap")
_SOLIDS = (".3mf", ".stl", ".step", ".stp")
_PLAIN_WRITERS = {".gif": gif_bytes, ".csv": path_bytes, ".toml": toml_bytes, ".json": pylinkage_bytes}
_OPTIONS: dict[str, tuple[str, ...]] = {  # that each suffix takes
    **dict.fromkeys((".dxf", *_SOLIDS), (*_SIZES, "parts only")),
    **dict.fromkeys((".svg", ".pdf"), (*_SIZES, "scale")),
    **dict.fromkeys(_PLAIN_WRITERS, ()),
}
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
    solids out flat to print, and leaves all but outlines and holes out of a DXF, which is then in millimetres or inches.
    Raises InputError, with any old file intact. It never replaces a result's own file or a problem file.
    """
    if isinstance(design, Problem):
        problem = design
        design = own_design(problem)
    subject, suffix = subject_of(design, problem), Path(path).suffix.lower()
    asked = Asked(link_width, hole, pin, thickness, gap)
    check_target(path, asked, scale, parts_only)
    if suffix in _PLAIN_WRITERS:
        write_atomically(path, _PLAIN_WRITERS[suffix](subject))
        return left_out(subject, suffix)
    kit = make_kit(subject.mechanism, subject.unit, asked, subject.clearance or 0.0)
    data, warnings = _from_parts(subject, kit, suffix, scale, parts_only)
    write_atomically(path, data)
    return (*kit.warnings, *subject.too_loose(kit.sizes.slack), *warnings)


def check_target(path: str | os.PathLike[str], asked: Asked, scale: float | str | None, parts_only: bool) -> None:
    """Raises InputError unless `path` names a format that takes these options, and may be written."""
    if (suffix := Path(path).suffix.lower()) not in _OPTIONS:
        raise InputError(f"cannot tell the format from the name {path}; end it in one of {', '.join(_OPTIONS)}")
    given = dict(zip(_SIZES, astuple(asked), strict=True)) | {"scale": scale, "parts only": parts_only or None}
    for option in (option for option, value in given.items() if value is not None and option not in _OPTIONS[suffix]):
        takers = " or ".join(other for other, options in _OPTIONS.items() if option in options)
        raise InputError(f"a {suffix} file has no use for the {option} option; leave it out, or export to {takers}")
    _refuse_to_replace(Path(path))


def _from_parts(
    subject: Subject, kit: Kit, suffix: str, scale: float | str | None, parts_only: bool
) -> tuple[bytes, Sequence[str]]:
    if suffix in _SOLIDS:
        return solid_file(subject, kit, suffix, parts_only)
    if suffix == ".dxf":
        from optimiser.exports.dxf import cutting_unit, dxf_bytes  # ezdxf is slow to load.

        unit = cutting_unit(subject.unit) if parts_only else subject.unit
        converted = f"The file is in {unit}, not {subject.unit}, as cutting services expect: tell them so."
        return dxf_bytes(subject, kit, parts_only), [converted] * (unit != subject.unit)
    sheet = lay_out(subject, kit, read_scale(1 if scale is None else scale))
    return (svg_bytes if suffix == ".svg" else pdf_bytes)(sheet), sheet.warnings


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
