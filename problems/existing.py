"""The [linkage] table: a design that the user already has."""

import cmath
import math
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fourbar import Linkage, LinkageError
from fourbar.kernel import TRACER, Machine
from fourbar.motion import LENGTHS, LINKS
from fourbar.topologies import JOINTS, on_four_bar
from objectives.transmission import check_motion
from problems import quantities
from problems.any_linkage import Bodies, NamedPoints, Slides, machine_of
from problems.equipment import Masses, OwnActuator, Springs
from problems.errors import ProblemError, shown, within
from problems.refit import STRUTS, Refit, variable
from problems.section import Angle, Distance, Kind, Length, Offset, Pair, Section, one_of
from problems.tables import chosen, names_in

NO_TRACER = "(no coupler point in the file: tracing the middle of the {})"
_TRACER_KEYS = ("tracer", "arm_a", "arm_b", "side", "arm_angle", "along", "across")
_TRACER_FORMS = ({"arm_a", "arm_b"}, {"arm_a", "arm_b", "side"}, {"arm_a", "arm_angle"}, {"along"}, {"along", "across"})
_ONLY_WITH_LENGTHS = ("side", "arm_angle", "along", "across", "input_angle", "branch", "position", "rotation")
_GENERAL = ("points", "bodies", "slides")
_OF_ANY = ("input_turn", "masses", "springs", "actuator", "vary")
_NEEDED = {
    "points": "[linkage.points], with lines such as hip = [0, 0]",
    "bodies": '[linkage.bodies], with lines such as thigh = ["hip", "knee"]',
    "input_turn": "the degrees that the input turns over the stroke, under [linkage] and before [linkage.points]",
}
_VARY = '["input", "follower"]'
_FLAT = 1e-9  # of the coupler and arms together: a misfit that is only rounding
_AGREEMENT = 1e-6  # of the size, between points and lengths given beside them


def _branch(value: object) -> int:
    number = quantities.quantity(value, "count")
    if number not in (1, -1):
        raise ProblemError(f"{shown(value)} is not a branch", "write 1 or -1")
    return int(number)


def _vary(value: object) -> tuple[object, ...]:
    """Its names are checked once the linkage is known."""
    if not (names := names_in(value, _VARY)):
        raise ProblemError("nothing may change", f"name what may, such as {_VARY}, or leave vary out")
    return tuple(name if isinstance(name, str) else shown(name) for name in names)


