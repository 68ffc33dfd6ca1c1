"""A dwell six-bar in words."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

from fourbar import Linkage
from fourbar.dwell import Dwell, PinnedDyad, Slider
from fourbar.dwell.advice import advice, faults
from fourbar.dwell.request import Request
from fourbar.topologies import JOINTS
from optimiser.formatting.figures import dimension, figure, point, with_unit
from optimiser.formatting.layout import paragraphs, table
from optimiser.formatting.words import sense

_NAMES = {"slotted": "slotted link", "slider": "slider", "pinned": "pinned dyad"}
_NEAR_PIN = 0.05  # of the size


def output_unit(dwell: Dwell, unit: str) -> str:
    return unit if isinstance(dwell.dyad, Slider) else "°"


def dwell_text(
    dwell: Dwell,
    start: float | None,
    held: Mapping[float, float],
    warnings: Sequence[str],
    title: str,
    unit: str,
    before: Dwell | None = None,
) -> str:
    """`start` is the crank's turn to the dwell's pose, or None for a new four-bar; `before` was optimised into it.

    `held` is crank degrees by distance from rest.
    """
    output = partial(with_unit, symbol=output_unit(dwell, unit))
    if start is None:
        span = f"{sense(dwell.input_turn)} from the pose below"
    else:
        span = f"from {figure(start)}° to {figure(start + dwell.input_turn)}° past the given pose"
    share = figure(100 * dwell.wobble / dwell.travel, 2)
    in_dyad, in_four_bar = dimension(dwell.transmission, 1), dimension(dwell.four_bar_transmission, 1)
    figures = [
        ("dwell", f"{figure(dwell.length)}° of the crank's {figure(dwell.cycle)}°, {span}"),
        ("wobble", f"{output(dwell.wobble)} peak to peak, {share}% of the travel"),
        *([] if before is None else _gain(before, dwell, unit)),
        ("travel", output(dwell.travel) + (", right round" if dwell.turns_fully else "")),
        *(("held", f"within ±{output(near)} for {dimension(length, 1)}°") for near, length in held.items()),
        ("transmission", f"{in_dyad}° in the dyad, {in_four_bar}° in the four-bar"),
        ("assembly", "holds over the whole cycle"),
    ]
    rows = table([*figures, *_dimensions(dwell)], left=2)
    does = [f"{title}: six-bar with a {_NAMES[dwell.dyad.kind]}", *rows[: len(figures)]]
    pose = [f"At the start of the dwell ({unit})", *rows[len(figures) :]]
    return paragraphs([does, pose, *([f"Warning: {warning}"] for warning in warnings)])


def _rounding(dwell: Dwell) -> float:
    """The share of the size that stays well below the wobble."""
    return min(max(dwell.wobble / dwell.travel / 1000, 1e-13), 1e-4)


def _gain(before: Dwell, after: Dwell, unit: str) -> list[tuple[str, str]]:
    def wobble(dwell: Dwell) -> str:
        minutes = "" if isinstance(dwell.dyad, Slider) else f" ({figure(60 * dwell.wobble)} minutes of arc)"
        return with_unit(dwell.wobble, output_unit(dwell, unit)) + minutes

    if after is before:
        return [("optimised", f"nothing within the limits was found to beat {wobble(before)}")]
    proportions = f"size {with_unit(after.linkage.size, unit)}, link ratio {figure(after.linkage.link_ratio, 3)}"
    return [("optimised", f"from {wobble(before)} to {wobble(after)}"), ("four-bar", f"a new one: {proportions}")]


def _dimensions(dwell: Dwell) -> list[tuple[str, str]]:
    decimals = max(math.ceil(-math.log10(_rounding(dwell) * dwell.linkage.size)), 0)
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
    angle = dimension(dyad.slot.angle, math.ceil(-math.log10(math.degrees(_rounding(dwell)))))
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


def dwell_warnings(dwell: Dwell, request: Request, changed: bool = False) -> list[str]:
    """If the four-bar is `changed` from that of the request, the remedies are still for the latter."""
    found = []
    if dwell.four_bar_transmission == 0:
        found.append("the four-bar passes a change point, and must be carried through it by inertia or a guide")
    if amiss := faults(dwell):
        whose = "on the four-bar that you gave, " * changed
        found.append(f"{' and '.join(amiss)}; {whose}{advice(request, as_options)}")
    return found


def unmet(demands: Sequence[str]) -> list[str]:
    words = f"with the dwell as its stroke, the new four-bar misses the problem's {', '.join(demands)}"
    return [words] if demands else []


def off_stroke(table: str, kinds: Sequence[str]) -> str:
    """For a dwell that was placed without regard to the path or poses. `kinds` are those that rest on their stroke."""
    if kinds:
        cause = f"this dyad cannot rest on the stroke of the [{table}], as --kind {kinds[0]} would"
    else:
        cause = f"the stroke of the [{table}] is neither straight nor an arc"
    return f"{cause}, so the dwell is on the part of the curve that suits it best"


def near_pin(linkage: Linkage) -> list[str]:
    """The easiest way to draw an arc is with a pin, and a search for a path takes it unless it is told otherwise."""
    arm, name = min((linkage.arm_a, "arm_a"), (linkage.arm_b, "arm_b"))
    remedy = f"solve again with a min for {name} under [targets]"
    cause = "the tracer is almost on a pin, so it hardly leaves its arc and gives the output little to move by"
    return [f"{cause}; {remedy}"] * (arm < _NEAR_PIN * linkage.size)


def as_options(request: Request) -> str:
    """All of them, since the default of one depends on the others."""
    words = f"--kind {request.kind} --length {request.input_turn:.15g} --start {request.start:g}"
    if request.pivot is not None:
        return f"{words} --pivot {request.pivot.real:.15g} {request.pivot.imag:.15g}"
    return words if request.swing is None else f"{words} --swing {request.swing:.15g}"


def as_file(linkage: Linkage, unit: str) -> str:
    """With digits enough to keep a change point."""
    joints = {name: complex(getattr(linkage, name)) for name in JOINTS}
    points = (f"{name} = [{joint.real:z.13g}, {joint.imag:z.13g}]" for name, joint in joints.items())
    return "\n  ".join(["a file of these lines:", f'unit = "{unit}"', "[linkage]", *points])
