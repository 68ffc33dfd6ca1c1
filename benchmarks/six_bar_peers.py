"""Paths by fourbar's six-bars and by pylinkage's, on one core each and after a warm-up."""

import time
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from pylinkage.exceptions import UnbuildableError
from pylinkage.synthesis import six_bar_path_generation
from threadpoolctl import threadpool_limits

import optimiser
from benchmarks.running import heading, row, span
from benchmarks.synthesis_peers import LOOP
from fourbar.arrays import Points

_STEPS = 3600  # of a turn
_TASKS = {"6 points": LOOP[::2], "7 points": [*LOOP[:3], *LOOP[4::2]], "10 points": LOOP[:10], "12 points": LOOP}
_Motion = tuple[Points, list[tuple[Points, Points, Points]]]
"""Over a turn: the tracer's path, and for each dyad those of its two ends and its middle."""


def six_bars(seeds: list[int]) -> Iterator[str]:
    yield heading("Problem", "Program", "Returned", "Turn fully", "Error (mm)", "Transmission", "Seconds")
    _theirs(LOOP[::2], "watt")
    for name, points in _TASKS.items():
        programs = {f"pylinkage, {kind}": [partial(_theirs, points, kind)] for kind in ("watt", "stephenson")}
        for program, calls in (programs | {"fourbar": [partial(_ours, points, seed) for seed in seeds]}).items():
            runs = []
            for call in calls:
                with threadpool_limits(1):
                    started, found = time.perf_counter(), call()
                    seconds, moved = time.perf_counter() - started, [*filter(None, map(_moved, found))]
                best = min((_judged(motion, points) for motion in moved), default=(np.nan, np.nan))
                runs.append((len(found), len(moved), *best, seconds))
            yield row(name, program, *map(span, zip(*runs, strict=True), ("d", "d", ".3f", ".1f", ".2g")))
    yield "\nThe error is to the nearest place on the whole curve, in any order, which can only help pylinkage."


def _ours(points: list[list[int]], seed: int) -> list[Any]:
    problem = {"mechanism": "six-bar", "objectives": ["deviation"], "path": {"points": points, "closed": True}}
    targets = {"transmission": 30, "link_ratio": 6, "size": 200}
    return [optimiser.solve(problem | {"targets": targets, "search": {"seed": seed, "workers": 1}})[0]]


def _theirs(points: list[list[int]], kind: str) -> list[Any]:
    with warnings.catch_warnings(action="ignore"):
        return list(six_bar_path_generation([(float(x), float(y)) for x, y in points], kind).solutions)


def _moved(found: Any) -> _Motion | None:
    """Each by its own program. None if its crank does not go round."""
    if isinstance(found, optimiser.Design):
        poses = found.machine.move(np.linspace(0, 2 * np.pi, _STEPS + 1))
        dyads = ("pin_a", "ground_b", "pin_b"), ("pin_c", "pin_e", "pin_d")
        return poses.tracer, [(poses[one], poses[other], poses[middle]) for one, other, middle in dyads]
    try:
        steps = np.array(list(found.step(iterations=_STEPS + 1, dt=360 / _STEPS)), float) @ [1, 1j]
    except UnbuildableError:
        return None
    at = dict(zip((each.name for each in found.components), steps.T, strict=True))
    return steps[:, -1], [(at["B"], at["D"], at["C"]), (at["C"], at["E"], at["F"])]


def _judged(motion: _Motion, points: list[list[int]]) -> tuple[float, float]:
    """Its error, and its transmission."""
    path, dyads = motion
    chords, seen = np.diff(path), (np.array(points) @ [1, 1j])[:, None] - path[:-1]
    error = np.abs(seen - chords * (seen / chords).real.clip(0, 1)).min(axis=-1).max()
    sines = [np.abs(np.sin(np.angle((middle - one) / (middle - other)))).min() for one, other, middle in dyads]
    return float(error), float(np.degrees(np.arcsin(min(sines))))
