"""Matplotlib pictures. Each `plot_` function draws on the axes given, or on a new pyplot figure, and returns them."""

from optimiser.plot import settings as settings  # First, as it loads Matplotlib with care.
from optimiser.plot.analysis import plot_deviation_curve, plot_strokes
from optimiser.plot.chart import plot_chart
from optimiser.plot.cycle import plot_motion, plot_return_path
from optimiser.plot.design import plot_design, plot_deviation
from optimiser.plot.dwell import plot_dwell, plot_dwell_output
from optimiser.plot.forces import plot_forces
from optimiser.plot.front import plot_front
from optimiser.plot.image_files import save_figure
from optimiser.plot.linkage import plot_linkage
from optimiser.plot.overview import front_png

__all__ = [
    "front_png",
    "plot_chart",
    "plot_design",
    "plot_deviation",
    "plot_deviation_curve",
    "plot_dwell",
    "plot_dwell_output",
    "plot_forces",
    "plot_front",
    "plot_linkage",
    "plot_motion",
    "plot_return_path",
    "plot_strokes",
    "save_figure",
]
