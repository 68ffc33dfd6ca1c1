"""How many decimals a design needs if it is to be made from printed dimensions."""

import math

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals
from fourbar.kernel import GROUND, Machine
from fourbar.level import without_platform
from fourbar.topologies import on_four_bar
from fourbar.triangles import close_dyad
from objectives.sampling import EXACT_SAMPLES
from optimiser.results.design import Design, timing_of

_SPOILAGE = 0.01  # the share of the deviation that printed dimensions may add to it
_MOST_DIGITS = 15
_SAMPLES = 97
_EXACT, _PERFECT = 1e-4, 1e-3  # of the size: for targets that are met, and for a design that has no error at all


def cutting_decimals(design: Design) -> int:
    """Decimal places at which a linkage made to the printed dimensions deviates at most 1% more than the design.

    Found by trial, for a linkage made from its coordinates, from its dimensions, or from a four-bar's six lengths.
    Never fewer than give the size four digits.
    """
    magnitude, machine = math.floor(math.log10(design.size)), without_platform(design.machine)
    decimals = np.arange(max(3 - magnitude, 0), max(_MOST_DIGITS - magnitude, 1))
    with np.errstate(all="ignore"):  # Coarse rounding may leave a link no length; that trial just fails.
        made = _made_to(machine, 10.0 ** decimals[:, None])
        errors = _errors(design, Machine(machine.topology, np.vstack([machine.points, *made])))
        strayed = np.abs(errors[1:] - errors[0]).reshape(len(made), len(decimals), -1).max(axis=(0, 2))
    spoilt = np.flatnonzero(~(strayed <= _SPOILAGE * max(design.deviation, least_deviation(design))))
    return int(decimals[min(spoilt.max(initial=-1) + 1, len(decimals) - 1)])


def least_deviation(design: Design) -> float:
    """A few targets can be met exactly, and a slider is straight, but no workshop is. This much is then allowed it."""
    goal, size = design.goal, design.size
    share = _PERFECT if design.deviation == 0 else _EXACT if len(goal) else 0.0
    return share * size / goal.as_length(1.0, size)


def _errors(design: Design, machines: Machine) -> Points:
    """Of these linkages, doing the design's job with its timing."""
    goal, turn = design.goal, np.full(len(machines.points), math.radians(design.input_turn))
    local, timing = machines.mapped(design.line.local), timing_of([design])
    met = goal.meet(local[:1], turn[:1], EXACT_SAMPLES if len(goal) else _SAMPLES, None, timing)
    return goal.meet_as_built(local, turn, np.tile(met.turns, (len(machines.points), 1))).errors


def _made_to(machine: Machine, steps_per_unit: Reals) -> list[Points]:
    """For each way of making it, its points by grid."""

    def rounded(value: Points) -> Points:
        return np.asarray(np.round(value * steps_per_unit) / steps_per_unit)

    from_coordinates, dimensions = rounded(machine.points), rounded(machine.dimensions)
    first = machine.topology.columns.index(machine.topology.body(GROUND).points[0])
    marked_out = machine.built(dimensions - machine.dimensions).points + (from_coordinates - machine.points)[:, [first]]
    if not on_four_bar(machine.topology):
        return [from_coordinates, marked_out]
    # A tracer printed as 0 to the left of the coupler is put on its line, whatever the arms say.
    by_arms, arms = marked_out.copy(), rounded(motion.lengths(machine.points)[4:]).T
    across = rounded(motion.dimensions(machine.points)[5:])[:, 0]
    by_arms[:, 4] = close_dyad(by_arms[:, 1], by_arms[:, 2], arms[0], arms[1], np.sign(across))
    return [from_coordinates, marked_out, by_arms]
