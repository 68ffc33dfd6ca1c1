"""Choosing the format from a file's name, and writing it without harm to anything else."""

import os
from pathlib import Path

from fourbar import Dwell
from optimiser.analysis.existing_stroke import own_design
from optimiser.exports.animation import gif_bytes
from optimiser.exports.linkage_file import toml_bytes
from optimiser.exports.mujoco_file import mujoco_file
from optimiser.exports.options import Length, Names, Options
from optimiser.exports.path_table import path_bytes
from optimiser.exports.pylinkage_file import left_out, pylinkage_bytes
from optimiser.exports.report_file import html_bytes
from optimiser.exports.subject import subject_of
from optimiser.results.design import Design
from optimiser.storage.outputs import check_outputs, write_outputs
from problems import Problem

_PLAIN_WRITERS = {
    ".html": html_bytes,
    ".gif": gif_bytes,
    ".csv": path_bytes,
    ".toml": toml_bytes,
    ".json": pylinkage_bytes,
}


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
    material: str | None = None,
    joint: Names = None,
    shaft: Length = None,
    mounting: Names = None,
    bom: bool = False,
    force: bool = False,
) -> tuple[str, ...]:
    """Write one design, or a dwell six-bar, to `path`, and return any warnings about it, as sentences.

    The suffix names the format: .dxf (assembly and parts to cut), .3mf, .stl or .step (solids), .svg or .pdf (a
    dimensioned drawing), .html (its report), .gif (an animation), .csv (the path), .toml (a [linkage] file), .json
    (for pylinkage) or .xml (for MuJoCo). Give the `problem` (`front.problem`) to carry over its name, regions,
    [build], [parts] and load, and a dwell's unit.
    A `Problem` in place of the design gives its [linkage], over the stroke that it asks for.

    `link_width`, `hole`, `pin`, `thickness`, `gap`, `material`, `joint`, `shaft` and `mounting` override the keys of
    [parts], and take the same values. `scale` is that of a drawing, such as "1:5"; by default 1:1. `parts_only` lays
    what is to be made out flat to print, and leaves all but outlines and holes out of a DXF, which is then in
    millimetres or inches. With `bom`, a .csv is the bill of materials.
    Raises InputError, with any old file intact. Without `force`, it replaces only our own unedited output.
    """
    options = Options(link_width, hole, pin, thickness, gap, material, joint, shaft, mounting, scale, parts_only, bom)
    suffix = options.suffix_for(path)
    check_outputs(path, force=force)
    if isinstance(design, Problem):
        problem = design
        design = own_design(problem.unhidden)
    subject = subject_of(design, problem)
    if suffix in _PLAIN_WRITERS and not bom:
        data, warnings = _PLAIN_WRITERS[suffix](subject), left_out(subject) if suffix == ".json" else []
    elif suffix == ".xml":
        data, warnings = mujoco_file(subject)
    else:
        from optimiser.exports.kit_files import kit_file  # The geometry libraries load only for parts.

        data, warnings = kit_file(subject, suffix, options)
    write_outputs({Path(path): data}, force=force)
    return (*subject.warnings, *warnings)
