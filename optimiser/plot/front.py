"""The trade-off between measures."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize

from fourbar import InputError
from fourbar.arrays import Reals
from objectives import Measure
from optimiser.formatting import palette
from optimiser.formatting.figures import heading
from optimiser.plot import style
from optimiser.results.design import Design
from optimiser.results.featured import default_measures, knee_role
from optimiser.results.front import Front, numbered


def plot_front(
    front: Front, ax: Axes | None = None, *, x: str | None = None, y: str | None = None, colour: str | None = None
) -> Axes:
    """One dot per design, with the recommended one, the knee, alternatives, misses and the existing linkage marked.

    `x`, `y` and `colour` name measures, by default the first three objectives. `colour=""` gives one colour.
    """
    x, y, colour = _choose(front, x, y, colour)
    ax = style.styled_axes(ax)
    measures, unit = front.problem.measures, front.problem.unit
    existing = [front.existing] if front.existing else []
    everything = [*numbered(front), *existing]
    for axis, set_scale, name in ((ax.xaxis, ax.set_xscale, x), (ax.yaxis, ax.set_yscale, y)):
        if decades := _decades(measures[name], _values(everything, name)):
            set_scale("log")
            style.decade_ticks(axis, decades)
        else:
            style.plain_ticks(axis)

    def mark(designs: Sequence[Design], label: str, marker: str, size: float, edge: str, face: str = "none") -> None:
        if designs:
            across, up = _values(designs, x), _values(designs, y)
            ax.plot(across, up, linestyle="", marker=marker, ms=size, mec=edge, mfc=face, mew=1.5, label=label)

    if front.designs:
        _draw_designs(ax, front, x, y, colour)
        if built := front.recommendation:
            mark([built], f"recommended (design {built.id})", "*", 14, palette.STROKE, palette.STROKE)
        mark([front.knee], f"{knee_role(front)} (design {front.knee.id})", "o", 13, palette.STROKE)
    mark(front.alternatives, "alternatives", "s", 6, palette.INPUT, "white")
    mark(front.misses, "misses: these do not meet the targets", "x", 7, palette.FORBIDDEN)
    if other := front.other_kind:
        mark([other], f"a {other.mechanism} that meets them", "*", 12, palette.ALLOWED)
    mark(existing, "existing linkage", "D", 7, palette.EXISTING, "white")
    if not front.designs:
        _draw_targets(ax, front, x, y)
    for name, limit in ((x, ax.set_xlim), (y, ax.set_ylim)):
        if front.designs and (span := _span_if_pinned(_values(everything, name))):
            limit(*span)
    ax.margins(0.07)
    style.label_axes(ax, heading(measures[x], unit), heading(measures[y], unit))
    style.add_legend(ax, loc="best", labelspacing=0.9, borderpad=0.7)
    return ax


def _choose(front: Front, x: str | None, y: str | None, colour: str | None) -> tuple[str, str, str | None]:
    known = front.problem.measures
    for name in (x, y, colour or None):
        if name is not None and name not in known:
            raise InputError(f"this front has no measure {name!r}; use one of {', '.join(known)}")
    first, second, third = default_measures(front)
    spare = (name for name in (first, second, third, "stroke", "size") if name and name in known.keys() - {x, y})
    across, up = x or next(spare), y or next(spare)
    if colour is None:
        colour = next((name for name in front.problem.objectives if name not in (across, up)), None) if third else None
    return across, up, colour or None


def _draw_designs(ax: Axes, front: Front, x: str, y: str, colour: str | None) -> None:
    size = 26 if len(front) <= 600 else 10
    dots = ax.scatter(_values(front.designs, x), _values(front.designs, y), size, linewidths=0.3, edgecolors="white")
    if colour is None or len(front) == 1:
        dots.set_facecolor(palette.INPUT)
        return
    measure, values = front.problem.measures[colour], _values(front.designs, colour)
    decades = _decades(measure, values)
    dots.set_array(values)
    dots.set_cmap(LinearSegmentedColormap.from_list("fourbar", palette.RAMP).with_extremes(bad=palette.MUTED))
    dots.set_norm(LogNorm() if decades else Normalize())
    dots.autoscale()
    if span := _span_if_pinned(values):
        dots.set_clim(*span)
    bar = ax.figure.colorbar(dots, ax=ax, fraction=0.05, pad=0.03, aspect=30)
    bar.outline.set_visible(False)
    bar.ax.tick_params(colors=palette.MUTED, labelsize=style.FONT_SIZE - 1, length=0)
    if decades:
        style.decade_ticks(bar.ax.yaxis, decades)
    else:
        style.plain_ticks(bar.ax.yaxis)
    style.label_axes(bar.ax, "", heading(measure, front.problem.unit))


def _draw_targets(ax: Axes, front: Front, x: str, y: str) -> None:
    label: str | None = "target"
    for name, rule in ((x, ax.axvline), (y, ax.axhline)):
        target = front.problem.limits.get(name)
        for bound in {target.min, target.max} if target else ():
            if bound:
                rule(bound, color=palette.ALLOWED, linewidth=1, linestyle="--", label=label)
                label = None


def _values(designs: Sequence[Design], name: str) -> Reals:
    """With NaN, which Matplotlib leaves out, for a figure that is infinite or was not measured."""
    values = np.array([design.measures.get(name, np.nan) for design in designs], float)
    return np.where(np.isfinite(values), values, np.nan)


def _span_if_pinned(values: Reals) -> tuple[float, float] | None:
    """Limits for values that differ only by rounding, which must not be magnified into a trend."""
    values = values[~np.isnan(values)]
    if not (values.size and np.ptp(values) < 1e-6 * abs(values[0])):
        return None
    return values[0] - abs(values[0]) / 20, values[0] + abs(values[0]) / 20


def _decades(measure: Measure, values: Reals) -> float:
    """How many decades a log scale would span, or 0 where a linear one serves better."""
    values = values[~np.isnan(values)]
    if not (measure.logarithmic and values.size and values.min() > 0):
        return 0.0
    decades = float(np.log10(values.max() / values.min()))
    return decades if decades >= 1 else 0.0
