"""Paths, poses and functions by fourbar and by pylinkage's own synthesis, on one core each and after a warm-up."""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product
from typing import Any, Self

import numpy as np
from pylinkage.synthesis import Pose, function_generation, motion_generation, path_generation
from threadpoolctl import threadpool_limits

import optimiser
from benchmarks.plain_simulation import Verdict, judge_function, judge_places, proportions
from benchmarks.running import heading, row, span
from fourbar.arrays import Points, Reals

_TRANSMISSION, _LINK_RATIO, _SIZE, _POSE_ANGLE = 30.0, 6.0, 200.0, 1.0
_SLACK = 1.001  # on each limit, as a design may sit exactly on it
_STARTS = range(0, 360, 10)  # degrees

LOOP = [
    [0, 0], [22, -6], [46, -7], [70, -2], [90, 9], [100, 24], [94, 38], [75, 46], [51, 47], [27, 41], [7, 30], [-4, 15],
]  # fmt: skip
_CARRY = [[0, 0, 0], [12, 19, 5], [28, 35, 12], [47, 46, 21], [68, 52, 32], [89, 52, 45], [108, 46, 60]]
_X = np.linspace(1, 2, 381)
_LOGARITHM = np.column_stack([45 + 90 * (_X - 1), 90 + 60 * np.log2(_X)])


@dataclass(frozen=True)
class _Task:
    name: str
    kind: str
    known: Reals
    """Rows of points, poses or pairs."""
    asked: list[int]
    """Which of them are targets."""
    closed: bool = False

    @property
    def targets(self) -> Reals:
        return self.known[self.asked]

    @property
    def crank(self) -> bool:
        """pylinkage offers only cranks for a path."""
        return self.kind == "path"

    def judge(self, joints: Points) -> Verdict:
        if self.kind == "function":
            return judge_function(joints, self.known, np.array(self.asked))
        x, y, *angles = self.targets.T
        return judge_places(joints, x + 1j * y, angles[0] if angles else None, _POSE_ANGLE, self.crank)


_TASKS = (
    _Task("4 points", "path", np.array(LOOP, float), [0, 2, 4, 6]),
    _Task("12 points, closed", "path", np.array(LOOP, float), [*range(12)], closed=True),
    _Task("4 poses", "poses", np.array(_CARRY, float), [0, 2, 4, 6]),
    _Task("7 poses", "poses", np.array(_CARRY, float), [*range(7)]),
    _Task("3 pairs", "function", _LOGARITHM, [25, 190, 355]),  # Chebyshev's spacing
    _Task("20 pairs", "function", _LOGARITHM, [*range(0, 381, 20)]),
)


def synthesis(seeds: list[int]) -> Iterator[str]:
    yield heading("Problem", "Program", "Returned", "Sound", "Error", "Transmission", "Link ratio", "Faults", "Seconds")
    for task in _TASKS:
        _theirs(task, task.targets[:3])  # Compiling and late imports are left out of the times.
        _ours(task, seeds[0], "quick")
        runs = {
            "pylinkage, one call": [_timed(partial(_theirs, task, task.targets))],
            "pylinkage, swept": [_timed(partial(_swept, task))],
            "fourbar": [_timed(partial(_ours, task, seed, "normal")) for seed in seeds],
        }
        for program, results in runs.items():
            cells = _cells(task, [found for found, _ in results], either_input=program != "fourbar")
            yield row(task.name, program, *cells, span([seconds for _, seconds in results], ".2g"))
    yield (
        f"\nSound: no defect, transmission from {_TRANSMISSION:g}°, link ratio to {_LINK_RATIO:g}, size to {_SIZE:g} "
        f"and poses within {_POSE_ANGLE:g}°. The figures are for the best sound linkage, or else for the best of any, "
        "with its faults. In brackets is a function's error over its whole range, by which pylinkage's best is chosen."
    )


def _ours(task: _Task, seed: int, effort: str) -> list[Points]:
    targets = {"transmission": _TRANSMISSION, "link_ratio": _LINK_RATIO, "size": _SIZE}
    rows = task.targets.tolist()
    tables = {"path": {"points": rows, "closed": task.closed}, "poses": {"list": rows}, "function": {"pairs": rows}}
    problem = {
        "drive": "crank" if task.crank else "rocker",
        "objectives": ["angle_deviation" if task.kind == "function" else "deviation"],
        "targets": targets | ({"angle_deviation": _POSE_ANGLE} if task.kind == "poses" else {}),
        task.kind: tables[task.kind],
        "search": {"seed": seed, "effort": effort, "workers": 1},
    }
    try:
        return [optimiser.solve(problem)[0].linkage.joints]
    except optimiser.NoDesignError:
        return []


