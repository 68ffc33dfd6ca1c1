"""Search for straight-line linkages: `solve` takes a problem and returns a verified `Front`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fourbar import FourbarError, InputError
    from objectives import custom_measure
    from optimiser.analysis.analysing import Analysis, analyse
    from optimiser.charts.charting import Chart, chart
    from optimiser.exports.formats import export
    from optimiser.pymoo_view import PymooProblem
    from optimiser.results.design import Design
    from optimiser.results.errors import Interrupted, NoDesignError, ResultError
    from optimiser.results.front import Front, Obstacle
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
    "Analysis": "optimiser.analysis.analysing",
    "Chart": "optimiser.charts.charting",
    "Design": "optimiser.results.design",
    "FourbarError": "fourbar",
    "Front": "optimiser.results.front",
    "InputError": "fourbar",
    "Interrupted": "optimiser.results.errors",
    "NoDesignError": "optimiser.results.errors",
    "Obstacle": "optimiser.results.front",
    "Problem": "problems",
    "PymooProblem": "optimiser.pymoo_view",
    "ResultError": "optimiser.results.errors",
    "analyse": "optimiser.analysis.analysing",
    "chart": "optimiser.charts.charting",
    "custom_measure": "objectives",
    "export": "optimiser.exports.formats",
    "load": "optimiser.storage.loading",
    "solve": "optimiser.solving",
    "solve_all": "optimiser.solving",
}


def _import(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.
    __getattr__ = _import


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
