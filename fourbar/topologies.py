"""The mechanisms that have names. Each is one row: its bodies with their points, and any slides."""

from collections.abc import Mapping

from fourbar.kernel import Topology
from fourbar.kernel.steps import FourBarLoop

JOINTS = ("ground_a", "pin_a", "pin_b", "ground_b", "tracer")
_GROUND, _INPUT = ("ground_a", "ground_b"), ("ground_a", "pin_a")
_LOOP = {"coupler": ("pin_a", "pin_b", "tracer"), "follower": ("ground_b", "pin_b")}


def _row(name: str, bodies: Mapping[str, tuple[str, ...]], slides: Mapping[str, str] = {}) -> Topology:
    """A four-bar with these bodies added or changed. Its five points are the first columns."""
    return Topology.of({"ground": _GROUND, "input": _INPUT, **bodies, **_LOOP}, slides, JOINTS, name)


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
# fmt: on
DWELLS = {"slotted": SLOTTED_DWELL, "slider": SLIDER_DWELL, "pinned": PINNED_DWELL}


def on_four_bar(topology: Topology) -> bool:
    """Whether its first five points are a four-bar's, which the input drives."""
    first = topology.dyads[0]
    loop = isinstance(first, FourBarLoop) and first.corners == JOINTS[:4] and "tracer" in first.pair[0].points
    return loop and topology.points[:5] == JOINTS
