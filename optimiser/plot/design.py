"""A design in its surroundings, and how far it strays from its line or its target."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon

from fourbar.arrays import as_xy
from optimiser.analysis.targets import mechanism_of
from optimiser.formatting import palette
from optimiser.plot import style
from optimiser.plot.linkage import draw_bodies, outline, set_stage
from optimiser.plot.targets import draw_errors, draw_goal
from optimiser.results.design import Design
from optimiser.results.featured import FORBIDDEN, named_regions, region_key
from problems import Problem

_REGION_REACH = 1.0  # of the linkage's size: a region that spreads further is cropped, not fitted in
_OUTLINES = {"envelope": "--", "stowed": ":"}
_HATCHES = {"keep_out": "///", "body_keep_out": "/"}


def plot_design(design: Design, ax: Axes | None = None, problem: Problem | None = None, *, legend: bool = True) -> Axes:
    """The linkage at the start of its stroke, its coupler curve, the straight part with its ends, and the line.

    A path, poses or a function is drawn in place of the line. With a `problem`, also the regions and the segment to be
    covered.
    """
    ax, mechanism = set_design_scene(design, ax, problem), mechanism_of(design)
    draw_bodies(ax, mechanism, mechanism.start)
    if abs(design.input_turn) < 360:
        end = {name: track[-1] for name, track in mechanism.stroke(2).items()}
        last = np.concatenate([[*outline(body, end), np.nan] for body in mechanism.bodies[1:]])
        ax.plot(last.real, last.imag, color=palette.COUPLER, linewidth=0.8, alpha=0.6, zorder=2.5, label="end pose")
    if legend:
        style.add_legend(ax, loc="best")
    return ax


def set_design_scene(design: Design, ax: Axes | None, problem: Problem | None) -> Axes:
    """All of `plot_design` that stays still."""
    draw_goal(ax := set_stage(mechanism_of(design), ax, unit=design.unit), design)
    if problem is not None:
        _draw_surroundings(ax, design, problem)
    return ax


def plot_deviation(design: Design, ax: Axes | None = None, problem: Problem | None = None) -> Axes:
    """The tracer's offset to the left of the line, against its travel. With a `problem`, also the tolerance band.

    For a path, poses or a function, the error at each target. The angles of poses have a second scale, on the right.
    """
    design, problem = design.unhidden, problem and problem.unhidden
    limits = {name: target.max for name, target in problem.limits.items()} if problem else {}
    own = {design.goal.deviation: design.max_deviation} if design.max_deviation else {}
    return draw_errors(design, ax, limits | own)


def _draw_surroundings(ax: Axes, design: Design, problem: Problem) -> None:
    margin = _REGION_REACH * design.size
    low, high = ax.dataLim.padded(margin).get_points()
    named = set()
    for name, region in named_regions(problem):
        colour, key = palette.FORBIDDEN if name in FORBIDDEN else palette.ALLOWED, region_key(name)
        label = None if key in named else key
        named.add(key)
        if region.point is not None:
            ax.plot(region.point.real, region.point.imag, "o", ms=13, mfc="none", mec=colour, zorder=5, label=label)
            continue
        corners = as_xy(region.outline())
        ax.add_artist(
            Polygon(
                corners,
                facecolor=to_rgba(colour, 0.03 if name in _OUTLINES else 0.12),
                edgecolor=to_rgba(colour, 0.7),
                linewidth=0.9,
                linestyle=_OUTLINES.get(name, "-"),
                hatch=_HATCHES.get(name),
                zorder=1.6,
                label=label,
            )
        )
        if (corners.max(axis=0) >= low).all() and (corners.min(axis=0) <= high).all():
            ax.update_datalim(np.clip(corners, low, high))
    if problem.line is not None:
        x, y = zip(problem.line.start, problem.line.end, strict=True)
        ax.plot(
            x, y, color=palette.ALLOWED, alpha=0.3, linewidth=8, solid_capstyle="butt", zorder=1.9, label="to cover"
        )
    ax.autoscale_view()
