"""The kinds of mechanism that a problem may ask for, and the topologies that are searched for each."""

from typing import Protocol

from fourbar.kernel import Topology
from fourbar.topologies import DWELLS, LEVEL, MECHANISMS, SIX_BARS, STEPHENSON_OUTPUT, WATT_OUTPUT
from objectives.goals import Goal
from problems.errors import ProblemError
from problems.goal_tables import DwellTable
from problems.spelling import choose
from problems.tables import names_in

USUAL = ("four-bar",)
ALIASES = {"4-bar": "four-bar", "6-bar": "six-bar", "crank-slider": "slider-crank", "slider": "slider-crank"}
ALIASES |= {"inverted-slider-crank": "swinging-block"}


class Asking(Protocol):
    level: bool
    dwell: DwellTable | None

    @property
    def goal(self) -> Goal: ...


def read_mechanisms(value: object) -> tuple[str, ...]:
    example = '["four-bar", "six-bar"]'
    if not (names := names_in(value, example)):
        raise ProblemError("there is no mechanism", f"name one or more, such as {example}, or leave it out")
    return tuple(dict.fromkeys(choose(name, MECHANISMS, "a mechanism", ALIASES) for name in names))


def topologies_of(kind: str, problem: Asking) -> tuple[Topology, ...]:
    """A level platform, and a dwell of one kind, are each a four-bar with a dyad added."""
    if problem.level:
        return (LEVEL,)
    if dwell := problem.dwell:
        any_output = kind == "six-bar" and "kind" not in dwell.model_fields_set
        pinned = (DWELLS["pinned"], WATT_OUTPUT) if (kind == "six-bar" and dwell.kind == "pinned") or any_output else ()
        return tuple(dict.fromkeys((DWELLS[dwell.kind], *pinned)))
    if kind == "six-bar":
        return tuple(SIX_BARS.values()) if problem.goal.has_tracer else (STEPHENSON_OUTPUT, WATT_OUTPUT)
    return MECHANISMS[kind]
