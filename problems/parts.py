"""The [parts] table: what the links are made of, and the hardware that joins, drives and mounts them."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, ValidationInfo, model_validator

from fourbar.effort import GRAVITY
from problems import capacity, hardware, quantities
from problems.catalogue import MATERIALS, Motor
from problems.errors import ProblemError, shown, within
from problems.hardware import FLAT, NONE, PRINTED, Fastener, Shaft
from problems.section import Kind, Length, Section, one_of, with_unit
from problems.spelling import choose, folded
from problems.stock import THICKNESS_PER_WIDTH, rounded_up, shim, stock_above, stock_below
from problems.units import MILLIMETRES

OTHERS = "default"  # in a table of joints, those that it does not name
MATERIAL_ALIASES = {"aluminum": "aluminium", "stainless": "stainless steel", "mild steel": "steel", "wood": "plywood"}
MATERIAL_ALIASES |= {"PMMA": "acrylic", "POM": "acetal", "delrin": "acetal"}
_MOST_ITEMS = 200
_OF_A_SHAFT = 0.25  # the thickest plates that a motor's is sure to reach through, with a gap for heads


def _checked(read: Callable[[object, str], object], *words: str) -> Callable[[object, str | None], str]:
    """Hardware is kept by its name, once that is known to read."""

    def name(value: object, unit: str | None) -> str:
        word = NONE if value is False else folded(str(value))
        if word not in words:
            read(value, unit or "mm")
        return word if word in words else " ".join(str(value).split())

    return name


def _by_key(value: object, key_of: Callable[[object], str]) -> dict[Any, object]:
    """From a table, or from items such as "M3" and "pin_a=623", in a list or with commas between."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        pairs = []
        for each in (quantities.as_list(value) or [value])[: _MOST_ITEMS + 1]:
            for item in re.split(r";|,(?!\d)|(?<!\d),", each) if isinstance(each, str) else [each]:
                key, _, name = item.rpartition("=") if isinstance(item, str) else ("", "", item)
                pairs.append((key.strip() or key_of(name), name))
    if len(pairs) > _MOST_ITEMS:
        raise ProblemError("there are too many", f"give at most {_MOST_ITEMS}")
    found: dict[str, tuple[Any, object]] = {}
    for key, name in pairs:
        if other := found.get(folded(str(key))):
            raise ProblemError(f"{shown(other[1])} and {shown(name)} are both given for it", "keep one", str(key))
        found[folded(str(key))] = key, name
    return dict(found.values())


def _joints(value: object, unit: str | None) -> dict[str, str]:
    found = {}
    for key, name in _by_key(value, lambda _: OTHERS).items():
        joint = OTHERS if folded(str(key)) in (OTHERS, "all", "others") else str(key)[: capacity.NAME_LETTERS]
        with within(*([] if joint == OTHERS else [joint])):
            found[joint] = _checked(hardware.read_fastener, PRINTED)(name, unit)
    if not found:
        raise ProblemError("it is empty", 'name one, such as "M3", or leave it out')
    return found


class Mounting(Section):
    """How the linkage is fixed to its frame, its motor and its work."""

    aliases: ClassVar[Mapping[str, str]] = {"platform": "tracer"}

    ground: Annotated[str, with_unit(_checked(hardware.read_bolt, NONE))] | None = Field(
        default=None, description="The bolt for two holes in the ground, clear of all that moves."
    )
    motor: Annotated[str, with_unit(_checked(hardware.read_motor, NONE))] | None = Field(
        default=None, description="NEMA 17, servo or micro servo, on the back of the ground."
    )
    tracer: Annotated[str, with_unit(_checked(hardware.read_hole, NONE, FLAT))] | None = Field(
        default=None, description="A bolt or a diameter for a hole at the tracer, or two in a platform; or flat."
    )

    @classmethod
    def _tidied(cls, table: object) -> dict[str, Any]:
        if table is False or [folded(str(each)) for each in quantities.as_list(table) or [table]] == [NONE]:
            return dict.fromkeys(cls.model_fields, NONE)
        return super()._tidied(dict(table) if isinstance(table, Mounting) else _by_key(table, _place_for))


def _place_for(name: object) -> str:
    """The key that a bare name belongs to."""
    if folded(str(name)) == FLAT:
        return "tracer"
    if hardware.bolt_named(str(name)):
        return "ground"
    if folded(str(name)) in map(folded, hardware.MOTOR_NAMES):
        return "motor"
    remedy = 'write a bolt such as "M4", a motor (NEMA 17, servo, micro servo), "flat" or "none"'
    raise ProblemError(f"{shown(name)} is not a mounting that we know", remedy)


