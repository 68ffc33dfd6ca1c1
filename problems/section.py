"""What every table of a problem has in common, and the kinds of value that go in one."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, model_validator

from objectives import MEASURES
from problems import quantities
from problems.errors import ProblemError, within
from problems.spelling import choose, respelt

_KEYS_BY_HOME = {
    "under [targets]": (*MEASURES, "link_length", "input_angle"),
    "at the top of the file, before any [table]": (
        "name",
        "unit",
        "drive",
        "objectives",
        "mechanism",
        "level",
        "stops",
        "return_side",
        "equal",
    ),
    "under [line]": ("start", "end"),
    "under [path]": ("points", "closed", "input_turns", "follow", "arc"),
    "under [function]": ("pairs", "output"),
    "under [dwell]": ("kind", "pivot"),
    "under [poses]": ("outline",),
    "under [space]": ("ground_a", "ground_b", "pivots", "envelope", "stowed", "keep_out", "body_keep_out"),
    "under [space], as { start, end }": ("instant_centre",),
    "under [search]": ("seed", "effort", "max_designs", "families", "refine", "algorithm", "workers", "time_limit"),
    "under [build]": ("tolerance", "clearance", "round_to"),
    "under [parts]": ("link_width", "thickness", "gap", "material", "joint", "pin", "hole", "shaft", "mounting"),
    "under [load]": ("force", "force_during", "link_weight", "mass", "gravity", "speed", "stroke_time"),
    "under [spring] or [actuator]": ("base", "progression"),
    "under [linkage], [space] or [poses]": ("pin_a", "pin_b"),
    "under [linkage]": ("tracer", "bodies", "slides", "masses", "springs", "input_turn", "vary"),
}
HOMES = {key: home for home, keys in _KEYS_BY_HOME.items() for key in keys}
"""Where each key belongs, for the message when it is found elsewhere."""


@dataclass(frozen=True)
class Kind:
    """Marks a field with what it accepts, for the JSON Schema."""

    name: str


class Section(BaseModel):
    """A frozen table whose keys may be spelt freely, and whose mistakes are `ProblemError`s."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, arbitrary_types_allowed=True)
    aliases: ClassVar[Mapping[str, str]] = {}

    if not TYPE_CHECKING:  # Type checkers keep Pydantic's own signatures.

        def __init__(self, /, **data):
            with within():
                super().__init__(**data)

        # Otherwise Pydantic would build nested tables through __init__, which loses the unit.
        __init__.__pydantic_base_init__ = True

        @classmethod
        def model_validate(cls, obj, **options):
            with within():
                return super().model_validate(obj, **options)

    @classmethod
    def read(cls, value: object, unit: str | None) -> Self:
        """From a table whose lengths are to be in `unit`."""
        return cls.model_validate(value, context={"unit": unit})

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, table: object) -> dict[str, Any]:
        data = cls._tidied(table)
        for name, field in cls.model_fields.items():
            if field.is_required() and name not in data:
                raise ProblemError("missing", f"give {(field.description or name).rstrip('.').lower()}", name)
        return data

    @classmethod
    def _tidied(cls, table: object) -> dict[str, Any]:
        return respelt(table, cls.model_fields, cls.aliases, HOMES)


def with_unit(reader: Callable[[object, str | None], object]) -> BeforeValidator:
    """A field's validator that is told the problem's unit."""

    def validate(value: object, info: ValidationInfo) -> object:
        return reader(value, (info.context or {}).get("unit"))

    return BeforeValidator(validate)


def amount(dimension: str, or_zero: bool = False) -> BeforeValidator:
    return with_unit(lambda value, unit: quantities.positive(value, dimension, unit, or_zero=or_zero))


def one_of(names: Iterable[str], what: str, aliases: Mapping[str, str] | None = None) -> BeforeValidator:
    return BeforeValidator(lambda value: choose(value, names, what, aliases))


def whole(least: int, most: int) -> BeforeValidator:
    return BeforeValidator(lambda value: quantities.whole_number(value, least, most))


Length = Annotated[float, amount("length"), Kind("positive")]
Distance = Annotated[float, amount("length", or_zero=True), Kind("magnitude")]
Offset = Annotated[float, with_unit(lambda value, unit: quantities.quantity(value, "length", unit)), Kind("quantity")]
Angle = Annotated[float, BeforeValidator(lambda value: quantities.quantity(value, "angle")), Kind("quantity")]
Pair = Annotated[
    tuple[float, float], with_unit(lambda value, unit: quantities.pair(value, "length", unit)), Kind("pair")
]
