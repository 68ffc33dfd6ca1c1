"""Sliders and six-bars: what they gain over a four-bar, how well seeds agree, and finding a known one again."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row, solved, span
from fourbar.arrays import as_xy, bounding_box
from fourbar.kernel import Machine
from fourbar.topologies import MECHANISMS, SIX_BARS
from objectives import MEASURES, Conditions
from objectives.strokes import Strokes
from problems import defaults

_LINKAGES, _FOUND = 30, 1e-3  # of the span
_TOLERANCE = 0.01  # on each dimension, and of slack in each pin
_LINE = {"stroke": 100, "transmission": 30}
_JOBS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "on the line for 240°": ("six-bar", "crank", {"sweep": 240, "size": 100}),
    "even to 5% for 200°": ("six-bar", "crank", {"sweep": 200, "size": 100, "speed_variation": 0.05}),
    "a guide of size 60": ("six-bar", "rocker", {"sweep": 70, "size": 60}),
    "the same, with a slide of 25": ("slider-crank", "rocker", {"sweep": 70, "size": 60, "slide": 25}),
    "on the line for 150°": ("swinging-block", "crank", {"sweep": 150, "size": 70, "link_ratio": 10}),
}


def kinds(seeds: list[int]) -> Iterator[str]:
    yield heading("100 mm", "Mechanism", "Deviation", f"Built to {_TOLERANCE:g}", "Seconds")
    for name, (kind, drive, targets) in _JOBS.items():
        for mechanism in ("four-bar", kind):
            own = {key: it for key, it in targets.items() if key != "slide" or mechanism == kind}
            problem = {"mechanism": mechanism, "drive": drive, "objectives": ["deviation"], "targets": _LINE | own}
            yield row(name, mechanism, *_figures(problem, seeds))


def dwells(seeds: list[int]) -> Iterator[str]:
    """In minutes of arc, peak to peak, over half a turn. Each has a ground link of 100 mm."""
    yield heading("Swing", "Transmission", "Least wobble of", "Wobble", f"Built to {_TOLERANCE:g}", "Seconds")
    for swing, transmission in ((30, 15), (30, 30), (15, 15), (10, 15), (5, 30)):
        for objective in ("deviation", "built_deviation"):
            targets = {"transmission": transmission, "ground": 100, "size": 1000}
            problem = {"mechanism": "six-bar", "dwell": {"length": 180, "swing": swing}, "targets": targets}
            yield row(swing, transmission, objective, *_figures(problem | {"objectives": [objective]}, seeds, 120))


def _figures(problem: dict[str, Any], seeds: list[int], factor: float = 1.0) -> list[str]:
    build = {"build": {"tolerance": _TOLERANCE, "clearance": _TOLERANCE}}
    try:
        runs = [solved(problem | build, seed) for seed in seeds]
    except RuntimeError:
        return ["none found", "", ""]
    figures = ([factor * run.table[name][0] for run in runs] for name in ("deviation", "built_deviation"))
    return [*(span(each, ".3g") for each in figures), span([run.seconds for run in runs], ".0f")]


def round_trips(seeds: list[int]) -> Iterator[str]:
    yield heading("Mechanism", "Seed", f"Of {_LINKAGES}, within {_FOUND:g}", "Median", "Worst", "Seconds each")
    for kind in list(MECHANISMS)[1:]:
        for seed in seeds:
            rng, started = np.random.default_rng(seed), time.perf_counter()
            problems = [sampled(kind, "crank" if number % 2 else "rocker", rng) for number in range(_LINKAGES)]
            fronts = optimiser.solve_all(problems, seed=seed)
            errors = np.array([it[0].deviation / it.problem.goal.span if it.designs else np.inf for it in fronts])
            figures = f"{np.median(errors):.0e}", f"{errors.max():.0e}"
            yield row(
                kind, seed, (errors < _FOUND).sum(), *figures, f"{(time.perf_counter() - started) / _LINKAGES:.1f}"
            )


def sampled(kind: str, drive: str, rng: np.random.Generator) -> dict[str, Any]:
    """A path that a linkage of random points draws, within the default limits, at uneven steps of its input."""
    topologies = list(SIX_BARS.values()) if kind == "six-bar" else MECHANISMS[kind]
    topology, count = topologies[rng.integers(len(topologies))], int(rng.integers(10, 25))
    while True:
        machines = Machine(topology, rng.uniform(-100, 100, (2000, len(topology.columns), 2)) @ [1, 1j])
        turns = rng.choice([-1, 1], 2000) * (360 if drive == "crank" else rng.uniform(40, 200, 2000))
        with np.errstate(all="ignore"):
            strokes = Strokes.of(machines, np.radians(turns), Conditions("crank" if drive == "crank" else "rocker"), 97)
            transmission, ratio, size = (MEASURES[it].value(strokes) for it in ("transmission", "link_ratio", "size"))
        for index in np.flatnonzero((transmission > defaults.TRANSMISSION + 1) & (ratio < 0.98 * defaults.LINK_RATIO)):
            shares = (np.arange(count) + rng.uniform(0, 0.6, count)) / count
            points = machines[index].move(np.radians(turns[index] * shares)).tracer
            low, high = bounding_box(points)
            if size[index] < 0.98 * defaults.SIZE_PER_SPAN * abs(high - low):
                path = {"points": as_xy(points).tolist(), "closed": drive == "crank"}
                return {"mechanism": kind, "drive": drive, "objectives": ["deviation"], "path": path}
