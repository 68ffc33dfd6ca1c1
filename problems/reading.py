"""From a file or a dict to a `Problem`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from objectives import Measure
from problems import capacity
from problems.errors import ProblemError, shown
from problems.file_kinds import kind_of
from problems.files import parse_table, read_bytes
from problems.point_files import POINT_FILES, problem_of_points
from problems.problem import Problem
from problems.pylinkage_files import as_problem
from problems.pylinkage_format import is_from_pylinkage

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Problem


def read_problem(source: Source, *, measures: Iterable[Measure] = ()) -> Problem:
    """Read and check a TOML or JSON file, or a dict with the same keys. Raises `ProblemError`.

    A four-bar in pylinkage's format, as a file or a dict, is read as a problem with a [linkage]. A table of points,
    or a DXF or SVG drawing, is read as a problem with a [path], [poses] or [function].

    `measures` are a pipeline's own, from `objectives.custom_measure`; the problem may name them as objectives and
    targets. A `Problem` given as the source keeps those that it has, unless one of the same name replaces it.
    """
    return _read(source, _by_name(measures), POINT_FILES)


def _read(source: Source, own: Mapping[str, Measure], point_files: tuple[str, ...]) -> Problem:
    if isinstance(source, Problem):
        own = {measure.name: measure for measure in source.own_measures} | dict(own)
        source = source.written()  # checked afresh, as model_copy checks nothing
    elif not isinstance(source, Mapping | str | os.PathLike):
        raise ProblemError(f"{shown(source)} is not a problem", "give the path of a file, a dict or a Problem")
    with naming(source):
        if isinstance(source, Mapping):
            return _checked(source, own, Path("."))
        path = Path(source)
        data = read_bytes(path, capacity.DRAWING_BYTES)  # once, as it may be a pipe
        try:
            return _checked(parse_table(data), own, path.parent)
        except ProblemError:
            kind = kind_of(data, path.suffix)
            if not kind.name:
                raise
        if kind.name not in point_files:
            raise ProblemError(f"this is {kind.name}, not a problem file", kind.remedy)
        return _checked({"name": path.stem, **problem_of_points(data, kind.name)}, own, path.parent)


def read_linkage(path: Source) -> Problem:
    """As `read_problem`, for a file that must have a [linkage]: the result's `linkage` is never None."""
    problem = _read(path, {}, point_files=())
    if problem.linkage is None:
        with naming(path):
            remedy = "add a [linkage] table with five points, or with four lengths and a coupler point"
            raise ProblemError("missing", remedy, "linkage")
    return problem


def _checked(table: object, own: Mapping[str, Measure], folder: Path) -> Problem:
    table = as_problem(table) if is_from_pylinkage(table) else table
    return Problem.model_validate(table, context={"measures": tuple(own.values()), "folder": folder})


def _by_name(measures: Iterable[Measure]) -> dict[str, Measure]:
    found: dict[str, Measure] = {}
    if not isinstance(measures, Iterable):
        raise ProblemError("this is not a list of measures", "pass measures=[...]", "measures")
    for measure in measures:
        if not isinstance(measure, Measure):
            raise ProblemError(f"{shown(measure)} is not a measure", "make one with custom_measure", "measures")
        if measure.name in found:
            raise ProblemError(f"two measures are called {shown(measure.name)}", "rename one", "measures")
        found[measure.name] = measure
    return found


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Name the file, if there is one, in any mistake."""
    try:
        yield
    except ProblemError as error:
        file = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        raise ProblemError(error.cause, error.remedy, error.key, file) from None
