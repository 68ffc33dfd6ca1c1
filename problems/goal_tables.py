"""The tables that ask for something other than a straight line: [path], [poses], [function] and [dwell]."""

import math
import os
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby, pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from fourbar.arrays import as_xy, bounding_box, xy
from fourbar.dwell.dyads import DwellKind
from objectives.goals import DwellGoal, FromSlide, FunctionGoal, Goal, PathGoal, PosesGoal, ToSlide
from problems import capacity, quantities
from problems.errors import ProblemError, shown, within
from problems.point_files import read_point_file
from problems.point_files.as_read import AsRead, PointFile
from problems.point_files.order import is_loop
from problems.regions import Polygon, Region
from problems.section import Angle, Kind, Length, Pair, Section, one_of, with_unit
from problems.spelling import folded, respelt
from problems.tables import Place

_SAME = 1e-9  # of the span: points this near are one
_ARC_POINTS = 61  # on the arc itself; a coupler curve has too few lobes to stray between them
_SWING, _LEAST_SWING, _LONGEST_DWELL = 30.0, 0.1, 359.0  # degrees
_TAKEN_CLOSED = "Its ends are near; to leave it open, write closed = false under [path] in a problem file."
_TAKEN_OPEN = "To close it, repeat the first point at the end."


def _rows(what: str, read: Callable[[Any, str | None], object], value: object, unit: str | None) -> tuple[object, ...]:
    items = quantities.as_list(value)
    if items is None:
        raise ProblemError(f"{shown(value)} is not a list", f"write [{what}, {what}, ...]")
    _check_count(len(items), capacity.POINTS + 1)  # A path may repeat its first point.
    found = []
    for index, item in enumerate(items):
        with within(index):
            found.append(read(item, unit))
    return tuple(found)


def _check_count(count: int, most: int) -> None:
    if count > most:
        raise ProblemError(f"{count:,} are too many", f"thin them to {capacity.POINTS:,} or fewer")


def _numbers(names: Mapping[str, str], item: object, unit: str | None) -> tuple[float, ...]:
    """`names` has the dimension of each."""
    values = quantities.as_list(item)
    if isinstance(item, Mapping):
        keyed = respelt(item, names)
        values = [keyed[name] for name in names if name in keyed]
    if values is None or len(values) != len(names):
        raise ProblemError(f"{shown(item)} is not {len(names)} numbers", f"write [{', '.join(names)}]")
    return tuple(quantities.quantity(*each, unit) for each in zip(values, names.values(), strict=True))


def _listed(kind: str, what: str, read: Callable[[Any, str | None], object]) -> tuple[BeforeValidator, Kind]:
    return with_unit(partial(_rows, what, read)), Kind(kind)


_POINTS = _listed("points", "[x, y]", lambda item, unit: quantities.pair(item, "length", unit))
_POSES = _listed("poses", "[x, y, angle]", partial(_numbers, {"x": "length", "y": "length", "angle": "angle"}))
_TURNS = _listed("angles", "degrees", lambda item, _: quantities.quantity(item, "angle"))
_InputTurns = Annotated[tuple[float, ...], *_TURNS]


def _slide_in(table: Mapping[str, object]) -> str | None:
    """The key of a [function] that is said to be one."""
    return next((key for key in ("input", "output") if folded(str(table.get(key))).startswith("slide")), None)


