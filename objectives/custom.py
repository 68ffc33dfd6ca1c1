"""A pipeline's own measure, from a plain Python function."""

import re
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fourbar import InputError, Poses
from fourbar.arrays import Reals
from fourbar.motion import COORDINATES
from objectives.measure import Measure
from objectives.sampling import peaks
from objectives.strokes import Strokes

_RESERVED = {"id", "family", "type", "input_turn", "link_length", "stops", "equal", "line_x", "line_y", "line_angle"}


def custom_measure(
    name: str,
    function: Callable[[Poses], ArrayLike],
    *,
    better: Literal["more", "less"] = "less",
    dimension: Literal["length", "angle", "ratio", "force", "torque"] = "ratio",
    meaning: str = "",
) -> Measure:
    """A measure for `objectives` or `[targets]`. It hides any built-in one of that name.

    `function` gets the poses of a batch of strokes in the problem's coordinates: complex arrays with one row per
    design and one column per pose. It returns one number per design, or one per pose, of which the worst counts,
    between the poses too. A design for which it returns NaN is never reported.
    """
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise InputError(f"{name!r} cannot name a measure; use lower-case letters, digits and underscores")
    if name in _RESERVED or name in COORDINATES:
        raise InputError(f"the name {name!r} is taken; choose another for the measure")
    if better not in ("more", "less"):
        raise InputError(f'better is {better!r}; use "more" or "less"')
    if dimension not in ("length", "angle", "ratio", "force", "torque"):
        raise InputError(f'dimension is {dimension!r}; use "length", "angle", "ratio", "force" or "torque"')
    terms = partial(_terms, name, function, 1 if better == "less" else -1)
    return Measure(name, meaning or name, dimension, better, "max" if better == "less" else "min", terms)


def own_name(name: str) -> str:
    """What a user's measure is called where the built-in one that it hides is needed too."""
    return f"own {name}"


def given_name(name: str) -> str:
    """The reverse of `own_name`."""
    return name.removeprefix("own ")


def _terms(name: str, function: Callable[[Poses], ArrayLike], sign: int, strokes: Strokes) -> Reals:
    shape = strokes.poses.tracer.shape
    poses = strokes.poses.mapped(lambda track: np.broadcast_to(strokes.placed(track), shape))
    values = np.asarray(function(poses))
    if np.iscomplexobj(values) or values.shape not in (shape, shape[:1], (shape[0], 1)):
        raise InputError(
            f"the measure {name!r} returned {values.dtype} of shape {values.shape}; "
            f"return real numbers, one per design {shape[:1]} or one per pose {shape}"
        )
    values = values.astype(float)
    return sign * peaks(sign * values, windows=8) if values.shape == shape else values.reshape(-1, 1)
