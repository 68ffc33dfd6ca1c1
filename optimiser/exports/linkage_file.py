"""A [linkage] file, at full precision, that reads back with the same figures."""

import math
from typing import Any

import tomli_w

from fourbar import LinkageError
from fourbar.arrays import as_xy
from objectives import measure_stroke
from optimiser.exports.goal_table import goal_table
from optimiser.exports.subject import DesignSubject, DwellSubject, Subject
from optimiser.results.design import Design
from optimiser.text.dwell import rebuilding
from optimiser.text.linkage_file import LinkageFiles, comments, points_of, table_text


def toml_bytes(subject: Subject) -> bytes:
    if isinstance(subject, DwellSubject):
        return _four_bar_of(subject).encode()
    assert isinstance(subject, DesignSubject)
    files = LinkageFiles.of(subject.problem) if subject.problem else LinkageFiles(_problem_shown_by(subject))
    return "".join(files.pieces(subject.design)).encode()


def _four_bar_of(subject: DwellSubject) -> str:
    command = f"This is its four-bar. For the rest: fourbar dwell FILE {rebuilding(subject.dwell)}"
    known = subject.problem.to_dict() if subject.problem else {}
    return (
        comments([*subject.description, command])
        + tomli_w.dumps({"name": subject.title, "unit": subject.unit, "drive": "crank"})
        + table_text("linkage", points_of(subject.dwell.linkage))
        + "".join(table_text(name, known[name]) for name in ("build", "space") if name in known)
    )


def _problem_shown_by(subject: DesignSubject) -> dict[str, Any]:
    """As much of it as the design itself tells."""
    design = subject.design
    top = {"unit": design.unit, "drive": subject.design.drive} | ({"level": True} if design.level else {})
    return top | (goal_table(design) if design.goal else _line_if_given(design))


def _line_if_given(design: Design) -> dict[str, Any]:
    """The design's line, unless it is simply the best line for the stroke."""
    try:
        free = measure_stroke(design.linkage, design.input_turn)[0]["deviation"]
    except LinkageError:  # The tracer goes forwards along the given line only.
        free = math.inf
    if math.isclose(free, design.measures["deviation"], rel_tol=1e-6):
        return {}
    start, end = as_xy(design.line.point + design.line.direction * design.line.local(design.poses(2).tracer).real)
    return {"line": {"start": start.tolist(), "end": end.tolist()}}
