"""An SVG's lengths, transforms and path data. svgelements skips what it does not know, so here that is refused."""

import re
from collections.abc import Mapping
from typing import Any

from problems.errors import ProblemError, shown

NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")
QUANTITY = re.compile(rf"({NUMBER.pattern})\s*+([a-z]*+%?)")
_INCHES = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1, "pt": 1 / 72, "pc": 1 / 6}
_DEGREES = {"": 1, "deg": 1, "grad": 0.9, "rad": 57.29577951308232, "turn": 360}
_STEP = re.compile(r"[\s,]*+(\w++)\s*+\(([^()]*+)\)")
# What each argument is: a length along x or y, an angle, or a plain number.
_ARGUMENTS = {
    "matrix": ("nnnnnn",),
    "translate": ("x", "xy"),
    "translatex": ("x",),
    "translatey": ("y",),
    "scale": ("n", "nn"),
    "scalex": ("n",),
    "scaley": ("n",),
    "rotate": ("a", "axy"),
    "skewx": ("a",),
    "skewy": ("a",),
}
_OTHER_MOVES = ("translate", "rotate", "scale", "offset", "offset-path")
# S mirrors the control point only of a cubic, and T only of a quadratic. svgelements mirrors either.
_UNSMOOTH = re.compile(r"(?i)[qt][-+.\de,\s]*+(?=s)|[cs][-+.\de,\s]*+(?=t)")


def _unknown(name: str, value: str) -> ProblemError:
    return ProblemError(
        f"the drawing has the {name} {shown(value)}, which cannot be read",
        "write it in plain numbers, or export the path as DXF",
    )


class Viewport:
    """What lengths are measured against: its size in the units of its contents, and how many of those make an inch."""

    def __init__(self, width: float, height: float, per_inch: float) -> None:
        self.width, self.height, self.per_inch = width, height, per_inch

    def length(self, name: str, value: str, axis: str) -> float:
        """`axis` is what a percentage is of: x, y, or for a radius r."""
        whole = {"x": self.width, "y": self.height, "r": ((self.width**2 + self.height**2) / 2) ** 0.5}[axis]
        units = {unit: inches * self.per_inch for unit, inches in _INCHES.items()} | {"": 1, "px": 1}
        return _quantity(name, value, units | ({"%": whole / 100} if whole else {}))

    def transform(self, attributes: Mapping[str, str]) -> Any:
        import svgelements as svg

        for name in _OTHER_MOVES:
            if attributes.get(name, "none") != "none":
                raise _unknown(name, attributes[name])
        text = attributes.get("transform", "").strip().lower()
        if text in ("", "none"):
            return svg.Matrix()
        if _STEP.sub("", text):
            raise _unknown("transform", text)
        if (box := attributes.get("transform-box", "view-box")) != "view-box":
            raise _unknown("transform-box", box)
        origin = attributes.get("transform-origin", "0 0")
        if len(parts := origin.split()) != 2:
            raise _unknown("transform-origin", origin)
        x, y = (self.length("transform-origin", part, axis) for part, axis in zip(parts, "xy", strict=True))
        steps = "".join(self._in_numbers(step) for step in _STEP.finditer(text))
        return svg.Matrix(f"translate({x} {y}){steps}translate({-x} {-y})")

    def _in_numbers(self, step: re.Match[str]) -> str:
        values = [found[0] for found in QUANTITY.finditer(step[2])]
        kinds = next((kinds for kinds in _ARGUMENTS.get(step[1], ()) if len(kinds) == len(values)), None)
        if kinds is None or QUANTITY.sub("", step[2]).replace(",", "").strip():
            raise _unknown("transform", step[0].strip())
        numbers = (
            self.length("transform", value, kind)
            if kind in "xy"
            else _quantity("transform", value, _DEGREES if kind == "a" else {"": 1})
            for value, kind in zip(values, kinds, strict=True)
        )
        return f"{step[1]}({' '.join(map(str, numbers))})"


def _quantity(name: str, value: str, units: Mapping[str, float]) -> float:
    found = QUANTITY.fullmatch(value.strip().lower())
    if not found or found[2] not in units:
        raise _unknown(name, value)
    return float(found[1]) * units[found[2]]


def path_segments(data: str) -> list[Any]:
    import svgelements as svg

    if stray := re.search(r"(?i)[^mlhvcsqtaz,\s]", NUMBER.sub("", data)):
        raise ValueError(f"a path has a stray {shown(stray[0])}")
    path = svg.Path()
    path.parse(_UNSMOOTH.sub(r"\g<0>l0 0", re.sub(r"\.(?!\d)", ".0", data)))  # It would stop at "10."
    return list(path)
