"""The mechanisms that have names. Each is one row: its bodies with their points, and any slides."""

from collections.abc import Mapping
from typing import Literal

from fourbar.kernel import Topology
from fourbar.kernel.steps import FourBarLoop

JOINTS = ("ground_a", "pin_a", "pin_b", "ground_b", "tracer")
_GROUND, _INPUT = ("ground_a", "ground_b"), ("ground_a", "pin_a")
_LOOP = {"coupler": ("pin_a", "pin_b", "tracer"), "follower": ("ground_b", "pin_b")}
_DYAD = ("pin_c", "pin_d", "pin_e")


def _row(name: str, bodies: Mapping[str, tuple[str, ...]], slides: Mapping[str, str] = {}) -> Topology:
    """A four-bar with these bodies added or changed. Its five points are the first columns."""
    return Topology.of({"ground": _GROUND, "input": _INPUT, **bodies, **_LOOP}, slides, JOINTS, name)


def _six_bar(name: str, c_on: str, e_on: str, second: str = "lever") -> Topology:
    """A four-bar, and a dyad that hangs between two of its bodies. The tracer is on the rod, which is on pin_c."""
    bodies = {"ground": _GROUND, "input": _INPUT, **_LOOP, "coupler": ("pin_a", "pin_b")}
    bodies |= {c_on: (*bodies[c_on], "pin_c"), e_on: (*bodies[e_on], "pin_e")}
    bodies |= {"rod": ("pin_c", "pin_d", "tracer"), second: ("pin_e", "pin_d")}
    return Topology.of(bodies, {}, (*JOINTS, *_DYAD), f"{name} six-bar")


# fmt: off
FOUR_BAR = _row("four-bar", {})
LEVEL = _row("level six-bar", {"input": (*_INPUT, "level_pin"), "level_link": ("level_pin", "level_end"),
                               "platform": ("tracer", "level_end")})
PINNED_DWELL = _row("pinned dwell", {"ground": (*_GROUND, "output_pivot"), **_LOOP, "rod": ("tracer", "output_pin"),
                                     "output": ("output_pivot", "output_pin")})
SLOTTED_DWELL = _row("slotted dwell", {"ground": (*_GROUND, "output_pivot"), **_LOOP, "output": ("output_pivot",)},
                     {"tracer": "output"})
SLIDER_DWELL = _row("slider dwell", {"ground": (*_GROUND, "guide_1", "guide_2"), **_LOOP, "output": ("output_point",)},
                    {"guide_1": "output", "guide_2": "output", "tracer": "output"})
SLIDER_CRANK = Topology.of({"ground": ("ground_a",), "input": _INPUT, "coupler": _LOOP["coupler"]},
                           {"pin_b": "ground"}, name="slider-crank")
SWINGING_BLOCK = Topology.of({"ground": _GROUND, "input": _INPUT, "coupler": ("pin_a", "tracer")},
                             {"ground_b": "coupler"}, ("ground_a", "pin_a"), "swinging block")
# fmt: on
DWELLS: Mapping[Literal["slotted", "slider", "pinned"], Topology] = {
    "slotted": SLOTTED_DWELL,
    "slider": SLIDER_DWELL,
    "pinned": PINNED_DWELL,
}
SIX_BARS = {  # by the bodies that carry pin_c and pin_e
    hosts: _six_bar(name, *hosts)
    for name, pair in (
        ("Stephenson III", ("coupler", "ground")),
        ("Stephenson I", ("input", "follower")),
        ("Watt I", ("coupler", "input")),
        ("Watt I", ("coupler", "follower")),
    )
    for hosts in (pair, pair[::-1])
    if hosts[0] != "ground"  # A rod on the ground would draw a circle.
}
# Those whose last link turns on the ground, for a function or a dwell.
STEPHENSON_OUTPUT = _six_bar("Stephenson III", "coupler", "ground", "output")
WATT_OUTPUT = _six_bar("Watt II", "follower", "ground", "output")
OTHER_KINDS = SLIDER_CRANK, SWINGING_BLOCK, *SIX_BARS.values(), STEPHENSON_OUTPUT, WATT_OUTPUT
MECHANISMS = {
    "four-bar": (FOUR_BAR,),
    "slider-crank": (SLIDER_CRANK,),
    "swinging-block": (SWINGING_BLOCK,),
    "six-bar": (*SIX_BARS.values(), STEPHENSON_OUTPUT, WATT_OUTPUT, LEVEL, *DWELLS.values()),
}
"""By the name that a problem gives it, the topologies of each kind."""
LINK_ENDS = {
    "ground": _GROUND,
    "input": _INPUT,
    "coupler": ("pin_a", "pin_b"),
    "follower": ("ground_b", "pin_b"),
    "arm_a": ("pin_a", "tracer"),
    "arm_b": ("pin_b", "tracer"),
    "rod": ("pin_c", "pin_d"),
    "lever": ("pin_e", "pin_d"),
}
"""The lengths that have names, in any linkage that has both ends on one body."""


def kind_of(topology: Topology) -> str:
    """Its name in `MECHANISMS`, or else its own."""
    return next((name for name, own in MECHANISMS.items() if topology in own), topology.name)


def on_four_bar(topology: Topology) -> bool:
    """Whether its first five points are a four-bar's, which the input drives."""
    first = topology.dyads[0]
    loop = isinstance(first, FourBarLoop) and first.corners == JOINTS[:4] and "tracer" in first.pair[0].points
    return loop and topology.points[:5] == JOINTS
