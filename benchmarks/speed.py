"""Speed: beside an earlier release, in a pipeline, and as it would be with more cores."""

import compileall
import heapq
import io
import statistics
import subprocess
import tarfile
import tempfile
import time
import tomllib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import moocore
import numpy as np
import pandas as pd

import optimiser
from benchmarks.running import ROOT, Run, heading, row, solved, span
from benchmarks.yardsticks import DRIVES, FOUR_OBJECTIVES, TWO_LINES, coverage, loop, three_objectives
from fourbar.arrays import Reals
from optimiser.search.plan import Deadline, Plan
from optimiser.search.workers import Workers
from optimiser.solving import solve_to_plan
from problems import example_text, read_problem

RELEASE = "540da99"
_LOOPS = 20, 21, 22  # seeds on which nothing was tuned
_MANY_CORES = 32


def beside_release(seeds: list[int]) -> Iterator[str]:
    """The two are run in turn, so that a busy host slows both alike. It needs a clone with its history."""
    needs = {"two lines": TWO_LINES, "two lines, crank": TWO_LINES | {"drive": "crank"}}
    cases = needs | {f"loop {number}": loop(number) for number in _LOOPS}
    yield heading(
        "Problem", "Seconds then", "Now", "Times faster", "Front", "Recommended then", "Now", "MB then", "Now"
    )
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release, filter="data")
        for package in ("fourbar", "objectives", "problems", "optimiser"):  # as an install does
            for home in (release, ROOT):
                compileall.compile_dir(Path(home, package), quiet=1)
        for name, problem in cases.items():
            pairs = [(solved(problem, seed, Path(release)), solved(problem, seed)) for seed in seeds]
            both = list(zip(*pairs, strict=True))
            then, now = (statistics.mean(run.seconds for run in runs) for runs in both)
            volumes = span([_volume_ratio(old.table, new.table) for old, new in pairs], ".3f")
            leaders = ("; ".join(map(_leader, runs)) for runs in both)
            memory = (f"{max(run.megabytes for run in runs):.0f}" for runs in both)
            yield row(name, f"{then:.1f}", f"{now:.1f}", f"{then / now:.2f}", volumes, *leaders, *memory)


def _volume_ratio(old: pd.DataFrame, new: pd.DataFrame) -> float:
    """Of the fronts' hypervolumes, in the range of the old one."""

    def axes(front: pd.DataFrame) -> Reals:
        extent = -np.log(front["stroke"]) if "stroke" in front else np.log(front["size"])
        return np.column_stack([np.log(front["deviation"]), -front["transmission"], extent])

    low, width = axes(old).min(axis=0), np.ptp(axes(old), axis=0)
    before, after = (moocore.hypervolume((axes(each) - low) / width, ref=[1.05] * 3) for each in (old, new))
    return float(after / before)


def _leader(run: Run) -> str:
    assert run.recommended is not None
    return "size {size:.4g} ±{deviation:.2g} at {transmission:.0f}°".format(**run.recommended.iloc[0])


def fronts(seeds: list[int]) -> Iterator[str]:
    yield heading("Drive", "Coverage", "Seconds", "MB")
    for drive in DRIVES:
        runs = [solved(three_objectives(drive), seed) for seed in seeds]
        covered, seconds = [coverage(drive, run.table) for run in runs], [run.seconds for run in runs]
        yield row(drive, span(covered, ".3f"), span(seconds, ".1f"), f"{max(run.megabytes for run in runs):.0f}")


def pipeline(_: list[int]) -> Iterator[str]:
    """Fifty small problems: the least deviation over a stroke of 100, at assorted sizes and drives."""
    problems = [
        {"drive": DRIVES[n % 3], "objectives": ["deviation"], "targets": {"stroke": 100, "size": 55 + n}}
        for n in range(50)
    ]
    optimiser.solve(problems[0])  # which loads the libraries

    def with_a_pool() -> None:
        with optimiser.Pool() as pool:
            for problem in problems:
                optimiser.solve(problem, executor=pool)

    ways = {
        "`solve` for each": lambda: [optimiser.solve(problem) for problem in problems],
        "`solve` for each, with one `Pool`": with_a_pool,
        "`solve_all`": lambda: optimiser.solve_all(problems),
    }
    yield heading("Way", "Problems a minute")
    for name, way in ways.items():
        started = time.perf_counter()
        way()
        yield row(name, f"{60 * len(problems) / (time.perf_counter() - started):.0f}")


class _Timed(Workers):
    """One worker, which notes how long each task of each round takes."""

    def __init__(self) -> None:
        super().__init__(None, 1, 1, Deadline())
        self.rounds: list[list[float]] = []

    def run(self, tasks: Sequence[Callable[[], Any]], on_result: Callable[[int, Any], None]) -> list[Any]:
        self.rounds.append([])

        def timed(task: Callable[[], Any]) -> Any:
            started = time.process_time()
            result = task()
            self.rounds[-1].append(time.process_time() - started)
            return result

        return super().run([lambda task=task: timed(task) for task in tasks], on_result)


def chain(seeds: list[int]) -> Iterator[str]:
    """A round waits for the one before, so the longest chain is the longest task of each, and all that lies between."""
    leg = tomllib.loads(example_text("robot-leg"))
    problems = {
        "robot-leg": leg,
        "robot-leg, thorough": leg | {"search": {"effort": "thorough"}},
        "two lines": TWO_LINES,
        "crank front": three_objectives("crank"),
        "crank front, thorough": three_objectives("crank", effort="thorough"),
        "four objectives": FOUR_OBJECTIVES,
    }
    optimiser.solve(three_objectives("crank", effort="quick", workers=1))  # which loads the libraries
    yield heading("Problem", "Tasks", "Widest round", "Total, s", "Longest chain, s", f"On {_MANY_CORES} workers, s")
    for name, written in problems.items():
        problem = read_problem(written | {"search": written.get("search", {}) | {"seed": seeds[0]}})
        workers, started = _Timed(), time.process_time()
        solve_to_plan(problem, Plan.of(problem), workers)
        total, rounds = time.process_time() - started, list(filter(None, workers.rounds))
        between = total - sum(map(sum, rounds))
        seconds = total, between + sum(map(max, rounds)), between + sum(map(_shared_out, rounds))
        yield row(name, sum(map(len, rounds)), max(map(len, rounds)), *(f"{each:.1f}" for each in seconds))


def _shared_out(tasks: list[float]) -> float:
    """How long they would take, with each going to the first worker that is free."""
    free_at = [0.0] * _MANY_CORES
    for seconds in tasks:
        heapq.heapreplace(free_at, free_at[0] + seconds)
    return max(free_at)
