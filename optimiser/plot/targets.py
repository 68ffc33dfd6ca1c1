"""Each kind of goal: the target beside what the linkage does, and the errors between them."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from fourbar.arrays import Points, Reals, as_xy, denoised
from objectives import Conditions
from objectives.goals import (
    FUNCTIONS,
    DrawnPath,
    DwellGoal,
    FunctionGoal,
    Goal,
    LineGoal,
    MotionGoal,
    PathGoal,
    PosesGoal,
)
from objectives.strokes import Strokes
from optimiser.analysis.cycle import design_motion, from_rest, function_values
from optimiser.analysis.targets import sketch, spread_out
from optimiser.formatting import palette
from optimiser.formatting.figures import label, with_unit
from optimiser.plot import style
from optimiser.plot.line import draw_offset, draw_straight_part
from optimiser.plot.linkage import HALO
from optimiser.results.design import Design
from optimiser.text.goals import deviation_unit, wording

_ANGLES = palette.ACCENTS[1]
_MOST_DOTS = 64
_Limits = Mapping[str, float | None]


def draw_goal(ax: Axes, design: Design) -> None:
    """Over the linkage's stage."""
    _KINDS[type(design.goal)].scene(ax, design)


def draw_errors(design: Design, ax: Axes | None, limits: _Limits) -> Axes:
    """With the `limits` on "deviation" and "angle_deviation" that are known."""
    _KINDS[type(design.goal)].errors(design, ax := style.styled_axes(ax), limits)
    return ax


