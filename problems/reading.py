"""From a file or a dict to a `Problem`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

from objectives import MEASURES, Measure
from objectives.table import YIELDING_NAMES
from problems.errors import ProblemError, shown
from problems.files import read_table
from problems.problem import Problem

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Problem


def read_problem(source: Source, *, measures: Iterable[Measure] = ()) -> Problem:
    """Read and check a TOML or JSON file, or a dict with the same keys. Raises `ProblemError`.

    `measures` are a pipeline's own, from `objectives.custom_measure`; the problem may name them as objectives and
    targets. A `Problem` given as the source keeps those that it has, unless one of the same name replaces it.
    """
    own = _by_name(measures)
    if isinstance(source, Problem):
        own = {measure.name: measure for measure in source.own_measures} | own
        table: object = source.written()  # checked afresh, as model_copy checks nothing
    elif not isinstance(source, Mapping | str | os.PathLike):
        raise ProblemError(f"{shown(source)} is not a problem", "give the path of a file, a dict or a Problem")
    with _naming(source):
        if not isinstance(source, Problem):
            table = source if isinstance(source, Mapping) else read_table(source)
        return Problem.model_validate(table, context={"measures": tuple(own.values())})


def read_linkage(path: Source) -> Problem:
    """As `read_problem`, for a file that must have a [linkage]: the result's `linkage` is never None."""
    problem = read_problem(path)
    if problem.linkage is None:
        with _naming(path):
            remedy = "add a [linkage] table with five points, or with four lengths and a coupler point"
            raise ProblemError("missing", remedy, "linkage")
    return problem


def _by_name(measures: Iterable[Measure]) -> dict[str, Measure]:
    found: dict[str, Measure] = {}
    if not isinstance(measures, Iterable):
        raise ProblemError("this is not a list of measures", "pass measures=[...]", "measures")
    for measure in measures:
        if not isinstance(measure, Measure):
            raise ProblemError(f"{shown(measure)} is not a measure", "make one with custom_measure", "measures")
        if measure.name in MEASURES.keys() - YIELDING_NAMES or measure.name in found:
            raise ProblemError(f"two measures are called {shown(measure.name)}", "rename one", "measures")
        found[measure.name] = measure
    return found


@contextmanager
def _naming(source: Source) -> Iterator[None]:
    """Name the file, if there is one, in any mistake."""
    try:
        yield
    except ProblemError as error:
        file = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        raise ProblemError(error.cause, error.remedy, error.key, file) from None
