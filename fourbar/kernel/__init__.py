"""Any linkage that comes apart into dyads: its topology as data, and its motion, rates, forces and dimensions.

Each of those is a pass over the topology's steps, for a whole batch of designs at once. Turns are radians.
"""

from fourbar.kernel.bodies import GROUND, INPUT, TRACER, Body, Slide
from fourbar.kernel.machine import Machine, Poses
from fourbar.kernel.topology import Topology

__all__ = ["GROUND", "INPUT", "TRACER", "Body", "Machine", "Poses", "Slide", "Topology"]
