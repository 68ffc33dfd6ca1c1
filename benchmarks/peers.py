"""The same work done by plain pymoo NSGA-II and by pylinkage, in the same run."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numba
import numpy as np
import pandas as pd
import pylinkage
from pylinkage.optimization import differential_evolution_optimization
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from benchmarks.running import heading, row, solved, span
from benchmarks.yardsticks import DRIVES, coverage, three_objectives
from fourbar import Linkage, motion
from fourbar.arrays import Reals
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
from fourbar.triangles import close_dyad
from objectives import MEASURES, Conditions, measure_stroke
from objectives.sampling import EXACT_SAMPLES
from objectives.strokes import Strokes

_MEMBERS, _STEPS = 4000, 360


def kinematics(_: list[int]) -> Iterator[str]:
    """Tracer positions per second on one core, for the same crank-rockers through one turn."""
    stretch = np.random.default_rng(0).uniform(0.95, 1.05, _MEMBERS)
    linkages = [Linkage.from_lengths(2.2, 1, 2.8 * each, 2.8, 5.6 + 0.5j, input_angle=0) for each in stretch]
    joints = np.array([linkage.joints for linkage in linkages])
    turns = np.radians(np.arange(1.0, _STEPS + 1))
    paths = np.empty((_MEMBERS, _STEPS), complex)

    def ours() -> None:
        block = motion.BLOCK * 2 // _STEPS
        for start in range(0, _MEMBERS, block):
            paths[start : start + block] = motion.move(joints[start : start + block], turns).tracer

    models = [_as_pylinkage(linkage) for linkage in linkages]
    dimensions, places = (np.array([get(each) for each in models]) for get in _GETTERS)
    ensemble = pylinkage.Ensemble(models[0], dimensions, places)
    theirs = ensemble.simulate(_STEPS, store=False)[:, :, -1]  # This also compiles it.
    ours()
    apart = np.abs(theirs[..., 0] + 1j * theirs[..., 1] - paths).max()
    rates = {
        "pylinkage Ensemble.simulate": _rate(lambda: ensemble.simulate(_STEPS, store=False)),
        "fourbar, a batch": _rate(ours),
        "fourbar, Linkage.path": _rate(lambda: linkages[0].path(_MEMBERS * _STEPS)),
    }
    yield heading("Code", "Million positions a second", "Times pylinkage")
    for name, rate in rates.items():
        yield row(name, f"{rate / 1e6:.1f}", f"{rate / rates['pylinkage Ensemble.simulate']:.1f}")
    yield f"\nThe two paths agree to {apart:.0e}."


def nsga2(seeds: list[int]) -> Iterator[str]:
    yield heading("Drive", "Quick: coverage", "Seconds", "Plain NSGA-II: coverage", "Seconds")
    for drive in DRIVES:
        quick = solved(three_objectives(drive, effort="quick"), seeds[0])
        plain, allowed = _RawDimensions(Conditions(drive)), 10 * quick.seconds  # type: ignore[arg-type]
        with np.errstate(all="ignore"):
            result = minimize(plain, NSGA2(pop_size=500), ("time", allowed), seed=seeds[0])
            figures = plain.figures(result.pop.get("X"), EXACT_SAMPLES)
        sound = figures[(figures.link_ratio <= 5) & (figures.speed >= 0)]
        ours = f"{coverage(drive, quick.table):.3f}", f"{quick.seconds:.1f}"
        yield row(drive, *ours, f"{coverage(drive, sound):.3f}", f"{allowed:.0f}")


def pylinkage_half_turn(seeds: list[int]) -> Iterator[str]:
    """pylinkage's differential evolution with a compiled fitness. Its time leaves out start-up and compiling."""
    yield heading("Search", "Deviation, mm", "Seconds")
    ours = [solved("half-turn", seed) for seed in seeds]
    yield row(
        "fourbar", span([run.table.deviation[0] for run in ours], ".4f"), span([run.seconds for run in ours], ".1f")
    )
    template = _as_pylinkage(Linkage.from_lengths(2.2, 1, 2.8, 2.8, 5.6))
    # Its five dimensions are taken as: input, coupler and follower with ground 1, then the tracer's arm and angle.
    bounds = ([0.2, 0.2, 0.2, 0.0, -math.pi], [1.0, 5.0, 5.0, 7.0, math.pi])
    _half_turn_fitness(np.array([0.4, 1.2, 1.2, 2.4, 0.0]))
    deviations, seconds = [], []
    for seed in seeds:
        started = time.perf_counter()
        found = differential_evolution_optimization(
            lambda _, dimensions, __: _half_turn_fitness(np.array(dimensions))[0],
            template, bounds, order_relation=min, popsize=30, tol=1e-4, seed=seed, verbose=False,
        )  # fmt: skip
        seconds.append(time.perf_counter() - started)
        deviations.append(_true_deviation(found[0].dimensions))
    yield row("pylinkage", span(deviations, ".4f"), span(seconds, ".1f"))


