"""The keys and tables of a problem, and how each is read."""

import datetime
import unicodedata
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Annotated, Any, ClassVar, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from objectives import MEASURES, Measure
from objectives.goals import LINE, Goal
from objectives.strokes import Drive, Side
from objectives.table import measures_for
from problems import capacity, mechanisms, units
from problems.equipment import Actuator, Spring
from problems.errors import ProblemError, shown
from problems.existing import ExistingLinkage, with_any_tracer
from problems.goal_tables import DwellTable, FunctionTable, GoalTable, PathTable, PosesTable
from problems.parts import Parts
from problems.quantities import yes_or_no
from problems.section import HOMES, Kind, Section, one_of, whole
from problems.spelling import folded, respelt
from problems.tables import Build, Load, Search, Segment, Space, chosen
from problems.targets import Target, read_equal, read_targets

ALSO_UNDER_TARGETS = ("stops", "return_side", "equal")
_UNNAMED = "Straight-line linkage"
_PLACED_TABLES: Mapping[str | None, type[Section]] = {
    "line": Segment,
    "space": Space,
    "build": Build,
    "parts": Parts,
    "load": Load,
    "spring": Spring,
    "actuator": Actuator,
    "linkage": ExistingLinkage,
}
_GOAL_TABLES: Mapping[str | None, type[GoalTable]] = {"path": PathTable, "poses": PosesTable, "function": FunctionTable}


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | datetime.date):
        raise ProblemError(f"{shown(value)} is not text", "put the name in quotes")
    name = unicodedata.normalize("NFC", value if isinstance(value, str) else _as_text(value))
    name = name.replace("\u00a0", " ").rstrip("\0").strip()
    if len(name) > capacity.NAME_LETTERS:
        raise ProblemError("the name is too long", f"shorten it to {capacity.NAME_LETTERS} characters")
    if any(unicodedata.category(letter) == "Cs" for letter in name):
        raise ProblemError("the name holds half of a surrogate pair", "remove that character")
    return name or _UNNAMED


def _as_text(value: float | datetime.date) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else shown(value)


class Keys(Section):
    """Each is checked by itself. `Problem` says what they mean together."""

    aliases: ClassVar[Mapping[str, str]] = {
        "units": "unit",
        "objective": "objectives",
        "target": "targets",
        "mechanisms": "mechanism",
    }

    name: Annotated[str, BeforeValidator(_name)] = Field(default=_UNNAMED, description="A title for the report.")
    unit: Annotated[str, BeforeValidator(lambda value: units.unit_name(value)), Kind("unit")] = Field(
        default="mm", description="The unit of every bare length, in and out."
    )
    mechanism: Annotated[tuple[str, ...], BeforeValidator(mechanisms.read_mechanisms), Kind("mechanisms")] = Field(
        default=mechanisms.USUAL, description="The kind of linkage to search; or a list, with the preferred one first."
    )
    drive: Annotated[Drive, one_of(get_args(Drive), "a drive")] = Field(
        default="rocker",
        description="A motor turns a crank fully, and a rocker swings. Others are pushed at the tracer or the slider.",
    )
    objectives: Annotated[tuple[str, ...], Kind("objectives")] = Field(
        default=("stroke", "deviation", "transmission"),
        description="Measures to make as good as possible. Leave it out to get a recommended design too.",
    )
    stops: Annotated[int, whole(0, 2), Field(ge=0, le=2), Kind("whole")] = Field(
        default=0, description="At how many ends of the stroke the tracer comes to rest."
    )
    return_side: Annotated[Side, one_of(get_args(Side), "a side of the line")] | None = Field(
        default=None, description="Where a crank's tracer comes back: on the side of the pivots, or away from them."
    )
    equal: Annotated[tuple[tuple[str, ...], ...], BeforeValidator(read_equal), Kind("equal")] = Field(
        default=(), description="Lengths that must be equal: one list, or a list of lists."
    )
    # These come before the targets, which may be shares of their lengths.
    line: Segment | None = None
    path: PathTable | None = None
    poses: PosesTable | None = None
    function: FunctionTable | None = None
    dwell: DwellTable | None = None
    targets: Annotated[dict[str, Target], Kind("targets")] = Field(
        default_factory=dict, description="Bounds on measures."
    )
    space: Space = Field(default_factory=Space)
    search: Search = Field(default_factory=Search)
    build: Build = Field(default_factory=Build)
    parts: Parts = Field(default_factory=Parts)
    load: Load | None = None
    spring: Spring | None = None
    actuator: Actuator | None = None
    linkage: ExistingLinkage | None = None
    level: Annotated[bool, BeforeValidator(yes_or_no), Kind("flag")] = Field(
        default=False, description="Add two links, so that a platform at the tracer moves without turning."
    )

    @classmethod
    def _tidied(cls, table: object) -> dict[str, Any]:
        if isinstance(table, Mapping):
            table = {key: value for key, value in table.items() if key != "$schema"}  # for editors of JSON
        data = respelt(table, cls.model_fields, cls.aliases, HOMES)
        if isinstance(data.get("targets"), Mapping):
            data["targets"] = dict(data["targets"])
            for name, key in product(ALSO_UNDER_TARGETS, list(data["targets"])):
                if folded(str(key)) != folded(name):
                    continue
                if name in data:
                    raise ProblemError("given twice", "keep it at the top or under [targets], not both", name)
                if (value := data["targets"].pop(key)) is not None:
                    data[name] = value
        return data

    @field_validator("objectives", mode="before")
    @classmethod
    def _read_objectives(cls, value: object, info: ValidationInfo) -> tuple[str, ...]:
        example = '["stroke", "deviation"]'
        names = chosen(value, _known(info), "a measure", example)
        if not names:
            raise ProblemError("there is no objective", f"name one or more measures, such as {example}")
        return names

    @field_validator("targets", mode="before")
    @classmethod
    def _read_targets(cls, value: object, info: ValidationInfo) -> dict[str, Target]:
        line, goal = info.data.get("line"), goal_in(info.data)
        length = line.length if line else goal.span
        return read_targets(value, _known(info), info.data.get("unit", "mm"), length)

    @field_validator("path", "poses", "function", "dwell", mode="before")
    @classmethod
    def _read_goal(cls, value: object, info: ValidationInfo) -> Section:
        for other in (name for name in ("line", "path", "poses", "function") if info.data.get(name)):
            raise ProblemError(f"a problem cannot have a [{other}] too", "keep one of the two tables")
        if info.field_name == "dwell":  # It has no rows to read from a file.
            return DwellTable.read(value, info.data.get("unit", "mm"))
        folder = (info.context or {}).get("folder", Path())
        return _GOAL_TABLES[info.field_name].read(value, info.data.get("unit", "mm"), folder)

    @field_validator("line", "space", "build", "parts", "load", "spring", "actuator", "linkage", mode="before")
    @classmethod
    def _read_in_unit(cls, value: object, info: ValidationInfo) -> Section:
        if info.field_name == "linkage" and info.data.get("function"):
            value = with_any_tracer(value)
        return _PLACED_TABLES[info.field_name].read(value, info.data.get("unit", "mm"))


def goal_in(tables: Mapping[str, Any]) -> Goal:
    return next((table.goal for kind in (*_GOAL_TABLES, "dwell") if (table := tables.get(kind or ""))), LINE)


def _known(info: ValidationInfo) -> dict[str, Measure]:
    own = {measure.name: measure for measure in (info.context or {}).get("measures", ())}
    return {**MEASURES, **measures_for(goal_in(info.data)), **own}
