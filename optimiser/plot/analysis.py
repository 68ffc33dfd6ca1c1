"""The pictures of `fourbar analyse` and `fourbar synth`."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec

from fourbar import InputError, motion
from fourbar.synthesis import Construction
from objectives.along_line import run_from_pose
from objectives.track import Track
from optimiser.analysis.analysing import Analysis, FourBarAnalysis
from optimiser.analysis.straight_parts import DeviationCurve
from optimiser.analysis.targets import is_own_target, mechanism_of
from optimiser.formatting import palette
from optimiser.formatting.figures import dimension, figure, label
from optimiser.plot import style
from optimiser.plot.cycle import draw_rates, draw_return_path
from optimiser.plot.design import plot_design
from optimiser.plot.forces import charts_of, draw_chart
from optimiser.plot.linkage import HALO, label_pivots, label_point, plot_linkage
from optimiser.plot.overlays import plot_centrodes, plot_curvature, plot_double_points
from optimiser.plot.targets import draw_errors, draw_function
from optimiser.results.design import Design
from optimiser.text.design import performance, verb

_MOST_STROKES = 3
_MOST_PANELS = 12


def plot_strokes(analysis: Analysis, ax: Axes | None = None) -> Axes:
    """The linkage and its curve, with its given stroke and the strokes at its three smallest deviations."""
    if not isinstance(analysis, FourBarAnalysis):
        raise InputError("only a four-bar has longest strokes; draw its given_stroke.design with plot_design")
    linkage = analysis.linkage
    ax = plot_linkage(linkage, ax, unit=analysis.unit)
    track = Track(linkage)
    parts = sorted(analysis.strokes, key=lambda part: part.deviation)[:_MOST_STROKES]
    for part, width, alpha in zip(parts, (2.2, 5.5, 9.5), (1, 0.4, 0.16), strict=False):
        if part.stretch:
            start, end = np.array(part.stretch.phases)
            path = track.tracer(track.between(start, end, 181)) + linkage.tracer
            key = f"{figure(part.stroke)} within ±{figure(part.deviation, 3)}"
            look = {"color": palette.STROKE, "linewidth": width, "alpha": alpha, "solid_capstyle": "butt"}
            ax.plot(path.real, path.imag, zorder=5, label=key, **look)  # type: ignore[arg-type]
    if given := analysis.given_stroke:
        ends = given.linkage.poses([0, given.input_turn]).tracer
        ax.plot(ends.real, ends.imag, "o", ms=4, color=palette.INK, zorder=7.2, label="ends of the given stroke")
    return ax


def plot_deviation_curve(curve: DeviationCurve, ax: Axes | None = None, *, order: int = 0, unit: str = "") -> Axes:
    """The offset from the line against travel, or with `order` 1 or 2 that derivative of it."""
    ax = style.styled_axes(ax)
    values = np.array((curve.offset, curve.first_derivative, curve.second_derivative)[order], float)
    ax.axhline(0, color=palette.MUTED, linewidth=0.7)
    ax.plot(curve.travel, values, color=palette.STROKE, linewidth=1.6)
    # A derivative soars where the tracer turns back, which would flatten the rest.
    inner = np.abs(values[np.abs(np.array(curve.travel) / curve.travel[-1] - 0.5) < 0.47])
    if order and (reach := 3 * np.nanmax(inner, initial=0)) and np.nanmax(np.abs(values)) > reach:
        ax.set_ylim(-reach, reach)
    ax.margins(x=0)
    names = (label("offset v", unit), "dv/du", label("d²v/du²", unit and f"1/{unit}"))
    style.label_axes(ax, label("travel u", unit), names[order], ticks=(6, 5))
    return ax


def analysis_figure(analysis: Analysis, title: str) -> Figure:
    """Strokes and double points, curvature loci, and centrodes; below them, a deviation curve and its derivatives;
    then the return path, velocity and acceleration; and last the forces, if it has a load.

    A path, poses or a function comes first, and its errors take the place of the return path.
    """
    panels = list(_lower_panels(analysis))
    below = math.ceil(len(panels) / 3)
    sheet = titled_figure(title, 13, 5.8 + 2.4 * below)
    grid = sheet.add_gridspec(1 + below, 3, height_ratios=(2.3, *[1] * below))
    _draw_top_row(sheet, grid, analysis)
    for place, (heading, draw) in enumerate(panels, 3):
        style.set_title(draw(sheet.add_subplot(grid[place])), heading)
    return sheet


def _lower_panels(analysis: Analysis) -> Iterator[tuple[str, Callable[[Axes], Axes]]]:
    (curve, within), given, unit = analysis.first_curve, analysis.given_stroke, analysis.unit
    charts = charts_of(given.design).values() if given and given.design.load else ()
    forces = [(chart.title, partial(draw_chart, chart)) for chart in charts]
    if curve:
        name = f"Stroke within ±{figure(within, 3)} {unit}" if within else "The given stroke"
        for order, heading in enumerate((name, "First derivative", "Second derivative")):
            yield heading, partial(plot_deviation_curve, curve, order=order, unit=unit)
    if given and forces and is_own_target(given.design):
        yield forces.pop(0)
    elif given and not given.line:
        limits = {analysis.goal.deviation: given.max_deviation}
        yield "Errors" if analysis.goal.measures else "Motion", partial(draw_errors, given.design, limits=limits)
    if moving := analysis.motion:
        if back := analysis.return_path:
            yield "Return path", partial(draw_return_path, moving, back, unit=unit)
        for order, heading in enumerate(("Velocity at steady input speed", "Acceleration"), 1):
            yield heading, partial(draw_rates, moving, order, unit=unit)
    yield from forces


def _draw_top_row(sheet: Figure, grid: GridSpec, analysis: Analysis) -> None:
    given, panels = analysis.given_stroke, dict[str, Callable[[Axes], object]]()
    design = given.design if given else None
    if given and given.line and isinstance(analysis, FourBarAnalysis) and not mechanism_of(given.design).struts:
        design = None  # The panel of strokes shows all that there is of it.
    if design:
        title = f"{verb(design).capitalize()} " + performance(design, gap="\n")
        panels[title] = partial(plot_design, design, legend=False)
    if isinstance(analysis, FourBarAnalysis):
        linkage, unit = analysis.linkage, analysis.unit
        if analysis.strokes or not design:
            panels[f"Strokes of this {linkage.type}"] = lambda ax: plot_double_points(
                linkage, plot_strokes(analysis, ax)
            )
        if analysis.goal.has_tracer:
            pose = f"Curvature, input at {dimension(analysis.input_angle, 1)}°"
            panels[pose] = lambda ax: plot_curvature(linkage, plot_linkage(linkage, ax, unit=unit))
            panels["Centrodes"] = lambda ax: plot_centrodes(linkage, plot_linkage(linkage, ax, unit=unit))
    if design and design.goal.kind == "function":
        panels["Follower against input"] = partial(draw_function, design)
    # One or two panels share the three columns, and of four the last is left out.
    places = {1: [grid[0, :]], 2: [grid[0, :2], grid[0, 2]]}.get(len(panels), [grid[0, column] for column in range(3)])
    for (heading, draw), place in zip(panels.items(), places, strict=False):
        draw(ax := sheet.add_subplot(place))
        style.set_title(ax, heading)
        style.add_legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2, frameon=False)


def constructions_figure(found: Sequence[Construction], title: str, *, cusps: bool) -> Figure:
    """A panel for each, usable ones first: with centrodes if they have `cusps`, and with curvature loci if a line."""
    numbered = sorted(enumerate(found, 1), key=lambda pair: not pair[1].usable)[:_MOST_PANELS]
    columns = 2 if len(numbered) == 4 else min(max(len(numbered), 1), 3)
    rows = max(math.ceil(len(numbered) / columns), 1)
    if len(found) > len(numbered):
        title += f" ({len(numbered)} of {len(found)})"
    sheet = titled_figure(title, max(4.4 * columns, 7), 4.2 * rows + 1.4)
    if not numbered:
        sheet.text(0.5, 0.5, "No real solution", ha="center", color=palette.MUTED)
    for index, (number, each) in enumerate(numbered, 1):
        ax = _draw_construction(sheet.add_subplot(rows, columns, index), each, by_span=cusps)
        if not each.off_line:
            plot_double_points(each.linkage, ax)
            (plot_centrodes if cusps else plot_curvature)(each.linkage, ax)
        words = [each.variant, each.linkage.type.value, "" if each.usable else "not usable"]
        style.set_title(ax, textwrap.fill(f"{number}. {', '.join(filter(None, words))}", 48))
    shared_legend(sheet, 4 if columns == 1 else 5 if columns == 2 else 7)
    return sheet


def scaled_figure(construction: Construction, title: str, unit: str) -> Figure:
    """One linkage to scale, whose span is its stroke."""
    sheet = titled_figure(title, 7, 5.6)
    _draw_construction(sheet.add_subplot(), construction, by_span=True, unit=unit)
    shared_legend(sheet, 5)
    return sheet


def machines_figure(designs: Sequence[Design], title: str) -> Figure:
    """Sliders or six-bars side by side, each over its stroke."""
    sheet = titled_figure(title, 6 * max(len(designs), 1), 5.6)
    for number, design in enumerate(designs, 1):
        plot_design(design, sheet.add_subplot(1, len(designs), number), legend=False)
    shared_legend(sheet, 5)
    return sheet


def _draw_construction(ax: Axes, construction: Construction, *, by_span: bool, unit: str | None = None) -> Axes:
    linkage = construction.linkage
    plot_linkage(linkage, ax, line=construction.line, labels=False, unit=unit)
    # As printed. A bare A and B would be taken for the construction's own cranks A and B, which they need not be.
    a, b = (f"\ncrank {name}" for name in construction.cranks) if construction.cranks else ("", "")
    label_pivots(ax, linkage, f"ground_a{a}", f"ground_b{b}")
    ax.margins(0.16)  # room for those
    _draw_working_part(ax, construction, by_span)
    _draw_positions(ax, construction)
    return ax


def _draw_positions(ax: Axes, construction: Construction) -> None:
    if not construction.positions:
        return
    linkage = construction.linkage
    places = np.array([tracer for tracer, _ in construction.positions])
    ax.plot(places.real, places.imag, "o", ms=3.5, color=palette.INK, zorder=7.2, label="positions")
    for number, (tracer, turn) in enumerate(construction.positions):
        label_point(ax, str(number), tracer, (0, 6), path_effects=[HALO])
        if construction.off_line:
            coupler = tracer + (linkage.joints[[1, 2, 4]] - linkage.tracer) * np.exp(1j * math.radians(turn))
            ax.fill(coupler.real, coupler.imag, fill=False, edgecolor=palette.COUPLER, linewidth=0.5, zorder=2)


def _draw_working_part(ax: Axes, construction: Construction, by_span: bool) -> None:
    linkage, line = construction.linkage, construction.line
    if not construction.usable:
        return
    if (by_span or construction.off_line) and construction.span:
        path = motion.move(linkage.joints, np.radians(np.linspace(*construction.span, 181))).tracer
        key = "first position to last" if construction.off_line else "stroke"
    elif line and (run := run_from_pose(linkage, 0.01 * linkage.size, line)):
        path, key = linkage.circuit().poses(np.linspace(run.start, run.end, 181)).tracer, "within ±0.01 of size"
    else:
        return
    ax.plot(path.real, path.imag, color=palette.STROKE, linewidth=2.4, solid_capstyle="butt", zorder=5, label=key)


def titled_figure(title: str, width: float, height: float) -> Figure:
    sheet = style.new_figure(width, height)
    text = textwrap.fill(" ".join(title.split()), int(9.5 * width), max_lines=2, placeholder="…")
    style.as_text(sheet.suptitle("", x=0.01, ha="left", fontsize=12, color=palette.INK), text)
    return sheet


def shared_legend(sheet: Figure, columns: int) -> None:
    """One key below all the axes, with each label once."""
    keys = {key: handle for ax in sheet.axes for handle, key in zip(*ax.get_legend_handles_labels(), strict=True)}
    if keys:
        sheet.legend(
            keys.values(),
            keys,
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=style.FONT_SIZE - 1,
            labelcolor=palette.INK,
        )
