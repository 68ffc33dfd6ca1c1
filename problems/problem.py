"""The model of a problem."""

import datetime
import math
import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self, get_args

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from fourbar.motion import LENGTHS
from objectives import MEASURES, Conditions, Measure
from objectives.strokes import Drive
from objectives.table import applicable
from problems import capacity, defaults, units
from problems.errors import ProblemError, shown
from problems.existing import ExistingLinkage
from problems.section import HOMES, Kind, Section, one_of, whole
from problems.spelling import choose, folded, respelt
from problems.tables import Build, Load, Search, Segment, Space, names_in
from problems.targets import Target, joined, overlap, read_equal, read_targets, spread

ALSO_UNDER_TARGETS = ("stops", "equal")
_UNNAMED = "Straight-line linkage"
_PLACED_TABLES: Mapping[str | None, type[Section]] = {
    "line": Segment,
    "space": Space,
    "build": Build,
    "linkage": ExistingLinkage,
}
_NEEDS = {
    "crank": ("a crank", 'set drive = "crank"'),
    "tolerance": ("a tolerance or a clearance", "give tolerance or clearance under [build]"),
    "load": ("a load", "give force = [fx, fy] under [load]"),
}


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


class Problem(Section):
    """What a linkage must do. Lengths are in `unit`, angles in degrees and forces in newtons."""

    aliases: ClassVar[Mapping[str, str]] = {"units": "unit", "objective": "objectives", "target": "targets"}

    name: Annotated[str, BeforeValidator(_name)] = Field(default=_UNNAMED, description="A title for the report.")
    unit: Annotated[str, BeforeValidator(lambda value: units.unit_name(value)), Kind("unit")] = Field(
        default="mm", description="Of every bare length, in and out."
    )
    drive: Annotated[Drive, one_of(get_args(Drive), "a drive")] = Field(
        default="rocker",
        description="crank: a motor turns the input fully. rocker: it swings. tracer: pushed at the tracer.",
    )
    objectives: Annotated[tuple[str, ...], Kind("objectives")] = Field(
        default=("stroke", "deviation", "transmission"), description="The measures to make as good as possible."
    )
    stops: Annotated[int, whole(0, 2), Field(ge=0, le=2), Kind("whole")] = Field(
        default=0, description="At how many ends of the stroke the tracer comes to rest."
    )
    equal: Annotated[tuple[tuple[str, ...], ...], BeforeValidator(read_equal), Kind("equal")] = Field(
        default=(), description="Lengths that must be equal: one list, or a list of lists."
    )
    targets: Annotated[dict[str, Target], Kind("targets")] = Field(
        default_factory=dict, description="Bounds on measures."
    )
    line: Segment | None = None
    space: Space = Field(default_factory=Space)
    search: Search = Field(default_factory=Search)
    build: Build = Field(default_factory=Build)
    load: Load | None = None
    linkage: ExistingLinkage | None = None

    _own_measures: tuple[Measure, ...] = PrivateAttr(())
    _eased: dict[str, float] = PrivateAttr(default_factory=dict)

    @property
    def conditions(self) -> Conditions:
        """What its strokes are measured under."""
        line = self.line.to_line() if self.line else None
        force = complex(*self.load.force) if self.load else None
        most = defaults.work_out(self).targets["deviation"].max
        return Conditions(self.drive, line, self.build.tolerance, force, self.build.clearance, most)

    @property
    def measures(self) -> Mapping[str, Measure]:
        """Those that apply, a pipeline's own included, in the order of the table of measures."""
        asked = [MEASURES["torque"]] if "torque" in (*self.objectives, *self.targets) and self.drive == "tracer" else []
        return {measure.name: measure for measure in applicable(self.conditions, (*asked, *self._own_measures))}

    @property
    def own_measures(self) -> tuple[Measure, ...]:
        """A pipeline's, whether or not they apply."""
        return self._own_measures

    @property
    def is_placed(self) -> bool:
        """Whether a line or a region ties the linkage to the user's coordinates."""
        return self.line is not None or bool(self.space.regions)

    @property
    def limits(self) -> Mapping[str, Target]:
        """By measure, the targets plus the defaults, with `link_length` spread over the four links."""
        targets = defaults.work_out(self).targets
        return {name: targets[name] for name in self.measures if name in targets}

    @property
    def defaults(self) -> tuple[str, ...]:
        """A sentence for each default in force."""
        return defaults.work_out(self).defaults

    @property
    def scale(self) -> float:
        """A typical size for the linkage, in `unit`."""
        return defaults.work_out(self).scale

    @property
    def states_a_need(self) -> bool:
        """Whether it names no objectives, so that its author wants one linkage to build."""
        return "objectives" not in self.model_fields_set

    @property
    def eased(self) -> Mapping[str, float]:
        """By measure, the defaults that gave way to the lengths and pivots that it fixes."""
        return self._eased

    def easing(self, limits: Mapping[str, float]) -> Self:
        """The same problem, with these in place of the defaults that `defaults.yielding` names."""
        eased = self.model_copy()
        eased._eased = dict(limits)
        return eased

    def bounded(self, worst: Mapping[str, float]) -> Self:
        """The same problem, with each of these measures no worse than given, nor than its own limit allows."""
        targets, measures, limits = dict(self.targets), self.measures, self.limits
        for name, value in worst.items():
            key, stricter = ("max", min) if measures[name].better == "less" else ("min", max)
            own = getattr(limits.get(name), key, None)
            bound = value if own is None else stricter(value, own)
            targets[name] = targets.get(name, Target()).model_copy(update={key: bound})
        return self.model_copy(update={"targets": targets})

    def written(self) -> dict[str, Any]:
        """Its checked tables and values by key, without the objectives if it names none."""
        return {key: value for key, value in self if key != "objectives" or not self.states_a_need}

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON or TOML, that `read_problem` turns back into an equal problem."""
        data = self.model_dump(mode="json", exclude_none=True, include=set(self.written()))
        data["space"] = {key: region for key, region in data["space"].items() if region}
        return {key: value for key, value in data.items() if value not in ({}, [])}

    @classmethod
    def _tidied(cls, table: object) -> dict[str, Any]:
        if isinstance(table, Mapping):
            table = {key: value for key, value in table.items() if key != "$schema"}  # for editors of JSON
        data = respelt(table, cls.model_fields, cls.aliases, HOMES)
        if isinstance(data.get("targets"), Mapping):
            data["targets"] = dict(data["targets"])
            for key in [key for key in data["targets"] if folded(str(key)) in ALSO_UNDER_TARGETS]:
                if folded(key) in data:
                    raise ProblemError("given twice", "keep it at the top or under [targets], not both", folded(key))
                if (value := data["targets"].pop(key)) is not None:
                    data[folded(key)] = value
        return data

    @field_validator("objectives", mode="before")
    @classmethod
    def _read_objectives(cls, value: object, info: ValidationInfo) -> tuple[str, ...]:
        example = '["stroke", "deviation"]'
        names = [choose(name, _known(info), "a measure") for name in names_in(value, example)]
        if not names:
            raise ProblemError("there is no objective", f"name one or more measures, such as {example}")
        return tuple(dict.fromkeys(names))

    @field_validator("targets", mode="before")
    @classmethod
    def _read_targets(cls, value: object, info: ValidationInfo) -> dict[str, Target]:
        return read_targets(value, _known(info), info.data.get("unit", "mm"))

    @field_validator("line", "space", "build", "linkage", mode="before")
    @classmethod
    def _read_in_unit(cls, value: object, info: ValidationInfo) -> Section:
        return _PLACED_TABLES[info.field_name].read(value, info.data.get("unit", "mm"))

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        self._own_measures = (info.context or {}).get("measures", self._own_measures)
        self._check_needs()
        self._check_lengths()
        return self

    def _check_needs(self) -> None:
        known, usable = {**MEASURES, **{measure.name: measure for measure in self._own_measures}}, self.measures
        uses = dict.fromkeys(self.objectives, "objectives") | {name: f"targets.{name}" for name in self.targets}
        for name, key in uses.items():
            if name in known and name not in usable:
                need, remedy = _NEEDS[known[name].needs or ""]
                raise ProblemError(f"{name} needs {need}", f"{remedy}, or leave {name} out", key)

    def _check_lengths(self) -> None:
        targets = spread(self.targets)
        for group in joined(self.equal):
            low, high = overlap([targets[name] for name in group if name in targets])
            if low is not None and high is not None and low > high:
                cause = f"{' and '.join(group)} cannot be equal, at least {shown(low)} and at most {shown(high)}"
                raise ProblemError(cause, "change their targets, or let them differ", "equal")
        if step := self.build.round_to:
            if self.stops or not self.search.refine:
                spoilt = "a cusp, which stops needs" if self.stops else "the exact contacts that refine = false keeps"
                raise ProblemError(
                    f"lengths on a grid would destroy {spoilt}", "ask for one or the other", "build.round_to"
                )
            for name in (name for name in LENGTHS if name in targets):
                least, most = targets[name].min or 0.0, targets[name].max
                # A length that is fixed is a part that exists, and stays as it is.
                if most is not None and least < most and max(1, math.ceil(least / step - 1e-9)) > most / step + 1e-9:
                    cause = f"no multiple of {shown(step)} meets the target for {name}"
                    raise ProblemError(cause, "use a finer grid, or change that target", "build.round_to")
        longest = targets["stroke"].max if "stroke" in targets else None
        if self.line and longest is not None and longest < self.line.length * (1 - 1e-12):
            cause = f"max ({shown(longest)}) is less than the length of the line ({shown(self.line.length)})"
            raise ProblemError(cause, "raise it, or shorten the line", "targets.stroke")


def _known(info: ValidationInfo) -> dict[str, Measure]:
    return {**MEASURES, **{measure.name: measure for measure in (info.context or {}).get("measures", ())}}
