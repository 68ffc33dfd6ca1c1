"""The dimensions of what can be bought, in millimetres, and the strength of materials.

docs/parts.md says where each figure comes from.
"""

from dataclasses import dataclass, fields, replace
from typing import ClassVar, Self


@dataclass(frozen=True)
class Item:
    name: str
    _NO_LENGTHS: ClassVar[tuple[str, ...]] = ()

    def times(self, factor: float) -> Self:
        """With every length multiplied, as for another unit."""

        def scaled(value: object) -> object:
            if isinstance(value, tuple):
                return tuple(map(scaled, value))
            return value * factor if isinstance(value, int | float | complex) else value

        lengths = (each.name for each in fields(self) if each.name not in self._NO_LENGTHS)
        return replace(self, **{name: scaled(getattr(self, name)) for name in lengths})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Bolt(Item):
    """A socket head cap screw, with its plain washer and its nylon lock nut."""

    diameter: float
    pitch: float
    hole: float
    """A close clearance hole, for bolting down."""
    head: float
    washer: float
    washer_height: float
    nut: float
    """Across its flats."""
    nut_height: float
    lengths: tuple[float, ...] = ()

    @property
    def head_height(self) -> float:
        return self.diameter

    @property
    def root(self) -> float:
        return self.diameter - 1.227 * self.pitch

    @property
    def metric(self) -> bool:
        return self.name.startswith("M")


@dataclass(frozen=True)
class Bearing(Item):
    """A deep groove ball bearing."""

    bore: float
    outside: float
    width: float
    shoulder: float
    """The widest that a spacer may be and still touch the inner ring alone."""
    rating: float
    """Its static load rating C0, in newtons."""
    _NO_LENGTHS = ("rating",)


@dataclass(frozen=True)
class Motor(Item):
    """Seen along its shaft, which is at the origin. Heights are from the face that is screwed on, towards the links."""

    screw: str
    screws: tuple[complex, ...]
    case: tuple[complex, complex]
    """Two opposite corners."""
    depth: float
    """Of the case, behind that face."""
    nose: float
    """The height of what goes through the plate: a stepper's round boss, or the top of a servo's case."""
    boss: float
    """The diameter of that boss, or of a servo's horn."""
    shaft: float
    reach: float
    """The height of the end of the shaft, or of the top of the horn."""
    flange: float = 0.0
    """The thickness of a servo's lugs. A stepper has tapped holes instead."""


@dataclass(frozen=True)
class Material:
    name: str
    density: float
    """In kg/m³."""
    strength: float
    """In MPa: the stress at which it yields, or breaks."""
    stiffness: float
    """Young's modulus, in MPa."""
    printed: bool = False

    @property
    def for_pins(self) -> "Material":
        """What the pins and spacers that are made for such plates are made of."""
        return self if self.printed else BRIGHT_STEEL if self.stiffness > _SOFTEST_METAL else MATERIALS["PLA"]


BRIGHT_STEEL = Material("bright steel", 7850, 300, 205000)
_SOFTEST_METAL = 4e4  # MPa


