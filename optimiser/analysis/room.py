"""Whether what a dwell adds to its four-bar stays where `[space]` allows."""

from fourbar import Linkage
from fourbar.dwell import Dwell
from fourbar.dwell.bodies import dwell_machine
from fourbar.mechanism import Mechanism
from objectives.trespass import bodies_of, deepest, tracks_of
from optimiser.formatting.figures import with_unit
from problems import Problem, Target

_GAP = 0.04  # of the size: half the width of a narrow link
_NOISE = 1e-5  # of the size: the search and this check sample the motion differently


def gap_wanted(problem: Problem, linkage: Linkage) -> float:
    """Round the added links' centre lines. More than the four-bar has would be of no use to the parts."""
    if not problem.conditions.fences:
        return 0.0
    own = Mechanism(linkage.machine, crank=True)
    has = -deepest(problem.conditions.fences, tracks_of(own), bodies_of(own)).depth
    return max(min(problem.targets.get("space_gap", Target()).min or _GAP * linkage.size, has), 0.0)


def trespass(problem: Problem, gap: float, dwell: Dwell) -> str:
    """In words, where an added link goes that it may not; nothing if they all have room."""
    if not (fences := problem.conditions.fences):
        return ""
    mechanism, own = Mechanism(dwell_machine(dwell), crank=True), bodies_of(Mechanism(dwell.linkage.machine))
    added = {name: points for name, points in bodies_of(mechanism).items() if points != own.get(name)}
    worst = deepest(fences, tracks_of(mechanism), added, 2 * gap)
    if worst.depth <= _NOISE * dwell.linkage.size:
        return ""
    return f"the {worst.body} plate would be {with_unit(worst.depth, problem.unit, 3)} {worst.place}"