class _RawDimensions(Problem):  # type: ignore[misc]
    """Three lengths, the tracer's place, and the stroke's start and sweep; measured by the product's own code."""

    def __init__(self, conditions: Conditions) -> None:
        low, high = [-1.61, -1.61, -1.61, -6, -6, -math.pi, 0.05], [1.61, 1.61, 1.61, 6, 6, math.pi, 5.5]
        super().__init__(n_var=7, n_obj=3, n_ieq_constr=4, xl=np.array(low), xu=np.array(high))
        self.conditions = conditions

    def figures(self, members: Reals, samples: int) -> pd.DataFrame:
        crank, coupler, follower = np.exp(members[:, :3].T)
        joints = np.zeros((len(members), 5), complex)
        joints[:, 1], joints[:, 3] = crank * np.exp(1j * members[:, 5]), 1
        joints[:, 2] = close_dyad(joints[:, 1], joints[:, 3], coupler, follower, np.ones(1))
        joints[:, 4] = joints[:, 1] + (members[:, 3] + 1j * members[:, 4]) * (joints[:, 2] - joints[:, 1]) / coupler
        strokes = Strokes.of(
            Machine(FOUR_BAR, joints / motion.size_of(joints)[:, None]), members[:, 6], self.conditions, samples
        )
        figures = {
            name: MEASURES[name].value(strokes) for name in ("stroke", "deviation", "transmission", "link_ratio")
        }
        return pd.DataFrame(figures | {"speed": strokes.velocity.real.min(axis=-1)})

    def _evaluate(self, members: Reals, out: dict[str, Reals], *_: Any, **__: Any) -> None:
        found = self.figures(members, 33)
        crooked = np.log10(found.deviation.clip(lower=1e-6))
        objectives = [-found.stroke, crooked, -found.transmission]
        limits = [crooked + 2, 1 - found.transmission / 15, found.link_ratio / 5 - 1, -found.speed.clip(lower=-1)]
        out["F"], out["G"] = (np.nan_to_num(np.column_stack(each), nan=1e3) for each in (objectives, limits))


@numba.njit
def _half_turn_fitness(dimensions: Reals) -> tuple[float, int]:
    """Deviation per 100 of stroke, from a least-squares line, over the best half-turn; and its first step of 5°."""
    crank, coupler, follower, arm, angle = dimensions
    arm_b = math.sqrt(arm * arm + coupler * coupler - 2 * arm * coupler * math.cos(angle))
    cosine = max(abs(coupler**2 + follower**2 - (1 - crank) ** 2), abs(coupler**2 + follower**2 - (1 + crank) ** 2)) / (
        2 * coupler * follower
    )
    ratio = max(1.0, coupler, follower, (arm + arm_b) / 2) / min(crank, coupler, follower)
    missed = max(cosine - math.cos(math.radians(30)), 0.0) + max(ratio - 5, 0.0)
    if missed > 0:
        return 100 + missed, 0
    pin = crank * np.exp(1j * np.radians(5.0 * np.arange(108)))
    gap = np.abs(1 - pin)
    heading = np.angle(1 - pin) + np.arccos((coupler**2 + gap**2 - follower**2) / (2 * coupler * gap))
    path, best, first = pin + arm * np.exp(1j * (heading + angle)), 99.0, 0
    size = (1 + crank + coupler + follower + (arm + arm_b) / 2) / 5
    for start in range(72):
        part = path[start : start + 37] - path[start : start + 37].mean()
        part = part * np.exp(-0.5j * np.angle((part * part).sum()))
        steps = part.real[1:] - part.real[:-1]
        stroke = abs(steps.sum())
        if steps.min() * steps.max() > 0 and size <= 2 * stroke and 50 * np.ptp(part.imag) / stroke < best:
            best, first = 50 * np.ptp(part.imag) / stroke, start
    return best, first


def _true_deviation(dimensions: Sequence[float]) -> float:
    crank, coupler, follower, arm, angle = dimensions
    start = 5.0 * _half_turn_fitness(np.array(dimensions))[1]
    linkage = Linkage.from_lengths(1, crank, coupler, follower, arm * np.exp(1j * angle), input_angle=start)
    figures, _ = measure_stroke(linkage, 180)
    return 100 * figures["deviation"] / figures["stroke"]


def _as_pylinkage(linkage: Linkage) -> Any:
    first, second = (pylinkage.Ground(point.real, point.imag) for point in (linkage.ground_a, linkage.ground_b))
    crank = pylinkage.Crank(first, linkage.input, initial_angle=float(np.angle(linkage.pin_a - linkage.ground_a)))
    pin = pylinkage.RRRDyad(
        crank.output, second, linkage.coupler, linkage.follower, linkage.pin_b.real, linkage.pin_b.imag
    )
    angle = float(np.angle((linkage.tracer - linkage.pin_a) / (linkage.pin_b - linkage.pin_a)))
    return pylinkage.Linkage([first, second, crank, pin, pylinkage.FixedDyad(crank.output, pin, linkage.arm_a, angle)])


_GETTERS = (pylinkage.Linkage.get_constraints, pylinkage.Linkage.get_coords)


def _rate(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return _MEMBERS * _STEPS / min(times)
