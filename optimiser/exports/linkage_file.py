"""A [linkage] file, at full precision, that reads back with the same figures."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import tomli_w

from fourbar import Linkage, LinkageError
from fourbar.arrays import as_xy
from fourbar.motion import JOINTS
from objectives import measure_stroke
from objectives.goals import PosesGoal
from objectives.table import deviation_name
from optimiser.exports.goal_table import goal_table, with_own_timing
from optimiser.exports.subject import DesignSubject, DwellSubject, Subject
from optimiser.results.design import Design
from optimiser.text.dwell import rebuilding


def toml_bytes(subject: Subject) -> bytes:
    """The linkage, its stroke, and as much of the problem as its figures depend on."""
    problem = subject.problem
    if isinstance(subject, DwellSubject):
        command = f"This is its four-bar. For the rest: fourbar dwell FILE {rebuilding(subject.dwell)}"
        top = {"name": subject.title, "unit": subject.unit, "drive": "crank"}
        build = {name: table for name, table in problem.to_dict().items() if name == "build"} if problem else {}
        return _file([*subject.description, command], top, {"linkage": _points(subject.dwell.linkage), **build})
    assert isinstance(subject, DesignSubject)
    design = with_own_timing(subject.design)
    known = problem.to_dict() if problem else {} if design.goal else _line_if_given(design)
    tables = {"linkage": _points(design.linkage) | {"input_turn": design.input_turn}}
    tables |= {name: known[name] for name in ("line", "build", "load") if name in known}
    if limit := design.max_deviation or (problem and problem.conditions.max_deviation):
        tables["targets"] = {deviation_name(design.goal): limit}
    if isinstance(design.goal, PosesGoal) and "targets" in tables:
        tables["targets"]["angle_deviation"] = design.goal.max_angle_deviation
    known |= {"unit": design.unit, "drive": subject.drive} | ({"level": True} if design.level else {})
    top = {key: known[key] for key in ("name", "unit", "drive", "return_side", "level") if key in known}
    return _file(subject.description, top, tables | goal_table(design))


def _points(linkage: Linkage) -> dict[str, Any]:
    return {name: as_xy(getattr(linkage, name)).tolist() for name in JOINTS}


def _file(sentences: list[str], top: Mapping[str, Any], tables: Mapping[str, Mapping[str, Any]]) -> bytes:
    head = "".join(f"# {sentence}\n" for sentence in sentences) + tomli_w.dumps(top)
    return "\n".join([head, *(_table(name, numbers) for name, numbers in tables.items())]).encode()


def _table(name: str, numbers: Mapping[str, Any]) -> str:
    """Numbers and pairs are spelt alike in JSON and TOML, and so each pair stays on one line."""
    return f"[{name}]\n" + "".join(f"{key} = {_spelt(value)}\n" for key, value in numbers.items())


def _spelt(value: Any) -> str:
    if isinstance(value, list | tuple) and (len(value) > 2 or np.ndim(value) > 1):
        return "[\n" + "".join(f"  {json.dumps(row)},\n" for row in value) + "]"
    return json.dumps(value)


def _line_if_given(design: Design) -> dict[str, Any]:
    """Without the problem: the design's line, unless it is simply the best line for the stroke."""
    try:
        free = measure_stroke(design.linkage, design.input_turn)[0]["deviation"]
    except LinkageError:  # The tracer goes forwards along the given line only.
        free = math.inf
    if math.isclose(free, design.measures["deviation"], rel_tol=1e-6):
        return {}
    start, end = as_xy(design.line.point + design.line.direction * design.line.local(design.poses(2).tracer).real)
    return {"line": {"start": start.tolist(), "end": end.tolist()}}
