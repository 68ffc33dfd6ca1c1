"""The one palette, for the pictures, the solids and the report."""

import colorsys
from collections.abc import Iterable
from itertools import chain, count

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
SPRING = "#946200"
ACTUATOR = "#5b3fa8"
STEEL, BEARING = "#b8c0c9", "#c9a227"
# For overlays: they differ from the linkage's colours, and from each other for colour-blind readers too.
ACCENTS = ("#009e73", "#8e5bd0", "#e69f00", "#56b4e9", "#cc79a7", "#7a6a00")
# Low to high. Viridis without its palest end, which is lost on white.
RAMP = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39")


def of_bodies(names: Iterable[str]) -> dict[str, str]:
    """A four-bar's links have their own colours. Further bodies take the accents, from the last, and then new hues."""
    own = {"ground": MUTED, "input": INPUT, "follower": FOLLOWER, "coupler": COUPLER}
    others = chain(ACCENTS, map(_hue, count()))
    return {name: own.get(name) or next(others) for name in reversed(dict.fromkeys(names))}


def _hue(index: int) -> str:
    """Steps of the golden angle keep any number of them apart."""
    channels = colorsys.hls_to_rgb(0.382 * index % 1, 0.3 if index % 2 == 0 else 0.55, 0.55)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
