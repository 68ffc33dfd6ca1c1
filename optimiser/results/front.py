"""The result of a search, and the errors that carry one. They survive pickling, so they can leave a worker."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fourbar import FourbarError
from optimiser.formatting.words import counted
from optimiser.results import choosing, columns
from optimiser.results.design import Design
from optimiser.results.errors import UnknownDesignError
from problems import Problem

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Obstacle:
    """One way to admit a design: relax one or two demands, or take another kind of mechanism."""

    message: str
    needs: Mapping[str, float]
    """By demand: the value that a target must take, or the distance by which a region must give way.
    It is empty for another kind of mechanism."""
    design: int
    """The id of the design that shows it: a nearest miss, or the `other_kind`."""


@dataclass(frozen=True, repr=False)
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
    recommendation: Design | None = None
    """What the search for `recommended` found, if there was one. Its id follows all the others."""
    concessions: tuple[str, ...] = ()
    """A sentence for each house rule that gave way in that search."""
    other_kind: Design | None = None
    """Only when `designs` is empty: one that meets every target, of a mechanism that was not asked for."""

    def __len__(self) -> int:
        return len(self.designs)

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __getitem__(self, id: int) -> Design:
        """The design with this id, on the front or beside it; -1 is the existing linkage."""
        found = numbered(self)
        for design in (*found, self.existing):
            if design is not None and design.id == id:
                return design
        ids = [design.id for design in found]
        choices = [f"an id from {min(ids)} to {max(ids)}"] if ids else []
        choices += ["-1 for the existing linkage"] if self.existing else []
        remedy = f"use {', or '.join(choices)}" if choices else "it holds none"
        raise UnknownDesignError(f"this result has no design {id!r}; {remedy}")

    @property
    def table(self) -> "pd.DataFrame":
        """A new DataFrame with the rows and columns of `front.csv`."""
        import pandas as pd

        header, rows = columns.table(self.designs, self.problem)
        return pd.DataFrame(rows, columns=header)

    @property
    def recommended(self) -> Design:
        """The one to build: the smallest that meets every target and the house rules, in round numbers.

        Where the problem names its objectives, or the result holds no such design, it is `pick()`.
        """
        return self.recommendation or self.pick()

    @property
    def knee(self) -> Design:
        """The best compromise: nearest the ideal point, with each objective scaled to its range on the front.

        Measures that span decades, such as deviation, count on a log scale. With one objective it is the best design.
        """
        if not self.designs:
            raise NoDesignError(self)
        return choosing.knee(self.designs, self.problem)

    @property
    def extremes(self) -> dict[str, Design]:
        """The best design in each objective, by name. Empty if there are no designs."""
        objectives = self.problem.objectives if self.designs else ()
        return {name: choosing.extreme(self.designs, self.problem, name) for name in objectives}

    def pick(self, **limits: float) -> Design:
        """The knee; or, given limits, the best in the other objectives among the designs that meet them.

        A limit is the worst value to accept for any measure: `pick(deviation=0.01, transmission=40)` is the longest
        stroke within 0.01 at 40 degrees or more. Alternatives count too. Raises ResultError if none meets them.
        """
        if not limits or not self.designs:
            return self.knee
        return choosing.best_within((*self.designs, *self.alternatives), self.problem, limits)

    def save(self, folder: str | os.PathLike[str], *, force: bool = False) -> tuple[Path, ...]:
        """Write the files that `fourbar solve` writes, and return their paths. `optimiser.load` reads them back.

        Unless forced, it raises ResultError and changes nothing rather than replace a file of the user's.
        A picture or report that fails is logged as a warning and left out.
        """
        from optimiser.saving.result_folder import save

        return save(self, Path(folder), force=force)

    def __repr__(self) -> str:
        counts = {"design": self.designs, "alternative": self.alternatives, "near miss": self.misses}
        parts = [counted(len(found), noun) for noun, found in counts.items() if found or noun == "design"]
        parts += [f"objectives {', '.join(self.problem.objectives)}", f"seed {self.seed}"]
        return f"<Front {self.problem.name!r}: {'; '.join(parts)}{'' if self.complete else '; cut short'}>"

    def _repr_html_(self) -> str:
        from optimiser.report.notebook import front_html

        return front_html(self)


def numbered(front: Front) -> tuple[Design, ...]:
    """Every design but the existing linkage, in the order of their ids."""
    return (*front.designs, *front.alternatives, *front.misses, *filter(None, [front.recommendation, front.other_kind]))


class NoDesignError(FourbarError):
    """No design meets the targets. `front` holds the nearest `misses` and the `obstacles`. Exit status 3."""

    def __init__(self, front: Front) -> None:
        super().__init__(front)
        self.front = front

    def __str__(self) -> str:
        when = "" if self.front.complete else " before the search was cut short"
        reasons = "".join(f"\n  {obstacle.message}" for obstacle in self.front.obstacles)
        if not reasons and self.front.complete:
            reasons = (
                "\n  No linkage came near. Check the units of the targets, and any families or refine in [search]."
            )
        return f"No design that meets every target was found{when}.{reasons}"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `front` holds the best designs verified so far. Exit status 130."""

    def __init__(self, front: Front) -> None:
        super().__init__(front)
        self.front = front

    def __str__(self) -> str:
        return f"The search was interrupted; verified designs so far: {len(self.front)}."
