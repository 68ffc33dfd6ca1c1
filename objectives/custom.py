"""A pipeline's own measure, from a plain Python function."""

import re
from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fourbar import InputError, Poses
from fourbar.arrays import Reals
from fourbar.motion import COORDINATES
from objectives.following import in_windows
from objectives.measure import Measure
from objectives.own_motion import Motion
from objectives.sampling import peaks
from objectives.strokes import Strokes

_RESERVED = {"id", "family", "type", "input_turn", "link_length", "stops", "equal", "line_x", "line_y", "line_angle"}
_STEPS, _BUDGETS = (2, 3600), (20, 100_000)
_WINDOWS = 8


def custom_measure(
    name: str,
    function: Callable[[Poses], ArrayLike] | Callable[[Motion], ArrayLike],
    *,
    better: Literal["more", "less"] = "less",
    dimension: Literal["length", "angle", "ratio", "force", "torque"] = "ratio",
    meaning: str = "",
    steps: int | None = None,
    budget: int | None = None,
) -> Measure:
    """A measure for `objectives` or `[targets]`. It hides any built-in one of that name.

    `function` gets the poses of a batch of strokes in the problem's coordinates: complex arrays with one row per
    design and one column per pose. It returns one number per design, or one per pose, of which the worst counts,
    between the poses too. A design for which it returns NaN is never reported.

    With `steps` it gets a `Motion` instead: so many even steps of the whole motion, with rates and forces.
    With a `budget` it is slow: it gets one design at a time, and a search calls it at most so often.
    """
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise InputError(f"{name!r} cannot name a measure; use lower-case letters, digits and underscores")
    if name in _RESERVED or name in COORDINATES:
        raise InputError(f"the name {name!r} is taken; choose another for the measure")
    if better not in ("more", "less"):
        raise InputError(f'better is {better!r}; use "more" or "less"')
    if dimension not in ("length", "angle", "ratio", "force", "torque"):
        raise InputError(f'dimension is {dimension!r}; use "length", "angle", "ratio", "force" or "torque"')
    _check_count("steps", steps, *_STEPS)
    _check_count("budget", budget, *_BUDGETS)
    called = partial(_of_one, function) if budget else function
    terms = partial(_terms, name, called, 1 if better == "less" else -1, steps)
    return Measure(name, meaning or name, dimension, better, "max" if better == "less" else "min", terms, budget=budget)


def own_name(name: str) -> str:
    """What a user's measure is called where the built-in one that it hides is needed too."""
    return f"own {name}"


def given_name(name: str) -> str:
    """The reverse of `own_name`."""
    return name.removeprefix("own ")


def _terms(name: str, function: Callable[[Any], ArrayLike], sign: int, steps: int | None, strokes: Strokes) -> Reals:
    shape = len(strokes.turn), steps or strokes.samples
    if steps:
        values = np.asarray(function(Motion(strokes, steps)))
    else:
        values = np.asarray(function(strokes.poses.mapped(lambda track: np.broadcast_to(strokes.placed(track), shape))))
    if np.iscomplexobj(values) or values.shape not in (shape, shape[:1], (shape[0], 1)):
        raise InputError(
            f"the measure {name!r} returned {values.dtype} of shape {values.shape}; "
            f"return real numbers, one per design {shape[:1]} or one per pose {shape}"
        )
    if values.shape != shape:
        return values.astype(float).reshape(-1, 1)
    costs = sign * values.astype(float)
    return sign * (in_windows(costs, strokes.probed, _WINDOWS) if steps else peaks(costs, _WINDOWS))


def _of_one(function: Callable[[Any], ArrayLike], given: object) -> ArrayLike:
    """A slow measure sees one design, and may give a bare number for it."""
    return np.atleast_1d(function(given))


def _check_count(name: str, count: object, least: int, most: int) -> None:
    if count is not None and not (isinstance(count, Integral) and least <= int(count) <= most):
        raise InputError(f"{name} is {count!r}; give a whole number from {least} to {most:,}, or leave it out")
