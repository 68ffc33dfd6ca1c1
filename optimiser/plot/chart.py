"""Design charts: a figure of a family's linkages against its parameters, on a ground coloured by their type."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fourbar import GrashofType, InputError
from fourbar.arrays import Reals
from optimiser.charts.cells import Cell, Chart, Entry
from optimiser.charts.figures import angle_meaning
from optimiser.formatting import palette
from optimiser.plot import style
from optimiser.plot.analysis import constructions_figure, shared_legend, titled_figure

_TYPES = tuple(GrashofType)
_COLOURS = [palette.ACCENTS[index] for index in (0, 3, 1, 4, 2, 5)]
_TINTS = [tuple(0.7 + 0.3 * part for part in to_rgb(colour)) for colour in _COLOURS]
_FIRST = ""  # as a variant: whichever comes first
_CUSP_FIGURES = ("input", "ground", "coupler", "transmission_min", "transmission_max", "sag_percent")


def plot_chart(chart: Chart, ax: Axes | None = None, *, show: str = "stroke", variant: str | None = None) -> Axes:
    """Contours of one of `chart.figures` over two axes, or its graph over one. Cells with no usable linkage are blank.

    Each cell shows its linkage with the longest stroke, or else that of the given `variant` ("" for the first).
    """
    if show not in chart.figures:
        raise InputError(f"the chart has no figure {show!r}; choose from {', '.join(chart.figures)}")
    if not chart.axes:
        raise InputError("the chart has no axis to draw along; give a parameter a range")
    ax = style.styled_axes(ax)
    entries = [_entry(cell, variant) for cell in chart.cells]
    shape = [len(axis.values) for axis in chart.axes]
    values = np.reshape([entry.figures.get(show, np.nan) if entry else np.nan for entry in entries], shape)
    types = np.reshape([_TYPES.index(entry.construction.linkage.type) if entry else -1 for entry in entries], shape)
    name = _caption(chart, show)
    x = np.array(chart.axes[0].values)
    if len(chart.axes) == 1:
        ax.plot(x, values, color=palette.INK, linewidth=1)
        for kind in np.unique(types[types >= 0]):
            ax.plot(x[types == kind], values[types == kind], "o", ms=4, color=_COLOURS[kind], label=_TYPES[kind].value)
        ax.update_datalim([(x[0], 0), (x[-1], 0)], updatey=False)
        style.label_axes(ax, chart.axes[0].name, name, ticks=(9, 9))
    else:
        _draw_map(ax, x, np.array(chart.axes[1].values), values.T, types.T)
        style.label_axes(ax, chart.axes[0].name, chart.axes[1].name, ticks=(9, 9))
    if len(chart.axes) == 2 or variant:
        style.set_title(ax, f"{variant}: {name}" if variant else name)
    if np.isnan(values).all():
        lack = "No usable linkage" if (types < 0).all() else f"No usable linkage has a {show}"
        ax.text(0.5, 0.5, lack, transform=ax.transAxes, ha="center", color=palette.MUTED)
    return ax


def chart_figure(chart: Chart, title: str, show: Sequence[str] = ()) -> Figure:
    """A panel for each figure to `show`: by default the stroke, or a cusp family's lengths and transmission range."""
    entries = [entry for cell in chart.cells for entry in cell.entries]
    if not chart.axes:
        return constructions_figure([entry.construction for entry in entries], title, cusps=chart.family.stops > 0)
    variants: list[str | None] = [None]
    if chart.family.stops:
        show = show or [name for name in _CUSP_FIGURES if _varies(chart, entries, name)]
        named = sorted({entry.construction.variant for entry in entries if entry.construction.usable})
        # Solutions that are told apart by a few fixed names get a chart each; of others, the first is drawn.
        variants = [*named] if 1 < len(named) <= 3 else [_FIRST]
    if not show and entries and all(entry.construction.off_line for entry in entries):
        show = ["transmission_b"]
    panels = [(variant, name) for variant in variants for name in show or ["stroke"]]
    columns = len(panels) // len(variants) if len(variants) > 1 else 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    size = (8, 6.5) if len(panels) == 1 else (max(4.2 * columns, 7), 3.6 * rows + 0.8)
    sheet = titled_figure(title, *size)
    for index, (variant, name) in enumerate(panels, 1):
        plot_chart(chart, sheet.add_subplot(rows, columns, index), show=name, variant=variant)
    shared_legend(sheet, len(_TYPES))
    return sheet


def _caption(chart: Chart, name: str) -> str:
    if name == "stroke":
        return f"stroke / size, within ±{chart.deviation:g} of size"
    meaning = angle_meaning(chart.family, name)
    return f"{name} (°)\n{meaning}" if meaning else name


def _entry(cell: Cell, variant: str | None) -> Entry | None:
    if variant is None:
        return cell.best
    usable = (entry for entry in cell.entries if entry.construction.usable)
    return next((entry for entry in usable if variant in (_FIRST, entry.construction.variant)), None)


def _varies(chart: Chart, entries: Sequence[Entry], name: str) -> bool:
    values = {round(entry.figures[name], 6) for entry in entries if name in entry.figures}
    return len(values) > 1 and name not in (axis.name for axis in chart.axes)


def _draw_map(ax: Axes, x: Reals, y: Reals, values: Reals, types: Reals) -> None:
    ground = np.ma.masked_less(types, 0)
    ax.pcolormesh(x, y, ground, cmap=ListedColormap(_TINTS), vmin=-0.5, vmax=len(_TYPES) - 0.5, rasterized=True)
    for kind in np.unique(types[types >= 0]):
        ax.plot([], [], "s", ms=9, color=_TINTS[kind], label=_TYPES[kind].value)
    known = values[np.isfinite(values)]
    if known.size and np.ptp(known) > 1e-9 * np.abs(known).max():
        # A few wild values near a singularity must not take all the contours.
        levels = MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(*np.percentile(known, [1, 99]))
        lines = ax.contour(x, y, np.ma.masked_invalid(values), levels, colors=palette.INK, linewidths=0.7)
        ax.clabel(lines, fmt="%g", fontsize=style.FONT_SIZE - 2, inline_spacing=2)
