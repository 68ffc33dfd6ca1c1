"""The product alone, at default effort. Times are for the whole process."""

import statistics
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import optimiser
from benchmarks.running import heading, row, solved, span, timed
from benchmarks.yardsticks import BEST_EXAMPLES, BEST_STROKES, DRIVES, cell, coverage, three_objectives
from fourbar.arrays import Reals

_BETWEEN = 18  # random problems


def start_up(_: list[int]) -> Iterator[str]:
    yield f"fourbar --help: {statistics.median(timed('--help')[0] for _ in range(9)):.2f} s, the median of 9"


def examples(seeds: list[int]) -> Iterator[str]:
    yield heading("Problem", "Objective", "Best known", "Found", "Seconds")
    for name, objective, best in BEST_EXAMPLES.itertuples(index=False):
        runs = [solved(name, seed) for seed in seeds]
        found = span([run.table[objective].min() for run in runs], ".4g")
        yield row(name, objective, f"{best:g}", found, span([run.seconds for run in runs], ".1f"))


def needs(seeds: list[int]) -> Iterator[str]:
    yield heading("Drive", "Stroke", "Deviation", "Size", "Amplification", "Allowance", "Seconds")
    for drive in DRIVES:
        for stroke, deviation in ((20, 0.03), (100, 0.05), (600, 2)):
            runs = [solved({"drive": drive, "targets": {"stroke": stroke, "deviation": deviation}}, n) for n in seeds]
            found = pd.concat([run.recommended for run in runs])
            forms = {"size": ".4g", "amplification": ".3g", "allowance": ".3g"}
            figures = (span(list(found[name]), form) for name, form in forms.items())
            yield row(drive, stroke, deviation, *figures, span([run.seconds for run in runs], ".0f"))


def forces(seeds: list[int]) -> Iterator[str]:
    """A gas spring for a hinge that exists, and three linkages that are found for their effort."""
    flap = {"ground_a": [0, 0], "pin_a": [200, -20], "pin_b": [170, 90], "ground_b": [-40, 100], "tracer": [520, 80]}
    hinge = {"drive": "tracer", "linkage": flap | {"input_turn": 55, "vary": ["spring"]}, "load": {"mass": 8}}
    feeder = {"drive": "crank", "objectives": ["torque"], "targets": {"stroke": 120, "deviation": 0.5}}
    yield heading("Problem", "Effort", "Found", "Seconds")
    for name, effort, problem in (
        ("a flap's spring", "hand_force", hinge | {"spring": {"base": {"box": [[-40, -220], [260, -40]]}}}),
        ("a feeder's motor", "torque", feeder | {"load": {"mass": 0.5, "link_weight": 0.003, "speed": 150}}),
        ("gas-lid", "hand_force", "gas-lid"),
        ("crane-cylinder", "actuator_force", "crane-cylinder"),
    ):
        runs = [solved(problem, seed) for seed in seeds]
        found = [(run.table if run.recommended is None else run.recommended)[effort][0] for run in runs]
        yield row(name, effort, span(found, ".4g"), span([run.seconds for run in runs], ".1f"))


def cells(seeds: list[int]) -> Iterator[str]:
    """Only those cells are listed in which a run is more than 1% from the best known."""
    yield heading("Drive", "Transmission", "Deviation", "Best known", "Found")
    rows = list(BEST_STROKES.itertuples(index=False))
    found = _longest_strokes([cell(*each[:3]) for each in rows], seeds)
    shares = found / BEST_STROKES.stroke.to_numpy()[:, None]
    for (drive, transmission, deviation, best), strokes, own in zip(rows, found, shares, strict=True):
        if np.abs(own - 1).max() > 0.01:
            yield row(drive, transmission, f"{deviation:g}", best, span(list(strokes), ".4f"))
    yield f"\n{(shares >= 0.99).sum()} of {shares.size} runs reach 99%; the worst, {shares.min():.1%}"


def between_cells(seeds: list[int]) -> Iterator[str]:
    """Nothing is known between the cells, so each run is set against the best of the other seeds."""
    rng = np.random.default_rng(0)
    draws = zip(rng.uniform(15, 60, _BETWEEN), 10 ** rng.uniform(-6, -2, _BETWEEN), strict=True)
    found = _longest_strokes([cell(DRIVES[n % 3], *map(float, draw)) for n, draw in enumerate(draws)], seeds)
    shares = found / found.max(axis=-1, keepdims=True)
    yield f"{(shares >= 0.99).sum()} of {shares.size} runs reach 99% of the best seed; the worst, {shares.min():.1%}"


def _longest_strokes(problems: list[dict[str, Any]], seeds: list[int]) -> Reals:
    """By problem and seed."""
    fronts = optimiser.solve_all(each | {"search": {"seed": seed}} for each in problems for seed in seeds)
    return np.reshape([front[0].measures["stroke"] if front else 0.0 for front in fronts], (-1, len(seeds)))


def scaling(seeds: list[int]) -> Iterator[str]:
    yield heading("max_designs", "Workers", "Designs", "Coverage", "Seconds", "MB")
    for designs, workers in ((50, 2), (500, 1), (500, 2), (5000, 2)):
        run = solved(three_objectives("crank", max_designs=designs, workers=workers), seeds[0])
        reached = f"{coverage('crank', run.table):.3f}"
        yield row(designs, workers, len(run.table), reached, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
