"""Single designs of awkward kinds, each with its problem, for tests of the exports."""

from functools import cache

from sample_fronts import design_of, hoeken, sample_problem

from fourbar import Linkage

HOSTILE_NAME = r'=A1 %%c %%%d 5% \P \U+0041 {\C1;x} ^J %<y>% <b>&amp;</b> $x^$ "é"'

_ROBERTS = Linkage(-2, -1 + 3j, 1.1 + 3j, 2, 0.1).turned(-8).moved(7 - 3j, 25)
_WATT = Linkage(-40 + 10j, 10j, -10j, 40 - 10j, 0).turned(15)
_KINDS = {
    "flat crank": (hoeken(2.2, 180), 180, {}),
    "clockwise crank": (hoeken(2.2, 180).mirrored(), -180, {}),
    "nearly flat": (Linkage.from_lengths(44, 20, 56, 56, 112 - 1e-6j, input_angle=100), 160, {}),
    "bent rocker": (_ROBERTS, 20, {"drive": "rocker", "unit": "in"}),
    "mirrored rocker": (_ROBERTS.mirrored().scaled(0.03), -20, {"drive": "rocker", "unit": "m"}),
    "guide": (_WATT, -30, {"drive": "tracer"}),
    "placed and loaded": (
        hoeken(2.2, 180).moved(500 + 200j),
        180,
        {"line": {"start": [510, 200.1], "end": [600, 200]}, "build": {"tolerance": 0.01}, "load": {"force": [0, -20]}},
    ),
}
KINDS = tuple(_KINDS)


@cache
def sample_design(kind="flat crank", name="Sample"):
    """The design and its problem."""
    linkage, turn, keys = _KINDS[kind]
    problem = sample_problem(name=name, **keys)
    return design_of(problem, linkage, turn), problem


def watt_with_tracer(tracer):
    """Its pins are at (0, 10) and (0, -10)."""
    problem = sample_problem(drive="rocker")
    return design_of(problem, Linkage(-40 + 10j, 10j, -10j, 40 - 10j, tracer), 10), problem


def marked_out(linkage):
    """Its four links, and the tracer along and across the coupler unless that is nothing, from the least."""
    place = (linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a) * linkage.coupler
    lengths = linkage.ground, linkage.input, linkage.coupler, linkage.follower, abs(place.real), abs(place.imag)
    return sorted(each for each in lengths if each > 1e-6 * linkage.size)
