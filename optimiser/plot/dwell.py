"""What the output of a dwell does, and a `Dwell` in pictures."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourbar.dwell import Dwell
from optimiser.analysis.dwell_design import dwell_design
from optimiser.formatting.figures import figure, with_unit
from optimiser.formatting.words import shortened
from optimiser.plot import style
from optimiser.plot.design import plot_design
from optimiser.plot.targets import draw_output
from optimiser.text.goals import deviation_unit


def plot_dwell(dwell: Dwell, ax: Axes | None = None, *, unit: str | None = None) -> Axes:
    """The six-bar at the start of its dwell, with the part of the curve that makes it."""
    return plot_design(dwell_design(dwell, unit or ""), ax, legend=False)


def plot_dwell_output(dwell: Dwell, ax: Axes | None = None, *, close_up: bool = False, unit: str | None = None) -> Axes:
    """The output against the crank's turn: over the whole cycle, or `close_up` on the wobble."""
    ax, margin = style.styled_axes(ax), dwell.length / 8 if close_up else (dwell.cycle - dwell.length) / 2
    draw_output(dwell_design(dwell, unit or ""), ax, margin)
    if close_up and dwell.wobble > 0:
        ax.set_ylim(-dwell.wobble, dwell.wobble)
    return ax


def dwell_figure(dwell: Dwell, title: str, unit: str) -> Figure:
    """The mechanism beside its output and its wobble."""
    sheet = style.new_figure(10, 5.2)
    grid = sheet.add_gridspec(2, 2, width_ratios=(1.25, 1))
    symbol = deviation_unit(dwell_design(dwell, unit))
    mechanism = plot_dwell(dwell, sheet.add_subplot(grid[:, 0]), unit=unit)
    style.set_title(mechanism, shortened(title, 60))
    style.add_legend(mechanism, loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=5, frameon=False)
    whole = plot_dwell_output(dwell, sheet.add_subplot(grid[0, 1]), unit=unit)
    style.set_title(whole, f"Dwells for {figure(dwell.length)}° and travels {with_unit(dwell.travel, symbol)}")
    near = plot_dwell_output(dwell, sheet.add_subplot(grid[1, 1]), close_up=True, unit=unit)
    style.set_title(near, f"Wobbles by {with_unit(dwell.wobble, symbol)}")
    return sheet