# fmt: off
_LONGEST = 20  # diameters: a longer bolt is hard to find
_METRIC_LENGTHS = (4, 5, 6, 8, 10, 12, 16, *range(20, 70, 5), *range(70, 160, 10), *range(160, 320, 20))
_INCH_LENGTHS = (*(n / 8 for n in range(2, 8)), *(n / 4 for n in range(4, 16)), *(n / 2 for n in range(8, 21)))
_METRIC = (  #  diameter, pitch, hole, head, washer, its height, nut, its height
    Bolt("M2",    2, 0.4,   2.2,  3.98,  5, 0.3,  4,   2.8),
    Bolt("M2.5", 2.5, 0.45, 2.7,  4.68,  6, 0.5,  5,   3.8),
    Bolt("M3",    3, 0.5,   3.2,  5.68,  7, 0.5,  5.5, 4),
    Bolt("M4",    4, 0.7,   4.3,  7.22,  9, 0.8,  7,   5),
    Bolt("M5",    5, 0.8,   5.3,  8.72, 10, 1,    8,   5),
    Bolt("M6",    6, 1,     6.4, 10.22, 12, 1.6, 10,   6),
    Bolt("M8",    8, 1.25,  8.4, 13.27, 16, 1.6, 13,   8),
    Bolt("M10",  10, 1.5,  10.5, 16.27, 20, 2,   17,  10),
    Bolt("M12",  12, 1.75, 13,   18.27, 24, 2.5, 19,  12),
    Bolt("M16",  16, 2,    17,   24.33, 30, 3,   24,  16),
    Bolt("M20",  20, 2.5,  21,   30.33, 37, 3,   30,  20),
)
_INCH = (  # the same, in inches
    Bolt("#4-40",   0.112,  1 / 40, 0.120, 0.183, 0.312, 0.032, 0.250, 0.153),
    Bolt("#6-32",   0.138,  1 / 32, 0.154, 0.226, 0.375, 0.049, 0.312, 0.188),
    Bolt("#8-32",   0.164,  1 / 32, 0.180, 0.270, 0.438, 0.049, 0.344, 0.239),
    Bolt("#10-24",  0.190,  1 / 24, 0.206, 0.312, 0.500, 0.049, 0.375, 0.249),
    Bolt("#10-32",  0.190,  1 / 32, 0.206, 0.312, 0.500, 0.049, 0.375, 0.249),
    Bolt("1/4-20",  0.250,  1 / 20, 0.266, 0.375, 0.625, 0.065, 0.438, 0.328),
    Bolt("5/16-18", 0.3125, 1 / 18, 0.328, 0.469, 0.688, 0.065, 0.500, 0.359),
    Bolt("3/8-16",  0.375,  1 / 16, 0.391, 0.562, 0.812, 0.065, 0.562, 0.469),
    Bolt("1/2-13",  0.500,  1 / 13, 0.531, 0.750, 1.062, 0.095, 0.750, 0.609),
)
BOLTS = {
    bolt.name: replace(bolt, lengths=tuple(it for it in lengths if it <= _LONGEST * bolt.diameter)).times(millimetres)
    for bolts, lengths, millimetres in ((_METRIC, _METRIC_LENGTHS, 1.0), (_INCH, _INCH_LENGTHS, 25.4))
    for bolt in bolts
}
BEARINGS = {each.name: each for each in (  # bore, outside, width, shoulder, rating
    Bearing("623",   3, 10, 4,  5,    180),
    Bearing("624",   4, 13, 5,  6.5,  290),
    Bearing("625",   5, 16, 5,  8,    380),
    Bearing("626",   6, 19, 6, 11,    950),
    Bearing("608",   8, 22, 7, 12,   1370),
    Bearing("688",   8, 16, 5, 10,    570),
    Bearing("6000", 10, 26, 8, 14,   1960),
    Bearing("6200", 10, 30, 9, 16,   2360),
    Bearing("6300", 10, 35, 11, 17,  3400),
)}
MOTORS = {each.name: each for each in (  # screws, case, depth, nose, boss, shaft, reach, flange
    Motor("NEMA 17", "M3", (15.5 + 15.5j, -15.5 + 15.5j, -15.5 - 15.5j, 15.5 - 15.5j),
          (-21.15 - 21.15j, 21.15 + 21.15j), 40, 2, 22, 5, 24),
    Motor("servo", "M3", (34.5 + 5j, -14.5 + 5j, -14.5 - 5j, 34.5 - 5j),
          (-10.25 - 10j, 30.25 + 10j), 29, 11.5, 20, 6, 17.5, 2.5),
    Motor("micro servo", "M2", (19.3 + 0j, -8.7 + 0j),
          (-6.1 - 6.2j, 16.7 + 6.2j), 18, 8.5, 7, 4.8, 13, 2.5),
)}
COLLARS = {2: (6, 3.5), 2.5: (7, 4), 3: (7, 5), 4: (8, 5), 5: (10, 6), 6: (12, 8), 8: (16, 8), 10: (20, 10)}
"""By bore, the outside diameter and the length of a shaft collar. Any other is twice its bore by its bore."""
MATERIALS = {each.name: each for each in (
    Material("PLA",             1240,  45,   3300, printed=True),
    Material("PETG",            1270,  40,   2000, printed=True),
    Material("ABS",             1040,  30,   2000, printed=True),
    Material("nylon",           1140,  45,   1500, printed=True),
    Material("acrylic",         1190,  50,   3000),
    Material("acetal",          1410,  65,   2800),
    Material("plywood",          680,  30,   7000),
    Material("MDF",              750,  15,   2500),
    Material("aluminium",       2700, 190,  69000),
    Material("brass",           8500, 200, 100000),
    Material("steel",           7850, 235, 205000),
    Material("stainless steel", 8000, 205, 193000),
)}
# fmt: on
