"""Checks on the parameters of a construction. Each failure names the parameter and the reason."""

import functools
import inspect
import math
from collections.abc import Callable
from numbers import Real
from typing import ParamSpec, TypeVar, cast

from fourbar.errors import ParameterError

NEGLIGIBLE = 1e-9
LARGEST = 1e6  # Every construction has a unit length, beside which more than this is lost in rounding.

_P = ParamSpec("_P")
_Result = TypeVar("_Result")


def number(name: str, value: object) -> float:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise ParameterError(name, f"is {value!r}; give a number")
    given = cast(float, value)
    if not abs(given) <= LARGEST:
        raise ParameterError(name, f"is {given}; give a finite number between {-LARGEST:g} and {LARGEST:g}")
    return float(given) if abs(given) >= LARGEST**-2 else 0.0  # Anything less is rounding noise.


def finite(construct: Callable[_P, _Result]) -> Callable[_P, _Result]:
    """Make a construction refuse anything but a finite number for each parameter typed `float`."""
    names = tuple(inspect.signature(construct).parameters)
    numeric = {name for name in names if construct.__annotations__[name] is float}

    @functools.wraps(construct)
    def checked(*args: _P.args, **kwargs: _P.kwargs) -> _Result:
        for name, value in (*zip(names, args, strict=False), *kwargs.items()):
            if name in numeric:
                number(name, value)
        return construct(*args, **kwargs)

    return checked


def nonzero(quantity: float, name: str, reason: str) -> None:
    """Refuse the parameter `name` if it makes `quantity` vanish."""
    if abs(quantity) <= NEGLIGIBLE:
        raise ParameterError(name, f"{reason}; use another value")


def positive(**values: float) -> None:
    for name, value in values.items():
        if value < 1 / LARGEST:
            raise ParameterError(name, f"is {value:g}; it must be positive (at least {1 / LARGEST:g})")


def between(low: float, high: float, **angles: float) -> None:
    for name, value in angles.items():
        if not low + 1 / LARGEST < value < high - 1 / LARGEST:
            raise ParameterError(name, f"is {value:g}; it must lie strictly between {low:g} and {high:g} degrees")


def sign(**values: float) -> None:
    for name, value in values.items():
        if value not in (1, -1):
            raise ParameterError(name, f"is {value!r}; use 1 or -1")


def crank_rays(**rays: float) -> None:
    """Rays from the pole that carry a crank: distinct, and neither the pole tangent nor the pole normal."""
    between(0, 180, **rays)
    for name, ray in rays.items():
        nonzero(math.cos(math.radians(ray)), name, "90 degrees is the pole normal, where the construction is singular")
    distinct_rays(**rays)


def distinct_rays(**rays: float) -> None:
    named = list(rays.items())
    for index, (name, ray) in enumerate(named):
        for other, other_ray in named[:index]:
            nonzero(math.radians(ray - other_ray), name, f"equals {other}, so two points share one ray from the pole")


def crank_ratio(k: float) -> None:
    nonzero(k, "k", "0 shrinks the crank into the pole")
    nonzero(k + 1, "k", "-1 puts the pin at infinity")
