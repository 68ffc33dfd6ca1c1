"""Paths, poses and functions: finding again what a known linkage does, and the cost of more targets."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import optimiser
from benchmarks.running import heading, row, solved
from fourbar import Linkage, LinkageError
from fourbar.arrays import as_xy, bounding_box
from problems import defaults

_LINKAGES = 50
_FOUND = 1e-4  # of the size, or radians


def round_trips(seeds: list[int]) -> Iterator[str]:
    yield heading("Sampled", "Seed", f"Of {_LINKAGES}, within {_FOUND:g}", "Worst", "Seconds each")
    for kind in ("path", "poses", "function"):
        for seed in seeds:
            rng = np.random.default_rng(seed)
            cases = [_sampled(kind, "crank" if number % 2 else "rocker", rng) for number in range(_LINKAGES)]
            started = time.perf_counter()
            fronts = optimiser.solve_all(problem | {"search": {"seed": seed}} for problem, _ in cases)
            seconds = (time.perf_counter() - started) / _LINKAGES
            errors = np.array([_error(front, size) for front, (_, size) in zip(fronts, cases, strict=True)])
            yield row(kind, seed, (errors < _FOUND).sum(), f"{errors.max():.0e}", f"{seconds:.1f}")


def _error(front: optimiser.Front, size: float) -> float:
    if not front.designs:
        return np.inf
    figures = front[0].measures
    return max(figures.get("deviation", 0) / size, np.radians(figures.get("angle_deviation", 0)))


def _sampled(kind: str, drive: str, rng: np.random.Generator) -> tuple[dict[str, Any], float]:
    """A problem that a random linkage solves exactly, at uneven steps of its input; and that linkage's size."""
    closed = kind == "path" and drive == "crank"
    count = int(rng.integers(*{"path": (10, 25), "poses": (5, 13), "function": (8, 25)}[kind]))
    shares = (np.arange(count) + rng.uniform(0, 0.6, count)) / count
    linkage, turn = _random_linkage(drive, closed, rng)
    poses = linkage.poses(turns := turn * shares)
    if kind == "function":
        pairs = np.column_stack([turns, np.degrees(np.unwrap(np.angle(poses.pin_b - poses.ground_b)))])
        return {"drive": drive, "objectives": ["angle_deviation"], "function": {"pairs": pairs.tolist()}}, linkage.size
    low, high = bounding_box(poses.tracer)
    if linkage.size > defaults.SIZE_PER_SPAN * abs(high - low):
        return _sampled(kind, drive, rng)
    problem = {"drive": drive, "objectives": ["deviation"]}
    if kind == "path":
        return problem | {"path": {"points": as_xy(poses.tracer).tolist(), "closed": closed}}, linkage.size
    rows = np.column_stack([as_xy(poses.tracer), np.angle(poses.pin_b - poses.pin_a, deg=True) + rng.uniform(0, 360)])
    limit = {"angle_deviation": np.degrees(_FOUND) / 2}
    return problem | {"targets": limit, "poses": {"list": rows.tolist()}}, linkage.size


def _random_linkage(drive: str, closed: bool, rng: np.random.Generator) -> tuple[Linkage, float]:
    """Within the default limits on transmission and link ratio, anywhere and any way up."""
    while True:
        turn = (360 if closed else rng.uniform(40, 300 if drive == "crank" else 200)) * rng.choice([-1, 1])
        try:
            linkage = Linkage.from_lengths(
                *rng.uniform(20, 100, 4),
                complex(*rng.uniform(-100, 150, 2)),
                input_angle=rng.uniform(-180, 180),
                branch=rng.choice([-1, 1]),
            )
            poses = linkage.poses(np.linspace(0, 360 if drive == "crank" else turn, 721))
        except LinkageError:
            continue
        sine = np.abs(np.sin(np.angle((poses.pin_b - poses.pin_a) / (poses.pin_b - poses.ground_b)))).min()
        if sine > np.sin(np.radians(defaults.TRANSMISSION)) and linkage.link_ratio < defaults.LINK_RATIO:
            return linkage.moved(complex(*rng.uniform(-100, 100, 2)), rng.uniform(0, 360)), turn


def points(seeds: list[int]) -> Iterator[str]:
    counts = 20, 200, 2000
    yield heading("Seconds for", *(f"{count:,} targets" for count in counts))
    by_count = [_with_targets(count) for count in counts]
    for name in by_count[0]:
        yield row(name, *(f"{solved(each[name], seeds[0]).seconds:.1f}" for each in by_count))


def _with_targets(count: int) -> dict[str, dict[str, Any]]:
    angles, shares = np.linspace(0, 2 * np.pi, count, endpoint=False), np.linspace(0, 1, count)
    egg = as_xy(50 * np.cos(angles) + 25j * np.sin(angles) + 6 * np.exp(2j * angles)).tolist()
    path, closest = {"path": {"points": egg, "closed": True, "follow": "curve"}}, {"objectives": ["deviation"]}
    poses = np.column_stack([100 * shares, 40 * np.sin(2 * shares), 50 * shares**2]).tolist()
    pairs = np.column_stack([80 * shares, 60 * shares**1.5]).tolist()
    return {
        "the closest closed curve": closest | path,
        "the closest poses": closest | {"poses": {"list": poses}},
        "the closest function": {"objectives": ["angle_deviation"], "function": {"pairs": pairs}},
        "that curve's front and a design to build": path,
    }
