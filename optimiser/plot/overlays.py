"""Loci to draw over `plot_linkage`. Near points are brought into view; what stays out of it is noted there."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import fourbar
from fourbar import DoublePointKind, Line, Linkage
from fourbar.arrays import Points
from fourbar.assemblies import is_collinear
from fourbar.poles import collinear_poles, pole
from optimiser.formatting import palette
from optimiser.plot import style
from optimiser.plot.out_of_view import out_of_view

_GREEN, _PURPLE, _AMBER, _SKY, _PINK, _OLIVE = palette.ACCENTS
_REACH = 12  # sizes
_NEAR, _NEAR_POLE = 2.5, 4  # sizes from the linkage's middle: special points within this are brought into view
_DOUBLE_POINT_MARKERS = {
    DoublePointKind.CRUNODE: "x",
    DoublePointKind.CUSP: "v",
    DoublePointKind.ISOLATED: "o",
    DoublePointKind.SELF_CONTACT: "s",
}


def plot_curvature(linkage: Linkage, ax: Axes | None = None) -> Axes:
    """The pole and its tangent, the inflection circle and pole, stationary curvature, Ball and Burmester points."""
    ax = _axes(ax, linkage)
    found = fourbar.curvature(linkage)
    if found.pole_tangent:
        _curves(ax, [_along(found.pole_tangent, linkage)], "pole tangent", color=palette.MUTED, linestyle=":")
    if found.inflection_circle:
        _curves(ax, [_circle(*found.inflection_circle)], "inflection circle", color=_GREEN)
    if found.cubic:
        reach = _REACH * linkage.size + abs(found.cubic.frame.point - linkage.tracer)
        _curves(ax, found.cubic.points(reach), "stationary curvature", color=_PURPLE)
    _draw_pole(ax, linkage)
    _points(ax, linkage, [found.inflection_pole], "inflection pole", marker="+", color=_GREEN, ms=16)
    _points(ax, linkage, [found.ball_point], "Ball point", marker="D", color=_GREEN, ms=9)
    _points(ax, linkage, [each.point for each in found.burmester_points], "Burmester point", marker="s", color=_PURPLE)
    return ax


def plot_centrodes(linkage: Linkage, ax: Axes | None = None) -> Axes:
    """The fixed centrode with its asymptotes, the moving centrode as it lies in this pose, and the pole."""
    ax = _axes(ax, linkage)
    found = fourbar.centrodes(linkage, 1440)
    _curves(ax, found.fixed, "fixed centrode", color=_SKY, alpha=0.7)
    _curves(ax, found.moving, "moving centrode", color=_PINK, alpha=0.55)
    asymptotes = [_along(asymptote.fixed, linkage) for asymptote in found.asymptotes]
    _curves(ax, asymptotes, "asymptote", color=_SKY, linestyle=":")
    _draw_pole(ax, linkage)
    return ax


def plot_double_points(linkage: Linkage, ax: Axes | None = None) -> Axes:
    """The double points by kind, the circle of singular foci, any axis of symmetry, and any other circuit."""
    ax = _axes(ax, linkage)
    doubles = fourbar.double_points(linkage)
    others = {pose.circuits: pose.linkage for double in doubles for pose in double.poses if 0 not in pose.circuits}
    paths = [other.circuit().poses(np.linspace(0, 1, 721)).tracer for other in others.values()]
    _curves(ax, paths, "other circuit", color=palette.CURVE, linestyle="--")
    foci = fourbar.circle_of_foci(linkage)
    if foci.centre is not None and foci.radius is not None:
        _curves(ax, [_circle(foci.centre, foci.radius)], "circle of foci", color=_AMBER)
    if axis := fourbar.axis_of_symmetry(linkage):
        _curves(ax, [_along(axis, linkage)], "axis of symmetry", color=_OLIVE, linestyle="-.")
    for kind, marker in _DOUBLE_POINT_MARKERS.items():
        points = [double.point for double in doubles if double.kind is kind]
        name = "isolated point" if kind is DoublePointKind.ISOLATED else kind.value
        _points(ax, linkage, points, name, marker=marker, color=palette.FORBIDDEN, ms=10)
    return ax


def _draw_pole(ax: Axes, linkage: Linkage) -> None:
    poles = [each.point for each in collinear_poles(linkage)] if is_collinear(linkage) else [pole(linkage)]
    _points(
        ax,
        linkage,
        poles,
        "pole",
        _NEAR_POLE,
        marker="P",
        color=palette.INK,
        mfc=palette.INK,
        mec="white",
        mew=0.7,
        ms=9,
    )
    if None in poles:
        out_of_view(ax).at_infinity.add("pole")


def _axes(ax: Axes | None, linkage: Linkage) -> Axes:
    ax = style.styled_axes(ax)
    ax.update_datalim(np.vstack([linkage.path(90), [(joint.real, joint.imag) for joint in linkage.joints]]))
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    return ax


def _curves(ax: Axes, curves: Iterable[Points], label: str, **look: Any) -> None:
    for index, curve in enumerate(curves):
        ax.add_artist(Line2D(curve.real, curve.imag, linewidth=0.9, zorder=1.7, label=None if index else label, **look))
        out_of_view(ax).curves.setdefault(label, []).append(curve)


def _points(
    ax: Axes, linkage: Linkage, points: Iterable[complex | None], label: str, reach: float = _NEAR, **look: Any
) -> None:
    found = np.array([point for point in points if point is not None], complex)
    if not found.size:
        return
    look = {"ms": 8, "mew": 1.3, "mfc": "none", **look}
    ax.add_artist(Line2D(found.real, found.imag, linestyle="", zorder=8.5, label=label, **look))
    out_of_view(ax).points[label] = found
    near = found[np.abs(found - linkage.joints.mean()) <= reach * linkage.size]
    ax.update_datalim(np.stack([near.real, near.imag], axis=-1))
    if far := len(found) - len(near):  # room at the top for the notes of those
        ax.update_datalim([(ax.dataLim.x0, ax.dataLim.y1 + 0.05 * far * ax.dataLim.height)])
    ax.autoscale_view()


def _along(line: Line, linkage: Linkage) -> Points:
    foot = line.local(np.array(linkage.tracer)).real
    return np.asarray(line.point + line.direction * (foot + _REACH * linkage.size * np.array([-1, 1])))


def _circle(centre: complex, radius: float) -> Points:
    return np.asarray(centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 1441)))
