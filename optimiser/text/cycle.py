"""The return path and the tracer's rates, in words."""

import math

import numpy as np

from fourbar.arrays import Points, Reals
from optimiser.analysis.cycle import ReturnPath, TracerMotion, end_of_stroke
from optimiser.formatting.figures import figure, label, with_unit
from optimiser.formatting.layout import sentence, table

_ROWS = 7  # of the stroke, and as many again of the way back
_NOISE = 1e-5  # of the largest figure in a column: less is shown as 0
_COMPONENTS = {"line": ("along", "across"), "xy": ("x", "y")}  # Any other frame has one, and is named for it.
_ANGLES = ("follower", "output")


def return_sentence(back: ReturnPath, unit: str) -> str:
    step, over, dip = (with_unit(each, unit) for each in (back.step_height, back.overtravel, back.dip))
    side = "on the side of the pivots" if back.side == "pivots" else "on the side away from the pivots"
    crossing = f"crosses the line by up to {dip}" if back.dip else "never crosses the line"
    if not back.lift:
        return f"It comes back along the same line, and runs {over} past an end (overtravel)."
    return (
        f"It comes back {side}, {step} clear over the middle of the stroke (step_height), runs {over} past an end "
        f"(overtravel), and {crossing}."
    )


def components(moving: TracerMotion, values: Points) -> dict[str, Reals]:
    """Of its path or one of its rates, by name."""
    return dict(zip(_COMPONENTS.get(moving.frame, [moving.frame]), (values.real, values.imag), strict=False))


def rate_units(moving: TracerMotion, unit: str) -> tuple[str, str]:
    unit = "°" if moving.frame in _ANGLES else unit
    return f"{unit}/°" if unit else "per °", f"{unit}/°²" if unit else "per °²"


def motion_lines(moving: TracerMotion, unit: str) -> list[str]:
    """A table of a few poses, and the peaks."""
    per_degree, per_square = rate_units(moving, unit)
    end = end_of_stroke(moving)
    count = 2 * _ROWS - 1 if moving.sweep == 360 else _ROWS
    chosen = {*np.linspace(0, end, count), *np.linspace(end, len(moving.turn) - 1, _ROWS)}
    rates, names = (
        (label("velocity", per_degree), label("acceleration", per_square)),
        [*components(moving, moving.path)],
    )
    if len(names) == 1:
        rows = [["turn (°)", label(moving.frame, "°" if moving.frame in _ANGLES else unit), *rates, ""]]
    else:
        places = (label(name, unit) for name in (("travel", "offset") if moving.frame == "line" else names))
        rows = [["", "", "", rates[0], "", rates[1], "", ""], ["turn (°)", *places, *names, *names, ""]]
    for index in sorted(map(round, chosen)):
        cells = [figure(moving.turn[index])]
        for values in (moving.path, moving.velocity, moving.acceleration):
            for column in components(moving, values).values():
                value, floor = column[index], _NOISE * np.abs(np.nan_to_num(column)).max()
                cells.append(figure(value * (abs(value) > floor)) if math.isfinite(value) else "-")
        rows.append([*cells, "stroke" if index <= end else "return"])
    if math.isinf(moving.peak_velocity):
        peaks = "The motion reaches a dead centre, where the input cannot keep a steady speed."
    else:
        peaks = (
            f"The peaks are {with_unit(moving.peak_velocity, per_degree)} and "
            f"{with_unit(moving.peak_acceleration, per_square)}."
        )
    return [*table(rows, left=0), *sentence(f"{peaks} For seconds at n rpm, multiply by 6n and by (6n)².")]
