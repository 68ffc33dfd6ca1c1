"""Any mechanism in one pose, with its coupler curve."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from fourbar import Line, Linkage
from fourbar.arrays import Points, as_xy
from fourbar.mechanism import Mechanism
from optimiser.formatting import palette
from optimiser.formatting.figures import label
from optimiser.plot import style

HALO = withStroke(linewidth=2.5, foreground="white")  # keeps words legible over lines


def plot_linkage(
    linkage: Linkage,
    ax: Axes | None = None,
    *,
    line: Line | None = None,
    curve: bool = True,
    labels: bool = True,
    unit: str | None = None,
    tracer: bool = True,
) -> Axes:
    """The links in their pose, to equal scales, with the whole coupler `curve` and a `line` if one is given.

    `labels` names the ground pivots, and `unit` goes in the axis labels. Call `ax.legend()` for a key.
    Without its `tracer` it is four bars, and has no curve.
    """
    mechanism = Mechanism(linkage.machine, tracer=tracer)
    ax = set_stage(mechanism, ax, line=line, curve=curve, labels=labels, unit=unit)
    draw_bodies(ax, mechanism, mechanism.start)
    return ax


def set_stage(
    mechanism: Mechanism,
    ax: Axes | None,
    *,
    line: Line | None = None,
    curve: bool = True,
    labels: bool = True,
    unit: str | None = None,
) -> Axes:
    """What stays still: the ground, the curve and the axes, with room for the bodies."""
    ax, linkage = style.styled_axes(ax), Linkage.from_points(mechanism.machine.points[:5])
    if curve and "tracer" in mechanism.start:
        path = linkage.path(720)
        ax.plot(*np.vstack([path, path[:1]]).T, color=palette.CURVE, linewidth=1.1, zorder=2, label="coupler curve")
    pivots = _xy(*(mechanism.start[name] for name in mechanism.ground.points))
    ax.plot(*pivots, color=palette.COUPLER, linewidth=0.8, linestyle=":", zorder=2)
    ax.plot(*pivots, linestyle="", marker=style.SUPPORT, ms=22, mfc=palette.GRID, mec=palette.INK, zorder=3)
    ax.update_datalim(as_xy(np.array(list(mechanism.start.values()))))
    if labels:
        label_pivots(ax, linkage, "A", "B")
    if line is not None:
        _draw_line(ax, line, linkage)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.09)
    style.label_axes(ax, label("x", unit), label("y", unit), ticks=(5, 5))
    return ax


def draw_bodies(ax: Axes, mechanism: Mechanism, at: Mapping[str, complex]) -> list[Artist]:
    """What moves, with its points `at` these places. Returns what it drew, lowest first."""
    drawn: list[Artist] = []

    def through(names: Iterable[str], **look: Any) -> None:
        drawn.extend(ax.plot(*_xy(*(at[name] for name in names)), solid_capstyle="round", **look))

    colours = palette.of_bodies(body.name for body in mechanism.moving)
    for body in reversed(mechanism.moving):
        (first, second, *others), colour = body.fixed_points, colours[body.name]
        if others:
            corners = _xy(*(at[name] for name in body.fixed_points))
            drawn += ax.fill(*corners, color=colour, alpha=0.18, linewidth=0, zorder=3)
            through((second, *others, first), color=colour, linewidth=1.5, zorder=4)
        named = None if body.name in ("coupler", "follower") else body.name
        through((first, second), color=colour, linewidth=3.5, zorder=4, label=named)
        for ends in dict.fromkeys(body.slots.values()):
            through(ends, color=colour, linewidth=10, zorder=4)
            through(ends, color="white", linewidth=6, zorder=4)
    through(mechanism.joints, linestyle="", marker="o", ms=6, mfc="white", mec=palette.INK, mew=1.2, zorder=6)
    if "tracer" in at:
        through(["tracer"], marker="o", ms=7, mfc=palette.STROKE, mec="white", zorder=7)
    return sorted(drawn, key=Artist.get_zorder)


def label_pivots(ax: Axes, linkage: Linkage, input: str, follower: str) -> None:
    for name, pivot, pin in ((input, linkage.ground_a, linkage.pin_a), (follower, linkage.ground_b, linkage.pin_b)):
        # Each goes on the side away from the link: a letter beside the support, and words above or below it.
        if len(name) == 1:
            label_point(ax, name, pivot, (-14 if pin.real > pivot.real else 14, -11))
        elif (pivot - pin).imag > abs(pivot - pin) / 2:
            label_point(ax, name, pivot, (0, 6), va="bottom", path_effects=[HALO])
        else:
            label_point(ax, name, pivot, (0, -14), va="top", path_effects=[HALO])


def label_point(ax: Axes, words: str, point: complex, offset: tuple[float, float], **look: Any) -> None:
    look |= {"ha": "center", "color": palette.INK, "fontsize": style.FONT_SIZE - 1, "zorder": 8}
    ax.annotate(words, (point.real, point.imag), offset, textcoords="offset points", **look)


def _draw_line(ax: Axes, line: Line, linkage: Linkage) -> None:
    # Matplotlib keeps both given points in view, so they are chosen beside the tracer.
    foot = line.point + line.direction * line.local(np.array(linkage.tracer)).real
    ahead = foot + line.direction * linkage.size / 20
    ax.axline(
        (foot.real, foot.imag),
        (ahead.real, ahead.imag),
        color=palette.MUTED,
        linewidth=0.7,
        linestyle=(0, (9, 3, 1.5, 3)),
        zorder=1.8,
        label="line",
    )


def _xy(*points: complex) -> tuple[Points, Points]:
    return np.real(points), np.imag(points)
