"""Units of length, angle, force and time, and how people spell them."""

import math
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from types import MappingProxyType

from problems.errors import ProblemError, shown
from problems.spelling import choose, folded

MILLIMETRES: Mapping[str, float] = MappingProxyType(
    {"mm": 1.0, "cm": 10.0, "m": 1000.0, "km": 1e6, "um": 1e-3, "nm": 1e-6, "in": 25.4, "ft": 304.8, "thou": 0.0254}
)
"""Millimetres in each value that `Problem.unit` can take."""
IMPERIAL = ("in", "ft", "thou")

_POUND_FORCE = Fraction("4.4482216152605")

# Fractions, so that "4 in" is 101.6 mm to the last bit.
FACTORS: Mapping[str, Mapping[str, Fraction]] = MappingProxyType(
    {
        "length": {name: Fraction(str(factor)) for name, factor in MILLIMETRES.items()},
        "angle": {"deg": Fraction(1), "rad": 180 / Fraction(math.pi), "turn": Fraction(360)},
        "force": {"N": Fraction(1), "kN": Fraction(1000), "lbf": _POUND_FORCE, "kgf": Fraction("9.80665")},
        "time": {"s": Fraction(1), "min": Fraction(60), "h": Fraction(3600)},
        "ratio": {"%": Fraction(1, 100)},
    }
)
"""By dimension: each unit in millimetres, degrees, newtons or seconds."""

_METRIC = {"": "m", "milli": "mm", "centi": "cm", "kilo": "km", "micro": "um", "nano": "nm"}
_OTHER_NAMES = {
    "um": "µm micron microns",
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
}
ALIASES: Mapping[str, str] = MappingProxyType(
    {prefix + stem: name for prefix, name in _METRIC.items() for stem in ("metre", "metres", "meter", "meters")}
    | {alias: name for name, aliases in _OTHER_NAMES.items() for alias in aliases.split()}
)


def unit_name(word: object, dimension: str = "length") -> str:
    """The product's spelling of a unit."""
    article = "an angle" if dimension == "angle" else f"a {dimension}"
    return choose(word, FACTORS[dimension], f"a unit for {article}", ALIASES)


def weight_factor(word: str) -> Fraction:
    """Newtons per millimetre in a unit of weight per length, such as "N/m" or "lb/ft". A mass counts as its weight."""
    above, _, below = word.partition("/")
    forces = {**FACTORS["force"], "kg": FACTORS["force"]["kgf"], "g": FACTORS["force"]["kgf"] / 1000}
    if not below:
        raise ProblemError(f"{shown(word)} is not a weight per length", 'use a unit such as "N/m" or "kg/m"')
    return forces[choose(above, forces, "a unit for a weight", ALIASES)] / FACTORS["length"][unit_name(below)]


def torque_factor(word: str) -> Fraction:
    """Newton millimetres in a unit of torque such as "N m", "Nmm" or "in-lbf"."""
    typed = "".join(letter for letter in folded(unicodedata.normalize("NFKC", word)) if letter not in "·⋅*.")
    for force, newtons in {**FACTORS["force"], "lb": _POUND_FORCE}.items():
        for length, millimetres in FACTORS["length"].items():
            if typed == force.lower() + length or (force.startswith("lb") and typed == length + force):
                return newtons * millimetres
    raise ProblemError(f"{shown(word)} is not a unit for a torque", 'use a force and a length, such as "N m"')