class GoalTable(Section):
    """A `file` is read at once, and leaves its rows in its place."""

    kind: ClassVar[Literal["path", "poses", "function"]]
    sources: ClassVar[tuple[str, ...]]
    """The keys that may give its rows. The first holds them."""

    file: str | None = Field(default=None, description="A file that holds the rows, relative to this one.")
    _as_read: AsRead = PrivateAttr(AsRead())

    @property
    @abstractmethod
    def goal(self) -> Goal: ...

    def as_read(self, unit: str) -> str | None:
        return self._as_read.line(self.goal, unit)

    @classmethod
    def read(cls, value: object, unit: str | None, folder: Path = Path()) -> Self:
        return cls.model_validate(value, context={"unit": unit, "folder": folder})

    @model_validator(mode="wrap")
    @classmethod
    def _gather(cls, table: object, check: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if isinstance(table, cls):
            return table
        data, context = cls._tidied(table), info.context or {}
        given = [key for key in cls.sources if key in data]
        if len(given) != 1:
            cause = f"it has both {given[0]} and {given[1]}" if given else "it is empty"
            raise ProblemError(cause, f"give one of: {', '.join(cls.sources)}")
        with within(given[0]):
            if (file := data.pop("file", None)) is not None:
                if not isinstance(file, str | os.PathLike):
                    raise ProblemError(f"{shown(file)} is not the name of a file", "put the name in quotes")
                path = context.get("folder", Path()) / Path(file)
                table = read_point_file(path, context.get("unit") or "mm", cls.kind, _slide_in(data))
                data = table | data
            if (arc := data.pop("arc", None)) is not None:
                data["points"] = Arc.read(arc, context.get("unit")).points
        checked = check(data)
        if isinstance(table, PointFile):
            checked._as_read = table.as_read
        return checked


class Arc(Section):
    """A circular arc, from one direction to another."""

    aliases: ClassVar[Mapping[str, str]] = {"center": "centre", "from": "start", "to": "end"}

    centre: Pair = Field(description="The centre, [x, y].")
    radius: Length = Field(description="The radius.")
    start: Angle = Field(description="The direction of its start from the centre, in degrees from the x axis.")
    end: Angle = Field(description="The direction of its end: more than start for a counter-clockwise arc.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0 < abs(self.end - self.start) <= 360:
            raise ProblemError("this is not an arc", "make end differ from start, by at most 360 degrees", "end")
        return self

    @property
    def points(self) -> list[list[float]]:
        angles = np.radians(np.linspace(self.start, self.end, _ARC_POINTS))
        return list(as_xy(complex(*self.centre) + self.radius * np.exp(1j * angles)).tolist())


class PathTable(GoalTable):
    """The tracer is to pass these points, in order."""

    kind = "path"
    sources = ("points", "file", "arc")

    points: Annotated[tuple[tuple[float, float], ...], *_POINTS] = Field(
        default=(), description="Each as [x, y], in the order that they are met."
    )
    arc: Arc | None = Field(
        default=None, description="In place of points: { centre = [x, y], radius = r, start = 60, end = 120 }."
    )
    closed: Annotated[bool, BeforeValidator(quantities.yes_or_no), Kind("flag")] = Field(
        default=False,
        description="Whether a crank takes the tracer right round. It is assumed if the last point repeats the first.",
    )
    input_turns: _InputTurns | None = Field(
        default=None, description="The input's angle at each row, if timing matters."
    )
    follow: Annotated[Literal["points", "curve"], one_of(("points", "curve"), "something to follow")] = Field(
        default="points", description="Follow only the points, or the whole curve of straight sides between them."
    )

    @cached_property
    def goal(self) -> PathGoal:
        points = tuple(complex(*point) for point in self.points)
        return PathGoal(points, _from_first(self.input_turns), self.closed, self.follow == "curve")

    def closed_if_a_loop(self) -> Self:
        """A table seldom repeats its first point, so one whose ends are a step apart is closed, if nothing is said."""
        if not self._as_read.is_table or self.closed or "closed" in self.model_fields_set:
            return self
        if (loop := is_loop(self.points, self.input_turns)) is False:
            return self
        settled = self.model_validate(self.model_dump() | {"closed": bool(loop)})
        settled._as_read = replace(
            self._as_read, doubts=(_TAKEN_CLOSED if loop else _TAKEN_OPEN, *self._as_read.doubts)
        )
        return settled

    @model_validator(mode="after")
    def _check(self) -> Self:
        points, turns = self.points, self.input_turns
        _check_turns(turns, len(points), "point")
        points = points if turns else tuple(point for point, _ in groupby(points))
        low, high = bounding_box([complex(*point) for point in points] or [0])
        returns = len(points) > 3 and math.dist(points[0], points[-1]) <= _SAME * abs(high - low)
        whole_turn = turns is not None and len(turns) > 1 and math.isclose(abs(turns[-1] - turns[0]), 360)
        closed = self.closed
        if returns and (whole_turn or not turns) and (closed or "closed" not in self.model_fields_set):
            points, turns, closed = points[:-1], turns and turns[:-1], True
        elif closed and whole_turn:
            cause = "after a full turn the tracer is back at the first point, but the last point is another"
            raise ProblemError(cause, "give the last point a smaller turn", "input_turns")
        with within("points"):
            _check_count(len(points), capacity.POINTS)
        if len(set(points)) < 2 + closed:
            cause = f"{'a closed' if closed else 'a'} path needs at least {2 + closed} different points"
            raise ProblemError(cause, "give more", "points")
        _check_span(abs(high - low), low, "points")
        self.__dict__.update(points=points, input_turns=turns, closed=closed)
        return self


class PosesTable(GoalTable):
    """A body on the coupler is to take these poses, in order."""

    kind = "poses"
    sources = ("list", "file")
    aliases: ClassVar[Mapping[str, str]] = {"poses": "list"}

    list: Annotated[tuple[tuple[float, float, float], ...], *_POSES] = Field(
        default=(), description="Each as [x, y, angle]: a point of the body, and its angle."
    )
    input_turns: _InputTurns | None = Field(
        default=None, description="The input's angle at each row, if timing matters."
    )

    outline: Annotated[tuple[tuple[float, float], ...], *_POINTS] | None = Field(
        default=None, description="The body's corners in order, each as [x, y] in its own frame."
    )
    pin_a: Place | None = Field(default=None, description="The point or region of that frame where this pin must be.")
    pin_b: Place | None = Field(default=None, description="Likewise. On a six-bar these two hold pin_c and pin_d.")

    @property
    def pins(self) -> dict[str, Region]:
        return {name: region for name in ("pin_a", "pin_b") if (region := getattr(self, name))}

    @cached_property
    def goal(self) -> PosesGoal:
        points, angles = zip(*((complex(x, y), angle) for x, y, angle in self.list), strict=True)
        corners, drilled = tuple(complex(*corner) for corner in self.outline or ()), bool(self.pins)
        return PosesGoal(points, _from_first(self.input_turns), angles=angles, corners=corners, drilled=drilled)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.list) < 2:
            raise ProblemError("a body needs at least two poses to move between", "give more", "list")
        for index, (before, pose) in enumerate(pairwise(self.list), 1):
            if pose[:2] == before[:2] and math.remainder(pose[2] - before[2], 360) == 0:
                raise ProblemError("this pose is the same as the one before", "leave it out").under("list", index)
        with within("list"):
            _check_count(len(self.list), capacity.POINTS)
        _check_turns(self.input_turns, len(self.list), "pose")
        if self.outline is not None:
            with within("outline"):
                self.__dict__["outline"] = _outline(self.outline)
        if self.pin_a and self.pin_a.point is not None and self.pin_a == self.pin_b:
            raise ProblemError("pin_b is at the same point as pin_a", "move them apart", "pin_b")
        if span := self.goal.span:
            _check_span(span, self.goal.origin, "list")
        return self


def _outline(corners: Sequence[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    """Two different corners are a body that has no thickness."""
    if len(different := tuple(dict.fromkeys(corners))) > capacity.OUTLINE_CORNERS:
        raise ProblemError("it has too many corners", f"simplify it to {capacity.OUTLINE_CORNERS} or fewer")
    if len(different) < 2:
        raise ProblemError("it needs two or more different corners", "give more, or leave it out")
    return tuple(map(xy, Polygon(tuple(complex(*it) for it in corners)).corners)) if different[2:] else different


def _pairs(value: object, info: ValidationInfo) -> tuple[object, ...]:
    given, wanted = ("length" if info.data.get(key) == "slide" else "angle" for key in ("input", "output"))
    read = partial(_numbers, {"input": given, "follower": wanted})
    return _rows("[input, follower]", read, value, (info.context or {}).get("unit"))


_End = Annotated[Literal["angle", "slide"], one_of(("angle", "slide"), "a motion", {"slider": "slide"})]


class FunctionTable(GoalTable):
    """The output is to follow the input. Both may start anywhere."""

    kind = "function"
    sources = ("pairs", "file")

    input: _End = Field(default="angle", description="A link's angle; or a slide, which then turns that link.")
    output: _End = Field(default="angle", description="A link's angle, or a slide.")
    pairs: Annotated[tuple[tuple[float, float], ...], BeforeValidator(_pairs), Kind("pairs")] = Field(
        default=(), description="Each as [input, output]: degrees, or a length for a slide."
    )

    @cached_property
    def goal(self) -> FunctionGoal:
        return (FromSlide if self.input == "slide" else ToSlide if self.output == "slide" else FunctionGoal)(self.pairs)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.pairs) < 2:
            raise ProblemError("a function needs at least two pairs", "give more", "pairs")
        if self.input == self.output == "slide":
            raise ProblemError("only one of the two can be a slide", 'make the other "angle"', "output")
        given, wanted = zip(*self.pairs, strict=True)
        with within("pairs"):
            _check_count(len(self.pairs), capacity.POINTS)
            _check_one_way(given, "slide" if self.input == "slide" else "input")
            if len(set(wanted)) == 1:
                places = "places" if self.output == "slide" else "angles"
                raise ProblemError(f"the {self.goal.names[1]} never moves", f"give it different {places}")
            if self.input == "slide":  # A link that turned back would have stopped its slider.
                _check_one_way(wanted, "output")
        return self


def _travel(value: object, info: ValidationInfo) -> float:
    dimension = "length" if info.data.get("kind") == "slider" else "angle"
    return quantities.positive(value, dimension, (info.context or {}).get("unit"))


class DwellTable(Section):
    """The output of a six-bar is to rest for part of each turn of its crank."""

    aliases: ClassVar[Mapping[str, str]] = {"swing": "travel", "sweep": "length"}

    kind: Annotated[DwellKind, one_of(get_args(DwellKind), "a kind of dyad")] = Field(
        default="slotted", description="The output: a slotted link, a slider, or a rocker that is pinned to a rod."
    )
    length: Angle = Field(description="The crank's turn during the dwell, in degrees.")
    travel: Annotated[float, BeforeValidator(_travel), Kind("positive")] = Field(
        default=_SWING, description="The output's range over the cycle: degrees, or a length for a slider."
    )
    pivot: Pair | None = Field(default=None, description="Where the output's pivot must be.")

    @cached_property
    def goal(self) -> DwellGoal:
        return DwellGoal(self.kind, self.length, self.travel)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= abs(self.length) <= _LONGEST_DWELL:
            remedy = f"give from 1 to {_LONGEST_DWELL:g}, negative for a clockwise crank"
            raise ProblemError(f"{shown(self.length)} degrees cannot be a dwell", remedy, "length")
        if self.kind != "slider" and not _LEAST_SWING <= self.travel <= 360:
            raise ProblemError(f"{shown(self.travel)} is out of range", f"give {_LEAST_SWING} to 360 degrees", "travel")
        if self.kind == "slider" and self.pivot:
            raise ProblemError("a slider has none", "leave it out", "pivot")
        if self.kind == "slider" and "travel" not in self.model_fields_set:
            raise ProblemError("missing", "give the length that the slider is to move", "travel")
        return self


def _from_first(turns: Sequence[float] | None) -> tuple[float, ...] | None:
    return tuple(abs(turn - turns[0]) for turn in turns) if turns else None


def _check_turns(turns: Sequence[float] | None, count: int, noun: str) -> None:
    with within("input_turns"):
        if turns is not None and len(turns) != count:
            raise ProblemError(f"there are {len(turns)} for {count} {noun}s", f"give one for each {noun}")
        if turns:
            _check_one_way(turns)


def _check_one_way(angles: Sequence[float], what: str = "input") -> None:
    for index, (before, angle) in enumerate(pairwise(angles), 1):
        if (angle - before) * (angles[1] - angles[0]) <= 0:
            cause = f"the {what} stands or turns back, from {shown(before)} to {shown(angle)}"
            remedy = "list its angles in order, each once, counting on past 360 if need be"
            remedy = "list its places in order, each once" if what == "slide" else remedy
            raise ProblemError(cause, remedy).under(index)
    if (sweep := abs(angles[-1] - angles[0])) > 360 + 1e-9 and what != "slide":
        raise ProblemError(f"the {what} turns by {shown(sweep)} degrees", "keep it within 360")


def _check_span(span: float, corner: complex, key: str) -> None:
    if span < max(capacity.SMALLEST, _SAME * abs(corner)):
        raise ProblemError("they are too close together to tell apart", "spread them, or move them to the origin", key)
