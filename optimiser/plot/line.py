"""A straight line: the part of the curve that draws it, and how far that strays."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from fourbar.arrays import denoised
from fourbar.kernel import TRACER
from objectives.sampling import nodes
from optimiser.formatting import palette
from optimiser.formatting.figures import figure
from optimiser.plot import style
from optimiser.plot.linkage import draw_line
from optimiser.results.design import Design


def draw_straight_part(ax: Axes, design: Design) -> None:
    path = design.poses().tracer
    draw_line(ax, design.line, path[0], design.size)
    ax.plot(
        path.real,
        path.imag,
        color=palette.STROKE,
        linewidth=2.8,
        solid_capstyle="butt",
        zorder=5,
        label="straight part",
    )
    ends = path[[0, -1]]
    across = MarkerStyle("|", transform=Affine2D().rotate_deg(design.line.angle))
    ax.plot(ends.real, ends.imag, linestyle="", marker=across, ms=15, mew=1.8, color=palette.STROKE, zorder=5)
    outwards = 1j * design.line.direction
    if design.line.local(design.machine.points).imag.mean() > 0:
        outwards = -outwards
    for name, end in zip(("start", "end"), ends, strict=True):
        ax.annotate(
            name,
            (end.real, end.imag),
            (22 * outwards.real, 15 * outwards.imag),
            textcoords="offset points",
            ha="center",
            va="center",
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5},
            color=palette.STROKE,
            fontsize=style.FONT_SIZE - 1,
            zorder=8,
        )


def draw_offset(design: Design, ax: Axes, limits: Mapping[str, float | None]) -> None:
    anchor = design.machine.places[TRACER]  # Working near the tracer keeps precision far from the origin.
    path = design.machine.mapped(lambda points: points - anchor).move(np.radians(design.input_turn) * nodes(241)).tracer
    local = (path - (design.line.point - anchor)) * design.line.direction.conjugate()
    worst = design.deviation
    ax.axhline(0, color=palette.MUTED, linewidth=0.7)
    ax.plot(local.real - local.real[0], denoised(local.imag, design.size), color=palette.STROKE, linewidth=1.8)
    for level, name in ((worst, f"deviation ±{figure(worst)} {design.unit}"), (-worst, None)):
        ax.axhline(level, color=palette.STROKE, linewidth=0.7, linestyle="--", label=name)
    reach = worst
    if (allowed := limits.get("deviation")) is not None:
        name = f"tolerance ±{figure(allowed)} {design.unit}"
        ax.axhspan(-allowed, allowed, color=palette.ALLOWED, alpha=0.1, linewidth=0, label=name)
        if allowed < 4 * worst:  # A wider band would flatten the curve; it then fills the axes.
            reach = max(worst, allowed)
    if 0 < reach < math.inf:
        ax.set_ylim(-1.2 * reach, 1.55 * reach)
    ax.margins(x=0)
    style.label_axes(ax, f"travel ({design.unit})", f"offset from the line ({design.unit})", ticks=(6, 6))
    style.add_legend(ax, loc="upper center", ncols=2)
