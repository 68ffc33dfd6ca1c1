"""Which of a family's parameters a chart varies, at what values, and where it holds the others."""

import itertools
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fourbar import InputError, ParameterError
from fourbar.synthesis import Family, Parameter, checks, synthesise
from fourbar.synthesis.table import checked_value

Range: TypeAlias = tuple[float, float] | tuple[float, float, float]
"""Low, high and perhaps a step."""

MOST_CELLS = 40_000
_TABLE_VALUES = 21  # at most, on an axis of a cusp family's table, which is for reading
# In closed-form constructions: what a chart may take unless steps are asked for (a few seconds), and one stroke.
_WORK, _WORK_OF_A_STROKE = 36_000, 12
_ROUND_STEPS = (1, 2, 2.5, 5, 10)
_TRIAL_SHARES = (0.5, 0.4, 0.6, 0.25, 0.75)  # of a parameter's range, for one that must be held somewhere


@dataclass(frozen=True)
class Axis:
    name: str
    values: tuple[float, ...]


def lay_out(
    family: Family, given: Mapping[str, float | str | Range], x: str | None, y: str | None, steps: int | None
) -> tuple[tuple[Axis, ...], dict[str, float | str]]:
    """Up to two axes, and the value of every other parameter."""
    known = {parameter.name: parameter for parameter in family.parameters}
    for name in (*given, x, y):
        if name is not None and name not in known:
            raise ParameterError(name, f"is not a parameter of {family.name}, which takes {', '.join(known) or 'none'}")
    if steps is not None and not (isinstance(steps, int) and 2 <= steps <= MOST_CELLS):
        raise InputError(f"steps is {steps!r}; give a whole number from 2 to {MOST_CELLS}")
    ranges = {name: tuple(value) for name, value in given.items() if isinstance(value, tuple | list)}
    held = {name: checked_value(known[name], value) for name, value in given.items() if name not in ranges}
    names = _axis_names(family, list(ranges), held, x, y)
    rest = [each for each in family.parameters if each.name not in (*names, *held)]
    held |= {each.name: each.default for each in rest if each.default is not None}

    def axes_of(most: int) -> tuple[Axis, ...]:
        axes = tuple(_axis(known[name], ranges.get(name), steps, most) for name in names)
        if (cells := math.prod(len(axis.values) for axis in axes)) > MOST_CELLS:
            raise InputError(f"a chart of {cells:,} cells is over the limit of {MOST_CELLS:,}; use fewer steps")
        return axes

    # The very middle of a range is often singular, so a few round values are tried for each parameter left over.
    # Those with a default keep it, unless that leaves the chart empty.
    coarse = axes_of(_TABLE_VALUES)
    for loose in ([each for each in rest if each.default is None], [each for each in rest if not each.choices]):
        tried = [held | {each.name: _round_value(each, share) for each in loose} for share in _TRIAL_SHARES]
        yields = [_usable_per_cell(family, coarse, trial) for trial in tried[: None if loose else 1]]
        if any(yields):
            break
    held = tried[yields.index(max(yields))] if any(yields) else tried[0] | held
    affordable = math.isqrt(int(_WORK / (family.cost + _WORK_OF_A_STROKE * max(yields))))
    most = _TABLE_VALUES if family.stops else 61 if len(names) < 2 else min(max(affordable, 13), 101)
    return axes_of(most), {name: held[name] for name in known if name in held}


def _axis_names(
    family: Family, ranged: Sequence[str], held: Mapping[str, object], x: str | None, y: str | None
) -> list[str]:
    if x is not None and x == y:
        raise ParameterError(x, "is on both axes; choose two different parameters")
    named = [name for name in (x, y) if name is not None]
    wanted = [*named, *(name for name in ranged if name not in named)]
    for parameter in (each for each in family.parameters if each.name in wanted):
        if parameter.choices:
            choices = " or ".join(map(str, parameter.choices))
            raise ParameterError(parameter.name, f"cannot be an axis, as it is {choices}; give it one of those")
        if parameter.name in held:
            raise ParameterError(parameter.name, "is an axis but has one value; give it a range, low:high")
    if len(wanted) > 2:
        raise ParameterError(wanted[2], f"would be a third axis after {wanted[0]} and {wanted[1]}; give it one value")
    free = [each for each in family.parameters if not each.choices and each.name not in (*wanted, *held)]
    # A parameter with a default stays at it, unless there is nothing else to vary.
    spare = [each.name for each in free if each.default is None] or [each.name for each in free if not wanted][:1]
    names = [*wanted, *spare][:2]
    if not named:
        return [each.name for each in family.parameters if each.name in names]
    return names[::-1] if x is None else names


def _axis(parameter: Parameter, asked: tuple[float, ...] | None, steps: int | None, most: int) -> Axis:
    name = parameter.name
    if asked is not None and len(asked) not in (2, 3):
        raise ParameterError(name, "is not a range; give low:high, or low:high:step")
    low, high, *step = (checks.number(name, value) for value in asked or (parameter.low, parameter.high))
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-3):
        raise ParameterError(name, f"runs from {low:g} to {high:g}; give a range from a lower value to a higher")
    if step:
        if not (high - low) / MOST_CELLS <= step[0] <= high - low:
            raise ParameterError(
                name, f"has a step of {step[0]:g}; give one from {(high - low) / MOST_CELLS:g} to {high - low:g}"
            )
        values = low + step[0] * np.arange(math.floor((high - low) / step[0] + 1e-9) + 1)
    elif steps is not None:
        values = np.linspace(low, high, steps)
    else:
        spacing = _round_step((high - low) / (most - 1))
        values = spacing * np.arange(math.ceil(low / spacing - 1e-9), math.floor(high / spacing + 1e-9) + 1)
        if asked:
            values = np.concatenate([[low], values, [high]])
    places = 11 - math.floor(math.log10(max(abs(low), abs(high))))
    return Axis(name, tuple(sorted({round(value, places) + 0.0 for value in values.tolist()})))


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in _ROUND_STEPS if step * decade >= least * (1 - 1e-9))


def _usable_per_cell(family: Family, axes: Sequence[Axis], held: Mapping[str, float | str]) -> float:
    """The mean number of usable linkages, over a few of the cells."""
    sample = (axis.values[len(axis.values) // 10 :: max(len(axis.values) // 5, 1)] for axis in axes)
    cells, count = list(itertools.product(*sample)), 0
    for cell in cells:
        place = {axis.name: value for axis, value in zip(axes, cell, strict=True)}
        with suppress(ParameterError):
            count += sum(each.usable for each in synthesise(family.name, **held, **place))
    return count / len(cells)


def _round_value(parameter: Parameter, share: float) -> float | str:
    if parameter.choices:
        return parameter.choices[0]
    spacing = _round_step((parameter.high - parameter.low) / 20)
    return round(spacing * round((parameter.low + share * (parameter.high - parameter.low)) / spacing), 12)
