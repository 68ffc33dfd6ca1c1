"""What each stage of the search earns: the same problems with that stage left out."""

import tomllib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row
from benchmarks.yardsticks import BEST_STROKES, cell, coverage, three_objectives
from fourbar.arrays import Reals
from optimiser.search.model.formulation import Model
from optimiser.search.pareto.selection import select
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
    """With one objective it runs single islands, one per seed, since repeats would hide a weak stage."""
    yield heading("Search", "Crank front: coverage", "Finest cells: at 99%", "Mean share", "Placed examples: within 2%")
    finest = BEST_STROKES[BEST_STROKES.deviation == BEST_STROKES.deviation.min()]
    cells = [cell(each.drive, each.transmission, each.deviation) for _, each in finest.iterrows()]
    placed = {variant: _islands(map(_single, _EXAMPLES), change, seeds) for variant, change in _VARIANTS.items()}
    least = np.fmin.reduce(np.concatenate(list(placed.values())))
    for variant, change in _VARIANTS.items():
        problem = read_problem(three_objectives("crank", seed=seeds[0]))
        try:
            reached = coverage("crank", solve_to_plan(problem, change(Plan.of(problem))).table)
        except optimiser.NoDesignError:
            reached = 0.0
        shares = np.nan_to_num(_islands(cells, change, seeds)) / finest.stroke.to_numpy()
        hits = (f"{each.sum()} of {each.size}" for each in (shares >= 0.99, placed[variant] <= 1.02 * least))
        yield row(variant, f"{reached:.3f}", next(hits), f"{shares.mean():.1%}", next(hits))


def _islands(problems: Iterable[dict[str, Any]], change: Callable[[Plan], Plan], seeds: list[int]) -> Reals:
    """The objective that one island reaches, by seed and problem; NaN where it finds no design."""
    return np.array([[_best(problem, change, seed) for seed in seeds] for problem in problems]).T


def _single(name: str) -> dict[str, Any]:
    written = tomllib.loads(example_text(name))
    return written | {"objectives": written["objectives"][:1]}


def _best(written: dict[str, Any], change: Callable[[Plan], Plan], seed: int) -> float:
    problem = read_problem(written | {"search": {"seed": seed}})
    model = Model(problem)
    outcome = Island(model, change(Plan.of(problem)), (seed,), Deadline(), np.empty((0, model.width)))()
    designs, _ = select(model, [solution for solution in outcome.solutions if solution])
    return designs[0].measures[problem.objectives[0]] if designs else np.nan