def _draw_sketch(ax: Axes, design: Design, working: str = "working part") -> None:
    shapes, linkage_middle = sketch(design), complex(design.machine.points.mean())
    for index, line in enumerate(shapes.working):
        name = None if index else working
        ax.plot(*as_xy(line).T, color=palette.STROKE, linewidth=2.4, solid_capstyle="butt", zorder=5, label=name)
    for line in shapes.lines:
        ax.plot(*as_xy(line).T, color=palette.ALLOWED, linewidth=1.1, zorder=3.9)
    for line in shapes.lines[len(shapes.lines) // 2 :] if design.goal.outline else ():
        ax.fill(*as_xy(line).T, color=palette.ALLOWED, alpha=0.15, linewidth=0, zorder=2.2)
    key = "target" if shapes.lines else None
    ax.plot(*as_xy(shapes.points).T, "o", ms=4.5, mfc="white", mec=palette.ALLOWED, mew=1.2, zorder=5.4, label=key)
    ax.margins(0.18, 0.13)  # room for the names
    drawn = np.concatenate([*map(_filled_in, shapes.lines), *shapes.working])
    reach = abs(drawn - linkage_middle).max() / 20
    for name, point in shapes.names.items():
        way = _clear_way(point, drawn, reach, point - linkage_middle)
        ax.annotate(
            name,
            (point.real, point.imag),
            ((8 + 2.3 * len(name)) * way.real, 10 * way.imag),
            textcoords="offset points",
            ha="center",
            va="center",
            color=palette.ALLOWED,
            fontsize=style.FONT_SIZE - 1,
            path_effects=[HALO],
            zorder=8,
        )


def _filled_in(line: Points) -> Points:
    return np.interp(np.linspace(0, len(line) - 1, 4 * len(line) + 60), np.arange(len(line)), line)


def _clear_way(point: complex, drawn: Points, reach: float, outwards: complex) -> complex:
    """The direction from a point that is furthest from what is drawn; of much the same, the most outward."""
    ways = np.exp(1j * np.pi / 8 * np.arange(16))
    room = np.abs(point + reach * ways[:, None] - drawn).min(axis=-1) / reach
    return complex(ways[np.argmax(room + 0.1 * (ways * np.conj(np.sign(outwards))).real)])


def draw_function(design: Design, ax: Axes) -> Axes:
    """The output against the input, with the pairs."""
    assert isinstance(design.goal, FunctionGoal)
    ax, pairs = style.styled_axes(ax), np.array(design.goal.pairs)
    values = function_values(design, design.poses(181), np.linspace(0, design.input_turn, 181))
    ax.plot(*values.values(), color=palette.STROKE, linewidth=1.6, label=design.goal.names[1])
    ax.plot(*pairs[spread_out(len(pairs), _MOST_DOTS)].T, "o", ms=4.5, mfc="white", mec=palette.ALLOWED, label="target")
    given, output = _headings(design, design.goal)
    style.label_axes(ax, given, output, ticks=(6, 6))
    return ax


def _headings(design: Design, goal: FunctionGoal) -> list[str]:
    return [label(name, design.unit if name == "slide" else "°") for name in goal.names]


def _draw_at_pairs(design: Design, ax: Axes, limits: _Limits) -> None:
    goal, errors = design.goal, design.followed().output_errors
    assert isinstance(goal, FunctionGoal)
    assert errors is not None
    ax.axhline(0, color=palette.MUTED, linewidth=0.7)
    _draw_series(ax, np.array(goal.pairs)[:, 0], errors, palette.STROKE)
    name, (given, output) = goal.deviation, _headings(design, goal)
    _draw_levels(ax, design, name, limits.get(name), deviation_unit(design), palette.STROKE, signed=True)
    style.label_axes(ax, given, f"error of the {output}", ticks=(6, 6))
    style.add_legend(ax, loc="upper center", ncols=2)


def draw_output(design: Design, ax: Axes, margin: float) -> None:
    """A dwell's, from so many degrees before it to as many after."""
    first, last = sorted((0, design.input_turn))
    turns = np.linspace(first - margin, last + margin, 721)
    if margin:
        ax.axvspan(first, last, color=palette.STROKE, alpha=0.08, linewidth=0)
    ax.plot(turns, from_rest(design, turns), color=palette.ACCENTS[0], linewidth=1.6)
    ax.set_xlim(turns[0], turns[-1])
    name = label("output", deviation_unit(design))
    style.label_axes(ax, "crank turn from the start of the dwell (°)", name, ticks=(6, 5))


def _draw_range(design: Design, ax: Axes, limits: _Limits) -> None:
    """In place of errors, of which it has none."""
    moving = design_motion(design, design.is_crank)
    ax.plot(moving.turn, moving.path, color=palette.STROKE, linewidth=1.6)
    ax.margins(x=0)
    style.label_axes(
        ax, "input turn (°)", label(f"{moving.frame}, from the start", deviation_unit(design)), ticks=(6, 5)
    )


def _draw_wobble(design: Design, ax: Axes, limits: _Limits) -> None:
    draw_output(design, ax, 0.0)
    _draw_levels(ax, design, "deviation", limits.get("deviation"), deviation_unit(design), palette.STROKE, signed=True)
    style.add_legend(ax, loc="upper center", ncols=2)


def _draw_at_places(design: Design, ax: Axes, limits: _Limits) -> None:
    goal, met = design.goal, design.followed()
    places, whole_outline = np.arange(1.0, len(goal) + 1), getattr(goal, "curve", False)
    assert met.distances is not None
    _draw_series(ax, places, denoised(met.distances, design.size), palette.STROKE, joined=not whole_outline)
    if whole_outline:
        ax.plot(*_along_outline(design, met.input_turns), color=palette.STROKE, linewidth=1.2)
    _draw_levels(ax, design, "deviation", limits.get("deviation"), design.unit, palette.STROKE)
    distance = label(f"distance from the {'outline' if whole_outline else 'target'}", design.unit)
    style.label_axes(ax, wording(goal).noun, distance, ticks=(6, 6))
    ax.locator_params("x", integer=True)
    if met.angle_errors is None:
        style.add_legend(ax, loc="upper center", ncols=2)
        return
    twin = ax.twinx()
    assert isinstance(twin, Axes)
    style.styled_axes(twin).grid(False)
    _draw_series(twin, places, np.abs(met.angle_errors), _ANGLES, marker="s")
    _draw_levels(twin, design, "angle_deviation", limits.get("angle_deviation"), "°", _ANGLES, banded=False)
    style.label_axes(twin, "", "angle error, either way (°)")
    style.plain_ticks(twin.yaxis)
    for each, colour in ((ax, palette.STROKE), (twin, _ANGLES)):
        each.yaxis.label.set_color(colour)
    keys = [key for each in (ax, twin) for key in each.get_legend_handles_labels()[0]]
    style.add_legend(twin, handles=keys, loc="upper center", ncols=2)


def _draw_series(ax: Axes, places: Reals, errors: Reals, colour: str, marker: str = "o", joined: bool = True) -> None:
    dots = marker if len(places) <= _MOST_DOTS else ""
    ax.plot(places, errors, color=colour, marker=dots, ms=4, linewidth=1.2, linestyle="-" if joined else "")


def _draw_levels(
    ax: Axes,
    design: Design,
    name: str,
    limit: float | None,
    unit: str,
    colour: str,
    *,
    signed: bool = False,
    banded: bool = True,
) -> None:
    """The worst error and its limit, with the view fitted to them."""
    worst, sign = design.measures[name], "±" * (signed or unit == "°")
    for level, key in ((worst, f"worst {sign}{with_unit(worst, unit)}"), (-worst, None))[: 1 + signed]:
        ax.axhline(level, color=colour, linewidth=0.7, linestyle="--", label=key)
    if limit:
        key = f"limit {sign}{with_unit(limit, unit)}"
        if banded:
            ax.axhspan(-limit * signed, limit, color=palette.ALLOWED, alpha=0.1, linewidth=0, label=key)
        else:
            ax.axhline(limit, color=colour, linewidth=1.2, linestyle=":", label=key)
    reach = max(worst, limit) if limit and limit < 4 * worst else worst  # A wider limit would flatten the curve.
    if 0 < reach < math.inf:
        # A second scale stops short of the first, so that their levels do not hide each other.
        ax.set_ylim(-1.2 * reach * signed, reach * (1.5 if banded else 1.8))


def _along_outline(design: Design, turns: Reals) -> tuple[Reals, Reals]:
    """The tracer's distance from it throughout, against the numbers of the points that it is between."""
    conditions = Conditions(goal=design.goal)
    sites = Strokes.of(design.machine[None], np.radians([design.input_turn]), conditions).sites
    gone, passed = np.degrees(np.abs(sites.turns[0])), np.append(np.abs(turns), abs(turns[0]) + 360)
    order = gone.argsort()
    return np.interp(gone[order], passed, np.arange(len(passed)) + 1), np.abs(sites.errors[0])[order]


class _Kind(NamedTuple):
    scene: Callable[[Axes, Design], None]
    errors: Callable[[Design, Axes, _Limits], None]


_KINDS: Mapping[type[Goal], _Kind] = {
    LineGoal: _Kind(draw_straight_part, draw_offset),
    **dict.fromkeys((PathGoal, DrawnPath, PosesGoal), _Kind(_draw_sketch, _draw_at_places)),
    **dict.fromkeys(FUNCTIONS, _Kind(_draw_sketch, _draw_at_pairs)),
    DwellGoal: _Kind(partial(_draw_sketch, working="dwell"), _draw_wobble),
    MotionGoal: _Kind(partial(_draw_sketch, working="motion"), _draw_range),
}