class ExistingLinkage(Section):
    """An existing design: a four-bar by five points or by its lengths, or any linkage by points and bodies."""

    aliases: ClassVar[Mapping[str, str]] = {"angle": "arm_angle", "coupler_point": "tracer"}

    ground_a: Pair | None = Field(default=None, description="The input's pivot.")
    pin_a: Pair | None = Field(default=None, description="The joint of input and coupler.")
    pin_b: Pair | None = Field(default=None, description="The joint of coupler and follower.")
    ground_b: Pair | None = Field(default=None, description="The follower's pivot.")
    tracer: Pair | None = Field(
        default=None,
        description="With points, where the tracer is. With lengths, [along, across] the coupler from pin_a.",
    )
    ground: Length | None = Field(default=None, description="ground_a to ground_b.")
    input: Length | None = Field(default=None, description="ground_a to pin_a.")
    coupler: Length | None = Field(default=None, description="pin_a to pin_b.")
    follower: Length | None = Field(default=None, description="ground_b to pin_b.")
    arm_a: Distance | None = Field(default=None, description="pin_a to the tracer.")
    arm_b: Distance | None = Field(default=None, description="pin_b to the tracer.")
    side: Annotated[Literal["left", "right"], one_of(("left", "right"), "a side")] | None = Field(
        default=None, description="Of the tracer, looking from pin_a to pin_b; by default left."
    )
    arm_angle: Angle | None = Field(default=None, description="At pin_a, from the coupler to arm_a, counter-clockwise.")
    along: Offset | None = Field(default=None, description="The tracer's distance from pin_a towards pin_b.")
    across: Offset | None = Field(
        default=None, description="The tracer's distance to the left of the coupler; by default 0."
    )
    input_angle: Angle | None = Field(default=None, description="From the ground link to the input, counter-clockwise.")
    branch: Annotated[int, BeforeValidator(_branch), Field(ge=-1, le=1), Kind("whole")] | None = Field(
        default=None,
        description="1 (the default) for pin_b to the left of the ray from pin_a to ground_b; -1 for the right.",
    )
    position: Pair | None = Field(default=None, description="Of ground_a; by default the origin.")
    rotation: Angle | None = Field(default=None, description="From the x axis to the ground link, counter-clockwise.")
    points: NamedPoints | None = Field(
        default=None, description="Of any linkage: each name = [x, y] at the start. One is called tracer."
    )
    bodies: Bodies | None = Field(
        default=None, description="Each name = [points]. ground is fixed, and input is driven about its first point."
    )
    slides: Slides | None = Field(
        default=None, description="Each point = {body, angle}: it runs in a straight slot of that body."
    )
    input_turn: Angle | None = Field(
        default=None, description="The signed turn of the input from this pose over the stroke."
    )
    masses: Masses | None = Field(
        default=None, description="Each body = {mass, centre, inertia}, in place of its link_weight."
    )
    springs: Springs | None = Field(default=None, description="Each has a body, a base, an end, a force and a rate.")
    actuator: OwnActuator | None = Field(default=None, description="It has a body, a base and an end.")
    vary: Annotated[tuple[str, ...], BeforeValidator(_vary), Kind("settings")] | None = Field(
        default=None, description="For a refit, all that may change: lengths, points, bodies, slides or struts."
    )

    @classmethod
    def of(cls, linkage: Linkage, input_turn: float | None = None) -> Self:
        return cls.model_validate({name: getattr(linkage, name) for name in JOINTS} | {"input_turn": input_turn})

    @classmethod
    def read(cls, value: object, unit: str | None) -> Self:
        return cls.of(value) if isinstance(value, Linkage) else super().read(value, unit)

    def to_linkage(self) -> Linkage:
        """The four-bar that it is, or is built on."""
        if not self._given(*_GENERAL):
            return self._from_points() if self._given("pin_a", "pin_b") else self._from_lengths()
        if not on_four_bar((machine := self.to_machine()).topology):
            remedy = f"give one by its five points ({', '.join(JOINTS)}), or by its lengths"
            raise ProblemError("this needs a four-bar", remedy, "linkage")
        return Linkage.from_points(machine.points[:5])

    def to_machine(self) -> Machine:
        if not self._given(*_GENERAL):
            return self.to_linkage().machine
        return machine_of(self.points or {}, self.bodies or {}, self.slides or {})

    @property
    def has_tracer(self) -> bool:
        """Without one, the middle of the coupler is traced."""
        return TRACER in self.points if self.points else bool(self._given(*_TRACER_KEYS))

    @property
    def is_posed(self) -> bool:
        """Whether the user chose its pose."""
        return bool(self._given("pin_a", "input_angle", "input_turn"))

    @property
    def is_held(self) -> bool:
        """Whether it stays as it is, and only its spring or its actuator may change."""
        return bool(self.vary) and set(self.vary or ()) <= set(STRUTS)

    def to_refit(self, along_line: bool) -> Refit | None:
        if self.vary is None or self.is_held:
            return None
        # Five points alone are only a pose, and do not say where the stroke starts.
        free = (*self.vary, *([] if self._given("input_angle", "input_turn") else ["input_angle"]))
        stated = self.is_posed or self.branch or not self.to_linkage().circuit().dead_centres
        sense = (
            math.copysign(1, self.input_turn)
            if self.input_turn and not (along_line and "input_angle" in free)
            else None
        )
        return Refit(self.to_machine(), free, bool(self.bodies), bool(stated), self.input_turn, sense)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self._given(*_GENERAL):
            self._check_general()
        try:
            machine = self.to_machine()
        except LinkageError as error:
            raise as_mistake(error, "check the lengths") from None
        with within("vary"):
            known, what = variable(machine.topology, bool(self.bodies)), "something that a refit can change"
            self.__dict__["vary"] = self.vary and chosen(self.vary, known, what, _VARY)
        if self.input_turn is None and self.is_held:
            raise ProblemError("missing", "give the degrees that the input turns from this pose", "input_turn")
        if self.input_turn is None:
            return self
        if not 0 < abs(self.input_turn) <= 360:
            remedy = "give a turn other than 0, of at most 360 degrees either way, or leave it out"
            raise ProblemError(f"{shown(self.input_turn)} degrees is not a stroke", remedy, "input_turn")
        try:
            check_motion(machine, self.input_turn)
        except LinkageError as error:
            raise as_mistake(error, "turn it less").under("input_turn") from None
        return self

    def _check_general(self) -> None:
        for name in self._given(*(key for key in type(self).model_fields if key not in (*_GENERAL, *_OF_ANY))):
            raise ProblemError("[linkage.points] and [linkage.bodies] already fix this", "remove it", name)
        for name, example in _NEEDED.items():
            if getattr(self, name) is None:
                raise ProblemError("missing", f"add {example}", name)

    def _given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]

    def _from_points(self) -> Linkage:
        for name in JOINTS[:4]:
            if getattr(self, name) is None:
                remedy = f"give all four joints ({', '.join(JOINTS[:4])}), or lengths instead"
                raise ProblemError("missing", remedy, name)
        for name in self._given(*_ONLY_WITH_LENGTHS):
            raise ProblemError("the five points already fix this", "remove it, or give lengths instead of points", name)
        if self.tracer is None and (arms := self._given("arm_a", "arm_b")):
            raise ProblemError("beside points, arms do not place the tracer", "give tracer = [x, y] instead", arms[0])
        ground_a, pin_a, pin_b, ground_b = (complex(*getattr(self, name)) for name in JOINTS[:4])
        tracer = complex(*self.tracer) if self.tracer else (pin_a + pin_b) / 2
        return self._agreed(Linkage(ground_a, pin_a, pin_b, ground_b, tracer), *LENGTHS)

    def _from_lengths(self) -> Linkage:
        if self.position and self.ground_a:
            raise ProblemError("position and ground_a say the same thing", "keep one", "position")
        origin, rotation = complex(*(self.position or self.ground_a or (0, 0))), self.rotation or 0.0
        lengths = {name: getattr(self, name) for name in LINKS}
        if self.ground_b:
            if self.rotation is not None:
                raise ProblemError("ground_b already fixes this", "keep one of the two", "rotation")
            span = complex(*self.ground_b) - origin
            lengths["ground"], rotation = abs(span), math.degrees(cmath.phase(span))
        for name in (name for name in LINKS if lengths[name] is None):
            remedy = f"give {', '.join(LINKS)}, or five points ({', '.join(JOINTS)})"
            raise ProblemError("missing", remedy, name)
        tracer = self._tracer(lengths["coupler"])
        linkage = Linkage.from_lengths(**lengths, tracer=tracer, input_angle=self.input_angle, branch=self.branch or 1)
        return self._agreed(linkage.moved(origin, rotation), "ground")

    def _agreed(self, linkage: Linkage, *lengths: str) -> Linkage:
        for name in self._given(*lengths):
            if abs(getattr(self, name) - linkage.lengths[name]) > _AGREEMENT * linkage.size:
                cause = f"it is {getattr(self, name):.9g}, but the points make it {linkage.lengths[name]:.9g}"
                raise ProblemError(cause, "give either the points or this length", name)
        return linkage

    def _tracer(self, coupler: float) -> complex:
        """From pin_a: along the coupler and to its left."""
        if not (given := self._given(*_TRACER_KEYS)):
            return coupler / 2
        if self.tracer is not None and len(given) == 1:
            return complex(*self.tracer)
        if set(given) not in _TRACER_FORMS:
            raise ProblemError(
                f"the coupler point cannot be placed from {', '.join(given)}",
                "give arm_a and arm_b (and side), or arm_a and arm_angle, or along and across",
            )
        if self.along is not None:
            return complex(self.along, self.across or 0.0)
        arm_a, arm_b = self.arm_a or 0.0, self.arm_b or 0.0
        if self.arm_angle is not None:
            return cmath.rect(arm_a, math.radians(self.arm_angle))
        slack = min(arm_a + arm_b - coupler, coupler - abs(arm_a - arm_b)) / (arm_a + arm_b + coupler)
        if slack < -_FLAT:
            raise ProblemError(
                f"the links cannot be assembled: arms of {arm_a:.9g} and {arm_b:.9g} do not meet on this coupler",
                f"make arm_b from {abs(coupler - arm_a):.9g} to {coupler + arm_a:.9g}",
                "arm_b",
            )
        along = (coupler**2 + arm_a**2 - arm_b**2) / (2 * coupler)
        # The square root would turn rounding in a flat coupler into a real offset.
        across = math.sqrt(max(arm_a**2 - along**2, 0.0)) if slack > 1e-15 else 0.0
        return complex(along, -across if self.side == "right" else across)


def with_any_tracer(table: object) -> object:
    """A function needs no coupler point, so a [linkage] that gives none has it on pin_b."""
    if not isinstance(table, Mapping):
        return table
    keys = ExistingLinkage._tidied(table)
    if keys.keys() & {"tracer", *_GENERAL}.union(*_TRACER_FORMS):
        return keys
    return keys | ({"tracer": keys["pin_b"]} if "pin_b" in keys else {"along": keys.get("coupler")})


def as_mistake(error: LinkageError, fallback: str) -> ProblemError:
    cause, _, remedy = str(error).partition("; ")
    return ProblemError(cause, remedy or fallback)
