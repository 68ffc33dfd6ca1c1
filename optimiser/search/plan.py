"""How much work each stage gets, and when it must stop."""

import math
import time
from dataclasses import dataclass, replace
from typing import Self

from problems import Problem

_SPARE_SOLVES = 1.15  # per design wanted, since some fail and some are dominated
_FEWEST_SOLVES = 60  # to find the shape of a front, however few designs are kept
_QUICK_SOLVES, _QUICK_EXTRA = 70, 20  # the most for a quick front, and its allowance beyond two a design
_PARAMETRIC_SOLVES = 150  # or a quarter of the usual number: each of their steps costs a construction
_PARAMETRIC_ISLANDS, _PARAMETRIC_WORK = (
    6,
    300,
)  # a family's most islands, and the closed forms' worth of a step of them all


@dataclass(frozen=True)
class Plan:
    """Work is counted, never timed, so that a seed gives the same front on any machine load.

    The defaults suit the easiest problem: one objective, and nothing placed. `of` adds to them for harder ones.
    """

    seedings: int = 8  # tasks of the first round
    builders: int = 1
    constructions: int = 400  # a task, in closed forms' worth; 0 leaves random linkages
    screened: int = 1200  # starts a task, which cost one batched evaluation each
    population: int = 64
    broods: int = 8  # tasks of a generation
    parents: int = 8
    offspring: int = 240
    lanes: int = 4
    places: int = 6
    heats: tuple[int, ...] = (2, 2, 4)
    aiming_heats: tuple[int, ...] = (2, 2, 2)
    generations: int = 1
    most_generations: int = 6
    scouting: int = 1
    patience: int = 1
    refined: int = 16
    finalists: int = 4
    solves: int = 0  # with several objectives, the points of the front to refine
    per_task: int = 24
    minimax: bool = True  # off only to measure what refinement earns

    @classmethod
    def of(cls, problem: Problem) -> Self:
        plan, search = cls(), problem.search
        if problem.is_placed or problem.stops:  # These cut the ridges into many basins.
            plan = replace(plan, seedings=12, broods=12, generations=2, most_generations=10, patience=2)
        if len(problem.objectives) > 1:
            plan = replace(plan, population=200, lanes=24, places=1, parents=24, finalists=8)
            plan = replace(plan, most_generations=plan.generations + 2, generations=plan.generations + 2)
            plan = replace(plan, solves=max(_FEWEST_SOLVES, math.ceil(_SPARE_SOLVES * search.max_designs)))
        return plan

    @property
    def widest_round(self) -> int:
        """In tasks: more workers than this would have nothing to do."""
        return max(self.seedings, self.broods + 2, self.solves // self.per_task)

    @property
    def work(self) -> float:
        """Roughly, in tasks."""
        return self.seedings + self.broods * (self.generations + self.patience) + self.solves / 6

    def lightened(self) -> Self:
        return replace(
            self,
            constructions=min(self.constructions, 150),
            builders=min(self.builders, 1),
            scouting=0,
            seedings=2,
            broods=2,
            generations=1,
            most_generations=2,
            refined=4,
            finalists=1,
        )


def builds_on_own_lines(problem: Problem) -> bool:
    """Whether the search judges linkages as built, each from its own best line."""
    return problem.line is None and _judges_builds(problem)


def _judges_builds(problem: Problem) -> bool:
    return bool({"allowance", "built_deviation"} & {*problem.objectives, *problem.targets})


@dataclass(frozen=True)
class Deadline:
    """On the wall clock, which other processes share."""

    at: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> Self:
        return cls(math.inf if seconds is None else time.time() + seconds)

    @property
    def left(self) -> float:
        return self.at - time.time()

    @property
    def passed(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> Self:
        """The moment at which that fraction of the time now left will have gone."""
        return self if math.isinf(self.at) else type(self)(time.time() + fraction * self.left)
