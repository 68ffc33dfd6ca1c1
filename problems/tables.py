"""The plain tables of a problem: [line], [space], [search], [build] and [load]."""

import cmath
import math
import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias, get_args

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from fourbar import Line
from fourbar.loading import ForceDuring
from problems import capacity, quantities
from problems.errors import ProblemError, shown, within
from problems.regions import Region, read_region
from problems.section import Distance, Kind, Length, Pair, Section, amount, one_of, whole, with_unit
from problems.spelling import choose

Effort: TypeAlias = Literal["quick", "normal", "thorough"]
Algorithm: TypeAlias = Literal["nsga2", "nsga3", "sms-emoa"]
ALGORITHM_ALIASES = {"nsga-ii": "nsga2", "nsga-iii": "nsga3"}


def names_in(value: object, example: str) -> list[Any]:
    """The items of a list of names; a lone name, or several with commas between, will do."""
    items = re.split("[,;]", value) if isinstance(value, str) else quantities.as_list(value)
    if items is None:
        raise ProblemError(f"{shown(value)} is not a list of names", f"write a list such as {example}")
    return items


def chosen(value: object, known: Collection[str], what: str, example: str) -> tuple[str, ...]:
    """The `known` names that a list spells, each once."""
    return tuple(dict.fromkeys(choose(name, known, what) for name in names_in(value, example)))


def _area(value: object, unit: str | None) -> Region:
    region = read_region(value, unit)
    if not region.has_area:
        raise ProblemError("this region has no area", "use a box, a circle or a polygon with some width and height")
    return region


def _areas(value: object, unit: str | None) -> tuple[Region, ...]:
    items = quantities.as_list(value)
    if items is None or not all(isinstance(item, Mapping | Region) for item in items[:1]):
        return (_area(value, unit),)
    if len(items) > capacity.KEEP_OUT_REGIONS:
        raise ProblemError(f"{len(items)} regions are too many", f"merge them to {capacity.KEEP_OUT_REGIONS} or fewer")
    found = []
    for index, item in enumerate(items):
        with within(index):
            found.append(_area(item, unit))
    return tuple(found)


def _families(value: object) -> tuple[str, ...]:
    names = names_in(value, '["watt", "ball-burmester"]')
    if not names:
        return ()
    from fourbar.synthesis.table import BY_NAME  # Most problems name none, and need not load them.

    rows = (BY_NAME[choose(name, BY_NAME, "a family")] for name in names)
    return tuple(dict.fromkeys(row.preset_of or row.name for row in rows))


_Written = Annotated[Region, PlainSerializer(lambda region: region.written())]
Place = Annotated[_Written, with_unit(read_region), Kind("region")]


class Segment(Section):
    """The stroke must cover this segment."""

    start: Pair = Field(description="The point where the line starts, [x, y].")
    end: Pair = Field(description="The point where the line ends, [x, y].")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.length < max(capacity.SMALLEST, 1e-12 * math.hypot(*self.start)):
            raise ProblemError("the line has zero length", "move its end away from its start", "end")
        return self

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def to_line(self) -> Line:
        """Through `start`, towards `end`."""
        start = complex(*self.start)
        return Line(start, math.degrees(cmath.phase(complex(*self.end) - start)))


