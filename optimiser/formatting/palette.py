"""The one palette, for the pictures, the solids and the report."""

from collections.abc import Iterable
from itertools import cycle

INK = "#1d2733"
MUTED = "#5b6776"
GRID = "#e4e8ed"
INPUT = "#0b6bb5"
FOLLOWER = "#3d4b5c"
COUPLER = "#8393a7"
CURVE = "#d9a27e"
STROKE = "#d1420a"
ALLOWED = "#1e8a5a"
FORBIDDEN = "#b3264b"
EXISTING = "#a12fa5"
# For overlays: they differ from the linkage's colours, and from each other for colour-blind readers too.
ACCENTS = ("#009e73", "#8e5bd0", "#e69f00", "#56b4e9", "#cc79a7", "#7a6a00")
# Low to high. Viridis without its palest end, which is lost on white.
RAMP = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39")


def of_bodies(names: Iterable[str]) -> dict[str, str]:
    """A four-bar's links have their own colours, and further bodies take the accents, from the last."""
    own, accents = {"ground": MUTED, "input": INPUT, "follower": FOLLOWER, "coupler": COUPLER}, cycle(ACCENTS)
    return {name: own.get(name) or next(accents) for name in reversed(dict.fromkeys(names))}
