"""A dwell six-bar in words."""

import math
from collections.abc import Mapping
from functools import partial

from fourbar.dwell import Dwell, PinnedDyad, Slider
from fourbar.motion import JOINTS
from optimiser.formatting.figures import dimension, figure, point, with_unit
from optimiser.formatting.layout import paragraphs, table

_NAMES = {"slotted": "slotted link", "slider": "slider", "pinned": "pinned dyad"}
_POOR_TRANSMISSION = 30.0


def output_unit(dwell: Dwell, unit: str) -> str:
    return unit if isinstance(dwell.dyad, Slider) else "°"


def dwell_text(dwell: Dwell, start: float, held: Mapping[float, float], title: str, unit: str) -> str:
    """`start` is the crank's turn to the dwell's pose; `held` is crank degrees by distance from rest."""
    output = partial(with_unit, symbol=output_unit(dwell, unit))
    span = f"from {figure(start)}° to {figure(start + dwell.input_turn)}° past the given pose"
    share = figure(100 * dwell.wobble / dwell.travel, 2)
    in_dyad, in_four_bar = dimension(dwell.transmission, 1), dimension(dwell.four_bar_transmission, 1)
    figures = [
        ("dwell", f"{figure(dwell.length)}° of the crank's {figure(dwell.cycle)}°, {span}"),
        ("wobble", f"{output(dwell.wobble)} peak to peak, {share}% of the travel"),
        ("travel", output(dwell.travel) + (", right round" if dwell.turns_fully else "")),
        *(("held", f"within ±{output(near)} for {dimension(length, 1)}°") for near, length in held.items()),
        ("transmission", f"{in_dyad}° in the dyad, {in_four_bar}° in the four-bar"),
        ("assembly", "holds over the whole cycle"),
    ]
    rows = table([*figures, *_dimensions(dwell)], left=2)
    does = [f"{title}: six-bar with a {_NAMES[dwell.dyad.kind]}", *rows[: len(figures)]]
    pose = [f"At the start of the dwell ({unit})", *rows[len(figures) :]]
    return paragraphs([does, pose, *([f"Warning: {warning}"] for warning in dwell_warnings(dwell))])


def _dimensions(dwell: Dwell) -> list[tuple[str, str]]:
    # Rounding should stay well below the wobble, which is about this share of the size.
    share = min(max(dwell.wobble / dwell.travel / 1000, 1e-13), 1e-4)
    decimals = max(math.ceil(-math.log10(share * dwell.linkage.size)), 0)
    rows = [(name, point(getattr(dwell.linkage, name), decimals)) for name in JOINTS]
    dyad, (first, last) = dwell.dyad, (dimension(end, decimals) for end in dwell.reach)
    if isinstance(dyad, PinnedDyad):
        return [
            *rows,
            ("output pin", point(complex(dyad.pin(dwell.linkage.joints[4:])[0]), decimals)),
            ("output pivot", point(dyad.pivot, decimals)),
            ("rod", dimension(dyad.rod, decimals)),
            ("rocker", dimension(dyad.rocker, decimals)),
        ]
    angle = dimension(dyad.slot.angle, math.ceil(-math.log10(math.degrees(share))))
    if isinstance(dyad, Slider):
        return [
            *rows,
            ("slot", f"rests through {point(dyad.slot.point, decimals)} at {angle}°, and slides square to that"),
            ("block", f"runs from {first} to {last} along the slot from that point"),
        ]
    return [
        *rows,
        ("output pivot", point(dyad.pivot, decimals)),
        ("slot", f"points away from the pivot, and rests at {angle}°"),
        ("block", f"runs from {first} to {last} from the pivot"),
    ]


def dwell_warnings(dwell: Dwell) -> list[str]:
    found = []
    if dwell.four_bar_transmission == 0:
        found.append("the four-bar passes a change point, and must be carried through it by inertia or a guide")
    if dwell.transmission < _POOR_TRANSMISSION:
        found.append("the dyad transmits poorly; try a smaller swing, another pivot or another part of the curve")
    if dwell.wobble > dwell.travel / 10:
        found.append("the output hardly dwells; try a shorter dwell, another kind or another part of the curve")
    return found
