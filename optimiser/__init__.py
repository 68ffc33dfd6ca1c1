"""Search for straight-line linkages: `solve` takes a problem and returns a verified `Front`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fourbar import FourbarError, InputError
    from objectives import custom_measure
    from optimiser.analysis.analysing import Analysis, analyse
    from optimiser.charts.cells import Chart
    from optimiser.charts.charting import chart
    from optimiser.exports.formats import export
    from optimiser.pymoo_view import PymooProblem
    from optimiser.results.design import Design
    from optimiser.results.errors import ResultError
    from optimiser.results.front import Front, Interrupted, NoDesignError, Obstacle
    from optimiser.solving import solve, solve_all
    from optimiser.storage.loading import load
    from problems import Problem

__all__ = [
    "Analysis",
    "Chart",
    "Design",
    "FourbarError",
    "Front",
    "InputError",
    "Interrupted",
    "NoDesignError",
    "Obstacle",
    "Problem",
    "PymooProblem",
    "ResultError",
    "analyse",
    "chart",
    "custom_measure",
    "export",
    "load",
    "solve",
    "solve_all",
]

# Each name is imported on first use, so that `fourbar --help` does not wait for NumPy.
_HOMES = {
    "fourbar": ("FourbarError", "InputError"),
    "objectives": ("custom_measure",),
    "problems": ("Problem",),
    "optimiser.analysis.analysing": ("Analysis", "analyse"),
    "optimiser.charts.cells": ("Chart",),
    "optimiser.charts.charting": ("chart",),
    "optimiser.exports.formats": ("export",),
    "optimiser.pymoo_view": ("PymooProblem",),
    "optimiser.results.design": ("Design",),
    "optimiser.results.errors": ("ResultError",),
    "optimiser.results.front": ("Front", "Interrupted", "NoDesignError", "Obstacle"),
    "optimiser.solving": ("solve", "solve_all"),
    "optimiser.storage.loading": ("load",),
}


def _import(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.
    __getattr__ = _import


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
