"""How much work each stage gets, and when it must stop."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any, Self

from problems import Problem


@dataclass(frozen=True)
class Plan:
    """Work is counted, never timed, so that a seed gives the same front on any machine load."""

    islands: int
    """Independent populations per round."""
    rounds: int
    """With one objective, the most rounds of islands; fewer run once enough islands agree."""
    agreement: int
    constructions: int
    """Per island, in closed forms' worth. None of them leaves only random linkages."""
    screened: int
    population: int
    generations: int
    steps: int
    """Of settling, for each offspring."""
    finalists: int
    """Basins refined per island; with several objectives, basins tried per point of the front."""
    solves: int
    """With several objectives, the points of the front to refine."""
    persistence: int = 1
    """How many times the generations later islands get, if the first ones disagree."""
    minimax: bool = True

    @classmethod
    def of(cls, problem: Problem) -> Self:
        effort, several = problem.search.effort, len(problem.objectives) > 1
        plan = cls(
            islands=2,
            rounds=3,
            agreement=2,
            constructions=200,
            screened=4000,
            population=36,
            generations=4,
            steps=8,
            finalists=3,
            solves=0,
        )
        if problem.build.round_to or problem.load or "built_deviation" in (*problem.objectives, *problem.targets):
            plan = replace(plan, islands=4, rounds=3, agreement=4)
        if problem.is_placed or problem.stops or not problem.search.refine:  # These cut the ridges into many basins.
            plan = replace(plan, islands=4, rounds=6, agreement=8, screened=6000, population=40, generations=10)
            plan = replace(plan, persistence=2)
        if several:
            plan = replace(plan, islands=2 * plan.islands, screened=5000, population=64, generations=8, finalists=6)
            plan = replace(plan, solves=max(60, math.ceil(1.15 * problem.search.max_designs)))
        if not problem.search.refine:  # Every step along a ridge then costs a construction.
            plan = replace(plan, constructions=800, generations=2 * plan.generations, finalists=8)
            plan = replace(plan, steps=5, rounds=3, solves=min(plan.solves, max(150, plan.solves // 4)))
        if effort == "quick":
            plan = replace(plan, generations=plan.generations // 2, finalists=2 * plan.finalists // 3)
            return replace(plan, islands=2, rounds=1, solves=min(plan.solves, 70, 20 + 2 * problem.search.max_designs))
        if effort == "thorough":
            plan = replace(plan, generations=3 * plan.generations, finalists=2 * plan.finalists)
            return replace(plan, islands=4 * plan.islands, agreement=4 * plan.agreement, solves=2 * plan.solves)
        return plan

    def lightened(self) -> Self:
        """For the many searches that only sort out which demands may be in the way."""
        most = {"constructions": 150, "screened": 2500, "population": 24, "generations": 3, "finalists": 2}
        lighter: dict[str, Any] = {name: min(getattr(self, name), limit) for name, limit in most.items()}
        return replace(self, **lighter)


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
