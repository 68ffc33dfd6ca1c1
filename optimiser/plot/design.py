"""A design in its surroundings, and how far it strays from its line or its target."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from fourbar.arrays import as_xy
from objectives.sampling import nodes
from optimiser.analysis.targets import mechanism_of, sketch
from optimiser.formatting import palette
from optimiser.formatting.figures import figure
from optimiser.plot import style
from optimiser.plot.linkage import draw_bodies, set_stage
from optimiser.plot.targets import draw_errors, draw_sketch
from optimiser.results.design import Design
from optimiser.results.featured import named_regions
from problems import Problem

_REGION_REACH = 1.0  # of the linkage's size: a region that spreads further is cropped, not fitted in
_OUTLINES = {"envelope": "--", "stowed": ":"}


def plot_design(design: Design, ax: Axes | None = None, problem: Problem | None = None, *, legend: bool = True) -> Axes:
    """The linkage at the start of its stroke, its coupler curve, the straight part with its ends, and the line.

    A path, poses or a function is drawn in place of the line. With a `problem`, also the regions and the segment to be
    covered.
    """
    ax, mechanism = set_design_scene(design, ax, problem), mechanism_of(design)
    draw_bodies(ax, mechanism, mechanism.start)
    if abs(design.input_turn) < 360:
        ends = mechanism.stroke(2)
        outlines = [[*(ends[name][-1] for name in (*body.points, body.points[0])), np.nan] for body in mechanism.moving]
        last = np.concatenate(outlines)
        ax.plot(last.real, last.imag, color=palette.COUPLER, linewidth=0.8, alpha=0.6, zorder=2.5, label="end pose")
    if legend:
        style.add_legend(ax, loc="best")
    return ax


def set_design_scene(design: Design, ax: Axes | None, problem: Problem | None) -> Axes:
    """All of `plot_design` that stays still."""
    ax = set_stage(mechanism_of(design), ax, line=None if design.goal else design.line, unit=design.unit)
    if design.goal:
        draw_sketch(ax, sketch(design), complex(design.linkage.joints[:4].mean()))
    else:
        _draw_straight_part(ax, design)
    if problem is not None:
        _draw_surroundings(ax, design, problem)
    return ax


def _draw_straight_part(ax: Axes, design: Design) -> None:
    path = design.poses().tracer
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
    if design.line.local(design.linkage.joints[:4]).imag.mean() > 0:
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


def plot_deviation(design: Design, ax: Axes | None = None, problem: Problem | None = None) -> Axes:
    """The tracer's offset to the left of the line, against its travel. With a `problem`, also the tolerance band.

    For a path, poses or a function, the error at each target. The angles of poses have a second scale, on the right.
    """
    design, problem = design.unhidden, problem and problem.unhidden
    if design.goal:
        limits = {name: target.max for name, target in problem.limits.items()} if problem else {}
        own = {design.goal.deviation: design.max_deviation} if design.max_deviation else {}
        return draw_errors(design, ax, limits | own)
    ax = style.styled_axes(ax)
    anchor = design.linkage.tracer  # Working near the tracer keeps precision far from the origin.
    path = design.linkage.moved(-anchor).poses(design.input_turn * nodes(241)).tracer
    local = (path - (design.line.point - anchor)) * design.line.direction.conjugate()
    worst = design.measures["deviation"]
    ax.axhline(0, color=palette.MUTED, linewidth=0.7)
    ax.plot(local.real - local.real[0], local.imag, color=palette.STROKE, linewidth=1.8)
    for level, name in ((worst, f"deviation ±{figure(worst)} {design.unit}"), (-worst, None)):
        ax.axhline(level, color=palette.STROKE, linewidth=0.7, linestyle="--", label=name)
    reach = worst
    allowed = design.max_deviation or (problem.limits["deviation"].max if problem is not None else None)
    if allowed is not None:
        name = f"tolerance ±{figure(allowed)} {design.unit}"
        ax.axhspan(-allowed, allowed, color=palette.ALLOWED, alpha=0.1, linewidth=0, label=name)
        if allowed < 4 * worst:  # A wider band would flatten the curve; it then fills the axes.
            reach = max(worst, allowed)
    if 0 < reach < math.inf:
        ax.set_ylim(-1.2 * reach, 1.55 * reach)
    ax.margins(x=0)
    style.label_axes(ax, f"travel ({design.unit})", f"offset from the line ({design.unit})", ticks=(6, 6))
    style.add_legend(ax, loc="upper center", ncols=2)
    return ax


def _draw_surroundings(ax: Axes, design: Design, problem: Problem) -> None:
    margin = _REGION_REACH * design.linkage.size
    low, high = ax.dataLim.padded(margin).get_points()
    named = set()
    for name, region in named_regions(problem):
        colour = palette.FORBIDDEN if name == "keep_out" else palette.ALLOWED
        key = {"keep_out": "keep out", "envelope": "envelope", "stowed": "stowed"}.get(name, "pivot allowed")
        label = None if key in named else key
        named.add(key)
        if region.point is not None:
            ax.plot(region.point.real, region.point.imag, "o", ms=13, mfc="none", mec=colour, zorder=5, label=label)
            continue
        outline = as_xy(region.outline())
        ax.add_artist(
            Polygon(
                outline,
                facecolor=to_rgba(colour, 0.03 if name in _OUTLINES else 0.12),
                edgecolor=to_rgba(colour, 0.7),
                linewidth=0.9,
                linestyle=_OUTLINES.get(name, "-"),
                hatch="///" if name == "keep_out" else None,
                zorder=1.6,
                label=label,
            )
        )
        if (outline.max(axis=0) >= low).all() and (outline.min(axis=0) <= high).all():
            ax.update_datalim(np.clip(outline, low, high))
    if problem.line is not None:
        x, y = zip(problem.line.start, problem.line.end, strict=True)
        ax.plot(
            x, y, color=palette.ALLOWED, alpha=0.3, linewidth=8, solid_capstyle="butt", zorder=1.9, label="to cover"
        )
    ax.autoscale_view()