def _swept(task: _Task) -> list[Points]:
    """pylinkage fits at most five points or poses, and takes the starting angles of a function as given."""
    targets, last = task.targets, len(task.asked) - 1
    if task.kind == "function":
        calls = [_theirs(task, targets + start) for start in product(_STARTS, repeat=2)]
    elif task.kind == "poses":
        # Every evenly spread four or five. Bunched poses give it thousands of solutions to sift, which is slow.
        subsets = ([0, *inner, last] for count in (2, 3) for inner in combinations(range(1, last), count))
        calls = [_theirs(task, targets[each], max_solutions=None) for each in subsets if np.ptp(np.diff(each)) <= 1]
    else:
        # Four points is the most that it calls practical, and 10 the finest grid that it then searches in full.
        step = len(targets) // 4
        calls = [_theirs(task, targets[n::step], max_solutions=None, orientation_resolution=10) for n in range(step)]
    return [joints for found in calls for joints in found]


def _theirs(task: _Task, targets: Reals, **options: Any) -> list[Points]:
    options["require_grashof"] = task.crank
    with warnings.catch_warnings(action="ignore"):
        if task.kind == "function":
            result = function_generation(np.radians(targets).tolist(), **options)
        elif task.kind == "poses":
            result = motion_generation([Pose(x, y, math.radians(turn)) for x, y, turn in targets.tolist()], **options)
        else:
            result = path_generation(targets.tolist(), **options)
    found = []
    for each in result.raw_solutions:
        joints = each.ground_pivot_a, each.crank_pivot_b, each.coupler_pivot_c, each.ground_pivot_d
        found.append(np.array([complex(*point) for point in (*joints, each.coupler_point or joints[1])]))
    return found


def _timed(work: Callable[[], list[Points]]) -> tuple[list[Points], float]:
    with threadpool_limits(1):
        started = time.perf_counter()
        return work(), time.perf_counter() - started


@dataclass(frozen=True)
class _Judged:
    verdict: Verdict
    link_ratio: float
    faults: list[str]

    @classmethod
    def of(cls, task: _Task, joints: Points) -> Self:
        verdict, (link_ratio, size) = task.judge(joints), proportions(joints)
        faults = {
            "branch or order": verdict.defect,
            "transmission": verdict.transmission * _SLACK < _TRANSMISSION,
            "link ratio": link_ratio > _LINK_RATIO * _SLACK,
            "size": size > _SIZE * _SLACK,
            "angle": verdict.angle > _POSE_ANGLE * _SLACK,
        }
        return cls(verdict, link_ratio, [name for name, broken in faults.items() if broken])

    def rank(self) -> tuple[bool, bool, float]:
        return bool(self.faults), self.verdict.defect, self.verdict.whole_range or self.verdict.error


def _cells(task: _Task, runs: list[list[Points]], either_input: bool) -> list[str]:
    """pylinkage lists each pair of dyads once, so it has the benefit of driving by either."""
    orders = [[0, 1, 2, 3, 4], [3, 2, 1, 0, 4]][: 2 if either_input and task.kind != "function" else 1]
    judged = [
        [min((_Judged.of(task, joints[order]) for order in orders), key=_Judged.rank) for joints in found]
        for found in runs
    ]
    counts = [
        span([len(found) for found in runs], "d"),
        span([sum(not it.faults for it in run) for run in judged], "d"),
    ]
    best = [min(run, key=_Judged.rank) for run in judged if run]
    faults = ", ".join(dict.fromkeys(fault for each in best for fault in each.faults)) or "none"
    if all(each.verdict.defect for each in best):  # There is no motion through the targets to measure.
        return [*counts, "", "", "", faults if best else ""]

    def figure(name: str, form: str) -> str:
        return span([getattr(each.verdict, name) for each in best], form)

    error = {
        "path": f"{figure('error', '.3f')} mm",
        "poses": f"{figure('error', '.3f')} mm, {figure('angle', '.2f')}°",
        "function": f"{figure('error', '.4f')}° ({figure('whole_range', '.4f')}°)",
    }[task.kind]
    return [*counts, error, f"{figure('transmission', '.1f')}°", span([it.link_ratio for it in best], ".2f"), faults]
