"""The [targets] table: bounds on measures."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from fourbar.motion import LINKS
from fourbar.topologies import LINK_ENDS
from objectives import MEASURES, Measure
from problems import quantities
from problems.errors import ProblemError, shown, within
from problems.section import HOMES, Kind, Section
from problems.spelling import respelt
from problems.tables import chosen, names_in

LINK_LENGTH = dataclasses.replace(MEASURES["ground"], name="link_length", meaning="each of the four links")
INPUT_ANGLE = dataclasses.replace(
    MEASURES["sweep"], name="input_angle", meaning="the input's direction throughout the stroke", signed=True
)
_SHARES_OF_STROKE = (
    "deviation",
    "rms_deviation",
    "excursion",
    "end_deviation",
    "built_deviation",
    "lift",
    "step_height",
    "overtravel",
)
_ROUNDING = 1e-6  # a target is not called missed by less than this share of it
FIXED_BAND = 1e-4  # of an exact target on a peak value, which cannot be hit to the last digit
_CEILINGS = {"transmission": 90.0, "level_transmission": 90.0, "sweep": 360.0, "swing": 360.0}

_Bound = Annotated[float, BeforeValidator(lambda value: quantities.quantity(value, "ratio")), Kind("quantity")]


class Target(Section):
    """Bounds on one measure. "Exactly" is a `min` equal to the `max`."""

    aliases: ClassVar[Mapping[str, str]] = {"minimum": "min", "maximum": "max", "at_least": "min", "at_most": "max"}

    min: _Bound | None = Field(default=None, description="At least this.")
    max: _Bound | None = Field(default=None, description="At most this.")
    enough: _Bound | None = Field(default=None, description="An objective gets no credit for going beyond this.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ProblemError(f"min ({shown(self.min)}) is above max ({shown(self.max)})", "swap them, or change one")
        return self


def read_targets(table: object, measures: Mapping[str, Measure], unit: str, length: float) -> dict[str, Target]:
    """`length` is that of the [line], or the span of the points; 0 if there are neither."""
    known = {**measures, "link_length": LINK_LENGTH, "input_angle": measures.get("input_angle", INPUT_ANGLE)}
    found: dict[str, Target] = {}
    # The stroke comes first, as others may be shares of it.
    for name, value in sorted(respelt(table, known, homes=HOMES).items(), key=lambda item: item[0] != "stroke"):
        asked = found["stroke"] if "stroke" in found and known["stroke"].built_in else None
        stroke = max((asked and asked.min) or 0.0, length)
        with within(name):
            found[name] = _read_target(value, known[name], unit, stroke)
    return {name: found[name] for name in known if name in found}


def read_equal(value: object) -> tuple[tuple[str, ...], ...]:
    """One list of lengths that are equal, or a list of such lists."""
    example = '["input", "follower"]'
    items = names_in(value, example)
    groups = items if any(quantities.as_list(item) is not None for item in items) or not items else [items]
    found = []
    for group in groups:
        names = chosen(group, LINK_ENDS, "a length", example)
        if len(names) < 2:
            raise ProblemError(f"{shown(group)} does not name two different lengths", f"write a list such as {example}")
        found.append(names)
    return tuple(found)


def spread(targets: Mapping[str, Target]) -> dict[str, Target]:
    """The same bounds, with `link_length` folded into each of the links' own."""
    found = dict(targets)
    if common := found.pop("link_length", None):
        for link in (*LINKS, "rod", "lever"):
            own = found.get(link, common)
            low, high = overlap([own, common])
            if low is not None and high is not None and low > high:
                cause = f"it and link_length ask for at least {shown(low)} and at most {shown(high)}"
                raise ProblemError(cause, "widen link_length, which bounds every link", f"targets.{link}")
            found[link] = Target(min=low, max=high, enough=common.enough if own.enough is None else own.enough)
    return found


def misses(value: float, target: Target) -> bool:
    least, most = -math.inf if target.min is None else target.min, math.inf if target.max is None else target.max
    share = _ROUNDING + FIXED_BAND * (least == most)
    return value < least - share * (abs(least) or 1e-3) or value > most + share * (abs(most) or 1e-3)


