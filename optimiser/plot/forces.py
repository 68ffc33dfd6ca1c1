"""The forces in a design against the turn of its input, a chart for each kind."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from fourbar import InputError
from fourbar.arrays import Reals
from optimiser.formatting import palette
from optimiser.formatting.figures import figure, label, symbol_of, with_unit
from optimiser.plot import style
from optimiser.results.design import Design

_SAMPLES = 361
_COLOURS = (palette.INPUT, *palette.ACCENTS[:5])  # Any more curves are grey, and left out of the key.
_KEY_ROW = 0.22  # of the curves' range: the room above them for each row of the key
_TITLES = {
    "torque": "Torque at the input",
    "hand_force": "Force by hand at the tracer",
    "slider_force": "Force at the slider",
    "actuator_force": "Actuator's push",
    "power": "Power put in",
    "shaking_force": "Shaking force",
    "tracer_acceleration": "Tracer's acceleration",
    "pin_force": "Loads on the pins",
    "spring_push": "Spring's push",
    "strut_length": "Length between anchors",
}


class Chart(NamedTuple):
    name: str
    dimension: str
    unit: str
    turn: Reals
    sweep: float
    curves: dict[str, Reals]

    @property
    def is_of_loads(self) -> bool:
        """Rather than of the motion alone, which friction does not change."""
        return self.dimension not in ("length", "acceleration")

    @property
    def title(self) -> str:
        return _TITLES.get(self.name, self.name) + ", without friction" * self.is_of_loads


def plot_forces(design: Design, ax: Axes | None = None, *, chart: str | None = None) -> Axes:
    """One chart of `design.forces().curves`: by default the drive's, beside what that would be without springs."""
    charts = charts_of(design)
    if chart not in (None, *charts):
        raise InputError(f"this design has no chart {chart!r}; use one of {', '.join(charts)}")
    chosen = charts[chart or next(iter(charts))]
    style.set_title(ax := draw_chart(chosen, ax), chosen.title)
    return ax


def charts_of(design: Design) -> dict[str, Chart]:
    """By name, the drive's first."""
    forces, charts = design.forces(_SAMPLES), dict[str, Chart]()
    for name, (values, dimension, chart) in forces.curves.items():
        empty = Chart(chart, dimension, design.unit, forces.turn, abs(design.input_turn), {})
        charts.setdefault(chart, empty).curves[name] = values
    return charts


def draw_chart(chart: Chart, ax: Axes | None) -> Axes:
    ax, symbol = style.styled_axes(ax), symbol_of(chart.dimension, chart.unit)
    if chart.turn[-1] > chart.sweep:
        ax.axvspan(0, chart.sweep, color=palette.STROKE, alpha=0.08, linewidth=0, label="stroke")
    if chart.is_of_loads:
        ax.axhline(0, color=palette.MUTED, linewidth=0.7)
    peaks = {name: float(np.nanmax(np.abs(values))) for name, values in chart.curves.items()}
    keyed = sorted(peaks, key=peaks.__getitem__, reverse=True)[: len(_COLOURS)]
    # Each is thinner than the last, as the two ends of a bar carry the same load.
    looks = zip(_COLOURS, np.linspace(1.2 + 0.4 * len(keyed), 1.2, len(keyed)), strict=False)
    for name, values in chart.curves.items():
        if name not in keyed:
            ax.plot(chart.turn, values, color=palette.COUPLER, linewidth=0.6, zorder=1.9)
            continue
        span, peak = f"{figure(values.min())} to {figure(peaks[name])}", f"peak {with_unit(peaks[name], symbol, 3)}"
        key, (colour, width) = _short(name, chart) + (span if chart.dimension == "length" else peak), next(looks)
        colour, dashes = (palette.MUTED, "--") if name.endswith("_unsprung") else (colour, "-")
        ax.plot(chart.turn, values, color=colour, linestyle=dashes, linewidth=width, label=key)
    ax.margins(x=0)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + (high - low) * _KEY_ROW * math.ceil(len(ax.get_legend_handles_labels()[1]) / 2))
    style.label_axes(ax, "input turn (°)", label(chart.name, symbol), ticks=(6, 5))
    style.add_legend(ax, loc="upper center", ncols=2, columnspacing=1, handlelength=1.4)
    return ax


def _short(name: str, chart: Chart) -> str:
    """What tells a curve from the others of its chart, to go before its figures."""
    if name == chart.name:
        return ""
    owner, _, kind = name.rpartition("_")
    return {"unsprung": "without springs: ", "load": f"at {owner}: "}.get(kind, f"{owner}: ")
