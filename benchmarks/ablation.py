"""What each stage of the search earns: the same problems with that stage left out."""

import time
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row
from benchmarks.yardsticks import coverage, three_objectives
from optimiser.search.model import Model
from optimiser.search.plan import Deadline, Plan
from optimiser.search.tasks import Island
from optimiser.solving import solve_to_plan
from problems import example_text, read_problem

_VARIANTS: dict[str, Callable[[Plan], Plan]] = {
    "everything": lambda plan: plan,
    "no closed-form seeds": lambda plan: replace(plan, constructions=0),
    "no pymoo stage": lambda plan: replace(plan, generations=0),
    "no minimax refinement": lambda plan: replace(plan, minimax=False),
    "no refinement, no settling": lambda plan: replace(plan, minimax=False, steps=0),
}
_EXAMPLES = ("robot-leg", "vertical-line", "luffing-crane", "gripper-finger")


def ablation(seeds: list[int]) -> Iterator[str]:
    """With one objective it counts single islands that reach the best found, as repeats would hide a weak stage."""
    singles = [_single(name) for name in _EXAMPLES]
    yield heading("Search", "Crank front: coverage", "Seconds", *(f"{name}: islands within 2%" for name in _EXAMPLES))
    islands = [seed * 100 + island for seed in seeds for island in range(4)]
    found = {
        variant: [[_best(problem, change, seed) for seed in islands] for problem in singles]
        for variant, change in _VARIANTS.items()
    }
    bests = [min(min(each[index]) for each in found.values()) for index in range(len(singles))]
    for variant, change in _VARIANTS.items():
        problem, started = read_problem(three_objectives("crank", seed=seeds[0])), time.perf_counter()
        try:
            reached = coverage("crank", solve_to_plan(problem, change(Plan.of(problem))).table)
        except optimiser.NoDesignError:
            reached = 0.0
        seconds = time.perf_counter() - started
        hits = (sum(value <= 1.02 * best for value in each) for each, best in zip(found[variant], bests, strict=True))
        yield row(variant, f"{reached:.3f}", f"{seconds:.1f}", *(f"{hit} of {len(islands)}" for hit in hits))


def _single(name: str) -> dict[str, Any]:
    written = tomllib.loads(example_text(name))
    return written | {"objectives": written["objectives"][:1]}


def _best(written: dict[str, Any], change: Callable[[Plan], Plan], seed: int) -> float:
    problem = read_problem(written | {"search": {"seed": seed}})
    model = Model(problem)
    outcome = Island(model, change(Plan.of(problem)), (seed,), Deadline(), np.empty((0, model.width)))()
    return min((each.design.measures[problem.objectives[0]] for each in outcome.verdicts if each), default=np.inf)
