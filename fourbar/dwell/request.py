"""What is asked of a dwell, checked."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import get_args

from fourbar.dwell.dyads import DwellKind
from fourbar.dwell.six_bar import CrankedCurve, Dwell
from fourbar.errors import ParameterError
from fourbar.linkage import Linkage

DWELL_KINDS: tuple[DwellKind, ...] = get_args(DwellKind)

_FURTHEST_PIVOT = 1e8  # of the curve's extent: beyond this the output's turn is lost in rounding


@dataclass(frozen=True)
class Request:
    """The arguments of `design_dwell`."""

    linkage: Linkage
    input_turn: float
    kind: DwellKind
    start: float = 0.0
    swing: float | None = None
    pivot: complex | None = None
    trespass: Callable[[Dwell], str] = lambda dwell: ""
    """In words, where a six-bar goes that it may not; nothing if it has room."""

    def __post_init__(self) -> None:
        swing, pivot = self.swing, self.pivot
        checked_kind(self.kind)
        if not math.isfinite(self.start):
            raise ParameterError("start", "is not finite; give it in degrees")
        if self.kind == "slider" and (swing is not None or pivot is not None):
            raise ParameterError("pivot" if swing is None else "swing", "means nothing for a slider; leave it out")
        if swing is not None and pivot is not None:
            raise ParameterError("swing", "follows from the pivot; give one or the other")
        if swing is not None and not 0.1 <= swing < 180:
            raise ParameterError("swing", f"{swing:g} is out of range; give from 0.1 up to 180 degrees")
        if pivot is not None and not cmath.isfinite(pivot):
            raise ParameterError("pivot", "is not a finite point; give it finite coordinates")
        curve = CrankedCurve(self.linkage)
        curve.check_dwell(self.input_turn)
        if pivot is not None and abs(pivot / 2 - self.linkage.tracer / 2) > _FURTHEST_PIVOT / 2 * curve.extent:
            raise ParameterError("pivot", "is so far from the linkage that the output would not turn; bring it nearer")


def checked_kind(kind: str) -> DwellKind:
    for known in DWELL_KINDS:
        if kind == known:
            return known
    raise ParameterError("kind", f"{kind!r} is not a kind of dyad; use one of {', '.join(DWELL_KINDS)}")
