"""Random problems that mix two or three limits on further measures: does every seed find the best design?"""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row
from fourbar.kernel import TRACER, Machine
from fourbar.synthesis.least_squares import straightest_tracer
from fourbar.topologies import MECHANISMS, SIX_BARS
from objectives import MEASURES, Conditions
from objectives.strokes import Strokes
from objectives.transmission import cosines

TUNED_ON, HELD_OUT = 1, 2  # the seeds of the two draws
_KINDS = ("four-bar", "slider-crank", "four-bar", "swinging-block") * 2 + ("four-bar", "six-bar")
_PROBLEMS, _DRAWN, _STROKE = 40, 20_000, 100
_FURTHER = ("sweep", "speed_variation", "transmission", "coupler_rotation", "amplification", "width", "height")
_OF_DRIVE = {"crank": ("lift", "overtravel"), "rocker": ("joint_rotation", "link_ratio")}
_EXACT = 1e-3  # mm: a line that is straighter than this is as good as any
_COSINE = np.cos(np.radians(22))  # of the transmission angle
_WITHIN = {"six-bar": 0.1}


def mixed_limits(draw: int, seeds: list[int]) -> Iterator[str]:
    """Each run is set against the best of all: the seeds at normal effort, and one more at thorough."""
    problems, started = drawn(draw), time.perf_counter()
    searches = [*({"seed": seed} for seed in seeds), {"seed": 0, "effort": "thorough"}]
    fronts = iter(optimiser.solve_all(each | {"search": search} for each in problems for search in searches))
    yield heading("Problem", "Mechanism", "Least", "Limits", "Best", "Over the best, by seed")
    reached = 0
    for number, problem in enumerate(problems):
        (objective,), kind = problem["objectives"], problem["mechanism"]
        runs = [next(fronts) for _ in searches]
        found = np.array([max(run[0].measures[objective], _EXACT) if run.designs else np.inf for run in runs])
        over = found[:-1] / found.min() - 1
        reached += int((near := over <= _WITHIN.get(kind, 0.02)).sum())
        if not near.all():
            limits = ", ".join(list(problem["targets"])[3:])
            yield row(number, kind, objective, limits, f"{found.min():.4g}", " ".join(f"{it:.1%}" for it in over))
    yield f"\n{reached} of {len(problems) * len(seeds)} runs reach the best, in {time.perf_counter() - started:.0f} s"


def drawn(seed: int) -> list[dict[str, Any]]:
    rng = np.random.default_rng(seed)
    return [_problem(_KINDS[number % len(_KINDS)], rng) for number in range(_PROBLEMS)]


def _problem(kind: str, rng: np.random.Generator) -> dict[str, Any]:
    """Its limits are the figures of a random linkage, so that it can be solved, and so that most of them bind."""
    drive, objective = str(rng.choice(list(_OF_DRIVE))), str(rng.choice(["deviation", "size"]))
    objective = "size" if kind == "six-bar" else objective  # Its least deviation is mostly 0, which would be no test.
    names = rng.choice([*_FURTHER, *_OF_DRIVE[drive]], rng.integers(2, 4), replace=False).tolist()
    names[0] = "slide" if kind == "slider-crank" else names[0]
    figures = _witness(kind, drive, ["size", "deviation", *names], rng)

    def limit(name: str) -> float:
        return float(f"{figures[name] * (1 + 0.01 * MEASURES[name].sign):.3g}")

    targets: dict[str, Any] = {"stroke": _STROKE, "size": limit("size"), "deviation": limit("deviation")}
    targets[objective] = {"max": 2 * targets[objective]} | ({"enough": _EXACT} if objective == "deviation" else {})
    targets |= {name: limit(name) for name in names}
    return {"mechanism": kind, "drive": drive, "objectives": [objective], "targets": targets}


def _witness(kind: str, drive: Any, names: list[str], rng: np.random.Generator) -> dict[str, float]:
    """The figures of one that is sound, and within 1% of straight, at the scale of the stroke asked."""
    topologies = list(SIX_BARS.values()) if kind == "six-bar" else MECHANISMS[kind]
    while True:
        topology = topologies[rng.integers(len(topologies))]
        points = rng.uniform(-1, 1, (_DRAWN, len(topology.columns), 2)) @ [1, 1j]
        turn = np.radians(rng.uniform(*((80, 190) if drive == "crank" else (40, 130))))
        with np.errstate(all="ignore"):
            if kind != "slider-crank":  # Its straightest point is the slider itself, which would be no test.
                tracers = straightest_tracer(Machine(topology, points, smooth=False), turn * np.linspace(0, 1, 9))
                points[:, topology.columns.index(TRACER)] = np.nan_to_num(tracers)
            machines = Machine(topology, points, smooth=False)
            machines = machines[cosines(machines, np.full(_DRAWN, turn), drive, 9).max(axis=-1) < _COSINE]
            strokes = Strokes.of(machines, np.full(len(machines.points), turn), Conditions(drive), 49)
            figure = {name: MEASURES[name].value(strokes) for name in (*names, "link_ratio", "stroke")}
            sound = (figure["link_ratio"] < 4.8) & (strokes.velocity.real > 0.1).all(axis=-1)
            sound &= (figure["deviation"] < 0.01 * figure["stroke"]) & (figure["size"] < 1.8 * figure["stroke"])
            sound &= figure.get("slide", 0) < 0.9 * figure["stroke"]
        for index in np.flatnonzero(sound):
            scale = _STROKE / figure["stroke"][index]
            return {it: figure[it][index] * (scale if MEASURES[it].dimension == "length" else 1) for it in names}
