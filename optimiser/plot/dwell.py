"""A dwell six-bar, and what its output does."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourbar import Line
from fourbar.arrays import Points, as_xy
from fourbar.dwell import Dwell, PinnedDyad, Slider, SlottedLink
from optimiser.formatting import palette
from optimiser.formatting.figures import figure, label, with_unit
from optimiser.formatting.words import shortened
from optimiser.plot import style
from optimiser.plot.linkage import plot_linkage
from optimiser.text.dwell import output_unit

_OUTPUT, _ROD = palette.ACCENTS[:2]


def plot_dwell(dwell: Dwell, ax: Axes | None = None, *, unit: str | None = None) -> Axes:
    """The six-bar a third of the way through its dwell, with the part of the curve that makes it."""
    linkage = dwell.linkage
    during = linkage.circuit().poses(np.linspace(0, dwell.input_turn / dwell.cycle, 181))
    posed = linkage.from_points(during.joints()[60])
    ax = plot_linkage(posed, ax, unit=unit)
    ax.plot(*as_xy(during.tracer).T, color=palette.STROKE, linewidth=2, zorder=5, label="dwell")
    if isinstance(dwell.dyad, Slider):
        _draw_slider(ax, dwell, dwell.dyad, posed.tracer)
    elif isinstance(dwell.dyad, SlottedLink):
        _draw_slotted_link(ax, dwell, dwell.dyad, posed.tracer)
    else:
        _draw_pinned_dyad(ax, dwell, dwell.dyad, posed.tracer)
    ax.update_datalim(ax.dataLim.expanded(1.06, 1.06).get_points())  # room for the supports
    ax.autoscale_view()
    return ax


def plot_dwell_output(dwell: Dwell, ax: Axes | None = None, *, close_up: bool = False, unit: str | None = None) -> Axes:
    """The output against the crank's turn: over the whole cycle, or `close_up` on the wobble."""
    ax = style.styled_axes(ax)
    first, last = sorted((0, dwell.input_turn))
    margin = dwell.length / 8 if close_up else (dwell.cycle - dwell.length) / 2
    turns = np.linspace(first - margin, last + margin, 721)
    ax.axvspan(first, last, color=palette.STROKE, alpha=0.08, linewidth=0)
    ax.plot(turns, dwell.output(turns), color=_OUTPUT, linewidth=1.6)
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


def _draw_slider(ax: Axes, dwell: Dwell, dyad: Slider, tracer: complex) -> None:
    size, (first, last) = dwell.linkage.size, dwell.reach
    ends = _draw_slot(ax, dyad.slot, first, last, tracer, size)
    outputs = dwell.output(np.linspace(0, dwell.cycle, 361))
    # The stem leaves on the side away from the four-bar, and is long enough to stay in its guide.
    away = -np.sign(dyad.slot.local(np.array(dwell.linkage.ground_a)).imag) or 1.0
    outward, root = 1j * away * dyad.slot.direction, ends.mean()
    guide = (away * outputs).max() + 0.15 * size
    stem = root + outward * np.array([0.04 * size, guide - (away * outputs).min() + 0.2 * size])
    ax.plot(*as_xy(stem).T, color=_OUTPUT, linewidth=3.5, zorder=2.5, label="output")
    for side in (-1, 1):
        cheek = root + outward * (guide + np.array([0, 0.15 * size]) + 0.055j * side * size)
        ax.plot(*as_xy(cheek).T, color=palette.INK, linewidth=2.5, solid_capstyle="butt", zorder=3)


def _draw_slotted_link(ax: Axes, dwell: Dwell, dyad: SlottedLink, tracer: complex) -> None:
    nearest, furthest = dwell.reach
    ends = _draw_slot(ax, dyad.slot, nearest, furthest, tracer, dwell.linkage.size)
    ax.plot(*as_xy(np.array([dyad.pivot, ends[0]])).T, color=_OUTPUT, linewidth=3.5, zorder=2.5, label="output")
    _draw_swing(ax, dwell, dyad.pivot, furthest * dyad.slot.direction)


def _draw_pinned_dyad(ax: Axes, dwell: Dwell, dyad: PinnedDyad, tracer: complex) -> None:
    pin = dyad.pin(np.array([tracer]))[0]
    for end, colour, name in ((tracer, _ROD, "rod"), (dyad.pivot, _OUTPUT, "output")):
        ax.plot(*as_xy(np.array([end, pin])).T, color=colour, lw=3.5, solid_capstyle="round", zorder=4.5, label=name)
    ax.plot(pin.real, pin.imag, "o", ms=6, mfc="white", mec=palette.INK, mew=1.2, zorder=6)
    _draw_swing(ax, dwell, dyad.pivot, dyad.rest - dyad.pivot)


def _draw_slot(ax: Axes, slot: Line, first: float, last: float, tracer: complex, size: float) -> Points:
    """A slot and its block; returns the slot's two ends."""
    margin, half = 0.08 * size, 0.04 * size
    corners = np.array([first - margin] * 2 + [last + margin] * 2) + half * np.array([1j, -1j, -1j, 1j])
    ax.fill(*as_xy(slot.point + slot.direction * corners).T, fill=False, edgecolor=_OUTPUT, linewidth=2, zorder=2.5)
    block = tracer + slot.direction * half * np.array([1.6 + 1j, -1.6 + 1j, -1.6 - 1j, 1.6 - 1j])
    ax.fill(*as_xy(block).T, facecolor=palette.GRID, edgecolor=palette.INK, linewidth=0.8, zorder=5.5)
    return np.asarray(slot.point + slot.direction * np.array([first - margin, last + margin]))


def _draw_swing(ax: Axes, dwell: Dwell, pivot: complex, arm: complex) -> None:
    """The output's pivot, and the sector that its arm sweeps."""
    outputs = dwell.output(np.linspace(0, dwell.cycle, 361))
    rim = pivot + arm * np.exp(1j * np.radians(np.linspace(outputs.min(), outputs.max(), 91)))
    ax.fill(*as_xy(np.append(rim, pivot)).T, color=_OUTPUT, alpha=0.08, linewidth=0, zorder=1)
    ax.plot(
        pivot.real, pivot.imag, linestyle="", marker=style.SUPPORT, ms=22, mfc=palette.GRID, mec=palette.INK, zorder=3
    )
    ax.plot(pivot.real, pivot.imag, "o", ms=6, mfc="white", mec=palette.INK, mew=1.2, zorder=6)
