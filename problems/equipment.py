"""Springs, actuators and masses: those that a [linkage] has, and those that the search is to place."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self, TypeAlias, get_args

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from fourbar.arrays import xy
from fourbar.kernel import GROUND, INPUT, Machine, Poses
from fourbar.loading import Mass, Strut
from problems import capacity, quantities
from problems.any_linkage import Name, by_name
from problems.errors import ProblemError, shown, within
from problems.section import HOMES, Kind, Pair, Section, amount, one_of, with_unit
from problems.spelling import respelt
from problems.tables import Place
from problems.targets import Target

SpringKind: TypeAlias = Literal["gas", "coil"]
PROGRESSION = 0.3
_DIGITS = 12  # of a figure that has been through its body's frame and back


class BodyMass(Section):
    """A body's mass, as CAD gives it."""

    aliases: ClassVar[Mapping[str, str]] = {"center": "centre"}

    mass: Annotated[float, amount("mass"), Kind("positive")] = Field(description="Its mass in kilograms.")
    centre: Pair = Field(description="Its centre of mass at the start, [x, y].")
    inertia: Annotated[float, amount("inertia", or_zero=True), Kind("magnitude")] = Field(
        default=0.0, description="About that centre, in kilograms times the square of the unit."
    )

    def to_mass(self, body: str, start: Poses) -> Mass:
        return Mass(body, start.local(body, complex(*self.centre)).item(), self.mass, self.inertia)


class FixedActuator(Section):
    """A cylinder or a screw between the ground and a body."""

    aliases: ClassVar[Mapping[str, str]] = {"on": "body"}

    body: Name = Field(description="The body that it moves.")
    base: Pair = Field(description="Its anchor on the ground, [x, y].")
    end: Pair = Field(description="Its anchor on the body at the start, [x, y].")

    @classmethod
    def of(cls, strut: Strut, machine: Machine) -> Self:
        """With the linkage in this pose."""
        start, decimals = machine.poses, _DIGITS - int(np.log10(machine.scale))
        base, end = (xy(np.round(place, decimals).item() + 0) for place in strut.anchors(start))
        push, rate = (float(f"{it:.{_DIGITS}g}") for it in (strut.push(strut.length(start)).item(), strut.rate))
        fields = {"body": strut.body, "base": base, "end": end, "force": push, "rate": rate}
        return cls.model_construct(**{name: fields[name] for name in cls.model_fields})  # type: ignore[arg-type]

    def to_strut(self, start: Poses) -> Strut:
        base, end = start.local(GROUND, complex(*self.base)), start.local(self.body, complex(*self.end))
        return Strut(self.body, base.item(), end.item())


class FixedSpring(FixedActuator):
    """A spring between the ground and a body."""

    force: Annotated[float, BeforeValidator(lambda value: quantities.quantity(value, "force")), Kind("quantity")] = (
        Field(description="Its push at the start in newtons, which is negative if it pulls.")
    )
    rate: Annotated[float, amount("weight", or_zero=True), Kind("magnitude")] = Field(
        description="The newtons by which its push falls for each unit that it lengthens."
    )

    def to_strut(self, start: Poses) -> Strut:
        length = abs(complex(*self.end) - complex(*self.base))
        return super().to_strut(start)._replace(preload=self.force + self.rate * length, rate=self.rate)


class Actuator(Section):
    """A cylinder or a screw that drives the stroke in place of a motor. The search places it."""

    aliases: ClassVar[Mapping[str, str]] = {"body": "on"}

    on: Name = Field(default=INPUT, description="The body that it pushes or pulls.")
    base: Place | None = Field(
        default=None, description="The region for its anchor on the ground. By default, anywhere near the pivots."
    )
    end: Place | None = Field(
        default=None, description="The region for its anchor on the body, at the start. By default, within its outline."
    )


def _force_bounds(value: object) -> Target:
    if isinstance(value, Target):
        return value
    written = respelt(value, ("min", "max"), Target.aliases, HOMES) if isinstance(value, Mapping) else None
    bounds = {}
    for key, bound in (dict.fromkeys(("min", "max"), value) if written is None else written).items():
        with within(*([key] if written else [])):
            bounds[key] = quantities.positive(bound, "force", or_zero=bool(written) and key == "min")
    return Target(**bounds)


def _progression(value: object) -> float:
    if (share := quantities.positive(value, "ratio", or_zero=True)) > capacity.PROGRESSION:
        raise ProblemError(f"{shown(value)} is {share:.0%} more force", 'write a share such as 0.3, or "30%"')
    return share


class Spring(Actuator):
    """A spring that the search places and sizes."""

    kind: Annotated[SpringKind, one_of(get_args(SpringKind), "a kind of spring")] = Field(
        default="gas", description="A gas spring pushes, and a coil pulls."
    )
    force: Annotated[Target, BeforeValidator(_force_bounds), Kind("bounds")] | None = Field(
        default=None, description="Newtons at its longest: {min, max}, or one number for a spring that you have."
    )
    progression: Annotated[float, BeforeValidator(_progression), Kind("magnitude")] | None = Field(
        default=None, description="How much harder a gas spring pushes at its shortest; by default 30%."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.kind == "coil" and self.progression is not None:
            raise ProblemError("the search chooses a coil's rate", 'leave it out, or write kind = "gas"', "progression")
        return self


def _masses(table: object, unit: str | None) -> object:
    return by_name(table, lambda value: BodyMass.read(value, unit), "input = { mass = 2, centre = [40, 0] }")


def _springs(value: object, unit: str | None) -> object:
    items, found = quantities.as_list(value), []
    if len(items := [value] if items is None else items) > capacity.SPRINGS:
        raise ProblemError(f"{len(items)} springs are too many", f"give at most {capacity.SPRINGS}")
    for index, item in enumerate(items):
        with within(index):
            found.append(FixedSpring.read(item, unit))
    return tuple(found)


Masses = Annotated[dict[str, BodyMass], with_unit(_masses), Kind("masses")]
Springs = Annotated[tuple[FixedSpring, ...], with_unit(_springs), Kind("springs")]
OwnActuator = Annotated[FixedActuator, with_unit(FixedActuator.read)]
