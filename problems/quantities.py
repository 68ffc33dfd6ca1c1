"""Numbers as people write them: quoted or not, with a unit, with a decimal comma."""

import math
import numbers
import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from problems import capacity, units
from problems.errors import ProblemError, shown, within
from problems.spelling import folded, respelt

_QUANTITY = re.compile(
    r"(?P<sign>[-+]?) ?(?:(?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>0*[1-9]\d*)"
    r"|(?P<digits>[.,]?\d(?:[\d.,_]|[ '’](?=\d{3}(?!\d)))*)(?:[eE](?P<power>[-+]?\d{1,3}))?)"
    r" ?(?P<unit>\D*[^\W\d]\^?2|\D*)"
)
_LONGEST = 100
_WITH_LENGTH = {  # by dimension: what reads a unit of several words, and the power of length in it
    "length": (None, 1),
    "torque": (units.torque_factor, 1),
    "weight": (units.weight_factor, -1),
    "inertia": (units.inertia_factor, 2),
}
YES, NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


def quantity(value: object, dimension: str, unit: str | None = None) -> float:
    """A finite number: a length in `unit`, an angle in degrees, a force in newtons, a torque in newtons × `unit`,
    a weight in newtons per `unit`, an inertia in kilograms × `unit`², or else in the unit of `units.FACTORS`.
    """
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise ProblemError(f"{shown(value)} is not a number", "write one number")
    try:
        number = float(_from_text(value, dimension, unit) if isinstance(value, str) else value)
    except OverflowError:
        number = 2 * capacity.LARGEST
    if not math.isfinite(number):
        raise _not_finite(value)
    if abs(number) > capacity.LARGEST:
        raise ProblemError(f"{shown(value)} is too large", f"keep it within {capacity.LARGEST:g}")
    return number


def positive(value: object, dimension: str, unit: str | None = None, *, or_zero: bool = False) -> float:
    number = quantity(value, dimension, unit)
    if number < 0 or (number == 0 and not or_zero):
        cause = f"{shown(value)} is {'negative' if number else 'zero'}"
        raise ProblemError(cause, f"give {'0 or more' if or_zero else 'more than 0'}")
    if 0 < number < capacity.SMALLEST:
        raise ProblemError(f"{shown(value)} is too small", f"give at least {capacity.SMALLEST:g}")
    return number


def share(value: object, whole: float) -> float:
    """Of a percentage, worked out in decimals, so that 0.5% of 90 is 0.45 to the last bit."""
    return float(Fraction(repr(quantity(value, "ratio"))) * Fraction(repr(whole)))


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and unicodedata.normalize("NFKC", value).strip().endswith("%")


def whole_number(value: object, least: int, most: int) -> int:
    exact = isinstance(value, int | np.integer | str) and re.fullmatch(r"\s*\d+\s*", shown(value).strip('"'))
    number = int(exact[0]) if exact else quantity(value, "count")  # A float cannot hold every seed.
    if number != int(number) or not least <= number <= most:
        raise ProblemError(f"{shown(value)} cannot be used", f"give a whole number from {least} to {most}")
    return int(number)


def yes_or_no(value: object) -> bool:
    word = folded(str(value)) if isinstance(value, str | bool | np.bool_) or value in (0, 1) else ""
    if word not in YES + NO:
        raise ProblemError(f"{shown(value)} is neither true nor false", "write true or false")
    return word in YES


def as_list(value: object) -> list[Any] | None:
    """The items of a list, a tuple or an array; None for anything else."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return list(value) if isinstance(value, Sequence) and not isinstance(value, str | bytes) else None


def pair(value: object, dimension: str, unit: str | None = None) -> tuple[float, float]:
    """From [x, y], { x, y } or a complex number."""
    if isinstance(value, Mapping):
        parts = respelt(value, "xy")
        items: list[Any] | None = [parts[axis] for axis in "xy" if axis in parts]
    else:
        items = [value.real, value.imag] if isinstance(value, complex) else as_list(value)
    if items is None or len(items) != 2:
        remedy = "write two numbers in brackets, [x, y]"
        if items is not None and len(items) in (3, 4):
            remedy += "; a decimal comma splits a number in two there, so use a decimal point"
        raise ProblemError(f"{shown(value)} is not a {'point' if dimension == 'length' else dimension}", remedy)
    return quantity(items[0], dimension, unit), quantity(items[1], dimension, unit)


def points(value: object, unit: str | None) -> list[complex]:
    items = as_list(value)
    if items is None:
        raise ProblemError(f"{shown(value)} is not a list of points", "write [[x, y], [x, y], ...]")
    found = []
    for index, item in enumerate(items):
        with within(index):
            found.append(complex(*pair(item, "length", unit)))
    return found


def _from_text(text: str, dimension: str, unit: str | None) -> Fraction:
    # Normalising would turn 1½ into 11/2, and 10² into 102.
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞²³¹⁰-⁹])", " ", text.replace("º", "°").replace("˚", "°"))
    plain = " ".join(unicodedata.normalize("NFKC", spaced).split()).translate(str.maketrans("−–\u2044", "--/"))
    plain = plain.strip("\u200b\ufeff").removeprefix("±").strip()
    if re.fullmatch(r"[-+]?(nan|inf|infinity|∞)( .*)?", plain.lower()):
        raise _not_finite(text)
    found = _QUANTITY.fullmatch(plain) if len(plain) <= _LONGEST else None
    if found is None:
        raise ProblemError(f"{shown(text)} is not a number", 'write a number such as 12.5, or with a unit, "12.5 mm"')
    if found["digits"]:
        number = _decimal(found["digits"], text) * Fraction(10) ** int(found["power"] or 0)
    else:
        number = int(found["whole"] or 0) + Fraction(int(found["over"]), int(found["under"]))
    if found["unit"]:
        number *= _factor(found["unit"].replace("^", ""), dimension, unit)
    return -number if found["sign"] == "-" else number


def _decimal(digits: str, text: str) -> Fraction:
    """Tell decimal marks from thousands separators."""
    digits = re.sub(r"[_ '’]", "", digits)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise ProblemError(
            f"the comma in {shown(text)} may be a decimal comma or a thousands separator",
            f"write {digits.replace(',', '.')} or {digits.replace(',', '')}",
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return Fraction(digits.replace(",", "."))
    for group, mark in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{3}})+([{mark}]\d*)?", digits):
            return Fraction(digits.replace(group, "").replace(mark, "."))
    raise ProblemError(f"{shown(text)} is not a number", "use one decimal point, and no decimal comma")


def _factor(word: str, dimension: str, unit: str | None) -> Fraction:
    if dimension == "count" or (dimension == "ratio" and word != "%"):
        raise ProblemError(f"this number has no unit, but {shown(word)} follows it", "write the number alone")
    if word == "%" and dimension != "ratio":
        raise ProblemError("a percentage has no meaning here", f"write the {dimension} itself")
    compound, power = _WITH_LENGTH.get(dimension, (None, 0))
    factor = compound(word) if compound else units.FACTORS[dimension][units.unit_name(word, dimension)]
    if not power:
        return factor
    if unit is None:
        raise ProblemError(
            f"{shown(word)} cannot be converted without the problem's unit",
            "give this part to Problem as a dict, or use bare numbers",
        )
    return factor * units.FACTORS["length"][unit] ** -power


def _not_finite(value: object) -> ProblemError:
    return ProblemError(f"{shown(value)} is not a finite number", "give a finite one, or leave the key out")
