"""The product alone, at default effort, whole process included."""

import statistics
from collections.abc import Iterator

import pandas as pd

from benchmarks.running import heading, row, solved, span, timed
from benchmarks.yardsticks import BEST_EXAMPLES, BEST_STROKES, DRIVES, cell, coverage, three_objectives


def start_up(_: list[int]) -> Iterator[str]:
    yield f"fourbar --help: {statistics.median(timed('--help')[0] for _ in range(9)):.2f} s, the median of 9"


def examples(seeds: list[int]) -> Iterator[str]:
    yield heading("Problem", "Objective", "Best known", "Found", "Seconds")
    for name, objective, best in BEST_EXAMPLES.itertuples(index=False):
        runs = [solved(name, seed) for seed in seeds]
        found = span([run.table[objective].min() for run in runs], ".4g")
        yield row(name, objective, f"{best:g}", found, span([run.seconds for run in runs], ".1f"))


def needs(seeds: list[int]) -> Iterator[str]:
    yield heading("Drive", "Stroke", "Deviation", "Size", "Amplification", "Allowance", "Seconds")
    for drive in DRIVES:
        for stroke, deviation in ((20, 0.03), (100, 0.05), (600, 2)):
            runs = [solved({"drive": drive, "targets": {"stroke": stroke, "deviation": deviation}}, n) for n in seeds]
            found = pd.concat([run.recommended for run in runs])
            forms = {"size": ".4g", "amplification": ".3g", "allowance": ".3g"}
            figures = (span(list(found[name]), form) for name, form in forms.items())
            yield row(drive, stroke, deviation, *figures, span([run.seconds for run in runs], ".0f"))


def cells(seeds: list[int]) -> Iterator[str]:
    yield heading("Drive", "Transmission", "Deviation", "Best known", "Found", "Share", "Seconds")
    shares, seconds = [], []
    for drive, transmission, deviation, best in BEST_STROKES.itertuples(index=False):
        runs = [solved(cell(drive, int(transmission), float(deviation)), seed) for seed in seeds]
        strokes, times = [run.table.stroke.max() for run in runs], [run.seconds for run in runs]
        shares += [stroke / best for stroke in strokes]
        seconds += times
        share = span(shares[-len(seeds) :], ".1%")
        yield row(drive, transmission, f"{deviation:g}", best, span(strokes, ".4f"), share, span(times, ".1f"))
    yield f"\n{len(shares)} runs: {span(shares, '.1%')} of the best known, in {span(seconds, '.1f')} s"
    yield f"(median {statistics.median(seconds):.1f} s)"


def fronts(seeds: list[int]) -> Iterator[str]:
    yield heading("Drive", "Designs", "Coverage", "Seconds", "MB")
    for drive in DRIVES:
        runs = [solved(three_objectives(drive), seed) for seed in seeds]
        yield row(
            drive,
            span([len(run.table) for run in runs], "d"),
            span([coverage(drive, run.table) for run in runs], ".3f"),
            span([run.seconds for run in runs], ".1f"),
            span([run.megabytes for run in runs], ".0f"),
        )


def scaling(seeds: list[int]) -> Iterator[str]:
    yield heading("max_designs", "Workers", "Designs", "Coverage", "Seconds", "MB")
    for designs, workers in ((50, 2), (500, 1), (500, 2), (5000, 2)):
        run = solved(three_objectives("crank", max_designs=designs, workers=workers), seeds[0])
        reached = f"{coverage('crank', run.table):.3f}"
        yield row(designs, workers, len(run.table), reached, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
