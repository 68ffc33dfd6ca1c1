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

import optimiser
from benchmarks.running import ROOT, Run, heading, row, solved, span
from benchmarks.yardsticks import DRIVES, FOUR_OBJECTIVES, TWO_LINES, coverage, three_objectives
from optimiser.search.plan import Deadline, Plan
from optimiser.search.workers import Workers
from optimiser.solving import solve_to_plan
from problems import example_text, read_problem

RELEASE = "5e92e73"
_MANY_CORES = 32


def beside_release(seeds: list[int]) -> Iterator[str]:
    """The two are run in turn, so that a busy host slows both alike. It needs a clone with its history."""
    cases: dict[str, tuple[Any, Callable[[Run], float], str]] = {
        **{
            f"{drive} front": (three_objectives(drive), lambda run, drive=drive: coverage(drive, run.table), ".3f")
            for drive in DRIVES
        },
        "robot-leg": ("robot-leg", lambda run: run.table["size"].min(), ".5g"),
        "vertical-line": ("vertical-line", lambda run: run.table.deviation.min(), ".5g"),
        "two lines": (TWO_LINES, lambda run: len(run.table), "d"),
    }
    yield heading("Problem", "Seconds then", "Now", "Times faster", "Result then", "Now", "MB then", "Now")
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release, filter="data")
        for package in ("fourbar", "objectives", "problems", "optimiser"):  # as an install does
            for home in (release, ROOT):
                compileall.compile_dir(Path(home, package), quiet=1)
        for name, (problem, result, form) in cases.items():
            pairs = [(solved(problem, seed, Path(release)), solved(problem, seed)) for seed in seeds]
            both = list(zip(*pairs, strict=True))
            seconds = [statistics.mean(run.seconds for run in runs) for runs in both]
            results = (span([result(run) for run in runs], form) for runs in both)
            memory = (f"{max(run.megabytes for run in runs):.0f}" for runs in both)
            yield row(name, *(f"{each:.1f}" for each in (*seconds, seconds[0] / seconds[1])), *results, *memory)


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
