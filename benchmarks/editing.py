"""What someone who is watching or editing waits for, in a process that has loaded its libraries."""

import statistics
import threading
import time
import tomllib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row, span
from benchmarks.yardsticks import TWO_LINES, loop
from problems import example_text, read_problem

_NUDGE = 0.02  # of the size for a point or a region, and of itself for a target


def _example(name: str) -> dict[str, Any]:
    return tomllib.loads(example_text(name))


_PROBLEMS = {
    "two lines": TWO_LINES,
    "two lines, crank": TWO_LINES | {"drive": "crank"},
    "loop": loop(0),
    **{name: _example(name) for name in ("robot-leg", "vertical-line", "lid", "square-law", "slider-guide")},
}


def first_design(seeds: list[int]) -> Iterator[str]:
    """From the call of `solve`, which has yet to start its workers."""
    yield heading("Problem", "Seconds to the first design")
    for name, problem in (_PROBLEMS | {"long-feed": _example("long-feed")}).items():
        yield row(name, span([_until_first(problem, seed) for seed in seeds], ".2f"))


def _until_first(problem: dict[str, Any], seed: int) -> float:
    stop, times, started = threading.Event(), list[float](), time.perf_counter()

    def arrived(_: optimiser.Design) -> None:
        times.append(time.perf_counter() - started)
        stop.set()

    optimiser.solve(problem, seed=seed, on_design=arrived, stop=stop)
    return times[0]


def editing(seeds: list[int]) -> Iterator[str]:
    """Each point is moved, and then held, a little way off; so is a pivot's region; and each target is tightened."""
    yield heading("Problem", "Remeasure, ms", "Longest", "Reoptimise, ms", "Longest", "Within 0.5 s", "Found")
    for name, written in _PROBLEMS.items():
        measured, optimised = [], []
        for seed in seeds:
            design, rng = optimiser.solve(written, seed=seed).recommended, np.random.default_rng(seed)
            places = design.machine.places
            off = {at: it + _NUDGE * design.size * np.exp(2j * np.pi * rng.random()) for at, it in places.items()}
            moves = [{point: place} for point, place in off.items() if point != "tracer"]
            measured += [_timed(partial(optimiser.remeasure, design, written, moved=each)) for each in moves]
            optimised += [_timed(partial(optimiser.reoptimise, design, written, held=each)) for each in moves]
            region = {"centre": [off["ground_a"].real, off["ground_a"].imag], "radius": _NUDGE * design.size / 2}
            changed = [written | {"space": written.get("space", {}) | {"ground_a": region}}, *_tightened(written)]
            optimised += [_timed(partial(optimiser.reoptimise, design, each)) for each in changed]
        times = [[1000 * seconds for seconds, _ in each] for each in (measured, optimised)]
        figures = (f"{summary(each):.0f}" for each in times for summary in (statistics.median, max))
        counts = sum(each <= 500 for each in times[1]), sum(found for _, found in optimised)
        yield row(name, *figures, *(f"{count} of {len(optimised)}" for count in counts))


def _tightened(written: dict[str, Any]) -> Iterator[dict[str, Any]]:
    measures, targets = read_problem(written).measures, written.get("targets", {})
    for name, value in targets.items():
        if name in measures and isinstance(value, int | float):
            yield written | {"targets": targets | {name: value * (1 - _NUDGE * measures[name].sign)}}


def _timed(call: Callable[[], object]) -> tuple[float, bool]:
    started, found = time.perf_counter(), None
    with suppress(optimiser.FourbarError):
        found = call()
    return time.perf_counter() - started, found is not None
