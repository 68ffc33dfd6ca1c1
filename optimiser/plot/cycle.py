"""The tracer's way back, and its velocity and acceleration."""

from matplotlib.axes import Axes

from fourbar import InputError
from optimiser.analysis.cycle import ReturnPath, TracerMotion, design_motion, end_of_stroke, tracer_motion, way_back
from optimiser.formatting import palette
from optimiser.formatting.figures import label, with_unit
from optimiser.plot import style
from optimiser.results.design import Design
from optimiser.text.cycle import components, rate_units


def plot_return_path(design: Design, ax: Axes | None = None) -> Axes:
    """A crank's whole curve, seen from its line, with the step height and the overtravel."""
    if "step_height" not in design.goal.measures:
        raise InputError("a return path is seen from a line, and this design has none; use plot_design")
    if not design.is_crank:
        raise InputError('only a crank has a return path; solve with drive = "crank"')
    stroke = design.machine, design.input_turn, design.line
    return draw_return_path(tracer_motion(*stroke, crank=True), way_back(*stroke), ax, design.unit)


def plot_motion(design: Design, ax: Axes | None = None, *, order: int = 1) -> Axes:
    """The tracer's velocity, or with `order` 2 its acceleration, against the turn of an input at steady speed.

    For a function, the follower's.
    """
    if order not in (1, 2):
        raise InputError(f"order is {order!r}; use 1 for velocity or 2 for acceleration")
    return draw_rates(design_motion(design, design.is_crank), order, ax, design.unit)


def draw_return_path(moving: TracerMotion, back: ReturnPath, ax: Axes | None, unit: str) -> Axes:
    ax = style.styled_axes(ax)
    end = end_of_stroke(moving)
    stroke, rest = moving.path[: end + 1], moving.path[end:]
    length, height = stroke[-1].real, back.step_height * (1 if back.left else -1)
    ax.plot(stroke.real, stroke.imag, color=palette.STROKE, linewidth=2.2, zorder=3)
    ax.plot(rest.real, rest.imag, color=palette.CURVE, linewidth=1.6)
    step = f"step_height {with_unit(back.step_height, unit)}"
    ax.fill_between([length / 4, 3 * length / 4], 0, height, color=palette.ALLOWED, alpha=0.15, linewidth=0, label=step)
    over = f"overtravel {with_unit(back.overtravel, unit)}"
    for place, name in ((-back.overtravel, over), (length + back.overtravel, None)):
        ax.axvline(place, color=palette.MUTED, linewidth=0.8, linestyle="--", label=name)
    ax.margins(y=0.3)
    pivots = "above" if back.left == (back.side == "pivots") else "below"
    style.label_axes(ax, label("travel", unit), f"{label('offset', unit)}; pivots {pivots}", ticks=(6, 5))
    style.add_legend(ax, loc="upper center", ncols=2)
    return ax


def draw_rates(moving: TracerMotion, order: int, ax: Axes | None, unit: str) -> Axes:
    ax = style.styled_axes(ax)
    rates = (moving.velocity, moving.acceleration)[order - 1]
    ax.axhline(0, color=palette.MUTED, linewidth=0.7)
    if moving.turn[-1] > moving.sweep:
        ax.axvspan(0, moving.sweep, color=palette.STROKE, alpha=0.08, linewidth=0, label="stroke")
    looks = (palette.INPUT, 1.6, "-"), (palette.FOLLOWER, 1.2, "--")
    for (key, values), (colour, width, dashes) in zip(components(moving, rates).items(), looks, strict=False):
        ax.plot(moving.turn, values, color=colour, linewidth=width, linestyle=dashes, label=key)
    ax.margins(x=0, y=0.3)
    name = label(("velocity", "acceleration")[order - 1], rate_units(moving, unit)[order - 1])
    style.label_axes(ax, "input turn (°)", name, ticks=(6, 5))
    style.add_legend(ax, loc="upper center", ncols=3)
    return ax
