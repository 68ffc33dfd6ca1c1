"""Search for straight-line linkages: `solve` takes a problem and returns a verified `Front`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fourbar import FourbarError as FourbarError
    from fourbar import InputError as InputError
    from objectives import custom_measure as custom_measure
    from optimiser.analysis.analysing import Analysis as Analysis
    from optimiser.analysis.analysing import analyse as analyse
    from optimiser.charts.cells import Chart as Chart
    from optimiser.charts.charting import chart as chart
    from optimiser.editing import remeasure as remeasure
    from optimiser.editing import reoptimise as reoptimise
    from optimiser.exports.formats import export as export
    from optimiser.least_wobble import optimise_dwell as optimise_dwell
    from optimiser.pymoo_view import PymooProblem as PymooProblem
    from optimiser.results.design import Design as Design
    from optimiser.results.errors import ResultError as ResultError
    from optimiser.results.front import Front as Front
    from optimiser.results.front import Interrupted as Interrupted
    from optimiser.results.front import NoDesignError as NoDesignError
    from optimiser.results.front import Obstacle as Obstacle
    from optimiser.search.pool import Pool as Pool
    from optimiser.solving import solve as solve
    from optimiser.solving_all import solve_all as solve_all
    from optimiser.storage.loading import load as load
    from problems import Problem as Problem
else:  # Each name is imported on first use, so that `fourbar --help` does not wait for NumPy.
    _HOMES = {
        "fourbar": ("FourbarError", "InputError"),
        "objectives": ("custom_measure",),
        "problems": ("Problem",),
        "optimiser.analysis.analysing": ("Analysis", "analyse"),
        "optimiser.charts.cells": ("Chart",),
        "optimiser.charts.charting": ("chart",),
        "optimiser.editing": ("remeasure", "reoptimise"),
        "optimiser.exports.formats": ("export",),
        "optimiser.pymoo_view": ("PymooProblem",),
        "optimiser.results.design": ("Design",),
        "optimiser.results.errors": ("ResultError",),
        "optimiser.results.front": ("Front", "Interrupted", "NoDesignError", "Obstacle"),
        "optimiser.least_wobble": ("optimise_dwell",),
        "optimiser.search.pool": ("Pool",),
        "optimiser.solving": ("solve",),
        "optimiser.solving_all": ("solve_all",),
        "optimiser.storage.loading": ("load",),
    }
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
