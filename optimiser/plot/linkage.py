"""Any mechanism in one pose, with its coupler curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from fourbar import Line, Linkage
from fourbar.arrays import Points, as_xy, dot
from fourbar.kernel import GROUND, TRACER
from fourbar.mechanism import Body, Mechanism
from optimiser.formatting import palette
from optimiser.formatting.figures import label
from optimiser.plot import style
from optimiser.plot.struts import strut_colour, strut_lines

HALO = withStroke(linewidth=2.5, foreground="white")  # keeps words legible over lines
_WAYS = np.exp(1j * np.radians(np.arange(0, 360, 0.5)))
_STRUT_WIDTH, _NAME_ROOM = 0.07, 0.2  # of the size; the second is above and below a strut's base
_LETTERS = {"ground_a": "A", "ground_b": "B"}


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
    ax = set_stage(mechanism, ax, curve=curve, labels=labels, unit=unit)
    if line is not None:
        draw_line(ax, line, linkage.tracer, linkage.size)
    draw_bodies(ax, mechanism, mechanism.start)
    return ax


def set_stage(
    mechanism: Mechanism, ax: Axes | None, *, curve: bool = True, labels: bool = True, unit: str | None = None
) -> Axes:
    """What stays still: the ground, the curve and the axes, with room for the bodies."""
    ax, start = style.styled_axes(ax), mechanism.start
    # Struts keep a rocker to its stroke, and would be lost beside the whole curve.
    if curve and mechanism.tracer and (mechanism.crank or not mechanism.struts):
        ax.plot(*as_xy(mechanism.curve).T, color=palette.CURVE, linewidth=1.1, zorder=2, label="coupler curve")
    pivots = _xy(*(start[name] for name in mechanism.ground.points))
    frame = _xy(*(start[name] for name in mechanism.machine.topology.body(GROUND).points))
    ax.plot(*frame, color=palette.COUPLER, linewidth=0.8, linestyle=":", zorder=2)
    ax.plot(*pivots, linestyle="", marker=style.SUPPORT, ms=22, mfc=palette.GRID, mec=palette.INK, zorder=3)
    _draw_slots(ax, mechanism.ground, start, palette.MUTED, zorder=2.8)
    ax.update_datalim(as_xy(np.array(list(start.values()))))
    for base in (start[body.points[0]] for body in mechanism.bodies if body.bought):
        ax.update_datalim(as_xy(base + _NAME_ROOM * mechanism.size * np.array([-1j, 1j])))
    for name in mechanism.ground.points if labels else ():
        linked = (start[other] for body in mechanism.bodies[1:] if name in body.points for other in body.fixed_points)
        pin = next((each for each in linked if each != start[name]), start[name])
        _label_pivot(ax, _LETTERS.get(name, name), start[name], pin)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.09)
    style.label_axes(ax, label("x", unit), label("y", unit), ticks=(5, 5))
    return ax


def draw_bodies(ax: Axes, mechanism: Mechanism, at: Mapping[str, complex]) -> list[Artist]:
    """What moves, with its points `at` these places. Returns what it drew, lowest first."""
    drawn: list[Artist] = []
    colours = palette.of_bodies(body.name for body in mechanism.machine.topology.bodies)
    for body in reversed(mechanism.moving):
        corners, colour = as_xy(outline(body, at)).T, colours[body.name]
        if body.fixed_points[2:]:
            drawn += ax.fill(*corners, color=colour, alpha=0.18, linewidth=0, zorder=3)
            drawn += ax.plot(*corners, color=colour, linewidth=1.5, zorder=4)
        named = None if body.name in ("coupler", "follower") else body.name
        bar = _xy(*(at[name] for name in body.points[:2]))
        drawn += ax.plot(*bar, color=colour, linewidth=3.5, solid_capstyle="round", zorder=4, label=named)
        drawn += _draw_slots(ax, body, at, colour, zorder=4)
    for body in mechanism.bodies:
        if body.bought:
            (base, end), colour = body.points, strut_colour(body.bought)
            line, barrel = strut_lines(body.bought, at[base], at[end], _STRUT_WIDTH * mechanism.size)
            drawn += ax.plot(*as_xy(line).T, color=colour, linewidth=1.6, zorder=4.4, label=body.bought.name)
            drawn += ax.fill(*as_xy(barrel).T, color=colour, linewidth=1, zorder=4.5) if barrel.size else []
    pins = _xy(*(at[name] for name in mechanism.joints))
    drawn += ax.plot(*pins, linestyle="", marker="o", ms=6, mfc="white", mec=palette.INK, mew=1.2, zorder=6)
    if mechanism.tracer:
        drawn += ax.plot(*_xy(at[TRACER]), marker="o", ms=7, mfc=palette.STROKE, mec="white", zorder=7)
    return sorted(drawn, key=Artist.get_zorder)


def outline(body: Body, at: Mapping[str, complex]) -> Points:
    """Its convex hull, closed: the point that is furthest out in each direction."""
    corners = np.array([at[name] for name in body.fixed_points])
    hull = list(dict.fromkeys(dot(corners[:, None] - corners[0], _WAYS).argmax(axis=0).tolist()))
    return corners[hull + hull[:1]]


def _draw_slots(ax: Axes, body: Body, at: Mapping[str, complex], colour: str, zorder: float) -> list[Artist]:
    return [
        line
        for shade, width in ((colour, 10), ("white", 6))
        for tail, head in dict.fromkeys(body.slots.values())
        for line in ax.plot(*_xy(at[tail], at[head]), color=shade, lw=width, solid_capstyle="round", zorder=zorder)
    ]


def label_pivots(ax: Axes, linkage: Linkage, input: str, follower: str) -> None:
    _label_pivot(ax, input, linkage.ground_a, linkage.pin_a)
    _label_pivot(ax, follower, linkage.ground_b, linkage.pin_b)


def _label_pivot(ax: Axes, name: str, pivot: complex, pin: complex) -> None:
    """On the side away from the link: a letter beside the support, and words above or below it."""
    if len(name) == 1:
        label_point(ax, name, pivot, (-14 if pin.real > pivot.real else 14, -11))
    elif (pivot - pin).imag > abs(pivot - pin) / 2:
        label_point(ax, name, pivot, (0, 6), va="bottom", path_effects=[HALO])
    else:
        label_point(ax, name, pivot, (0, -14), va="top", path_effects=[HALO])


def label_point(ax: Axes, words: str, point: complex, offset: tuple[float, float], **look: Any) -> None:
    look |= {"ha": "center", "color": palette.INK, "fontsize": style.FONT_SIZE - 1, "zorder": 8}
    style.as_text(ax.annotate("", (point.real, point.imag), offset, textcoords="offset points", **look), words)


def draw_line(ax: Axes, line: Line, tracer: complex, size: float) -> None:
    # Matplotlib keeps both given points in view, so they are chosen beside the tracer.
    foot = line.point + line.direction * line.local(np.array(tracer)).real
    ahead = foot + line.direction * size / 20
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
