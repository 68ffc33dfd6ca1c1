"""What a family of constructions is: one row of the table of families."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fourbar.kernel import Machine
from fourbar.line import Line
from fourbar.linkage import Linkage


class Position(NamedTuple):
    """A position of the coupler: where the tracer is, and the degrees that it has turned from the design pose."""

    tracer: complex
    turn: float


@dataclass(frozen=True)
class Construction:
    """One linkage that a construction gives, in its design pose and unscaled."""

    linkage: Linkage
    line: Line | None = None
    """None where there is no line to follow, as with positions that are off one."""
    variant: str = ""
    """Which of the construction's solutions this is, such as "cranks A, C"."""
    why_not: str | None = None
    """Why it would not serve, or None if it would."""
    span: tuple[float, float] | None = None
    """Input turns, in degrees from this pose, between which all its contacts or stops lie; None for one contact."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Quantities solved on the way, by name."""
    cranks: tuple[str, str] | None = None
    """What the construction calls the input and the follower, where it names its cranks."""
    positions: tuple[Position, ...] = ()
    """Those that the coupler was asked to take."""

    @property
    def usable(self) -> bool:
        return self.why_not is None

    @property
    def off_line(self) -> bool:
        """Whether it is for `positions` that are off a line. Its `span` then runs from the first to the last."""
        return bool(self.positions) and self.line is None


@dataclass(frozen=True)
class MachineConstruction:
    """Likewise of a slider or a six-bar."""

    machine: Machine
    line: Line
    variant: str = ""


@dataclass(frozen=True)
class Parameter:
    """`low` and `high` are the range worth sampling and charting, not the limits of validity."""

    name: str
    meaning: str
    low: float = 0.0
    high: float = 1.0
    default: float | str | None = None
    choices: tuple[float | str, ...] = ()
    """The values of a discrete parameter, for which `low` and `high` mean nothing."""


@dataclass(frozen=True)
class Family:
    name: str
    contacts: str
    summary: str
    parameters: tuple[Parameter, ...]
    construct: Callable[..., list[Any]]
    """Takes the parameters by keyword. No real solution is an empty list; a singular one is a ParameterError."""
    stops: int = 0
    """At how many ends of its `span` the tracer can stop."""
    cost: float = 1.0
    """Time per construction relative to a closed form. The search draws costly families less often."""
    preset_of: str | None = None
    """For a linkage that is known by name, the family that it is a member of."""
    mechanism: str = "four-bar"
    """A four-bar's members are each a `Construction`, and any other's a `MachineConstruction`."""
