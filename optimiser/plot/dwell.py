"""A dwell six-bar, and what its output does."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourbar.arrays import as_xy
from fourbar.dwell import Dwell
from fourbar.dwell.bodies import dwell_mechanism
from optimiser.formatting import palette
from optimiser.formatting.figures import figure, label, with_unit
from optimiser.formatting.words import shortened
from optimiser.plot import style
from optimiser.plot.linkage import draw_bodies, set_stage
from optimiser.text.dwell import output_unit


def plot_dwell(dwell: Dwell, ax: Axes | None = None, *, unit: str | None = None) -> Axes:
    """The six-bar a third of the way through its dwell, with the part of the curve that makes it."""
    ax, mechanism = set_dwell_scene(dwell, ax, unit), dwell_mechanism(dwell)
    draw_bodies(ax, mechanism, {name: track[1] for name, track in mechanism.stroke(4).items()})
    return ax


def set_dwell_scene(dwell: Dwell, ax: Axes | None, unit: str | None) -> Axes:
    """All of `plot_dwell` that stays still, with the area that the output sweeps."""
    mechanism = dwell_mechanism(dwell)
    ax = set_stage(mechanism, ax, unit=unit)
    ax.plot(*as_xy(mechanism.stroke(181)["tracer"]).T, color=palette.STROKE, linewidth=2, zorder=5, label="dwell")
    tracks = mechanism.cycle(np.linspace(0, 1, 361))
    first, second = (tracks[name] for name in mechanism.moving[-1].fixed_points[:2])
    in_order = np.argsort(dwell.dyad.output(tracks["tracer"]))
    swept = np.concatenate([first[in_order], second[in_order[::-1]]])
    ax.fill(*as_xy(swept).T, color=palette.MUTED, alpha=0.08, linewidth=0, zorder=1)
    return ax


def plot_dwell_output(dwell: Dwell, ax: Axes | None = None, *, close_up: bool = False, unit: str | None = None) -> Axes:
    """The output against the crank's turn: over the whole cycle, or `close_up` on the wobble."""
    ax = style.styled_axes(ax)
    first, last = sorted((0, dwell.input_turn))
    margin = dwell.length / 8 if close_up else (dwell.cycle - dwell.length) / 2
    turns = np.linspace(first - margin, last + margin, 721)
    ax.axvspan(first, last, color=palette.STROKE, alpha=0.08, linewidth=0)
    ax.plot(turns, dwell.output(turns), color=palette.ACCENTS[0], linewidth=1.6)
    ax.set_xlim(turns[0], turns[-1])
    if close_up and dwell.wobble > 0:
        for edge in (-0.5, 0.5):
            ax.axhline(edge * dwell.wobble, color=palette.MUTED, linewidth=0.7, linestyle="--")
        ax.set_ylim(-dwell.wobble, dwell.wobble)
    name = label("output", output_unit(dwell, unit or ""))
    style.label_axes(ax, "crank turn from the start of the dwell (°)", name, ticks=(6, 5))
    return ax


def dwell_figure(dwell: Dwell, title: str, unit: str) -> Figure:
    """The mechanism beside its output and its wobble."""
    sheet = style.new_figure(10, 5.2)
    grid = sheet.add_gridspec(2, 2, width_ratios=(1.25, 1))
    symbol = output_unit(dwell, unit)
    mechanism = plot_dwell(dwell, sheet.add_subplot(grid[:, 0]), unit=unit)
    style.set_title(mechanism, shortened(title, 60))
    style.add_legend(mechanism, loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=5, frameon=False)
    whole = plot_dwell_output(dwell, sheet.add_subplot(grid[0, 1]), unit=unit)
    style.set_title(whole, f"Dwells for {figure(dwell.length)}° and travels {with_unit(dwell.travel, symbol)}")
    near = plot_dwell_output(dwell, sheet.add_subplot(grid[1, 1]), close_up=True, unit=unit)
    style.set_title(near, f"Wobbles by {with_unit(dwell.wobble, symbol)}")
    return sheet
