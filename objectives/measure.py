"""What a measure is: one row of the table of measures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from fourbar.arrays import Reals
from objectives.strokes import Strokes

OfALoad: TypeAlias = Literal["load", "motor", "turning motor", "hand", "slider", "pace", "spring", "actuator"]
OfTheJob: TypeAlias = Literal["crank", "line", "tolerance", "limit", "goal", "level", "built level", "space", "body"]
OfTheParts: TypeAlias = Literal["parts", "mounted"]
OfTheKind: TypeAlias = Literal["link", "slide", "pivots", "follower", "return", "rod"]
OF_A_LOAD = get_args(OfALoad)


@dataclass(frozen=True)
class Measure:
    name: str
    meaning: str
    dimension: Literal["length", "angle", "ratio", "force", "torque", "acceleration"]
    better: Literal["more", "less"]
    bare: Literal["min", "max", "exact"]
    """What a bare number under [targets] means."""
    terms: Callable[[Strokes], Reals]
    """Smooth candidates for the worst case, one row per design. The measure is the worst of a row."""
    needs: OfTheJob | OfTheKind | OfTheParts | OfALoad | None = None
    logarithmic: bool = False
    """Whether it spans decades, so that fronts are spread and drawn on a log scale."""
    built_in: bool = False
    """False for a pipeline's own, which may have the name of one that it hides."""
    signed: bool = True
    """Whether it may be negative."""
    budget: int | None = None
    """Of a pipeline's own that is slow: the most designs that one search may measure with it."""

    @property
    def sign(self) -> int:
        """Multiplying by it makes less better."""
        return 1 if self.better == "less" else -1

    def worst(self, terms: Reals) -> Reals:
        value: Reals = terms.min(axis=-1) if self.better == "more" else terms.max(axis=-1)
        return value

    def value(self, strokes: Strokes) -> Reals:
        return self.worst(self.terms(strokes))
