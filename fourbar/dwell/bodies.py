"""A dwell six-bar as a mechanism. A pin on the tracer stands for the block in a slot."""

import numpy as np

from fourbar.arrays import Points
from fourbar.dwell.dyads import PinnedDyad, Slider, SlottedLink
from fourbar.dwell.six_bar import Dwell
from fourbar.kernel import Machine, Poses
from fourbar.mechanism import Body, Mechanism, four_bar
from fourbar.topologies import PINNED_DWELL, SLIDER_DWELL, SLOTTED_DWELL

_SLOT, _GUIDE = ("slot_start", "slot_end"), ("guide_start", "guide_end")
OVERRUN = 0.02  # of the size: how far a slot runs on past its pin, for a workshop's errors
_WEB = 0.25  # of the size, between a yoke's two slots


def dwell_machine(dwell: Dwell) -> Machine:
    """At the start of the dwell."""
    dyad, places = dwell.dyad, dwell.linkage.machine.places
    if isinstance(dyad, PinnedDyad):
        pin = complex(dyad.pin(dwell.linkage.joints[4:])[0])
        return Machine.of(PINNED_DWELL, places | {"output_pivot": dyad.pivot, "output_pin": pin})
    if isinstance(dyad, SlottedLink):
        slot = float(np.angle(dwell.linkage.tracer - dyad.pivot, deg=True))
        return Machine.of(SLOTTED_DWELL, places | {"output_pivot": dyad.pivot}, {"tracer": slot})
    # The yoke runs on two pins in the ground, square to its slot and away from the four-bar.
    size, (first, last) = dwell.linkage.size, dwell.reach
    away = -np.sign(dyad.output(np.array(dwell.linkage.ground_a))) or 1.0
    outputs = away * dwell.output(np.linspace(0, dwell.cycle, 1441))
    # Pins as far apart as the slot is long keep a push at its end from jamming the yoke.
    near = outputs.max() + (_WEB + OVERRUN) * size
    far = near + max(last - first, _WEB * size)
    for name, outward in {"guide_1": near, "guide_2": far, "output_point": outputs[0] + _WEB * size / 2}.items():
        places[name] = complex(dyad.slot.point + dyad.slot.direction * complex((first + last) / 2, away * outward))
    guide = dyad.slot.angle + 90 * away
    return Machine.of(SLIDER_DWELL, places, {"guide_1": guide, "guide_2": guide, "tracer": dyad.slot.angle})


def dwell_mechanism(dwell: Dwell) -> Mechanism:
    linkage, dyad = four_bar(dwell.linkage, dwell.input_turn, crank=True), dwell.dyad
    if isinstance(dyad, PinnedDyad):
        return linkage.extended(
            lambda poses: {"output_pin": dyad.pin(poses.tracer), "output_pivot": dyad.pivot},
            Body("rod", ("tracer", "output_pin")),
            Body("output", ("output_pivot", "output_pin")),
            ground=("output_pivot",),
        )
    return _with_yoke(linkage, dwell, dyad) if isinstance(dyad, Slider) else _with_slotted_link(linkage, dwell, dyad)


def _with_slotted_link(linkage: Mechanism, dwell: Dwell, dyad: SlottedLink) -> Mechanism:
    (nearest, furthest), overrun = dwell.reach, OVERRUN * dwell.linkage.size
    ends = max(nearest - overrun, 0.9 * nearest), furthest + overrun

    def placing(poses: Poses) -> dict[str, Points | complex]:
        outward = np.sign(poses.tracer - dyad.pivot)
        slot = {name: dyad.pivot + end * outward for name, end in zip(_SLOT, ends, strict=True)}
        return {"output_pivot": dyad.pivot, **slot}

    output = Body("output", ("output_pivot", "slot_end"), {"tracer": _SLOT})
    return linkage.extended(placing, output, ground=("output_pivot",))


def _with_yoke(linkage: Mechanism, dwell: Dwell, dyad: Slider) -> Mechanism:
    """A second slot, square to the first and away from the four-bar, runs on two pins in the ground."""
    size, (first, last) = dwell.linkage.size, dwell.reach
    overrun, middle = OVERRUN * size, (first + last) / 2
    away = -np.sign(dyad.output(np.array(dwell.linkage.ground_a))) or 1.0
    outputs = away * dwell.output(np.linspace(0, dwell.cycle, 1441))
    # Pins as far apart as the slot is long keep a push at its end from jamming the yoke.
    near = outputs.max() + _WEB * size + overrun
    far = near + max(last - first, _WEB * size)

    def place(along: float, outward: float) -> complex:
        return complex(dyad.slot.point + dyad.slot.direction * complex(along, away * outward))

    at_rest = (place(first - overrun, 0), place(last + overrun, 0))
    guide = (place(middle, _WEB * size), place(middle, far - outputs.min() + overrun))

    def placing(poses: Poses) -> dict[str, Points | complex]:
        shift = 1j * dyad.slot.direction * dyad.output(poses.tracer)
        yoke = {name: point + shift for name, point in zip(_SLOT + _GUIDE, at_rest + guide, strict=True)}
        return {"guide_1": place(middle, near), "guide_2": place(middle, far), **yoke}

    slots = {"tracer": _SLOT, "guide_1": _GUIDE, "guide_2": _GUIDE}
    return linkage.extended(
        placing, Body("output", (*_SLOT, "guide_end"), slots, turns=False), ground=("guide_1", "guide_2")
    )
