"""A dwell six-bar as JSON and as text."""

import math
from collections.abc import Mapping

from fourbar.dwell import Dwell, PinnedDyad, Slider
from fourbar.motion import JOINTS
from optimiser.formatting.figures import dimension, figure, plain_text, point

_NAMES = {"slotted": "slotted link", "slider": "slider", "pinned": "pinned dyad"}
_POOR_TRANSMISSION = 30.0


def dwell_record(dwell: Dwell, start: float, held: Mapping[float, float], unit: str) -> dict[str, object]:
    """`start` is the crank's turn to the dwell's pose; `held` is crank degrees by distance from rest."""
    dyad = dwell.dyad
    parts: dict[str, object]
    if isinstance(dyad, PinnedDyad):
        pin = complex(dyad.pin(dwell.linkage.joints[4:])[0])
        parts = {"pivot": _pair(dyad.pivot), "pin": _pair(pin), "rod": dyad.rod, "rocker": dyad.rocker}
    else:
        first, last = dwell.reach
        parts = {} if isinstance(dyad, Slider) else {"pivot": _pair(dyad.pivot)}
        parts["slot"] = {"point": _pair(dyad.slot.point), "angle": dyad.slot.angle, "from": first, "to": last}
    return {
        "kind": dyad.kind,
        "unit": unit,
        "output_unit": unit if isinstance(dyad, Slider) else "degrees",
        "start": start,
        "input_turn": dwell.input_turn,
        "length": dwell.length,
        "cycle": dwell.cycle,
        "wobble": dwell.wobble,
        "travel": dwell.travel,
        "turns_fully": dwell.turns_fully,
        "transmission": dwell.transmission,
        "four_bar_transmission": dwell.four_bar_transmission,
        "assembles": True,  # or there would be no Dwell
        "held": [{"within": near, "length": length} for near, length in held.items()],
        "linkage": {name: _pair(getattr(dwell.linkage, name)) for name in JOINTS},
        "dyad": parts,
        "warnings": _warnings(dwell),
    }


def dwell_text(dwell: Dwell, start: float, held: Mapping[float, float], title: str, unit: str) -> str:
    symbol = f" {unit}" if isinstance(dwell.dyad, Slider) else "°"
    span = f"from {figure(start)}° to {figure(start + dwell.input_turn)}° past the given pose"
    share = figure(100 * dwell.wobble / dwell.travel, 2)
    figures = [
        ("dwell", f"{figure(dwell.length)}° of the crank's {figure(dwell.cycle)}°, {span}"),
        ("wobble", f"{figure(dwell.wobble)}{symbol} peak to peak, {share}% of the travel"),
        ("travel", f"{figure(dwell.travel)}{symbol}" + (", right round" if dwell.turns_fully else "")),
        *(("held", f"within ±{figure(near)}{symbol} for {length:.1f}°") for near, length in held.items()),
        ("transmission", f"{dwell.transmission:.1f}° in the dyad, {dwell.four_bar_transmission:.1f}° in the four-bar"),
        ("assembly", "holds over the whole cycle"),
    ]
    lines = [f"{plain_text(title)}: six-bar with a {_NAMES[dwell.dyad.kind]}", *_rows(figures)]
    lines += ["", f"At the start of the dwell ({unit})", *_rows(_dimensions(dwell))]
    return "\n".join(lines + [f"\nWarning: {warning}" for warning in _warnings(dwell)])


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


def _warnings(dwell: Dwell) -> list[str]:
    found = []
    if dwell.four_bar_transmission == 0:
        found.append("the four-bar passes a change point, and must be carried through it by inertia or a guide")
    if dwell.transmission < _POOR_TRANSMISSION:
        found.append("the dyad transmits poorly; try a smaller swing, another pivot or another part of the curve")
    if dwell.wobble > dwell.travel / 10:
        found.append("the output hardly dwells; try a shorter dwell, another kind or another part of the curve")
    return found


def _rows(rows: list[tuple[str, str]]) -> list[str]:
    return [f"  {name:<14}{value}" for name, value in rows]


def _pair(place: complex) -> list[float]:
    return [place.real, place.imag]
