"""What each stage of the search earns: the same problems with that stage left out."""

import tomllib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import moocore
import numpy as np

import optimiser
from benchmarks.running import heading, row
from benchmarks.yardsticks import BEST_STROKES, FOUR_OBJECTIVES, FOUR_TIGHT_OBJECTIVES, cell, coverage, three_objectives
from fourbar.arrays import Reals
from optimiser.search.plan import Plan
from optimiser.solving import solve_to_plan
from problems import example_text, read_problem

_VARIANTS: dict[str, Callable[[Plan], Plan]] = {
    "everything": lambda plan: plan,
    "no closed-form seeds": lambda plan: replace(plan, builders=0),
    "no pymoo stage": lambda plan: replace(plan, broods=0, scouting=0),
    "no scouting": lambda plan: replace(plan, scouting=0),
    "no minimax refinement": lambda plan: replace(plan, minimax=False),
}
_EXAMPLES = ("robot-leg", "vertical-line", "claw", "walker")


def ablation(seeds: list[int]) -> Iterator[str]:
    hardest = BEST_STROKES.query("drive != 'crank' and transmission <= 30 and deviation <= 1e-4")
    cells = [cell(each.drive, each.transmission, each.deviation) for _, each in hardest.iterrows()]
    examples = [tomllib.loads(example_text(name)) for name in _EXAMPLES]
    groups = cells, examples, [three_objectives("rocker")], [FOUR_OBJECTIVES], [FOUR_TIGHT_OBJECTIVES]
    yield heading(
        "Search", "Hard cells at 99%", "Examples within 1%", "Rocker front", "Four objectives", "Tight limits"
    )
    with optimiser.Pool() as pool:
        whole: list[list[optimiser.Front]] = []
        for variant, change in _VARIANTS.items():
            fronts = [[_front(each, change, seed, pool) for seed in seeds for each in group] for group in groups]
            whole = whole or fronts
            long_enough = _bests(fronts[0]) >= 0.99 * np.tile(hardest.stroke, len(seeds))
            least = _bests(whole[1]).reshape(len(seeds), -1).min(axis=0)
            good_enough = _bests(fronts[1]) <= 1.01 * np.tile(least, len(seeds))
            covered = np.mean([coverage("rocker", front.table) if front else 0 for front in fronts[2]])
            volumes = (_hypervolume(fronts[n], whole[n]) / _hypervolume(whole[n], whole[n]) for n in (3, 4))
            hits = (f"{each.sum()} of {each.size}" for each in (long_enough, good_enough))
            yield row(variant, *hits, f"{covered:.3f}", *(f"{each:.1%}" for each in volumes))


def _front(written: dict[str, Any], change: Callable[[Plan], Plan], seed: int, pool: optimiser.Pool) -> optimiser.Front:
    problem = read_problem(written | {"search": {**written.get("search", {}), "seed": seed}})
    try:
        return solve_to_plan(problem, change(Plan.of(problem)), pool)
    except optimiser.NoDesignError as error:
        return error.front


def _bests(fronts: list[optimiser.Front]) -> Reals:
    return np.array([front[0].measures[front.problem.objectives[0]] if front else np.nan for front in fronts])


def _hypervolume(fronts: list[optimiser.Front], whole: list[optimiser.Front]) -> float:
    """On average, within the range of the whole search's fronts."""
    everything = np.vstack([_costs(front) for front in whole])
    best, worst = everything.min(axis=0), everything.max(axis=0)
    scaled = ((_costs(front) - best) / (worst - best) for front in fronts if front)
    return sum(moocore.hypervolume(each, ref=np.ones(len(best))) for each in scaled) / len(fronts)


def _costs(front: optimiser.Front) -> Reals:
    table, measures = front.table, [front.problem.measures[name] for name in front.problem.objectives]
    return np.column_stack([each.sign * (np.log if each.logarithmic else abs)(table[each.name]) for each in measures])
