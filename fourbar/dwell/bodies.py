"""A dwell six-bar as a machine. A pin on the tracer stands for the block in a slot."""

import numpy as np

from fourbar.dwell.dyads import PinnedDyad, SlottedLink
from fourbar.dwell.six_bar import Dwell
from fourbar.dwell.sketching import with_yoke
from fourbar.kernel import Machine
from fourbar.topologies import PINNED_DWELL, SLIDER_DWELL, SLOTTED_DWELL


def dwell_machine(dwell: Dwell) -> Machine:
    """At the start of the dwell."""
    dyad, places = dwell.dyad, dwell.linkage.machine.places
    if isinstance(dyad, PinnedDyad):
        pin = complex(dyad.pin(dwell.linkage.joints[4:])[0])
        return Machine.of(PINNED_DWELL, places | {"output_pivot": dyad.pivot, "output_pin": pin})
    if isinstance(dyad, SlottedLink):
        slot = float(np.angle(dwell.linkage.tracer - dyad.pivot, deg=True))
        return Machine.of(SLOTTED_DWELL, places | {"output_pivot": dyad.pivot}, {"tracer": slot})
    turns = np.radians(np.linspace(0, dwell.cycle, 1441))
    return Machine(SLIDER_DWELL, with_yoke(dwell.linkage.joints[None], np.array([[dyad.slot.direction]]), turns)[0])
