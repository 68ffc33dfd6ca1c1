"""What a budget of calls costs: the same measure with and without one, where each call takes 50 ms."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row

_SECONDS, _CALLS = 0.05, 500


def _pin_reach(poses: Any) -> Any:
    return np.maximum(abs(poses.pin_a.imag), abs(poses.pin_b.imag))


def _area(poses: Any) -> Any:
    joints = np.stack(list(poses))
    return np.ptp(joints.real, axis=(0, 2)) * np.ptp(joints.imag, axis=(0, 2))


def _heat(motion: Any) -> Any:
    return np.square(motion.forces.drive).mean(axis=-1)


def _wear(motion: Any) -> Any:
    """Each pin's load times how fast it rubs."""
    joints = {"pin_a": ("input", "coupler"), "pin_b": ("coupler", "follower")}
    rubs = {pin: np.abs(np.subtract(*map(motion.angular_velocity, bodies))) for pin, bodies in joints.items()}
    return sum((rub * np.abs(motion.forces.joints[pin])).mean(axis=-1) for pin, rub in rubs.items())


def _whip(motion: Any) -> Any:
    return np.abs(motion.acceleration("pin_b")) / np.abs(motion.pin_b - motion.ground_b)


def _return_speed(motion: Any) -> Any:
    return np.abs(motion.velocity())


_LOOP = [[0, 0], [35, -3], [70, 6], [78, 24], [50, 38], [12, 30]]
_JOBS: dict[str, tuple[Callable[[Any], Any], int | None, dict[str, Any]]] = {
    "pins near the line": (_pin_reach, None, {"targets": {"stroke": 100, "size": 100, "transmission": 30}}),
    "area swept": (_area, None, {"targets": {"stroke": 150, "deviation": 0.2, "transmission": 35}}),
    "a motor's heat": (
        _heat,
        60,
        {
            "drive": "crank",
            "targets": {"stroke": 90, "deviation": 0.6, "size": 120, "transmission": 25},
            "load": {"force": [-15, 0], "link_weight": 0.01},
        },
    ),
    "peak speed": (_return_speed, 90, {"drive": "crank", "targets": {"stroke": 70, "deviation": 0.2, "size": 90}}),
    "wear, on a loop": (
        _wear,
        48,
        {"path": {"points": _LOOP, "closed": True}, "targets": {"deviation": 2}, "load": {"force": [0, -30]}},
    ),
    "a wiper's whip": (_whip, 72, {"targets": {"swing": 95, "time_ratio": 1.05, "ground": 150, "transmission": 25}}),
}


def _slowly(function: Callable[[Any], Any], given: Any) -> Any:
    time.sleep(_SECONDS)
    return function(given)


def slow_measures(seeds: list[int]) -> Iterator[str]:
    yield heading("Least of", "With no budget", f"Over that, with {_CALLS} calls", "Seconds")
    for name, (function, steps, keys) in _JOBS.items():
        free, problem = optimiser.custom_measure("own", function, steps=steps), keys | {"objectives": ["own"]}
        slow = optimiser.custom_measure("own", partial(_slowly, function), steps=steps, budget=_CALLS)
        best = min(optimiser.solve(problem, seed=seed, measures=[free]).pick().measures["own"] for seed in seeds)
        over, seconds = [], []
        for seed in seeds:
            started = time.perf_counter()
            over.append(
                f"{optimiser.solve(problem, seed=seed, measures=[slow]).pick().measures['own'] / best - 1:+.1%}"
            )
            seconds.append(f"{time.perf_counter() - started:.0f}")
        yield row(name, f"{best:.4g}", ", ".join(over), ", ".join(seconds))