class Parts(Section):
    """What the links are made of, and their hardware."""

    aliases: ClassVar[Mapping[str, str]] = {"joints": "joint"}

    link_width: Length | None = Field(default=None, description="The width of every link.")
    thickness: Length | None = Field(default=None, description="The thickness of every plate.")
    gap: Length | None = Field(default=None, description="Between each layer of plates and the next.")
    material: (
        Annotated[str, one_of(MATERIALS, "a material that we know", MATERIAL_ALIASES), Kind("material")] | None
    ) = Field(default=None, description="Of the plates, for their mass and strength.")
    joint: Annotated[dict[str, str], with_unit(_joints), Kind("hardware")] | None = Field(
        default=None, description="Printed pins, a bolt, a dowel or a bearing; or a table of those by joint."
    )
    pin: Length | None = Field(default=None, description="The diameter of printed pins.")
    hole: Length | None = Field(default=None, description="The diameter of their holes.")
    shaft: Annotated[str, with_unit(_checked(hardware.read_shaft, NONE)), Kind("name")] | None = Field(
        default=None, description="The input's: a size, and round, D, square or hex; or none."
    )
    mounting: Annotated[Mounting, with_unit(Mounting.read), Kind("hardware")] | None = Field(
        default=None, description="A bolt for the ground, a motor or a flat; or a table { ground, motor, tracer }."
    )

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if self.pin and self.hole and self.pin > self.hole * (1 + 1e-12):
            pin, hole = (
                f"{shown(it)} {(info.context or {}).get('unit') or ''}".strip() for it in (self.pin, self.hole)
            )
            cause = f"a pin of {pin} does not go in a hole of {hole}"
            raise ProblemError(cause, "give one of the two")
        return self._with_pins_in_use()

    def _with_pins_in_use(self) -> Self:
        if (self.pin or self.hole) and not self._has_printed_pins:
            raise ProblemError("no joint has a printed pin", "leave out pin and hole, which follow from the joint")
        return self

    @property
    def _has_printed_pins(self) -> bool:
        return PRINTED in {OTHERS: PRINTED, **(self.joint or {})}.values()

    def under(self, given: "Parts") -> Self:
        """With all that is `given` in place of its own. A joint for all replaces those that are named too."""
        changes = {key: value for key, value in given if value is not None}
        if given.pin or given.hole or not given._has_printed_pins:
            changes |= {"pin": given.pin, "hole": given.hole}
        if given.joint and OTHERS not in given.joint:
            named = set(map(folded, given.joint))
            changes["joint"] = {
                key: it for key, it in (self.joint or {}).items() if folded(key) not in named
            } | given.joint
        if given.mounting and self.mounting:
            changes["mounting"] = self.mounting.model_copy(update=given.mounting.model_dump(exclude_none=True))
        return self.model_copy(update=changes)._with_pins_in_use()

    def check_joints(self, joints: Collection[str]) -> None:
        """That it names no other than these."""
        with within("joint"):
            for key in self.joint or ():
                choose(key, (*joints, OTHERS), "a joint of this linkage")

    def fastener(self, joint: str, unit: str) -> Fastener | None:
        """None if no joint at all is named."""
        named = {folded(key): name for key, name in (self.joint or {}).items()}
        return hardware.read_fastener(named.get(folded(joint), named.get(OTHERS, PRINTED)), unit) if named else None

    def fasteners(self, joints: Collection[str], unit: str) -> list[Fastener]:
        return [found for joint in joints if (found := self.fastener(joint, unit))]

    def own_shaft(self, unit: str) -> Shaft | None:
        return hardware.read_shaft(self.shaft, unit) if self.shaft not in (None, NONE) else None

    def mounted(self, key: str) -> str | None:
        """The name of what goes on the "ground", the "motor" or the "tracer"."""
        return None if (name := getattr(self.mounting, key, None)) == NONE else name

    def motor(self, unit: str) -> Motor | None:
        return hardware.read_motor(name, unit) if (name := self.mounted("motor")) else None

    def slack(self, joints: Collection[str], unit: str) -> float | None:
        """The most at any of these joints, if it says what they are."""
        printed = float(f"{self.hole - self.pin:.12g}") if self.pin and self.hole else None
        each = (it.slack if printed is None or it.kind != PRINTED else printed for it in self.fasteners(joints, unit))
        return max(each, default=printed)

    def width(self, joints: Collection[str], unit: str) -> float | None:
        """As given, or else that which suits the hardware at these joints, if that has a size."""
        needed = max((each.usual_width for each in self.fasteners(joints, unit) if each.pin), default=None)
        return self.link_width or (needed and stock_above(needed, unit))

    def spacing(self, joints: Collection[str], unit: str) -> float | None:
        """That the hardware needs between two joints of a link, if it has a size."""
        needed = max((each.spacing for each in self.fasteners(joints, unit) if each.pin), default=None)
        return needed and rounded_up(needed, shim(unit))

    def plate_thickness(self, width: float, joints: Collection[str], unit: str) -> float:
        """As given, or else that which suits this width and any motor, and holds any bearing."""
        seats = (stock_above(each.bearing.width, unit) for each in self.fasteners(joints, unit) if each.bearing)
        most = _OF_A_SHAFT * motor.reach if (motor := self.motor(unit)) else math.inf
        return self.thickness or max(seats, default=0) or stock_below(min(THICKNESS_PER_WIDTH * width, most), unit)

    def link_weight(self, width: float, thickness: float, unit: str) -> float:
        """Newtons on each unit of length of a bar of its material; 0 if it has none."""
        density = MATERIALS[self.material].density if self.material else 0.0
        return density * GRAVITY * width * thickness * (MILLIMETRES[unit] / 1000) ** 3
