"""Hardware as people name it, such as "M3", "608" or "5 mm D", and the room that it needs, in the problem's unit."""

import math
import re
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

from problems import quantities
from problems.catalogue import BEARINGS, BOLTS, COLLARS, MOTORS, Bearing, Bolt, Motor
from problems.errors import ProblemError, shown
from problems.spelling import choose, folded
from problems.units import MILLIMETRES

Kind: TypeAlias = Literal["printed", "bolt", "dowel", "shaft"]
Profile: TypeAlias = Literal["round", "D", "square", "hex"]

NONE, PRINTED, FLAT = "none", "printed", "flat"
SAFETY = 2.0  # the factor on every load
THINNEST_WALL = 0.25  # of a hole's diameter
_SLACK, _FINE_SLACK = 0.2, 0.02  # millimetres: for a printed pin or a bolt; for a dowel or a bearing
_SEAT_WALL, _LEAST_SEAT_WALL = 0.18, 2.0  # of a bearing's diameter; millimetres
_WIDTH_PER_PIN = 3
_FLATS: dict[Profile, int] = {"round": 0, "D": 1, "square": 4, "hex": 6}
_PROFILE_ALIASES = {"hexagon": "hex", "hexagonal": "hex"}
_PROFILE = "|".join([*_PROFILE_ALIASES, *_FLATS])
_SHAFT = re.compile(rf"(?i)({_PROFILE})?[ Ø⌀ø-]*(.*?)[ -]*({_PROFILE})?(?:[ -]*shaft)?")
_DOWEL = re.compile(r"(?i)[Ø⌀ø]?(.*?)[ -]*dowels?(?: pins?)?[ Ø⌀ø]*(.*)")
_BOLT_NAMES = {  # A size alone is the coarse thread, which comes first.
    folded(alias): bolt
    for name, bolt in reversed(BOLTS.items())
    for size in [name.partition("-")[0]]
    for alias in (name, name.removeprefix("#"), size, f"{size} in", f'{size}"')
}
_MOTOR_ALIASES = {"servo": ("hobby servo", "standard servo", "MG996R", "MG995"), "micro servo": ("SG90", "MG90S")}
MOTOR_NAMES = {alias: name for name in MOTORS for alias in (name, *_MOTOR_ALIASES.get(name, ()))}


@dataclass(frozen=True)
class Shaft:
    profile: Profile
    size: float = 0.0
    """Its diameter, or across the flats of a square or a hexagon. 0 leaves it open."""
    millimetre: float = 1.0

    @property
    def flats(self) -> int:
        return _FLATS[self.profile]

    @property
    def diameter(self) -> float:
        """Over any corners."""
        return self.size / math.cos(math.pi / self.flats) if self.flats > 1 else self.size

    @property
    def apothem(self) -> float:
        """From its axis to each flat. A D's is as deep as those of small motors."""
        usual = 2.99 < self.size / self.millimetre < 8.01
        return self.size / 2 - (self.flats == 1) * (0.5 * self.millimetre if usual else self.size / 10)

    @property
    def to_flat(self) -> float:
        """Of a D: across it, as calipers measure."""
        return self.size / 2 + self.apothem


