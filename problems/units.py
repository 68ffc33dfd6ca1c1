"""Units of length, angle, force, mass and time, and how people spell them."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from types import MappingProxyType

from problems.errors import ProblemError, shown
from problems.spelling import choose, folded

MILLIMETRES: Mapping[str, float] = MappingProxyType(
    {"mm": 1.0, "cm": 10.0, "m": 1000.0, "km": 1e6, "um": 1e-3, "nm": 1e-6, "in": 25.4, "ft": 304.8, "thou": 0.0254}
)
"""Millimetres in each value that `Problem.unit` can take."""
IMPERIAL = ("in", "ft", "thou")

_GRAVITY, _POUND = Fraction("9.80665"), Fraction("0.45359237")
_POUND_FORCE = _POUND * _GRAVITY

# Fractions, so that "4 in" is 101.6 mm to the last bit.
FACTORS: Mapping[str, Mapping[str, Fraction]] = MappingProxyType(
    {
        "length": {name: Fraction(str(factor)) for name, factor in MILLIMETRES.items()},
        "angle": {"deg": Fraction(1), "rad": 180 / Fraction(math.pi), "turn": Fraction(360)},
        "force": {"N": Fraction(1), "kN": Fraction(1000), "lbf": _POUND_FORCE, "kgf": _GRAVITY},
        "time": {"s": Fraction(1), "ms": Fraction(1, 1000), "min": Fraction(60), "h": Fraction(3600)},
        "mass": {"kg": Fraction(1), "g": Fraction(1, 1000), "t": Fraction(1000), "lb": _POUND, "oz": _POUND / 16},
        "speed": {"rpm": Fraction(1), "Hz": Fraction(60), "rad/s": 30 / Fraction(math.pi), "deg/s": Fraction(1, 6)},
        "acceleration": {f"{name}/s2": Fraction(str(it)) / 1000 for name, it in MILLIMETRES.items()} | {"g": _GRAVITY},
        "ratio": {"%": Fraction(1, 100)},
    }
)
"""By dimension: each unit in millimetres, degrees, newtons, seconds, kilograms, turns a minute or m/s²."""

_METRIC = {"": "m", "milli": "mm", "centi": "cm", "kilo": "km", "nano": "nm"}
_OTHER_NAMES = {
    **{name: f"{prefix}metre {prefix}metres {prefix}meter {prefix}meters" for prefix, name in _METRIC.items()},
    "um": "micrometre micrometres micrometer micrometers µm micron microns",
    "in": "inch inches \" '' ″ ”",
    "ft": "foot feet ' \u2032",
    "thou": "mil mils",
    "deg": "° º ˚ degs degree degrees",
    "rad": "rads radian radians",
    "turn": "turns rev",
    "N": "newton newtons",
    "lbf": "lb lbs",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hour hours",
    "kg": "kgs kilo kilos kilogram kilograms",
    "g": "gram grams",
    "t": "tonne tonnes",
    "lb": "lbm lbs",
    "rpm": "/min r/min rev/min",
    "Hz": "/s rev/s rps",
    "deg/s": "°/s",
}


def aliases(names: Iterable[str] = _OTHER_NAMES) -> dict[str, str]:
    """The other spellings of these units. "lbs" is a mass among masses, and a force among forces."""
    return {alias: name for name in names for alias in _OTHER_NAMES.get(name, "").split()}


def unit_name(word: object, dimension: str = "length") -> str:
    """The product's spelling of a unit."""
    article = f"an {dimension}" if dimension.startswith("a") else f"a {dimension}"
    return choose(word, FACTORS[dimension], f"a unit for {article}", aliases(FACTORS[dimension]))


def weight_factor(word: str) -> Fraction:
    """Newtons per millimetre in a unit of weight per length, such as "N/m" or "lb/ft". A mass counts as its weight."""
    above, _, below = word.partition("/")
    forces = {**FACTORS["force"], "kg": FACTORS["force"]["kgf"], "g": FACTORS["force"]["kgf"] / 1000}
    if not below:
        raise ProblemError(f"{shown(word)} is not a weight per length", 'use a unit such as "N/m" or "kg/m"')
    force = choose(above, forces, "a unit for a weight", aliases(forces))
    return forces[force] / FACTORS["length"][unit_name(below)]


def inertia_factor(word: str) -> Fraction:
    """Kilogram square millimetres in a unit of inertia such as "kg m2" or "g·mm2"."""
    for mass, kilograms in FACTORS["mass"].items():
        for length, millimetres in FACTORS["length"].items():
            if _as_typed(word) == f"{mass}{length}2":
                return kilograms * millimetres**2
    raise ProblemError(f"{shown(word)} is not a unit for an inertia", 'use a mass and a square, such as "kg m2"')


def _as_typed(word: str) -> str:
    return "".join(letter for letter in folded(word) if letter not in "·⋅*.")


def torque_factor(word: str) -> Fraction:
    """Newton millimetres in a unit of torque such as "N m", "Nmm" or "in-lbf"."""
    typed = _as_typed(word)
    for force, newtons in {**FACTORS["force"], "lb": _POUND_FORCE}.items():
        for length, millimetres in FACTORS["length"].items():
            if typed == force.lower() + length or (force.startswith("lb") and typed == length + force):
                return newtons * millimetres
    raise ProblemError(f"{shown(word)} is not a unit for a torque", 'use a force and a length, such as "N m"')
