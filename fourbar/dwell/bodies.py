"""A dwell six-bar as a mechanism. A pin on the tracer stands for the block in a slot."""

import numpy as np

from fourbar.dwell.dyads import PinnedDyad, SlottedLink
from fourbar.dwell.six_bar import Dwell
from fourbar.kernel import Machine
from fourbar.mechanism import OVERRUN, Mechanism
from fourbar.topologies import PINNED_DWELL, SLIDER_DWELL, SLOTTED_DWELL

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
    return Mechanism(dwell_machine(dwell), dwell.input_turn, crank=True)