@dataclass(frozen=True)
class Fastener:
    """What stands at a joint."""

    name: str
    kind: Kind
    millimetre: float
    """In the unit of its lengths."""
    pin: float = 0.0
    """The diameter of the pin, bolt or shaft. 0 leaves it to suit the links."""
    slack: float = 0.0
    bolt: Bolt | None = None
    bearing: Bearing | None = None

    @classmethod
    def of(cls, item: Bolt | Bearing, unit: str) -> Self:
        """From the catalogue. A bearing goes on the bolt that fills its bore."""
        mm = 1 / MILLIMETRES[unit]
        if isinstance(item, Bolt):
            return cls(f"{item.name} bolt", "bolt", mm, item.diameter * mm, _SLACK * mm, item.times(mm))
        on = cls.of(BOLTS[f"M{item.bore:g}"], unit)
        return replace(on, name=f"{item.name} bearing", slack=_FINE_SLACK * mm, bearing=item.times(mm))

    @property
    def hole(self) -> float:
        """The largest that a plate has for it."""
        return self.bearing.outside if self.bearing else self.pin + self.slack

    @property
    def wall(self) -> float:
        """The least material that is left round that."""
        if self.bearing:
            return max(_SEAT_WALL * self.hole, _LEAST_SEAT_WALL * self.millimetre)
        return THINNEST_WALL * self.hole

    @property
    def collar(self) -> tuple[float, float]:
        """The diameter and the length of one for its pin."""
        outside, length = COLLARS.get(round(self.pin / self.millimetre, 6), (0, 0))
        return outside * self.millimetre or 2 * self.pin, length * self.millimetre or self.pin

    @property
    def outside(self) -> float:
        """The diameter of the widest thing that stands on a plate's face."""
        return max(self.bolt.washer if self.bolt else self.collar[0], self.hole)

    @property
    def least_width(self) -> float:
        return max(self.hole + 2 * self.wall, self.outside)

    @property
    def usual_width(self) -> float:
        return max(self.least_width, _WIDTH_PER_PIN * self.pin)

    @property
    def spacing(self) -> float:
        """That is enough between two of them in one plate, with room for a spanner's jaw or a wall."""
        return max(self.hole + self.wall, self.outside + self.millimetre)


def read_fastener(value: object, unit: str) -> Fastener:
    text, mm = _text(value), 1 / MILLIMETRES[unit]
    if folded(text) == PRINTED:
        return Fastener("printed pin", "printed", mm, slack=_SLACK * mm)
    if found := _DOWEL.fullmatch(text):
        size = quantities.positive(given, "length", unit) if (given := " ".join(found.groups()).strip()) else 0.0
        return Fastener("dowel", "dowel", mm, size, _FINE_SLACK * mm)
    if bolt := bolt_named(text):
        return Fastener.of(bolt, unit)
    if bearing := BEARINGS.get(re.sub(r"(zz|2z|2?rs[1h]?)?(bearings?)?$", "", folded(text), count=1)):
        return Fastener.of(bearing, unit)
    raise ProblemError(
        f"{shown(value)} is not a joint that we know",
        f'write "printed", a dowel such as "4 mm dowel", a bolt ({", ".join(BOLTS)}) '
        f"or a bearing ({', '.join(BEARINGS)})",
    )


def bolt_named(text: str) -> Bolt | None:
    """In millimetres."""
    return _BOLT_NAMES.get(re.sub(r"(bolt|screw)s?$", "", folded(text).replace(",", ".")))


def read_bolt(value: object, unit: str) -> Fastener:
    if (bolt := bolt_named(_text(value))) is None:
        raise ProblemError(f"{shown(value)} is not a bolt that we know", f"use one of: {', '.join(BOLTS)}")
    return Fastener.of(bolt, unit)


def read_shaft(value: object, unit: str) -> Shaft:
    found = _SHAFT.fullmatch(_text(value))
    assert found is not None  # Its middle takes anything.
    before, size, after = found.groups()
    if (before and after) or not (re.search(r"\d|[¼-¾⅐-⅞]", size) if size else before or after):
        remedy = 'give its size and then round, D, square or hex, such as "5 mm D"; or write "none"'
        raise ProblemError(f"{shown(value)} is not a shaft", remedy)
    profile = choose(before or after or "round", _FLATS, "a profile", _PROFILE_ALIASES)
    return Shaft(profile, quantities.positive(size, "length", unit) if size else 0.0, 1 / MILLIMETRES[unit])  # type: ignore[arg-type]


def read_motor(value: object, unit: str) -> Motor:
    return MOTORS[choose(value, MOTORS, "a motor that we know", MOTOR_NAMES)].times(1 / MILLIMETRES[unit])


def read_hole(value: object, unit: str) -> float:
    """The diameter of a clearance hole for a bolt, or else the length that is given."""
    if bolt := bolt_named(text := _text(value)):
        return bolt.hole / MILLIMETRES[unit]
    if not re.match(r"[-+.\d¼-¾⅐-⅞]", text):
        raise ProblemError(f"{shown(value)} is not a hole", 'give a bolt such as "M4", a diameter, "flat" or "none"')
    return quantities.positive(text, "length", unit)


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or len(str(value)) > 100:
        raise ProblemError(f"{shown(value)} is not the name of a part", "write one name, in quotes")
    return " ".join(str(value).split())
