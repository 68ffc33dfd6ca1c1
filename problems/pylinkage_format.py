"""What pylinkage's `mechanism_to_json` writes, checked for damage. Its angles are in radians."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self, TypeGuard, get_args

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from objectives.strokes import Drive
from problems import quantities, units
from problems.errors import ProblemError, shown
from problems.section import Angle, Pair, Section, one_of

OWN_KEYS = ("name", "joints", "links", "ground", "fourbar_optimiser")
_MOST_PARTS = 200  # Far more than a four-bar has; it bounds the work of finding one.
_OLD_JOINT_TYPES = ("Static", "Crank", "Fixed")
_HALF_SAVED = (({"nodes", "edges"}, "graph"), ({"instances", "connections"}, "hierarchy of graphs"))

_Number = Annotated[float, BeforeValidator(lambda value: quantities.quantity(value, "count"))]


class _Part(Section):
    """As in pylinkage, unknown keys are ignored, and the defaults are its own."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    @classmethod
    def _tidied(cls, table: object) -> dict[str, Any]:
        if not isinstance(table, Mapping):
            raise ProblemError(f"{shown(table)} is not a table", "correct it")
        return {key: table[key] for key in cls.model_fields if table.get(key) is not None}


class Joint(_Part):
    id: str
    type: Annotated[str, one_of(("ground", "revolute", "tracker", "prismatic"), "a type of joint")] = "revolute"
    position: Pair
    ref_joint1_id: str = ""
    ref_joint2_id: str = ""
    distance: _Number = 0.0
    angle: _Number = 0.0

    @classmethod
    def _tidied(cls, table: object) -> dict[str, Any]:
        data = super()._tidied(table)
        # pylinkage places a tracker afresh at each step, so its saved position may be stale or null.
        return data | {"position": (0, 0)} if data.get("type") == "tracker" else data

    @property
    def references(self) -> list[str]:
        return [self.ref_joint1_id, self.ref_joint2_id] if self.type == "tracker" else []


class Link(_Part):
    type: Annotated[str, one_of(("ground", "link", "driver", "arc_driver"), "a type of link")] = "link"
    joints: list[str] = Field(max_length=_MOST_PARTS)
    motor_joint: str | None = None
    angular_velocity: _Number = math.radians(1)
    initial_angle: _Number | None = None
    arc_start: _Number = 0.0
    arc_end: _Number = math.pi


class Extras(_Part):
    """What our own export adds, as the format has no place for it. The turn is in degrees."""

    unit: Annotated[str, BeforeValidator(lambda value: units.unit_name(value))] | None = None
    drive: Annotated[Drive, one_of(get_args(Drive), "a drive")] | None = None
    input_turn: Angle | None = None


class Mechanism(_Part):
    name: str = ""
    joints: list[Joint] = Field(max_length=_MOST_PARTS)
    links: list[Link] = Field(max_length=_MOST_PARTS)
    fourbar_optimiser: Extras = Field(default_factory=Extras)

    @model_validator(mode="after")
    def _check_ids(self) -> Self:
        ids = [joint.id for joint in self.joints]
        for name in ids:
            if ids.count(name) > 1:
                raise ProblemError(f"two joints have the id {shown(name)}", "correct it", "joints")
        uses = {"joints": [it.references for it in self.joints], "links": [it.joints for it in self.links]}
        for key, parts in uses.items():
            for index, names in enumerate(parts):
                for name in (name for name in names if name not in ids):
                    raise ProblemError(f"no joint has the id {shown(name)}", "correct it").under(key, index)
        return self


def is_from_pylinkage(table: object) -> TypeGuard[Mapping[str, Any]]:
    if not isinstance(table, Mapping) or "linkage" in table:
        return False
    pairs = ({"joints", "links"}, *(keys for keys, _ in _HALF_SAVED))
    return any(keys <= table.keys() for keys in pairs) or "node_positions" in table or bool(_joint_types(table))


def read_mechanism(table: Mapping[str, Any]) -> Mechanism:
    whole = "make a Mechanism of it in pylinkage, and save that with mechanism_to_json"
    for keys, kind in _HALF_SAVED:
        if keys <= table.keys():
            raise ProblemError(f"this is a pylinkage {kind}, which has no dimensions", whole)
    if "node_positions" in table:
        raise ProblemError("these are the dimensions of a pylinkage graph, without its links", whole)
    if "links" not in table and any(kind in _OLD_JOINT_TYPES for kind in _joint_types(table)):
        remedy = "copy the x and y of its joints into a [linkage] table, as ground_a, pin_a, pin_b, ground_b and tracer"
        raise ProblemError("this is pylinkage's old format, which has no links", remedy)
    try:
        return Mechanism.model_validate(table)
    except ProblemError as error:
        cause = f"this pylinkage mechanism is damaged ({error.cause[:1].lower()}{error.cause[1:]})"
        raise ProblemError(cause, "correct that entry, or save it again with mechanism_to_json", error.key) from None


def _joint_types(table: Mapping[str, Any]) -> list[object]:
    joints = quantities.as_list(table.get("joints")) or []
    return [joint["type"] for joint in joints if isinstance(joint, Mapping) and "type" in joint]