class InstantCentre(Section):
    """Where the point that the coupler turns about may be."""

    start: Place | None = Field(default=None, description="At the start of the stroke.")
    end: Place | None = Field(default=None, description="At its end.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.start or self.end):
            raise ProblemError("it is empty", "give a region for start, end or both, or leave it out")
        return self


class Space(Section):
    """Where the linkage may go."""

    aliases: ClassVar[Mapping[str, str]] = {"instant_center": "instant_centre"}

    ground_a: Place | None = Field(default=None, description="Where the input's pivot may be.")
    ground_b: Place | None = Field(default=None, description="Where the follower's pivot may be.")
    pivots: Place | None = Field(default=None, description="Where both ground pivots may be.")
    pin_a: Place | None = Field(default=None, description="Where the input's pin may be, at the start.")
    pin_b: Place | None = Field(default=None, description="Where the follower's pin may be, at the start.")
    instant_centre: Annotated[InstantCentre, with_unit(InstantCentre.read)] | None = Field(
        default=None, description="Regions { start, end } for the point that the coupler turns about at those ends."
    )
    envelope: Annotated[_Written, with_unit(_area), Kind("region")] | None = Field(
        default=None, description="Holds the four links, but not the tracer, while the linkage moves."
    )
    stowed: Annotated[_Written, with_unit(_area), Kind("region")] | None = Field(
        default=None, description="Holds the whole linkage at the start of the stroke."
    )
    keep_out: Annotated[tuple[_Written, ...], with_unit(_areas), Kind("regions")] = Field(
        default=(),
        description="Regions that no link or arm enters. The ground link may, if both pivots are fixed points.",
    )
    body_keep_out: Annotated[tuple[_Written, ...], with_unit(_areas), Kind("regions")] = Field(
        default=(), description="Regions that the outline of [poses] stays out of, but links may cross."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pivots and self.pivots.point is not None:
            raise ProblemError(
                "both pivots cannot be at one point", "give a larger region, or use ground_a and ground_b", "pivots"
            )
        if self.ground_a and self.ground_a.point is not None and self.ground_a == self.ground_b:
            raise ProblemError("ground_b is at the same point as ground_a", "move them apart", "ground_b")
        return self

    @property
    def regions(self) -> tuple[Region, ...]:
        """All that are given."""
        single = self.ground_a, self.ground_b, self.pivots, self.envelope, self.stowed, self.pin_a, self.pin_b
        return (*filter(None, single), *self.keep_out, *self.body_keep_out, *self.centres.values())

    @property
    def is_fenced(self) -> bool:
        """Whether it bounds the links, and not only their joints."""
        return bool(self.envelope or self.stowed or self.keep_out)

    @property
    def centres(self) -> dict[str, Region]:
        """Those of the instant centre, by "start" and "end"."""
        return {when: region for when, region in self.instant_centre or () if region}


class Search(Section):
    """How to search."""

    aliases: ClassVar[Mapping[str, str]] = {"family": "families"}

    seed: Annotated[int, whole(0, capacity.SEED), Field(ge=0), Kind("whole")] = Field(
        default=1, description="The same seed gives the same front, on the same processor and library builds."
    )
    effort: Annotated[Effort, one_of(get_args(Effort), "an effort")] = Field(
        default="normal", description="How long the search looks."
    )
    max_designs: Annotated[int, whole(1, capacity.DESIGNS), Field(ge=1, le=capacity.DESIGNS), Kind("whole")] = Field(
        default=500, description="The most designs on the front."
    )
    families: Annotated[tuple[str, ...], BeforeValidator(_families), Kind("families")] = Field(
        default=(), description="Seed the search from these families alone."
    )
    refine: Annotated[bool, BeforeValidator(quantities.yes_or_no), Kind("flag")] = Field(
        default=True, description="If false, each design stays an exact member of its family."
    )
    algorithm: Annotated[Algorithm, one_of(get_args(Algorithm), "an algorithm", ALGORITHM_ALIASES)] = Field(
        default="nsga2", description="The evolutionary algorithm, for several objectives."
    )
    workers: Annotated[int, whole(1, capacity.WORKERS), Field(ge=1, le=capacity.WORKERS), Kind("whole")] | None = Field(
        default=None, description="Processes to use; by default, one for each core."
    )
    time_limit: (
        Annotated[float, BeforeValidator(lambda value: quantities.positive(value, "time")), Kind("positive")] | None
    ) = Field(default=None, description="Seconds after which the search stops with what it has.")


class Build(Section):
    """How the linkage will be made."""

    tolerance: Length | None = Field(
        default=None, description="How far each link's length, and the tracer's place, may be off, either way."
    )
    clearance: Distance | None = Field(default=None, description="The slack of each pin: hole less pin diameter.")
    round_to: Length | None = Field(
        default=None,
        description="A grid for the lengths that are not fixed. Naming along or across rounds those, not the arms.",
    )


class Load(Section):
    """What the linkage carries."""

    force: Annotated[
        tuple[float, float], BeforeValidator(lambda value: quantities.pair(value, "force")), Kind("pair")
    ] = Field(default=(0.0, 0.0), description="The force at the tracer in newtons, [fx, fy].")
    force_during: Annotated[ForceDuring, one_of(get_args(ForceDuring), "a part of the turn")] = Field(
        default="motion", description="Whether a crank meets the force throughout its motion, or only on its stroke."
    )
    mass: Annotated[float, amount("mass", or_zero=True), Kind("magnitude")] | None = Field(
        default=None, description="Kilograms at the tracer."
    )
    link_weight: Annotated[float, amount("weight", or_zero=True), Kind("magnitude")] | None = Field(
        default=None, description="Newtons on each unit of length of the moving links and both arms. It is mass too."
    )
    gravity: Annotated[bool, BeforeValidator(quantities.yes_or_no), Kind("flag")] = Field(
        default=True, description="Whether masses have weight, along -y. Make it false if the linkage lies flat."
    )
    speed: Annotated[float, amount("speed"), Kind("positive")] | None = Field(
        default=None, description="A crank's steady speed, in turns a minute."
    )
    stroke_time: Annotated[float, amount("time"), Kind("positive")] | None = Field(
        default=None, description="For any other drive, the seconds of a stroke from rest to rest."
    )
