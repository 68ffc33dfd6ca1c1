"""The result of a search."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from optimiser.design import Design
from problems import Problem


@dataclass(frozen=True)
class Obstacle:
    """One way to admit a design: relax one or two demands."""

    message: str
    needs: Mapping[str, float]
    """By demand: the value that a target must take, or the distance by which a region must give way."""
    design: int
    """The id, among the nearest misses, of the design that shows it."""


@dataclass(frozen=True)
class Front:
    """Verified designs, none better than another in every objective. Ids count from 0 in this order."""

    problem: Problem
    designs: tuple[Design, ...]
    seed: int
    alternatives: tuple[Design, ...] = ()
    """With one objective: the best designs of other basins, best first. Their ids go on from those of `designs`."""
    existing: Design | None = None
    """The problem's `[linkage]`, measured. It need not meet the targets. Its id is -1."""
    misses: tuple[Design, ...] = ()
    """Only when `designs` is empty: the nearest designs, each of which misses a target."""
    obstacles: tuple[Obstacle, ...] = ()
    complete: bool = True
    """False if a time limit or an interrupt cut the search short."""

    def __len__(self) -> int:
        return len(self.designs)

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)
