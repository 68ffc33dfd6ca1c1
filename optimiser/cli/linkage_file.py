"""The linkage that a command works on: the [linkage] of a file, or one design of a result."""

import os
from dataclasses import dataclass

from fourbar import InputError, Linkage
from optimiser.results.design import Design
from optimiser.results.errors import ResultError
from optimiser.results.hiding import unhidden_front
from optimiser.storage import names
from optimiser.storage.loading import load, looks_like_result
from problems import Problem, read_linkage


@dataclass(frozen=True)
class LoadedLinkage:
    problem: Problem
    design: Design | None = None
    """None unless it came from a result."""
    is_miss: bool = False

    @property
    def linkage(self) -> Linkage:
        """The four-bar that it is, or is built on."""
        if self.design:
            return self.design.linkage
        assert self.problem.linkage is not None
        return self.problem.linkage.to_linkage()

    @property
    def title(self) -> str:
        """Holds the user's own text."""
        return self.problem.name if self.design is None else f"{self.problem.name}, design {self.design.id}"


def load_linkage(file: str | os.PathLike[str], design: int | None = None) -> LoadedLinkage:
    """Raises InputError if the file cannot be read or does not hold that design."""
    # The other files of a result count too, so that the message for them says which one to give.
    if os.path.isdir(file) or os.path.basename(file) in names.ALL or looks_like_result(file):
        front = unhidden_front(load(file))
        if design is None and not front.designs:
            remedy = "name a nearest miss with --design, or relax a target" if front.misses else "relax a target"
            raise ResultError(f"no design in {file} meets the targets; {remedy} and solve again")
        chosen = front.recommended if design is None else front[design]
        return LoadedLinkage(front.problem, chosen, chosen in front.misses)
    problem = read_linkage(file)
    if design is not None:
        raise InputError(f"{file} is one linkage, not a result with numbered designs; leave out --design")
    return LoadedLinkage(problem)