def overlap(targets: list[Target]) -> tuple[float | None, float | None]:
    """The highest min and the lowest max."""
    return (
        max((target.min for target in targets if target.min is not None), default=None),
        min((target.max for target in targets if target.max is not None), default=None),
    )


def joined(groups: tuple[tuple[str, ...], ...]) -> list[list[str]]:
    """Groups of equal lengths, merged wherever they share one."""
    merged: list[set[str]] = []
    for group in map(set, groups):
        merged = [*(other for other in merged if not other & group), group.union(*(o for o in merged if o & group))]
    return [[name for name in LINK_ENDS if name in group] for group in merged]


def _read_target(value: object, measure: Measure, unit: str, stroke: float) -> Target:
    if isinstance(value, Target):
        value = value.model_dump()
    if quantities.as_list(value) is not None:
        raise ProblemError(f"{shown(value)} is not a target", "write one number, or { min = ..., max = ... }")
    if isinstance(value, Mapping):
        written: dict[str, Any] = respelt(value, Target.model_fields, Target.aliases, HOMES)
        if not written:
            raise ProblemError("the target is empty", "give min, max or enough, or leave it out")
        bounds = {}
        for key, bound in written.items():
            with within(key):
                bounds[key] = _read_bound(bound, key, measure, unit, stroke)
    else:
        keys = ("min", "max") if measure.bare == "exact" else (measure.bare,)
        bounds = dict.fromkeys(keys, _read_bound(value, measure.bare, measure, unit, stroke))
    if measure is INPUT_ANGLE:
        _check_directions(bounds)
    target = Target(**bounds)
    worst, limit = ("min", target.min) if measure.better == "more" else ("max", target.max)
    if target.enough is not None and limit is not None and measure.sign * target.enough > measure.sign * limit:
        raise ProblemError(
            f"enough ({shown(target.enough)}) is worse than {worst} ({shown(limit)})",
            f"{worst} is what a design must reach, and enough is where credit stops: swap them, or change one",
        )
    return target


def _check_directions(bounds: Mapping[str, float]) -> None:
    if bounds.keys() != {"min", "max"} or bounds["min"] == bounds["max"]:
        remedy = "give the directions that the input stays between, such as { min = 0, max = 180 }"
        raise ProblemError("this is not a range", remedy)
    if not 0 < bounds["max"] - bounds["min"] <= 360:
        remedy = "go counter-clockwise from min to max, by at most 360; through 0, write { min = -60, max = 60 }"
        raise ProblemError(f"{shown(bounds['min'])} to {shown(bounds['max'])} is not a range of directions", remedy)


def _read_bound(value: object, key: str, measure: Measure, unit: str, stroke: float) -> float:
    is_share = measure.name == "sweep" or (measure.name in _SHARES_OF_STROKE and measure.dimension == "length")
    if measure.built_in and is_share and quantities.is_percentage(value):
        if not (whole := 360.0 if measure.name == "sweep" else stroke):
            remedy = "give a least stroke or a [line], or write a length here"
            raise ProblemError(f"{shown(value)} is a share of the stroke, but no stroke is asked for", remedy)
        value = quantities.share(value, whole)
    if measure.signed:
        number = quantities.quantity(value, measure.dimension, unit)
        if measure.needs == "rod" and abs(number) > 90:
            raise ProblemError(f"{shown(value)} is further than links get from a line", "give -90 to 90 degrees")
        return number
    may_be_zero = key == "min" or (key == "enough" and measure.better == "less")
    number = quantities.positive(value, measure.dimension, unit, or_zero=may_be_zero)
    ceiling = _CEILINGS.get(measure.name) if measure.built_in else None
    if ceiling is not None and number > ceiling and key != "max":
        raise ProblemError(f"{shown(value)} is more than any linkage has", f"give at most {ceiling:g} degrees")
    if measure.built_in and measure.name == "time_ratio" and 0 < number < 1:
        raise ProblemError(f"{shown(value)} is below 1, but this is longer over shorter", f"write {1 / number:.6g}")
    if measure.name == "link_ratio" and key == "max" and number < 1:
        raise ProblemError(f"{shown(value)} is below 1, but this is longest over shortest", "give at least 1")
    return number
